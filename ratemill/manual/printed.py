"""Numbers, bands and periods as filings print them."""

import calendar
import re
import unicodedata
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from itertools import pairwise
from math import inf
from typing import NamedTuple

from ratemill.inputs.period_labels import printed_months

_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—―−", "-"))
_DIGITS = r"(?:[1-9]\d{0,2}(?:,\d{3})+|\d+)(?:\.\d*)?|\.\d+"
_NUMBER = re.compile(
    rf"\$?(?P<open>\()?(?P<sign>[-+])?\$?(?P<digits>(?:{_DIGITS})(?:[eE][-+]\d\d?)?)(?P<percent>%)?(?(open)\))(?P<late>%)?"
)
_FOOTNOTE = re.compile(r"[*†‡§]+\s*$|[¹²³⁰⁴-⁹]")
_IN_TEXT = re.compile(rf"({_DIGITS})")
_EPOCH = date(1970, 1, 1)
NOT_AVAILABLE = re.compile(r"N/?A|-+|xx+", re.IGNORECASE)


def plain(text: str) -> str:
    """Text without footnote marks, and with ordinary dashes, letters and spaces."""
    return " ".join(unicodedata.normalize("NFKC", _FOOTNOTE.sub("", text)).translate(_DASHES).split())


def number(text: str, *, scale: float = 1, percent: bool = False) -> float | None:
    """The value of `$ 5,000`, `(1.23)` or `27.5%`; None if the text is anything else."""
    text = plain(text)
    found = None if re.search(r"[\d.,] [\d.,]", text) else _NUMBER.fullmatch(text.replace(" ", ""))
    if not found:
        return None
    value = _scaled(found["digits"], scale, percent or bool(found["percent"] or found["late"]))
    return -value if value and (found["open"] or found["sign"] == "-") else value


def last_place(text: str, *, percent: bool = False) -> int:
    """The decimal place of a printed figure's last digit: 2 for `5.20`, and 3 for `27.5%`, which is 0.275.

    With `percent`, a figure without the sign is a percentage too.
    """
    found = re.search(r"\.(\d*)", text)
    return (len(found[1]) if found else 0) + (2 if percent or "%" in text else 0)


def same_label(one: float | str, other: float | str) -> bool:
    """Whether two keys are the same number, or the same text in any letter case and spacing."""
    if isinstance(one, str) and isinstance(other, str):
        return plain(one).replace(" ", "").casefold() == plain(other).replace(" ", "").casefold()
    first, second = (number(each) if isinstance(each, str) else each for each in (one, other))
    return first == second


def _scaled(digits: str, scale: float, percent: bool) -> float:
    return float(Decimal(digits.replace(",", "")) * Decimal(str(scale)) / (100 if percent else 1))


class Band(NamedTuple):
    """A range. An end of None is unbounded; `ends` says which ends belong to it, as in `[)`."""

    low: float | None
    high: float | None
    ends: str = "[]"

    @property
    def bottom(self) -> float:
        return -inf if self.low is None else self.low

    @property
    def top(self) -> float:
        return inf if self.high is None else self.high

    @property
    def width(self) -> float:
        return self.top - self.bottom

    def holds(self, value: float) -> bool:
        above = value > self.bottom or (value == self.low and self.ends[0] == "[")
        return above and (value < self.top or (value == self.high and self.ends[1] == "]"))


def band(text: str, *, scale: float = 1, units: Mapping[re.Pattern[str], float] | None = None) -> Band | None:
    """The range that a label such as `30 - 34`, `Under 30`, `1 to < 2 miles` or `8111` stands for."""
    text = plain(text).lower()
    numbers, multiple = list[float](), 1.0
    # From the right, since a unit after the second number may be that of the first too.
    pieces = _IN_TEXT.split(text)
    for at in range(len(pieces) - 2, 0, -2):
        before, digits, after = pieces[at - 1 : at + 2]
        if words := re.sub(r"\b(to|and|through)\b|[^a-z]", "", after):
            multiple = next((each for unit, each in (units or {}).items() if unit.match(words)), 1)
        minus = re.search(r"^[^\w-]*-\s?\$?$" if at == 1 else r"(to|-)\s*-\$?$", before)
        numbers.insert(0, _scaled(digits, scale * multiple, "%" in text) * (-1 if minus else 1))
    if len(numbers) == 2:
        above = re.search(r"over|more than|greater than|above|>(?!=)", pieces[0])
        below = re.search(r"under|less than|below|<(?!=)", pieces[2])
        ends = ("(" if above else "[") + (")" if below else "]")
        return Band(numbers[0], numbers[1], ends) if numbers[0] <= numbers[1] else None
    if len(numbers) != 1:
        return None
    edge = numbers[0]
    if re.search(r"(or|and|&) ?(less|under|below|fewer|lower|younger|prior)|up to|<=|≤", text):
        return Band(None, edge)
    if re.search(r"(or|and|&) ?(more|over|above|greater|higher|older|later|up)|\+|>=|≥|at least", text):
        return Band(edge, None)
    if re.search(r"under|less than|fewer than|below|<", text):
        return Band(None, edge, "[)")
    if re.search(r"over|more than|greater than|above|>", text):
        return Band(edge, None, "(]")
    return Band(edge, edge)


def period(text: str) -> Band | None:
    """The days, counted from 1970, of `January 2013` or `1/98-12/98`. Two-digit years run from 1950."""
    months = printed_months(plain(text))
    if len(months) not in (1, 2) or months[0] > months[-1] or not months[0][0]:
        return None
    first, last = date(*months[0], 1), date(*months[-1], calendar.monthrange(*months[-1])[1])
    return Band((first - _EPOCH).days, (last - _EPOCH).days)


def contiguous_bands(bands: set[Band], edges: str) -> dict[Band, Band]:
    """Stretch each band to meet its neighbour, keeping its `lower` or its `upper` edge as printed."""
    ordered = sorted(bands, key=lambda b: (b.low is not None, b.low or 0, b.high is None, b.high or 0))
    met = {each: each for each in ordered}
    for below, above in pairwise(ordered):
        if edges == "lower":
            ends = below.ends[0] + (")" if above.ends[0] == "[" else "]")
            met[below] = Band(below.low, above.low, ends)
        else:
            ends = ("(" if below.ends[1] == "]" else "[") + above.ends[1]
            met[above] = Band(below.high, above.high, ends)
    return met
