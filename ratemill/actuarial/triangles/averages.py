"""Averages of ratios: simple or weighted, over the last n, with or without the highest and lowest.

Each works on rows of `numerator` and `denominator`, oldest first within each group.
"""

from collections.abc import Sequence
from typing import Literal

import polars as pl
from pydantic import PositiveInt

from ratemill.frames import finite
from ratemill.schema import Model

NUMERATOR, DENOMINATOR = pl.col("numerator"), pl.col("denominator")
RATIO = pl.when(DENOMINATOR != 0).then(NUMERATOR / DENOMINATOR)
"""One row's ratio. With a denominator of zero it has none, but still counts in a weighted average."""


class Averaging(Model):
    """Which ratios are averaged, and how."""

    average: Literal["weighted", "simple"] = "weighted"
    last: PositiveInt | None = None
    """Use only this many of the latest."""
    exclude_high_low: bool = False
    """Then drop the highest and the lowest, where there are three or more."""


def latest_rows(rows: pl.LazyFrame, by: Sequence[str], how: Averaging) -> pl.LazyFrame:
    rows = rows.drop_nulls(["numerator", "denominator"])
    return rows if how.last is None else rows.filter(pl.int_range(pl.len(), 0, -1).over(by) <= how.last)


def averaged(rows: pl.LazyFrame, by: Sequence[str], how: Averaging) -> pl.LazyFrame:
    """Each group's `average`, null where it would divide by zero, and the `observations` that it uses.

    Weighted, it is the sum of the numerators over the sum of the denominators; simple, the mean of the
    ratios. Rows that lack either figure are dropped first, then all but the `last`, then the high and low
    ratios.
    """
    rows = latest_rows(rows, by, how).with_columns(ratio=RATIO)
    ratio = pl.col("ratio")
    if how.exclude_high_low:
        rank, count = ratio.rank("ordinal").over(by), ratio.count().over(by)
        rows = rows.filter(ratio.is_null() | (count < 3) | ((rank > 1) & (rank < count)))
    if how.average == "simple":
        return rows.group_by(by).agg(average=finite(ratio.mean()), observations=pl.len())
    sums = rows.group_by(by).agg(
        NUMERATOR.sum(), DENOMINATOR.sum(), size=DENOMINATOR.abs().sum(), observations=pl.len()
    )
    nonzero = DENOMINATOR.abs() > 1e-12 * pl.col("size")  # amounts that cancel leave a rounding error
    return sums.select(*by, "observations", average=pl.when(nonzero).then(finite(NUMERATOR / DENOMINATOR)))
