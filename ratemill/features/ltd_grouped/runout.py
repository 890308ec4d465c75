"""The runout of disability claims: how each quarter's incurred loss ratio develops."""

from datetime import date

import polars as pl

from ratemill import formatting as fmt
from ratemill.actuarial.experience.grouped_rows import rows_to_valuation_date
from ratemill.actuarial.experience.settings import IncidenceSettings
from ratemill.actuarial.periods import QUARTERS
from ratemill.features.ltd_grouped.quarterly import with_quarters
from ratemill.features.ltd_grouped.tables import RUNOUT
from ratemill.frames import ratio
from ratemill.inputs import Rows
from ratemill.outcome import Outcome

_COHORT, _DURATION = "incurral_quarter", pl.col("duration")


def _validate(rows: Rows, years_from: int | None) -> Rows:
    """Running totals need every earlier duration, so a gap or contradiction takes later rows with it."""
    rows = with_quarters(rows, _COHORT, [_COHORT, "duration"], years_from)
    differs = pl.col("earned_premium").n_unique().over(_COHORT) > 1
    rows = rows.reject(differs, "earned_premium", "the quarter's rows differ in earned_premium")
    running = pl.col("paid").cum_sum().over(_COHORT, order_by=_DURATION)
    unbroken = _DURATION.rank().over(_COHORT) == _DURATION + 1
    # Each payment may have been rounded to a whole unit.
    disagrees = (running - pl.col("paid_to_date")).abs() > (_DURATION + 2) / 2
    rows = rows.reject(
        unbroken & disagrees, "paid_to_date", "paid_to_date is not the sum of the payments so far"
    )
    return rows.reject(~unbroken, "duration", "an earlier duration of this quarter is missing or rejected")


def study_runout(rows: Rows, settings: IncidenceSettings, valuation_date: date) -> Outcome:
    """The interest-adjusted incurred loss ratio of each quarter of disablement, at each quarter of duration.

        gross incurred = paid to date + open claim reserve + IBNR reserve
        loss ratio     = (gross incurred - investment credit to date) / earned premium

    Where none is booked, a quarter's credit is (1 + interest_rate)^(1/4) - 1 times the mean of its opening
    and closing reserves, which open at 0. Credits are added up, not compounded. Reserves are taken as given,
    and nothing is projected.

    The method is that of Table GLD-4 of the Society of Actuaries Course 8 case study (2002).
    """
    rows, outcome = _validate(rows, settings.two_digit_years_from), Outcome()
    day = QUARTERS.end(QUARTERS.number(pl.col(_COHORT)) + _DURATION)
    reserves = pl.col("open_reserve") + pl.col("ibnr_reserve")
    interest = (reserves + reserves.shift(fill_value=0)) / 2 * ((1 + settings.interest_rate) ** 0.25 - 1)
    gross, premium = pl.col("incurred_gross"), pl.col("earned_premium")
    runout = (
        rows_to_valuation_date(rows, day, valuation_date, outcome)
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
            interest_rate=settings.interest_rate,
            loss_ratio_at_interest=ratio(gross - pl.col("interest").cum_sum().over(_COHORT), premium),
        )
    )
    outcome.add(RUNOUT, runout)
    latest = runout.filter("is_latest")
    if loss_ratio := latest.select(ratio(pl.col("incurred_net").sum(), premium.sum())).item():
        outcome.notes.append(
            f"LTD runout: loss ratio {fmt.percent(loss_ratio)} after interest, "
            f"over {fmt.count(latest.height, 'quarter')}."
        )
        outcome.metrics["ltd_runout_loss_ratio"] = loss_ratio
    return outcome
