"""A manual whose tables are in a made-up workbook."""

from datetime import date

import openpyxl
import pytest
from drawn_sheets import workbook
from manual.made_up import errors, findings, write
from typer.testing import CliRunner

from ratemill.errors import ManualError
from ratemill.manual import read_manual
from ratemill.pipelines.cli import app

SHEETS = {
    "Cover": "Made-up Mutual*\nRates are for each member.",
    "Factors": """
        Area factors* |         | | Tier loads*
        Area*         | Factor* | | Tier*    | Load*
        North         | 1.10    | | Employee | 0%
        South         | 0.95    | | Family   | 12.5%

        Industry factors*
        Industry*     | Factor*
        Mining        | 1.40
        Use the factor of the main site.
        """,
    "Plan A": "Age | Rate\n0-19 | 10.00\n20-39 | 20.00\n40+ | 30.00",
    "Plan B": "Age | Rate\n0-19 | 11.00\n20-39 | 22.00\n40+ | 33.00",
}
AGES = "keys: {age: {type: band}}"


def read(folder, table, change=lambda book: None, sheets=SHEETS, **files):
    workbook(folder / "rates.xlsx", sheets, change)
    filings = "" if "file:" in table else "filings: rates.xlsx\n"
    return read_manual(write(folder, manual=f"{filings}tables:\n  rates: {{{table}}}", **files))


@pytest.mark.parametrize(
    "where",
    [
        "find: {title: Area factors}",
        "find: {header: [Area, Factor]}",
        "find: {sheet: Factors, range: 'A2:B4'}",
        "file: rates.xlsx, find: {title: Area factors}",
        "file: rates.xlsx, sheet: Factors, range: 'A3:B4'",
    ],
)
def test_a_table_is_found_apart_from_those_beside_and_below_it(tmp_path, where):
    manual = read(tmp_path, f"{where}, keys: {{area: {{}}}}")
    assert manual.cells.select("value", "filing", "address", "page").rows() == [
        (1.10, "rates.xlsx", "Factors!B3", None),
        (0.95, "rates.xlsx", "Factors!B4", None),
    ]
    assert findings(manual) == []


def test_a_layout_that_repeats_takes_a_key_from_each_sheets_name(tmp_path):
    keys = "{plan: {from: page, pattern: 'Plan (\\w)'}, age: {type: band}}"
    rates = read(tmp_path, f"find: {{sheet: 'Plan *'}}, keys: {keys}").tables["rates"]
    assert rates.filter(age_low=40).select("plan", "value").rows() == [("A", 30), ("B", 33)]


def lengthen(book):
    book["Plan A"]["B2"], book["Plan A"]["B3"], book["Plan A"]["B4"] = 10.004, 20.006, (0.1 + 0.2) * 100


@pytest.mark.parametrize(
    ("digits", "values", "warned"),
    [
        ("{}", [10.004, 20.006, 30], 1),
        ("{digits: stored}", [10.004, 20.006, 30], 0),
        ("{digits: shown}", [10, 20.01, 30], 0),
    ],
)
def test_unseen_digits_are_one_warning_until_the_manual_says_which_rate(tmp_path, digits, values, warned):
    manual = read(tmp_path, f"find: {{sheet: Plan A}}, {AGES}, value: {digits}", lengthen)
    assert manual.tables["rates"]["value"].to_list() == values
    told = [
        "2 cells" in each.message and "B2 shows 10.00 and holds 10.004" in each.message
        for each in findings(manual)
    ]
    assert told == [True] * warned


@pytest.mark.parametrize("where", ["find: {sheet: Plan A}", "file: rates.xlsx"])
def test_each_flaw_of_a_sheet_is_told_at_its_cell(tmp_path, where):
    def spoil(book):
        sheet = book["Plan A"]
        sheet["A2"], sheet["A2"].number_format = date(2025, 1, 19), "d-mmm"
        sheet["B4"] = "#DIV/0!"
        sheet.row_dimensions[3].hidden = True

    manual = read(tmp_path, f"{where}, {AGES}", spoil, {"Plan A": SHEETS["Plan A"]})
    told = {
        (each.severity, each.address.removeprefix("'Plan A'!")): each.message for each in findings(manual)
    }
    assert told.keys() == {
        ("error", "A2"),
        ("warning", "B2"),
        ("warning", "B3"),
        ("error", "B4"),
        ("warning", "B4"),
    }
    assert (
        "at 'Plan A'!A2, it holds a date, which the spreadsheet may have made of 1-19"
        in told["warning", "B2"]
    )
    assert "hidden rows are read" in told["warning", "B3"]


def test_a_whole_file_cites_its_cells_past_a_title_and_a_blank_column(tmp_path):
    sheets = {
        "Notes": "Made up",
        "Rates": "Rates for 2025\n\n| Age | | Rate\n| 0-19 | | 10.00\n| 20+ | | 5.00",
    }
    manual = read(tmp_path, f"file: rates.xlsx, {AGES}, checks: [between: [8, 50]]", sheets=sheets)
    assert [(each.filing, each.address) for each in errors(manual)] == [("rates.xlsx", "Rates!D5")]


