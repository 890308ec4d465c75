"""Kinds of layout that real filings have. The drawn tables are made up."""

import json

import pytest
from support import shared

from ratemill import pdf
from ratemill.pdf.layout.page import lay_out
from ratemill.pdf.parse.workers import read_in_parallel

BOLD = "Helvetica-Bold"
AGES = [["Age", "Rate"] * 2, *([str(age), "240.82", str(age + 4), "463.43"] for age in range(20, 24))]
HEAD = [
    ["State:", "Michigan", "Filing Company:", "Acme Casualty"],
    ["Product Name:", "Workers Compensation", "", ""],
    ["Project Number:", "WC.2025.01", "", ""],
]


def texts(table):
    return [[cell.text for cell in row] for row in table.rows]


def outline(path):
    blocks = [block for page in pdf.read(path).pages for block in page.blocks]
    return [block.text if isinstance(block, pdf.Text) else texts(block) for block in blocks]


def only_table(path):
    (table,) = pdf.read(path).tables
    return table


def filled_down(table):
    """The rows, with a cell that spans several repeated in each."""
    rows = texts(table)
    for down, row in enumerate(table.rows):
        for across, cell in enumerate(row):
            for covered in rows[down + 1 : down + cell.row_span]:
                covered[across] = cell.text
    return rows


@pytest.mark.parametrize(
    ("file", "page", "columns", "tables"),
    [
        ("travelers_mi_wc.pdf", 37, slice(1, None), 2),
        ("county_votes.pdf", 1, slice(9), 1),
        ("travelers_mi_wc.pdf", 41, slice(None), 2),
        ("travelers_mi_wc.pdf", 235, slice(None), 1),
        ("grange_ky_auto.pdf", 66, slice(None), 4),
        ("aetna_pa/para01.pdf", 1, slice(None), 1),
        ("irs_table_s.pdf", 1, slice(None), 1),
        ("grange_ky_auto.pdf", 43, slice(None), 1),
        ("serff_hartford.pdf", 9, slice(None), 1),
        ("grange_ky_auto.pdf", 10, slice(None), 1),
    ],
)
def test_a_real_page_that_was_misread_has_its_labelled_rows(file, page, columns, tables):
    faults = json.loads(shared("filings/real/faults.json").read_text())
    (fault,) = (each for each in faults if (each["file"], each["page"]) == (file, page))
    (laid_out,) = lay_out(read_in_parallel(shared(f"filings/real/{file}"), [page]))  # without its neighbours
    found = [row[columns] for table in laid_out.tables for row in filled_down(table)]
    assert [row for row in fault["rows"] if row not in found] == []
    assert len(laid_out.tables) == tables


def test_labelled_columns_of_text_between_two_rulings_stay_apart(draw):
    rows = [["Class", "Group"] * 2, ["0005", "C", "2111", "B"], ["0011", "D", "2121", "C"]]

    def page(pen):
        pen.rows([72, 120, 180, 228], 100, rows)
        pen.grid([68, 176, 284], [90, 104, 134])

    assert texts(only_table(draw(page))) == rows


def test_an_empty_block_keeps_its_columns(draw):
    rows = [
        ["Class", "Rate", "Ratio"] * 2,
        *([code, "2.56", "0.49", "", "", ""] for code in ("0005", "0011")),
    ]

    def page(pen):
        pen.rows([72, 120, 168, 222, 270, 318], 100, rows)
        pen.grid([68, 218, 368], [90, 104, 134])

    assert texts(only_table(draw(page))) == rows


def test_a_band_set_in_three_columns_is_one_cell(draw):
    bands = [["0", "-", "1,654", "0.04"], ["1,655", "-", "6,687", "0.05"], ["6,688", "-", "9,999", "0.06"]]

    def page(pen):
        pen.rows([72, 200], 100, [["Expected losses", "Weight"]])
        pen.rows([72, 110, 130, 200], 114, bands, bold=0)

    assert [row[0] for row in texts(only_table(draw(page)))[1:]] == [
        "0 - 1,654",
        "1,655 - 6,687",
        "6,688 - 9,999",
    ]


