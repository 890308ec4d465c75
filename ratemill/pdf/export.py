"""Write tables as JSON, CSV or a workbook. Every cell stays the text that was printed."""

import csv
import json
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple, TextIO

from ratemill.pdf.model import Doubt, Page, Table, Text
from ratemill.spreadsheet import inert

HEADING_LINES = 6
_TABLE_COLUMN_PIXELS, _CONTENTS_COLUMN_PIXELS = 400, 900  # the widest that a workbook's columns grow


class TitledTable(NamedTuple):
    table: Table
    number: int
    """Its place among the tables of its page, from 1."""
    headings: tuple[str, ...]
    """The last lines of text above it. A table that continues keeps those of its first part."""
    sheet: str | None = None


def titled_tables(pages: Iterable[Page]) -> Iterator[TitledTable]:
    """Each table with the headings above it. They carry over a page break, but not over a missing page."""
    lines: list[str] = []
    headings: tuple[str, ...] = ()
    counts: Counter[int] = Counter()
    previous = 0
    for page in pages:
        if page.number != previous + 1 or page.unreadable or page.sheet:
            lines, headings = [], ()
        previous = page.number
        for block in page.blocks:
            if isinstance(block, Text):
                lines = [*lines, block.text][-HEADING_LINES:]
            else:
                headings, lines = tuple(lines) or headings, []
                counts[page.number] += 1
                yield TitledTable(block, counts[page.number], headings, page.sheet)


def all_doubts(table: Table) -> list[Doubt]:
    """The reader's doubts, and one for all the cells of a workbook that hold more digits than they show."""
    longer = [
        (down, across, cell)
        for down, row in enumerate(table.rows)
        for across, cell in enumerate(row)
        if cell.shown
    ]
    if not longer:
        return [*table.doubts]
    down, across, cell = longer[0]
    others = f", and {len(longer) - 1} more do the like" if len(longer) > 1 else ""
    reason = f"it shows {cell.shown} but holds {cell.text}{others}; every digit is given"
    return [*table.doubts, Doubt("more_digits", reason, down, across)]


def write_json(tables: Iterable[TitledTable], file: TextIO) -> None:
    """A list with a table on each line."""
    file.write("[")
    for index, each in enumerate(tables):
        file.write((",\n" if index else "\n") + json.dumps(_as_json(each), ensure_ascii=False))
    file.write("\n]\n")


def _as_json(each: TitledTable) -> dict[str, Any]:
    table = each.table
    return {
        "page": table.page,
        **({"sheet": each.sheet, "range": table.address} if each.sheet else {}),
        "rows": [[cell.text for cell in row] for row in table.rows],
        "header_rows": table.header_rows,
        "headings": each.headings,
        "spans": [
            {"row": down, "column": across, "columns": cell.span}
            for down, row in enumerate(table.rows)
            for across, cell in enumerate(row)
            if cell.span > 1
        ],
        "row_spans": [
            {"row": down, "column": across, "rows": cell.row_span}
            for down, row in enumerate(table.rows)
            for across, cell in enumerate(row)
            if cell.row_span > 1
        ],
        "ocr": _by_ocr(table),
        "doubts": [
            {"row": doubt.row, "column": doubt.column, "reason": doubt.reason} for doubt in all_doubts(table)
        ],
    }


def _by_ocr(table: Table) -> bool:
    return any(cell.ocr for row in table.rows for cell in row)


def write_csv(tables: Iterable[TitledTable], file: TextIO) -> None:
    """Each table's rows, with an empty line between tables."""
    writer = csv.writer(file, lineterminator="\n")
    for index, each in enumerate(tables):
        if index:
            writer.writerow([])
        writer.writerows([inert(cell.text) for cell in row] for row in each.table.rows)


def _in_sheet(doubt: Doubt) -> str:
    """A doubt with its place as a spreadsheet names it."""
    from xlsxwriter.utility import xl_col_to_name

    column = "" if doubt.column is None else xl_col_to_name(doubt.column)
    row = "" if doubt.row is None else str(doubt.row + 1)
    place = column + row if column and row else f"column {column}" if column else row and f"row {row}"
    return f"{place}: {doubt.reason}" if place else doubt.reason


def write_xlsx(tables: Iterable[TitledTable], path: Path) -> None:
    """A sheet for each table, then one that lists their headings and doubts. OCR's cells are in italics."""
    import xlsxwriter

    with xlsxwriter.Workbook(path) as book:
        formats = {
            (header, ocr): book.add_format({"num_format": "@", "bold": header, "italic": ocr})
            for header in (True, False)
            for ocr in (True, False)
        }
        contents = [("Sheet", "Page", "Read by", "Headings", "Doubts")]
        for table, number, headings, _ in tables:
            sheet = book.add_worksheet(f"Page {table.page}" + (f" ({number})" if number > 1 else ""))
            for down, row in enumerate(table.rows):
                for across, cell in enumerate(row):
                    style = formats[down < table.header_rows, cell.ocr]
                    if cell.span > 1:
                        sheet.merge_range(down, across, down, across + cell.span - 1, "", style)
                    if cell.text:
                        sheet.write_string(down, across, cell.text, style)
            sheet.freeze_panes(table.header_rows, 0)
            sheet.autofit(_TABLE_COLUMN_PIXELS)
            source = table.address or ("OCR" if _by_ocr(table) else "text layer")
            doubts = "; ".join(map(_in_sheet, all_doubts(table)))
            contents.append((sheet.name, str(table.page), source, " / ".join(headings), doubts))
        sheet = book.add_worksheet("Contents")
        for down, entry in enumerate(contents):
            for across, text in enumerate(entry):
                sheet.write_string(down, across, text, formats[not down, False])
        sheet.autofit(_CONTENTS_COLUMN_PIXELS)
