"""Disabled life reserves: the present value of each open claim's benefits."""

from collections.abc import Sequence
from datetime import date

import polars as pl

from ratemill.actuarial.periods import CLAIM_MONTHS, DAY, days_between
from ratemill.findings import Finding
from ratemill.outcome import Outcome
from ratemill.schema import Table, column
from ratemill.studies.cells import ELIMINATION, GROUP, SEX, figure
from ratemill.studies.claims import DISABLED, ENDED
from ratemill.studies.continuance import KIND, MONTH, RATE, last_benefit_month, log_staying
from ratemill.studies.proposed import with_experience
from ratemill.studies.settings import DisabilitySettings

RESERVES = Table(
    name="studies.ltd_reserves",
    description="The reserve of each claim open at the valuation date; blank if the basis lacks its rates.",
    columns={
        "claim_id": column("text", "The claim."),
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
    },
)

_FACTORS = {"table": pl.lit(1.0), "experience": pl.col("ae").fill_null(1), "proposed": pl.col("ae_credible")}


def value_claims(
    claims: pl.DataFrame,
    curves: pl.DataFrame,
    segments: pl.DataFrame,
    by: Sequence[str],
    settings: DisabilitySettings,
    valuation_date: date,
) -> Outcome:
    """Reserves on the table, on its experience by segment, and on the proposed rates.

    The benefit is paid at the end of each month of duration after the elimination period, if the claim is
    still open. The month under way is survived and discounted for the share of its days that remain.
    """
    tomorrow = pl.lit(valuation_date) + DAY
    month = CLAIM_MONTHS.number(tomorrow)
    last = pl.col("last_month")
    valued = claims.filter((valuation_date < ENDED).fill_null(True)).with_columns(
        duration_month=month.cast(pl.Int64),
        last_month=last_benefit_month(settings).cast(pl.Int64),
        remaining=days_between(tomorrow, CLAIM_MONTHS.start(month + 1)) / CLAIM_MONTHS.days(month),
        interest_rate=settings.interest_rate,
    )
    curves = with_experience(curves, segments, by)
    for name, factor in _FACTORS.items():
        annuity = _annuities(valued, curves.with_columns(rate=RATE * factor), settings.interest_rate)
        valued = valued.with_columns((pl.col("amount") * annuity).alias(f"reserve_{name}"))
        if name == "table":
            valued = valued.with_columns(reserve_ceded=pl.col("ceded") * annuity)
    valued = valued.with_columns(
        reserve_net=pl.col("reserve_table") - pl.col("reserve_ceded"),
        payments_left=(last - pl.max_horizontal(MONTH - 1, "elimination_months")).clip(lower_bound=0),
    )
    outcome = Outcome()
    outcome.add(RESERVES, valued.sort(DISABLED, "claim_id"))
    _announce(outcome, valued, settings)
    return outcome


def _annuities(claims: pl.DataFrame, curves: pl.DataFrame, interest_rate: float) -> pl.Series:
    """Each claim's value of 1 a month, from commutation columns that its kind shares."""
    step = log_staying(RATE.fill_null(0)) - pl.lit(interest_rate).log1p() / 12
    columns = curves.with_columns(step=step, log_d=step.cum_sum().over(KIND)).with_columns(
        paid=pl.when(pl.col("elimination_months") < MONTH).then(pl.col("log_d").exp()).otherwise(0),
        gap=RATE.is_null().cast(pl.Int64),
    )
    # Summing from the far end keeps late, small terms exact.
    columns = columns.with_columns(pl.col("paid", "gap").cum_sum(reverse=True).over(KIND))
    beyond = columns.select(*KIND, "paid", "gap", last_month=MONTH - 1)
    joined = claims.join(columns, on=[*KIND, "duration_month"], how="left", maintain_order="left").join(
        beyond, on=[*KIND, "last_month"], how="left", suffix="_beyond", maintain_order="left"
    )
    paid, gaps = (pl.col(name) - pl.col(f"{name}_beyond").fill_null(0) for name in ("paid", "gap"))
    today = (pl.col("log_d") - pl.col("step") * pl.col("remaining")).exp()
    value = pl.when(pl.col("last_month") < MONTH).then(0.0).when(gaps == 0).then((paid / today).fill_nan(0))
    return joined.select(value).to_series()


def _announce(outcome: Outcome, valued: pl.DataFrame, settings: DisabilitySettings) -> None:
    if valued.is_empty():
        return
    known = valued.drop_nulls("reserve_table")
    table, experience = (float(known[name].sum()) for name in ("reserve_table", "reserve_experience"))
    if known.height:
        outcome.metrics["ltd_reserve"] = table
        outcome.notes.append(
            f"LTD reserves at {settings.interest_rate:.2%}: {table:,.0f} on the table and "
            f"{experience:,.0f} on experience, for {known.height:,} of {valued.height:,} open claims."
        )
    if lacking := valued.height - known.height:
        message = f"The basis lacks rates for {lacking:,} open claims, which have no reserve."
        outcome.add_finding(Finding("warning", RESERVES.name, "uncovered", message))
    if (overdue := valued.filter(payments_left=0)).height:
        message = (
            f"{overdue.height:,} open claims, such as {overdue['claim_id'][0]}, have no payment left before "
            f"age {settings.benefit_to_age}, and a reserve of 0. Close them, or set benefit_to_age."
        )
        outcome.add_finding(Finding("warning", RESERVES.name, "past_benefit_period", message))
