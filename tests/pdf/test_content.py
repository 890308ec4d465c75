"""What a page's instructions draw, against the PDF format and against pdfplumber."""

import base64
import os
import random
import zlib
from collections import Counter

import pdfplumber
import pytest
from raw_pdf import stream, write
from support import RAW, ROOT

from ratemill import pdf
from ratemill.pdf.parse.content import draw
from ratemill.pdf.parse.fonts import UNKNOWN_LETTER

ROWS = [["Age", "Rate"], *([str(age), f"{age / 20:.2f}"] for age in range(20, 34))]
TABLE = b"\n".join(
    b"BT /F 10 Tf 72 %d Td (%s) Tj 70 0 Td (%s) Tj ET" % (700 - 14 * at, *map(str.encode, row))
    for at, row in enumerate(ROWS)
)


@pytest.fixture
def page(tmp_path):
    """Makes a PDF of one page, which has the font F, the state G and the form X."""

    def make(content, form=b"", contents=b"4 0 R"):
        objects = [
            b"<< /Type /Catalog /Pages 2 0 R >>",
            b"<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
            b"<< /Type /Page /Parent 2 0 R /MediaBox [0 0 612 792] /Contents %s /Resources << /Font"
            b" << /F 5 0 R >> /XObject << /X 6 0 R >> /ExtGState << /G << /Font [5 0 R 10] >> >> >> >>"
            % contents,
            content if content.startswith(b"<<") else stream(content),
            b"<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica >>",
            stream(form, b"/Subtype /Form /BBox [0 600 300 792]"),
        ]
        return pdf.read(write(tmp_path / "page.pdf", objects)).pages[0]

    return make


def lines(page):
    return [block.text for block in page.blocks]


def rows(page):
    (table,) = page.tables
    return [[cell.text for cell in row] for row in table.rows]


def test_the_double_quote_operator_starts_a_new_line(page):
    drawn = page(b'BT /F 10 Tf 30 TL 72 700 Td (First) Tj 0 0 (Second) " ET')
    assert lines(drawn) == ["First", "Second"]


def test_a_graphics_state_may_set_the_font(page):
    assert lines(page(b"/G gs BT 72 700 Td (Rates) Tj ET")) == ["Rates"]


def test_text_that_only_clips_is_not_read(page):
    assert rows(page(TABLE + b" q BT 7 Tr 142 686 Td (9.99) Tj ET Q")) == ROWS


def test_a_form_takes_the_font_of_its_page_and_shows_nothing_outside_its_box(page):
    form = b"BT 72 700 Td (Inside) Tj 0 -200 Td (Outside) Tj ET"
    assert lines(page(b"BT /F 10 Tf ET /X Do", form)) == ["Inside"]


def test_an_inline_image_loses_nothing_after_it(page):
    drawn = page(b"q BI /W 2 /H 1 /BPC 8 /CS /G ID \x00\xffEI Q " + TABLE)
    assert rows(drawn) == ROWS and not drawn.partly_read and not drawn.tables[0].doubts


def test_what_our_tokenizer_cannot_follow_is_read_by_pdfminers(page):
    overstated = b"q BI /W 9000 /H 9000 /BPC 8 /CS /G ID \x00\xff EI Q "
    assert rows(page(overstated + TABLE)) == ROWS


def packed(cut):
    """The table, compressed so that the first `cut` bytes of its instructions can be had back."""
    packer = zlib.compressobj()
    return (packer.compress(TABLE[:cut]) + packer.flush(zlib.Z_SYNC_FLUSH))[:-2]


HALF = TABLE.index(b"BT", len(TABLE) // 2)
PARTS = {
    "compressed": (stream(packed(HALF), b"/Filter /FlateDecode"),),
    "encoded too": (
        stream(base64.a85encode(packed(HALF)) + b"~>", b"/Filter [/ASCII85Decode /FlateDecode]"),
    ),
    "in a line of text": (TABLE[: HALF + 11],),
    "in an instruction": (TABLE[:HALF] + b"72 400",),
    "in an image": (TABLE[:HALF] + b"BI /F /Fl ID \x9c\x01",),
    "a stream missing": (TABLE[:HALF], b"", b"[4 0 R 9 0 R]"),
}


@pytest.mark.parametrize("name", PARTS)
def test_a_page_that_is_cut_short_says_so(page, name):
    drawn = page(*PARTS[name])
    assert rows(drawn) == ROWS[:8] and drawn.partly_read
    assert [doubt.kind for doubt in drawn.tables[0].doubts] == ["partly_read"]


def test_a_stream_that_lacks_only_its_checksum_is_whole(page):
    drawn = page(stream(zlib.compress(TABLE)[:-4], b"/Filter /FlateDecode"))
    assert rows(drawn) == ROWS and not drawn.partly_read


@pytest.mark.long
def test_every_pdf_at_hand_has_the_letters_that_pdfplumber_finds():
    """One page of each, or with ALL_PAGES=1 every page."""
    rng = random.Random(0)
    for path in [*sorted(RAW.rglob("*.pdf")), *sorted(ROOT.parent.glob("shared/filings/**/*.pdf"))]:
        with pdfplumber.open(path, pages=None if os.environ.get("ALL_PAGES") else [1, 2, 3]) as document:
            for each in document.pages if os.environ.get("ALL_PAGES") else [rng.choice(document.pages)]:
                drawn, partly_read = draw(each)
                ours = "".join(run.text for run in drawn.runs)
                theirs = "".join(
                    UNKNOWN_LETTER if char["text"].startswith("(cid:") else char["text"]
                    for char in each.chars
                )
                where = path.name, each.page_number
                assert Counter("".join(ours.split())) == Counter("".join(theirs.split())), where
                assert not partly_read, where
                each.close()
