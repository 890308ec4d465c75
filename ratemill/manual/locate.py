"""Find a manual's tables in its filing by their words, never by page or position."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

from ratemill import pdf
from ratemill.manual import printed
from ratemill.manual.table_spec import Find, TableSpec, compiled

Row = Sequence[pdf.Cell]


@dataclass(frozen=True)
class Placed:
    """A printed table, with the text that stands between it and the table before."""

    table: pdf.Table
    text: str


@dataclass(frozen=True)
class Part:
    """One printed piece of a manual's table."""

    page: int | None
    """None for a table from a CSV or XLSX file."""
    headers: tuple[str, ...]
    """Each column's header cells, top to bottom, a line each."""
    body: Sequence[Row]
    above: Sequence[str]
    """The stretches of text before it in the filing, in order."""
    first_row: int = 1
    """The number of the body's first row."""

    @property
    def where(self) -> str:
        return f"page {self.page}" if self.page else "the top"


@dataclass(frozen=True)
class Filing:
    tables: Sequence[Placed]
    unreadable: dict[int, str]
    """The pages that yield nothing, and why."""

    @classmethod
    def of(cls, document: pdf.Document) -> "Filing":
        placed, lines = [], []
        for block in (block for page in document.pages for block in page.blocks):
            if isinstance(block, pdf.Text):
                lines.append(printed.plain(block.text))
            else:
                placed.append(Placed(block, "\n".join(lines)))
                lines = []
        return cls(placed, {page.number: page.unreadable for page in document.pages if page.unreadable})

    def unread(self, *, ocr: bool) -> Iterator[str]:
        """A sentence for each cause of unreadable pages."""
        for cause in dict.fromkeys(self.unreadable.values()):
            pages = [str(page) for page, each in self.unreadable.items() if each == cause]
            listed = ", ".join(pages[:20]) + f" and {len(pages) - 20} more" * (len(pages) > 20)
            advice = "" if ocr else " Set `ocr: true` in manual.yaml to read them through OCR."
            named = f"Page{'s' * (len(pages) > 1)} {listed}"
            yield f"{named} of the filing could not be read: {cause.rstrip('.')}.{advice}"


def section_text(row: Row, spec: TableSpec) -> str | None:
    """The text of a row such as "AREA E" that opens a section, or None for any other row."""
    filled = [cell.text for cell in row if cell.text]
    if len(filled) != 1:
        return None
    text = printed.plain(filled[0])
    keys = [key for key in spec.keys.values() if key.source == "section"]
    patterns = [pattern for key in keys for pattern in key.patterns or [""]]
    return text if any(compiled(pattern).search(text) for pattern in patterns) else None


def parts(filing: Filing, spec: TableSpec) -> Iterator[Part]:
    """The pieces that the spec finds. A piece without a header or title takes those of the one before."""
    find, above = spec.find, []
    inside, headers = find.after is None, None
    for placed in filing.tables:
        table = placed.table
        if placed.text:
            above.append(placed.text)
            inside = _still_inside(inside, placed.text, find.after, find.before)
        depth = _header_depth(table, spec)
        runs_on = headers is not None and not placed.text and len(headers) == len(table.rows[0])
        if depth or not runs_on:
            headers = _headers(table, depth)
            if stub := _late_stub(table, depth, headers, spec):
                headers, depth = (stub, *headers[1:]), depth + 1
            titled = not find.title or (above and compiled(find.title).search(above[-1]))
            headed = all(any(map(compiled(word).search, headers)) for word in find.header)
            if not (inside and titled and headed):
                headers = None
        if headers is not None:
            yield Part(table.page, headers, table.rows[depth:], tuple(above))


def why_not_found(filing: Filing, find: Find) -> str:
    """The first pattern that matches nothing in the filing, with the closest text that is there."""
    texts = [placed.text for placed in filing.tables]
    headers = [header for each in filing.tables for header in _headers(each.table, each.table.header_rows)]
    wanted = [("text above a table", pattern, texts) for pattern in (find.after, find.title) if pattern]
    for what, pattern, places in (*wanted, *(("column header", each, headers) for each in find.header)):
        if not any(map(compiled(pattern).search, places)):
            lines = {line.casefold(): line for text in places for line in text.splitlines()}
            close = get_close_matches(re.sub(r"[\\^$]", "", pattern).casefold(), lines, n=1)
            return f"no {what} matches '{pattern}'" + (
                f"; did you mean '{lines[close[0]]}'?" if close else ""
            )
    patterns = find.model_dump_json(exclude_defaults=True)
    return f"each pattern matches somewhere, but no one table meets all of {patterns}"


def _still_inside(inside: bool, text: str, after: str | None, before: str | None) -> bool:
    marks = [
        (found.start(), opens)
        for pattern, opens in ((after, True), (before, False))
        if pattern
        for found in compiled(pattern).finditer(text)
    ]
    return max(marks)[1] if marks else inside


def _header_depth(table: pdf.Table, spec: TableSpec) -> int:
    """A section row just under the header is set like it, but belongs to the body."""
    depth = table.header_rows
    if depth and section_text(table.rows[depth - 1], spec):
        return depth - 1
    return depth


def _late_stub(table: pdf.Table, depth: int, headers: Sequence[str], spec: TableSpec) -> str | None:
    """The first column's header, where it is printed on a row of its own below the others."""
    if not 0 < depth < len(table.rows) or headers[0]:
        return None
    first, *rest = row = table.rows[depth]
    is_stub = not (any(cell.text for cell in rest) or section_text(row, spec) or re.search(r"\d", first.text))
    carried = any(key.carry for key in spec.keys.values())
    return printed.plain(first.text) if is_stub and not carried else None


def _headers(table: pdf.Table, depth: int) -> tuple[str, ...]:
    lines: list[list[str]] = [[] for _ in table.rows[0]]
    for row in table.rows[:depth]:
        for index, cell in enumerate(row):
            for covered in lines[index : index + cell.span] if cell.text else ():
                covered.append(printed.plain(cell.text))
    return tuple("\n".join(column) for column in lines)
