"""Years, quarters and months as people label them.

Each kind of input has its own reader, since a label that suits one is ambiguous in another:

- `read_together` takes a triangle's labels in any usual spelling, and settles each by the others;
- `quarter_start` takes only what can be nothing but a quarter;
- `printed_months` finds the months in a manual's label.

A month number is twelve times the year, plus 0 for January.
"""

import re
from calendar import monthrange
from collections.abc import Iterator, Sequence
from datetime import timedelta
from functools import lru_cache
from typing import NamedTuple

import polars as pl

from ratemill.inputs.dates import EXCEL_EPOCH, MONTH_NAMES, full_year

# Where two-digit years start. A folder's `two_digit_years_from` replaces the first two.
ORIGIN_YEARS_FROM = 1960
QUARTER_YEARS_FROM = 1950
MANUAL_YEARS_FROM = 1950

FIRST_DATED = 1800 * 12
"""Origins that are only numbered (1, 2, 3) are placed before this month, and have no dates."""
FIRST_SERIAL = 22_000
"""Five digits are a year and its quarter below this, and from it on a spreadsheet's date."""

_NOISE = re.compile(
    r"\b(ACCIDENT|ACC|INCURRED|INCURRAL|POLICY|PLAN|CALENDAR|UNDERWRITING|LOSS|ORIGIN|YEAR|YR|OF"
    r"|AY|CY|PY|UY|UWY|UW|RY|Y|ST|ND|RD|TH)\b"
)
_SYNONYMS = {"QTR": "Q", "QUARTER": "Q", "AQ": "Q", "S": "H", "HY": "H", "MONTH": "M", "AM": "M"}
_QUARTER_FORMS = (
    r"^(?<quarter>[1-4])Q[ -]?(?<year>[0-9]{4}|[0-9]{2})$",
    r"^Q(?<quarter>[1-4])[ /-]?(?<year>[0-9]{4}|[0-9]{2})$",
    r"^(?<year>[0-9]{4})[ /-]?Q(?<quarter>[1-4])$",
)
_PRINTED_MONTH = re.compile(r"(?:([a-z]{3})[a-z]*\.?[\s,-]*|(\d{1,2})/)(\d{4}|\d{2})\b", re.IGNORECASE)
_DATE_ORDERS = ("month first", "day first")


class Period(NamedTuple):
    """One way to read a label."""

    month: int
    """The first month of a year, half or quarter; the month named; or a numbered origin's number."""
    span: int = 0
    """Its months, where the label alone says so."""
    day: int = 0
    """For a date: its day, or 31 for the last day of any month."""
    fiscal: bool = False
    """It is marked FY, and so is named for the year in which it ends."""
    split: bool = False
    """It names both of its years, as in 2019/20."""


Readings = Iterator[tuple[str, Period]]
"""Periods, each with the name of the convention under which a label means it."""


def quarter_start(text: pl.Expr, years_from: int | None = None) -> pl.Expr:
    """The first day of a quarter written as `1Q99`, `Q1 1999`, `1999-Q1` or an ISO date in it; else null."""
    upper = text.str.to_uppercase()
    year, quarter = (
        pl.coalesce(upper.str.extract_groups(form).struct[part] for form in _QUARTER_FORMS).cast(pl.Int32)
        for part in ("year", "quarter")
    )
    year = pl.when(year < 100).then(full_year(year, years_from or QUARTER_YEARS_FROM)).otherwise(year)
    dated = text.str.extract(r"^([0-9]{4}-[0-9]{2}-[0-9]{2})\b").str.to_date("%Y-%m-%d", strict=False)
    return pl.coalesce(pl.date(year, 3 * quarter - 2, 1), dated.dt.truncate("1q"))


def printed_months(text: str) -> list[tuple[int, int]]:
    """The year and month of each `January 2013` or `1/98` in a text. Empty if any of them is no month."""
    months = []
    for name, digits, year in _PRINTED_MONTH.findall(text):
        month = _month_named(name.lower()) if name else int(digits)
        if not month or month > 12:
            return []
        months.append((int(year) if len(year) == 4 else full_year(int(year), MANUAL_YEARS_FROM), month))
    return months


def spacing(months: Sequence[int], longest: int = 12) -> int:
    """The longest of a year, half, quarter and month that steps from any of these months to any other."""
    fitting = (span for span in (12, 6, 3) if all((month - months[0]) % span == 0 for month in months))
    return next((span for span in fitting if span <= longest), 1)