def test_dashes_that_stand_for_nothing_keep_their_column(draw):
    rows = [["A", "900", "-", "120"], ["B", "450", "-", "75"], ["C", "800", "-", "310"]]
    assert texts(only_table(draw(lambda pen: pen.rows([72, 110, 160, 200], 100, rows, bold=0)))) == rows


def test_a_ruled_triangle_keeps_its_sparse_columns_and_lone_figures(draw):
    rows = [["Year", *(f"{12 * age} mo" for age in range(1, 9))]]
    rows += [[str(2010 + n), *["1.050"] * (8 - n), *[""] * n] for n in range(8)]
    rows.append(["Tail", *[""] * 7, "1.010"])

    def page(pen):
        pen.rows(range(72, 500, 50), 100, rows)
        pen.grid([68, 118, 520], range(90, 240, 14))

    table = only_table(draw(page))
    assert texts(table) == rows
    assert {cell.span for row in table.rows for cell in row} == {1}


def test_row_labels_left_of_a_grid_with_a_tall_header_belong_to_it(draw):
    rows = [["North", "963", "439"], ["South", "923", "393"]]

    def page(pen):
        pen.rows([160, 230], 72, [["Number of", "Total"], ["insured", "claims"], ["lives", "paid"]], bold=3)
        pen.rows([160, 230], 114, [row[1:] for row in rows], bold=0)
        pen.rows([100], 112, [row[:1] for row in rows], bold=0)
        pen.grid([156, 226, 296], [62, 104, 118, 132])

    assert texts(only_table(draw(page)))[1:] == rows


def test_fields_inside_the_frame_are_headings(draw):
    def page(pen):
        pen.rows([80, 130, 200, 270], 280, [["Plan ID:", "14034282", "Plan Name:", "Gold"]], bold=0)
        pen.rows([72, 142, 212, 282], 300, AGES)
        pen.grid([68, 348], [266, 290])
        pen.grid(range(68, 350, 70), range(290, 362, 14))

    assert outline(draw(page)) == ["Plan ID: 14034282 Plan Name: Gold", AGES]


def test_boxed_row_groups_are_one_table_and_each_label_spans_its_rows(draw):
    years = [["2021", "8,251", "0.88"], ["2022", "7,271", "0.91"], ["2023", "6,510", "0.94"]]

    def page(pen):
        pen.rows([72, 180, 240, 300], 100, [["Coverage", "Year", "Premium", "Trend"]])
        for top, label in ((108, "Bodily Injury"), (162, "Collision")):
            pen.rows([180, 240, 300], top + 11, years, bold=0)
            pen.text(72, top + 25, label)
            pen.grid([68, 350], [top, top + 44])

    table = only_table(draw(page))
    assert filled_down(table)[1:] == [
        [label, *row] for label in ("Bodily Injury", "Collision") for row in years
    ]
    assert [row[0].row_span for row in table.rows] == [1, 3, 1, 1, 3, 1, 1]


def test_a_cell_spans_the_rows_whose_rulings_stop_short_of_it(draw):
    rows = [["Plan", "Tier", "Rate"], ["Gold", "Single", "410"], ["", "Family", "990"], ["", "Child", "205"]]

    def page(pen):
        pen.rows([72, 142, 212], 100, rows)
        pen.grid([68, 138], [90, 104, 132, 146])
        pen.grid([138, 208, 278], range(90, 148, 14))

    assert [row[0].row_span for row in only_table(draw(page)).rows] == [1, 2, 1, 1]


def test_fields_that_head_each_page_are_text_once_and_never_a_table(draw):
    def page(pen):
        pen.rows([40, 140, 300, 400], 70, HEAD, bold=0)
        pen.rows([72, 142, 212, 282], 140, AGES)

    assert outline(draw(page, page)) == [*(" ".join(row).strip() for row in HEAD), AGES, AGES]


