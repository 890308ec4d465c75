"""A workbook as a document, with a page for each sheet."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from ratemill import formatting as fmt
from ratemill import pdf
from ratemill.errors import InputError, suggestion
from ratemill.inputs import limits
from ratemill.inputs.files import FORMATS, TABLE_ENDINGS
from ratemill.inputs.formats.workbook import opened
from ratemill.inputs.formats.workbook_file import CellRange
from ratemill.sheets.grid import Grid, read_grid
from ratemill.sheets.layout import Found, filled_places, find_tables
from ratemill.sheets.pages import as_page
from ratemill.sheets.ranges import block_in, bounds_of, reference, table_in

_MOST_LISTED = 12


class NotInBookError(InputError):
    """A workbook has no sheet, name or table that is called so."""


class ExcelTable(NamedTuple):
    name: str
    sheet: str
    cells: CellRange
    """Without its row of totals."""
    header_rows: int
    total_rows: int


def is_workbook(path: Path | str) -> bool:
    """Whether a file's name is that of a workbook, even in a format that `read` refuses."""
    ending = Path(path).suffix.lower()
    return ending in TABLE_ENDINGS and FORMATS.get(ending, ".xlsx") == ".xlsx"


def read(path: Path | str, *, pages: Sequence[int] | None = None) -> pdf.Document:
    """The text and tables of the given sheets, numbered from 1. A sheet's name is its first line of text."""
    book = read_book(Path(path))
    if missing := [number for number in pages or () if not 1 <= number <= len(book.grids)]:
        raise InputError(f"{path}: there is no sheet {missing[0]}; the last is {len(book.grids)}")
    return pdf.Document(tuple(page for page in book.document.pages if pages is None or page.number in pages))


def read_book(path: Path) -> "Book":
    if not path.is_file():
        raise InputError(f"{path}: no such file")
    if path.suffix.lower() not in FORMATS:
        raise InputError(f"{path} is not read: save it as .xlsx")
    limits.check_size(path, str(path), ".xlsx")
    with opened(path, str(path)) as file:
        tables = []
        for sheet in file.sheets:
            for each in file.excel_tables(sheet):
                cells, totals = bounds_of(each["ref"]), int(each.get("totalsRowCount", 0))
                cells = cells._replace(bottom=cells.bottom - totals)
                header = int(each.get("headerRowCount", 1))
                tables.append(ExcelTable(each["displayName"], sheet.name, cells, header, totals))
        grids = [read_grid(file, sheet, str(path)) for sheet in file.sheets]
        return Book(path.name, grids, tables, file.defined_names)


@dataclass(frozen=True)
class Book:
    file: str
    grids: Sequence[Grid]
    excel_tables: Sequence[ExcelTable]
    defined_names: Sequence[tuple[str, str]]

    @cached_property
    def document(self) -> pdf.Document:
        pages = (as_page(at + 1, grid, self._found[at]) for at, grid in enumerate(self.grids))
        return pdf.Document(tuple(pages))

    @cached_property
    def _found(self) -> list[list[Found]]:
        return [self._tables_of(grid) for grid in self.grids]

    def _tables_of(self, grid: Grid) -> list[Found]:
        """A table that the sheet declares is taken as it is."""
        declared, rest = [], filled_places(grid)
        for table in self.excel_tables:
            block = block_in(grid, rest, table.cells) if table.sheet == grid.name else None
            if block and len(block.rows) > table.header_rows:
                declared.append(Found(block, table.header_rows))
                whole = table.cells._replace(bottom=table.cells.bottom + table.total_rows)
                rest -= set(block_in(grid, rest, whole).places)
        return [*declared, *find_tables(grid, rest)]

    def select(self, sheet: str | None, cells: str | None = None) -> pdf.Document:
        """The sheets that match a name or pattern; or a range, defined name or Excel table, as one table.

        A sheet that is asked for by name may be hidden.
        """
        names = [grid.name for grid in self.grids]
        chosen = [at for at, name in enumerate(names) if sheet is None or _matches(name, sheet)]
        if not chosen:
            listed = fmt.first_few([f"'{name}'" for name in names], _MOST_LISTED)
            raise NotInBookError(
                f"{self.file} has no sheet '{sheet}', only {listed}{suggestion(sheet or '', names)}"
            )
        if cells is None:
            pages = [self.document.pages[at] for at in chosen]
        else:
            ranges = [
                (at, bounds)
                for on, bounds in self._meanings(cells)
                for at in chosen
                if _same(names[at], on or names[at])
            ]
            if not ranges:
                raise NotInBookError(f"in {self.file}, the range '{cells}' is not on the sheet '{sheet}'")
            if len(ranges) > 1 and sheet is None:
                raise InputError(f"several sheets of {self.file} have a range '{cells}': give its `sheet`")
            pages = [self._page_of_range(*each) for each in ranges]
        asked = sheet or (names[pages[0].number - 1] if cells else "")
        return pdf.Document(
            tuple(_unhidden(page) if _same(page.sheet or "", asked) else page for page in pages)
        )

    def _meanings(self, cells: str) -> list[tuple[str | None, CellRange]]:
        """The sheet and cells of each table or name that is called so, or else of the reference."""
        found: list[tuple[str | None, CellRange]] = [
            (each.sheet, each.cells) for each in self.excel_tables if _same(each.name, cells)
        ]
        for meaning in (meaning for name, meaning in self.defined_names if _same(name, cells)):
            if not (place := reference(meaning)):
                raise InputError(f"in {self.file}, '{cells}' is {meaning}, which is not one block of cells")
            found.append(place)
        if found := found or [*filter(None, [reference(cells)])]:
            return found
        names = [*(each.name for each in self.excel_tables), *(name for name, _ in self.defined_names)]
        raise NotInBookError(
            f"'{cells}' is no range such as B4:F20, and no name or table in {self.file}"
            + suggestion(cells, names)
        )

    def _page_of_range(self, at: int, bounds: CellRange) -> pdf.Page:
        """The one table, after the text that stands above it."""
        grid = self.grids[at]
        block = block_in(grid, filled_places(grid), bounds)
        found = table_in(block, bounds, self._found[at]) if block.rows else None
        if not (found and found.body):
            corners = (bounds.top, bounds.left), (bounds.bottom, bounds.right)
            raise InputError(f"{grid.address(*corners)} of {self.file} has no rows of values")
        others = [each for each in self._found[at] if not set(each.block.places) & set(found.block.places)]
        tables = sorted([found, *others], key=lambda each: each.block.places[0])
        page = as_page(at + 1, grid, tables)
        last = page.blocks.index(page.tables[tables.index(found)])
        lines = (each for each in page.blocks[:last] if isinstance(each, pdf.Text))
        return replace(page, blocks=(*lines, page.blocks[last]))


def _same(name: str, other: str) -> bool:
    return name.strip().casefold() == other.strip().casefold()


def _matches(name: str, pattern: str) -> bool:
    return fnmatchcase(name.strip().casefold(), pattern.strip().casefold())


def _unhidden(page: pdf.Page) -> pdf.Page:
    blocks = (
        replace(each, doubts=tuple(doubt for doubt in each.doubts if doubt.kind != "hidden_sheet"))
        if isinstance(each, pdf.Table)
        else each
        for each in page.blocks
    )
    return replace(page, blocks=tuple(blocks))
