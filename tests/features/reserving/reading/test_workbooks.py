"""A made-up triangle: 1.125 doubles, so 2.125 has as much again unpaid."""

from datetime import date

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from results import Results

from ratemill.reserving import reserve

FIRST, SECOND = 43100, 43465  # 1 January 2022 and 2023, counted from 1904
LONG = ["origin", "development", "paid"]


@pytest.mark.parametrize(
    "sheets",
    [
        {"Wide": [["Accident year", 12, 24], [FIRST, 1.125, "2,25"], [SECOND, 2.125]]},
        {"Old": [LONG, [FIRST, 12, 1.125], [FIRST, 24, "2,25"]], "New": [LONG, [SECOND, 12, 2.125]]},
    ],
)
def test_a_triangles_numbers_and_serial_dates_are_those_that_its_workbook_stores(tmp_path, sheets):
    folder, book = tmp_path / "reserving", openpyxl.Workbook()
    folder.mkdir()
    book.epoch = CALENDAR_MAC_1904
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(folder / "triangles.xlsx")
    settings = f"decimal: comma\nbacktest_diagonals: 0\nsheets: {{triangles: {[*sheets]}}}"
    (folder / "settings.yaml").write_text(settings)
    totals = Results(reserve(folder, date(2030, 12, 31)))("totals", method="chain_ladder")
    assert totals.select("unpaid", "valuation_date").row(0) == (2.125, date(2023, 12, 31))
