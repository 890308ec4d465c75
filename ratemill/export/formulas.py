"""A manual's SQL formulas as spreadsheet formulas.

A spreadsheet has no NULL. A blank is the empty text, and each term carries the condition under which it is
blank, so that blanks spread and are tested just as in SQL.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date
from typing import Any

from sqlglot import exp

from ratemill.errors import ManualError
from ratemill.export.writer import MOST_CHARACTERS
from ratemill.worksheet.formula import parse


@dataclass(frozen=True)
class Term:
    value: str
    """Meaningful only where the term is not blank."""
    blank: str | None = None

    @property
    def whole(self) -> str:
        """The value, or the empty text."""
        return (
            self.value if self.blank in (None, f'({self.value}="")') else f'IF({self.blank},"",{self.value})'
        )

    @property
    def true(self) -> str:
        return f"IF({self.blank},FALSE,{self.value})" if self.blank else self.value

    @property
    def false(self) -> str:
        return Term(f"NOT({self.value})", self.blank).true


def maybe_blank(value: str) -> Term:
    return Term(value, f'({value}="")')


def constant(value: Any) -> Term:
    if value is None:
        return Term('""', "TRUE")
    if isinstance(value, bool):
        return Term(str(value).upper())
    if isinstance(value, date):
        return Term(f"DATE({value.year},{value.month},{value.day})")
    if isinstance(value, str):
        return Term('"' + value.replace('"', '""') + '"')
    text = repr(value).removesuffix(".0").upper()
    return Term(f"({text})" if value < 0 else text)


def choice(condition: Term, then: Term, otherwise: Term) -> Term:
    value = f"IF({condition.true},{then.whole},{otherwise.whole})"
    return maybe_blank(value) if then.blank or otherwise.blank else Term(value)


def applied(pattern: str, *terms: Term) -> Term:
    """A function of terms, which is blank where any of them is."""
    return Term(
        pattern.format(*(term.value for term in terms)), _joined("OR", (term.blank for term in terms))
    )


def _joined(function: str, conditions: Iterable[str | None]) -> str | None:
    distinct = [*dict.fromkeys(filter(None, conditions))]
    return f"{function}({','.join(distinct)})" if len(distinct) > 1 else next(iter(distinct), None)


_MONTHS = "(12*(YEAR({0})-YEAR({1}))+MONTH({0})-MONTH({1})+(DAY({0})-DAY({1}))/31)"
_SIGNS = {exp.Add: "+", exp.Sub: "-", exp.Mul: "*", exp.Div: "/", exp.DPipe: "&"}
_COMPARISONS = {exp.EQ: "=", exp.NEQ: "<>", exp.LT: "<", exp.LTE: "<=", exp.GT: ">", exp.GTE: ">="}
_PATTERNS: dict[type[exp.Expr], str] = {
    **{kind: f"{{}}{sign}{{}}" for kind, sign in _SIGNS.items()},
    **{kind: f"({{}}{sign}{{}})" for kind, sign in _COMPARISONS.items()},
    **{kind: f"{kind.key.upper()}({{}})" for kind in (exp.Abs, exp.Sign, exp.Sqrt, exp.Exp, exp.Ln, exp.Not)},
    **{kind: f"{kind.key.upper()}({{}})" for kind in (exp.Year, exp.Month, exp.Day, exp.Upper, exp.Lower)},
    exp.Paren: "({})",
    exp.Neg: "(-{})",
    exp.Mod: "MOD({},{})",
    exp.Pow: "POWER({},{})",
    exp.Log: "LOG({1},{0})",
    exp.Floor: "INT({})",
    exp.Ceil: "(-INT(-({})))",
    exp.Left: "LEFT({},{})",
    exp.Right: "RIGHT({},{})",
    exp.Length: "LEN({})",
    exp.Between: "AND({0}>={1},{0}<={2})",
    exp.MonthsBetween: _MONTHS,
}


def translate(formula: str, resolve: Callable[[str], Term]) -> Term:
    """`resolve` gives the cell or constant that each name stands for."""
    return _term(parse(formula), resolve)


def _term(node: exp.Expr, resolve: Callable[[str], Term]) -> Term:
    def of(child: exp.Expr | None) -> Term:
        return constant(None) if child is None else _term(child, resolve)

    match node:
        case exp.Column():
            return resolve(node.name)
        case exp.Literal() | exp.Boolean() | exp.Null():
            return constant(float(node.name) if node.is_number else node.to_py())
        case exp.Is():
            tested = of(node.this)
            if isinstance(node.expression, exp.Null):
                return Term(tested.blank or "FALSE")
            return Term(tested.true if node.expression.to_py() else tested.false)
        case exp.Case() | exp.If():
            is_case = isinstance(node, exp.Case)
            result = of(node.args.get("default" if is_case else "false"))
            for branch in reversed(node.args["ifs"] if is_case else [node]):
                test = (
                    applied("({}={})", of(node.this), of(branch.this))
                    if is_case and node.this
                    else of(branch.this)
                )
                result = choice(test, of(branch.args["true"]), result)
            return result
        case exp.Cast():
            target = node.to.this
            pattern = "TRUNC(1*({}))" if target in exp.DataType.INTEGER_TYPES else "(1*({}))"
            return applied('({}&"")' if target in exp.DataType.TEXT_TYPES else pattern, of(node.this))
        case exp.Extract() if node.name.upper() in ("YEAR", "MONTH", "DAY"):
            return applied(f"{node.name.upper()}({{}})", of(node.expression))
    return _function(node, [of(child) for child in node.iter_expressions()])


def _function(node: exp.Expr, terms: list[Term]) -> Term:
    match node:
        case exp.And() | exp.Or():
            name = node.key.upper()
            value = f"{name}({','.join(term.true for term in terms)})"
            false = f"{'OR' if name == 'AND' else 'AND'}({','.join(term.false for term in terms)})"
            return Term(value, f"NOT(OR({value},{false}))" if any(term.blank for term in terms) else None)
        case exp.In():
            return applied(f"OR({','.join(f'{{0}}={{{place}}}' for place in range(1, len(terms)))})", *terms)
        case exp.Substring():
            return applied("MID({},{},{})", *terms, constant(MOST_CHARACTERS))
        case exp.Nullif():
            return choice(applied("({}={})", *terms), constant(None), terms[0])
        case exp.Coalesce():
            result = terms[-1]
            for term in reversed(terms[:-1]):
                result = choice(Term(term.blank), result, Term(term.value)) if term.blank else term
            return result
        case exp.Least() | exp.Greatest():  # these pass over blanks
            name, never = ("MIN", "1E+300") if isinstance(node, exp.Least) else ("MAX", "-1E+300")
            values = (
                f"IF({term.blank},{never},{term.value})" if term.blank else term.value for term in terms
            )
            blank = (
                _joined("AND", (term.blank for term in terms)) if all(term.blank for term in terms) else None
            )
            return Term(f"{name}({','.join(values)})", blank)
    if type(node) not in _PATTERNS:
        raise ManualError(f"`{node.sql()}` has no spreadsheet formula")
    return applied(_PATTERNS[type(node)], *terms)
