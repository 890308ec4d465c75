"""A table says where it may differ from its page, and a sound one says nothing."""

import json
from dataclasses import replace

import pytest
from PIL import Image
from reportlab.lib.utils import ImageReader
from support import ratemill

from ratemill import pdf
from ratemill.pdf.layout.grid_doubts import grid_doubts
from ratemill.pdf.layout.page_doubts import with_doubts
from ratemill.pdf.layout.signs import with_signs_joined
from ratemill.pdf.marks import PageMarks, Word

HEADER = "Age | Male | Female"
BODY = ["20 | 1.25 | 1.10", "25 | 1.50 | 1.30", "30 | 1.75 | 1.55", "35 | 2.00 | 1.80"]


def laid_out(*lines, header_rows=1, number=1, top=100):
    """A table, and the words that its cells were made of. Columns are 100 points apart, and rows 14."""
    rows, words = [], []
    for down, line in enumerate(lines):
        texts = [text.strip() for text in line.split("|")]
        boxes = [
            pdf.Box(100 * at + 100, top + 14 * down, 100 * at + 140, top + 10 + 14 * down) for at in range(9)
        ]
        rows.append(
            tuple(
                pdf.Cell(text, box) if text else pdf.Cell() for text, box in zip(texts, boxes, strict=False)
            )
        )
        words += [word(cell.text, cell.box) for cell in rows[-1] if cell.text]
    return pdf.Table(number, tuple(rows), header_rows), words


def word(text, box):
    return Word(text, *box, size=10, space=3, bold=False, order=0, turned=False)


def places(doubts):
    return [(doubt.kind, doubt.row, doubt.column) for doubt in doubts]


def on_page(table, words, *others, before=None, neighbours=()):
    """The table's doubts, where the `others` are lines of text, each a list of words."""
    lines = [pdf.Text("", pdf.Box(line[0].x0, line[0].top, line[-1].x1, line[0].bottom)) for line in others]
    marks = PageMarks(table.page, 612, 792, [*words, *(each for line in others for each in line)], [], [])
    page = with_doubts(pdf.Page(table.page, (table, *lines)), marks, before, neighbours)
    return places(page.tables[0].doubts)


@pytest.mark.parametrize(
    "text", ["1.50 1.30", "$ 1,500 $ 300", "0 - 1,654 0.04", "(1.5) (1.3)", "1.5% -1.3%"]
)
def test_two_figures_in_a_cell_are_a_doubt(text):
    table, _ = laid_out(HEADER, BODY[0], f"25 | {text} | 1.30")
    assert places(grid_doubts(table)) == [("two_figures", 2, 1)]


@pytest.mark.parametrize(
    "text",
    ["$ 1,500", "1 500 000", "10 - 20", "10 to 20", "0111, 0112", "12 (3.4%)", "1 1/2", "5 %", "Plan 1 2"],
)
def test_one_figure_a_range_or_a_list_is_none(text):
    assert not list(grid_doubts(laid_out(HEADER, BODY[0], f"25 | {text} | 1.30")[0]))


@pytest.mark.parametrize(
    ("lines", "header_rows", "expected"),
    [
        ([HEADER, *BODY, "Size | Load | Fee", *BODY], 1, [("changes_type", 5, None)]),
        (
            [HEADER, *BODY, *(f"9 | 1.00 | {each}" for each in ("Low", "Mid", "High", "Top"))],
            1,
            [("changes_type", 5, 2)],
        ),
        (["Age | Male | ", *BODY], 1, [("no_header", None, 2)]),
        ([HEADER, *BODY], 2, [("figures_in_header", 1, None)]),
        (["Area: East | | ", HEADER, *BODY], 2, [("odd_header", 0, 0)]),
        (
            ["Age | Male | | Female", *(row.replace("|", "| |", 1) for row in BODY)],
            1,
            [("no_header", None, 2), ("odd_header", None, 1)],
        ),
        (["Age | Rate | Note", "20 | 1.25 | Paid for", " | | two years"], 1, [("broken_row", 2, 2)]),
        ([HEADER, *BODY, "40 | 2.\ufffd5 | \ufffd"], 1, [("unknown_letter", 5, 1)]),
        ([HEADER, *BODY, "40 | $72⁸⁷ | 1.05²"], 1, [("two_figures", 5, 1)]),
        ([HEADER, *BODY, "Visit | $25 copay | 30% after deductible"], 1, []),
        ([" | Male | Female", *BODY, "40 | Refer | Refer", "Total | n/a | 9.00"], 1, []),
    ],
    ids=[
        "two tables as one",
        "a column changes",
        "a column with no header",
        "a row in the header",
        "a title in the header",
        "a header beside its column",
        "a wrapped row",
        "a digit with no name",
        "raised cents",
        "benefits in words",
        "sound",
    ],
)
def test_a_grid_that_does_not_hold_together_is_a_doubt(lines, header_rows, expected):
    assert places(grid_doubts(laid_out(*lines, header_rows=header_rows)[0])) == expected


