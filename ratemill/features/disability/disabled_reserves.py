"""Disabled life reserves: the present value of each open claim's benefits."""

from collections.abc import Sequence
from datetime import date

import polars as pl

from ratemill import formatting as fmt
from ratemill.actuarial.experience.proposed import with_experience
from ratemill.actuarial.experience.reinsurance import ceded, treaty_notes
from ratemill.actuarial.periods import CLAIM_MONTHS, DAY, days_between
from ratemill.features.disability.claims import BENEFIT_END, DISABLED, ENDED, cite, is_open
from ratemill.features.disability.continuance import CURVE_KEYS, MONTH, RATE, last_benefit_month, log_survival
from ratemill.features.disability.end_dates import is_scheduled
from ratemill.features.disability.settings import DisabilitySettings
from ratemill.features.disability.tables import RESERVES
from ratemill.findings import Finding
from ratemill.outcome import Outcome

_NET_BENEFIT = (pl.col("amount") - pl.col("offset").fill_null(0)).clip(lower_bound=0)
_FACTORS = {"experience": pl.col("ae").fill_null(1), "proposed": pl.col("factor")}


def value_claims(
    claims: pl.DataFrame,
    curves: pl.DataFrame,
    experience: tuple[pl.DataFrame, Sequence[str]] | None,
    settings: DisabilitySettings,
    valuation_date: date,
) -> Outcome:
    """Tabular reserves of the open claims: on the table, on its experience, and on the proposed rates.

        reserve = (benefit - offset) x sum over payments to come of S(t) x (1 + interest_rate)^(-t / 12)

    t is the months from the valuation date to the payment, and S(t) the probability that the claim lasts that
    long. On experience, each monthly termination rate is multiplied by its segment's A/E (see `ThinBands`),
    and on the proposed rates by the credibility-weighted A/E.
    Both are blank without `experience`: segments and their keys.

    The benefit is paid at the end of each month of duration after the elimination period, up to
    `last_benefit_month`. The month under way is survived and discounted for the share of its days that
    remain. A claim that lacks a rate for any month to come has no reserve.

    Cost-of-living increases, expenses, payments due but unpaid, and unreported claims are left out.
    """
    valued = _open_claims(claims, settings, valuation_date)
    annuity = _annuities(valued, curves, settings.interest_rate)
    valued = valued.with_columns(
        reserve_table=_NET_BENEFIT * annuity,
        reserve_ceded=ceded(_NET_BENEFIT, settings.reinsurance) * annuity,
    )
    for name, factor in _FACTORS.items():
        reserve = pl.lit(None, pl.Float64)
        if experience:
            moved = with_experience(curves, *experience).with_columns(rate=RATE * factor)
            reserve = _NET_BENEFIT * _annuities(valued, moved, settings.interest_rate)
        valued = valued.with_columns(reserve.alias(f"reserve_{name}"))
    valued = valued.with_columns(
        reserve_net=pl.col("reserve_table") - pl.col("reserve_ceded"),
        payments_left=(pl.col("last_month") - pl.max_horizontal(MONTH - 1, "elimination_months")).clip(
            lower_bound=0
        ),
    )
    outcome = Outcome()
    outcome.add(RESERVES, valued.sort(DISABLED, "claim_id"))
    _add_note_and_warnings(outcome, valued, settings)
    if valued.height:
        outcome.merge(treaty_notes(settings.reinsurance, RESERVES.name))
    if settings.future_end_dates is None:
        _warn_of_other_ends(outcome, valued.filter(is_scheduled(valuation_date), BENEFIT_END.is_null()))
    return outcome


def experience_reserve(
    claims: pl.DataFrame,
    curves: pl.DataFrame,
    by: Sequence[str],
    settings: DisabilitySettings,
    valuation_date: date,
    segments: pl.DataFrame,
) -> float:
    """The total of `reserve_experience`, had these been the segments."""
    valued = _open_claims(claims, settings, valuation_date)
    moved = with_experience(curves, segments, by).with_columns(rate=RATE * _FACTORS["experience"])
    return float(
        valued.select((_NET_BENEFIT * _annuities(valued, moved, settings.interest_rate)).sum()).item()
    )


def _open_claims(claims: pl.DataFrame, settings: DisabilitySettings, valuation_date: date) -> pl.DataFrame:
    tomorrow = pl.lit(valuation_date) + DAY
    month = CLAIM_MONTHS.number(tomorrow)
    return claims.filter(is_open(valuation_date)).with_columns(
        duration_month=month.cast(pl.Int64),
        last_month=last_benefit_month(settings).cast(pl.Int64),
        remaining=days_between(tomorrow, CLAIM_MONTHS.start(month + 1)) / CLAIM_MONTHS.days(month),
        interest_rate=settings.interest_rate,
    )


