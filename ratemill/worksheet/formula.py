"""Formulas: SQL expressions from an untrusted manual, read and vetted."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

import sqlglot
from sqlglot import exp

from ratemill import formatting as fmt
from ratemill.errors import ManualError

MAX_LENGTH = 10_000
MAX_DEPTH = 100

# Whatever is not listed is refused: subqueries, table functions, aggregates and windows among them.
_SYNTAX = (
    *(exp.Column, exp.Identifier, exp.Literal, exp.Boolean, exp.Null, exp.Paren, exp.Neg),
    *(exp.Add, exp.Sub, exp.Mul, exp.Div, exp.Mod, exp.DPipe, exp.And, exp.Or, exp.Not, exp.Case, exp.If),
    *(exp.EQ, exp.NEQ, exp.LT, exp.LTE, exp.GT, exp.GTE, exp.Is, exp.In, exp.Between),
    *(exp.Cast, exp.TryCast, exp.DataType, exp.Extract, exp.Var),
)
_FUNCTIONS = (
    *(exp.Abs, exp.Ceil, exp.Floor, exp.Sign, exp.Sqrt, exp.Pow, exp.Exp, exp.Ln, exp.Least, exp.Greatest),
    *(exp.Log, exp.Coalesce, exp.Nullif, exp.Year, exp.Month, exp.Day, exp.MonthsBetween),
    *(exp.Left, exp.Right, exp.Substring, exp.Length, exp.Upper, exp.Lower),
)
_TYPES = ("BIGINT", "INT", "DOUBLE", "VARCHAR", "TEXT", "DATE")
_OPTIONS = ("decimals", "format", "default", "symmetric", "field", "query", "unnest", "roundoff", "zone")
"""Further arguments that some dialect of SQL gives those functions."""
_OWN_WORDS = {"and", "or", "not", "in", "is", "null", "true", "false", "between", "as", "from", "for"}
_OWN_WORDS |= {"case", "when", "then", "else", "end"}
_OTHER_KEYWORDS = {
    word.lower() for word in (*sqlglot.Tokenizer.KEYWORDS, *sqlglot.Parser.NO_PAREN_FUNCTION_PARSERS)
} - _OWN_WORDS
# Quoted text and a cast's type are passed over. A function, `date '...'` and `year from` are not names.
_NAME = re.compile(r"""'[^']*'|"[^"]*"|(?i:\bas\b|::)\s*\w+|\b([a-z]\w*)\b(?!\s*[('])(?!\s+(?i:from)\b)""")


class FormulaError(ManualError):
    """A mistake in one formula, which it holds so that its line in the YAML can be found."""

    formula = ""


@contextmanager
def in_formula(formula: str) -> Iterator[None]:
    """Mark any mistake that is found meanwhile as this formula's."""
    try:
        yield
    except ManualError as error:
        found = error if isinstance(error, FormulaError) else FormulaError(str(error))
        found.formula = formula
        raise found from None


@cache
def parse(formula: str) -> exp.Expr:
    """The formula's syntax tree, if it is arithmetic and logic on named values and nothing else."""
    with in_formula(formula):
        return _parsed(formula)


def _parsed(formula: str) -> exp.Expr:
    if len(formula) > MAX_LENGTH:
        raise ManualError(
            f"a formula is longer than {fmt.count(MAX_LENGTH, 'character')}: split it into steps"
        )
    too_deep = ManualError("a formula is nested too deeply: split it into steps")
    try:
        trees = sqlglot.parse(_NAME.sub(_quote_keyword, formula))
    except RecursionError:
        raise too_deep from None
    except sqlglot.errors.SqlglotError as error:
        if "recursion" in str(error).partition("\n")[0]:  # the parser's own limit, at some 40 brackets
            raise too_deep from None
        cause = str(error).splitlines()[0] + _keyword_hint(formula)
        raise ManualError(f"cannot read the formula `{formula}`: {cause}") from error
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


def _quote_keyword(match: re.Match[str]) -> str:
    """So that `load` or `limit` is read as a name."""
    return f'"{match[1]}"' if match[1] in _OTHER_KEYWORDS else match[0]


def _keyword_hint(formula: str) -> str:
    words = sorted(_OWN_WORDS.intersection(_NAME.findall(formula)))
    return f' If {" or ".join(words)} is a name, write it in double quotes: "{words[0]}"' if words else ""


def _vet(node: exp.Expr, formula: str) -> None:
    if isinstance(node, exp.Identifier):
        node.set("quoted", node.name in _OWN_WORDS)  # as messages show it
    if isinstance(node, exp.Round):
        raise ManualError(
            f"`{formula}`: ROUND is not allowed; give the value a step of its own with `round:`"
        )
    if node.comments:
        raise ManualError(f"`{formula}`: a formula cannot hold a comment; write two minus signs as - -")
    if isinstance(node, exp.DataType) and node.sql() not in _TYPES:
        raise ManualError(f"`{formula}`: a value can be cast only to {', '.join(_TYPES)}")
    if isinstance(node, exp.Log) and (node.this.sql() != "10" or not node.expression):
        raise ManualError(f"`{formula}`: write a logarithm as LN(x) or LOG10(x)")
    options = ("to", *_OPTIONS) if isinstance(node, exp.Ceil | exp.Floor) else _OPTIONS
    has_option = not isinstance(node, exp.Case) and any(node.args.get(each) for each in options)
    if type(node) not in _SYNTAX + _FUNCTIONS or has_option or (isinstance(node, exp.Column) and node.table):
        allowed = ", ".join(sorted(function.sql_name() for function in _FUNCTIONS))
        raise ManualError(
            f"`{formula}`: `{node.sql()}` is not allowed in a formula; its functions are {allowed}"
        )


def is_blank_on_failure(cast: exp.Cast) -> bool:
    """Manuals rely on a number that does not fit being blank. Only a CAST to a date rejects the row."""
    return isinstance(cast, exp.TryCast) or not cast.to.is_type("date")


@cache
def names(formula: str) -> list[str]:
    """The names that a formula uses, in order of appearance."""
    return list(dict.fromkeys(node.name for node in parse(formula).find_all(exp.Column, bfs=False)))
