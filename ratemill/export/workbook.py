"""The results as one formatted workbook."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from xlsxwriter.utility import quote_sheetname

from ratemill import formatting as fmt
from ratemill import progress
from ratemill.explain import Explanation
from ratemill.export.live import add_worksheet
from ratemill.export.writer import WorkbookWriter
from ratemill.files import replacing
from ratemill.schema import quoted
from ratemill.warehouse.database import Database

SHEET_ROWS = 1_048_575
"""Excel's limit, less the header. A longer table goes on over more sheets."""
_SAMPLE_ROWS = 200  # a column's width and number format go by its first rows
_FETCH_ROWS = 10_000
_MOST_WIDTH = 60  # characters
_PERCENTAGE_NAME = re.compile(r"(^|_)(change|ratio|credibility|share|increase)$")
_MONEY_NAME = "premium"
_MOST_PERCENTAGE = 10  # 1,000%
_LEAST_MONEY = 20  # a column that reaches this holds amounts, not factors


def export_workbook(
    db: Database, tables: Mapping[str, str], explanations: Sequence[Explanation], path: Path
) -> list[str]:
    """Write a contents sheet, each live worksheet, and each table. Returns notes on split tables."""
    with replacing(path) as private:
        writer, notes = WorkbookWriter(private), []
        contents = writer.sheet("Contents")
        listed: list[tuple[str, str, int | None]] = [
            (add_worksheet(writer, each), f"{each.title}, with live formulas.", None) for each in explanations
        ]
        for done, (table, description) in enumerate(tables.items(), 1):
            sheets = [*_add_table(writer, db, table)]
            listed += [(name, f"{table}: {description}", rows) for name, rows in sheets]
            if len(sheets) > 1:
                notes.append(f"{table} is past Excel's row limit, so it runs over {len(sheets)} sheets.")
            progress.report("Writing sheets", done, len(tables))
        _add_contents(writer, contents, db, listed)
        writer.workbook.close()
    return notes


def _add_contents(
    writer: WorkbookWriter, sheet: Any, db: Database, listed: Sequence[tuple[str, str, int | None]]
) -> None:
    [(as_of, errors)] = db.sql("SELECT as_of, errors FROM audit.current_run").fetchall()
    warning = f", published despite {fmt.count(errors, 'failed check')}" if errors else ""
    sheet.set_column(0, 0, 34)
    sheet.set_column(1, 1, 11, writer.format(num_format="#,##0"))
    sheet.set_column(2, 2, 120)
    sheet.write_string(0, 0, f"Results as of {as_of}{warning}", writer.format(bold=True, font_size=14))
    writer.header(sheet, 2, ["Sheet", "Rows", "Holds"])
    for row, (name, description, rows) in enumerate(listed, 3):
        sheet.write_url(row, 0, f"internal:{quote_sheetname(name)}!A1", string=name)
        writer.write(sheet, row, 1, rows)
        writer.write(sheet, row, 2, description)


def _add_table(writer: WorkbookWriter, db: Database, table: str) -> Iterator[tuple[str, int]]:
    """The name and rows of each sheet that the table takes."""
    result = db.execute(f"FROM {quoted(table)}")
    names, rows = [each[0] for each in result.description], result.fetchmany(min(_SAMPLE_ROWS, SHEET_ROWS))
    samples = [[row[place] for row in rows if row[place] is not None] for place in range(len(names))]
    while True:
        sheet, written = writer.sheet(table), 0
        for place, (name, sample) in enumerate(zip(names, samples, strict=True)):
            longest = max(
                (len(fmt.number(each, 2) if isinstance(each, float) else str(each)) for each in sample),
                default=0,
            )
            pattern = _guess_number_format(name, sample)
            sheet.set_column(
                place,
                place,
                min(_MOST_WIDTH, max(len(name) + 4, longest + 3)),
                pattern and writer.format(num_format=pattern),
            )
        writer.header(sheet, 0, names)
        while rows and written < SHEET_ROWS:
            for row in rows:
                written += 1
                for place, value in enumerate(row):
                    writer.write(sheet, written, place, value)
            rows = result.fetchmany(min(_FETCH_ROWS, SHEET_ROWS - written) or 1)
        sheet.autofilter(0, 0, written, len(names) - 1)
        yield sheet.name, written
        if not rows:
            return


def _guess_number_format(name: str, sample: list[Any]) -> str | None:
    """How a column of floats is shown: as percentages, amounts or factors. The cells keep every digit.

    It is a guess from the name and the first values, since no column declares its unit: a manual's output
    has only a formula and a description.
    """
    if not sample or not isinstance(sample[0], float):
        return None
    if _PERCENTAGE_NAME.search(name) and max(map(abs, sample)) < _MOST_PERCENTAGE:
        return "0.0%"
    if all(each.is_integer() for each in sample):
        return "#,##0.00" if _MONEY_NAME in name else "General"
    return "#,##0.00" if max(map(abs, sample)) >= _LEAST_MONEY else "0.0000"