def test_a_justified_heading_in_capitals_is_not_a_table(draw):
    def page(pen):
        for y, line in (
            (100, "Rates for Federal Classes and Admiralty"),
            (112, "Payroll of Vessels and Their Crews"),
        ):
            x = 72
            for word in line.split():
                pen.text(x, y, word, BOLD)
                x += pen.canvas.stringWidth(word, BOLD, 10) + 7
        pen.rows([72], 124, [["are shown on the rate pages."]], bold=0)

    assert pdf.read(draw(page)).tables == []


def test_a_wrapped_word_that_starts_with_o_is_no_list_marker(draw):
    rows = [
        ["Code", "Description"],
        ["0111", "Crops"],
        ["0211", "Livestock"],
        ["8711", "Services of engineers"],
    ]

    def page(pen):
        pen.rows([72, 140], 100, rows)
        pen.text(140, 153, "or architects")

    assert texts(only_table(draw(page)))[-1] == ["8711", "Services of engineers or architects"]


def test_a_last_row_that_opens_two_pages_alike_is_no_running_head(draw):
    rows = [["Deductible", "5 Days", "10 Days"], ["100,000", "1.1%", "0.9%"], ["150,000", "0.7%", "0.5%"]]
    last = ["200,000+", "0.0%", "0.0%"]

    def page(pen):
        pen.rows([72, 160, 250], 60, [last], bold=0)
        pen.text(72, 660, "Adjustments", BOLD, 12)
        pen.rows([72, 160, 250], 690, rows)

    assert outline(draw(page, page, page))[1:] == ["Adjustments", rows, *[[last], "Adjustments", rows] * 2]


def test_a_page_that_defeats_the_layout_is_named_and_the_others_are_read(draw, monkeypatch):
    def paragraphs(phrases, *_):
        return [] if len(phrases) > 1 else [][0]

    monkeypatch.setattr("ratemill.pdf.layout.page.paragraphs", paragraphs)
    path = draw(lambda pen: pen.text(72, 300, "Odd"), lambda pen: pen.rows([72, 142, 212, 282], 140, AGES))
    odd, sound = pdf.read(path).pages
    assert "layout is not understood" in odd.unreadable
    assert [texts(table) for table in sound.tables] == [AGES]


def test_a_title_in_larger_type_inside_the_frame_is_a_heading(draw):
    def page(pen):
        pen.text(72, 283, "Table 5", BOLD, 14)
        pen.text(250, 283, "($ in 000)", BOLD, 14)
        pen.rows([72, 142, 212, 282], 300, AGES)
        pen.grid([68, 348], [266, 290])
        pen.grid(range(68, 350, 70), range(290, 362, 14))

    assert outline(draw(page)) == ["Table 5 ($ in 000)", AGES]


def test_boxed_blocks_under_one_header_are_one_table(draw):
    def page(pen):
        pen.rows([72, 142, 252, 322], 100, AGES)
        for left in (68, 248):
            pen.grid([left, left + 70, left + 140], range(90, 162, 14))

    assert texts(only_table(draw(page))) == AGES


def test_a_list_in_a_cell_of_a_grid_is_one_cell(draw):
    rows = [["Class", "Name", "Codes", "Group"], ["A", "Clerical", "8810", "Low"], ["", "", "8820", ""]]

    def page(pen):
        pen.rows([72, 142, 262, 334], 100, [*rows, ["B", "Sales", "8742", "High"]])
        pen.text(142, 128, "staff")
        pen.grid([68, 138, 258, 330, 400], [90, 104, 132, 146])

    assert texts(only_table(draw(page)))[1] == ["A", "Clerical staff", "8810 8820", "Low"]


