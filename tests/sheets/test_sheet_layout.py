"""Where a sheet's tables are, and where their headers end. The sheets are made up."""

from contextlib import suppress

import pytest
from drawn_sheets import workbook
from hypothesis import given, settings
from hypothesis import strategies as st

from ratemill import sheets
from ratemill.errors import InputError
from ratemill.inputs.formats.workbook_file import CellRange
from ratemill.sheets.grid import Entry, Grid, places_in

# Each drawing, with the range and header rows of its tables. None may raise a doubt.
CLEAR = {
    "a title and notes that touch the table": (
        """
        Age factors*
        Effective: | 2025-01-01
        Age      | Male | Female
        Under 30 | 0.80 | 0.95
        30 - 39  | 1.00 | 1.10
        Ages are taken at the last birthday.
        """,
        {"A3:C5": 1},
    ),
    "a last row whose value is missing": ("Age | Rate\n0-29 | 1.10\n30+", {"A1:B3": 1}),
    "stacked, with the same columns": (
        "Area | Factor\nA | 1.10\nB | 1.20\n\nIndustry | Factor\nMining | 1.50\nRetail | 0.90",
        {"A1:B3": 1, "A5:B7": 1},
    ),
    "stacked, with nothing between": (
        "Area* | Factor*\nA | 1.10\nB | 1.20\nPlan* | Load*\nGold | 1.50\n"
        "Table 3\nAge | Rate\n20 | 1.5\n21 | 1.6",
        {"A1:B3": 1, "A4:B5": 1, "A7:B9": 1},
    ),
    "stacked, under headers of figures": (
        """
        Plan A
        Age   | 500  | 1,000
        0-29  | 1.10 | 1.00
        30+   | 1.30 | 1.20

        Plan B
        Age   | 250  | 750
        0-29  | 2.10 | 2.00
        30+   | 2.30 | 2.20
        """,
        {"A2:C4": 1, "A7:C9": 1},
    ),
    "side by side under one merged title": (
        """
        Rating factors for all plans | < | < | < | <
        Age  | Rate | | Area | Factor
        0-29 | 1.10 | | A    | 0.90
        30+  | 1.30 | | B    | 1.00
             |      | | C    | 1.05
        """,
        {"A2:B4": 1, "D2:E5": 1},
    ),
    "side by side, with keys that are numbers": (
        "Age | Rate | | Deductible | Credit\n20 | 1.10 | | 250 | 0.05\n21 | 1.30 | | 500 | 0.09",
        {"A1:B3": 1, "D1:E3": 1},
    ),
    "two stacked beside a long one": (
        """
        Tier*| Load*| | Age | Rate
        EE   | 1.0  | | 20  | 1.10
             |      | | 21  | 1.20
        Plan*| Fee* | | 22  | 1.30
        Gold | 2.5  | | 23  | 1.40
        """,
        {"A1:B2": 1, "D1:E5": 1, "A4:B5": 1},
    ),
    "spacer columns": (
        """
             | | Male   | <     | | Female | <
        Age  | | Smoker | Other | | Smoker | Other
        0-29 | | 110    | 100   | | 105    | 95
        30+  | | 130    | 120   | | 125    | 115
        """,
        {"A1:G4": 2},
    ),
    "a spacer column between plans": (
        "Age | Gold | Silver | | Bronze | Basic\n20 | 1.10 | 1.00 | | 0.90 | 0.80\n"
        "21 | 1.30 | 1.20 | | 1.10 | 1.00",
        {"A1:F3": 1},
    ),
    "spacer rows, one below the header": (
        "Age | Male | Female\n\n20 | 1.10 | 1.00\n21 | 1.20 | 1.10\n\n"
        "22 | 1.30 | 1.20\n\n65+ | Refer | Refer",
        {"A1:C8": 1},
    ),
    "a header of two rows that stands apart": (
        "| Male* | < | Female* | <\nAge* | 250* | 500* | 250* | 500*\n\n20 | 1.4 | 1.1 | 1.3 | 1.0",
        {"A1:E4": 2},
    ),
    "hundreds of rows, in fives": ("Age | Rate\n" + ("20 | 1.10\n" * 5 + "\n") * 40, {"A1:B240": 1}),
    "spacer rows and columns": (
        "Age | | Male | Female\n\n20 | | 1.10 | 1.00\n21 | | 1.20 | 1.10\n\n22 | | 1.30 | 1.20",
        {"A1:D6": 1},
    ),
    "sections": (
        """
        Tier   | Low | High
        AREA A*
        Child  | 100 | 200
        20-64  | 150 | 270

        AREA B*
        Child  | 110 | 220
        20-64  | 160 | 280
        """,
        {"A1:C8": 1},
    ),
    "a row in bold among the rest": (
        "Area* | Low* | High*\nA | 90 | 95\nB* | 100* | 105*\nC | 110 | 115",
        {"A1:C4": 1},
    ),
    "a header of figures under a merged label": (
        "Age | Deductible | < | <\n^ | 500 | 1,000 | 2,500\n20 | 31 | 28 | 22\n21 | 33 | 29 | 24",
        {"A1:D4": 2},
    ),
    "a header of figures with a blank corner": (
        "| 80% | 90%\nA | 0.91 | 0.96\nB | 0.92 | 0.97",
        {"A1:C3": 1},
    ),
    "words only, over a spacer row": (
        "County* | Area*\nAdams | North\nBrown | South\n\nClark | East\nDane | North",
        {"A1:B6": 1},
    ),
    "a list with no header": ("Loads*\nCommission | 10%\nPremium tax | 2%", {"A2:B3": 0}),
    "remarks beside some rows": (
        "Area | Factor\nA | 1.10 | raised in 2024\nB | 1.20\nC | 1.25 | | see the memo of March",
        {"A1:B4": 1},
    ),
    "a triangle": ("Year | 12 | 24 | 36\n2021 | 1.5 | 1.2 | 1.1\n2022 | 1.6 | 1.3\n2023 | 1.7", {"A1:D4": 1}),
    "a cover": (
        "Made-up Mutual*\n\nLine: | Dental\nState: | Ohio\n\nRates are monthly, for each member.",
        {},
    ),
}


