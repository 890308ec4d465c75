"""Warnings, one for each triangle and fault, however many of its cells share the fault."""

from collections.abc import Iterable

import polars as pl

from ratemill import formatting as fmt

_SCHEMA = dict.fromkeys(("triangle", "method", "check_name", "message"), pl.String())
_LISTED = 5


def triangle_warnings(
    rows: pl.DataFrame, check: str, message: str, listed: str | pl.Expr | None = None
) -> pl.DataFrame:
    """One warning for each triangle in `rows`. The first few values of `listed` fill the message's `{}`.

    Its `method` is null, which stands for every method.
    """
    if rows.is_empty():
        return pl.DataFrame(schema=_SCHEMA)
    value = pl.col(listed) if isinstance(listed, str) else pl.lit("") if listed is None else listed
    before, _, after = message.partition("{}")
    return (
        rows.select("triangle", listed=value.cast(pl.String))
        .unique(maintain_order=True)
        .group_by("triangle", maintain_order=True)
        .agg("listed")
        .select(
            pl.col("triangle").cast(pl.String),
            method=pl.lit(None, pl.String),
            check_name=pl.lit(check),
            message=pl.concat_str(
                pl.lit(before), fmt.first_few_text(pl.col("listed"), _LISTED), pl.lit(after)
            ),
        )
    )


def combined(warnings: Iterable[pl.DataFrame]) -> pl.DataFrame:
    return pl.concat([pl.DataFrame(schema=_SCHEMA), *warnings])


def as_findings(warnings: pl.DataFrame) -> pl.DataFrame:
    """Rows for `Outcome.add_findings`, withheld triangles first.

    A warning that methods share is given once, after their names.
    """
    methods = pl.col("method").list.drop_nulls().list.join(", ")
    return (
        warnings.group_by("triangle", "check_name", "message", maintain_order=True)
        .agg(pl.col("method").unique(maintain_order=True))
        .sort(pl.col("check_name") != "withheld", "triangle", maintain_order=True)
        .with_columns(
            id="triangle",
            message=pl.when(methods == "").then("message").otherwise(pl.format("{}: {}", methods, "message")),
        )
    )
