"""Pages that look like a table's own, and from which nothing was read: their header or columns differ."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence

from ratemill import pdf
from ratemill.findings import Finding
from ratemill.manual import page_keys
from ratemill.manual.locate import Filing, TableInContext, TablePiece
from ratemill.manual.page_text import lines_of
from ratemill.manual.shapes import MISSHAPEN
from ratemill.manual.table_spec import Key, TableSpec, compiled

_SAME_TEXT = 0.6  # the share of their words that two pages of one layout have in common
_SAME_HEADER = 0.5  # the share of a header's words that a misread one still has
_SAME_LABELS = 0.8  # the share of a table's row labels that a page like it prints
_LEAST_LABELS = 3


def skipped_pages(
    name: str, spec: TableSpec, pieces: Sequence[TablePiece], filings: Sequence[Filing], read: Collection[int]
) -> Iterator[Finding]:
    """An error for each such page that prints the table's keys `from: page`. Other tables get a warning.

    `read` holds the last row, by identity, of each piece that any of the manual's tables reads.
    """
    found = {(piece.filing, piece.number): piece for piece in pieces}
    keyed = bool(_printed_keys(spec))
    suspects = []
    for filing in filings:
        own = [piece for piece in pieces if piece.filing == filing.name]
        for page in (page for each in filing.stretches(spec.find) for page in each.pages.values()):
            unread = [table for table in page.tables if id(table.rows[-1]) not in read]
            if (filing.name, page.number) in found or len(unread) < len(page.tables):
                continue
            like = min(own or pieces[:1], key=lambda piece: abs(piece.number - page.number))
            before = found.get((filing.name, page.number - 1))
            if before and not page.sheet and _runs_on(before, page):
                suspects.append((filing, page, before))
            elif _is_in_reach(spec, page, own) and _is_alike(like, page):
                suspects.append((filing, page, like))
    if keyed or 2 * len(suspects) <= len(found) + 1:  # more would be another table of the same layout
        for filing, page, like in suspects:
            message = (
                f"the {'sheet' if page.sheet else 'page'} is like {like.where}, but nothing is read from it: "
                f"{_shape(page)}, and there {like.columns}. "
                "Look at it with `ratemill extract`; widen `find` to take it in, or leave "
                "it out of `find`"
            )
            number = None if page.sheet else page.number
            yield Finding(
                "error" if keyed else "warning",
                name,
                MISSHAPEN,
                message,
                number,
                filing=filing.name,
                address=page.sheet,
            )


def _printed_keys(spec: TableSpec) -> list[Key]:
    """Those that every page of the table prints."""
    return [key for key in spec.keys.values() if key.source == "page" and key.default is None]


def _is_in_reach(spec: TableSpec, page: pdf.Page, own: Sequence[TablePiece]) -> bool:
    """Whether the page meets `find` in all but its header, and prints the keys or lies next to the pieces."""
    keyed, reach = _printed_keys(spec), 0 if spec.find.after or spec.find.before else 1
    is_near = len(own) > 1 and own[0].number - reach <= page.number <= own[-1].number + reach
    if not (is_near or (keyed and reach)):
        return False
    text = "\n".join(line.text for line in lines_of(page))
    is_titled = not spec.find.title or bool(compiled(spec.find.title).search(text))
    return is_titled and all(any(page_keys.printings(text, key)) for key in keyed)


def _runs_on(piece: TablePiece, page: pdf.Page) -> bool:
    """Whether a piece ends its page, and the next opens with no header, or the same over new rows."""
    if not (
        piece.whole_page and piece.body and page.blocks and isinstance(table := page.blocks[0], pdf.Table)
    ):
        return False
    is_last = piece.whole_page.tables[-1].rows[-1] is piece.body[-1]
    if not (is_last and table.header_rows):
        return is_last and abs(len(table.rows[0]) - len(piece.headers)) <= 1
    labels = {row[0].text for row in table.rows[table.header_rows :]}
    return TableInContext(table).headers == piece.headers and labels.isdisjoint(
        row[0].text for row in piece.body
    )


def _is_alike(piece: TablePiece, page: pdf.Page) -> bool:
    """The two pages have much the same text, and the same header or row labels, or signs of a lost table."""
    ours, theirs = (_words(line.text for line in lines_of(each)) for each in (piece.whole_page or page, page))
    if len(ours & theirs) < _SAME_TEXT * len(ours or theirs):
        return False
    if page.doubts and not page.tables:
        return True
    header, labels = _words(piece.headers), {word for row in piece.body for word in row[0].text.split()[:1]}
    tops = [
        _words(cell.text for row in table.rows[: table.header_rows or 1] for cell in row)
        for table in page.tables
    ]
    if any(len(header & top) >= _SAME_HEADER * len(header | top) > 0 for top in tops):
        return True
    cells = (cell.text for table in page.tables for row in table.rows for cell in row)
    words = {word for text in (*cells, *(line.text for line in lines_of(page))) for word in text.split()}
    return len(labels & words) >= max(_SAME_LABELS * len(labels), _LEAST_LABELS)


def _words(texts: Iterable[str]) -> set[str]:
    return {word for text in texts for word in re.findall(r"[^\W\d]{2,}", text.casefold())}


def _shape(page: pdf.Page) -> str:
    if not page.tables:
        return "; ".join(["no table is seen on it", *(doubt.reason for doubt in page.doubts[:1])])
    table = max(page.tables, key=lambda each: len(each.rows))
    first = ", ".join(repr(cell.text) for cell in table.rows[0])
    return f"its table starts with {first}" + ("" if table.header_rows else " and has no header")
