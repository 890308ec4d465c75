"""A formula's syntax tree as a Polars expression, with the rows for which it cannot be computed.

Every number is a float. NaN and infinity show in a sum or a product, so these are left unchecked. Every other
operator could hide them, and checks its operands. Polars computes all branches for all rows, so a fault is
a value too: it counts only where its branch is taken.
"""

import math
import operator
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

import polars as pl
from sqlglot import exp

from ratemill.errors import ManualError
from ratemill.worksheet import arithmetic, casts, formula
from ratemill.worksheet.casts import DTYPES, Kind
from ratemill.worksheet.plan import Plan

MAX_TEXT = 1_000
"""Joined text is cut here, so that steps cannot double it until memory runs out."""
_MAX_SIZE = 150
"""A larger part of a formula gets a column, since each check and division repeats its operands."""
_REPEATS = 4
_BRANCHES_AT_ONCE = 16  # Polars plans a deeper nest of faults slowly
_FAR = 10**9  # past the end of any text

_SUMS = {exp.Add: operator.add, exp.Sub: operator.sub, exp.Mul: operator.mul}
_COMPARISONS = {
    **{exp.EQ: operator.eq, exp.NEQ: operator.ne, exp.LT: operator.lt},
    **{exp.LTE: operator.le, exp.GT: operator.gt, exp.GTE: operator.ge},
}
_SHOWING: dict[type[exp.Expr], Callable[[pl.Expr], pl.Expr]] = {
    exp.Neg: pl.Expr.neg,
    exp.Abs: pl.Expr.abs,
    exp.Ceil: pl.Expr.ceil,
    exp.Floor: pl.Expr.floor,
}
"""Functions whose result is not finite if their operand is not."""
_DATE_PARTS: dict[str, Callable[[pl.Expr], pl.Expr]] = {
    "year": lambda day: day.dt.year(),
    "quarter": lambda day: day.dt.quarter(),
    "month": lambda day: day.dt.month(),
    "week": lambda day: day.dt.week(),
    "day": lambda day: day.dt.day(),
    "doy": lambda day: day.dt.ordinal_day(),
    "dow": lambda day: day.dt.weekday() % 7,
    "isodow": lambda day: day.dt.weekday(),
    "isoyear": lambda day: day.dt.iso_year(),
    "decade": lambda day: day.dt.year() // 10,
    "century": lambda day: day.dt.century(),
    "millennium": lambda day: day.dt.millennium(),
}
_PART_SPELLINGS = {"dayofyear": "doy", "dayofweek": "dow", "isoweek": "week", "mon": "month"}
_CAST_KINDS: dict[str, Kind] = {"VARCHAR": "text", "TEXT": "text", "DATE": "date"}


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


def _first(causes: Iterable[pl.Expr | None]) -> pl.Expr | None:
    found = [each for each in causes if each is not None]
    return pl.coalesce(found) if len(found) > 1 else next(iter(found), None)


def _either(condition: pl.Expr, then: pl.Expr | None, otherwise: pl.Expr | None) -> pl.Expr | None:
    if then is None and otherwise is None:
        return None
    return pl.when(condition).then(then).otherwise(otherwise)


def _made(expr: pl.Expr, kind: Kind, *operands: Operand, whole: bool = False) -> Operand:
    """A value that needs all of its operands."""
    size = 1 + _REPEATS * sum(each.size for each in operands)
    return Operand(expr, kind, _first(each.fault for each in operands), whole=whole, size=size)


