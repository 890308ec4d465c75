"""Tables as word processors, spreadsheets and browsers set them. All the figures are made up."""

import pytest

from ratemill import pdf
from ratemill.pdf.layout.rulings import visible_rulings
from ratemill.pdf.marks import BLACK, Rectangle

PLAIN, BOLD = "Helvetica", "Helvetica-Bold"
XS = [100, 220, 280, 340]
HEADER = ["Area", "Single", "Couple", "Family"]
BODY = [
    ["North", "1.25", "2.10", "3.25"],
    ["South", "1.50", "2.30", "3.50"],
    ["East", "1.75", "2.55", "3.75"],
]
PROSE = [
    "The factors below apply to the base",
    "premium for each coverage, and are",
    "multiplied in the order that is shown",
    "before the result is rounded to a cent.",
]


@pytest.fixture
def read(draw):
    return lambda page: pdf.read(draw(page), second_reading=False).tables


def texts(table):
    return [[cell.text for cell in row] for row in table.rows]


def rules(pen, ys, x0=95, x1=400):
    for y in ys:
        pen.canvas.line(x0, 792 - y, x1, 792 - y)


def cell_by_cell(pen, xs, y, rows, *, at_foot=False):
    """Draws each cell whole, with its lines 12 points apart and no space between rows."""
    for down, row in enumerate(rows):
        cells = [text.split("\n") for text in row]
        height = max(map(len, cells))
        for x, lines in zip(xs, cells, strict=True):
            for at, line in enumerate(lines, (height - len(lines)) * at_foot):
                pen.text(x, y + 12 * at, line, PLAIN if down else BOLD)
        y += 12 * height


@pytest.mark.parametrize("at_foot", [False, True])
def test_the_order_of_drawing_tells_wrapped_cells_from_rows(read, at_foot):
    rows = [
        ["Code", "Industry", "Factor"],
        ["0111", "Farms", "1.10"],
        ["8011", "Mental Health and\nSubstance Use", "1.25"],
        ["8111", "Law", "0.95"],
        ["8211", "Public\nSchools", "1.05"],
    ]
    (table,) = read(lambda pen: cell_by_cell(pen, [100, 160, 300], 200, rows, at_foot=at_foot))
    assert texts(table) == [[text.replace("\n", " ") for text in row] for row in rows]


def test_a_label_centred_beside_unruled_rows_covers_them(read):
    def page(pen):
        pen.rows([100, 200, 300], 200, [["Plan", "Area", "Rate"]])
        for y, plan in ((214, "Gold"), (256, "Silver")):
            pen.text(100, y + 14, plan)
            pen.rows([200, 300], y, [row[:2] for row in BODY], bold=0)

    (table,) = read(page)
    assert [(row[0].text, row[0].row_span) for row in table.rows[1::3]] == [("Gold", 3), ("Silver", 3)]


def test_rows_of_text_that_are_ruled_only_in_groups_stay_apart(read):
    groups = [
        [
            ["Dental", "Exams", "Twice a year"],
            ["", "Fillings", "Once a tooth"],
            ["", "Crowns", "Not covered"],
        ],
        [["Vision", "Lenses", "Once a year"], ["", "Frames", "Every other year"]],
        [["Hearing", "Aids", "One an ear"]],
    ]
    rows = [["Plan", "Service", "Limit"], *(row for group in groups for row in group)]

    def page(pen):
        pen.rows([100, 200, 300], 200, rows)
        rules(pen, [190, 204, 246, 274, 288])

    assert texts(*read(page)) == rows


def test_a_value_centred_across_columns_covers_them(read):
    def page(pen):
        rows = [["Service", "In network", "Out of network"], ["Visit", "No charge", "Half of the charge"]]
        pen.rows(
            [100, 200, 320],
            200,
            [*rows, ["Scan", "$50 a scan, or less", "Not covered"], ["Ambulance", "", ""]],
        )
        pen.text(290, 242, "$250")

    assert [(cell.text, cell.span) for cell in read(page)[0].rows[-1][:2]] == [("Ambulance", 1), ("$250", 2)]


def test_the_headings_of_a_column_of_prose_stay_out_of_the_table_beside_it(read):
    def page(pen):
        pen.rows(XS, 200, [HEADER, *BODY, *BODY], pitch=15)
        pen.text(420, 200, "How it works", BOLD)
        for at, line in enumerate([*PROSE, "", "", "No waiting period"]):
            pen.text(420, 219 + 12 * at, line)

    assert texts(*read(page)) == [HEADER, *BODY, *BODY]


def test_a_caption_under_the_bottom_ruling_is_no_row(read):
    def page(pen):
        pen.rows(XS, 200, [HEADER, *BODY])
        rules(pen, [190, 204, 246])
        pen.rows([100, 145], 260, [["Table 4:", "Rates for each area."]], bold=0)

    assert texts(*read(page)) == [HEADER, *BODY]


