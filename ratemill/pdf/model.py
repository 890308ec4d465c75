"""What is read from a PDF."""

from dataclasses import dataclass
from typing import NamedTuple


class Box(NamedTuple):
    """A rectangle in points, from the top left corner of the page as it is displayed."""

    x0: float
    top: float
    x1: float
    bottom: float


@dataclass(frozen=True, slots=True)
class Cell:
    """One place in a table's grid. A spanning cell stands in its first place; the rest are empty."""

    text: str = ""
    box: Box | None = None
    span: int = 1
    """The number of columns that the cell covers."""
    ocr: bool = False
    row_span: int = 1
    """The number of rows that the cell covers."""
    address: str | None = None
    """In a workbook, such as `Areas!B5`."""
    shown: str | None = None
    """What a workbook's cell shows, where it holds more digits. `text` has them all."""


@dataclass(frozen=True, slots=True)
class Doubt:
    """A reason why a table may not be as the page shows it."""

    kind: str
    """A short name that programs can rely on, such as `struck` or `two_figures`."""
    reason: str
    row: int | None = None
    """The place in `Table.rows`, from 0. None where it concerns a whole column, or the whole table."""
    column: int | None = None

    def touches(self, row: int, column: int) -> bool:
        return self.row in (None, row) and self.column in (None, column)


@dataclass(frozen=True, slots=True)
class Table:
    """The part of a table that stands on one page. Every row has the same number of cells."""

    page: int
    rows: tuple[tuple[Cell, ...], ...]
    header_rows: int
    """Zero where a table continues from the page before without repeating its header."""
    doubts: tuple[Doubt, ...] = ()
    address: str | None = None
    """In a workbook, such as `Areas!B4:F20`."""


@dataclass(frozen=True, slots=True)
class Text:
    """A line outside any table: a heading or prose."""

    text: str
    box: Box
    ocr: bool = False


@dataclass(frozen=True, slots=True)
class Page:
    number: int
    blocks: tuple[Text | Table, ...]
    """In reading order."""
    unreadable: str | None = None
    """Why the page yields nothing, when it is a scan or its text layer is garbled."""
    partly_read: str | None = None
    """Why some of the page may be missing. Each of its tables has this as a doubt."""
    margins: tuple[Text, ...] = ()
    """The running heads, running feet and page numbers that `blocks` leaves out, from the top down."""
    sheet: str | None = None
    """The name of the workbook's sheet that this page stands for."""
    doubts: tuple[Doubt, ...] = ()
    """Signs of a table that is not among `blocks`: a picture of one, one struck out, or figures in none."""

    @property
    def tables(self) -> list[Table]:
        return [block for block in self.blocks if isinstance(block, Table)]


@dataclass(frozen=True, slots=True)
class Document:
    pages: tuple[Page, ...]

    @property
    def tables(self) -> list[Table]:
        return [table for page in self.pages for table in page.tables]
