"""What a sheet's cells say, and the tables that a range names. The sheets are made up."""

import json
from datetime import date

import pytest
from drawn_sheets import workbook
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.table import Table
from support import ratemill

from ratemill import sheets
from ratemill.errors import InputError
from ratemill.sheets.display import displayed

RATES = "Ages\nAge | Male | Female\n0-19 | 1.10 | 1.00\n20-39 | 1.30 | 1.20\n40+ | 1.50 | 1.40"
ACCOUNTING = '_("$"* #,##0.00_);_("$"* \\(#,##0.00\\);_("$"* "-"??_);_(@_)'


def texts(table):
    return [[cell.text for cell in row] for row in table.rows]


@pytest.mark.parametrize(
    ("stored", "code", "text", "shown"),
    [
        (1.5, "0.000", "1.500", None),
        (1.2345, "0.00", "1.2345", "1.23"),
        (1.005, "0.00", "1.005", "1.01"),
        (0.0004, "0.00", "0.0004", "0.00"),
        (1.1 * 1.1, "0.00", "1.21", None),
        (1000.1 - 1000.05, "0.00", "0.05", None),
        (0.1 + 0.2 - 0.3, "0.00", "0.00", None),
        (0.07, "0.0%", "7.0%", None),
        (0.12345, "0%", "12.345%", "12%"),
        (25000, "[$$-409]#,##0", "$25,000", None),
        (-4.23, ACCOUNTING, "-$4.23", None),
        (0, ACCOUNTING, "$0.00", None),
        (65, '0"+"', "65+", None),
        (1 / 3, "General", "0.333333333333333", None),
    ],
)
def test_a_number_keeps_its_format_and_all_its_digits(stored, code, text, shown):
    assert displayed(stored, code) == (text, shown)


@settings(derandomize=True, max_examples=100)
@given(st.floats(-1e12, 1e12), st.sampled_from(["General", "0", "0.00", "#,##0.0##", "0.0%", ACCOUNTING]))
def test_no_format_changes_a_value(stored, code):
    text, _ = displayed(stored, code)
    read = float(text.replace("$", "").replace(",", "").removesuffix("%")) / (100 if "%" in text else 1)
    assert read == pytest.approx(stored, rel=1e-11, abs=1e-12)


def test_what_cannot_be_seen_or_trusted_is_doubted(tmp_path):
    def spoil(book):
        sheet = book["Rates"]
        sheet["A3"], sheet["A3"].number_format = date(2025, 1, 5), "d-mmm"
        sheet["B3"], sheet["C3"] = "#REF!", "=B3*2"
        sheet["B4"].font = Font(strike=True)
        sheet["B5"] = CellRichText(TextBlock(InlineFont(strike=True), "5"), "10")
        sheet.row_dimensions[5].hidden = sheet.column_dimensions["C"].hidden = True
        book["Old"].sheet_state = "hidden"

    table, old = sheets.read(workbook(tmp_path / "a.xlsx", {"Rates": RATES, "Old": RATES}, spoil)).tables
    assert {(each.kind, each.row, each.column) for each in table.doubts} == {
        ("date", 1, 0),
        ("fault", 1, 1),
        ("fault", 1, 2),
        ("struck", 2, 1),
        ("struck", 3, 1),
        ("hidden", 3, None),
        ("hidden", None, 2),
    }
    assert any("made of 1-5" in each.reason for each in table.doubts)
    assert [each.kind for each in old.doubts] == ["hidden_sheet"]


@pytest.fixture(scope="module")
def named(tmp_path_factory):
    def name(book):
        book.defined_names["AgeRates"] = DefinedName("AgeRates", attr_text="'Age rates'!$A$3:$B$5")
        book.defined_names["Lost"] = DefinedName("Lost", attr_text="#REF!")
        book["Both"].add_table(Table(displayName="Fees", ref="C1:D3", totalsRowCount=1))

    drawings = {
        "Age rates": RATES,
        "Both": "Plan | Load | Tier | Fee\nGold | 1.10 | EE | 2.50\n| | Total | 2.50",
    }
    return sheets.read_book(workbook(tmp_path_factory.mktemp("named") / "a.xlsx", drawings, name))


@pytest.mark.parametrize(
    ("sheet", "cells"),
    [("age rates", "A2:B5"), (None, "'Age rates'!A:B"), (None, "agerates"), ("Age*", "a1:b9")],
)
def test_a_range_or_a_name_is_one_table_under_its_header(named, sheet, cells):
    (table,) = named.select(sheet, cells).tables
    assert texts(table) == [["Age", "Male"], ["0-19", "1.10"], ["20-39", "1.30"], ["40+", "1.50"]]
    assert (table.header_rows, table.doubts, table.rows[1][1].address) == (1, (), "'Age rates'!B3")


def test_an_excel_table_stays_apart_from_cells_that_touch_it(named):
    assert [table.address for table in named.select("Both").tables] == ["Both!A1:B2", "Both!C1:D2"]
    assert texts(named.select(None, "Fees").tables[0]) == [["Tier", "Fee"], ["EE", "2.50"]]


def test_a_range_that_stops_short_is_doubted(named):
    (doubt,) = named.select("Age rates", "A2:C4").tables[0].doubts
    assert "runs on below the range, at 'Age rates'!A5" in doubt.reason


@pytest.mark.parametrize(
    ("sheet", "cells", "message"),
    [
        ("Age rate", None, "no sheet 'Age rate', only 'Age rates', 'Both'"),
        (None, "A2:C5", "give its `sheet`"),
        ("Both", "AgeRates", "is not on the sheet 'Both'"),
        (None, "AgeRate", "did you mean 'AgeRates'"),
        (None, "Lost", "is #REF!"),
        ("Both", "F9:G12", "Both!F9:G12 of a.xlsx has no rows"),
    ],
)
def test_a_table_that_is_not_there_is_an_error(named, sheet, cells, message):
    with pytest.raises(InputError, match=message):
        named.select(sheet, cells)


def test_extract_gives_a_workbooks_tables_and_one_doubt_for_unseen_digits(tmp_path):
    def lengthen(book):
        book["Rates"]["B3"], book["Rates"]["C4"] = 1.1049, 1.2001

    result = ratemill("extract", workbook(tmp_path / "a.xlsx", {"Rates": RATES}, lengthen), check=True)
    (table,) = json.loads(result.stdout)
    assert (table["sheet"], table["range"], table["headings"]) == ("Rates", "Rates!A2:C5", ["Rates", "Ages"])
    assert table["rows"][1] == ["0-19", "1.1049", "1.00"] and len(table["doubts"]) == 1
    assert "Rates!B3: it shows 1.10 but holds 1.1049, and 1 more" in result.stderr


@pytest.mark.parametrize(("name", "message"), [("a.xls", "save it as .xlsx"), ("a.xlsx", "is it damaged")])
def test_a_file_that_is_no_workbook_is_refused(tmp_path, name, message):
    (tmp_path / name).write_text("Age,Rate")
    with pytest.raises(InputError, match=message):
        sheets.read(tmp_path / name)
