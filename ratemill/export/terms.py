"""The pieces of a spreadsheet formula.

A spreadsheet has no NULL. A blank is shown as the empty text, and each term carries the condition under which
it is blank, so that blanks spread and are tested just as in SQL.
"""

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from datetime import date
from itertools import accumulate
from typing import Any, Literal

import polars as pl

Kind = Literal["whole", "written", "computed", "text", "date", "flag", "null"]
"""A number is `whole`, `written` as a short decimal, or `computed` and so perhaps a hair from one."""
NUMBERS: tuple[Kind, ...] = ("whole", "written", "computed")
ERROR = "NA()"
FIRST_DAY = date(1900, 3, 1)
"""Spreadsheets disagree on the days before it."""

# Excel takes 8,192 characters and 64 levels. A function may repeat its terms, so each is kept well below.
_TERM_CHARACTERS, _TERM_LEVELS = 400, 20
_REPEATED_CHARACTERS = 40
_LITERAL_CHARACTERS = 120  # Excel takes 255 in quotes, and some characters count twice
_MAY_FAIL = re.compile(r"[/$]|\b(NA|SQRT|EXP|LN|LOG10|POWER)\(")  # only a spare cell's address has a $
_QUOTED = re.compile(r"\"[^\"]*\"|'[^']*'")


@dataclass(frozen=True)
class Term:
    value: str
    """Meaningful only where the term is not blank."""
    kind: Kind
    blank: str | None = None

    @property
    def shown(self) -> str:
        """The value, or the empty text."""
        if self.blank in (None, f'({self.value}="")'):
            return self.value
        return '""' if self.blank == "TRUE" else f'IF({self.blank},"",{self.value})'

    @property
    def may_fail(self) -> bool:
        return bool(_MAY_FAIL.search(_QUOTED.sub("", self.value)))

    @property
    def is_blank(self) -> str:
        """Whether it is blank, or an error if it cannot be computed."""
        if not self.may_fail:
            return self.blank or "FALSE"
        tried = f"IF(ISERROR({self.value}),{ERROR},FALSE)"
        return f"IF({self.blank},TRUE,{tried})" if self.blank else tried

    @property
    def true(self) -> str:
        return f"IF({self.blank},FALSE,{self.value})" if self.blank else self.value

    @property
    def false(self) -> str:
        return replace(self, value=f"NOT({self.value})").true


BLANK = Term('""', "null", "TRUE")


def kind_of(dtype: pl.DataType) -> Kind:
    if dtype.is_numeric():
        return "whole" if dtype.is_integer() else "written"
    if dtype == pl.Null:
        return "null"
    return "flag" if dtype == pl.Boolean else "date" if dtype == pl.Date else "text"


def applied(pattern: str, kind: Kind, *terms: Term) -> Term:
    """A function of terms, which is blank where any of them is. A blank does not hide another's error."""
    tests = (
        term.is_blank if any(other.blank not in (None, term.blank) for other in terms) else term.blank
        for term in terms
    )
    blanks = [*dict.fromkeys(each for each in tests if each and each != "FALSE")]
    blank = f"OR({','.join(blanks)})" if len(blanks) > 1 else next(iter(blanks), None)
    return Term(pattern.format(*(term.value for term in terms)), kind, blank)


def choice(condition: str, then: Term, otherwise: Term) -> Term:
    """The two are of one kind, or both numbers, or one is `BLANK`."""
    kinds = [each.kind for each in (then, otherwise) if each.kind != "null"]
    kind: Kind = kinds[0] if kinds else "null"
    kind = widest(kinds) if kind in NUMBERS else kind
    blank = None
    if then.blank or otherwise.blank:
        blank = f"IF({condition},{then.blank or 'FALSE'},{otherwise.blank or 'FALSE'})"
    if (then.blank, otherwise.blank) == (None, "TRUE"):
        return Term(then.value, kind, f"NOT({condition})")
    return Term(f"IF({condition},{then.value},{otherwise.value})", kind, blank)


def widest(kinds: Iterable[Kind]) -> Kind:
    return max((kind for kind in kinds if kind in NUMBERS), key=NUMBERS.index, default="whole")


def _levels(formula: str) -> int:
    return max(accumulate((each == "(") - (each == ")") for each in _QUOTED.sub("", formula) + " "))


@dataclass(frozen=True)
class FormulaParts:
    """Keeps formulas within Excel's limits, by moving their long parts to cells of their own."""

    hold: Callable[[str], str]
    """Puts a formula in a spare cell, and returns the cell's address."""

    def fit(self, term: Term, most: int = _TERM_CHARACTERS) -> Term:
        def long(formula: str) -> bool:
            return len(formula) > most or _levels(formula) > _TERM_LEVELS

        if term.blank and long(term.blank):
            term = replace(term, blank=self.hold(term.blank))
        return replace(term, value=self.hold(term.shown)) if long(term.value) else term

    def brief(self, term: Term) -> Term:
        """The term, short enough to be repeated."""
        return self.fit(term, _REPEATED_CHARACTERS)

    def every(self, conditions: Iterable[str]) -> str:
        found = ""
        for each in filter(None, conditions):
            if len(found) > _TERM_CHARACTERS:
                found = self.hold(f"AND({found})")
            found = f"{found},{each}" if found else each
        return f"AND({found or 'TRUE'})"

    def constant(self, value: Any) -> Term:
        if value is None:
            return BLANK
        if isinstance(value, bool):
            return Term(str(value).upper(), "flag")
        if isinstance(value, date):
            day = f"DATE({value.year},{value.month},{value.day})"
            return Term(day if value >= FIRST_DAY else ERROR, "date")
        if isinstance(value, str):
            return self._text(value)
        if not isinstance(value, int | float) or not math.isfinite(value):
            return Term(ERROR, "computed")
        text = repr(value).removesuffix(".0").upper()
        kind: Kind = "whole" if value == int(value) else "written"
        return Term(f"({text})" if value < 0 else text, kind)

    def _text(self, value: str) -> Term:
        found = ""
        for start in range(0, len(value) or 1, _LITERAL_CHARACTERS):
            piece = '"' + value[start : start + _LITERAL_CHARACTERS].replace('"', '""') + '"'
            found = self.fit(Term(f"({found}&{piece})", "text")).value if found else piece
        return Term(found, "text")
