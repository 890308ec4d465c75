"""A newest origin that has paid far less than others had at its age, as when a backlog builds up."""

import polars as pl

from ratemill.actuarial.triangles.model import Triangles
from ratemill.features.reserving.findings import triangle_warnings
from ratemill.features.reserving.methods.estimate import Estimate
from ratemill.features.reserving.methods.payment_pattern import EXPOSURE, PAID, ULTIMATE
from ratemill.features.reserving.thin_data.stakes import RESERVE, or_accept, shown

LONGEST_SPAN = 3
"""In months. From one year to the next, a block may well halve."""
FEWEST_BEFORE, MOST_BEFORE = 6, 12
LOWEST_SHARE = 0.5
"""Seasons and working days do not take an origin's first payments below this share of the usual."""
ERRORS, ERRORS_IF_FEW = 3, 36
"""The shortfall is also 3 + 36 / n times the median deviation of the n origins before, in logarithms."""
MATERIAL = 0.25
"""The share of the reserve that the usual payments would add."""


def slow_start(triangles: Triangles, estimate: Estimate) -> pl.DataFrame:
    """Payments are compared for each unit of exposure, where every origin has one."""
    newest = (
        estimate.origins.with_columns(reserve=RESERVE.over("triangle"), grossed_up=estimate.grossed_up)
        .filter(pl.col("start") == pl.max("start").over("triangle"), "grossed_up", PAID > 0)
        .filter(pl.col("span") <= LONGEST_SPAN)
    )
    unit = pl.when((EXPOSURE.fill_null(0) > 0).all().over("triangle")).then(EXPOSURE).otherwise(1)
    level = pl.col("level")
    before = level.head(pl.len() - 1).tail(MOST_BEFORE)
    levels = (
        triangles.cells.join(newest, on=["triangle", "development"], how="semi", maintain_order="left")
        .with_columns(level=(PAID.clip(lower_bound=0) / unit).log())
        .group_by("triangle")
        .agg(
            short=before.median() - level.last(),
            noise=(before - before.median()).abs().median(),
            n=before.len(),
        )
    )
    short, times = pl.col("short"), pl.col("short").exp()
    found = newest.join(levels.filter(pl.col("noise").is_finite()), on="triangle").filter(
        pl.col("n") >= FEWEST_BEFORE,
        times * LOWEST_SHARE > 1,
        short > pl.col("noise") * (ERRORS + ERRORS_IF_FEW / pl.col("n")),
        (ULTIMATE - PAID) * (times - 1) > MATERIAL * pl.col("reserve"),
    )
    message = (
        "origin {}. If payments have slowed, the reserve is too low: use a method with a `pmpm` override or "
        "an `expected_ratio`. If the block has shrunk, give its `exposure`"
    )
    both = pl.format(
        "{} has paid {}, where those before it point to {} by that age",
        "origin",
        shown(PAID),
        shown(PAID * times),
    )
    return triangle_warnings(found, "slow_start", message + or_accept("slow_start"), both)
