"""Walk a formula's tree, check its operands, and convert them to the kinds that are needed."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import polars as pl
from sqlglot import exp

from ratemill.errors import ManualError
from ratemill.worksheet import casts
from ratemill.worksheet.casts import DTYPES, Kind
from ratemill.worksheet.plan import Plan
from ratemill.worksheet.translate.operand import REPEATS, Operand, first_cause

_MAX_SIZE = 150
"""A larger part of a formula gets a column, since each check and division repeats its operands."""


Translation = Callable[["Translator", Any], Operand]
"""Gives the operand for one kind of node."""


@dataclass(frozen=True)
class Translator:
    plan: Plan
    resolve: Callable[[str], Operand]
    translations: Mapping[type[exp.Expr], Translation]

    def unchecked(self, node: exp.Expr) -> Operand:
        """The node's value, for a caller in which NaN and infinity will show."""
        value = self.translations[type(node)](self, node)
        if value.size <= _MAX_SIZE:
            return value
        fault, why = (
            None if each is None else pl.col(self.plan.keep(each)) for each in (value.fault, value.why)
        )
        kept = pl.col(self.plan.keep(value.expr, DTYPES[value.kind]))
        return replace(value, expr=kept, fault=fault, why=why, size=1)

    def checked(self, node: exp.Expr) -> Operand:
        """The node's value, which is finite wherever it has no fault."""
        value = self.unchecked(node)
        if not value.unchecked:
            return value
        cause = first_cause([value.why, self.cause(node, "is too large")])
        fault = first_cause([value.fault, pl.when(~value.expr.is_finite()).then(cause)])
        return replace(value, fault=fault, unchecked=False, why=None)

    def number(self, value: Operand, node: exp.Expr) -> Operand:
        return self.as_kind("number", value, node, also=["text"])

    def integer(self, value: Operand, node: exp.Expr) -> Operand:
        """A whole number, for an output column."""
        fitted = self.fitted(value, casts.whole(value.expr, "BIGINT"), node, "is too large")
        return replace(fitted, expr=fitted.expr.cast(pl.Int64, strict=False))

    def cause(self, node: exp.Expr, words: str) -> pl.Expr:
        return pl.lit(f"`{node.unnest().sql()}` {words}") if self.plan.provenance else pl.lit(True)

    def fitted(self, value: Operand, result: pl.Expr, node: exp.Expr, words: str) -> Operand:
        """`result` in place of the value, with a fault where that has made it blank."""
        lost = pl.when(value.expr.is_not_null() & result.is_null()).then(self.cause(node, words))
        return replace(
            value, expr=result, fault=first_cause([value.fault, lost]), size=value.size * REPEATS**2
        )

    def as_kind(self, kind: Kind, value: Operand, node: exp.Expr, *, also: Sequence[Kind] = ()) -> Operand:
        """The value as this kind. A condition may stand for 0 or 1, and quoted text for a date."""
        if value.kind == kind:
            return value
        if kind == "date" and isinstance(value.written, str):
            return Operand(pl.lit(casts.written_date(value.written)), kind)
        if value.kind not in ("blank", *also) and (value.kind, kind) != ("condition", "number"):
            raise ManualError(f"`{node.sql()}` needs a {kind} where it has a {value.kind}")
        result = casts.convert(value.expr, value.kind, kind)
        if (value.kind, kind) in casts.MAY_FAIL:
            form = ", such as 2013-07-01" if kind == "date" else ""
            value = self.fitted(value, result, node, f"is given a value that is not a {kind}{form}")
        whole = value.kind in ("condition", "blank")
        return replace(value, expr=result, kind=kind, whole=whole, written=None)

    def operand(
        self, kind: Kind, node: exp.Expr, part: str = "this", *, also: Sequence[Kind] = ()
    ) -> Operand:
        return self.as_kind(kind, self.checked(node.args[part]), node, also=also)

    def alike(self, node: exp.Expr, values: Sequence[Operand], *, mixed: bool = False) -> list[Operand]:
        """The values as one kind. With `mixed`, anything may become text."""
        kinds = {each.kind for each in values}
        if "date" in kinds:
            kinds = {each.kind for each in values if not isinstance(each.written, str)}
        order: tuple[Kind, ...] = ("text", "date", "number", "condition", "blank")
        kind = next(each for each in order if each in kinds)
        return [
            self.as_kind(kind, each, node, also=order if mixed and kind == "text" else ()) for each in values
        ]