def _annuities(claims: pl.DataFrame, curves: pl.DataFrame, interest_rate: float) -> pl.Series:
    """Each claim's value of 1 a month, from commutation columns that the claims of a curve share."""
    step = log_survival(RATE.fill_null(0)) - pl.lit(interest_rate).log1p() / 12
    columns = curves.with_columns(step=step, log_d=step.cum_sum().over(CURVE_KEYS)).with_columns(
        paid=pl.when(pl.col("elimination_months") < MONTH).then(pl.col("log_d").exp()).otherwise(0),
        gap=RATE.is_null().cast(pl.Int64),
    )
    # Summing from the far end keeps late, small terms exact.
    columns = columns.with_columns(pl.col("paid", "gap").cum_sum(reverse=True).over(CURVE_KEYS))
    beyond = columns.select(*CURVE_KEYS, "paid", "gap", last_month=MONTH - 1)
    joined = claims.join(columns, on=[*CURVE_KEYS, "duration_month"], how="left", maintain_order="left").join(
        beyond, on=[*CURVE_KEYS, "last_month"], how="left", suffix="_beyond", maintain_order="left"
    )
    paid, gaps = (pl.col(name) - pl.col(f"{name}_beyond").fill_null(0) for name in ("paid", "gap"))
    today = (pl.col("log_d") - pl.col("step") * pl.col("remaining")).exp()
    value = pl.when(pl.col("last_month") < MONTH).then(0.0).when(gaps == 0).then((paid / today).fill_nan(0))
    return joined.select(value).to_series()


def _add_note_and_warnings(outcome: Outcome, valued: pl.DataFrame, settings: DisabilitySettings) -> None:
    if valued.is_empty():
        return
    known = valued.drop_nulls("reserve_table")
    table, experience = (float(known[name].sum()) for name in ("reserve_table", "reserve_experience"))
    if known.height:
        outcome.metrics["ltd_reserve"] = table
        also = f" and {fmt.number(experience)} on experience" if known["reserve_experience"].count() else ""
        outcome.add_headline(
            f"LTD reserves at {fmt.percent(settings.interest_rate, 2)}: {fmt.number(table)} on the "
            f"table{also}, for {fmt.number(known.height)} of {fmt.count(valued.height, 'open claim')}.",
            RESERVES.name,
        )
    if lacking := valued.height - known.height:
        message = (
            f"There is no reserve for {fmt.count(lacking, 'open claim')}, for which the basis lacks rates."
        )
        outcome.add_finding(Finding("warning", RESERVES.name, "uncovered", message))
    # A claim is rightly open in the part month between its last payment and its last day of benefit.
    if (overdue := valued.filter(pl.col("last_month") + 1 < MONTH)).height:
        message = (
            f"No payment is left before age {settings.benefit_to_age}, or its benefit_end_date, on "
            f"{cite(overdue, 'open claim')}, "
            "so the reserve is 0. Close such claims, or set benefit_to_age."
        )
        outcome.add_finding(Finding("warning", RESERVES.name, "past_benefit_period", message))
    if (unpaid := valued.filter(amount=0)).height:
        message = (
            f"The monthly benefit is 0 on {cite(unpaid, 'open claim')}, and so is the reserve. If the system "
            "clears the benefit at disablement, give the one that was then in force."
        )
        outcome.add_finding(Finding("warning", RESERVES.name, "no_benefit", message))
    if (excessive := valued.filter(pl.col("offset") > pl.col("amount"))).height:
        message = (
            f"The offset is above the monthly benefit on {cite(excessive, 'open claim')}, so the reserve is "
            "0. Give the offset by the month, and no more than the plan takes off."
        )
        outcome.add_finding(Finding("warning", RESERVES.name, "offset_above_benefit", message))


def _warn_of_other_ends(outcome: Outcome, scheduled: pl.DataFrame) -> None:
    """Systems differ on the month that holds the last day of benefit, so one month either way passes."""
    apart = (CLAIM_MONTHS.number(ENDED + DAY) - 1 - pl.col("last_month")).abs() > 1
    if (others := scheduled.filter(apart)).height:
        message = (
            f"The end_date of {cite(others, 'open claim')} is still to come, and is not where benefit_to_age "
            "ends the benefits. The reserve ignores it. If it is the last day of benefit, set "
            "future_end_dates: benefit_end; if it is hindsight, set future_end_dates: actual."
        )
        outcome.add_finding(Finding("warning", RESERVES.name, "future_end_dates", message))