def test_a_figure_within_the_table_that_is_in_no_cell_is_a_doubt_there():
    _, printed = laid_out(HEADER, *BODY)
    table, kept = laid_out(HEADER, BODY[0], "25 | | 1.30", *BODY[2:])
    assert on_page(table, printed) == [("lost_figure", 2, 1)] and not on_page(table, kept)


def test_a_dash_that_joins_the_figure_on_the_next_line_is_a_doubt():
    table, words = laid_out(HEADER, *BODY)
    dash, figure = word("-", pdf.Box(200, 170, 240, 180)), word("2.25", pdf.Box(200, 184, 240, 194))
    row = (pdf.Cell(), pdf.Cell("- 2.25", pdf.Box(200, 170, 240, 194)), pdf.Cell())
    assert on_page(replace(table, rows=(*table.rows, row)), [*words, dash, figure]) == [("two_figures", 5, 1)]


def test_a_header_cell_that_straddles_the_one_above_is_a_doubt():
    table, _ = laid_out("Rates | | ", " | Sex | ", HEADER, *BODY, header_rows=3)
    rows = tuple(
        tuple(replace(cell, span=2) if cell.text in ("Rates", "Sex") else cell for cell in row)
        for row in table.rows
    )
    assert places(grid_doubts(replace(table, rows=rows))) == [("odd_header", 1, 1)]


def test_a_column_left_outside_the_table_is_a_doubt():
    table, words = laid_out(HEADER, *BODY)
    note = laid_out("Rates | from | 2013", top=170)[1]
    labels = [[word("Area", pdf.Box(20, each.top, 60, each.bottom))] for each in words[3::3]]
    assert on_page(table, words, *labels) == [("lost_figure", None, None)]
    assert not on_page(table, words, note)


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (BODY, []),
        (["40 | 2.25", "45 | 2.50"], [("join", None, None)]),
        (["40 | 2.25 | 15%", "45 | 2.50 | 20%"], [("join", None, 2)]),
    ],
)
def test_a_table_with_no_header_must_be_like_that_of_the_page_before(lines, expected):
    before = pdf.Page(1, (laid_out(HEADER, *BODY)[0],))
    assert on_page(*laid_out(*lines, header_rows=0, number=2), before=before) == expected


def test_a_table_that_may_run_on_to_a_scan_is_a_doubt_which_extract_prints(draw):
    def table(y):
        return lambda pen: pen.rows([72, 140, 200], y, [line.split(" | ") for line in [HEADER, *BODY]])

    def scan(pen):
        pen.canvas.drawImage(ImageReader(Image.new("L", (20, 20), 200)), 0, 0, 612, 792)

    result = ratemill("extract", draw(table(660), scan, table(100), scan))
    reason = "some of it may be on page 2, which was not read: it is a scan"
    assert [each["doubts"] for each in json.loads(result.stdout)] == [
        [{"row": None, "column": None, "reason": reason}],
        [],
    ]
    assert f"a table on page 1: {reason}" in result.stderr


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (
            ["Age | Credit | ", "20 | | 1.25", "25 | - | 1.50"],
            [["Age", "", "Credit"], ["20", "", "1.25"], ["25", "", "-1.50"]],
        ),
        (
            ["Age | | Credit", "20 | - | 1.25", "25 | - | 1.50"],
            [["Age", "", "Credit"], ["20", "", "-1.25"], ["25", "", "-1.50"]],
        ),
        (["From | | To", "0 | - | 1,654", "1,655 | - | 6,687"], None),
        (["Age | Fee | Rate", "20 | | 1.25", "25 | - | 1.50"], None),
    ],
    ids=["a minus", "all negative", "ranges", "a placeholder"],
)
def test_a_minus_at_the_left_of_its_cell_joins_its_figure_with_a_doubt(lines, expected):
    table, _ = laid_out(*lines)
    joined = with_signs_joined(table)
    if expected:
        assert [[cell.text for cell in row] for row in joined.rows] == expected
        assert ("drawn_minus", 2, 2) in places(joined.doubts)
    else:
        assert joined == table


def test_a_column_that_spills_on_to_a_page_of_its_own_is_a_doubt():
    spilt, prose = (
        PageMarks(2, 612, 792, laid_out(*lines)[1], [], [])
        for lines in (["Family", "3.10", "3.50", "3.90", "4.30"], ["See", "page", "4"])
    )
    assert on_page(*laid_out(HEADER, *BODY), neighbours=[spilt]) == [("join", None, None)]
    assert not on_page(*laid_out(HEADER, *BODY), neighbours=[prose])
