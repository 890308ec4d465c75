"""Read a PDF's pages, through a cache."""

import functools
import hashlib
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, suppress
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING

from ratemill import progress
from ratemill.errors import PdfError
from ratemill.files import digest, replacing, sha256
from ratemill.pdf.model import Document, Page

if TYPE_CHECKING:
    from pydantic import TypeAdapter

_VERSION_DIGITS = 12


def read(
    path: Path | str,
    *,
    pages: Sequence[int] | None = None,
    cache: Path | None = None,
    ocr: bool = False,
    second_reading: bool = True,
) -> Document:
    """Tables and text of the given pages, numbered from 1. They are kept in the folder `cache`.

    A scanned or garbled page has no blocks, and says why in `unreadable`. With `ocr`, Tesseract reads it.
    Without `second_reading`, the text is not compared with the rendered page, so hidden text may be read.
    """
    path = Path(path)
    if cache is None or not path.is_file():
        return Document(tuple(read_pages(path, pages=pages, ocr=ocr, second_reading=second_reading)))
    options = ("-ocr" if ocr else "") + ("" if second_reading else "-unrendered")
    if pages is not None:
        options += f"-pages-{digest(sorted(set(pages)))[:_VERSION_DIGITS]}"
    stored = Path(cache, f"{sha256(path)}-{reader_version()}{options}.json")
    with suppress(OSError, ValueError):  # absent or damaged: read the PDF again
        return _adapter().validate_json(stored.read_bytes())
    document = Document(tuple(read_pages(path, pages=pages, ocr=ocr, second_reading=second_reading)))
    with replacing(stored) as private:
        private.write_bytes(_adapter().dump_json(document, exclude_defaults=True))
    return document


def read_pages(
    path: Path | str, *, pages: Sequence[int] | None = None, ocr: bool = False, second_reading: bool = True
) -> Iterator[Page]:
    """As `read`, a page at a time, so that memory does not grow with the document."""
    # Imported here, as a worker needs no layout and a cached document needs neither.
    from ratemill.pdf.layout.page import lay_out
    from ratemill.pdf.layout.tolerances import NEIGHBOUR_PAGES
    from ratemill.pdf.parse import source, workers
    from ratemill.pdf.parse.ocr import with_ocr

    path = Path(path)
    count = source.count_pages(path)
    wanted = _wanted(path, range(1, count + 1) if pages is None else pages, count)
    nearby = {number + step for number in wanted for step in range(-NEIGHBOUR_PAGES, NEIGHBOUR_PAGES + 1)}
    task = f"Reading {path.parent.name}/{path.name}" if path.stem == "filing" else f"Reading {path.name}"
    numbers = sorted(nearby.intersection(range(1, count + 1)))
    with closing(workers.read_in_parallel(path, numbers, second_reading=second_reading)) as marks:
        laid_out = lay_out(with_ocr(path, marks, wanted) if ocr else marks)
        for done, page in enumerate((page for page in laid_out if page.number in wanted), 1):
            progress.report(task, done, len(wanted))
            yield page


def count_pages(path: Path) -> int:
    from ratemill.pdf.parse import source

    return source.count_pages(path)


def page_numbers(text: str) -> list[int]:
    """The pages of `2-7, 10`. Anything else is a ValueError."""
    numbers: list[int] = []
    for part in text.split(","):
        found = re.fullmatch(r"\s*([0-9]{1,6})\s*(?:[-–]\s*([0-9]{1,6})\s*)?", part)
        if not found or not 0 < int(found[1]) <= int(found[2] or found[1]):
            raise ValueError(f"'{part}' is not a page or a range such as 3-9")
        numbers += range(int(found[1]), int(found[2] or found[1]) + 1)
    return numbers


def _wanted(path: Path, pages: Iterable[int], count: int) -> set[int]:
    wanted = set()
    for number in pages:
        if not 1 <= number <= count:
            raise PdfError(f"{path}: there is no page {number}; the last page is {count}")
        wanted.add(number)
    return wanted


@functools.cache
def reader_version() -> str:
    """Changes with any file of this package, and with the libraries that parse and render for it."""
    from pypdfium2 import PDFIUM_INFO

    hashed = hashlib.sha256(f"{version('pdfplumber')} {version('pdfminer.six')} {PDFIUM_INFO}".encode())
    for file in sorted(Path(__file__).parent.rglob("*.py")):
        hashed.update(file.read_bytes())
    return hashed.hexdigest()[:_VERSION_DIGITS]


@functools.cache
def _adapter() -> "TypeAdapter[Document]":
    from pydantic import TypeAdapter

    return TypeAdapter(Document)
