"""Part a change in cost from a change in who is covered."""

from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ratemill.actuarial.periods import DAY, days_between
from ratemill.features.claims.cover import END, START, Cover
from ratemill.features.claims.exposure import Grid, by_month, in_months, sum_at
from ratemill.features.claims.window import closing, opening

BAND_DAYS, OLDEST_BAND = 1826, 17
"""Ages go by five years, up to 85 and over. An unknown age is one more band."""
BANDS = 3 * (OLDEST_BAND + 2)
CREDIBLE_MONTHS = 600
"""With this many member months, a group's own cost counts for half of what is expected of it."""
_ROUNDS, _SETTLED = 200, 1e-6
_BORN = pl.col("birth_date")


def _age_band(day: pl.Expr) -> pl.Expr:
    return (days_between(_BORN, day) // BAND_DAYS).clip(0, OLDEST_BAND).fill_null(OLDEST_BAND + 1)


def _with_sex(age_band: pl.Expr) -> pl.Expr:
    return (3 * age_band + pl.col("sex_number")).cast(pl.UInt8)


def age_and_sex(day: pl.Expr) -> pl.Expr:
    """The number of a member's band on a day."""
    return _with_sex(_age_band(day))


@dataclass(frozen=True)
class Costs:
    """The factors that reproduce a category's claims by group, by band and by month."""

    groups: Grid
    bands: Grid
    levels: Grid
    """Each month's claims, for each unit of `weighted`."""
    weighted: Grid
    """Each month's member months, weighted by the factors of their groups and bands."""


@dataclass(frozen=True)
class Population:
    """Member months, with a row for each group and band that has any."""

    exposure: Grid
    group: NDArray[np.int64]
    band: NDArray[np.int64]
    groups: int

    @classmethod
    def of(cls, cover: Cover, months: range) -> "Population":
        spans = cover.spans.select(
            "group",
            "sex_number",
            _BORN,
            START.clip(opening(months[0])),
            END.clip(upper_bound=closing(months[-1])),
        ).filter(START <= END)
        band, first, last = pl.col("age_band"), _age_band(START), _age_band(END)
        pieces = (
            spans.with_columns(age_band=pl.int_ranges(first, last + 1))
            .explode("age_band")
            .with_columns(
                start=pl.when(band > first).then(_BORN + DAY * band * BAND_DAYS).otherwise(START),
                end=pl.when(band < last).then(_BORN + DAY * ((band + 1) * BAND_DAYS - 1)).otherwise(END),
                key=pl.col("group").cast(pl.Int64) * BANDS + _with_sex(band),
            )
        )
        keys, cells = np.unique(pieces["key"].to_numpy(), return_inverse=True)
        timed = in_months(pieces.with_columns(cell=cells), "days", months)
        return cls(by_month(timed, "cell", len(keys), months), keys // BANDS, keys % BANDS, len(cover.groups))

    def fit(self, by_group: Grid, by_band: Grid, by_month: Grid) -> Costs:
        """Claims = member months x group factor x band factor x month's level, by marginal totals.

        That is a Poisson model with a log link. Each month has a level of its own, so immature months, season
        and trend do not disturb the other factors.
        """
        totals = [np.maximum(each, 0) for each in (by_group, by_band, by_month)]
        groups, bands, levels = np.ones(self.groups), np.ones(BANDS), np.zeros(len(by_month))
        for _ in range(_ROUNDS):
            weighted = (groups[self.group] * bands[self.band]) @ self.exposure
            before, levels = levels, quotient(totals[2], weighted)
            if np.allclose(before, levels, _SETTLED, 0):
                break
            cells = self.exposure @ levels
            groups = quotient(totals[0], sum_at(self.group, cells * bands[self.band], self.groups))
            bands = quotient(totals[1], sum_at(self.band, cells * groups[self.group], BANDS))
        return Costs(groups, bands, levels, weighted)

    def relative_costs(self, costs: Costs, shares: Grid) -> Grid:
        """Each group's weighted member months. A small or new group's factor leans on the block's."""
        weights = costs.bands if costs.bands.any() else np.ones(BANDS)
        sums = np.zeros((self.groups, self.exposure.shape[1]))
        starts = np.flatnonzero(np.diff(self.group, prepend=-1))
        sums[self.group[starts]] = np.add.reduceat(self.exposure * weights[self.band, None], starts)
        seen = sum_at(self.group, self.exposure @ shares.clip(0, 1), self.groups)
        own = seen / (seen + CREDIBLE_MONTHS)
        block = np.average(costs.groups, weights=seen) if seen.any() else 1.0
        relative: Grid = sums * (own * costs.groups + (1 - own) * block)[:, None]
        return relative


def quotient(numerator: Grid, denominator: Grid) -> Grid:
    """Zero where the denominator is not above it."""
    found: Grid = np.divide(
        numerator, denominator, out=np.zeros(np.shape(denominator)), where=denominator > 0
    )
    return found
