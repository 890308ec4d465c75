"""Yearly trend and season in a monthly cost."""

from dataclasses import dataclass

import numpy as np

from ratemill.features.claims.exposure import Grid, sum_at
from ratemill.features.claims.mix import quotient
from ratemill.features.claims.window import closing

LEAST_MONTHS = 15
"""Twelve months show only the season. Three more give a trend and an interval."""
RECENT_MONTHS = 6
WIDEST = 2
"""The cost expected after the months fitted is within this factor of their last year's."""
CONFIDENCE = 0.95
_ROUNDS = 20


@dataclass(frozen=True)
class Trend:
    curve: Grid
    """The cost expected in each month, also in those that had no weight."""
    months: int
    annual: float | None = None
    low: float | None = None
    high: float | None = None


def fit_trend(costs: Grid, weights: Grid, months: range) -> Trend:
    """Fit cost for each day = the calendar month's factor x (1 + trend) ^ years, to the months with weight.

    It is a quasi-Poisson fit, so trend comes only from comparing months with the same months of other years.
    The interval is Student's, from the months' scatter about the fit, and takes them to be independent. In
    the curve, the calendar months' factors are drawn towards their mean as far as that scatter explains them.

    With too few months there is no trend, and the curve is the mean of the latest.
    """
    from scipy.special import stdtrit

    days = np.array([closing(month).day for month in months])
    years, season = (np.arange(len(months)) - len(months) / 2) / 12, np.array(months) % 12
    claims, exposure = weights * costs, weights * days
    used = np.flatnonzero(weights > 0)
    freedom = len(used) - len(set(season[used])) - 1

    def by_season(values: Grid) -> Grid:
        sums: Grid = sum_at(season, values, 12)[season]
        return sums

    recent = used[-RECENT_MONTHS:]
    level = Trend(days * (claims[recent].sum() / exposure[recent].sum() if len(recent) else 0), len(used))
    if len(used) < LEAST_MONTHS or freedom < 1:
        return level
    slope = 0.0
    for _ in range(_ROUNDS):
        grown = exposure * np.exp(slope * years)
        factors = quotient(by_season(claims), by_season(grown))
        fitted = grown * factors
        centred = years - quotient(by_season(grown * years), by_season(grown))
        if (information := fitted @ centred**2) <= 0:
            return level
        slope += np.clip(claims @ centred / information, -0.2, 0.2)
    scatter = quotient((claims - fitted) ** 2, fitted).sum() / freedom
    margin = stdtrit(freedom, (1 + CONFIDENCE) / 2) * np.sqrt(scatter / information)
    mean = claims.sum() / grown.sum()
    spread = grown @ (factors - mean) ** 2 / mean
    credible = max(0.0, 1 - 11 * scatter / spread) if spread > 0 else 0.0
    factors = np.where(by_season(grown) > 0, mean + credible * (factors - mean), mean)
    low, annual, high = (float(np.expm1(min(slope + side * margin, 20))) for side in (-1, 0, 1))
    usual = claims[used[-12:]].sum() / exposure[used[-12:]].sum()
    curve = factors * np.exp(slope * years)
    curve[used[-1] :] = curve[used[-1] :].clip(usual / WIDEST, usual * WIDEST)
    return Trend(days * curve, len(used), annual, low, high)