@dataclass(frozen=True)
class Translator:
    plan: Plan
    resolve: Callable[[str], Operand]

    def unchecked(self, node: exp.Expr) -> Operand:
        """The node's value, for a caller in which NaN and infinity will show."""
        value = _TRANSLATIONS[type(node)](self, node)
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
        cause = _first([value.why, self._cause(node, "is too large")])
        fault = _first([value.fault, pl.when(~value.expr.is_finite()).then(cause)])
        return replace(value, fault=fault, unchecked=False, why=None)

    def number(self, value: Operand, node: exp.Expr) -> Operand:
        return self._as("number", value, node, also=["text"])

    def integer(self, value: Operand, node: exp.Expr) -> Operand:
        """A whole number, for an output column."""
        fitted = self._fitted(value, casts.whole(value.expr, "BIGINT"), node, "is too large")
        return replace(fitted, expr=fitted.expr.cast(pl.Int64, strict=False))

    def _cause(self, node: exp.Expr, words: str) -> pl.Expr:
        return pl.lit(f"`{node.unnest().sql()}` {words}") if self.plan.provenance else pl.lit(True)

    def _fitted(self, value: Operand, result: pl.Expr, node: exp.Expr, words: str) -> Operand:
        """`result` in place of the value, with a fault where that has made it blank."""
        lost = pl.when(value.expr.is_not_null() & result.is_null()).then(self._cause(node, words))
        return replace(value, expr=result, fault=_first([value.fault, lost]), size=value.size * _REPEATS**2)

    def _as(self, kind: Kind, value: Operand, node: exp.Expr, *, also: Sequence[Kind] = ()) -> Operand:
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
            value = self._fitted(value, result, node, f"is given a value that is not a {kind}{form}")
        whole = value.kind in ("condition", "blank")
        return replace(value, expr=result, kind=kind, whole=whole, written=None)

    def _operand(
        self, kind: Kind, node: exp.Expr, part: str = "this", *, also: Sequence[Kind] = ()
    ) -> Operand:
        return self._as(kind, self.checked(node.args[part]), node, also=also)

    def _alike(self, node: exp.Expr, values: Sequence[Operand], *, mixed: bool = False) -> list[Operand]:
        """The values as one kind. With `mixed`, anything may become text."""
        kinds = {each.kind for each in values}
        if "date" in kinds:
            kinds = {each.kind for each in values if not isinstance(each.written, str)}
        order: tuple[Kind, ...] = ("text", "date", "number", "condition", "blank")
        kind = next(each for each in order if each in kinds)
        return [self._as(kind, each, node, also=order if mixed and kind == "text" else ()) for each in values]

    def _risky(
        self,
        node: exp.Expr,
        result: pl.Expr,
        *operands: Operand,
        when: pl.Expr | None = None,
        words: str = "",
    ) -> Operand:
        """A number that may not be finite. `words` give the cause for the rows that `when` picks."""
        why = None
        if self.plan.provenance:
            own = None if when is None else pl.when(when).then(self._cause(node, words))
            why = _first([*(each.why for each in operands), own])
        return replace(_made(result, "number", *operands), unchecked=True, why=why)

    # Names and written values

    def _name(self, node: exp.Column) -> Operand:
        return self.resolve(node.name)

    def _literal(self, node: exp.Literal) -> Operand:
        if node.is_string:
            return constant(node.name)
        try:
            number = float(node.name)
        except ValueError:
            number = math.nan
        if not math.isfinite(number):
            raise ManualError(f"{node.name} is not a finite number")
        return constant(number, whole=node.name.isdigit())

    # Arithmetic

    def _sum(self, node: exp.Binary) -> Operand:
        left, right = self.unchecked(node.left), self.unchecked(node.right)
        if isinstance(node, exp.Sub) and left.kind == right.kind == "date":
            days = (left.expr.to_physical() - right.expr.to_physical()).cast(pl.Float64)
            return _made(days, "number", left, right, whole=True)
        if isinstance(node, exp.Add) and left.kind == right.kind == "text":
            return self._joined(left, right)
        left, right = self._as("number", left, node), self._as("number", right, node)
        value = self._risky(node, _SUMS[type(node)](left.expr, right.expr), left, right)
        return replace(value, whole=left.whole and right.whole, size=1 + left.size + right.size)

    def _showing(self, node: exp.Expr) -> Operand:
        value = self._as("number", self.unchecked(node.this), node)
        return replace(value, expr=_SHOWING[type(node)](value.expr), written=None, size=value.size + 1)

    def _quotient(self, node: exp.Binary) -> Operand:
        is_division = isinstance(node, exp.Div)
        top = self._as("number", self.unchecked(node.left), node, also=["text"] if is_division else [])
        bottom = self._operand("number", node, "expression")
        result = (arithmetic.divide if is_division else arithmetic.remainder)(top.expr, bottom.expr)
        value = self._risky(node, result, top, bottom, when=bottom.expr == 0, words="divides by zero")
        return replace(value, whole=not is_division and top.whole and bottom.whole)

    def _power(self, node: exp.Pow) -> Operand:
        base = self._operand("number", node, also=["text"])
        exponent = self._operand("number", node, "expression")
        result = arithmetic.power(base.expr, exponent.expr)
        undefined = result.is_nan() | (base.expr == 0) & (exponent.expr < 0)
        return self._risky(node, result, base, exponent, when=undefined, words="is not defined")

    def _exponential(self, node: exp.Exp) -> Operand:
        value = self._operand("number", node)
        return self._risky(node, value.expr.exp(), value)

    def _root(self, node: exp.Sqrt) -> Operand:
        value = self._operand("number", node)
        return self._risky(
            node, value.expr.sqrt(), value, when=value.expr < 0, words="is of a negative number"
        )

    def _logarithm(self, node: exp.Expr) -> Operand:
        natural = isinstance(node, exp.Ln)
        value = self._operand("number", node, "this" if natural else "expression")
        result = value.expr.log() if natural else arithmetic.log10(value.expr)
        return self._risky(node, result, value, when=value.expr <= 0, words="is of zero or less")

    def _sign(self, node: exp.Sign) -> Operand:
        value = self._operand("number", node)
        return _made(value.expr.sign(), "number", value, whole=value.whole)

    def _extreme(self, node: exp.Expr) -> Operand:
        values = self._alike(node, [self.checked(each) for each in (node.this, *node.expressions)])
        pick = pl.min_horizontal if isinstance(node, exp.Least) else pl.max_horizontal
        result = values[0].expr if values[0].kind == "blank" else pick(each.expr for each in values)
        return _made(result, values[0].kind, *values, whole=all(each.whole for each in values))

    # Logic

    def _compared(self, node: exp.Expr, compare: Callable[..., pl.Expr], *operands: Operand) -> Operand:
        values = self._alike(node, operands)
        if values[0].kind == "blank":
            return _made(pl.lit(None, pl.Boolean), "condition", *values)
        return _made(compare(*(each.expr for each in values)), "condition", *values)

    def _comparison(self, node: exp.Binary) -> Operand:
        return self._compared(
            node, _COMPARISONS[type(node)], self.checked(node.left), self.checked(node.right)
        )

    def _between(self, node: exp.Between) -> Operand:
        values = (self.checked(node.args[part]) for part in ("this", "low", "high"))
        return self._compared(node, lambda value, low, high: (value >= low) & (value <= high), *values)

    def _in(self, node: exp.In) -> Operand:
        if not node.expressions:
            raise ManualError(f"`{node.sql()}` needs a list of values")
        value, *among = (self.checked(each) for each in (node.this, *node.expressions))
        if all(each.written is not None and each.kind == value.kind for each in among):
            return _made(value.expr.is_in([each.written for each in among]), "condition", value)
        found = self._compared(
            node, lambda one, *others: pl.any_horizontal(one == each for each in others), value, *among
        )
        return replace(found, size=found.size + value.size * len(among))

    def _is(self, node: exp.Is) -> Operand:
        if isinstance(node.expression, exp.Boolean):
            value = self._operand("condition", node)
            return _made(value.expr.eq_missing(node.expression.this), "condition", value)
        if not isinstance(node.expression, exp.Null):
            raise ManualError(f"`{node.sql()}`: IS takes NULL, TRUE or FALSE; compare values with =")
        value = self.checked(node.this)
        return _made(value.expr.is_null(), "condition", value)

    def _not(self, node: exp.Not) -> Operand:
        value = self._operand("condition", node, also=["number"])
        return replace(value, expr=~value.expr, size=value.size + 1)

    def _connective(self, node: exp.Connector) -> Operand:
        """A side that settles the answer excuses the other: `size > 0 AND load / size > 1`."""
        sides = [self._operand("condition", node, part) for part in ("this", "expression")]
        is_or = isinstance(node, exp.Or)
        result = reduce(operator.or_ if is_or else operator.and_, (each.expr for each in sides))
        value = _made(result, "condition", *sides)
        if value.fault is None:
            return replace(value, size=1 + sum(each.size for each in sides))
        settled = pl.any_horizontal(
            each.expr.eq_missing(is_or) & (True if each.fault is None else each.fault.is_null())
            for each in sides
        )
        return replace(value, fault=pl.when(~settled).then(value.fault))

    def _case(self, node: exp.Expr) -> Operand:
        is_case = isinstance(node, exp.Case)
        branches = node.args["ifs"] if is_case else [node]
        if not branches:
            raise ManualError(f"`{node.sql()}` needs a WHEN")
        if is_case and node.this:
            subject = self.checked(node.this)
            tests = [self._compared(node, operator.eq, subject, self.checked(each.this)) for each in branches]
        else:
            tests = [self._operand("condition", each) for each in branches]
        last = node.args.get("default" if is_case else "false") or exp.Null()
        results = [self.checked(each) for each in (*(branch.args["true"] for branch in branches), last)]
        return self._chosen(tests, self._alike(node, results, mixed=True))

    def _chosen(self, tests: Sequence[Operand], results: Sequence[Operand]) -> Operand:
        """The result of the first test that holds, or else the last. Only what is reached can be at fault."""
        expr, fault = results[-1].expr, results[-1].fault
        for count, (test, result) in enumerate(reversed([*zip(tests, results, strict=False)]), 1):
            expr = pl.when(test.expr).then(result.expr).otherwise(expr)
            fault = _first([test.fault, _either(test.expr, result.fault, fault)])
            if fault is not None and count % _BRANCHES_AT_ONCE == 0:
                fault = pl.col(self.plan.keep(fault))
        size = 2 * sum(each.size for each in (*tests, *results))
        return Operand(expr, results[0].kind, fault, whole=all(each.whole for each in results), size=size)

    def _coalesce(self, node: exp.Coalesce) -> Operand:
        values = self._alike(
            node, [self.checked(each) for each in (node.this, *node.expressions)], mixed=True
        )
        tests = [
            Operand(each.expr.is_not_null(), "condition", each.fault, size=each.size) for each in values[:-1]
        ]
        chosen = self._chosen(tests, [*(replace(each, fault=None) for each in values[:-1]), values[-1]])
        return replace(chosen, expr=pl.coalesce(each.expr for each in values))

    def _null_if(self, node: exp.Nullif) -> Operand:
        value, other = self.checked(node.this), self.checked(node.expression)
        same = self._compared(node, operator.eq, value, other)
        result = pl.when(same.expr).then(None).otherwise(value.expr)
        return replace(same, expr=result, kind=value.kind, whole=value.whole)

    # Dates, text and casts

    def _date_part(self, node: exp.Expr) -> Operand:
        extract = isinstance(node, exp.Extract)
        name = node.name.lower().removesuffix("s") if extract else node.key
        part = _DATE_PARTS.get(_PART_SPELLINGS.get(name, name))
        if part is None:
            raise ManualError(f"`{node.sql()}`: a date's parts are {', '.join(_DATE_PARTS).upper()}")
        day = self._operand("date", node, "expression" if extract else "this")
        return _made(part(day.expr).cast(pl.Float64), "number", day, whole=extract)

    def _months_between(self, node: exp.MonthsBetween) -> Operand:
        later, earlier = self._operand("date", node), self._operand("date", node, "expression")
        return _made(
            arithmetic.months(later.expr) - arithmetic.months(earlier.expr), "number", later, earlier
        )

    def _join(self, node: exp.DPipe) -> Operand:
        return self._joined(
            *(self._operand("text", node, part, also=[*DTYPES]) for part in ("this", "expression"))
        )

    def _joined(self, left: Operand, right: Operand) -> Operand:
        return _made(pl.concat_str(left.expr, right.expr).str.head(MAX_TEXT), "text", left, right)

    def _count(self, node: exp.Expr, part: str) -> Operand:
        """A number of characters."""
        value = self._operand("number", node, part)
        return replace(value, expr=value.expr.clip(-_FAR, _FAR).cast(pl.Int64, strict=False))

    def _end(self, node: exp.Expr) -> Operand:
        text, count = self._operand("text", node), self._count(node, "expression")
        cut = text.expr.str.head if isinstance(node, exp.Left) else text.expr.str.tail
        return _made(cut(count.expr), "text", text, count)

    def _substring(self, node: exp.Substring) -> Operand:
        if not node.args.get("start"):
            raise ManualError(f"`{node.sql()}` needs the place to start at")
        text, start = self._operand("text", node), self._count(node, "start")
        skipped = (start.expr - 1).clip(0)
        if not node.args.get("length"):
            return _made(text.expr.str.slice(skipped), "text", text, start)
        length = self._count(node, "length")
        length = self._fitted(
            length, pl.when(length.expr >= 0).then(length.expr), node, "has a negative length"
        )
        result = text.expr.str.head((start.expr - 1 + length.expr).clip(0)).str.slice(skipped)
        return _made(result, "text", text, start, length)

    def _length(self, node: exp.Length) -> Operand:
        text = self._operand("text", node)
        return _made(text.expr.str.len_chars().cast(pl.Float64), "number", text, whole=True)

    def _letter_case(self, node: exp.Expr) -> Operand:
        text = self._operand("text", node)
        change = text.expr.str.to_uppercase if isinstance(node, exp.Upper) else text.expr.str.to_lowercase
        return _made(change(), "text", text)

    def _cast(self, node: exp.Cast) -> Operand:
        given, type_name = self.checked(node.this), node.to.this.name
        kind = _CAST_KINDS.get(type_name, "number")
        value = self._as(kind, given, node, also=["text", "number", "date"] if kind == "date" else [*DTYPES])
        if type_name in casts.LARGEST:
            value = self._fitted(value, casts.whole(value.expr, type_name), node, "is too large")
        fault = given.fault if formula.is_blank_on_failure(node) else value.fault
        return replace(value, fault=fault, whole=type_name in casts.LARGEST, written=None)


