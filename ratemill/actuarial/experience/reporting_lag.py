"""How much of each quarter's claims has been reported, and the claims completed for the rest."""

from collections.abc import Sequence
from datetime import date

import numpy as np
import polars as pl

from ratemill.actuarial.experience.cells import MEASURE_SUFFIXES
from ratemill.actuarial.periods import QUARTERS, Periods, days_between
from ratemill.frames import ratio

MONTHS_TO_MATURE = 6
"""Where nothing tells the report lag, a quarter is immature until this long after its end."""


_QUARTER, _SHARE = pl.col("quarter"), pl.col("reported_share")


def lag_distribution(claims: pl.DataFrame, through: date) -> pl.Series:
    """The share F(d) of claims reported within d = 0, 1, 2, ... days, from those reported by `through`.

    A recent claim is seen only if its lag is short, so the plain distribution would be too quick. This is the
    product-limit estimate for data truncated on the right: the chain ladder, on a grid of days.

        F(d - 1) = F(d) x (1 - claims with a lag of d / claims with a lag of d or less)

    Both counts are of claims incurred at least d days before `through`. F is 1 at the longest lag seen, so
    there is no tail. One distribution serves all years and elimination periods: where the business has moved
    towards claims that are reported sooner, it understates the share reported.
    """
    seen = claims.filter(pl.col("report_date") <= through).select(
        lag=days_between(pl.col("disability_date"), pl.col("report_date")),
        horizon=days_between(pl.col("disability_date"), pl.lit(through)),
    )
    if seen.is_empty():
        return pl.Series(dtype=pl.Float64)
    reported = np.bincount(seen["lag"].to_numpy())
    truncated = np.bincount(seen["horizon"].to_numpy() + 1, minlength=reported.size)[: reported.size]
    comparable = np.cumsum(reported - truncated)
    earlier_share = 1 - reported / np.maximum(comparable, 1)
    return pl.Series(np.append(np.cumprod(earlier_share[:0:-1])[::-1], 1.0))


def shares_from_lag(
    quarters: pl.DataFrame, lags: pl.Series, valuation_date: date, through: date
) -> pl.DataFrame:
    """Each quarter's `reported_share`: the mean, over its days in the study, of the share reported by now."""
    if lags.is_empty():
        return quarters.with_columns(reported_share=pl.lit(None, pl.Float64))
    last = QUARTERS.end(QUARTERS.number(_QUARTER)).clip(upper_bound=valuation_date)
    waited = days_between(pl.col("day"), pl.lit(through)).clip(0, lags.len() - 1)
    days = quarters.with_columns(day=pl.date_ranges(_QUARTER, last)).explode("day")
    return days.with_columns(reported_share=pl.lit(lags).gather(waited)).group_by(_QUARTER).agg(_SHARE.mean())


def stated_share(shares: Sequence[float], valuation_date: date) -> pl.Expr:
    """A quarter's share from a list that starts at the valuation date's quarter; 1 beyond the list."""
    back = QUARTERS.number(pl.lit(valuation_date)) - QUARTERS.number(_QUARTER)
    return back.replace_strict(dict(enumerate(shares)), default=1.0, return_dtype=pl.Float64)


def complete_claims(
    cells: pl.LazyFrame, through: date, mature_at: float, known: pl.Expr | float = 1.0
) -> pl.LazyFrame:
    """Flag and complete cells that have a `reported_share`, by the completion factor method.

        actual_completed = actual x max(1, known / reported_share)

    `known` is the share of the quarter's claims in the file that were reported by `through`. Only those are
    grossed up, so that a claim reported later is not counted twice. Amounts take the same factor as counts,
    and a cell with no claim stays at 0.

    A quarter is immature while its share is below `mature_at`. With no share, it is immature and has no
    completed figure until `MONTHS_TO_MATURE` after its end, and is then taken as complete.
    """
    months = Periods(1)
    old_enough = months.end(months.number(_QUARTER) + 2 + MONTHS_TO_MATURE) <= through
    factor = pl.when(_SHARE.is_null()).then(pl.when(old_enough).then(1.0))
    grossed = factor.otherwise(ratio(pl.lit(1.0) * known, _SHARE).clip(lower_bound=1))
    return cells.with_columns(
        *(
            (pl.col(f"actual{each}") * grossed).alias(f"actual{each}_completed")
            for each in MEASURE_SUFFIXES.values()
        ),
        immature=(mature_at > _SHARE).fill_null(~old_enough),
    )
