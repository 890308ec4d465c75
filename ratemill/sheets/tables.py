"""A block of a sheet as a table of the document model, with its spans and doubts."""

import re
from collections.abc import Iterator, Sequence

from ratemill import pdf
from ratemill.sheets.block import Block
from ratemill.sheets.display import date_parts
from ratemill.sheets.grid import Entry, Grid, Place, band_as_date
from ratemill.sheets.layout import Found

_BAND = re.compile(
    r"\d{1,3} ?(-|–|to) ?\d{1,3}|\d+ ?\+|(under|over|[<>]) ?\d+|\d+ (and|or|&) \w+", re.IGNORECASE
)


def as_table(found: Found, page: int) -> pdf.Table:
    """Blank rows and columns are left out. In the body, a merged cell is repeated in each place it covers."""
    block, depth = found.block, found.depth
    rows = [*_header(block, depth), *(_body_row(block, row) for row in found.body)]
    corners = (block.rows[0], block.columns[0]), (block.rows[-1], block.columns[-1])
    doubts = tuple(dict.fromkeys(_doubts(found, rows)))
    return pdf.Table(page, tuple(map(tuple, rows)), depth, doubts, address=block.grid.address(*corners))


def cell_at(grid: Grid, place: Place, span: int = 1, row_span: int = 1) -> pdf.Cell:
    entry = grid.at(place) or Entry("")
    address = grid.address(grid.origin(place))
    return pdf.Cell(entry.text, span=span, row_span=row_span, address=address, shown=entry.shown)


def _body_row(block: Block, row: int) -> list[pdf.Cell]:
    if (place := block.lone(row)) and block.is_wide(place) and place[1] == block.columns[0]:
        return [cell_at(block.grid, place, len(block.columns)), *[pdf.Cell()] * (len(block.columns) - 1)]
    return [cell_at(block.grid, (row, column)) for column in block.columns]


def _header(block: Block, depth: int) -> Iterator[list[pdf.Cell]]:
    """A label that is not merged runs on over blanks, above columns that have labels of their own."""
    grid, rows, columns = block.grid, block.rows[:depth], block.columns
    edges: set[int] = set()
    for down, row in enumerate(rows):
        owners: list[Place | None] = []
        for at, column in enumerate(columns):
            owner = grid.origin((row, column)) if grid.at((row, column)) else None
            last = owners[-1] if at > 1 and at not in edges else None
            if last and not owner and last not in grid.merged and row != rows[-1]:
                owner = last if all(grid.at((rows[-1], each)) for each in columns[at - 1 : at + 1]) else None
            owners.append(owner)
        cells = []
        for at, owner in enumerate(owners):
            if owner is None or owners.index(owner) < at or (down and owner[0] < row):
                cells.append(pdf.Cell())
            else:
                tall = sum(grid.origin((each, owner[1])) == owner for each in rows)
                cells.append(cell_at(grid, owner, owners.count(owner), tall))
                edges.add(at)
        yield cells


def _doubts(found: Found, cells: Sequence[Sequence[pdf.Cell]]) -> Iterator[pdf.Doubt]:
    block, grid = found.block, found.block.grid
    yield from hidden_doubts(grid, block.columns)
    for kind, reason, row in found.doubts:
        yield pdf.Doubt(kind, reason, None if row is None else block.rows.index(row))
    if not found.depth and len(block.columns) > 2:
        yield from (
            pdf.Doubt("no_header", "no header stands over this column", None, across)
            for across in range(1, len(block.columns))
        )
    yield from _uneven_groups(cells[: found.depth])
    yield from cell_doubts(grid, block.rows, block.columns, found.depth)


def hidden_doubts(grid: Grid, columns: Sequence[int]) -> Iterator[pdf.Doubt]:
    if grid.hidden:
        yield pdf.Doubt("hidden_sheet", f"the sheet '{grid.name}' is hidden, but is read")
    for across, column in enumerate(columns):
        if column in grid.hidden_columns:
            yield pdf.Doubt("hidden", "its column is hidden, but is read", None, across)


def cell_doubts(grid: Grid, rows: Sequence[int], columns: Sequence[int], depth: int) -> Iterator[pdf.Doubt]:
    """The doubts about single rows and cells."""
    entries = [[grid.at((row, column)) or Entry("") for column in columns] for row in rows]
    banded = [any(_BAND.fullmatch(each.text) for each in column) for column in zip(*entries, strict=True)]
    for down, (row, line) in enumerate(zip(rows, entries, strict=True)):
        if row in grid.hidden_rows and down >= depth:
            yield pdf.Doubt("hidden", "its row is hidden, but is read", down)
        heads_bands = down < depth and any(_BAND.fullmatch(each.text) for each in line)
        for across, entry in enumerate(line):
            yield from (pdf.Doubt(kind, reason, down, across) for kind, reason in entry.doubts)
            is_among_bands = heads_bands or (down >= depth and banded[across])
            if entry.day and is_among_bands and date_parts(entry.format) != "dm":
                yield pdf.Doubt("date", band_as_date(entry.day, entry.format), down, across)


def _uneven_groups(header: Sequence[Sequence[pdf.Cell]]) -> Iterator[pdf.Doubt]:
    """Labels over groups of columns, where the first group seems to start before its label does."""
    for down, row in enumerate(header[:-1]):
        starts = [at for at, cell in enumerate(row) if at and cell.text]
        if len(starts) > 1 and starts[0] > 1:
            before = header[-1][starts[0] - 1].text
            if before and before in (cell.text for cell in header[-1][starts[0] :]):
                reason = "the labels above the header do not show which columns they cover: merge them"
                yield from (pdf.Doubt("guessed_header", reason, down, at) for at in range(1, len(row)))