_TRANSLATIONS: dict[type[exp.Expr], Callable[[Translator, Any], Operand]] = {
    exp.Column: Translator._name,
    exp.Literal: Translator._literal,
    exp.Boolean: lambda _, node: Operand(pl.lit(node.this), "condition"),
    exp.Null: lambda *_: Operand(pl.lit(None), "blank"),
    exp.Paren: lambda translator, node: translator.unchecked(node.this),
    **dict.fromkeys(_SUMS, Translator._sum),
    **dict.fromkeys(_SHOWING, Translator._showing),
    **dict.fromkeys((exp.Div, exp.Mod), Translator._quotient),
    exp.Pow: Translator._power,
    exp.Exp: Translator._exponential,
    exp.Sqrt: Translator._root,
    **dict.fromkeys((exp.Ln, exp.Log), Translator._logarithm),
    exp.Sign: Translator._sign,
    **dict.fromkeys((exp.Least, exp.Greatest), Translator._extreme),
    **dict.fromkeys(_COMPARISONS, Translator._comparison),
    exp.Between: Translator._between,
    exp.In: Translator._in,
    exp.Is: Translator._is,
    exp.Not: Translator._not,
    **dict.fromkeys((exp.And, exp.Or), Translator._connective),
    **dict.fromkeys((exp.Case, exp.If), Translator._case),
    exp.Coalesce: Translator._coalesce,
    exp.Nullif: Translator._null_if,
    **dict.fromkeys((exp.Year, exp.Month, exp.Day, exp.Extract), Translator._date_part),
    exp.MonthsBetween: Translator._months_between,
    exp.DPipe: Translator._join,
    **dict.fromkeys((exp.Left, exp.Right), Translator._end),
    exp.Substring: Translator._substring,
    exp.Length: Translator._length,
    **dict.fromkeys((exp.Upper, exp.Lower), Translator._letter_case),
    **dict.fromkeys((exp.Cast, exp.TryCast), Translator._cast),
}
