"""Settle how a file writes numbers and dates: from its settings, or else from its own values."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import polars as pl

from ratemill.errors import InputError
from ratemill.inputs import stored
from ratemill.inputs.dates import Order, dates
from ratemill.inputs.numbers import Decimal, number
from ratemill.inputs.raw_sheet import ROW
from ratemill.inputs.settings import Settings

_ENOUGH = 0.1
"""Values that fit one reading only, needed for each that fits both, so that one typo does not decide."""


@dataclass(frozen=True)
class Conventions:
    settings: Settings
    decimal: Decimal
    date_order: Order
    private: Collection[str] = ()
    """The columns whose values no message repeats."""


def trimmed(text: pl.Expr) -> pl.Expr:
    """Text with single spaces, without a spreadsheet's `="..."` or leading apostrophe; null if empty.

    A raised digit never joins the digits beside it: 40² is not 402.
    """
    apart = text.str.replace_all(r"([\d.,])([¹²³⁰⁴-⁹₀-₉①-⑳])", "${1}^${2}")
    apart = apart.str.replace_all(r"([¹²³⁰⁴-⁹₀-₉①-⑳])([\d.,])", "${1}^${2}")
    plain = apart.str.normalize("NFKC").str.replace_all(r"[\u200b\ufeff]", "").str.replace_all(r"\s+", " ")
    return plain.str.strip_chars().str.replace(r"""^="(.*)"$|^'(.+)$""", "${1}${2}").replace("", None)


def decimal_mark(
    cells: pl.LazyFrame,
    names: Sequence[str],
    file: str,
    settings: Settings,
    delimiter: str | None,
    private: Collection[str] = (),
) -> Decimal:
    """The mark that most numbers need. `1,234` is in doubt where decimal commas are likely but not shown."""
    if settings.decimal:
        return settings.decimal
    values = _distinct(cells, names, r"[.,]")
    if values.is_empty():
        return "point"
    if delimiter != ";" and values["text"].str.contains(r"^[^,.]*\.[^,.]*$").all():
        return "point"
    values = values.with_columns(
        first=number(pl.col("text"), "point"), second=number(pl.col("text"), "comma")
    )
    points, commas, doubtful = _votes(values)
    if points > commas or not (commas or delimiter == ";"):
        return "point"
    if doubtful.height and (points == commas or commas < _ENOUGH * int(doubtful["rows"].sum())):
        raise _ambiguous(file, doubtful, private, "`decimal: point` or `decimal: comma`")
    return "comma" if commas > points else "point"


def date_order(
    cells: pl.LazyFrame, names: Sequence[str], file: str, settings: Settings, private: Collection[str] = ()
) -> Order:
    """The order that the file's dates need, if those that fit only one order agree."""
    if settings.date_order:
        return settings.date_order
    values = _distinct(cells, names, r"^\D*\d{1,2}\W+\d{1,2}\W")
    if values.is_empty():
        return "month_first"
    year = settings.two_digit_years_from
    values = values.with_columns(
        first=dates(values["text"], "month_first", year), second=dates(values["text"], "day_first", year)
    )
    months, days, doubtful = _votes(values)
    if doubtful.height and ((months and days) or months + days < _ENOUGH * int(doubtful["rows"].sum())):
        raise _ambiguous(file, doubtful, private, "`date_order: month_first` or `date_order: day_first`")
    return "day_first" if days > months else "month_first"


def _distinct(cells: pl.LazyFrame, names: Sequence[str], pattern: str) -> pl.DataFrame:
    """Each text of these columns that matches the pattern, with its count and its first row."""
    schema = cells.collect_schema()

    def written(name: str) -> pl.LazyFrame:
        """A number that a workbook stores says nothing of how its texts are written."""
        held = stored.beside(name)
        return cells.filter(pl.col(held).struct["number"].is_null()) if held in schema else cells

    parts = [
        written(name)
        .group_by(text=name)
        .agg(pl.col(ROW).min(), rows=pl.len().cast(pl.Int64))
        .filter(pl.col("text").str.contains(pattern))
        .with_columns(trimmed(pl.col("text")), column=pl.lit(name))
        for name in names
        if schema[name] == pl.String
    ]
    none = pl.LazyFrame(schema={"text": pl.String, ROW: pl.Int64, "rows": pl.Int64, "column": pl.String})
    return pl.concat([none, *parts]).collect()


def _votes(values: pl.DataFrame) -> tuple[int, int, pl.DataFrame]:
    """Rows that only the first reading fits, rows that only the second fits, and the values in doubt."""
    first, second = pl.col("first"), pl.col("second")
    only_first, only_second = values.select(
        a=pl.col("rows").filter(first.is_not_null() & second.is_null()).sum(),
        b=pl.col("rows").filter(second.is_not_null() & first.is_null()).sum(),
    ).row(0)
    return only_first, only_second, values.filter(first != second).sort(ROW, "column")


def _ambiguous(file: str, doubtful: pl.DataFrame, private: Collection[str], choices: str) -> InputError:
    value = doubtful.row(0, named=True)
    doubt = f"'{value['text']}' is ambiguous: it could be {value['first']} or {value['second']}"
    if value["column"] in private:
        doubt = "is ambiguous: it can be read in two ways"
    return InputError(
        f"{file} row {value[ROW]}: {value['column']} {doubt}. Set {choices} in the folder's settings.yaml."
    )
