"""What may be a table, or a row of one, and is not read is a doubt. All the figures are made up."""

import pypdfium2
import pytest
from PIL import Image, ImageDraw
from reportlab.lib.utils import ImageReader
from support import ratemill

from ratemill import pdf
from ratemill.errors import ManualError
from ratemill.manual import read_manual

XS = [100, 200, 280]
ROWS = [
    ["Age", "Male", "Female"],
    *([str(age), f"{age / 20:.2f}", f"{age / 25:.2f}"] for age in range(20, 45, 5)),
]
SPEC = """
format: 1
name: Made up
line: medical
effective: {from: 2000-01-01}
tables:
  rates:
    find: {header: [%s]}
    keys:
      age: {column: Age}
    value: {column: ^Male}
"""


@pytest.fixture
def picture(draw):
    """Makes a function that pastes a picture of some rows on a page, where they would be printed."""

    def of(rows, y, *, ruled=False):
        def page(pen):
            pen.rows(XS, y, rows, bold=0)
            if ruled:
                pen.grid([95, 195, 275, 340], [y - 10 + 14 * at for at in range(len(rows) + 1)])

        top, height = y - 11, 14 * len(rows) + 2
        with pypdfium2.PdfDocument(draw(page)) as document:
            image = document[0].render(3, crop=(90, 792 - top - height, 612 - 345, top)).to_pil()
        return lambda pen: pen.canvas.drawImage(ImageReader(image), 90, 792 - top - height, 255, height)

    return of


def titled(*parts):
    def page(pen):
        pen.text(100, 100, "Monthly rates", "Helvetica-Bold", 13)
        for part in parts:
            part(pen)

    return page


def printed(pen):
    pen.rows(XS, 140, ROWS)


def kinds(doubted):
    return [doubt.kind for doubt in doubted.doubts]


@pytest.mark.parametrize("ruled", [False, True])
def test_a_picture_of_a_table_is_a_doubt_of_its_page(draw, picture, ruled):
    (page,) = pdf.read(draw(titled(picture(ROWS, 140, ruled=ruled)))).pages
    assert not page.tables and kinds(page) == ["picture"]


def test_a_logo_or_a_picture_of_prose_is_no_doubt(draw, picture):
    logo = Image.new("L", (400, 200), 255)
    ImageDraw.Draw(logo).text((10, 20), "acme re", font_size=100)
    prose = picture([["These rates are guaranteed for twelve months", "", ""]] * 4, 400)
    page = titled(printed, prose, lambda pen: pen.canvas.drawImage(ImageReader(logo), 350, 650, 200, 100))
    (read,) = pdf.read(draw(page)).pages
    assert not read.doubts and not read.tables[0].doubts


def test_a_last_row_that_is_a_picture_is_a_doubt_of_its_table(draw, picture):
    (table,) = pdf.read(draw(titled(printed, picture([["45", "2.25", "1.80"]], 224)))).tables
    assert len(table.rows) == len(ROWS) and kinds(table) == ["picture"]


def test_a_table_that_is_struck_out_whole_is_a_doubt_of_its_page(draw):
    def strike(pen):
        for down, row in enumerate(ROWS):
            for x, text in zip(XS, row, strict=True):
                y, width = 792 - 137 - 14 * down, pen.canvas.stringWidth(text, "Helvetica-Bold", 10)
                pen.canvas.line(x, y, x + width, y)

    (page,) = pdf.read(draw(titled(printed, strike))).pages
    assert not page.tables and kinds(page) == ["struck"]


def test_a_grid_of_figures_that_are_shapes_is_a_doubt_of_its_page(draw):
    def grid(pen):
        pen.grid([95, 195, 275], [130, 150, 170, 190])
        for x in (100, 107, 200, 207):
            for y in (146, 166, 186):
                pen.canvas.ellipse(x, 792 - y, x + 5, 800 - y)

    (page,) = pdf.read(draw(titled(grid))).pages
    assert kinds(page) == ["missed_table"]


@pytest.mark.parametrize(
    ("rest", "expected"), [(["Company", "", ""], 1), (["Elm Mutual", "1.30", "1.10"], 0)]
)
def test_a_row_that_a_page_break_cuts_is_a_doubt_on_both_pages(draw, rest, expected):
    def wrapped(pen, y, name):
        pen.rows(XS, y, [[name, "1.25", "1.10"], ["Insurance Company", "", ""]], bold=0, pitch=11)

    def first(pen):
        pen.rows(XS, 640, [["Company", "Male", "Female"]])
        wrapped(pen, 660, "Ash Mutual")
        pen.rows(XS, 690, [["Birch Insurance", "1.50", "1.35"]], bold=0)
        pen.grid([95, 195, 275, 340], [628, 648, 678, 698])

    def second(pen):
        pen.rows(XS, 110, [rest], bold=0)
        wrapped(pen, 130, "Oak Mutual")
        wrapped(pen, 160, "Yew Mutual")
        pen.grid([95, 195, 275, 340], [98, 118, 148, 178])

    upper, lower = pdf.read(draw(first, second), second_reading=False).tables
    assert [(each.kind, each.row) for each in upper.doubts] == [("broken_row", 2)] * expected
    assert [(each.kind, each.row) for each in lower.doubts] == [("broken_row", 0)] * expected


def test_extract_and_a_manual_name_the_page(draw, picture, tmp_path):
    path = draw(titled(printed), titled(picture(ROWS, 140))).rename(tmp_path / "filing.pdf")
    assert "page 2: a picture looks like a table" in ratemill("extract", path).stderr
    (tmp_path / "manual.yaml").write_text(SPEC % "Age")
    warnings = [each.message for each in read_manual(tmp_path).findings if each.check_name == "doubt"]
    assert len(warnings) == 1 and "on page 2, a picture looks like a table" in warnings[0]
    (tmp_path / "manual.yaml").write_text(SPEC % "Smoker")
    with pytest.raises(ManualError, match="page 2 of the filing, a picture"):
        read_manual(tmp_path)