def read_together(labels: Sequence[str], years_from: int | None = None) -> dict[str, Period]:
    """Read labels that belong together, leaving out those that do not fit the rest.

    Alone, 2001-02 may be February or a fiscal year, and 01/02/2020 January or February. The way of reading
    that wins fits most labels, then tells most of them apart, then is the closest run of periods.
    """
    ways: dict[str, dict[str, Period]] = {}
    for text in labels:
        for way, period in _readings(text, years_from or ORIGIN_YEARS_FROM).items():
            ways.setdefault(way, {})[text] = period

    def fit(way: str) -> tuple[int, int, int]:
        months = sorted({period.month for period in ways[way].values()})
        return len(ways[way]), len(months), -((months[-1] - months[0]) // spacing(months))

    return ways[max(ways, key=fit)] if ways else {}


@lru_cache(maxsize=1 << 16)
def _readings(text: str, years_from: int) -> dict[str, Period]:
    """Every way to read one label, the likeliest first."""
    text = re.sub(
        r"[ T]\d\d?:\d\d.*$|(?<=^\d{4})\.0+$|(?<=^\d{5})\.0+$|(?<=^\d{6})\.0+$", "", text.strip().upper()
    )
    spaced = re.sub(r"(?<=\d)(?=[A-Z])|(?<=[A-Z])(?=\d)|_", " ", text)
    words = [_SYNONYMS.get(word, word) for word in re.findall(r"[^\W_]+|[<>+]", _NOISE.sub(" ", spaced))]
    fiscal = any(word in ("FY", "FISCAL") for word in words)
    words = [word for word in words if word not in ("FY", "FISCAL")]
    if text.startswith("-") or not all(word.isascii() and len(word) < 10 for word in words):
        return {}
    found = {way: period._replace(fiscal=fiscal) for way, period in _from_words(words, years_from)}
    if text.isdigit() and "numbered" in found:  # 19 is more likely a number, and AY19 a year
        return {"numbered": found["numbered"], **found}
    return found


def _from_words(words: list[str], years_from: int) -> Readings:
    numbers = [word for word in words if word.isdigit()]
    letters = [word for word in words if not word.isdigit()]
    if not letters:
        yield from _from_numbers(numbers, years_from)
    elif letters in (["Q"], ["H"], ["M"]) and len(numbers) == 2:
        span = {"Q": 3, "H": 6, "M": 1}[letters[0]]
        year_first = len(numbers[0]) == 4 or (len(numbers[0]) == 2 and words[0].isdigit())
        year, part = numbers if year_first else numbers[::-1]
        yield from _part_of_year(_year(year, years_from), int(part), span)
    elif len(letters) == 1 and (month := _month_named(letters[0].lower())):
        if len(numbers) == 1:
            yield from _part_of_year(_year(numbers[0], years_from), month, 1)
        elif len(numbers) == 2:
            year, day = numbers if len(numbers[0]) == 4 else numbers[::-1]
            yield from _date(_year(year, years_from), month, int(day))


def _from_numbers(numbers: list[str], years_from: int) -> Readings:
    match numbers:
        case [number] if len(number) <= 4:
            yield from _part_of_year(_year(number, years_from), 1, 12)
            if len(number) < 4:
                yield "numbered", Period(int(number))
        case [number] if len(number) == 5 and int(number) < FIRST_SERIAL:
            yield from _part_of_year(_year(number[:4], years_from), int(number[4]), 3)
        case [number] if len(number) == 5:  # a spreadsheet's date, shown as its serial number
            dated = EXCEL_EPOCH + timedelta(int(number))
            yield from _date(dated.year, dated.month, dated.day)
        case [number] if len(number) == 6:
            yield from _from_numbers([number[:4], number[4:]], years_from)
        case [number] if len(number) == 8:
            yield from _from_numbers([number[:4], number[4:6], number[6:]], years_from)
        case [first, second]:
            year, part = (first, second) if len(first) == 4 else (second, first)
            yield from _part_of_year(_year(year, years_from), int(part), 1)
            if len(part) == 1:
                yield from _part_of_year(_year(year, years_from), int(part), 3)
            start = _year(first, years_from)
            if start and len(second) in (2, 4) and int(second) in (start + 1, (start + 1) % 100):
                yield "split year", Period(start * 12, 12, split=True)
        case [year, month, day] if len(year) == 4:
            yield from _date(_year(year, years_from), int(month), int(day))
        case [first, second, year]:
            yield from _date(_year(year, years_from), int(first), int(second), ("month first",))
            yield from _date(_year(year, years_from), int(second), int(first), ("day first",))


def _year(text: str, years_from: int) -> int | None:
    if len(text) == 2:
        return full_year(int(text), years_from)
    return int(text) if len(text) == 4 and 1800 <= int(text) < 2300 else None


def _month_named(word: str) -> int | None:
    """The month whose name starts with these three or more lower-case letters."""
    names = enumerate(MONTH_NAMES, 1)
    return next((month for month, name in names if len(word) >= 3 and name.lower().startswith(word)), None)


def _part_of_year(year: int | None, part: int, span: int) -> Readings:
    """The `part`th period of `span` months. A month, like a date, may stand for a longer period."""
    if year and 1 <= part <= 12 // span:
        month = year * 12 + (part - 1) * span
        if span == 1:
            yield from ((order, Period(month)) for order in _DATE_ORDERS)
        else:
            yield f"{span} months", Period(month, span)


def _date(year: int | None, month: int, day: int, orders: Sequence[str] = _DATE_ORDERS) -> Readings:
    if year and 1 <= month <= 12 and 1 <= day <= (days := monthrange(year, month)[1]):
        period = Period(year * 12 + month - 1, day=31 if day == days else day)
        yield from ((order, period) for order in orders)