def test_numbered_lines_of_text_are_not_a_header(draw):
    rows = [["1.1", "Product Name", "Blue PPO"], ["1.2", "Metal", "Gold"], ["1.3", "Metal Value", "0.801"]]
    table = only_table(draw(lambda pen: pen.rows([72, 110, 220], 100, rows, bold=0)))
    assert (texts(table), table.header_rows) == (rows, 0)


def test_a_dash_and_a_label_with_a_colon_keep_their_own_rows(draw):
    rows = [["Item", "Amount"], ["Premium", "5,111"], ["Claims", "4,900"]]
    tight = [["Expenses:", ""], ["Direct", "-"], ["Indirect", "104"]]

    def page(pen):
        pen.rows([72, 200], 100, rows, pitch=22)
        pen.rows([72, 200], 166, tight, bold=0, pitch=11)

    assert texts(only_table(draw(page))) == [*rows, *tight]


def test_dates_over_columns_of_counts_are_a_header(draw):
    rows = [["Effective", "1/1/2024", "4/1/2024"], ["Members", "1,200", "900"], ["Groups", "120", "90"]]
    assert only_table(draw(lambda pen: pen.rows([72, 160, 250], 100, rows, bold=0))).header_rows == 1


@pytest.mark.parametrize(("y", "last"), [(142, ["", "$50.00"]), (180, ["Total", "$50.00"])])
def test_a_sum_with_no_label_or_after_a_space_is_a_row(draw, y, last):
    rows = [["Item", "Amount"], ["Claims", "$40.00"], ["Taxes", "$10.00"]]

    def page(pen):
        pen.rows([72, 160], 100, rows)
        pen.rows([72, 160], y, [last], bold=0)

    assert texts(only_table(draw(page))) == [*rows, last]


def test_a_first_row_with_no_label_is_not_the_header_of_a_grid(draw):
    rows = [["", "36,214", "148.24"], *([f"{n}0,000", f"{n}1,200", "134.39"] for n in range(4, 9))]

    def page(pen):
        pen.rows([72, 142, 212], 100, rows, bold=0)
        pen.grid(range(68, 280, 70), range(90, 176, 14))

    assert only_table(draw(page)).header_rows == 0


def test_a_label_that_stands_off_its_column_joins_the_one_with_no_label(draw):
    rows = [["Under 30", "0.40", "0.60"], ["30 - 34", "0.50", "0.85"]]

    def page(pen):
        pen.rows([150, 240, 300], 88, [["Employee Age", "Premium", "Premium"], ["", "Rate", "Ratio"]], bold=2)
        pen.rows([72, 240, 300], 116, rows, bold=0)

    assert texts(only_table(draw(page))) == [["Employee Age", "Premium Rate", "Premium Ratio"], *rows]


def test_tables_that_share_a_border_part_at_the_second_header(draw):
    areas = [["Area", "Name", "Factor"], ["1", "North", "0.950"], ["2", "South", "1.020"]]
    tiers = [["Tier", "Members", "Rate"], ["Single", "120", "412.10"], ["Family", "80", "990.00"]]

    def page(pen):
        pen.rows([72, 142, 212], 100, areas)
        pen.text(72, 142, "Tier rates", BOLD)
        pen.rows([72, 142, 212], 156, tiers)
        pen.grid(range(68, 280, 70), range(90, 190, 14))

    assert outline(draw(page)) == [areas, "Tier rates", tiers]


def test_staggered_labels_above_the_vertical_rulings_are_the_header(draw):
    def page(pen):
        pen.text(200, 98, "Limit", BOLD)
        pen.text(72, 108, "Sum insured", BOLD)
        pen.rows([160, 230], 118, [["Single", "Family"]])
        pen.rows([72, 160, 230], 134, [["500,000", "1,500", "2,500"], ["900,000", "2,000", "5,000"]], bold=0)
        pen.grid([68, 290], [86, 124])
        pen.grid([68, 156, 226, 290], [124, 138, 152])

    assert texts(only_table(draw(page)))[:2] == [["Sum insured", "Limit", ""], ["", "Single", "Family"]]
