"""Dates as people and spreadsheets write them."""

import calendar
from typing import Literal

import polars as pl

Order = Literal["month_first", "day_first"]

_MONTHS = {
    name.upper(): str(number)
    for names in (calendar.month_name, calendar.month_abbr)
    for number, name in enumerate(names)
    if name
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
_EXCEL_1970 = 25_569


def dates(text: pl.Series, order: Order, first_year: int) -> pl.Series:
    """The date that each text spells, or null. Five digits count Excel's days; a time of day is dropped."""
    bare = text.str.to_uppercase().str.replace(_TIME, "").str.replace(_WEEKDAY, "")
    bare = bare.str.replace(r"(\d)(ST|ND|RD|TH)\b( OF)?", "${1}")
    spelled = pl.DataFrame(
        bare.str.extract_groups(pattern).alias(str(place))
        for place, pattern in enumerate((*_SPELLINGS, _BY_ORDER[order]))
    )
    parts = spelled.select(pl.coalesce(pl.all().struct.field(part)).alias(part) for part in "ymd")
    year = pl.col("y").cast(pl.Int64, strict=False)
    year = (
        pl.when(pl.col("y").str.len_chars() == 2).then(first_year + (year - first_year) % 100).otherwise(year)
    )
    day = pl.format("{}-{}-{}", year, pl.col("m").replace(_MONTHS), "d").str.to_date("%Y-%m-%d", strict=False)
    serial = (
        pl.lit(bare).str.extract(r"^([1-9]\d{4})(?:[.,]\d+)?$").cast(pl.Int32, strict=False) - _EXCEL_1970
    )
    return parts.select(pl.coalesce(pl.when(year >= 1800).then(day), serial.cast(pl.Date))).to_series()
