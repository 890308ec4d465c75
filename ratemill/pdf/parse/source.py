"""Open a PDF, or refuse it with the cause."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

import pdfplumber
import pypdfium2
from pdfplumber.page import Page

from ratemill.errors import PdfError
from ratemill.pdf.form_fields import show_form_fields
from ratemill.pdf.marks import PageMarks
from ratemill.pdf.parse import tolerances as tol
from ratemill.pdf.parse.fonts import Resources
from ratemill.pdf.parse.page import page_marks

# Its warnings are about fonts and colours, and would otherwise be printed among a command's progress.
logging.getLogger("pdfminer").addHandler(logging.NullHandler())


def count_pages(path: Path) -> int:
    """Refuses a file that is missing, damaged, locked or over a limit, without reading any page."""
    if not path.is_file():
        raise PdfError(f"{path}: {'is a folder, not a PDF' if path.is_dir() else 'no such file'}")
    size = path.stat().st_size
    if size > tol.MAX_FILE_BYTES:
        raise _over_limit(path, size / tol.MEGABYTE, tol.MAX_FILE_BYTES / tol.MEGABYTE, "MB")
    with path.open("rb") as file:
        start = file.read(tol.START_MARKER_BYTES)
        file.seek(max(size - tol.END_MARKER_BYTES, 0))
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
    if count > tol.MAX_FILE_PAGES:
        raise _over_limit(path, count, tol.MAX_FILE_PAGES, "pages")
    return count


def _over_limit(path: Path, size: float, limit: float, unit: str) -> PdfError:
    from ratemill import formatting as fmt  # here, as it imports Polars, which a worker does not need

    return PdfError(
        f"{path}: {fmt.number(size)} {unit} is over the limit of {fmt.number(limit)} {unit}; split the file"
    )


def read_marks(
    path: Path, numbers: Sequence[int], *, ocr: bool = False, second_reading: bool = True
) -> Iterator[PageMarks]:
    """The marks of the given pages, which are in ascending order. OCR's text has no second reading."""
    with _as_pdf_error(path, "the PDF is damaged"):
        document = pdfplumber.open(path, pages=list(numbers))
    document.rsrcmgr = Resources()
    with ExitStack() as stack:
        stack.callback(document.stream.close)
        with _as_pdf_error(path, "the PDF is damaged"):
            pages = document.pages
            rendered = (
                stack.enter_context(pypdfium2.PdfDocument(path)) if second_reading and not ocr else None
            )
            if rendered is not None:
                show_form_fields(rendered)
        if len(pages) < len(numbers):
            raise PdfError(f"{path}: the PDF is damaged: page {numbers[len(pages)]} is missing")
        for page in pages:
            with _as_pdf_error(path, f"page {page.page_number} cannot be read"):
                if rendered is None:
                    marks = page_marks(page, ocr=ocr)
                else:
                    with closing(rendered[page.page_number - 1]) as picture:
                        marks = page_marks(page, picture)
            _clear_caches(page)
            yield marks


@contextmanager
def _as_pdf_error(path: Path, what: str) -> Iterator[None]:
    """pdfminer raises exceptions of every kind on a malformed file. Each becomes a `PdfError`."""
    try:
        yield
    except OSError:
        raise
    except Exception as error:
        raise PdfError(
            f"{path}: {what}: {str(error)[: tol.PARSER_ERROR_LETTERS] or type(error).__name__}"
        ) from error


def _clear_caches(page: Page) -> None:
    """pdfminer keeps every stream and font that it has met. Dropping them holds memory flat."""
    page.page_obj.contents = []
    page.pdf.doc._cached_objs.clear()
    if len(page.pdf.rsrcmgr._cached_fonts) > tol.CACHED_FONTS:
        page.pdf.rsrcmgr._cached_fonts.clear()
