"""A file's cells under their headers, before any is given a meaning."""

from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from ratemill import formatting as fmt
from ratemill.errors import InputError
from ratemill.inputs import limits
from ratemill.ledger import LedgerEntry

ROW = "source_row"
"""The column that holds each row's number in its file."""
SPILLED = "#spilled"
"""True for a row with more cells than the header, whose values may have slid out of their columns."""
HIDDEN = "#hidden"
"""True for a row that a workbook hides or filters out. It is used, with a warning."""

_TOTAL = r"(?i)^\W*(grand\s*)?(totals?|sum)\b[^a-z]*(\(.*\)|all|\w+s)?\W*$"


@dataclass(frozen=True)
class RawSheet:
    headers: Sequence[str]
    body: pl.LazyFrame
    """`ROW`, perhaps `SPILLED` and `HIDDEN`, and a column for each header, named by its position."""
    delimiter: str | None = None
    ledger: Sequence[LedgerEntry] = ()
    """What became of the file's sheets, and of the rows that are not in the body."""
    sheet: str | None = None
    """Its name in its workbook."""


def check_width(width: int, file: str) -> None:
    if width > limits.COLUMNS:
        raise InputError(
            f"{file} has {fmt.number(width)} columns, past the limit of {fmt.number(limits.COLUMNS)}"
        )


def without_padding(body: pl.DataFrame) -> pl.DataFrame:
    """Drop empty rows, and a closing row that holds the word Total and nothing but numbers."""
    cells = [pl.col(name) for name in body.columns if name.isdigit()]
    filled = [cell.str.contains(r"\S").fill_null(False) for cell in cells]
    doubtful = body.with_row_index("#place").filter(~filled[0])
    empty = doubtful.filter(~pl.any_horizontal(*filled, pl.col(f"^{SPILLED}$")))["#place"]
    if len(empty):
        body = body.filter(~pl.int_range(pl.len()).is_in(empty.implode()))
    last = (
        body.tail(1).select(cells).transpose().to_series().str.strip_chars()
        if body.height
        else pl.Series([""])
    )
    words = last.filter(last.str.contains(r"\pL"))
    is_total = len(words) == 1 and words.str.contains(_TOTAL).all() and words[0] == last.filter(last != "")[0]
    return body.head(-1) if is_total else body
