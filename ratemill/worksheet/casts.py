"""The kinds of value in a formula, and how one becomes another."""

from collections.abc import Callable
from datetime import date
from functools import cache
from typing import Literal

import polars as pl

from ratemill.errors import ManualError
from ratemill.worksheet.arithmetic import truncate

Kind = Literal["number", "text", "date", "condition", "blank"]
DTYPES: dict[Kind, pl.DataType] = {
    "number": pl.Float64(),
    "text": pl.String(),
    "date": pl.Date(),
    "condition": pl.Boolean(),
    "blank": pl.Null(),
}
LARGEST = {"INT": 2.0**31 - 1, "BIGINT": 2.0**53 - 1}
"""Of each type of whole number. Past 2^53 a float no longer holds every digit."""
_EPOCH_DAYS = (-719_162, 2_932_896)  # the years 1 to 9999


def kind_of(dtype: pl.DataType) -> Kind:
    if dtype.is_numeric():
        return "number"
    return next((kind for kind, each in DTYPES.items() if dtype == each), "text")


def whole(number: pl.Expr, type_name: str) -> pl.Expr:
    """The number without its fraction; blank if the type cannot hold it."""
    return pl.when(number.abs() < LARGEST[type_name] + 1).then(truncate(number))


def _number_as_text(number: pl.Expr) -> pl.Expr:
    return number.cast(pl.String).str.strip_suffix(".0").str.replace("^-0$", "0")


def _number_as_date(number: pl.Expr) -> pl.Expr:
    return pl.when(number.is_between(*_EPOCH_DAYS)).then(number.cast(pl.Int32, strict=False)).cast(pl.Date)


def _text_as_number(text: pl.Expr) -> pl.Expr:
    number = text.str.strip_chars().cast(pl.Float64, strict=False)
    return pl.when(number.is_finite()).then(number)


def _text_as_date(text: pl.Expr) -> pl.Expr:
    """A date with its year first, or with its year last if only one order of day and month makes sense."""
    text = text.str.strip_chars().str.replace_all("[/.]", "-")
    year_first = text.str.extract(r"^(\d{4}-\d\d?-\d\d?)(?:[ T]\d\d:[\d:-]+)?$")
    year_last = text.str.extract(r"^(\d\d?-\d\d?-\d{4})$")
    one, other = (year_last.str.to_date(order, strict=False) for order in ("%d-%m-%Y", "%m-%d-%Y"))
    clear = pl.when((one == other).fill_null(True)).then(pl.coalesce(one, other))
    return pl.coalesce(year_first.str.to_date("%Y-%m-%d", strict=False), clear)


MAY_FAIL: dict[tuple[Kind, Kind], Callable[[pl.Expr], pl.Expr]] = {
    ("text", "number"): _text_as_number,
    ("text", "date"): _text_as_date,
    ("number", "date"): _number_as_date,
}
"""Each gives a blank for a value that does not fit."""


def convert(value: pl.Expr, kind: Kind, to: Kind) -> pl.Expr:
    if (kind, to) in MAY_FAIL:
        return MAY_FAIL[kind, to](value)
    if (kind, to) == ("number", "text"):
        return _number_as_text(value)
    return (value.to_physical() if (kind, to) == ("date", "number") else value).cast(DTYPES[to])


@cache
def written_date(text: str) -> date:
    """A date that is written in a formula."""
    found: date | None = pl.select(_text_as_date(pl.lit(text))).item()
    if found is None:
        raise ManualError(f"'{text}' is not a date, or could be two: write it year first, as '2013-07-01'")
    return found
