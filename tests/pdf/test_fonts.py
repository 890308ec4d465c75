"""Text is read whatever its font's encoding, and however its letters are placed."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from raw_pdf import stream, write

from ratemill import pdf
from ratemill.pdf.parse.fonts import EmbeddedEncoding

ENCODING = b"""2 begincodespacerange <00> <7F> <8000> <FFFF> endcodespacerange
1 begincidchar <2E> 1 endcidchar 1 begincidrange <30> <39> 2 endcidrange"""
LETTERS = b"begincmap 1 beginbfrange <20> <7E> <0020> endbfrange endcmap"
BODY = [["North", "1.25", "1.10"], ["South", "1.50", "1.30"], ["East", "1.75", "1.55"]]


def one_figure(folder, encoding):
    """A page that shows 1.25 in a font whose point is a quarter of an em wide, and whose digits are half."""
    objects = [
        b"<< /Type /Catalog /Pages 2 0 R >>",
        b"<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
        b"<< /Type /Page /Parent 2 0 R /MediaBox [0 0 612 792] /Contents 4 0 R"
        b" /Resources << /Font << /F 5 0 R >> >> >>",
        stream(b"BT /F 10 Tf 100 400 Td (1.25) Tj ET"),
        b"<< /Type /Font /Subtype /Type0 /BaseFont /Helvetica /Encoding %s /ToUnicode 7 0 R /DescendantFonts"
        b" [<< /Subtype /CIDFontType2 /BaseFont /Helvetica /W [1 [250] 2 11 500] >>] >>" % encoding,
        stream(ENCODING, b"/CMapName /Own"),
        stream(LETTERS),
    ]
    return pdf.read(write(folder / "page.pdf", objects), second_reading=False).pages[0]


def test_a_font_with_an_embedded_encoding_has_its_letters_and_widths(tmp_path):
    (text,) = one_figure(tmp_path, b"6 0 R").blocks
    assert (text.text, text.box.x1 - text.box.x0) == ("1.25", 3 * 5 + 2.5)


def test_a_font_that_cannot_be_decoded_is_not_taken_for_a_blank_page(tmp_path):
    assert "garbled" in one_figure(tmp_path, b"/Unheard-Of").unreadable


@given(st.lists(st.integers(0, 0x7F) | st.integers(0x8000, 0xFFFF)))
def test_codes_of_mixed_length_are_told_apart(codes):
    string = b"".join(code.to_bytes(1 + (code > 0x7F)) for code in codes)
    assert list(EmbeddedEncoding(ENCODING).decode(string)) == codes


@pytest.mark.parametrize(("degrees", "ruled"), [(90, True), (90, False), (270, True)])
def test_a_turned_header_whose_letters_are_placed_one_by_one_is_read_in_words(draw, degrees, ruled):
    def page(pen):
        pen.rows([100, 200, 260], 200, [["Area", "", ""], *BODY], pitch=18)
        for x, label in ((212, "Full cover"), (272, "Bill fee")):
            pen.canvas.saveState()
            pen.canvas.setFont("Helvetica-Bold", 10)
            pen.canvas.translate(x, 592 if degrees == 90 else 645)
            pen.canvas.rotate(degrees)
            for at, letter in enumerate(label):
                pen.canvas.drawString(pen.canvas.stringWidth(label[:at]), 0, letter)
            pen.canvas.restoreState()
        if ruled:
            pen.grid([95, 195, 255, 315], [140, 205, 223, 241, 259])

    (table,) = pdf.read(draw(page), second_reading=False).tables
    assert [[cell.text for cell in row] for row in table.rows] == [["Area", "Full cover", "Bill fee"], *BODY]


def test_a_label_that_is_spaced_out_is_read_in_words(draw):
    def page(pen):
        pen.rows([100, 260, 340], 218, BODY, bold=0, pitch=18)
        pen.canvas.setFont("Helvetica-Bold", 10)
        for x, label in ((100, "RATING AREA"), (260, "MALE"), (340, "FEMALE")):
            pen.canvas.drawString(x, 592, label, charSpace=2)

    (table,) = pdf.read(draw(page), second_reading=False).tables
    assert [cell.text for cell in table.rows[0]] == ["RATING AREA", "MALE", "FEMALE"]
