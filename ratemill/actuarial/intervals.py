"""Confidence limits for a count of claims."""

import numpy as np
import polars as pl

from ratemill.actuarial.credibility import CredibilityStandard


def poisson_interval(claims: pl.Expr, standard: CredibilityStandard) -> tuple[pl.Expr, pl.Expr]:
    """Two-sided limits for the mean of a Poisson count n, by Byar's approximation to the exact interval.

        lower = n (1 - 1 / (9 n) - z / (3 sqrt(n)))^3
        upper = m (1 - 1 / (9 m) + z / (3 sqrt(m)))^3, where m = n + 1

    The lower limit is never below 0, and n need not be whole. Claims are taken to be independent.
    """

    def limit(count: pl.Expr, z: float) -> pl.Expr:
        return count * (1 - 1 / (9 * count) + z / (3 * count.sqrt())) ** 3

    lower = pl.when(claims == 0).then(0.0).otherwise(limit(claims, -standard.z).clip(lower_bound=0))
    return lower, limit(claims + 1, standard.z)


def binomial_interval(
    claims: pl.Series, exposure: pl.Series, standard: CredibilityStandard
) -> list[pl.Series]:
    """Two-sided limits for a count: quantiles of the binomial distribution at the observed rate.

    The trials are the exposure rounded to a whole number, and the rate is claims / exposure, capped at 1.
    This is the convention of actxps. It takes the observed rate as true, so with no claim both limits are 0.
    """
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
