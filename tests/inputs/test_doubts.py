"""Made-up files whose cells may mean something else, and clean ones that look much like them."""

from datetime import date

import openpyxl
import pytest
from openpyxl.styles import Font

from ratemill import inputs
from ratemill.inputs import Settings
from ratemill.inputs.headers import unit
from ratemill.outcome import Outcome
from ratemill.schema import Table, column

GROUPS = Table(
    name="line.groups",
    description="",
    id="id",
    columns={
        "id": column("text", ""),
        "size": column("number", "", optional=True),
        "load": column("number", "", default=1.0),
        "fee": column("share", "", optional=True),
        "start": column("date", "", optional=True),
        "salary": column("number", "", optional=True, private=True),
    },
)
STAFF = [["id", "size", "load", "fee"], ["A1", 30, 1.1, 0.2], ["B2", 50, 0.9, 0.3]]


@pytest.fixture
def warnings(tmp_path):
    """Each warning's check, or its name in the ledger, and its message."""

    def warnings(content, **settings):
        if isinstance(content, str):
            (tmp_path / "groups.csv").write_text(content)
        else:
            content.save(tmp_path / "groups.xlsx")
        folder = inputs.InputFolder(tmp_path, Settings(**settings))
        found, outcome = folder.read(GROUPS).findings, Outcome()
        folder.record_counts(outcome)
        entries = {each.name: each.detail for each in outcome.ledger if each.level == "warning"}
        return entries | {each.check_name: each.message for each in found}

    return warnings


def csv(header, *cells):
    return f"id,{header}\n" + "".join(f'G{row},"{cell}"\n' for row, cell in enumerate(cells))


def book(*sheets):
    made = openpyxl.Workbook()
    for place, rows in enumerate(sheets):
        sheet = made.create_sheet("Other") if place else made.active
        for row in rows:
            sheet.append(row)
    return made


def test_a_header_gives_its_unit_but_a_rate_per_thousand_or_an_amount_has_none():
    scales = {
        0.01: ["Fee (%)", "fee_pct", "Fee, per cent"],
        1e3: ["Ded ($000)", "Ded (000s)", "Ded $'000", "Ded in thousands", "Ded (k)", "Ded $K"],
        1e6: ["Ded ($m)", "Ded in millions"],
        1: ["Rate per $1,000", "Rate/000", "Rate per thousand", "Over 50,000", "FY2000", "401(k)", "Plan K"],
    }
    assert {text: unit("x", [text])[1] for texts in scales.values() for text in texts} == {
        text: scale for scale, texts in scales.items() for text in texts
    }
    assert unit("claims_000", ["Claims ($000)"])[1] == unit("x", ["x", "Fee (%)", "5%"])[1] == 1


@pytest.mark.parametrize(
    ("content", "settings", "check", "words"),
    [
        (csv("Fee (%)", 0.5), {}, "header_unit", "may mean 0.005"),
        (csv("Load %", 105), {}, "header_unit", "percent_columns: [load]"),
        (csv("Sz (k)", 50), {"columns": {"size": "Sz (k)"}}, "header_unit", "may mean 50,000"),
        ("id,size\n,($000)\nA,50\n", {}, "header_unit", "row 3"),
        (",in thousands\nid,size\nA,50\n", {}, "header_unit", "row 3"),
        (csv("Size in thousands", 50), {}, "columns", "did you mean size?"),
        (csv("fee", "5%", "1%", 0.5), {}, "mixed_percentages", "row 4"),
        (csv("fee", "30%", 0.275), {"percent_columns": ["fee"]}, "mixed_percentages", "may mean 0.275"),
        (csv("load", "1,125", 0.95, 1.05), {}, "separator", "may mean 1.125"),
        (csv("salary", 1000, 2400, "1.500"), {}, "separator", "row 4: salary can be read in two ways"),
        ("id,size\n" + "A,40550\nB,75425\n" * 5 + "C,913", {}, "cut short", "row 12"),
    ],
)
def test_a_cell_that_may_mean_something_else_is_warned_of(warnings, content, settings, check, words):
    found = warnings(content, **settings)
    assert [*found] == [check]
    assert words in found[check]


@pytest.mark.parametrize(
    ("content", "settings"),
    [
        (csv("Fee (%)", "0.5%", 0), {}),
        (csv("Fee (%)", 0.5), {"percent_columns": ["fee"]}),
        (csv("fee", "27.5%", 0.3, 0), {}),
        (csv("size", 12, 30, "25,000"), {}),
        (csv("size", "12.345", "12345.678", "9000.5"), {}),
        (csv("load", "1.125", 0.95, 1), {}),
        ("id,size,New\nA,1,2\n", {"columns": {"size": "New"}}),
        ("id,size\n" + "A,10550\nB,75425\n" * 5 + "C,9130", {}),
        ("id,size\n" + "A,40550\nB,75425\n" * 5 + "C,913\n", {}),
    ],
)
def test_clean_cells_get_no_warning(warnings, content, settings):
    assert not warnings(content, **settings)


def test_a_unit_in_a_merged_header_is_seen(warnings):
    made = book([["id", "size"], [None, "($000)"], ["A", 50]])
    made.active.merge_cells("A1:A2")
    assert "may mean 50,000" in warnings(made)["header_unit"]


def test_dates_beside_text_are_doubted_unless_one_is_past_the_twelfth(warnings):
    rows = [["id", "start"], ["A", date(2024, 1, 4)], ["B", "15/07/2024"]]
    assert "row 2: start may have its day and month swapped" in warnings(book(rows))["swapped_dates"]
    assert not warnings(book([*rows, ["C", date(2024, 1, 20)]]))


def test_a_struck_row_is_warned_of_but_not_a_struck_remark(warnings):
    made = book([["id", "size", "remark"], ["A", 1, "old"], ["B", 2, "left"]])
    for cell in ("C2", "A3", "B3"):
        made.active[cell].font = Font(strike=True)
    assert "row 3 is hidden or struck through" in warnings(made)["hidden_rows"]
    assert "hidden" not in warnings(made)  # the ledger does not warn a second time


@pytest.mark.parametrize(
    ("other", "warned"),
    [
        ([["C3", 40, 1.0, 0.25]], True),
        ([["Group", "Lives", "load", "fee"], ["C3", 40, 1.0, 0.25]], True),
        ([["Column", "Meaning"], ["size", "Lives"], ["load", "A factor"], ["fee", "A share"]], False),
        ([["Region", "Premium", "Claims"], ["West", 90_000, 70_000]], False),
    ],
)
def test_an_unread_sheet_is_a_warning_if_it_looks_like_more_rows(warnings, other, warned):
    assert ("more rows of 'Sheet'" in warnings(book(STAFF, other)).get("Other", "")) == warned


def test_lines_of_notes_are_no_rival_to_a_grid(tmp_path):
    book([["Prepared by AB"], ["In dollars"]], [["Year", 12, 24], [2020, 5, 8]]).save(tmp_path / "grid.xlsx")
    assert inputs.InputFolder(tmp_path, Settings()).read_cells("grid").frame["24"].to_list() == ["8"]
