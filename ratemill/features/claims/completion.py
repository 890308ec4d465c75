"""Complete each group's claims, and find their trend.

    unpaid = (1 - c) x (paid + (1 - c) x expected)

c is the month's completion factor, by the chain ladder on the category's lag triangle. This is Benktander's
blend: nearly the chain ladder for a mature month, and nearly the expected cost for the latest. That cost is
what the mature months give for the month's own members, season and trend. There is no margin or claim
expense.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from ratemill import formatting as fmt
from ratemill.actuarial.periods import first_day
from ratemill.actuarial.triangles.from_transactions import from_transactions
from ratemill.actuarial.triangles.pattern import IS_TAIL, development_pattern
from ratemill.actuarial.triangles.rhythm import BUSY_ROWS
from ratemill.features.claims.doubts import Doubts
from ratemill.features.claims.exposure import Grid
from ratemill.features.claims.mix import Population, quotient
from ratemill.features.claims.totals import ALL, CategoryTotals
from ratemill.features.claims.trend import RECENT_MONTHS, Trend, fit_trend
from ratemill.features.claims.window import Window

OWN_TRIANGLE_LINES = 500
"""A category with fewer lines is completed by the triangle of all claims."""
SMALL_SHARE = 0.05
"""If those are more of the claims, that triangle serves every category: what is left is seldom average."""
MATURE = 0.8
"""Months that are this complete make the trend, the expected cost and the default experience period."""
STILL_DEVELOPING, SHORT_MONTHS = 0.005, 12
"""Within a year's triangle, an oldest month that last grew by this share has not finished."""


@dataclass(frozen=True)
class _Cost:
    expected: Grid
    """By group and month."""
    trend: Trend
    standard: Grid
    """Each month's completed cost for one standard member, with large claims spread evenly."""


@dataclass(frozen=True)
class Completed:
    """One category. Its shares paid are NaN where there are no paid dates to complete it by."""

    totals: CategoryTotals
    pattern: str | None
    shares: Grid
    cost: _Cost

    @cached_property
    def unpaid(self) -> Grid:
        """By group and month."""
        return (1 - self.shares) * (self.totals.paid + (1 - self.shares) * self.cost.expected)

    @property
    def paid(self) -> Grid:
        by_month: Grid = self.totals.paid.sum(axis=0)
        return by_month


def complete(
    categories: list[CategoryTotals],
    lags: pl.DataFrame,
    population: Population,
    window: Window,
    doubts: Doubts,
) -> list[Completed]:
    own = [each.name for each in categories if each.lines.sum() >= OWN_TRIANGLE_LINES]
    sizes = {each.name: np.abs(each.paid).sum() for each in categories if not each.undated}
    if sum(size for name, size in sizes.items() if name not in own) > SMALL_SHARE * sum(sizes.values()):
        own = []
    patterns = _shares_paid(lags, own, window, doubts)
    unknown = np.full(len(window.months), 1.0 if doubts.settings.fully_paid else np.nan)
    names = {
        each.name: None if each.undated else each.name if each.name in patterns else ALL
        for each in categories
    }
    shares = {name: patterns.get(pattern or "", unknown) for name, pattern in names.items()}
    costs = {each.name: _cost(each, shares[each.name], population, window) for each in categories}
    if len(thin := [each for each in categories if names[each.name] == ALL]) > 1:
        # Each alone has too few lines to show its season, so they share one cost by their recent claims.
        whole = _cost(sum(thin[1:], thin[0]), shares[thin[0].name], population, window)
        recent = np.flatnonzero(shares[thin[0].name] >= MATURE)[-RECENT_MONTHS:]
        weights = np.array([max(each.capped[:, recent].sum(), 0) for each in thin])
        for each, weight in zip(thin, weights / (weights.sum() or 1), strict=True):
            costs[each.name] = _Cost(weight * whole.expected, costs[each.name].trend, weight * whole.standard)
    return [Completed(each, names[each.name], shares[each.name], costs[each.name]) for each in categories]


