"""Pages whose misreading would look like a sound table. Each is read right, or doubted.

The figures that are drawn here are made up.
"""

import pytest
from support import shared

from ratemill import pdf
from ratemill.pdf.layout.page import lay_out
from ratemill.pdf.parse.workers import read_in_parallel

XS = [100, 200, 300, 400]
HEADER = ["Age", "Plan A", "Plan B", "Plan C"]
BODY = [
    [str(30 + 5 * down), *(f"{1.13 + 0.37 * down + 0.21 * at:.2f}" for at in range(3))] for down in range(6)
]


def y(row):
    return 200 + 16 * row


@pytest.fixture
def read(draw):
    def only_table(rows, *extras, xs=XS, bold=1):
        """Each extra is the arguments of one more text."""

        def page(pen):
            pen.rows(xs, y(0), rows, bold=bold, pitch=16)
            for each in extras:
                pen.text(*each)

        (table,) = pdf.read(draw(page), second_reading=False).tables
        return table

    return only_table


def rates(changes=None):
    """The table, with other texts at some (row, column)."""
    rows = [list(row) for row in (HEADER, *BODY)]
    for (down, across), text in (changes or {}).items():
        rows[down][across] = text
    return rows


def filled(row):
    return [cell.text for cell in row if cell.text]


def doubts_of(table, text):
    """The kinds of doubt that touch the cell with this text."""
    ((down, across),) = (
        (down, at) for down, row in enumerate(table.rows) for at, cell in enumerate(row) if cell.text == text
    )
    return {doubt.kind for doubt in table.doubts if doubt.touches(down, across)}


def test_the_plain_table_has_no_doubt(read):
    assert not read(rates()).doubts


def test_brackets_and_a_minus_that_stand_apart_join_their_figures(read):
    table = read(rates(), (275, y(2), "-"), (275, y(3), "("), (340, y(3), ")"))
    assert filled(table.rows[2]) == ["35", "1.50", "-1.71", "1.92"]
    assert filled(table.rows[3]) == ["40", "1.87", "(2.08)", "2.29"]


def test_half_a_pair_of_brackets_is_a_doubt(read):
    assert doubts_of(read(rates({(3, 2): "2.08)"})), "2.08)") == {"parted_sign"}


def test_a_dash_that_trails_a_figure_is_a_doubt(read):
    assert doubts_of(read(rates(), (435, y(3), "-")), "2.29") == {"parted_sign"}


@pytest.mark.parametrize(("text", "size"), [("3", 6), ("COPY 12", 14)])
def test_a_note_mark_or_a_stamp_in_an_empty_cell_is_a_doubt(read, text, size):
    table = read(rates({(3, 2): ""}), (300, y(3), text, "Helvetica", size))
    assert doubts_of(table, text) == {"odd_type"}


def test_a_figure_between_two_columns_is_a_doubt(read):
    table = read(rates({(3, 1): "", (3, 2): ""}), (275, y(3), "9.99"))
    assert doubts_of(table, "9.99")


def test_a_column_that_slips_below_its_rows_is_a_doubt(read):
    table = read(rates({(6, 3): ""}), (400, y(7), "3.40"))
    assert doubts_of(table, "3.03") == {"broken_row"}


@pytest.mark.parametrize("second", [["Age", "500", "750", "900"], ["Term", "2025", "2026", "2027"]])
def test_a_second_header_of_numbers_puts_the_rows_under_it_in_doubt(read, second):
    table = read([*rates(), second, ["30", "7.10", "7.20", "7.30"], ["35", "8.10", "8.20", "8.30"]])
    assert doubts_of(table, "8.20") == {"changes_type"}


def test_a_last_row_far_below_the_rest_is_a_doubt(read):
    last = [(x, y(11), text) for x, text in zip(XS, ["60", "3.35", "3.56", "3.77"], strict=True)]
    assert [doubt.kind for doubt in read(rates(), *last).doubts] == ["lost_figure"]


def test_labels_that_all_stand_left_of_their_figures_put_every_column_in_doubt(read):
    labels = [(x, y(-1), text, "Helvetica-Bold") for x, text in zip([30, 110, 210, 310], HEADER, strict=True)]
    assert "odd_header" in doubts_of(read(BODY, *labels, bold=0), "1.50")


def test_evenly_spaced_labels_that_read_as_prose_are_a_doubt(read):
    rows = [["age", "one", "due", "end"], *([str(age), "4", "9", "2"] for age in range(5))]
    assert "odd_header" in {doubt.kind for doubt in read(rows, xs=[100, 128, 156, 184], bold=0).doubts}


def test_a_label_that_is_cut_between_two_columns_is_a_doubt(read):
    rows = [["Age", "", ""], *(row[:3] for row in BODY)]
    pieces = [(200, y(0), "Premium", "Helvetica-Bold"), (243.9, y(0), "(net)", "Helvetica-Bold", 8)]
    table = read(rows, *pieces, xs=[100, 200, 243.9])
    assert [doubt.reason for doubt in table.doubts] == ["'Premium' and '(net)' may be one label"]


def test_a_label_that_ends_at_a_connecting_word_opens_the_next(read):
    table = read(rates({(3, 0): "Trucking and", (3, 1): "", (3, 2): "", (3, 3): "", (4, 0): "Storage"}))
    assert doubts_of(table, "Storage") == {"broken_row"}


def test_rows_in_lower_case_that_are_joined_are_a_doubt(draw):
    rows = [["Code", "Cover"], ["dental", "full cost"], ["vision", "half cost"], ["drugs", "flat fee"]]

    def page(pen):
        pen.rows([100, 160], 200, [*rows, ["travel", "no cover"]], pitch=12)
        pen.grid([95, 155, 215], [190, 203, 227, 251])

    (table,) = pdf.read(draw(page), second_reading=False).tables
    assert "two_rows" in {doubt.kind for doubt in table.doubts}


def test_a_real_first_field_that_is_taken_for_a_header_is_a_doubt():
    (page,) = lay_out(read_in_parallel(shared("filings/real/star_health_assure.pdf"), [9]))
    *sound, fields = page.tables
    assert [doubt.kind for doubt in fields.doubts] == ["figures_in_header"]
    assert [table.doubts for table in sound] == [(), ()]
