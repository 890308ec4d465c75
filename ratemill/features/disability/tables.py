"""The results of the disability studies."""

from ratemill.actuarial.experience.tables import (
    ELIMINATION,
    GROUP,
    INCIDENCE_COLUMNS,
    INCIDENCE_KEY,
    INCURRAL_QUARTER,
    LTD_CLASSES,
    measure_columns,
)
from ratemill.columns import SEX, figure
from ratemill.features.disability.inputs import CLAIMS, LIVES
from ratemill.schema import Table, column

INCIDENCE_CELLS = Table(
    name="studies.ltd_incidence",
    description="Actual and expected new disability claims, from lives and claims, with immature quarters. "
    "For an overall A/E, sum studies.ltd_incidence_mature.",
    key=INCIDENCE_KEY,
    columns=INCIDENCE_COLUMNS,
)

_COHORT = {
    "incurral_quarter": INCURRAL_QUARTER,
    "age": column("integer", "Age last birthday at disablement."),
    **LTD_CLASSES,
}
CLAIM_KEYS = (*_COHORT, "diagnosis")

TERMINATION_CELLS = Table(
    name="studies.ltd_termination",
    description="Actual and expected deaths and recoveries of disability claims, at the finest grain.",
    key=("duration_month", "quarter", *CLAIM_KEYS),
    columns={
        "duration_month": column("integer", "Month of duration, counted from 1 at disablement."),
        **_COHORT,
        **measure_columns("claim-months", "deaths and recoveries", "monthly benefit"),
        "actual_deaths": figure("The deaths among actual."),
        "actual_recoveries": figure("The recoveries among actual."),
        "quarter": column("date", "First day of the calendar quarter in which the month of duration ends."),
        "year": column("integer", "Calendar year in which the month of duration ends."),
        "diagnosis": CLAIMS.columns["diagnosis"],
    },
)

SURVIVAL = Table(
    name="studies.ltd_survival",
    description="The share of claims open after each month of duration, observed and on the first basis.",
    key=("sex", "elimination_months", "duration_month"),
    columns={
        "sex": SEX,
        "elimination_months": ELIMINATION,
        "duration_month": column("integer", "Month of duration, counted from 1 at disablement."),
        "exposure": figure("Claims at risk in the month; one censored in it counts by its days."),
        "actual": figure("Deaths and recoveries in the month."),
        "survival": figure("Kaplan-Meier estimate of the share still open at the month's end."),
        "survival_lower": figure("Its lower confidence limit."),
        "survival_upper": figure("Its upper confidence limit."),
        "table_survival": figure("The same share at the table's rates for the claims at risk."),
    },
)

OPEN_CLAIMS = Table(
    name="studies.ltd_open_claims",
    description="Claims still open at each quarter's end, against those that the first basis expects.",
    key=("incurral_quarter", "duration_quarter"),
    columns={
        "incurral_quarter": INCURRAL_QUARTER,
        "duration_quarter": column("integer", "Quarters since the quarter of disablement, which is 0."),
        "claims": column("integer", "Claims incurred in the quarter."),
        "open_claims": column("integer", "Those open after the quarter's last day."),
        "actual": figure("Open claims among those that the basis covers."),
        "expected": figure("How many of those the basis expects to be open, after expiries and settlements."),
        "ae": figure("Actual over expected."),
    },
)

RESERVES = Table(
    name="studies.ltd_reserves",
    description="The reserve of each claim open at the valuation date; blank if the basis lacks its rates.",
    key=("claim_id",),
    columns={
        "claim_id": column("text", "The claim.", private=True),
        "group_id": GROUP,
        "sex": SEX,
        "elimination_months": ELIMINATION,
        "age": column("integer", "Age last birthday at disablement."),
        "disability_date": column("date", "Day of disablement."),
        "duration_month": column("integer", "The month of duration that holds the day after valuation."),
        "payments_left": column("integer", "Monthly payments still to come if the claim lasts."),
        "monthly_benefit": figure("Monthly benefit."),
        "interest_rate": figure("Yearly effective rate of interest."),
        "reserve_table": figure("Reserve at the first basis's termination rates."),
        "reserve_experience": figure("Reserve at those rates times the study's A/E."),
        "reserve_proposed": figure(
            "Reserve at the proposed rates, which weight that A/E by its credibility."
        ),
        "reserve_ceded": figure("The reinsurer's part of reserve_table."),
        "reserve_net": figure("The rest of reserve_table."),
        "offset": figure("Other income, which is taken off the monthly benefit."),
    },
)

LIFE_RECORDS = Table(
    name="studies.ltd_lives",
    description="The valid rows of the file of lives: one for each period of cover.",
    key=("life_id", "coverage_start"),
    columns=LIVES.columns | {"elimination_months": ELIMINATION},
)

CLAIM_RECORDS = Table(
    name="studies.ltd_claims",
    description="The valid claims, with their cover's terms, and whether and why each counts in a study.",
    key=("claim_id",),
    columns={
        **CLAIMS.columns,
        "claim_id": column("text", "The claim.", private=True),
        "part_of": column("text", "The claim that this id reopens, if any.", optional=True, private=True),
        "coverage_start": column(
            "date", "First day of its cover: with life_id, the key of studies.ltd_lives."
        ),
        "age": _COHORT["age"],
        **LTD_CLASSES,
        "monthly_benefit": figure("Monthly benefit of its cover."),
        "in_incidence": column("flag", "Whether it is in the actual of studies.ltd_incidence."),
        "incidence_reason": column("text", "Why, or why not."),
        "in_termination": column("flag", "Whether it has exposure in studies.ltd_termination."),
        "termination_reason": column("text", "Why, or why not."),
        "in_reserves": column("flag", "Whether it has a reserve in studies.ltd_reserves."),
        "reserves_reason": column("text", "Why, or why not."),
    },
)
