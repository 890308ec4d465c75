"""Ages as people count them, turned into months from the origin's start."""

import polars as pl

from ratemill.actuarial.triangles.model import ORIGIN
from ratemill.features.reserving.findings import triangle_warnings

_AGE, _SPAN, _START = pl.col("development"), pl.col("span"), pl.col("start")


def in_months(cells: pl.DataFrame, grain: pl.Expr) -> tuple[pl.DataFrame, list[pl.DataFrame]]:
    """Decide how each triangle counts development, and give numbered origins a place and a span.

    Lags that start at 0 move up one step. Ages 1, 2, 3 under yearly or quarterly origins are periods, if
    the origins' last cells then lie on one diagonal. Either reading is reported.
    """
    usual = pl.col("paid").is_not_null() & _START.is_not_null() & (_AGE >= 0)
    if cells.filter(usual & ((_AGE == 0) | ((_AGE == 1) & (_SPAN > 1)) | (_SPAN == 0))).is_empty():
        return cells, []
    known = cells.filter(usual)
    origins = known.group_by(ORIGIN).agg(
        _SPAN.first(),
        first=_AGE.min(),
        last=_AGE.max(),
        opens_paid=((_AGE == 0) & (pl.col("paid") != 0)).any(),
    )
    steps = known.group_by("triangle").agg(step=_AGE.unique().sort().diff().mode().max())
    first, last = pl.col("first"), pl.col("last")

    def on_diagonal(valued: pl.Expr) -> pl.Expr:
        return (valued == valued.max()).sum()

    lead = on_diagonal(_START + last * _SPAN).cast(pl.Int64) - on_diagonal(_START + last)
    square = (lead == 0) & (pl.len() > 1) & (last.max() <= pl.len())
    counts = (
        origins.group_by("triangle")
        .agg(
            from_zero=((first == 0).mean() > 0.5) & (pl.col("opens_paid") | (last == 0)).any(),
            periods=(_SPAN.first() > 1) & (first.min() <= 1) & ((lead > 0) | square),
        )
        .join(steps, on="triangle", how="left")
        .with_columns(pl.col("step").fill_null(1))
    )
    scale = pl.when("periods").then(_SPAN).otherwise(1)
    numbered = pl.coalesce(grain, "step")
    cells = cells.join(counts, on="triangle", how="left", maintain_order="left").with_columns(
        development=(_AGE + pl.when("from_zero").then("step").otherwise(0)) * scale,
        start=pl.when(_SPAN == 0).then(_START * numbered).otherwise(_START),
        span=pl.when(_SPAN == 0).then(numbered).otherwise(_SPAN),
    )
    return cells.drop("from_zero", "periods", "step"), [
        triangle_warnings(
            counts.filter("from_zero"),
            "development",
            "development starts at 0, which is read as the first period",
        ),
        triangle_warnings(
            counts.filter("periods"),
            "development",
            "development is read as a count of periods, not of months",
        ),
    ]