def test_a_line_of_units_is_part_of_the_header(read):
    (table,) = read(lambda pen: pen.rows(XS, 200, [HEADER, ["", "($)", "($)", "($000)"], *BODY]))
    assert texts(table)[table.header_rows :] == BODY


def test_a_label_over_the_gap_between_two_columns_makes_no_third(read):
    def page(pen):
        pen.rows([263, 403], 186, [["2023", "2024"]])
        pen.rows([100, 230, 295, 370, 435], 200, [["Area", "Min", "Max", "Low", "High"]])
        pen.rows([100, 230, 295, 370, 435], 214, [[*row, "4.00"] for row in BODY], bold=0)

    (table,) = read(page)
    assert [(at, cell.span) for at, cell in enumerate(table.rows[0]) if at and cell.text] == [(1, 2), (3, 2)]


@pytest.mark.parametrize("x", [170, 235, 290])
def test_a_title_over_repeated_panels_is_no_header(read, x):
    rows = [
        ["Age", "Rate"] * 3,
        *(
            [text for age in range(at, 50, 10) for text in (str(age), f"{age / 9:.2f}")]
            for at in range(20, 24)
        ),
    ]

    def page(pen):
        pen.text(x, 184, "Monthly rates", BOLD)
        pen.rows([100, 150, 220, 270, 340, 390], 200, rows)

    assert texts(*read(page)) == rows


def test_whole_numbers_that_are_drawn_apart_are_two_cells_however_close(read):
    rows = [
        ["Age", "Lives", "Code", "Rate per life"],
        *([str(at), str(at * 2), str(at * 300), "1.10"] for at in range(20, 24)),
    ]

    def page(pen):
        pen.rows([100, 160, 210, 280], 200, rows[:1])
        pen.rows([100, 190, 204, 280], 214, rows[1:], bold=0)

    assert texts(*read(page)) == rows


@pytest.mark.parametrize(
    ("line", "expected"),
    [(["West", "2.00", "2.80", "4.00"], ["lost_figure"]), (["Rates", "from", "2013", ""], [])],
)
def test_a_line_of_figures_that_is_left_outside_the_border_is_a_doubt(read, line, expected):
    def page(pen):
        pen.rows(XS, 200, [HEADER, *BODY])
        pen.grid([95, 215, 275, 335, 400], [190, 204, 218, 232, 246])
        pen.rows([x + 4 for x in XS], 270, [line], bold=0)

    assert [doubt.kind for doubt in read(page)[0].doubts] == expected


def test_the_dots_of_a_broken_line_are_one_ruling():
    across = [Rectangle(x, 100, x + 1, 101, BLACK) for x in range(50, 201, 3)]
    down = [Rectangle(50, y, 51, y + 4, BLACK) for y in range(104, 201, 8)]
    rulings = visible_rulings([*across, *down])
    assert (rulings.horizontal, rulings.vertical) == ([(100.5, 50, 201)], [(50.5, 100, 204)])


def test_a_table_that_is_drawn_column_by_column_keeps_its_spanning_label(read):
    def page(pen):
        pen.text(271, 188, "Monthly rate", BOLD)
        for at, x in enumerate(XS):
            pen.rows([x], 200, [[row[at]] for row in (HEADER, *BODY, *BODY)], pitch=12)

    (table,) = read(page)
    assert [(cell.text, cell.span) for cell in table.rows[0][1:2]] == [("Monthly rate", 3)]


def test_labels_in_the_middle_rows_of_their_groups_cover_them_in_any_order_of_drawing(read):
    plans = ["", "Gold", "", "", "Silver", ""]
    rows = [["Plan", "Area", "Rate"], *([plan, *row[:2]] for plan, row in zip(plans, BODY * 2, strict=True))]
    (table,) = read(lambda pen: pen.rows([100, 200, 300], 200, rows))
    assert [(row[0].text, row[0].row_span) for row in table.rows[1::3]] == [("Gold", 3), ("Silver", 3)]


def test_a_blank_row_that_breaks_the_border_does_not_part_the_table(read):
    def page(pen):
        pen.rows(XS, 200, [HEADER, *BODY])
        pen.rows(XS, 272, BODY, bold=0)
        for x in (95, 215, 275, 335, 400):
            pen.canvas.lines([(x, 602, x, 546), (x, 530, x, 488)])
        rules(pen, [190, 204])

    assert texts(*read(page)) == [HEADER, *BODY, *BODY]


def test_a_grid_cell_that_lists_figures_over_two_lines_is_one_cell(read):
    rows = [["Form", "Rate", "Rules"], *([f"Owners\nForm {at}", f"1.{at}5", "14, 15,\n16"] for at in "2358")]

    def page(pen):
        cell_by_cell(pen, [100, 200, 300], 200, rows)
        pen.grid([95, 195, 295, 395], [191, 203, 227, 251, 275, 299])

    assert texts(*read(page)) == [[text.replace("\n", " ") for text in row] for row in rows]
