"""Any number of triangles, as one long frame."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property

import polars as pl

ORIGIN = ("triangle", "start")
AGE = ("triangle", "development")
COUNTS = ("reported_count", "closed_count")
AMOUNTS = ("paid", *COUNTS)
CELLS = {
    "triangle": pl.Categorical(),
    "origin": pl.String(),
    "start": pl.Int64(),  # the number of the origin's first month
    "span": pl.Int64(),  # its length in months
    "development": pl.Int64(),  # months from its start to the end of the month valued
    "paid": pl.Float64(),
    "reported_count": pl.Float64(),
    "closed_count": pl.Float64(),
    "exposure": pl.Float64(),
}
_BATCH_CELLS = 200_000

VALUED = pl.col("start") + pl.col("development") - 1
"""The month at whose end a cell is valued."""


def same_origin(offset: int) -> pl.Expr:
    """Whether the row `offset` places earlier (later, if negative) is of the same origin."""
    return pl.all_horizontal(pl.col(name).eq_missing(pl.col(name).shift(offset)) for name in ORIGIN)


def lag(value: str | pl.Expr, offset: int) -> pl.Expr:
    """The origin's value `offset` cells earlier (later, if negative), in a frame that is `in_order`.

    It is `shift` over `ORIGIN`, and far faster.
    """
    value = pl.col(value) if isinstance(value, str) else value
    return pl.when(same_origin(offset)).then(value.shift(offset))


def in_order(cells: pl.DataFrame) -> pl.DataFrame:
    return cells.sort(pl.col("triangle").to_physical(), "start", "development")


def running_totals(grid: pl.DataFrame, increments: pl.DataFrame) -> pl.DataFrame:
    """Accumulate onto `grid`. An absent increment is zero, unless the triangle has no such counts at all."""
    return in_order(grid.join(increments, on=[*ORIGIN, "development"], how="left")).with_columns(
        pl.when(pl.col(name).is_not_null().any().over("triangle") | (name == "paid"))
        .then(pl.col(name).fill_null(0).cum_sum().over(ORIGIN))
        .alias(name)
        for name in AMOUNTS
    )


def by_origin(values: dict[str, float]) -> pl.Expr:
    return pl.col("origin").replace_strict(values, default=None, return_dtype=pl.Float64)


def by_age(values: dict[int, float]) -> pl.Expr:
    return pl.col("development").replace_strict(values, default=None, return_dtype=pl.Float64)


@dataclass(frozen=True)
class Triangles:
    """Cumulative cells with the columns of `CELLS`, each origin's together and in order of age."""

    cells: pl.DataFrame

    @classmethod
    def of(cls, cells: pl.DataFrame) -> "Triangles":
        absent = (pl.lit(None).alias(name) for name in CELLS if name not in cells)
        typed = (pl.col(name).cast(dtype) for name, dtype in CELLS.items())
        return cls(in_order(cells.with_columns(absent).select(typed)))

    def where(self, keep: pl.Expr) -> "Triangles":
        cells = self.cells.filter(keep)
        return self if cells.height == self.cells.height else Triangles(cells)

    def among(self, rows: pl.DataFrame) -> "Triangles":
        """The triangles that `rows` names."""
        return self.where(pl.col("triangle").is_in(rows["triangle"].cast(pl.Categorical).implode()))

    def without(self, names: Collection[str]) -> "Triangles":
        return self.where(~pl.col("triangle").is_in(list(names))) if names else self

    def batches(self) -> Iterator["Triangles"]:
        """Runs of whole triangles, small enough for the processor's cache, so that time grows linearly."""
        lengths = self.cells["triangle"].to_physical().rle().struct.field("len")
        runs = pl.DataFrame({"batch": lengths.cum_sum() // _BATCH_CELLS, "cells": lengths})
        offset = 0
        for length in runs.group_by("batch", maintain_order=True).sum()["cells"]:
            yield self if length == self.cells.height else Triangles(self.cells.slice(offset, length))
            offset += length

    @cached_property
    def latest(self) -> pl.DataFrame:
        """Each origin's last cell."""
        return self.cells.filter(~same_origin(-1))

    @cached_property
    def ages(self) -> pl.DataFrame:
        """The ages between which each triangle develops, each with `next_development`.

        An age that is only ever an origin's last lies between two of these, as on a part-year diagonal.
        """
        oldest = self.latest.group_by("triangle").agg(pl.col("development").max())
        ages = pl.concat([self.cells.lazy().filter(same_origin(-1)).select(AGE).unique(), oldest.lazy()])
        continues = pl.col("triangle") == pl.col("triangle").shift(-1)
        return (
            ages.sort(pl.col("triangle").to_physical(), "development")
            .with_columns(next_development=pl.when(continues).then(pl.col("development").shift(-1)))
            .collect()
        )
