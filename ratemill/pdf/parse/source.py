"""Open a PDF, or refuse it with the cause."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import pdfplumber
import pypdfium2
from pdfplumber.page import Page

from ratemill.errors import PdfError
from ratemill.pdf.marks import Sheet
from ratemill.pdf.parse.sheets import read_sheet

MAX_PAGES = 5_000
MAX_BYTES = 500 * 2**20

# Its warnings are about fonts and colours, and would otherwise be printed among a command's progress.
logging.getLogger("pdfminer").addHandler(logging.NullHandler())


def count_pages(path: Path) -> int:
    """Refuses a file that is missing, damaged, locked or over a limit, without reading any page."""
    if not path.is_file():
        raise PdfError(f"{path}: {'is a folder, not a PDF' if path.is_dir() else 'no such file'}")
    size = path.stat().st_size
    if size > MAX_BYTES:
        raise PdfError(
            f"{path}: {size / 2**20:,.0f} MB is over the limit of {MAX_BYTES // 2**20} MB; split the file"
        )
    with path.open("rb") as file:
        start = file.read(1024)
        file.seek(max(size - 2**16, 0))
        end = file.read()
    if b"%PDF-" not in start:
        raise PdfError(f"{path}: not a PDF file{'' if size else ' (it is empty)'}")
    if b"%%EOF" not in end:
        raise PdfError(f"{path}: the PDF is damaged: its end is missing; get a new copy")
    try:
        with pypdfium2.PdfDocument(path) as document:
            count = len(document)
    except pypdfium2.PdfiumError as error:
        if error.err_code in (pypdfium2.raw.FPDF_ERR_PASSWORD, pypdfium2.raw.FPDF_ERR_SECURITY):
            raise PdfError(
                f"{path}: the PDF is password-protected; save a copy without the password"
            ) from error
        raise PdfError(f"{path}: the PDF is damaged, or has no pages; get a new copy") from error
    if count > MAX_PAGES:
        raise PdfError(f"{path}: {count:,} pages is over the limit of {MAX_PAGES:,}; split the file")
    return count


def read_sheets(path: Path, numbers: Sequence[int], *, ocr: bool = False) -> Iterator[Sheet]:
    """The marks of the given pages, which are in ascending order."""
    with _blaming(path, "the PDF is damaged"):
        document = pdfplumber.open(path, pages=list(numbers))
    try:
        with _blaming(path, "the PDF is damaged"):
            pages = document.pages
        if len(pages) < len(numbers):
            raise PdfError(f"{path}: the PDF is damaged: page {numbers[len(pages)]} is missing")
        for page in pages:
            with _blaming(path, f"page {page.page_number} cannot be read"):
                sheet = read_sheet(page, ocr=ocr)
            _forget(page)
            yield sheet
    finally:
        document.stream.close()


@contextmanager
def _blaming(path: Path, what: str) -> Iterator[None]:
    """pdfminer meets a malformed file with exceptions of every kind."""
    try:
        yield
    except OSError:
        raise
    except Exception as error:
        raise PdfError(f"{path}: {what}: {str(error)[:200] or type(error).__name__}") from error


def _forget(page: Page) -> None:
    """pdfminer keeps every stream and font that it has met. Dropping them holds memory flat."""
    page.page_obj.contents = []
    page.pdf.doc._cached_objs.clear()
    if len(page.pdf.rsrcmgr._cached_fonts) > 200:
        page.pdf.rsrcmgr._cached_fonts.clear()
