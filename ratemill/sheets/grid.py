"""One sheet's filled cells, by row and column."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple

from openpyxl.utils import get_column_letter

from ratemill import formatting as fmt
from ratemill.errors import InputError
from ratemill.inputs import ROW, stored
from ratemill.inputs.formats.workbook_cells import RECALCULATE, typed_cells
from ratemill.inputs.formats.workbook_file import CellRange, Sheet, WorkbookFile
from ratemill.sheets.display import date_parts, displayed, month_text

MOST_CELLS = 1_000_000
"""Of one sheet, with those that merged cells cover."""
Place = tuple[int, int]
"""A row and a column, counted from 1."""
_FIGURE = re.compile(r"[-+(]?[$€£]? ?[-(]?(\d[\d,]*\.?\d*|\.\d+)\)? ?%?\)?\*{0,3}")
_NO_FIGURE = re.compile(
    r"n/?a|[-–—]+|xx+|#.+[!?]|#N/A|#FORMULA.*"
    r"|refer\b.*|declined?|incl(uded|\.)?|nil|no charge|not (avail|appl).*",
    re.IGNORECASE,
)


class Entry(NamedTuple):
    """What a cell holds."""

    text: str
    number: float | None = None
    day: date | None = None
    shown: str | None = None
    """What the cell shows, where that is fewer digits than `text`."""
    format: str = "General"
    bold: bool = False
    doubts: tuple[tuple[str, str], ...] = ()
    """Each kind, with its reason."""

    @property
    def is_figure(self) -> bool:
        """A number or a date, even if it is typed as text."""
        return self.number is not None or self.day is not None or bool(_FIGURE.fullmatch(self.text))

    @property
    def is_value(self) -> bool:
        """A figure, or a mark that stands in place of one."""
        return self.is_figure or bool(_NO_FIGURE.fullmatch(self.text))


@dataclass(frozen=True)
class Grid:
    name: str
    hidden: bool
    cells: dict[Place, Entry]
    """A merged cell stands at its top left."""
    merged: dict[Place, CellRange] = field(default_factory=dict)
    """For each place that a filled, merged cell covers."""
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()

    def origin(self, place: Place) -> Place:
        """The place of the cell that shows here."""
        block = self.merged.get(place)
        return (block.top, block.left) if block else place

    def at(self, place: Place) -> Entry | None:
        return self.cells.get(self.origin(place))

    def address(self, *corners: Place) -> str:
        """As a formula refers to a cell or a block: `Areas!B5`, or `'Area factors'!B4:F20`."""
        is_plain = re.fullmatch(r"[^\W\d][\w.]*", self.name)
        sheet = self.name if is_plain else "'" + self.name.replace("'", "''") + "'"
        return f"{sheet}!" + ":".join(f"{get_column_letter(column)}{row}" for row, column in corners)


def read_grid(book: WorkbookFile, sheet: Sheet, file: str) -> Grid:
    called = f"{file} sheet '{sheet.name}'"
    written = book.read(sheet, called)
    _check_size(written.cells.height, called)
    raw = written.cells.select(ROW, "column", "style", "value").unique([ROW, "column"], keep="last")
    typed = typed_cells(book, written, called).join(raw, on=[ROW, "column"]).sort(ROW, "column")
    bold, struck = set(book.styles_with("b")), set(book.struck_styles)
    cells = {}
    for each in typed.iter_rows(named=True):
        if each["text"].strip():
            entry = _entry(each, book.number_formats.get(each["style"], "General"))
            is_struck = each["style"] in struck or each["value"] in book.partly_struck
            doubts = (*entry.doubts, *[("struck", "it is struck through, but is read")] * is_struck)
            cells[each[ROW], each["column"]] = entry._replace(bold=each["style"] in bold, doubts=doubts)
    merged = dict(_covered(written.merged, cells, called))
    # A merged cell may keep what its other places held before. No one can see that.
    cells = {
        at: each for at, each in cells.items() if at not in merged or at == (merged[at].top, merged[at].left)
    }
    columns = {column for _, column in cells}
    hidden = frozenset(column for column in columns if any(column in each for each in written.hidden_columns))
    return Grid(sheet.name, sheet.hidden, cells, merged, frozenset(written.hidden_rows), hidden)


def _entry(cell: dict[str, Any], code: str) -> Entry:
    text, number, shown = " ".join(cell["text"].split()), cell["number"], None
    day = cell["day"] if number is None else None
    doubts = []
    if number is not None and (both := displayed(float(cell["value"]), code)):
        text, shown = both
    elif cell["fault"]:
        text = "#FORMULA WITHOUT A VALUE" if text == stored.NO_RESULT else text
        doubts.append(("fault", f"it {cell['fault']}"))
    elif day:
        text = month_text(day, code) or text
        if date_parts(code) == "dm":
            doubts.append(("date", band_as_date(day, code)))
    if cell["doubtful"]:
        doubts.append(("fault", f"a script stored 0 as its formula's result: {RECALCULATE}"))
    if not code.strip(";"):
        doubts.append(("hidden", "its format hides it, but it is read"))
    return Entry(text, number, day, shown, code, doubts=tuple(doubts))


def band_as_date(day: date, code: str) -> str:
    """The reason for doubting a date that may have been typed as a band."""
    second = day.day if "d" in date_parts(code) else day.year % 100
    low, high = sorted((day.month, second))
    band = f"{low}-{high}"
    return f"it holds a date, which the spreadsheet may have made of {band}: type it again as '{band}"


def _covered(
    blocks: Iterable[CellRange], cells: dict[Place, Entry], called: str
) -> Iterator[tuple[Place, CellRange]]:
    height, width = (max((place[axis] for place in cells), default=0) for axis in (0, 1))
    count = len(cells)
    for block in blocks:
        if (block.top, block.left) in cells:
            block = block._replace(bottom=min(block.bottom, height), right=min(block.right, width))
            count += (block.bottom - block.top + 1) * (block.right - block.left + 1)
            _check_size(count, called)
            yield from ((place, block) for place in places_in(block))


def _check_size(cells: int, called: str) -> None:
    if cells > MOST_CELLS:
        raise InputError(
            f"{called} has more than {fmt.number(MOST_CELLS)} cells, the limit for a sheet of tables: "
            "move it to another workbook"
        )


def places_in(block: CellRange) -> Iterator[Place]:
    columns = range(block.left, block.right + 1)
    return ((row, column) for row in range(block.top, block.bottom + 1) for column in columns)


def holds(block: CellRange, place: Place) -> bool:
    return block.top <= place[0] <= block.bottom and block.left <= place[1] <= block.right
