"""A table that has a CSV file or a sheet to itself, and is read as an input is."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from ratemill import pdf, sheets
from ratemill.errors import InputError, ManualError
from ratemill.inputs import ROW, Cells, InputFolder, Settings
from ratemill.inputs.headers import simplified
from ratemill.manual.definition import is_inside
from ratemill.manual.locate import TablePiece
from ratemill.manual.table_spec import TableSpec
from ratemill.sheets.grid import Grid
from ratemill.sheets.tables import cell_at, cell_doubts, hidden_doubts


def file_path(folder: Path, table: TableSpec) -> Path:
    path = folder / (table.file or "")
    if not is_inside(path, folder):
        raise ManualError(f"'{table.file}' is outside the manual's folder")
    if not path.is_file():
        raise ManualError(f"{path}: no such CSV or XLSX file")
    return path


def file_pieces(folder: Path, table: TableSpec) -> Iterator[TablePiece]:
    """A piece for each run of rows, so that every row keeps the number that a spreadsheet shows."""
    path = file_path(folder, table)
    cells = _read_cells(path, tuple(table.keys))
    frame, book = cells.frame, sheets.read_book(path) if sheets.is_workbook(path) else None
    headers = tuple(frame.drop(ROW).columns)
    runs = frame.with_columns((frame[ROW].diff() != 1).fill_null(True).cum_sum().alias("#run"))
    for run in runs.partition_by("#run", include_key=False):
        body = [[pdf.Cell(text or "") for text in row] for row in run.drop(ROW).iter_rows()]
        piece = TablePiece(None, headers, body, (), run[ROW][0])
        yield replace(_in_workbook(piece, book, cells), filing=table.file) if book else piece


def _read_cells(path: Path, keys: tuple[str, ...]) -> Cells:
    try:
        cells = InputFolder(path.parent, Settings()).read_cells(path.stem, keys)
    except InputError as error:
        cause, advice, _ = str(error).partition(" could each be the input")
        if not advice:
            raise
        raise ManualError(
            f"{cause} could each be the table: name one, with `find: {{sheet: NAME}}`"
        ) from error
    if cells is None:
        raise ManualError(f"{path}: no such CSV or XLSX file")
    return cells


def _in_workbook(piece: TablePiece, book: sheets.Book, cells: Cells) -> TablePiece:
    """With the addresses and doubts that the sheet has as a filing."""
    number = next((at for at, each in enumerate(book.grids) if each.name == cells.sheet), 0)
    grid, columns = book.grids[number], cells.places
    rows = range(piece.first_row, piece.first_row + len(piece.body))
    body = [
        [
            replace(cell_at(grid, (row, column)), text=cell.text)
            for column, cell in zip(columns, line, strict=True)
        ]
        for row, line in zip(rows, piece.body, strict=True)
    ]
    doubts = [replace(each, row=rows[each.row or 0]) for each in cell_doubts(grid, rows, columns, 0)]
    doubts += _sheet_doubts(grid, columns, book.document.pages[number])
    address = grid.address((rows[0], columns[0]), (rows[-1], columns[-1]))
    return replace(piece, body=body, doubts=doubts, address=address)


def _sheet_doubts(grid: Grid, columns: Sequence[int], page: pdf.Page) -> Iterator[pdf.Doubt]:
    yield from hidden_doubts(grid, columns)
    if len(tables := [each for each in page.tables if each.header_rows]) > 1:
        reason = (
            f"the sheet is read as one table, but holds several, as {tables[0].address} and "
            f"{tables[1].address}: choose with `find`"
        )
        yield pdf.Doubt("several_tables", reason)


def by_name(table: TableSpec, piece: TablePiece) -> TableSpec:
    """In a file, a key with no `column` is in the column of its own name, if there is one."""
    named = {
        simplified(header): "^" + re.escape(header).replace("\\ ", " ") + "$" for header in piece.headers
    }
    keys = {
        name: key.model_copy(update={"column": named[simplified(name)]})
        if key.column is None and simplified(name) in named
        else key
        for name, key in table.keys.items()
    }
    return table.model_copy(update={"keys": keys})
