"""Arithmetic and the functions of numbers."""

import operator
from collections.abc import Callable
from dataclasses import replace

import polars as pl
from sqlglot import exp

from ratemill.worksheet import arithmetic
from ratemill.worksheet.translate.dates_and_text import joined
from ratemill.worksheet.translate.operand import Operand, first_cause, made_from
from ratemill.worksheet.translate.translator import Translation, Translator

_SUMS = {exp.Add: operator.add, exp.Sub: operator.sub, exp.Mul: operator.mul}
_SHOWING: dict[type[exp.Expr], Callable[[pl.Expr], pl.Expr]] = {
    exp.Neg: pl.Expr.neg,
    exp.Abs: pl.Expr.abs,
    exp.Ceil: pl.Expr.ceil,
    exp.Floor: pl.Expr.floor,
}
"""Functions whose result is not finite if their operand is not."""


def _risky(
    translator: Translator,
    node: exp.Expr,
    result: pl.Expr,
    *operands: Operand,
    when: pl.Expr | None = None,
    words: str = "",
) -> Operand:
    """A number that may not be finite. `words` give the cause for the rows that `when` picks."""
    why = None
    if translator.plan.provenance:
        own = None if when is None else pl.when(when).then(translator.cause(node, words))
        why = first_cause([*(each.why for each in operands), own])
    return replace(made_from(result, "number", *operands), unchecked=True, why=why)


def _sum(translator: Translator, node: exp.Binary) -> Operand:
    left, right = translator.unchecked(node.left), translator.unchecked(node.right)
    if isinstance(node, exp.Sub) and left.kind == right.kind == "date":
        days = (left.expr.to_physical() - right.expr.to_physical()).cast(pl.Float64)
        return made_from(days, "number", left, right, whole=True)
    if isinstance(node, exp.Add) and left.kind == right.kind == "text":
        return joined(left, right)
    left, right = translator.as_kind("number", left, node), translator.as_kind("number", right, node)
    value = _risky(translator, node, _SUMS[type(node)](left.expr, right.expr), left, right)
    return replace(value, whole=left.whole and right.whole, size=1 + left.size + right.size)


def _showing(translator: Translator, node: exp.Expr) -> Operand:
    value = translator.as_kind("number", translator.unchecked(node.this), node)
    return replace(value, expr=_SHOWING[type(node)](value.expr), written=None, size=value.size + 1)


def _quotient(translator: Translator, node: exp.Binary) -> Operand:
    is_division = isinstance(node, exp.Div)
    top = translator.as_kind(
        "number", translator.unchecked(node.left), node, also=["text"] if is_division else []
    )
    bottom = translator.operand("number", node, "expression")
    result = (arithmetic.divide if is_division else arithmetic.remainder)(top.expr, bottom.expr)
    value = _risky(translator, node, result, top, bottom, when=bottom.expr == 0, words="divides by zero")
    return replace(value, whole=not is_division and top.whole and bottom.whole)


def _power(translator: Translator, node: exp.Pow) -> Operand:
    base = translator.operand("number", node, also=["text"])
    exponent = translator.operand("number", node, "expression")
    result = arithmetic.power(base.expr, exponent.expr)
    undefined = result.is_nan() | (base.expr == 0) & (exponent.expr < 0)
    return _risky(translator, node, result, base, exponent, when=undefined, words="is not defined")


def _exponential(translator: Translator, node: exp.Exp) -> Operand:
    value = translator.operand("number", node)
    return _risky(translator, node, value.expr.exp(), value)


def _root(translator: Translator, node: exp.Sqrt) -> Operand:
    value = translator.operand("number", node)
    return _risky(
        translator, node, value.expr.sqrt(), value, when=value.expr < 0, words="is of a negative number"
    )


def _logarithm(translator: Translator, node: exp.Expr) -> Operand:
    natural = isinstance(node, exp.Ln)
    value = translator.operand("number", node, "this" if natural else "expression")
    result = value.expr.log() if natural else arithmetic.log10(value.expr)
    return _risky(translator, node, result, value, when=value.expr <= 0, words="is of zero or less")


def _sign(translator: Translator, node: exp.Sign) -> Operand:
    value = translator.operand("number", node)
    return made_from(value.expr.sign(), "number", value, whole=value.whole)


def _extreme(translator: Translator, node: exp.Expr) -> Operand:
    values = translator.alike(node, [translator.checked(each) for each in (node.this, *node.expressions)])
    pick = pl.min_horizontal if isinstance(node, exp.Least) else pl.max_horizontal
    result = values[0].expr if values[0].kind == "blank" else pick(each.expr for each in values)
    return made_from(result, values[0].kind, *values, whole=all(each.whole for each in values))


TRANSLATIONS: dict[type[exp.Expr], Translation] = {
    **dict.fromkeys(_SUMS, _sum),
    **dict.fromkeys(_SHOWING, _showing),
    **dict.fromkeys((exp.Div, exp.Mod), _quotient),
    exp.Pow: _power,
    exp.Exp: _exponential,
    exp.Sqrt: _root,
    **dict.fromkeys((exp.Ln, exp.Log), _logarithm),
    exp.Sign: _sign,
    **dict.fromkeys((exp.Least, exp.Greatest), _extreme),
}
