import shutil
import subprocess
import sys
from importlib.util import find_spec

import pdfplumber
import pypdfium2
import pytest
from reportlab.lib.utils import ImageReader
from support import RAW

from ratemill import pdf
from ratemill.errors import PdfError
from ratemill.pdf import reader
from ratemill.pdf.parse import source, tolerances

MEDICAL = RAW / "manuals/group-medical-2000/filing.pdf"
LIFE = RAW / "manuals/group-life-ltd-2002/filing.pdf"
ROWS = [["Age", "Rate"], ["20", "1.25"], ["25", "1.50"], ["30", "1.75"]]


def table(pen):
    pen.rows([72, 140], 100, ROWS)


def scan_of(path, hidden=False):
    with pypdfium2.PdfDocument(path) as document:
        image = document[0].render(scale=300 / 72, grayscale=True).to_pil()

    def page(pen):
        pen.canvas.drawImage(ImageReader(image), 0, 0, 612, 792)
        if hidden:
            pen.canvas.addLiteral("3 Tr")
            table(pen)

    return page


def test_words_and_their_places_are_those_of_plain_pdfplumber():
    (marks,) = source.read_marks(LIFE, [1])
    with pdfplumber.open(LIFE) as document:
        words = document.pages[0].extract_words(x_tolerance=1.2, use_text_flow=True)
    assert [word.text for word in marks.words] == [word["text"] for word in words]
    assert [word.x1 for word in marks.words] == pytest.approx([word["x1"] for word in words], abs=0.01)


def test_a_script_without_a_main_guard_reads_a_long_file_in_order(draw, tmp_path):
    path = draw(*(lambda pen, n=n: pen.text(72, 300, f"Sheet {n}") for n in range(45)))
    script = tmp_path / "script.py"
    script.write_text(
        f"from ratemill import pdf\nfor p in pdf.read({str(path)!r}).pages: print(p.blocks[0].text)"
    )
    printed = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True).stdout
    assert printed.splitlines() == [f"Sheet {n}" for n in range(45)]


def test_the_cache_gives_the_same_document_and_survives_a_damaged_entry(tmp_path, monkeypatch):
    fresh = pdf.read(MEDICAL, cache=tmp_path)
    (stored,) = tmp_path.iterdir()
    stored.write_text("{")
    assert pdf.read(MEDICAL, cache=tmp_path) == fresh
    monkeypatch.delattr(reader, "read_pages")
    assert pdf.read(MEDICAL, cache=tmp_path) == fresh


def test_a_document_cached_by_another_version_of_the_reader_is_read_again(draw, tmp_path, monkeypatch):
    path, cache = draw(table), tmp_path / "cache"
    with monkeypatch.context() as patch:
        patch.setattr(reader, "reader_version", lambda: "earlier")
        fresh = pdf.read(path, cache=cache)
    (stored,) = cache.iterdir()
    stored.write_text('{"pages": []}')
    assert pdf.read(path, cache=cache) == fresh and len(fresh.tables) == 1


def test_a_worker_starts_without_polars():
    script = "import sys, ratemill.pdf.parse.workers; sys.exit('polars' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_chosen_pages_read_as_they_do_in_the_whole_document():
    assert pdf.read(LIFE, pages=[2]).pages == pdf.read(LIFE).pages[1:]


@pytest.mark.parametrize(
    ("data", "cause"),
    [(b"", "empty"), (b"a,b\n1,2", "not a PDF"), (MEDICAL.read_bytes()[:9000], "damaged")],
    ids=["empty", "text", "cut short"],
)
def test_a_file_that_is_no_whole_pdf_is_refused_with_the_cause(tmp_path, data, cause):
    (tmp_path / "bad.pdf").write_bytes(data)
    with pytest.raises(PdfError, match=f"bad.pdf: .*{cause}"):
        pdf.read(tmp_path / "bad.pdf")


def test_a_corrupt_page_is_refused_rather_than_read_in_part(tmp_path):
    data = bytearray(MEDICAL.read_bytes())
    start = data.index(b"stream") + 200
    data[start : start + 40] = b"\xff" * 40
    (tmp_path / "bad.pdf").write_bytes(data)
    with pytest.raises(PdfError, match="page 1 cannot be read"):
        pdf.read(tmp_path / "bad.pdf")


def test_a_password_protected_file_is_refused(draw):
    with pytest.raises(PdfError, match="password-protected"):
        pdf.read(draw(table, encrypt="secret"))


@pytest.mark.parametrize("limit", ["MAX_FILE_PAGES", "MAX_FILE_BYTES", "MAX_CONTENT_BYTES"])
def test_a_file_past_a_limit_is_refused(monkeypatch, limit):
    monkeypatch.setattr(tolerances, limit, 1)
    with pytest.raises(PdfError, match="over the limit"):
        pdf.read(MEDICAL)


@pytest.mark.parametrize("hidden", [False, True])
def test_a_scan_yields_no_numbers_even_with_a_text_layer(draw, hidden):
    scanned, blank, typed = pdf.read(draw(scan_of(MEDICAL, hidden), lambda pen: None, table)).pages
    assert "scan" in scanned.unreadable and not scanned.blocks
    assert (blank.unreadable, typed.unreadable, len(typed.tables)) == (None, None, 1)


def test_a_garbled_text_layer_yields_no_numbers(draw):
    (page,) = pdf.read(draw(lambda pen: pen.rows([72, 140], 100, [['!"#$%', "7#%^1"]] * 5))).pages
    assert "garbled" in page.unreadable and not page.blocks


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("tesseract"), reason="Tesseract is not installed")
def test_ocr_reads_a_rasterised_sample_page_and_marks_its_cells(draw):
    if not find_spec("ocrmypdf"):  # importing it would patch pdfminer's fonts for every later test
        pytest.skip("OCRmyPDF is not installed")

    def figures(document):
        rows = (row for table in document.pages[0].tables for row in table.rows[table.header_rows :])
        return {tuple(cell.text.replace(" ", "") for cell in row) for row in rows}

    read, printed = pdf.read(draw(scan_of(MEDICAL)), ocr=True), figures(pdf.read(MEDICAL))
    assert len(figures(read) & printed) >= 0.8 * len(printed)
    assert all(cell.ocr for table in read.tables for row in table.rows for cell in row if cell.text)
