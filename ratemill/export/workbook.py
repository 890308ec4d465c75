"""The results as one formatted workbook."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from xlsxwriter.utility import quote_sheetname

from ratemill import progress
from ratemill.explain import Explanation
from ratemill.export.book import Book
from ratemill.export.live import add_worksheet
from ratemill.files import replacing
from ratemill.schema import quoted
from ratemill.warehouse.database import Database

SHEET_ROWS = 1_048_575
"""Excel's limit, less the header. A longer table goes on over more sheets."""
_SAMPLE_ROWS = 200


def export_workbook(
    db: Database, tables: Mapping[str, str], explanations: Sequence[Explanation], path: Path
) -> list[str]:
    """Write a contents sheet, each live worksheet, and each table. Returns notes on split tables."""
    with replacing(path) as private:
        book, notes = Book(private), []
        contents = book.sheet("Contents")
        listed: list[tuple[str, str, int | None]] = [
            (add_worksheet(book, each), f"{each.title}, with live formulas.", None) for each in explanations
        ]
        for done, (table, description) in enumerate(tables.items(), 1):
            sheets = [*_add_table(book, db, table)]
            listed += [(name, f"{table}: {description}", rows) for name, rows in sheets]
            if len(sheets) > 1:
                notes.append(f"{table} is past Excel's row limit, so it runs over {len(sheets)} sheets.")
            progress.report("Writing sheets", done, len(tables))
        _add_contents(book, contents, db, listed)
        book.workbook.close()
    return notes


def _add_contents(
    book: Book, sheet: Any, db: Database, listed: Sequence[tuple[str, str, int | None]]
) -> None:
    [(as_of, errors)] = db.sql("SELECT as_of, errors FROM audit.current_run").fetchall()
    warning = f", published despite {errors:,} failed checks" if errors else ""
    sheet.set_column(0, 0, 34)
    sheet.set_column(1, 1, 11, book.format(num_format="#,##0"))
    sheet.set_column(2, 2, 120)
    sheet.write_string(0, 0, f"Results as of {as_of}{warning}", book.format(bold=True, font_size=14))
    book.header(sheet, 2, ["Sheet", "Rows", "Holds"])
    for row, (name, description, rows) in enumerate(listed, 3):
        sheet.write_url(row, 0, f"internal:{quote_sheetname(name)}!A1", string=name)
        book.write(sheet, row, 1, rows)
        book.write(sheet, row, 2, description)


def _add_table(book: Book, db: Database, table: str) -> Iterator[tuple[str, int]]:
    """The name and rows of each sheet that the table takes."""
    result = db.execute(f"FROM {quoted(table)}")
    names, rows = [each[0] for each in result.description], result.fetchmany(min(_SAMPLE_ROWS, SHEET_ROWS))
    samples = [[row[place] for row in rows if row[place] is not None] for place in range(len(names))]
    while True:
        sheet, written = book.sheet(table), 0
        for place, (name, sample) in enumerate(zip(names, samples, strict=True)):
            longest = max(
                (len(f"{each:,.2f}" if isinstance(each, float) else str(each)) for each in sample), default=0
            )
            shape = _number_format(name, sample)
            sheet.set_column(
                place,
                place,
                min(60, max(len(name) + 4, longest + 3)),
                shape and book.format(num_format=shape),
            )
        book.header(sheet, 0, names)
        while rows and written < SHEET_ROWS:
            for row in rows:
                written += 1
                for place, value in enumerate(row):
                    book.write(sheet, written, place, value)
            rows = result.fetchmany(min(10_000, SHEET_ROWS - written) or 1)
        sheet.autofilter(0, 0, written, len(names) - 1)
        yield sheet.name, written
        if not rows:
            return


def _number_format(name: str, sample: list[Any]) -> str | None:
    """How a column of fractions is shown. The cells keep every digit."""
    if not sample or not isinstance(sample[0], float):
        return None
    if re.search(r"(^|_)(change|ratio|credibility|share|increase)$", name) and max(map(abs, sample)) < 10:
        return "0.0%"
    if all(each.is_integer() for each in sample):
        return "#,##0.00" if "premium" in name else "General"
    return "#,##0.00" if max(map(abs, sample)) >= 20 else "0.0000"