def _shares_paid(lags: pl.DataFrame, own: list[str], window: Window, doubts: Doubts) -> dict[str, Grid]:
    """Each triangle's completion factor for each month. An age by which nothing was ever paid has 0."""
    if window.paid_through is None or lags.is_empty():
        return {}
    payments = lags.select(triangle="category", incurred_date="month", paid_date="paid_month", amount="paid")
    payments = pl.concat(
        [payments.filter(pl.col("triangle").is_in(own)), payments.with_columns(triangle=pl.lit(ALL))]
    )
    triangles = from_transactions(payments, window.paid_through).where(pl.col("start") <= window.months[-1])
    pattern = development_pattern(triangles, "paid", doubts.settings.completion)
    ages = pl.DataFrame({"development": [window.paid_through - month + 1 for month in window.months]})
    silent = (pl.col("basis") == "not estimable").cast(pl.Int8).cum_min().over("triangle") == 1
    pattern = pattern.with_columns(share=pl.when(silent).then(0.0).otherwise(1 / pl.col("to_ultimate")))
    last = pattern.filter(~IS_TAIL, triangle=ALL)["factor"].tail(1).to_list()
    if ages["development"][0] < SHORT_MONTHS and not (last and last[0] < 1 + STILL_DEVELOPING):
        doubts.warn(
            "still_developing",
            f"the lines span only {fmt.count(ages['development'][0], 'month')} of payments, and the oldest "
            "claims are still being paid. They are taken as complete, so all claims are understated: add "
            "earlier lines",
            harms_all=True,
        )
    return {
        name: ages.join(own_ages, on="development", how="left", maintain_order="left")["share"]
        .fill_null(1)
        .to_numpy()
        for (name,), own_ages in pattern.group_by("triangle")
    }


def _cost(totals: CategoryTotals, shares: Grid, population: Population, window: Window) -> _Cost:
    known, paid = np.nan_to_num(shares), totals.paid.sum(axis=0)
    mature = known * (known >= MATURE)
    telling = mature * _since_last_gap(totals, known)
    factors = population.fit(totals.capped.sum(axis=1), totals.capped_by_band, totals.capped.sum(axis=0))
    levels = quotient(factors.levels, known)
    trend = fit_trend(levels, factors.weighted * telling, window.months)
    expected = population.relative_costs(factors, known) * trend.curve
    # Both are brought from capped claims and the factors' own units to what the mature months paid.
    expected *= max(paid[telling > 0].sum(), 0) / (expected.sum(axis=0) @ telling or np.inf)
    scale = paid[mature > 0].sum() / ((levels * mature) @ population.exposure.sum(axis=0) or np.inf)
    return _Cost(expected, trend, levels * scale)


def _since_last_gap(totals: CategoryTotals, shares: Grid) -> Grid:
    """1 in the months after a busy category was last without lines: it may be new, or have been renamed."""
    lines = totals.lines.sum(axis=0)
    gaps = np.flatnonzero((lines == 0) & (shares >= MATURE))
    is_busy = np.median(lines[lines > 0]) >= BUSY_ROWS
    return (np.arange(len(lines)) > (gaps[-1] if len(gaps) and is_busy else -1)).astype(np.float64)


def mature_months(categories: list[Completed]) -> Grid:
    """The share of all claims that is paid in each mature month, and 0 in the others."""
    sizes = np.array([np.abs(each.paid).sum() for each in categories])
    shares = np.nan_to_num(sizes @ np.array([each.shares for each in categories]) / (sizes.sum() or 1))
    found: Grid = shares * (shares >= MATURE)
    return found


def completion_rows(categories: list[Completed], members: Grid, window: Window) -> Iterator[pl.DataFrame]:
    month, paid, share = pl.col("month"), pl.col("paid"), pl.col("completion_factor")
    for each in categories:
        expected = np.where(np.isnan(each.shares), np.nan, each.cost.expected.sum(axis=0))
        figures = {"paid": each.paid, "expected": expected, "unpaid": each.unpaid.sum(axis=0)}
        frame = pl.DataFrame(
            {"month": window.months, "members": members, "completion_factor": each.shares, **figures}
        )
        yield frame.fill_nan(None).with_columns(
            pl.col(*figures).round(2),
            category=pl.lit(each.totals.name),
            pattern=pl.lit(each.pattern, pl.String),
            month=first_day(month),
            lag=pl.lit(window.paid_through, pl.Int64) - month,
            chain_ladder=pl.when(share > 0).then(paid / share).round(2),
            incurred=(paid + pl.col("unpaid")).round(2),
        )


def trend_rows(categories: list[Completed], members: Grid, window: Window) -> pl.DataFrame:
    """The trend in all is that of the categories' standard costs together."""
    mature = mature_months(categories)
    whole = fit_trend(
        np.sum([each.cost.standard for each in categories], axis=0), members * mature, window.months
    )
    named = [each for each in categories if len(categories) > 1 or each.totals.is_named]
    rows = []
    for name, trend, parts in [
        (ALL, whole, categories),
        *((each.totals.name, each.cost.trend, [each]) for each in named),
    ]:
        incurred = np.nan_to_num(np.sum([each.paid + each.unpaid.sum(axis=0) for each in parts], axis=0))
        plain = fit_trend(quotient(incurred.clip(0), members), members * mature_months(parts), window.months)
        rows.append((name, trend.annual, trend.low, trend.high, trend.months, plain.annual))
    names = ("annual_trend", "low", "high", "months", "unadjusted")
    return pl.DataFrame(rows, {"category": pl.String, **dict.fromkeys(names, pl.Float64)}, orient="row")
