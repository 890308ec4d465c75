"""A graded table: each layer's value applies only to the part of an amount that lies in the layer.

With layers that end at t1 < t2 < ..., and values v1, v2, ..., an amount x in the third layer gives
v1 t1 + v2 (t2 - t1) + v3 (x - t2). What the layers below give is worked out once, in decimals, so that a row
takes one search and one multiplication. This is how a workers' compensation premium discount is graded.
"""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from math import inf
from typing import Any

import polars as pl

from ratemill import formatting as fmt
from ratemill.errors import ManualError
from ratemill.manual.cell_text import last_digit_worth
from ratemill.manual.table_spec import TableSpec
from ratemill.worksheet.index import comparable

REFUSAL = "#refusal"
"""A column: why an amount that reaches the layer is rejected."""
BELOW, DEPTH = "#below", "#depth"
"""What the layers below a layer give in all, and how many they are."""


def stacked(table: pl.DataFrame, spec: TableSpec, name: str) -> pl.DataFrame:
    """The table with the key's layers end to end from zero, each starting at the upper limit of the last.

    A layer above a gap, or above a cell with no value, has a `REFUSAL`.
    """
    low, high = pl.col(f"{name}_low").fill_null(-inf), pl.col(f"{name}_high").fill_null(inf)
    others = [column for other in spec.keys if other != name for column in _identity(other, spec)]
    rows = (
        table.with_columns(pl.struct(pl.lit(0), *others).rank("dense").alias("#stack"))
        .sort("#stack", high, low, pl.col("value").is_null(), maintain_order=True)
        .unique(["#stack", f"{name}_low", f"{name}_high"], keep="first", maintain_order=True)
    )
    step = _exact(last_digit_worth(table[name].unique(), spec.keys[name]))
    layers = [each for stack in rows.partition_by("#stack") for each in _layers(stack.to_dicts(), name, step)]
    return pl.DataFrame(layers, schema={**table.schema, BELOW: pl.Float64, DEPTH: pl.UInt32})


def total(leaves: pl.DataFrame, name: str, leaf: pl.Expr, amount: pl.Expr) -> pl.Expr:
    """`leaf` is the amount's own layer, among the rows of a stacked table."""
    below, value, start = (pl.lit(leaves[each]).gather(leaf) for each in (BELOW, "value", f"{name}_low"))
    return below + value * (amount - start)


def parts(
    leaves: pl.DataFrame, name: str, leaf: pl.Expr, amount: pl.Expr
) -> Iterator[tuple[pl.Expr, pl.Expr]]:
    """The cell of each layer up to the amount's own, lowest first, and how much of the amount lies in it."""
    depth = pl.lit(leaves[DEPTH]).gather(leaf)
    for down in reversed(range(max(leaves[DEPTH]) + 1)):
        layer = leaf - depth.clip(upper_bound=down)  # a stack's leaves stand together, in order
        cell, start, top = (
            pl.lit(leaves[each]).gather(layer) for each in ("cell", f"{name}_low", f"{name}_high")
        )
        yield cell, pl.when(depth >= down).then(pl.min_horizontal(amount, top) - start).otherwise(0.0)


def _identity(name: str, spec: TableSpec) -> list[pl.Expr]:
    """What tells one label of a key from another, as a lookup sees them."""
    key = spec.keys[name]
    if key.is_range:
        return [pl.col(f"{name}_{part}") for part in ("low", "high", "ends")]
    return [comparable(pl.col(name)) if key.type == "text" else pl.col(name)]


def _layers(rows: Sequence[dict[str, Any]], name: str, step: Decimal) -> Iterator[dict[str, Any]]:
    """`step` is the widest space between two layers that is no gap, as from 10,000 to 10,001."""
    start, below, refusal = Decimal(0), Decimal(0), None
    for depth, row in enumerate(rows):
        low, high, ends = (row[f"{name}_{part}"] for part in ("low", "high", "ends"))
        top = _exact(inf if high is None else high)
        if (low is not None and _exact(low) < start) or top < start or (depth and top == start):
            under = f"{rows[depth - 1][name]!r}" if depth else "amounts below zero"
            raise ManualError(
                f"the layer {row[name]!r} of {name} overlaps {under}: give the key `edges`, or an erratum"
            )
        if low is not None and _exact(low) - start > (step if ends[0] == "[" else 0):
            gap = f"{fmt.significant(float(start))} and {fmt.significant(low)}"
            refusal = refusal or f"the manual has no layer between {gap}"
        refusal = refusal or row[REFUSAL]
        if row["value"] is None:
            refusal = refusal or f"the manual prints no value in the layer {row[name]}"
        ends = ("(" if depth else "[") + (ends[1] if row is rows[-1] else "]")
        limits = {f"{name}_low": float(start), f"{name}_ends": ends}
        yield row | limits | {BELOW: float(below), DEPTH: depth, REFUSAL: refusal}
        if high is not None and not refusal:
            below += _exact(row["value"]) * (top - start)
        start = top


def _exact(number: float) -> Decimal:
    return Decimal(str(number))
