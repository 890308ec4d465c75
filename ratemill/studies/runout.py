"""The runout of disability claims: how each quarter's incurred loss ratio develops."""

from datetime import date

import polars as pl

from ratemill.actuarial.periods import QUARTERS
from ratemill.inputs import Rows
from ratemill.outcome import Outcome
from ratemill.schema import Table, column
from ratemill.studies.cells import INCURRAL_QUARTER, figure
from ratemill.studies.quarterly import QUARTER_FORMS, until, with_quarters
from ratemill.studies.statistics import ratio

_AMOUNTS = {
    "duration": column(
        "integer", "Quarters since the quarter of disablement, which is 0.", minimum=0, maximum=400
    ),
    "earned_premium": column("number", "Premium earned in the quarter of disablement.", minimum=0),
    "paid": column("number", "Claims paid in this quarter of duration."),
    "open_reserve": column("number", "Reserves for open claims at its end.", minimum=0),
    "ibnr_reserve": column("number", "Reserve for claims not yet reported at its end.", minimum=0),
}

RUNOUT_ROWS = Table(
    name="ltd_grouped.runout",
    description="Payments and reserves by quarter of disablement and quarter of duration.",
    id="incurral_quarter",
    columns={
        "incurral_quarter": column("text", f"The quarter of disablement: {QUARTER_FORMS}."),
        **_AMOUNTS,
        "investment_credit": column("number", "The credit booked for the quarter, if any.", optional=True),
        "paid_to_date": column("number", "Claims paid so far, as a check on `paid`.", optional=True),
    },
)

RUNOUT = Table(
    name="studies.ltd_runout",
    description="Incurred disability claims and their interest-adjusted loss ratio, by quarter and duration.",
    columns={
        "incurral_quarter": INCURRAL_QUARTER,
        **_AMOUNTS,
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
        "loss_ratio_at_interest": figure("The loss ratio with every credit worked at that rate."),
    },
)

_COHORT, _DURATION = "incurral_quarter", pl.col("duration")


def _checked(rows: Rows) -> Rows:
    """Running totals need every earlier duration, so a gap or contradiction takes later rows with it."""
    rows = with_quarters(rows, _COHORT, [_COHORT, "duration"])
    differs = pl.col("earned_premium").n_unique().over(_COHORT) > 1
    rows = rows.reject(differs, "earned_premium", "the quarter's rows differ in earned_premium")
    running = pl.col("paid").cum_sum().over(_COHORT, order_by=_DURATION)
    unbroken = _DURATION.rank().over(_COHORT) == _DURATION + 1
    # Each payment may have been rounded to a whole unit.
    adrift = (running - pl.col("paid_to_date")).abs() > (_DURATION + 2) / 2
    rows = rows.reject(
        unbroken & adrift, "paid_to_date", "paid_to_date is not the sum of the payments so far"
    )
    return rows.reject(~unbroken, "duration", "an earlier duration of this quarter is missing or rejected")


def study_runout(rows: Rows, interest_rate: float, valuation_date: date) -> Outcome:
    """Incurred claims are paid plus reserves, less the investment credit so far.

    Where none is booked, a quarter's credit is a quarter's interest on the mean of its opening and closing
    reserves.
    """
    rows, outcome = _checked(rows), Outcome()
    day = QUARTERS.end(QUARTERS.number(pl.col(_COHORT)) + _DURATION)
    reserves = pl.col("open_reserve") + pl.col("ibnr_reserve")
    interest = (reserves + reserves.shift(fill_value=0)) / 2 * ((1 + interest_rate) ** 0.25 - 1)
    gross, premium = pl.col("incurred_gross"), pl.col("earned_premium")
    runout = (
        until(rows, day, valuation_date, outcome)
        .sort(_COHORT, _DURATION)
        .with_columns(paid_to_date=pl.col("paid").cum_sum().over(_COHORT), interest=interest.over(_COHORT))
        .with_columns(pl.col("investment_credit").fill_null(pl.col("interest")))
        .with_columns(
            incurred_gross=pl.col("paid_to_date") + reserves,
            investment_credit_to_date=pl.col("investment_credit").cum_sum().over(_COHORT),
        )
        .with_columns(incurred_net=gross - pl.col("investment_credit_to_date"))
        .with_columns(
            is_latest=_DURATION.eq(_DURATION.max().over(_COHORT)),
            loss_ratio=ratio(pl.col("incurred_net"), premium),
            interest_rate=interest_rate,
            loss_ratio_at_interest=ratio(gross - pl.col("interest").cum_sum().over(_COHORT), premium),
        )
    )
    outcome.add(RUNOUT, runout)
    latest = runout.filter("is_latest")
    if loss_ratio := latest.select(ratio(pl.col("incurred_net").sum(), premium.sum())).item():
        outcome.notes.append(
            f"LTD runout: loss ratio {loss_ratio:.1%} after interest, over {latest.height} quarters."
        )
        outcome.metrics["ltd_runout_loss_ratio"] = loss_ratio
    rows.record_counts(outcome)
    return outcome
