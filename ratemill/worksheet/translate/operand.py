"""A part of a formula: its expression, and the rows for which it cannot be computed."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import polars as pl

from ratemill.errors import ManualError
from ratemill.worksheet import casts
from ratemill.worksheet.casts import DTYPES, Kind

REPEATS = 4
"""How often a check or a division may repeat an operand."""


@dataclass(frozen=True, eq=False)
class Operand:
    expr: pl.Expr
    kind: Kind
    fault: pl.Expr | None = None
    """Null where the value can be computed. Elsewhere true or, with provenance on, the cause."""
    unchecked: bool = False
    """It may be NaN or infinite where it has no fault."""
    why: pl.Expr | None = None
    """With provenance on: the cause, where it is."""
    whole: bool = False
    """It is made of whole numbers, so that an output column of it is an integer."""
    written: str | float | None = None
    """The value, if it is the same in every row."""
    size: int = 1


def constant(value: str | float, *, whole: bool = False) -> Operand:
    if isinstance(value, float) and math.isnan(value):
        raise ManualError("a constant is not a number")
    kind: Kind = "text" if isinstance(value, str) else "number"
    return Operand(pl.lit(value, DTYPES[kind]), kind, whole=whole, written=value)


def column(name: str, dtype: pl.DataType) -> Operand:
    kind = casts.kind_of(dtype)
    return Operand(pl.col(name) if dtype == DTYPES[kind] else pl.col(name).cast(DTYPES[kind]), kind)


def first_cause(causes: Iterable[pl.Expr | None]) -> pl.Expr | None:
    found = [each for each in causes if each is not None]
    return pl.coalesce(found) if len(found) > 1 else next(iter(found), None)


def made_from(expr: pl.Expr, kind: Kind, *operands: Operand, whole: bool = False) -> Operand:
    """A value that needs all of its operands."""
    size = 1 + REPEATS * sum(each.size for each in operands)
    return Operand(expr, kind, first_cause(each.fault for each in operands), whole=whole, size=size)
