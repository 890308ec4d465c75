"""A table that is given by its cells."""

import re
from collections.abc import Iterable, Sequence

from openpyxl.utils import range_boundaries

from ratemill.inputs.formats.workbook_file import CellRange
from ratemill.sheets.block import Block, is_total
from ratemill.sheets.grid import Grid, Place, holds
from ratemill.sheets.headers import header_depth
from ratemill.sheets.layout import Found

_LAST = 1 << 20  # no sheet has more rows or columns
_COLUMN, _ROW = r"\$?[A-Z]{1,3}", r"\$?[0-9]{1,7}"
_REFERENCE = re.compile(
    r"=?(?:(?:'(?P<quoted>(?:[^']|'')+)'|(?P<sheet>[^'!:(),]+))!)?"
    rf"(?P<cells>{_COLUMN}{_ROW}(?::{_COLUMN}{_ROW})?|{_COLUMN}:{_COLUMN}|{_ROW}:{_ROW})",
    re.IGNORECASE | re.ASCII,
)


def reference(text: str) -> tuple[str | None, CellRange] | None:
    """The sheet and cells of `B4:F20`, `Areas!$B$4:$F$20` or `B:F`. None for any other text."""
    if not (found := _REFERENCE.fullmatch(text.strip())):
        return None
    sheet = found["quoted"].replace("''", "'") if found["quoted"] else found["sheet"]
    return sheet, bounds_of(found["cells"])


def bounds_of(cells: str) -> CellRange:
    left, top, right, bottom = range_boundaries(cells.upper())
    (left, right), (top, bottom) = sorted((left or 1, right or _LAST)), sorted((top or 1, bottom or _LAST))
    return CellRange(left, top, right, bottom)


def block_in(grid: Grid, places: Iterable[Place], bounds: CellRange) -> Block:
    return Block(grid, (place for place in places if holds(bounds, place)))


def table_in(block: Block, bounds: CellRange, tables: Sequence[Found]) -> Found:
    """The cells of a range as one table, given the tables that its sheet seems to hold.

    A range that leaves out its table's header takes it. One that stops short of the last row is in doubt.
    """
    grid, found = block.grid, _with_own_header(block)
    top = found.block.rows[0]
    around = next(
        (each for each in tables if holds(each.block.bounds, (top, max(found.block.lines[top])))), None
    )
    if around is None:
        return found
    header = around.block.rows[: around.depth]
    if header and not (top > header[-1] and _opens_with_header(found)):
        block = block.within(row for row in block.rows if row >= header[0])
        block += Block(grid, ((row, at) for row in header for at in block.columns if grid.at((row, at))))
        found = Found(block, sum(row in header for row in block.rows))
    if (row := bounds.bottom + 1) in around.block.lines and around.block.values(row):
        column, first = next(iter(around.block.lines[row].items()))
        if not is_total(first.text):
            reason = f"the table runs on below the range, at {grid.address((row, column))}"
            found.doubts.append(("cut_short", reason, None))
    return found


def _with_own_header(block: Block) -> Found:
    rows = [*block.rows]
    while len(rows) > 1 and len(block.columns) > 1 and block.is_label(rows[0]):
        del rows[0]
    block = block.within(rows)
    is_heading = len(block.columns) == 1 and not block.column(block.columns[0])[0].is_value
    return Found(block, min(header_depth(block) or is_heading, len(rows) - 1))


def _opens_with_header(found: Found) -> bool:
    block = found.block
    first, last = (block.values(block.rows[at]).values() for at in (0, -1))
    is_wordy = not any(each.is_value for each in first) and any(each.is_value for each in last)
    return bool(found.depth) and (is_wordy or all(each.bold for each in first))
