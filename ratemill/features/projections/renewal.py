"""One renewal of a block: the increase asked for, the groups that stay, and next year's premium and claims.

A *cohort* is all the groups of a line that share a trend leverage and an adequacy. They move alike, so a
projection computes on cohorts, and a group's figures are its own times its cohort's factors.
"""

from dataclasses import dataclass

import polars as pl

from ratemill.features.projections.settings import Assumptions, in_year

MAX_LAPSE = 0.95
SOLVED_BETWEEN = (-0.99, 10.0)
"""The increases among which one that meets a target is sought."""


@dataclass(frozen=True)
class Renewal:
    """One year's renewal, as expressions over cohorts.

        priced   = (1 + trend) ^ leverage
        actual   = (1 + trend + unexpected_trend) ^ leverage
        asked    = last year's loss ratio x priced / rated loss ratio - 1
        increase = asked, held between rate_floor and rate_cap
        lapse    = base lapse + lapse_slope x max(0, increase - lapse_threshold), and at most 95%
        premium  = last year's x (1 - lapse) x (1 + enrollment_change) x (1 + increase)
        claims   = last year's x (1 - lapse + anti_selection x (lapse - base lapse))
                   x (1 + enrollment_change) x actual

    Under `renew_at: target`, every group is asked for the increase of `increase_for` instead.

    Lapse is a probability, not a draw: each group stays in the projection, weighted by its persistency.
    Groups lapse on the renewal date, and never within a year. Rates catch up with unexpected trend and with
    anti-selection one renewal late, and what a cap holds back is asked for again. The lapse and
    anti-selection formulas are simple linear assumptions, and are fitted to no data.
    """

    assumptions: Assumptions
    year: int

    @property
    def priced_trend(self) -> pl.Expr:
        return leveraged(in_year(self.assumptions.trend, self.year))

    @property
    def actual_trend(self) -> pl.Expr:
        each = self.assumptions
        return leveraged(in_year(each.trend, self.year) + in_year(each.unexpected_trend, self.year))

    @property
    def base_lapse(self) -> float:
        return in_year(self.assumptions.lapse, self.year)

    @property
    def growth(self) -> float:
        return 1 + in_year(self.assumptions.enrollment_change, self.year)

    @property
    def indicated_increase(self) -> pl.Expr:
        """The increase that restores a cohort's rated loss ratio, if claims rise by the priced trend."""
        shortfall = pl.col("adequacy") * pl.col("claims_factor") / pl.col("premium_factor")
        return shortfall * (1 + self.priced_trend) - 1

    def limited(self, increase: pl.Expr) -> pl.Expr:
        limits = (self.assumptions.rate_floor, self.assumptions.rate_cap)
        floor, cap = (in_year(each, self.year) if each else None for each in limits)
        return increase.clip(floor, cap)

    def lapse(self, increase: pl.Expr) -> pl.Expr:
        """The base lapse, and more in proportion to the increase above the threshold."""
        excess = (increase - self.assumptions.lapse_threshold).clip(lower_bound=0)
        return (self.base_lapse + self.assumptions.lapse_slope * excess).clip(upper_bound=MAX_LAPSE)

    def claims_kept(self, increase: pl.Expr) -> pl.Expr:
        """The share of claims that stays: those whom the increase drives away are the healthier."""
        lapse = self.lapse(increase)
        return 1 - lapse + self.assumptions.anti_selection * (lapse - self.base_lapse)

    def renew(self, cohorts: pl.DataFrame, asked: pl.Expr) -> pl.DataFrame:
        """Move the factors on by a year. The frame also tells what was asked, granted and lost."""
        increase, lapse = pl.col("increase"), pl.col("lapse")
        return (
            cohorts.with_columns(opening=pl.col("premium") * pl.col("premium_factor"), asked=asked)
            .with_columns(increase=self.limited(pl.col("asked")))
            .with_columns(lapse=self.lapse(increase))
            .with_columns(
                pl.col("persistency") * (1 - lapse),
                pl.col("premium_factor") * (1 - lapse) * self.growth * (1 + increase),
                pl.col("claims_factor") * self.claims_kept(increase) * self.growth * (1 + self.actual_trend),
            )
        )

    def increase_for(self, cohorts: pl.DataFrame, loss_ratio: float) -> float | None:
        """The lowest increase, the same for every group, that brings the year's loss ratio down to a target.

        Anti-selection can make the loss ratio rise again with the increase, so this scans a grid for the
        first crossing and then narrows it. None if no increase in `SOLVED_BETWEEN` meets the target.
        """
        premium, claims = cohorts.select(
            (pl.col("premium") * pl.col("premium_factor")).sum(),
            (pl.col("claims") * pl.col("claims_factor") * (1 + self.actual_trend)).sum(),
        ).row(0)
        increase = pl.col("increase")
        needed = loss_ratio * premium * (1 - self.lapse(increase)) * (1 + increase)
        met = claims * self.claims_kept(increase) <= needed
        low, high = SOLVED_BETWEEN
        while high - low > 1e-12:
            grid = pl.select(increase=pl.linear_space(low, high, 4001))
            first = grid.select(met.arg_true().first()).item()
            if not first:
                return None if (low, high) == SOLVED_BETWEEN else high
            low, high = grid["increase"][first - 1], grid["increase"][first]
        return high


def leveraged(trend: float) -> pl.Expr:
    """Trend in claims above a fixed deductible, where large claims follow a Pareto curve of that power.

    If the chance of a claim above x is (k / x) ^ a, the expected cost above a deductible is in proportion
    to k ^ a. Trend multiplies k by 1 + trend, and so that cost by (1 + trend) ^ a.
    """
    return pl.lit(1 + trend) ** pl.col("leverage") - 1
