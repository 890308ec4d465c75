"""One made-up group of families, exported once for each change that is then typed over it."""

from datetime import date

import families
import openpyxl
import polars as pl
from export.live_cases import type_in
from families import CAP, RATES, family

from ratemill.explain import Explanation
from ratemill.export.live import add_worksheet
from ratemill.export.writer import WorkbookWriter
from ratemill.inputs import ROW
from ratemill.worksheet.trace import trace

MEMBERS = [*family("A", "F1", 40, 12, 4, 9, 4), *family("A", "F2", 64, 30, 29, 28, 20, 19, 18, 0)]
"""Rows 2 to 14. The twins tie for the third place. The second family is capped, and its baby has no rate."""
PREMIUM = sum(RATES[age] for age in (40, 12, 9, 4)) + CAP
NONE = "#N/A"
CHANGES = {
    "none": (None, {}, PREMIUM),
    "cap": (None, {"family_cap": 200}, 400),
    "fewer": (None, {"most_children": 2}, PREMIUM - RATES[4]),
    "the baby": (None, {"most_children": 4}, NONE),
    "tobacco": (3, {"tobacco": True}, PREMIUM + RATES[12] / 2),
    "left out": (14, {"tobacco": True}, PREMIUM),
    "a twin's id": (4, {"member_id": "Z"}, NONE),
    "birthday": (5, {"birth_date": date(2010, 6, 16)}, NONE),
    "no child": (3, {"relationship": "spouse"}, NONE),
    "no employee": (2, {"relationship": "spouse"}, NONE),
    "moved": (8, {"family_id": "F1"}, NONE),
}
"""The row of members that is changed, if any; what is typed; and the premium, worked by hand."""


def changed_book(folder):
    manual = families.write_manual(folder / "families")
    groups, members = (
        frame.with_columns(pl.int_range(2, pl.len() + 2).alias(ROW)) for frame in families.frames(MEMBERS)
    )
    traced = trace(manual, "quote", groups, {"members": members})
    cells = {cell: {"table_name": "rates"} for cell in traced.row.cells()}
    writer = WorkbookWriter(folder / "families.xlsx")
    for number in range(len(CHANGES)):
        add_worksheet(
            writer, Explanation(str(number), manual, "quote", groups.row(0, named=True), traced, {}, cells)
        )
    writer.workbook.close()
    book = openpyxl.load_workbook(folder / "families.xlsx")
    for number, (row, typed, _) in enumerate(CHANGES.values()):
        if row is None:
            type_in(book[f"{number} quote"], typed)
            continue
        header, *rows = book[f"{number} members"].rows
        for title, cell in zip(header, next(each for each in rows if each[0].value == row), strict=True):
            cell.value = typed.get(title.value, cell.value)
    return book


def premium(book, change):
    return next(row[3] for row in book[f"{[*CHANGES].index(change)} quote"].values if row[0] == "5")
