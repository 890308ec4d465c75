"""Mack's distribution-free standard error of the chain ladder.

Origins are independent. A step from the amount C has the factor f as its mean link ratio, and the variance
sigma^2 x C, or sigma^2 x C^2 under a simple average. With weights w = C, or 1 under a simple average:

    sigma^2 = sum(w x (link ratio - f)^2) / (the number of ratios - 1)
    an origin's variance = ultimate^2 x the sum, over the steps still to come, of
        sigma^2 / f^2 x (1 / the origin's own projected w + 1 / sum(w))

The first term is the process variance, and the second the parameter variance. The total's variance adds, for
each pair of origins, twice the product of their ultimates and the older one's relative parameter variance.

A step with one ratio takes sigma by Mack's minimum rule. A negative amount is weighted by its size, and a
zero gives no ratio. Sigma uses the `last` ratios, including any high and low that the factor excludes.

The tail is taken as certain: it scales the error and adds none. An origin that has still to pass a selected
or inestimable factor has no standard error, and neither has the total. An origin that has paid nothing has an
error of zero. Calendar-year effects, and the risk that the model is wrong, are left out.
"""

import polars as pl

from ratemill.actuarial.triangles.averages import DENOMINATOR, RATIO, Averaging, latest_rows
from ratemill.actuarial.triangles.model import Triangles
from ratemill.actuarial.triangles.pattern import AGE_TO_AGE, IS_TAIL, link_pairs
from ratemill.frames import finite

VARIANCES = ("process", "parameter")
"""A pattern's columns of the variance from each age to ultimate, relative to the ultimate."""
_ULTIMATE = pl.col("ultimate")


def _moments(triangles: Triangles, how: Averaging) -> pl.LazyFrame:
    """Each step's weighted sums of growth, the link ratio less 1, from which its sigma follows."""
    weight, growth = pl.col("weight"), pl.col("growth")
    size = DENOMINATOR.abs() if how.average == "weighted" else (DENOMINATOR != 0).cast(pl.Float64)
    return (
        latest_rows(link_pairs(triangles, "paid"), AGE_TO_AGE, how)
        .with_columns(weight=size, growth=RATIO - 1)
        .group_by(AGE_TO_AGE)
        .agg(
            weight.sum(),
            volume=(DENOMINATOR if how.average == "weighted" else weight).sum(),
            ratios=growth.count(),
            first_moment=(weight * growth).sum(),
            second_moment=(weight * growth**2).sum(),
        )
    )


def with_variances(pattern: pl.DataFrame, triangles: Triangles, how: Averaging) -> pl.DataFrame:
    """Add `sigma` and the `VARIANCES` to the triangles' pattern of paid."""
    growth, second = pl.col("factor") - 1, pl.col("second_moment")
    squares = second - 2 * growth * pl.col("first_moment") + growth**2 * pl.col("weight")
    squares = pl.when(squares > 1e-13 * second).then(squares).otherwise(0.0)  # less is a rounding error
    estimated = pl.col("basis") == "average"
    relative = pl.when(IS_TAIL).then(0.0).otherwise(pl.col("variance") / pl.col("factor") ** 2)
    scale = pl.col("to_ultimate").abs() if how.average == "weighted" else pl.lit(1.0)
    steps = {
        "process": relative * scale,
        "parameter": relative
        * pl.when(IS_TAIL).then(0.0).otherwise(pl.col("weight") / pl.col("volume") ** 2),
    }
    measured = pl.when(estimated & (pl.col("ratios") > 1)).then(squares / (pl.col("ratios") - 1))
    return (
        pattern.lazy()
        .join(_moments(triangles, how), on=AGE_TO_AGE, how="left", maintain_order="left")
        .with_columns(variance=measured)
        .pipe(_by_minimum_rule)
        .with_columns(variance=pl.when(estimated).then("variance"))
        .with_columns(**{name: step.fill_null(float("nan")) for name, step in steps.items()})
        .with_columns(pl.col(*steps).cum_sum(reverse=True).over("triangle"), sigma=pl.col("variance").sqrt())
        .with_columns(finite(pl.col(name)) for name in steps)
        .select(*pattern.columns, "sigma", *VARIANCES)
        .collect()
    )


def _by_minimum_rule(pattern: pl.LazyFrame) -> pl.LazyFrame:
    """A step with one ratio takes min(b^2 / a, a, b) of the two variances before it, and so does the next.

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


def with_errors(origins: pl.DataFrame, how: Averaging) -> pl.DataFrame:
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
