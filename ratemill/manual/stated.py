"""`find.text`: a figure that a line states, such as an expense constant, read as a table of one cell."""

import re
from collections.abc import Iterator
from dataclasses import replace

from ratemill import formatting as fmt
from ratemill import pdf
from ratemill.manual import printed
from ratemill.manual.locate import Filing, TableError, TablePiece, find_pieces
from ratemill.manual.table_spec import Find, TableSpec, compiled

_GOES_ON = re.compile(r"[,.]?\d| ?%|[KM]\b| (?:thousand|million)", re.IGNORECASE)
_BEGAN_EARLIER = re.compile(r"(?:\d[,.]?|\.|(?<![\w-])-\$?)$")


def all_pieces(filing: Filing, spec: TableSpec) -> Iterator[TablePiece]:
    """What a table's `find` picks out of a filing, whether printed tables or stated figures."""
    return _stated_pieces(filing, spec.find) if spec.find.text else find_pieces(filing, spec)


def _stated_pieces(filing: Filing, find: Find) -> Iterator[TablePiece]:
    """One for each match on a PDF's pages, with the pattern's first group as its cell."""
    pattern = compiled(find.text or "")
    for page in (page for each in filing.stretches(find) for page in each.pages.values() if not page.sheet):
        parts = [*_parts(page)]
        text = "\n".join(cell.text for cell, _ in parts)
        for found in pattern.finditer(text):
            start, end = found.span(min(pattern.groups, 1))
            if start == end:
                continue
            cell, doubts = parts[text.count("\n", 0, start)]
            if _BEGAN_EARLIER.search(text[:start]) or _GOES_ON.match(text, end):
                raise TableError(
                    f"on {fmt.page(page.number, filing.name)} the pattern takes {text[start:end]!r}, "
                    f"only part of a figure in {cell.text!r}: widen its group, as in '\\$([\\d,.]*\\d)'",
                    "find",
                    "text",
                )
            body = [(replace(cell, text=text[start:end]),)]
            yield TablePiece(
                page.number,
                ("",),
                body,
                (),
                doubts=doubts,
                filing=filing.name,
                whole_page=page,
                is_first=True,
            )


def _parts(page: pdf.Page) -> Iterator[tuple[pdf.Cell, list[pdf.Doubt]]]:
    """Its lines, with the reader's doubts. A list of charges may be read as a table, so cells count too."""
    for block in (*page.blocks, *page.margins):
        if isinstance(block, pdf.Text):
            yield pdf.Cell(printed.plain(block.text), block.box, ocr=block.ocr), []
            continue
        for at, row in enumerate(block.rows):
            for column, cell in enumerate(row):
                own = (each for each in block.doubts if (each.row, each.column) == (at, column))
                if cell.text:
                    doubts = [replace(each, row=None, column=None) for each in own]
                    yield replace(cell, text=printed.plain(cell.text), span=1), doubts
