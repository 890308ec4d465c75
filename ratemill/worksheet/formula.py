"""Formulas: SQL expressions from an untrusted manual, vetted and then compiled by Polars."""

from collections.abc import Callable
from functools import cache
from uuid import uuid4

import polars as pl
import sqlglot
from sqlglot import exp

from ratemill import formatting as fmt
from ratemill.errors import ManualError

MAX_LENGTH = 10_000
MAX_DEPTH = 100
MAX_TEXT = 1_000
"""Joined text is cut here, so that steps cannot double it until memory runs out."""

_GAP = f"gap{uuid4().hex}"
"""Text that no formula holds."""

# Whatever is not listed is refused: subqueries, table functions, aggregates and windows among them.
_SYNTAX = (
    *(exp.Column, exp.Identifier, exp.Literal, exp.Boolean, exp.Null, exp.Paren, exp.Neg),
    *(exp.Add, exp.Sub, exp.Mul, exp.Div, exp.Mod, exp.DPipe, exp.And, exp.Or, exp.Not, exp.Case, exp.If),
    *(exp.EQ, exp.NEQ, exp.LT, exp.LTE, exp.GT, exp.GTE, exp.Is, exp.In, exp.Between),
    *(exp.Cast, exp.DataType, exp.Extract, exp.Var),
)
_FUNCTIONS = (
    *(exp.Abs, exp.Ceil, exp.Floor, exp.Sign, exp.Sqrt, exp.Pow, exp.Exp, exp.Ln, exp.Least, exp.Greatest),
    *(exp.Log, exp.Coalesce, exp.Nullif, exp.Year, exp.Month, exp.Day, exp.MonthsBetween),
    *(exp.Left, exp.Right, exp.Substring, exp.Length, exp.Upper, exp.Lower),
)
_TYPES = ("BIGINT", "INT", "DOUBLE", "VARCHAR", "TEXT", "DATE")


@cache
def parse(formula: str) -> exp.Expr:
    """The formula's syntax tree, if it is arithmetic and logic on named values and nothing else."""
    if len(formula) > MAX_LENGTH:
        raise ManualError(
            f"a formula is longer than {fmt.count(MAX_LENGTH, 'character')}: split it into steps"
        )
    too_deep = ManualError("a formula is nested too deeply: split it into steps")
    try:
        trees = sqlglot.parse(formula)
    except RecursionError:
        raise too_deep from None
    except sqlglot.errors.SqlglotError as error:
        if "recursion" in str(error).partition("\n")[0]:  # the parser's own limit, at some 40 brackets
            raise too_deep from None
        raise ManualError(f"cannot read the formula `{formula}`: {str(error).splitlines()[0]}") from error
    if len(trees) != 1 or trees[0] is None:
        raise ManualError(f"`{formula}` is not one expression")
    level = [trees[0]]
    for _ in range(MAX_DEPTH):
        for node in level:
            _vet(node, formula)
        level = [child for node in level for child in node.iter_expressions()]
        if not level:
            return trees[0]
    raise too_deep


def _vet(node: exp.Expr, formula: str) -> None:
    if isinstance(node, exp.Round):
        raise ManualError(
            f"`{formula}`: ROUND is not allowed; give the value a step of its own with `round:`"
        )
    if node.comments:
        raise ManualError(f"`{formula}`: a formula cannot hold a comment; write two minus signs as - -")
    if isinstance(node, exp.DataType) and node.sql() not in _TYPES:
        raise ManualError(f"`{formula}`: a value can be cast only to {', '.join(_TYPES)}")
    if isinstance(node, exp.MonthsBetween) and node.find_ancestor(exp.MonthsBetween):
        raise ManualError(f"`{formula}`: give the inner MONTHS_BETWEEN a step of its own")
    if isinstance(node, exp.Log) and (node.this.sql() != "10" or not node.expression):
        raise ManualError(f"`{formula}`: write a logarithm as LN(x) or LOG10(x)")
    if type(node) not in _SYNTAX + _FUNCTIONS or (isinstance(node, exp.Column) and node.table):
        allowed = ", ".join(sorted(function.sql_name() for function in _FUNCTIONS))
        raise ManualError(
            f"`{formula}`: `{node.sql()}` is not allowed in a formula; its functions are {allowed}"
        )


@cache
def names(formula: str) -> list[str]:
    """The names that a formula uses, in order of appearance."""
    return list(dict.fromkeys(node.name for node in parse(formula).find_all(exp.Column, bfs=False)))


def to_polars(formula: str, resolve: Callable[[str], str]) -> pl.Expr:
    """Compile a formula, with `resolve` giving the SQL that each name stands for."""
    pieces = _template(formula).split(_GAP)
    pieces[1::2] = [resolve(names(formula)[int(place)]) for place in pieces[1::2]]
    try:
        return pl.sql_expr("".join(pieces))
    except pl.exceptions.PolarsError as error:
        raise ManualError(f"cannot compile the formula `{formula}`: {error}") from error


@cache
def _template(formula: str) -> str:
    """The formula in Polars' SQL, with each name's number between two `_GAP`s."""
    tree = exp.Paren(this=parse(formula).copy())
    for node in reversed(list(tree.walk())):  # children before their parents
        if isinstance(node, exp.Column):
            node.replace(exp.column(f"{_GAP}{names(formula).index(node.name)}{_GAP}"))
        elif isinstance(node, exp.Literal) and node.is_number and not node.is_int:
            node.replace(exp.paren(exp.Literal.number(number(float(node.name)))))
        elif isinstance(node, exp.Div | exp.Pow):  # so that 1 / 2 is a half
            node.set("this", _double(node.this))
        elif isinstance(node, exp.Year | exp.Month | exp.Day):
            node.replace(_date_part(node.key, node.this))
        elif isinstance(node, exp.MonthsBetween):
            node.replace(exp.paren(_months(node.this) - _months(node.expression)))
        elif isinstance(node, exp.Cast):  # a value that does not fit rejects its row, not the block
            node.replace(exp.TryCast(this=node.this, to=node.to))
        elif isinstance(node, exp.DPipe):
            node.replace(exp.Left(this=node.copy(), expression=exp.Literal.number(MAX_TEXT)))
        elif isinstance(node, exp.Log):
            node.replace(exp.Anonymous(this="LOG10", expressions=[_double(node.expression)]))
    return tree.sql(copy=False)


def number(value: float) -> str:
    """A float. Written without an exponent, Polars would make it a decimal."""
    return f"{value:.17e}"


def _double(node: exp.Expr) -> exp.Expr:
    return exp.Cast(this=node, to=exp.DataType.build("DOUBLE"))


def _date_part(part: str, day: exp.Expr) -> exp.Expr:
    return _double(exp.Extract(this=exp.var(part), expression=day.copy()))


def _months(day: exp.Expr) -> exp.Expr:
    """A date as a count of months, each day being a thirty-first of one."""
    return exp.paren(_date_part("year", day) * 12 + _date_part("month", day) + _date_part("day", day) / 31)
