"""The results of the grouped disability studies."""

from ratemill.actuarial.experience.tables import INCIDENCE_COLUMNS, INCIDENCE_KEY, INCURRAL_QUARTER
from ratemill.columns import figure
from ratemill.features.ltd_grouped.inputs import RUNOUT_COLUMNS, SPLIT_BY
from ratemill.schema import Table, column

GROUPED_CELLS = Table(
    name="studies.ltd_incidence_grouped",
    description="Actual and expected new disability claims, from counts by quarter, with immature ones. "
    "For an overall A/E, sum studies.ltd_incidence_grouped_mature.",
    key=INCIDENCE_KEY,
    columns=INCIDENCE_COLUMNS | SPLIT_BY,
)

RUNOUT = Table(
    name="studies.ltd_runout",
    description="Incurred disability claims and their interest-adjusted loss ratio, by quarter and duration.",
    key=("incurral_quarter", "duration"),
    columns={
        "incurral_quarter": INCURRAL_QUARTER,
        **RUNOUT_COLUMNS,
        "is_latest": column("flag", "Whether this is the quarter's latest duration."),
        "paid_to_date": figure("Claims paid so far."),
        "incurred_gross": figure("Paid to date, plus both reserves."),
        "investment_credit": figure(
            "The quarter's credit: as booked, or else interest on the mean reserves."
        ),
        "investment_credit_to_date": figure("The credit so far."),
        "incurred_net": figure("Gross incurred claims less the credit so far."),
        "loss_ratio": figure("Net incurred claims over earned premium."),
        "interest_rate": figure("The yearly effective rate in the settings."),
        "loss_ratio_at_interest": figure("The loss ratio with every credit computed at that rate."),
        "calendar_year": column("integer", "The year in which the duration ends."),
    },
)
