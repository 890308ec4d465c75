"""The parts of an .xlsx file, streamed as they are written.

openpyxl's streaming reader gives a formula or its result but not both, and neither merged cells nor hidden
rows; calamine refuses a workbook for one `#SPILL!`. So the XML is parsed here, and openpyxl explains it.
"""

import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

import polars as pl
from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils import column_index_from_string, range_boundaries
from openpyxl.utils.escape import unescape

from ratemill import formatting as fmt
from ratemill.errors import InputError
from ratemill.inputs import limits
from ratemill.inputs.raw_sheet import ROW, CellComment, check_width

_TRUE = ("1", "true")
_BATCH_CELLS = 200_000
_WRITTEN = pl.Schema(
    {
        ROW: pl.Int64(),
        "column": pl.Int32(),
        "style": pl.String(),
        "kind": pl.String(),
        "value": pl.String(),
        "formula": pl.Boolean(),
    }
)
_EAST_ASIAN_DATES = dict.fromkeys((*range(27, 32), 36, *range(50, 59)), "yyyy-mm-dd")
"""Built-in formats that openpyxl does not list."""


class Sheet(NamedTuple):
    name: str
    part: str
    hidden: bool


class CellRange(NamedTuple):
    """A block of cells, counted from 1, with its last row and column included."""

    left: int
    top: int
    right: int
    bottom: int


@dataclass
class WrittenSheet:
    cells: pl.DataFrame
    """A row for each cell that holds a value or a formula."""
    hidden_rows: list[int] = field(default_factory=list)
    merged: list[CellRange] = field(default_factory=list)
    arrays: list[CellRange] = field(default_factory=list)
    """Blocks that one formula fills."""
    hidden_columns: list[range] = field(default_factory=list)


class WorkbookFile:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._names = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
        book = self._root("xl/workbook.xml")
        links = {link.get("Id"): link.attrib for link in self._root("xl/_rels/workbook.xml.rels")}
        self._parts = {link["Type"].rpartition("/")[2]: _target(link) for link in links.values()}
        self.sheets = []
        for sheet in book.iterfind("{*}sheets/{*}sheet"):
            link = links.get(next((value for key, value in sheet.items() if key.endswith("}id")), ""))
            if link:
                hidden = sheet.get("state", "visible") != "visible"
                self.sheets.append(Sheet(sheet.attrib["name"], _target(link), hidden))
        self.from_1904 = any(each.get("date1904") in _TRUE for each in book.iterfind("{*}workbookPr"))
        self.never_calculated = any(
            each.get("fullCalcOnLoad") in _TRUE or each.get("calcOnSave") in ("0", "false")
            for each in book.iterfind("{*}calcPr")
        )
        """A script wrote it, and left its formulas for a spreadsheet program to calculate."""
        self.defined_names = [
            (each.attrib["name"], each.text or "") for each in book.iterfind("{*}definedNames/{*}definedName")
        ]
        """Each with what it refers to. Several sheets may define the same name."""
        self.partly_struck: set[str] = set()
        """Of the texts read so far, those with some characters struck through."""

    def excel_tables(self, sheet: Sheet) -> Iterator[dict[str, str]]:
        """The attributes of each table that a sheet declares, such as `displayName` and `ref`."""
        return (table.attrib for table in self._attached(sheet, "table"))

    def comments(self, sheet: Sheet) -> Iterator[CellComment]:
        """Excel stores a threaded comment among these too, after a notice that ends in `Comment:`."""
        for part in self._attached(sheet, "comments"):
            for comment in part.iterfind("{*}commentList/{*}comment"):
                column, row, *_ = range_boundaries(comment.attrib["ref"])
                text = "".join(comment.itertext()).rpartition("\nComment:")[2]
                if row and column:
                    yield CellComment(row, column - 1, text)

    def _attached(self, sheet: Sheet, kind: str) -> Iterator[Element]:
        folder, name = posixpath.split(sheet.part)
        if (links := f"{folder}/_rels/{name}.rels") in self._names:
            for link in self._root(links):
                part = _target(link.attrib, f"/{folder}")
                if link.attrib["Type"].endswith(f"/{kind}") and part in self._names:
                    yield self._root(part)

    @cached_property
    def number_formats(self) -> dict[str, str]:
        """The number format of each style."""
        if (part := self._parts.get("styles", "xl/styles.xml")) not in self._names:
            return {}
        styles = self._root(part)
        own = {
            int(each.attrib["numFmtId"]): each.get("formatCode", "")
            for each in styles.iterfind("{*}numFmts/{*}numFmt")
        }
        codes = BUILTIN_FORMATS | _EAST_ASIAN_DATES | own
        return {
            str(place): codes.get(int(style.get("numFmtId", 0)), "General")
            for place, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        }

    @cached_property
    def struck_styles(self) -> list[str]:
        """The styles whose font is struck through."""
        return self.styles_with("strike")

    def styles_with(self, effect: str) -> list[str]:
        """The styles whose font has an effect: `strike`, or `b` for bold."""
        if (part := self._parts.get("styles", "xl/styles.xml")) not in self._names:
            return []
        styles = self._root(part)
        fonts = {
            str(place)
            for place, font in enumerate(styles.iterfind("{*}fonts/{*}font"))
            if any(each.get("val", "1") in _TRUE for each in font.iterfind("{*}" + effect))
        }
        cells = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        return [str(place) for place, style in cells if style.get("fontId") in fonts]

    @cached_property
    def _strings(self) -> list[str]:
        part = self._parts.get("sharedStrings", "xl/sharedstrings.xml")
        elements = self._elements(part) if part in self._names else ()
        strings = []
        for element in elements:
            if _name(element) == "si":
                strings.append(self._string(element))
                element.clear()
        return strings

    def _string(self, element: Element) -> str:
        text = _text(element)
        if any(each.get("val", "1") in _TRUE for each in element.iterfind("{*}r/{*}rPr/{*}strike")):
            self.partly_struck.add(text)
        return text

    def read(self, sheet: Sheet, called: str, last_row: int | None = None) -> WrittenSheet:
        """A sheet, or its first rows. A row or cell that does not say where it is follows the one before."""
        written = WrittenSheet(pl.DataFrame(schema=_WRITTEN))
        batch: list[object] = []
        row = height = width = 0
        for element in self._elements(sheet.part):
            if not element.tag.endswith(("row", "mergeCell", "col")):
                continue
            if _name(element) == "mergeCell":
                written.merged += _spans(element)
            elif _name(element) == "col" and _is_hidden(element, "width"):
                written.hidden_columns.append(
                    range(int(element.attrib["min"]), int(element.attrib["max"]) + 1)
                )
            elif _name(element) == "row":
                row = int(element.get("r") or _row_of_first_cell(element) or row + 1)
                if last_row and row > last_row:
                    break
                if _is_hidden(element, "ht"):
                    written.hidden_rows.append(row)
                if reach := self._add_cells(element, row, batch, written.arrays):
                    height, width = max(height, row), max(width, reach)
                    _check_extent(height, width, called)
                element.clear()
                if len(batch) > _BATCH_CELLS * len(_WRITTEN):
                    written.cells.vstack(_frame(batch), in_place=True)
                    batch.clear()
        written.cells = written.cells.vstack(_frame(batch)).rechunk()
        if not last_row:
            check_width(width, called)
        return written

    def _add_cells(self, cells: Element, row: int, batch: list[object], arrays: list[CellRange]) -> int:
        """Add a row's cells to the batch, and give the last column that holds anything."""
        column = reach = 0
        for cell in cells:
            place = cell.get("r")
            column = column_index_from_string(place.rstrip("0123456789")) if place else column + 1
            kind, value, formula = cell.get("t", "n"), None, False
            for child in cell:
                if child.tag[-1] == "v":
                    value = value or child.text
                elif child.tag[-1] == "f":
                    formula = True
                    arrays += _spans(child) if child.get("t") == "array" else ()
                elif child.tag[-2:] == "is":
                    value = self._string(child)
            if kind == "s" and value:
                value = self._strings[int(value)]
            if value or (formula and kind != "str"):  # a formula may give an empty text
                batch += (row, column, cell.get("s", "0"), kind, value or None, formula)
                reach = max(reach, column)
        return reach

    def _root(self, part: str) -> Element:
        return fromstring(self._archive.read(self._names[part]))

    def _elements(self, part: str) -> Iterator[Element]:
        with self._archive.open(self._names[part]) as source:
            for _, element in iterparse(source):
                yield element


