from dataclasses import replace

import pypdfium2
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from benchmarks.samples.typeset import LOOKS, Look, PrintedTable, typeset
from ratemill import pdf

RATES = [
    ["Deductible", "Employee", "Dependent"],
    ["$5,000", "236.16", "(1.23)"],
    ["10,000", "171.05", "(0.98)"],
    ["25,000", "NA", "(0.40)"],
    ["50,000", "63.27", "0.00"],
]
PROSE = [
    "The rates in this manual apply to groups of at least fifty",
    "employees and are adjusted for the area in which most of",
    "them live, for their industry, and for the contract that is",
    "chosen by the employer at the start of each policy year.",
    "Rates are monthly and are stated before any retention is",
    "added by the underwriter or by the managing agent.",
]
RULES = ["none", "grid", "open", "rows", "header", "bands", "invisible"]


def texts(table):
    return [[cell.text for cell in row] for row in table.rows]


def tables(path):
    return [texts(table) for table in pdf.read(path).tables]


def outline(path):
    blocks = [block for page in pdf.read(path).pages for block in page.blocks]
    return [block.text if isinstance(block, pdf.Text) else texts(block) for block in blocks]


@pytest.fixture
def set_in(tmp_path):
    return lambda look, *blocks: typeset(blocks, look, tmp_path / "set.pdf")


@pytest.mark.parametrize("rules", RULES)
@pytest.mark.parametrize("figures", ["left", "centre", "right"])
def test_a_table_reads_the_same_however_it_is_ruled_and_aligned(set_in, rules, figures):
    (table,) = pdf.read(set_in(Look(rules=rules, figures=figures), "Net rates", PrintedTable(RATES))).tables
    assert (texts(table), table.header_rows) == (RATES, 1)


@pytest.mark.parametrize("rules", RULES)
@pytest.mark.parametrize("drop", [0, 0.5, 1])
def test_a_wrapped_cell_is_one_cell(set_in, rules, drop):
    rows = [
        ["SIC", "Description", "Factor"],
        ["0111", "Crops", "1.050"],
        ["0211", "Livestock", "1.075"],
        ["8711", "Services of Engineers, Architects, Accountants and Research Firms", "0.950"],
        ["9111", "Government", "1.100"],
        ["9211", "Courts", "1.150"],
    ]
    assert tables(set_in(Look(rules=rules, drop=drop), PrintedTable(rows))) == [rows]


@pytest.mark.parametrize("rules", RULES)
def test_spanning_headers_and_section_rows_keep_their_places(set_in, rules):
    rows = [
        ["Age", "Male", "", "Female", ""],
        ["", "3-month", "6-month", "3-month", "6-month"],
        ["AREA A", "", "", "", ""],
        ["22", "1.48", "0.80", "1.88", "1.00"],
        ["27", "1.57", "0.89", "2.04", "1.16"],
        ["AREA E", "", "", "", ""],
        ["22", "2.48", "1.80", "2.88", "2.00"],
        ["27", "2.57", "1.89", "3.04", "2.16"],
    ]
    (table,) = pdf.read(set_in(Look(rules=rules), PrintedTable(rows, 2, {(0, 1): 2, (0, 3): 2}))).tables
    assert (texts(table), table.header_rows) == (rows, 2)
    assert [cell.span for cell in table.rows[0]] == [1, 2, 1, 2, 1]


def test_close_columns_stay_apart(set_in):
    rows = [["Age", "A", "B", "C"], *([str(age), "0.9961", "0.9980", "0.9991"] for age in range(20, 25))]
    assert tables(set_in(Look(gutter=0.3), PrintedTable(rows))) == [rows]


def test_a_detached_dollar_sign_joins_its_amount(set_in):
    rows = [["Plan", "Monthly premium"], ["Gold", "$1,250.00"], ["Silver", "$95.10"], ["Bronze", "$7.00"]]
    (table,) = tables(set_in(Look(detached_dollar=True), PrintedTable(rows)))
    assert [row[1] for row in table] == ["Monthly premium", "$ 1,250.00", "$ 95.10", "$ 7.00"]


def test_a_footnote_number_is_not_a_digit_of_its_figure(draw):
    def page(pen):
        pen.rows([72, 160, 250], 100, RATES)
        pen.text(160 + pen.canvas.stringWidth("236.16", "Helvetica", 10), 110, "2", size=6)

    assert tables(draw(page))[0][1] == ["$5,000", "236.16²", "(1.23)"]


