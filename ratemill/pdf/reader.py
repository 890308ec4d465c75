"""Read a PDF's pages, through a cache."""

from collections.abc import Sequence
from pathlib import Path

import pdfplumber
from pdfplumber.utils.exceptions import PdfminerException
from pydantic import TypeAdapter

from ratemill import progress
from ratemill.errors import PdfError
from ratemill.files import replacing, sha256
from ratemill.pdf.layout import blocks
from ratemill.pdf.model import Document, Page


def read(
    path: Path, *, pages: Sequence[int] | None = None, cache: Path | None = None, ocr: bool = False
) -> Document:
    """Tables and text of the given pages, numbered from 1. A whole document is kept in `cache`."""
    if not path.is_file():
        raise PdfError(f"{path}: no such file")
    if cache is None or pages is not None:
        return _parse(path, pages)
    stored = cache / f"{sha256(path)}-{sha256(Path(__file__).with_name('layout.py'))[:12]}.json"
    adapter = TypeAdapter(Document)
    if stored.exists():
        return adapter.validate_json(stored.read_bytes())
    document = _parse(path, None)
    with replacing(stored) as private:
        private.write_bytes(adapter.dump_json(document))
    return document


def _parse(path: Path, numbers: Sequence[int] | None) -> Document:
    found = []
    try:
        with pdfplumber.open(path, pages=list(numbers) if numbers else None) as pdf:
            for done, page in enumerate(pdf.pages, 1):
                found.append(Page(page.page_number, blocks(page)))
                page.close()
                progress.report(f"Reading {path.parent.name}/{path.name}", done, len(pdf.pages))
    except PdfminerException as error:
        raise PdfError(f"{path}: not a readable PDF ({error})") from error
    return Document(tuple(found))