@pytest.fixture(scope="module")
def clear(tmp_path_factory):
    drawings = {f"S{at}": drawing for at, (drawing, _) in enumerate(CLEAR.values())}
    document = sheets.read(workbook(tmp_path_factory.mktemp("clear") / "book.xlsx", drawings))
    return dict(zip(CLEAR, document.pages, strict=True))


def ranges(page):
    return {table.address.partition("!")[2]: table.header_rows for table in page.tables}


def page_of(tmp_path, drawing):
    return sheets.read(workbook(tmp_path / "book.xlsx", {"Rates": drawing})).pages[0]


@pytest.mark.parametrize("name", CLEAR)
def test_tables_are_found_without_a_doubt(clear, name):
    assert ranges(clear[name]) == CLEAR[name][1]
    assert [doubt for table in clear[name].tables for doubt in table.doubts] == []


@pytest.mark.parametrize(
    "drawing",
    [
        "Class | Load\nOffice | 1.10\nRetail | 1.20\n\nMining | Ask us\nFarming | 1.40",
        "Age | Rate | | Limit | Fee\n20 | 110 | | 250 | 15\n21 | 130 | | 500 | 19",
        "Age | Rate\n20 | 1.10\n21 | 1.20\n\n\n\n\n22 | 1.30",
    ],
)
def test_a_blank_line_that_may_or_may_not_end_a_table_is_doubted(tmp_path, drawing):
    assert [doubt.kind for doubt in page_of(tmp_path, drawing).tables[0].doubts] == ["spacer"]


def test_each_table_follows_its_own_title(tmp_path):
    page = page_of(
        tmp_path,
        "Ages | | | Areas\n\nAge | Rate | | Area | Factor\n20 | 1.10 | | A | 0.90\nRates are for a month.",
    )
    order = [getattr(block, "text", None) or block.address for block in page.blocks]
    assert order == ["Rates", "Ages", "Rates!A3:B4", "Areas", "Rates!D3:E4", "Rates are for a month."]


def test_merged_cells_span_in_the_header_and_repeat_in_the_body(tmp_path):
    drawing = "Area | Age | Rate | <\n^ | ^ | Male | Female\nA | 20 | 1.10 | <\n^ | 21 | 1.20 | 1.30"
    ((top, _, first, second),) = (table.rows for table in page_of(tmp_path, drawing).tables)
    assert [(cell.text, cell.span, cell.row_span) for cell in top[:3]] == [
        ("Area", 1, 2),
        ("Age", 1, 2),
        ("Rate", 2, 1),
    ]
    assert [(cell.text, cell.address) for cell in (first[3], second[0])] == [
        ("1.10", "Rates!C3"),
        ("A", "Rates!A3"),
    ]


def test_a_label_that_is_not_merged_covers_the_columns_up_to_the_next(tmp_path):
    drawing = "| Male | | Female\nAge | Smoker | Other | Smoker | Other\n20 | 1.4 | 1.1 | 1.3 | 1.0"
    assert [cell.span for cell in page_of(tmp_path, drawing).tables[0].rows[0] if cell.text] == [2, 2]


ENTRIES = [
    *(Entry(text) for text in ("Age", "Rate", "0-19", "N/A", "Note:", "Rates are for each month.")),
    *(Entry(text, float(text)) for text in ("1.10", "250", "500")),
    Entry("Plan", bold=True),
    Entry("500", 500, bold=True),
]
PLACES = st.tuples(st.integers(1, 7), st.integers(1, 6))
SPANS = st.lists(st.tuples(PLACES, st.integers(0, 2), st.integers(0, 2)), max_size=3)


@settings(max_examples=100)
@given(st.lists(st.sampled_from([*ENTRIES, *[None] * 5]), min_size=42, max_size=42), SPANS, PLACES, PLACES)
def test_every_cell_is_in_a_table_or_in_the_text(entries, spans, corner, other):
    cells = {(at // 6 + 1, at % 6 + 1): each for at, each in enumerate(entries) if each}
    merged = {}
    for (top, left), down, across in spans:
        block = CellRange(left, top, left + across, top + down)
        if (top, left) in cells and merged.keys().isdisjoint(places_in(block)):
            merged |= dict.fromkeys(places_in(block), block)
            cells = {at: each for at, each in cells.items() if merged.get(at) != block or at == (top, left)}
    grid = Grid("S", False, cells, merged)
    book = sheets.Book("a.xlsx", [grid], [], [])
    (page,) = book.document.pages
    tabled = [{cell.address for row in table.rows for cell in row if cell.text} for table in page.tables]
    boxes = [block.box for block in page.blocks if not hasattr(block, "rows")]
    for row, column in cells:
        is_text = any(box.top == row and box.x0 <= column <= box.x1 for box in boxes)
        assert is_text or any(grid.address((row, column)) in each for each in tabled)
    with suppress(InputError):  # the range may be empty
        (table,) = book.select(None, grid.address(corner, other)).tables
        assert len(table.rows) > table.header_rows and len({*map(len, table.rows)}) == 1