def test_a_header_above_the_grid_belongs_to_it(draw):
    def page(pen):
        pen.rows([72, 160, 250], 100, RATES)
        pen.grid([68, 156, 246, 330], [104, 118, 132, 146, 160])

    (table,) = pdf.read(draw(page)).tables
    assert (texts(table), table.header_rows) == (RATES, 1)


def test_stacked_tables_each_follow_their_heading(set_in):
    found = outline(set_in(Look(), "Type I", PrintedTable(RATES), "Type II", PrintedTable(RATES)))
    assert found[-4:] == ["Type I", RATES, "Type II", RATES]


@pytest.mark.parametrize("ruled", [True, False])
def test_tables_side_by_side_each_follow_their_heading(draw, ruled):
    areas = [["Area", "Factor"], ["North", "0.90"], ["South", "1.00"], ["West", "1.10"]]

    def page(pen):
        pen.text(72, 100, "Net rates", "Helvetica-Bold", 12)
        pen.text(400, 100, "Area factors", "Helvetica-Bold", 12)
        pen.rows([72, 140, 205], 124, RATES)
        pen.rows([400, 450], 124, areas)
        if ruled:
            pen.grid([68, 136, 201, 270], range(114, 190, 14))
            pen.grid([396, 446, 500], range(114, 176, 14))

    assert outline(draw(page)) == ["Net rates", RATES, "Area factors", areas]


def test_repeated_column_blocks_are_one_table(draw):
    rows = [["Age", "Rate"] * 2, *([str(age), "1.25", str(age + 4), "2.50"] for age in range(20, 24))]
    assert tables(draw(lambda pen: pen.rows([72, 110, 260, 298], 100, rows))) == [rows]


def test_a_boxed_label_over_one_figure_is_a_table(draw):
    def page(pen):
        pen.rows([72], 100, [["Rate"], ["$17.26"]], bold=0)
        pen.grid([68, 200], [90, 104, 118])

    assert tables(draw(page)) == [[["Rate"], ["$17.26"]]]


@pytest.mark.parametrize("rules", ["none", "grid"])
@pytest.mark.parametrize("repeat", [True, False])
def test_a_table_continues_with_or_without_its_header(set_in, rules, repeat):
    body = [[str(age), f"{age / 7:.2f}" if age < 40 else "", f"{age / 3:.2f}"] for age in range(1, 61)]
    look = Look(rules=rules, repeat_header=repeat)
    first, second = (page.blocks for page in pdf.read(set_in(look, PrintedTable([RATES[0], *body]))).pages)
    assert [table.header_rows for table in (*first, *second)] == [1, int(repeat)]
    assert texts(first[0])[1:] + texts(second[0])[int(repeat) :] == body


@pytest.mark.parametrize("degrees", [90, 180, 270])
def test_a_rotated_page_reads_upright_and_keeps_its_boxes_as_displayed(draw, tmp_path, degrees):
    with pypdfium2.PdfDocument(draw(lambda pen: pen.rows([72, 160, 250], 100, RATES))) as document:
        document[0].set_rotation(degrees)
        document.save(tmp_path / "turned.pdf")
    (table,) = pdf.read(tmp_path / "turned.pdf").tables
    x, y = {90: (792 - 97, 80), 180: (612 - 80, 792 - 97), 270: (97, 612 - 80)}[degrees]
    box = table.rows[0][0].box
    assert texts(table) == RATES
    assert box.x0 < x < box.x1 and box.top < y < box.bottom


def test_prose_in_columns_and_lists_are_not_tables(draw):
    def page(pen):
        pen.rows([40], 100, [[line] for line in PROSE], bold=0, pitch=12)
        pen.rows([320], 100, [[line] for line in PROSE], bold=0, pitch=12)
        pen.rows([72, 100], 250, [[f"{n}.", "Multiply by the area factor"] for n in (1, 2, 3, 4)], bold=0)
        pen.rows([72, 100], 350, [["•", "Case management"]] * 4, bold=0)

    found = outline(draw(page))
    assert found[:12] == PROSE * 2
    assert all(isinstance(block, str) for block in found)


def test_a_chart_is_not_a_table(draw):
    def page(pen):
        pen.rows([72, 400], 100, [[f"{50 - 10 * n}", f"{5 - n}%"] for n in range(6)], bold=0, pitch=24)
        pen.rows([120, 220, 320], 236, [["2011", "2012", "2013"]], bold=0)
        pen.canvas.lines([(100, 580, 220, 650), (220, 650, 380, 610)])

    assert tables(draw(page)) == []