def test_an_erratum_corrects_a_cell_of_a_workbook(tmp_path):
    errata = 'errata: [{table: rates, keys: {age: 40+}, printed: "30.00", value: 31, reason: Made up.}]'
    assert (
        read(tmp_path, f"find: {{sheet: Plan A}}, {AGES}", errata=errata).tables["rates"]["value"][-1] == 31
    )


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ("find: {sheet: Plan C}", r"line 5: table rates: .* has no sheet 'Plan C', only 'Cover'"),
        ("find: {range: 'A1:B4'}", "give its `sheet`"),
        ("file: rates.xlsx", "name one, with `find: {sheet: NAME}`"),
        ("file: rates.csv, sheet: Plan A", "only a workbook has tables to find"),
        ("file: ../rates.xlsx, sheet: Plan A", "outside the manual's folder"),
    ],
)
def test_a_table_that_cannot_be_placed_is_an_error(tmp_path, where, message):
    with pytest.raises(ManualError, match=message):
        read(tmp_path, f"{where}, {AGES}")


def test_a_run_cites_the_sheet_and_cell(tiny):
    folder = tiny.raw / "manuals" / "dental-2024"
    workbook(folder / "rates.xlsx", {"Plans": "Loads\nPlan | Load\n1 | 1.00\n2 | 1.50"})
    text = (folder / "manual.yaml").read_text().replace("base * plan_factor", "base * load")
    step = "      - {name: load, lookup: {table: loads, match: {plan: plan_factor}}}\n      - {over: census"
    table = "filings: rates.xlsx\ntables: {loads: {find: {title: Loads}, keys: {plan: {type: number}}}}\n"
    (folder / "manual.yaml").write_text(table + text.replace("      - {over: census", step))
    tiny.block(G1=(10, 2, 1), G2=(10, 3, 1))
    tiny.publish()
    assert tiny.total() == 8 * 1000 + 1500
    assert "(loads, rates.xlsx Plans!B3:B4)" in tiny.query("SELECT reason FROM audit.rejects")[0][0]
    cited, live = "1.50 in rates.xlsx Plans!B4", tiny.out / "live.xlsx"
    assert cited in CliRunner().invoke(app, ["explain", "G1", "--out", str(tiny.out)]).output
    CliRunner().invoke(app, ["export", "--output", str(live), "--group", "G1", "--out", str(tiny.out)])
    assert any(cited in str(row) for sheet in openpyxl.load_workbook(live) for row in sheet.values)


BY_PLAN = "keys: {plan: {from: heading, pattern: '(Low|High) plan'}, rider: {}}"
SIDE_BY_SIDE = """
    Low plan* |       | | High plan*
    Tier*     | Rate* | | Tier*  | Rate*
    Single    | 10.00 | | Single | 15.00

    %s*       |       | | Riders*
    Rider*    | Rate* | | Rider* | Rate*
    Braces    | 1.00  | | Braces | 2.00
    """


@pytest.mark.parametrize(
    ("drawing", "find", "rows"),
    [
        (SIDE_BY_SIDE % "Riders", "header: [Rider]", [("Low", 1), ("High", 2)]),
        (SIDE_BY_SIDE % "Riders", "range: 'A6:B7'", [("Low", 1)]),
        (
            "Low plan*\nTier | Rate\nSingle | 10.00 | | see High plan for more\nFamily | 30.00\n\n"
            "Rider | Rate\nBraces | 1.00",
            "header: [Rider]",
            [("Low", 1)],
        ),
    ],
)
def test_a_table_takes_no_heading_from_the_columns_to_its_right(tmp_path, drawing, find, rows):
    manual = read(tmp_path, f"find: {{{find}}}, {BY_PLAN}", sheets={"Rates": drawing})
    assert (manual.tables["rates"]["plan", "value"].rows(), findings(manual)) == (rows, [])


def test_a_heading_from_the_left_is_in_doubt_if_another_stands_straight_above(tmp_path):
    sheets = {"Rates": SIDE_BY_SIDE % "Low plan riders"}
    (doubt,) = findings(read(tmp_path, f"find: {{range: 'D6:E7'}}, {BY_PLAN}", sheets=sheets))
    assert "comes from 'Low plan riders', which stands to its left, and not from 'High plan'" in doubt.message


@pytest.mark.parametrize(("key", "values"), [("{type: band}", [1, 2]), ("{}", [1, 2, 3])])
def test_a_typed_total_is_a_row_only_where_it_can_be_a_key(tmp_path, key, values):
    sheets = {"Rates": "Age | Rate\n0-19 | 1.00\n20+ | 2.00\nGrand total | 3.00"}
    manual = read(tmp_path, f"find: {{sheet: Rates}}, keys: {{age: {key}}}", sheets=sheets)
    assert (manual.tables["rates"]["value"].to_list(), findings(manual)) == (values, [])


def test_a_finding_on_a_whole_table_cites_its_sheet_and_no_cell(tmp_path):
    (found,) = findings(read(tmp_path, f"find: {{sheet: Plan A}}, {AGES}, checks: [count: 4]"))
    assert found.address == "'Plan A'"
