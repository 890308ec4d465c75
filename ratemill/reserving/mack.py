"""Mack's standard error of the chain ladder (Mack 1993; for simple averages, Mack 1999).

The variance of a development step is sigma squared times the amount developing, or times its square
under a simple average. A negative amount counts by its size, and a zero says nothing about sigma.
"""

from collections.abc import Sequence

import polars as pl

from ratemill.reserving.averages import DENOMINATOR, RATIO, latest_rows
from ratemill.reserving.model import finite
from ratemill.reserving.settings import Average

_ULTIMATE = pl.col("ultimate")


def spreads(links: pl.LazyFrame, by: Sequence[str], how: Average) -> pl.LazyFrame:
    """The sums from which `with_variances` finds each step's sigma. High and low ratios always count."""
    weight, growth = pl.col("weight"), pl.col("growth")
    size = DENOMINATOR.abs() if how.average == "weighted" else (DENOMINATOR != 0).cast(pl.Float64)
    return (
        latest_rows(links, by, how)
        .with_columns(weight=size, growth=RATIO - 1)
        .group_by(by)
        .agg(
            weight.sum(),
            volume=(DENOMINATOR if how.average == "weighted" else weight).sum(),
            ratios=growth.count(),
            first_moment=(weight * growth).sum(),
            second_moment=(weight * growth**2).sum(),
        )
    )


def with_variances(pattern: pl.LazyFrame, how: Average) -> pl.LazyFrame:
    """Add `sigma`, and the relative `process` and `parameter` variances from each age to ultimate.

    The tail is taken as certain. A factor that is selected, or could not be estimated, has no variance, and
    neither has any earlier age.
    """
    growth, second = pl.col("factor") - 1, pl.col("second_moment")
    squares = second - 2 * growth * pl.col("first_moment") + growth**2 * pl.col("weight")
    squares = pl.when(squares > 1e-13 * second).then(squares).otherwise(0.0)
    estimated, is_tail = pl.col("basis") == "average", pl.col("next_development").is_null()
    relative = pl.when(is_tail).then(0.0).otherwise(pl.col("variance") / pl.col("factor") ** 2)
    scale = pl.col("to_ultimate").abs() if how.average == "weighted" else pl.lit(1.0)
    steps = {
        "process": relative * scale,
        "parameter": relative
        * pl.when(is_tail).then(0.0).otherwise(pl.col("weight") / pl.col("volume") ** 2),
    }
    measured = pl.when(estimated & (pl.col("ratios") > 1)).then(squares / (pl.col("ratios") - 1))
    return (
        _by_minimum_rule(pattern.with_columns(variance=measured))
        .with_columns(variance=pl.when(estimated).then("variance"))
        .with_columns(**{name: step.fill_null(float("nan")) for name, step in steps.items()})
        .with_columns(pl.col(*steps).cum_sum(reverse=True).over("triangle"), sigma=pl.col("variance").sqrt())
        .with_columns(finite(pl.col(name)) for name in steps)
    )


def _by_minimum_rule(pattern: pl.LazyFrame) -> pl.LazyFrame:
    """A step with one ratio takes min(b^2 / a, a, b) of the two variances before it, again and again.

    Where only one comes before, it is repeated.
    """
    variance, a, b, place = pl.col("variance"), pl.col("a"), pl.col("b"), pl.col("place")
    before = pl.when(pl.col("triangle") == pl.col("triangle").shift()).then(variance.shift())
    known = variance.is_not_null()
    decay = pl.when(b > 0).then(pl.min_horizontal(b / a, a / b, 1.0)).otherwise(0.0)
    return (
        pattern.with_row_index("place")
        .with_columns(
            a=pl.when(known).then(pl.coalesce(before, variance)).forward_fill(),
            b=variance.forward_fill(),
            known_at=pl.when(known).then(place).forward_fill(),
            known_in=pl.when(known).then("triangle").forward_fill(),
        )
        .with_columns(
            variance=pl.when(pl.col("known_in") == pl.col("triangle")).then(
                b * decay ** (place - pl.col("known_at"))
            )
        )
    )


def with_errors(origins: pl.DataFrame, how: Average) -> pl.DataFrame:
    """Add each origin's `std_error`, and its `variance_share`: these add up to the total's variance.

    Two origins share the parameter error of the steps that both have still to take.
    """
    process = pl.col("process") * (_ULTIMATE.abs() if how.average == "weighted" else _ULTIMATE**2)
    younger = _ULTIMATE.cum_sum().over("triangle") - _ULTIMATE
    own = process + pl.col("parameter") * _ULTIMATE**2
    shared = 2 * pl.col("parameter") * _ULTIMATE * younger
    nothing = (pl.col("paid") == 0) & _ULTIMATE.is_not_null()
    return origins.sort(pl.col("triangle").to_physical(), "development").with_columns(
        std_error=pl.when(nothing).then(0.0).otherwise(finite(own.sqrt())),
        variance_share=pl.when(nothing).then(0.0).otherwise(finite(own + shared)),
    )