def test_running_heads_and_page_numbers_are_left_out(set_in):
    found = outline(set_in(Look(), *(f"Heading {letter}" for letter in "abcdefghij" * 10)))
    assert len(found) == 100


def test_text_printed_twice_or_in_white_is_read_as_it_looks(draw):
    def page(pen):
        pen.rows([72, 160, 250], 100, RATES)
        pen.rows([72.3, 160.3, 250.3], 100, RATES)
        pen.canvas.setFillGray(1)
        pen.text(340, 114, "999.99")

    assert tables(draw(page)) == [RATES]


@settings(max_examples=40, phases=[Phase.generate])
@given(
    st.sampled_from(sorted(LOOKS)),
    st.sampled_from(RULES),
    st.lists(st.lists(st.integers(0, 10**7), min_size=4, max_size=4), min_size=2, max_size=8),
)
def test_any_figures_come_back_as_printed(tmp_path_factory, look, rules, cents):
    body = [[f"Class {n}", *(f"{each / 100:,.2f}" for each in row)] for n, row in enumerate(cents)]
    rows = [["Class", "Employee", "Spouse", "Children", "Retiree"], *body]
    path = tmp_path_factory.getbasetemp() / "figures.pdf"
    assert tables(typeset([PrintedTable(rows)], replace(LOOKS[look], rules=rules), path)) == [rows]


@pytest.mark.parametrize("rules", RULES)
@pytest.mark.parametrize("heading", [[], ["Net rates"]])
def test_a_section_row_that_ends_a_page_stays_in_its_table(set_in, rules, heading):
    look = Look(rules=rules, repeat_header=False, page=(612, 300))
    body = [[str(age), f"{age / 7:.2f}", f"{age / 3:.2f}"] for age in range(20, 38)]
    fit = len(pdf.read(set_in(look, *heading, PrintedTable([RATES[0], *body]))).tables[0].rows)
    rows = [RATES[0], *body]
    rows.insert(fit - 1, ["AREA F", "", ""])
    assert tables(set_in(look, *heading, PrintedTable(rows))) == [rows[:fit], rows[fit:]]


@pytest.mark.parametrize(
    ("rules", "cells"), [("header", ["94", "89", "84"]), ("none", ["94%", "89%", "84%"])]
)
def test_rising_amounts_in_plain_type_are_a_header_over_a_rule_or_over_percentages(set_in, rules, cells):
    rows = [["Area", "$10", "$15", "$20"], ["North", *cells], ["South", *cells]]
    (table,) = pdf.read(set_in(Look(rules=rules, bold_header=False), PrintedTable(rows))).tables
    assert (texts(table), table.header_rows) == (rows, 1)


@pytest.mark.parametrize("look", ["typed", "pocket"])
def test_tall_spanning_labels_stay_whole_and_do_not_part_their_table(set_in, look):
    labels = [
        "Stop Loss Ded. Under $25,000 Gender of Employees",
        "Stop Loss Ded. $25,000 to $99,000 Gender of Employees with Dependents",
        "Stop Loss Ded. $250,000 & Over",
    ]
    header = ["Employee Age", *(text for label in labels for text in (label, ""))]
    body = [[f"{age} - {age + 4}", *["1.05", "0.95"] * 3] for age in range(30, 50, 5)]
    rows = [header, ["", *["Male", "Female"] * 3], *body]
    assert tables(set_in(LOOKS[look], PrintedTable(rows, 2, {(0, at): 2 for at in (1, 3, 5)}))) == [rows]


def test_header_cells_that_are_centred_in_a_tall_row_belong_to_the_table(set_in):
    header = [["Specific Stop Loss Deductible", "Employee and Composite Dependent Rates", "", ""]]
    rows = [
        *header,
        ["", "Area A", "Area C", "Area E"],
        *([row[0], "1.90", "2.46", "2.98"] for row in RATES[1:]),
    ]
    assert tables(set_in(LOOKS["pocket"], "Infertility", PrintedTable(rows, 2, {(0, 1): 3}))) == [rows]


def test_a_lone_row_with_a_wrapped_cell_keeps_its_columns(set_in):
    rows = [
        ["NAICS Range", "Description", "Stop Loss Factor"],
        ["332813 - 332813", "Electroplating, Plating, Polishing, Anodizing and Coloring", "1.000"],
    ]
    assert tables(set_in(LOOKS["pocket"], PrintedTable(rows))) == [rows]
