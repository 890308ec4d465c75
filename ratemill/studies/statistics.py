"""Confidence intervals and limited-fluctuation credibility."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
import polars as pl


@dataclass(frozen=True)
class Standard:
    """How sure an interval is, and how close to the truth fully credible experience must be at that level."""

    confidence: float = 0.95
    tolerance: float = 0.05

    @property
    def z(self) -> float:
        return NormalDist().inv_cdf((1 + self.confidence) / 2)

    @property
    def full_claims(self) -> float:
        """Poisson claims needed for full credibility: 1,536.58 at 95% and 5%."""
        return (self.z / self.tolerance) ** 2


def ratio(numerator: pl.Expr, denominator: pl.Expr) -> pl.Expr:
    """Null, not infinite, where there is nothing to divide by."""
    return pl.when(denominator > 0).then(numerator / denominator)


def total(values: pl.Expr) -> pl.Expr:
    """A sum that, as in SQL, is null when every value is."""
    return pl.when(values.count() > 0).then(values.sum())


def credibility(claims: pl.Expr, *, full_at: float | pl.Expr) -> pl.Expr:
    """Limited-fluctuation credibility: the square-root rule, capped at one."""
    return (claims / full_at).sqrt().clip(upper_bound=1)


def poisson_interval(claims: pl.Expr, standard: Standard) -> tuple[pl.Expr, pl.Expr]:
    """Limits for the mean of a Poisson count, by Byar's approximation to the exact interval."""

    def limit(count: pl.Expr, z: float) -> pl.Expr:
        return count * (1 - 1 / (9 * count) + z / (3 * count.sqrt())) ** 3

    lower = pl.when(claims == 0).then(0.0).otherwise(limit(claims, -standard.z).clip(lower_bound=0))
    return lower, limit(claims + 1, standard.z)


def binomial_interval(claims: pl.Series, exposure: pl.Series, standard: Standard) -> list[pl.Series]:
    """Limits for a count: binomial quantiles at the observed rate, on exposure rounded to a whole number."""
    from scipy.special import bdtr

    trials, rate = np.round(exposure.to_numpy()), (claims / exposure).fill_nan(0).clip(0, 1).to_numpy()

    def quantile(probability: float) -> pl.Series:
        # Bisection on the distribution function: scipy.stats has this, but takes a second to import.
        below, reached = np.full_like(trials, -1), trials.copy()
        while (unsettled := reached - below > 1).any():
            middle = np.ceil((below + reached) / 2)
            enough = bdtr(middle, trials.astype(np.int64), rate) >= probability
            reached = np.where(unsettled & enough, middle, reached)
            below = np.where(unsettled & ~enough, middle, below)
        return pl.Series(reached)

    return [quantile((1 - standard.confidence) / 2), quantile((1 + standard.confidence) / 2)]
