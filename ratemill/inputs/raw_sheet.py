"""A file's cells under their headers, before any is given a meaning."""

from collections.abc import Collection, Sequence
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
"""True for a row that a workbook hides, filters out or strikes through. It is used, with a warning."""
SHORT = "#short"
"""True for a row that was cut short, or lost a cell."""
RAGGED = "#ragged"
"""True for one of so many short rows that their last cells may be blanks. It is used, with a warning."""
SUBTOTAL = "#subtotal"
"""True for a total among the rows."""
HEADER = "#header"
"""True for a row that repeats the header."""
ASTRAY = "#astray"
"""True for a row that has values, but no id in any cell. It may be any group's."""
MARKS = (SPILLED, HIDDEN, SHORT, RAGGED, SUBTOTAL, HEADER, ASTRAY)
COMMENTS = "cell comments"
"""What the ledger and the setting `reviewed` call a workbook's comments."""


@dataclass(frozen=True)
class Remark:
    """Text that is not read as data: a title, a footnote or a sheet's name."""

    place: str
    """As a message cites it, such as `row 2`."""
    text: str


@dataclass(frozen=True)
class CellComment:
    row: int
    place: int
    """Its column's position, from 0."""
    text: str


@dataclass(frozen=True)
class RawSheet:
    headers: Sequence[str]
    body: pl.LazyFrame
    """`ROW`, any of the `MARKS`, and a column for each header, named by its position."""
    delimiter: str | None = None
    ledger: Sequence[LedgerEntry] = ()
    """What became of the file's sheets, and of the rows that are not in the body."""
    sheet: str | None = None
    """Its name in its workbook."""
    captions: Sequence[Sequence[str]] = ()
    """The row above the header, and each row of a header of several. A unit may stand there."""
    titles: Sequence[Sequence[str]] = ()
    """All the rows above the header."""
    remarks: Sequence[Remark] = ()
    comments: Sequence[CellComment] = ()
    searched: bool = False
    """It was searched for totals and notes, as a frame or a long Parquet file is not."""


def check_width(width: int, file: str) -> None:
    if width > limits.COLUMNS:
        raise InputError(
            f"{file} has {fmt.number(width)} columns, past the limit of {fmt.number(limits.COLUMNS)}"
        )


def cell_text(name: str) -> pl.Expr:
    """A column of a body as text without outer spaces. A blank is null."""
    return pl.col(name).cast(pl.String).str.strip_chars().replace("", None)


def cited(rows: Collection[object]) -> str:
    """Rows as a message names them: `row 4`, or `rows 4, 5, 9 and 2 more`."""
    return f"{fmt.noun_for(len(rows), 'row')} {fmt.first_few(rows)}"