def _frame(batch: list[object]) -> pl.DataFrame:
    """The cells whose fields follow one another in this list."""
    return pl.DataFrame({name: batch[at :: len(_WRITTEN)] for at, name in enumerate(_WRITTEN)}, _WRITTEN)


def _name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _is_hidden(line: Element, size: str) -> bool:
    return line.get("hidden") in _TRUE or float(line.get(size) or 1) == 0


def _target(link: dict[str, str], folder: str = "/xl") -> str:
    return posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/").lower()


def _row_of_first_cell(row: Element) -> str:
    return row[0].get("r", "").lstrip("ABCDEFGHIJKLMNOPQRSTUVWXYZ") if len(row) else ""


def _spans(element: Element) -> list[CellRange]:
    """The block that an element refers to, unless it is one cell or has no end."""
    bounds = range_boundaries(element.attrib["ref"]) if ":" in element.get("ref", "") else [None]
    return [] if None in bounds else [CellRange(*bounds)]


def _text(string: Element) -> str:
    """A text without its note marks in superscript, and without its guide to pronunciation."""
    text = ""
    for child in string:
        if child.tag[-1] == "t":
            text += child.text or ""
        elif _name(child) == "r":
            run = child.findtext("{*}t", "")
            raised = child.find("{*}rPr/{*}vertAlign[@val='superscript']") is not None
            text += _raised(run, text) if raised and len(string) > 1 else run
    return unescape(text) if "_x" in text else text


def _raised(run: str, before: str) -> str:
    """What stays of raised characters. A power of ten, or cents, is kept apart and so is no number."""
    if not run.strip() or run.strip().lower() in ("st", "nd", "rd", "th"):
        return run
    power = re.search(r"(?<![\d.,])10$", before) and re.fullmatch(r"[-−+]?\d+", run.strip())
    cents = re.search(r"\d[.,]?$", before) and re.fullmatch(r"[.,]?\d\d+", run.strip())
    return f"^{run}" if power or cents else " " * run.endswith(" ")


def _check_extent(height: int, width: int, called: str) -> None:
    if width * height > limits.WORKBOOK_CELLS:
        raise InputError(
            f"{called} reaches {fmt.number(height)} rows by {fmt.number(width)} columns, "
            f"past the limit of {fmt.number(limits.WORKBOOK_CELLS)} cells: "
            "delete stray cells, or save it as CSV or Parquet"
        )
