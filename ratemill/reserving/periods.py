"""Periods as actuaries spell them. A month is a number: twelve times its year, plus 0 for January."""

import re
from calendar import monthrange
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

import polars as pl

FIRST_DATED = 1800 * 12
"""Origins that are only numbered (1, 2, 3) are placed before this month, and have no dates."""

_NAMES = "JANUARY FEBRUARY MARCH APRIL MAY JUNE JULY AUGUST SEPTEMBER OCTOBER NOVEMBER DECEMBER"
_NOISE = re.compile(
    r"\b(ACCIDENT|ACC|INCURRED|INCURRAL|POLICY|PLAN|CALENDAR|UNDERWRITING|LOSS|ORIGIN|YEAR|YR|OF"
    r"|AY|CY|PY|UY|UWY|UW|RY|Y|ST|ND|RD|TH)\b"
)
_SYNONYMS = {"QTR": "Q", "QUARTER": "Q", "AQ": "Q", "S": "H", "HY": "H", "MONTH": "M", "AM": "M"}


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


def month_of(day: pl.Expr) -> pl.Expr:
    return day.dt.year().cast(pl.Int64) * 12 + day.dt.month() - 1


def last_whole_month(day: pl.Expr) -> pl.Expr:
    """The latest month that has ended by the close of `day`."""
    return month_of(day) - (day != day.dt.month_end()).cast(pl.Int64)


def first_day(month: pl.Expr) -> pl.Expr:
    dated = pl.when(month.is_between(FIRST_DATED, 9998 * 12)).then(month)
    return pl.date(dated // 12, dated % 12 + 1, 1)


def last_day(month: pl.Expr) -> pl.Expr:
    return first_day(month + 1) - pl.duration(days=1)


def label(start: pl.Expr, span: pl.Expr) -> pl.Expr:
    """A name for a period that ratemill made: 2020, FY2021, 2020Q3, 2020H2 or 2020-07."""
    year, month = start // 12, start % 12
    return (
        pl.when((span == 12) & (month == 0))
        .then(year.cast(pl.String))
        .when(span == 12)
        .then(pl.format("FY{}", year + 1))
        .when((span > 1) & (month % span == 0))
        .then(
            pl.format(
                "{}{}{}", year, pl.when(span == 3).then(pl.lit("Q")).otherwise(pl.lit("H")), month // span + 1
            )
        )
        .otherwise(pl.format("{}-{}", year, (month + 1).cast(pl.String).str.zfill(2)))
    )


def spacing(months: Sequence[int], longest: int = 12) -> int:
    """The longest of a year, half, quarter and month that steps from any of these months to any other."""
    fitting = (span for span in (12, 6, 3) if all((month - months[0]) % span == 0 for month in months))
    return next((span for span in fitting if span <= longest), 1)


def read_together(labels: Sequence[str]) -> dict[str, Period]:
    """Read labels that belong together, leaving out those that do not fit the rest.

    Alone, 2001-02 may be February or a fiscal year, and 01/02/2020 January or February. The way of reading
    that wins fits most labels, then tells most of them apart, then is the closest run of periods.
    """
    ways: dict[str, dict[str, Period]] = {}
    for text in labels:
        for way, period in readings(text).items():
            ways.setdefault(way, {})[text] = period

    def merit(way: str) -> tuple[int, int, int]:
        months = sorted({period.month for period in ways[way].values()})
        return len(ways[way]), len(months), -((months[-1] - months[0]) // spacing(months))

    return ways[max(ways, key=merit)] if ways else {}


@lru_cache(maxsize=1 << 16)
def readings(text: str) -> dict[str, Period]:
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
    found = {way: period._replace(fiscal=fiscal) for way, period in _read(words)}
    if text.isdigit() and "numbered" in found:  # 19 is sooner a number, and AY19 a year
        return {"numbered": found["numbered"], **found}
    return found


def _read(words: list[str]) -> Iterator[tuple[str, Period]]:
    numbers = [word for word in words if word.isdigit()]
    letters = [word for word in words if not word.isdigit()]
    if not letters:
        yield from _read_numbers(numbers)
    elif letters in (["Q"], ["H"], ["M"]) and len(numbers) == 2:
        span = {"Q": 3, "H": 6, "M": 1}[letters[0]]
        year_first = len(numbers[0]) == 4 or (len(numbers[0]) == 2 and words[0].isdigit())
        year, part = numbers if year_first else numbers[::-1]
        yield from _part(year, part, span)
    elif len(letters) == 1 and (month := _month_named(letters[0])):
        if len(numbers) == 1:
            yield from _part(numbers[0], month, 1)
        elif len(numbers) == 2:
            year, day = numbers if len(numbers[0]) == 4 else numbers[::-1]
            yield from _date(year, month, day)


def _read_numbers(numbers: list[str]) -> Iterator[tuple[str, Period]]:
    match numbers:
        case [number] if len(number) <= 4:
            yield from _part(number, "1", 12)
            if len(number) < 4:
                yield "numbered", Period(int(number))
        case [number] if len(number) == 5 and number < "22000":
            yield from _part(number[:4], number[4], 3)
        case [number] if len(number) == 5:  # a spreadsheet's date, shown as its serial number
            day = date(1899, 12, 30) + timedelta(int(number))
            yield from _date(str(day.year), str(day.month), str(day.day))
        case [number] if len(number) == 6:
            yield from _read_numbers([number[:4], number[4:]])
        case [number] if len(number) == 8:
            yield from _date(number[:4], number[4:6], number[6:])
        case [first, second]:
            year, part = (first, second) if len(first) == 4 else (second, first)
            yield from _part(year, part, 1)
            if len(part) == 1:
                yield from _part(year, part, 3)
            start = _year(first)
            if start and len(second) in (2, 4) and int(second) in (start + 1, (start + 1) % 100):
                yield "split year", Period(start * 12, 12, split=True)
        case [first, month, day] if len(first) == 4:
            yield from _date(first, month, day)
        case [first, second, year]:
            yield from _date(year, first, second, ways=("month first",))
            yield from _date(year, second, first, ways=("day first",))


def _year(text: str) -> int | None:
    if len(text) == 2:
        return int(text) + (1900 if int(text) >= 60 else 2000)
    return int(text) if len(text) == 4 and 1800 <= int(text) < 2300 else None


def _month_named(word: str) -> str | None:
    names = enumerate(_NAMES.split(), 1)
    return next((str(number) for number, name in names if len(word) >= 3 and name.startswith(word)), None)


def _part(year: str, part: str, span: int) -> Iterator[tuple[str, Period]]:
    """The `part`th period of `span` months in a year. Like a date, a month may stand for more."""
    if (number := _year(year)) and 1 <= int(part) <= 12 // span:
        month = number * 12 + (int(part) - 1) * span
        if span == 1:
            yield from (("month first", Period(month)), ("day first", Period(month)))
        else:
            yield f"{span} months", Period(month, span)


def _date(
    year: str, month: str, day: str, ways: tuple[str, ...] = ("month first", "day first")
) -> Iterator[tuple[str, Period]]:
    if (number := _year(year)) and 1 <= int(month) <= 12:
        days = monthrange(number, int(month))[1]
        if 1 <= int(day) <= days:
            period = Period(number * 12 + int(month) - 1, day=31 if int(day) == days else int(day))
            yield from ((way, period) for way in ways)
