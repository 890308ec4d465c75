"""A file's rejects, and what they cost each triangle."""

from dataclasses import dataclass, field, replace

import polars as pl

from ratemill.inputs import ROW, Rows
from ratemill.inputs.marked_rows import REJECTED
from ratemill.inputs.raw_sheet import SUBTOTAL


@dataclass
class TriangleRows:
    """A file's rows while they are being checked."""

    rows: Rows
    surplus: pl.Series = field(default_factory=lambda: pl.Series(dtype=pl.Int64))
    """The numbers of the rejected rows that no triangle needs, such as totals and exact duplicates."""

    @property
    def frame(self) -> pl.DataFrame:
        return self.rows.frame

    def replace_frame(self, frame: pl.DataFrame) -> None:
        self.rows = replace(self.rows, frame=frame)

    def reject(self, when: pl.Expr, column: str, reason: str | pl.Expr, *, surplus: bool = False) -> None:
        before, self.rows = self.rows, self.rows.reject(when, column, reason)
        if surplus and self.rows is not before:
            self.surplus = pl.concat([self.surplus, before.frame.filter(when)[ROW]])

    def rejects_by_triangle(self) -> pl.DataFrame:
        """Each reject's triangle and reason, and whether the triangle `lost` data by it.

        A row with no triangle's name counts against the triangles of the rows on either side of it. Where
        the triangles' rows are mingled, its place says nothing, and it counts against them all.
        """
        surplus = pl.col("row").is_in(self.surplus.implode()) | (pl.col("reason") == REJECTED[SUBTOTAL])
        rejects = self.rows.rejects.select("row", "reason", triangle="id", lost=~surplus)
        nameless = rejects.filter(pl.col("triangle").is_null()).drop("triangle")
        if nameless.is_empty():
            return rejects.drop("row")
        named = self.frame.select(pl.col("triangle").cast(pl.String), row=ROW).sort("row")
        sides = [nameless.join_asof(named, on="row", strategy=side) for side in ("backward", "forward")]
        if len(named["triangle"].rle()) > named["triangle"].n_unique():
            first = nameless.sort("lost", descending=True, maintain_order=True).head(1)
            sides = [first.join(named.select("triangle").unique(maintain_order=True), how="cross")]
        return pl.concat([rejects, *sides], how="diagonal").drop_nulls("triangle").drop("row")
