"""The days that one label stands for."""

import re
from calendar import monthrange
from contextlib import suppress
from datetime import date
from functools import lru_cache
from typing import get_args

import polars as pl

from ratemill.inputs.dates import MONTH_NAMES, Order, dates
from ratemill.inputs.period_labels import MANUAL_YEARS_FROM, printed_months, read_together
from ratemill.manual.printed.figures import unmarked
from ratemill.manual.printed.grammar import UnclearLabelError, Wording, is_noun, read_wording
from ratemill.manual.printed.ranges import Band

ORDERS: tuple[Order, ...] = get_args(Order)

_EPOCH = date(1970, 1, 1)
_MONTH = rf"(?:{'|'.join(f'{name[:3]}(?:{name[3:]})?' for name in MONTH_NAMES).lower()}|sept)(?![a-z])\.?"
_DAY, _YEAR = r"\d\d?(?:st|nd|rd|th)?", r"(?:\d{4}|\d\d)"
_DATED = re.compile(
    r"(?<![a-z\d/])(?:"
    rf"(?P<day>\d{{4}}(?P<a>[-/.])\d\d?(?P=a)\d\d?|\d\d?(?P<b>[-/.])\d\d?(?P=b){_YEAR}"
    rf"|{_MONTH} ?{_DAY}(?:, ?| ){_YEAR}|{_DAY}(?: of)?[- ]?{_MONTH}[-, ]*{_YEAR})"
    rf"|(?P<month>(?:{_MONTH}[-, ']*|\d\d?/){_YEAR})"
    rf"|(?P<quarter>[1-4]q[- ]?{_YEAR}|q[1-4][-/ ]?{_YEAR}|\d{{4}}[-/ ]?q[1-4])"
    r"|(?P<year>(?:19|20)\d\d)"
    r")(?![\d/]|st|nd|rd|th\b)"
)
_TO = r" ?(?:-|to|through|thru) ?"
_YEAR_LEFT_OUT = re.compile(rf"\b({_MONTH}(?: \d\d?)?)({_TO}{_MONTH}(?: \d\d?)?,? (\d{{4}}))")
_MONTH_LEFT_OUT = re.compile(rf"\b({_MONTH} )(\d\d?){_TO}(\d\d?)(, \d{{4}})")
_STATED_ORDER = re.compile(r" \((month|day) first\)$")


def period(text: str, order: Order | None = None) -> Band | None:
    """The days, counted from 1970, of `January 2013`, `1/98-12/98` or `on or after April 1, 2017`.

    None if it is not understood, or if its days depend on an `order` that is not given.
    """
    with suppress(UnclearLabelError):
        found = set(read_period(text, order)[1].values())
        return found.pop() if len(found) == 1 else None
    return None


@lru_cache(maxsize=1 << 12)
def read_period(text: str, order: Order | None = None) -> tuple[Wording, dict[Order, Band]]:
    """The label's days under each order of day and month that it fits. Two-digit years run from 1950."""
    text = unmarked(text).lower().replace("#", " ")
    if stated := _STATED_ORDER.search(text):
        text, order = text[: stated.start()], "month_first" if stated[1] == "month" else "day_first"
    text = _MONTH_LEFT_OUT.sub(r"\1\2\4 - \1\3\4", _YEAR_LEFT_OUT.sub(r"\1 \3 \2", text))
    skeleton = _DATED.sub(" # ", text)
    if stray := re.search(rf"\d+|\b{_MONTH}", skeleton):
        raise UnclearLabelError(f"{stray[0]!r} is not part of a whole date")
    wording = read_wording(skeleton)
    if wording.form != "#" and not (wording.comparisons and wording.form[0] in "<≤>≥"):
        raise UnclearLabelError("it does not state one period")
    unknown = [word for words in wording.words for word in words if not is_noun(word)]
    if unknown and any(dated["year"] for dated in _DATED.finditer(text)):  # FY 2017 is not from January
        raise UnclearLabelError(f"the word {unknown[0]!r} may change its meaning")
    found = {}
    for each in [order] if order else ORDERS:
        spans = [span for dated in _DATED.finditer(text) if (span := _span(dated, each))]
        if len(spans) == wording.form.count("#") and (days := _days(wording, spans)).bottom <= days.top:
            found[each] = days
    if not found:
        raise UnclearLabelError("there is no such date, or the period ends before it starts")
    return wording, found


def _days(wording: Wording, spans: list[tuple[int, int]]) -> Band:
    """Both ends are days of the period: after June 2017 is from July 1."""
    if not wording.comparisons:
        return Band(*spans[0])
    low = high = None
    for comparison, (first, last) in zip(wording.comparisons, spans, strict=True):
        low = {"≥": first, ">": last + 1}.get(comparison, low)
        high = {"≤": last, "<": first - 1}.get(comparison, high)
    return Band(low, high)


def _span(dated: re.Match[str], order: Order) -> tuple[int, int] | None:
    """The first and last days of a date, month, quarter or year."""
    if dated["day"]:
        day = dates(pl.Series([dated[0]]), order, MANUAL_YEARS_FROM).to_physical().item()
        return None if day is None else (day, day)
    if dated["month"]:
        starts, months = printed_months(dated[0].replace("'", " ")), 1
    else:
        read = read_together([dated[0]], MANUAL_YEARS_FROM).values()
        starts, months = (
            [(each.month // 12, each.month % 12 + 1) for each in read],
            3 if dated["quarter"] else 12,
        )
    if not starts or not starts[0][0]:
        return None
    year, month = starts[0]
    last = date(year, month + months - 1, monthrange(year, month + months - 1)[1])
    return (date(year, month, 1) - _EPOCH).days, (last - _EPOCH).days
