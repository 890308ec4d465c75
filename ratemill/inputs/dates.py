"""Dates as people and spreadsheets write them."""

from datetime import date
from typing import Literal, TypeVar

import polars as pl

Order = Literal["month_first", "day_first"]
Year = TypeVar("Year", int, pl.Expr)

DATE_YEARS_FROM = 1940
"""Where two-digit years start in dates, unless a folder sets `two_digit_years_from`."""
EXCEL_EPOCH = date(1899, 12, 30)
"""The day that a spreadsheet's serial dates count from."""
MONTH_NAMES = (
    *("JANUARY", "FEBRUARY", "MARCH", "APRIL", "MAY", "JUNE"),
    *("JULY", "AUGUST", "SEPTEMBER", "OCTOBER", "NOVEMBER", "DECEMBER"),
)

_MONTH_NUMBERS = {
    spelling: str(number) for number, name in enumerate(MONTH_NAMES, 1) for spelling in (name, name[:3])
} | {"SEPT": "9"}
_TIME = r"[T ] ?\d{1,2}:\d{2}(:\d{2}(\.\d+)?)? ?([AP]M)? ?(Z|UTC|[-+]\d{2}:?\d{2})?$"
_WEEKDAY = r"^(MON|TUE|WED|THU|FRI|SAT|SUN)[A-Z]*\.?,? "
_YEAR, _SMALL, _GAP = r"(?<y>\d{4}|\d{2})", r"\d{1,2}", r"[-/., ]+"
_SPELLINGS = (
    rf"^(?<y>\d{{4}}){_GAP}(?<m>{_SMALL}|[A-Z]+){_GAP}(?<d>{_SMALL})$",
    r"^(?<y>\d{4})(?<m>\d{2})(?<d>\d{2})$",
    rf"^(?<d>{_SMALL})[-/., ]*(?<m>[A-Z]+)[-/., ]*{_YEAR}$",
    rf"^(?<m>[A-Z]+){_GAP}(?<d>{_SMALL}){_GAP}{_YEAR}$",
)
_BY_ORDER = {
    "month_first": rf"^(?<m>{_SMALL}){_GAP}(?<d>{_SMALL}){_GAP}{_YEAR}$",
    "day_first": rf"^(?<d>{_SMALL}){_GAP}(?<m>{_SMALL}){_GAP}{_YEAR}$",
}


def full_year(two_digits: Year, years_from: int) -> Year:
    """The year that ends in these digits, among the hundred that start with `years_from`."""
    return years_from + (two_digits - years_from) % 100


def dates(text: pl.Series, order: Order, years_from: int | None = None) -> pl.Series:
    """The date that each text spells, or null. Five digits count Excel's days; a time of day is dropped."""
    bare = text.str.to_uppercase().str.replace(_TIME, "").str.replace(_WEEKDAY, "")
    bare = bare.str.replace(r"(\d)(ST|ND|RD|TH)\b( OF)?", "${1}")
    spelled = pl.DataFrame(
        bare.str.extract_groups(pattern).alias(str(place))
        for place, pattern in enumerate((*_SPELLINGS, _BY_ORDER[order]))
    )
    parts = spelled.select(pl.coalesce(pl.all().struct.field(part)).alias(part) for part in "ymd")
    year = pl.col("y").cast(pl.Int64, strict=False)
    short = pl.col("y").str.len_chars() == 2
    year = pl.when(short).then(full_year(year, years_from or DATE_YEARS_FROM)).otherwise(year)
    month = pl.col("m").replace(_MONTH_NUMBERS)
    day = pl.format("{}-{}-{}", year, month, "d").str.to_date("%Y-%m-%d", strict=False)
    serial = pl.lit(bare).str.extract(r"^([1-9]\d{4})(?:[.,]\d+)?$").cast(pl.Int32, strict=False)
    counted = (pl.lit(EXCEL_EPOCH).cast(pl.Int32) + serial).cast(pl.Date)
    return parts.select(pl.coalesce(pl.when(year >= 1800).then(day), counted)).to_series()
