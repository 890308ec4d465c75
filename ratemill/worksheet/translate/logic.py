"""Comparisons, conditions, and the choice among values."""

import operator
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import reduce

import polars as pl
from sqlglot import exp

from ratemill.errors import ManualError
from ratemill.worksheet.translate.operand import Operand, first_cause, made_from
from ratemill.worksheet.translate.translator import Translation, Translator

_BRANCHES_AT_ONCE = 16  # Polars plans a deeper nest of faults slowly
_COMPARISONS = {
    **{exp.EQ: operator.eq, exp.NEQ: operator.ne, exp.LT: operator.lt},
    **{exp.LTE: operator.le, exp.GT: operator.gt, exp.GTE: operator.ge},
}


def _either(condition: pl.Expr, then: pl.Expr | None, otherwise: pl.Expr | None) -> pl.Expr | None:
    if then is None and otherwise is None:
        return None
    return pl.when(condition).then(then).otherwise(otherwise)


def _compared(
    translator: Translator, node: exp.Expr, compare: Callable[..., pl.Expr], *operands: Operand
) -> Operand:
    values = translator.alike(node, operands)
    if values[0].kind == "blank":
        return made_from(pl.lit(None, pl.Boolean), "condition", *values)
    return made_from(compare(*(each.expr for each in values)), "condition", *values)


def _comparison(translator: Translator, node: exp.Binary) -> Operand:
    return _compared(
        translator,
        node,
        _COMPARISONS[type(node)],
        translator.checked(node.left),
        translator.checked(node.right),
    )


def _between(translator: Translator, node: exp.Between) -> Operand:
    values = (translator.checked(node.args[part]) for part in ("this", "low", "high"))
    return _compared(translator, node, lambda value, low, high: (value >= low) & (value <= high), *values)


def _in(translator: Translator, node: exp.In) -> Operand:
    if not node.expressions:
        raise ManualError(f"`{node.sql()}` needs a list of values")
    value, *among = (translator.checked(each) for each in (node.this, *node.expressions))
    if all(each.written is not None and each.kind == value.kind for each in among):
        return made_from(value.expr.is_in([each.written for each in among]), "condition", value)
    found = _compared(
        translator,
        node,
        lambda one, *others: pl.any_horizontal(one == each for each in others),
        value,
        *among,
    )
    return replace(found, size=found.size + value.size * len(among))


def _is(translator: Translator, node: exp.Is) -> Operand:
    if isinstance(node.expression, exp.Boolean):
        value = translator.operand("condition", node)
        return made_from(value.expr.eq_missing(node.expression.this), "condition", value)
    if not isinstance(node.expression, exp.Null):
        raise ManualError(f"`{node.sql()}`: IS takes NULL, TRUE or FALSE; compare values with =")
    value = translator.checked(node.this)
    return made_from(value.expr.is_null(), "condition", value)


def _not(translator: Translator, node: exp.Not) -> Operand:
    value = translator.operand("condition", node, also=["number"])
    return replace(value, expr=~value.expr, size=value.size + 1)


def _connective(translator: Translator, node: exp.Connector) -> Operand:
    """A side that settles the answer excuses the other: `size > 0 AND load / size > 1`."""
    sides = [translator.operand("condition", node, part) for part in ("this", "expression")]
    is_or = isinstance(node, exp.Or)
    result = reduce(operator.or_ if is_or else operator.and_, (each.expr for each in sides))
    value = made_from(result, "condition", *sides)
    if value.fault is None:
        return replace(value, size=1 + sum(each.size for each in sides))
    settled = pl.any_horizontal(
        each.expr.eq_missing(is_or) & (True if each.fault is None else each.fault.is_null()) for each in sides
    )
    return replace(value, fault=pl.when(~settled).then(value.fault))


def _case(translator: Translator, node: exp.Expr) -> Operand:
    is_case = isinstance(node, exp.Case)
    branches = node.args["ifs"] if is_case else [node]
    if not branches:
        raise ManualError(f"`{node.sql()}` needs a WHEN")
    if is_case and node.this:
        subject = translator.checked(node.this)
        tests = [
            _compared(translator, node, operator.eq, subject, translator.checked(each.this))
            for each in branches
        ]
    else:
        tests = [translator.operand("condition", each) for each in branches]
    last = node.args.get("default" if is_case else "false") or exp.Null()
    results = [translator.checked(each) for each in (*(branch.args["true"] for branch in branches), last)]
    return _chosen(translator, tests, translator.alike(node, results, mixed=True))


def _chosen(translator: Translator, tests: Sequence[Operand], results: Sequence[Operand]) -> Operand:
    """The result of the first test that holds, or else the last. Only what is reached can be at fault."""
    expr, fault = results[-1].expr, results[-1].fault
    for count, (test, result) in enumerate(reversed([*zip(tests, results, strict=False)]), 1):
        expr = pl.when(test.expr).then(result.expr).otherwise(expr)
        fault = first_cause([test.fault, _either(test.expr, result.fault, fault)])
        if fault is not None and count % _BRANCHES_AT_ONCE == 0:
            fault = pl.col(translator.plan.keep(fault))
    size = 2 * sum(each.size for each in (*tests, *results))
    return Operand(expr, results[0].kind, fault, whole=all(each.whole for each in results), size=size)


def _coalesce(translator: Translator, node: exp.Coalesce) -> Operand:
    values = translator.alike(
        node, [translator.checked(each) for each in (node.this, *node.expressions)], mixed=True
    )
    tests = [
        Operand(each.expr.is_not_null(), "condition", each.fault, size=each.size) for each in values[:-1]
    ]
    chosen = _chosen(translator, tests, [*(replace(each, fault=None) for each in values[:-1]), values[-1]])
    return replace(chosen, expr=pl.coalesce(each.expr for each in values))


def _null_if(translator: Translator, node: exp.Nullif) -> Operand:
    value, other = translator.checked(node.this), translator.checked(node.expression)
    same = _compared(translator, node, operator.eq, value, other)
    result = pl.when(same.expr).then(None).otherwise(value.expr)
    return replace(same, expr=result, kind=value.kind, whole=value.whole)


TRANSLATIONS: dict[type[exp.Expr], Translation] = {
    **dict.fromkeys(_COMPARISONS, _comparison),
    exp.Between: _between,
    exp.In: _in,
    exp.Is: _is,
    exp.Not: _not,
    **dict.fromkeys((exp.And, exp.Or), _connective),
    **dict.fromkeys((exp.Case, exp.If), _case),
    exp.Coalesce: _coalesce,
    exp.Nullif: _null_if,
}
