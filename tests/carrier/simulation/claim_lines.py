"""Families, their enrollment, and claim lines with trend, season, a drifting mix, shocks and adjustments."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import polars as pl

from .dates import MEDICAL_START, VALUATION, any_day, day, days_in, draw_events, month

TREND = {"inpatient": 0.05, "outpatient": 0.07, "pharmacy": 0.11}
"""The yearly rise in the size of a claim."""
CLAIMS_A_YEAR = {"inpatient": 0.15, "outpatient": 4.0, "pharmacy": 4.0}
MEAN = {"inpatient": 6_000.0, "outpatient": 420.0, "pharmacy": 160.0}
PAID_IN_MONTH = {
    "inpatient": (0.08, 0.32, 0.25, 0.15, 0.09, 0.05, 0.03, 0.02, 0.01),
    "outpatient": (0.30, 0.40, 0.15, 0.07, 0.04, 0.02, 0.01, 0.01),
    "pharmacy": (0.85, 0.15),
}
SEASON = np.array([0.88, 0.93, 1.0, 0.98, 1.0, 0.98, 0.95, 1.0, 1.0, 1.06, 1.07, 1.15])
SIGMA, SHOCKS_A_YEAR, SHOCK, ADJUSTED = 0.8, 0.001, 60_000, 0.03
GROUPS = {"Alder": (1.0, 0.35), "Birch": (0.85, 0.3), "Cedar": (1.1, 0.15), "Damson": (1.4, 0.2)}
"""Each one's cost and share. The dearest joins halfway, and later hires are older."""


def age_factor(age):
    return 0.45 * 1.022**age


@dataclass(frozen=True)
class HealthPlan:
    """The lines run on past the last day of service until all is paid."""

    spans: pl.DataFrame
    lines: pl.DataFrame
    """Each with its true `group`."""

    @classmethod
    def draw(cls, rng, families, start=MEDICAL_START, end=VALUATION, groups=GROUPS, scale=1.0):
        spans = _enroll(rng, families, day(start), day(end), groups)
        parts = [_claims(rng, spans, name, day(start), groups, scale) for name in TREND]
        lines = pl.concat(parts).with_columns(claim_id=pl.format("C{}", pl.int_range(pl.len()) + 100_000))
        return cls(spans, _adjusted(rng, lines))

    def enrollment(self, end=VALUATION) -> pl.DataFrame:
        return self.spans.with_columns(end_date=pl.when(pl.col("end_date") < end).then("end_date"))

    def paid_by(self, last: date) -> pl.DataFrame:
        return self.lines.filter(pl.col("paid_date") <= last).drop("group").sort("paid_date", "claim_id")


def _enroll(rng, families, start, end, groups) -> pl.DataFrame:
    """Some join and leave in mid-month, and one family in twenty moves to the first group."""
    names = np.array([*groups])
    group = rng.choice(len(names), families, p=[share for _, share in groups.values()])
    opens = np.where(
        (group == len(names) - 1) & (len(names) > 3), day(month(start + (end - start) // 2)), start
    )
    is_hired = rng.random(families) < 0.3
    first = np.where(is_hired, any_day(rng, opens, end), opens)
    last = np.minimum(first + rng.exponential(365 * 7, families).astype(int), end)
    born = first - (365 * (rng.uniform(22, 55, families) + 8 * is_hired)).astype(int)
    moved = any_day(rng, first, last)
    moves = (rng.random(families) < 0.05) & (group > 0) & (moved > first)
    family = pl.DataFrame({"number": np.arange(families), "group_id": names[group], "start_date": first})
    family = family.with_columns(
        end_date=last, born=born, size=rng.choice([1, 2, 4], families, p=[0.5, 0.3, 0.2])
    )
    before = family.with_columns(end_date=np.where(moves, moved - 1, last))
    after = family.with_columns(start_date=moved, group_id=pl.lit(names[0])).filter(moves)
    place = pl.col("place")
    return (
        pl.concat([before, after])
        .with_columns(place=pl.int_ranges("size"))
        .explode("place")
        .select(
            "group_id",
            "start_date",
            "end_date",
            member_id=pl.format("P{}-{}", pl.col("number") + 10_000, place),
            subscriber_id=pl.format("P{}-0", pl.col("number") + 10_000),
            relationship=place.replace_strict({0: "self", 1: "spouse"}, default="child"),
            birth_date=pl.col("born")
            + pl.duration(days=place.replace_strict({0: 0, 1: 400, 2: 7_000, 3: 7_900})),
            sex=pl.when((pl.col("number") + place) % 2 == 0).then(pl.lit("F")).otherwise(pl.lit("M")),
        )
        .sort("member_id", "start_date")
    )


def _claims(rng, spans, category, start, groups, scale) -> pl.DataFrame:
    first, last, born = (spans[name].to_numpy() for name in ("start_date", "end_date", "birth_date"))
    cost = spans["group_id"].replace_strict({name: each for name, (each, _) in groups.items()}).to_numpy()
    yearly = CLAIMS_A_YEAR[category] * cost

    def rate(rows, days):
        return (
            yearly[rows]
            * age_factor(days_in(born[rows], days) / 365.25)
            * SEASON[month(days).astype(int) % 12]
        )

    rows, days = draw_events(
        rng, first, last, rate, yearly * age_factor(days_in(born, last) / 365.25) * SEASON.max()
    )
    size = rng.lognormal(np.log(MEAN[category]) - SIGMA**2 / 2, SIGMA, len(rows))
    if category == "inpatient":
        is_shock = rng.random(len(rows)) < SHOCKS_A_YEAR / CLAIMS_A_YEAR[category]
        size = np.where(is_shock, SHOCK * (1 + rng.pareto(3, len(rows))), size)
    lags = PAID_IN_MONTH[category]
    paid_in = month(days) + rng.choice(len(lags), len(rows), p=lags)
    return spans[rows].select(
        "member_id",
        group="group_id",
        incurred_date=days,
        paid_date=any_day(rng, np.maximum(days, day(paid_in)), day(paid_in + 1) - 1),
        paid=(scale * size * (1 + TREND[category]) ** (days_in(start, days) / 365.25)).round(2),
        category=pl.lit(category),
        diagnosis=rng.choice(["E11.9", "I10", "M54.5", "C50.9", "J45.2"], len(rows)),
    )


def _adjusted(rng, lines) -> pl.DataFrame:
    """Some claims are reversed and paid again, a little less, some days later."""
    again = lines.filter(rng.random(lines.height) < ADJUSTED)
    again = again.with_columns(
        pl.col("paid_date") + pl.duration(days=pl.Series(rng.integers(0, 20, again.height)))
    )
    paid = pl.col("paid")
    return pl.concat([lines, again.with_columns(-paid), again.with_columns((paid * 0.95).round(2))])
