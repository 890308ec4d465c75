"""Renew a plan that several carriers insure: gains, dividends, next year's rates and the rate history."""

from pathlib import Path
from typing import Annotated

import polars as pl
from pydantic import Field

from ratemill.errors import InputError
from ratemill.inputs import InputFolder, Rows, Settings
from ratemill.outcome import Outcome, skipped
from ratemill.projections import plan_tables as tables
from ratemill.projections.carry import carry_forward
from ratemill.projections.plan_history import rate_averages, rate_changes
from ratemill.projections.plan_rates import renew_rates
from ratemill.rounding import round_half_away

PLANS_NOTED = 3
"""The closing summary names this many plans, the largest first."""


class PlanSettings(Settings):
    dividend_applied: dict[str, Annotated[float, Field(ge=0, allow_inf_nan=False)]] = {}
    """By plan: dollars to credit against next year's rates, where `dividend_credit` is blank."""
    average_years: tuple[Annotated[int, Field(ge=1, le=100)], ...] = (10, 5)
    """The recent periods over which rate changes are averaged."""


def renew_plans(folder: Path, settings: PlanSettings) -> Outcome:
    """Experience, rates with their trends, and history are three parts: any may be absent."""
    experience, rates, trends, history = (
        InputFolder(folder, settings).read(table)
        for table in (tables.EXPERIENCE, tables.RATES, tables.TRENDS, tables.HISTORY)
    )
    if not (experience or rates or trends or history):
        return skipped("Plan renewal", f"{folder.name}/experience, rates or history file")
    outcome = Outcome()
    if experience:
        _settle(outcome, experience)
    if rates and trends:
        outcome.merge(renew_rates(rates, trends, settings.dividend_applied))
    elif rates or trends:
        raise InputError(
            f"{folder.name}/ needs both a rates and a trends file: add the other, or remove both"
        )
    if history:
        changes = rate_changes(history.frame)
        outcome.add(tables.RATE_CHANGES, changes)
        outcome.add(tables.RATE_AVERAGES, rate_averages(changes, settings.average_years))
        history.record_counts(outcome, used=changes.filter(basis="gross").height)
    return outcome


def _settle(outcome: Outcome, experience: Rows) -> None:
    """A carrier's components offset each other. Its loss is repaid from its own later gains only."""
    account, year = ("plan", "carrier"), pl.col("year")
    experience = experience.reject_related(because="the dividend depends on every row")
    first = year.min().over(account)
    experience = experience.reject(
        year - first != year.rank("dense").over(account) - 1,
        "year",
        "an earlier year of this carrier is missing",
    ).reject(
        (year > first) & pl.col("loss_brought_forward").is_not_null(),
        "loss_brought_forward",
        "loss_brought_forward belongs on the carrier's first year only: later ones are carried forward",
    )
    experience = experience.reject_related(because="the dividend depends on every row")

    gains = _with_gain(experience.filled)
    carriers = gains.group_by(*account, "year").agg(
        round_half_away(pl.col("premium", "claims", "expenses").sum(), 2),
        brought_forward=-pl.col("loss_brought_forward").sum(),
        reserve_limit=0.0,
    )
    dividends = carry_forward(_with_gain(carriers), account, "year").with_columns(
        loss_brought_forward=pl.col("opening_balance").abs(),
        dividend="paid_out",
        loss_carried_forward=pl.col("closing_balance").abs(),
    )
    outcome.add(tables.GAINS, gains)
    outcome.add(tables.DIVIDENDS, dividends)
    experience.record_counts(outcome, used=gains.height)

    latest = dividends.filter(year == year.max().over("plan"))
    totals = latest.group_by("plan", "year").agg(pl.col("premium", "gain", "dividend").sum())
    largest = totals.filter(pl.col("premium") > 0).sort("premium", descending=True).head(PLANS_NOTED)
    for plan, in_year, premium, gain, dividend in largest.iter_rows():
        outcome.notes.append(
            f"{plan}, {in_year}: {'gain' if gain >= 0 else 'loss'} ${abs(gain):,.0f} "
            f"({abs(gain) / premium:.1%} of premium), dividend ${dividend:,.0f}."
        )


def _with_gain(experience: pl.DataFrame) -> pl.DataFrame:
    premium = pl.col("premium")
    gain = round_half_away(premium - pl.col("claims") - pl.col("expenses"), 2)
    return experience.with_columns(gain=gain, gain_ratio=pl.when(premium > 0).then(gain / premium))
