"""Find a manual's tables in a filing by their words."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby

from ratemill import formatting as fmt
from ratemill import pdf
from ratemill.errors import ManualError
from ratemill.manual import sections
from ratemill.manual.headers import (
    Headers,
    continues,
    header_candidates,
    headers_of,
    list_columns,
    repeats_top,
    with_unseen_columns,
)
from ratemill.manual.page_text import Line, in_order, running_head
from ratemill.manual.sections import Row
from ratemill.manual.table_spec import DEFAULT_FILING, Find, TableSpec, compiled
from ratemill.manual.titles import Title, is_titled, read_title

_MOST_PAGES_LISTED = 20


class TableError(ManualError):
    """A table does not fit its pages. `at` leads from the table's entry in the YAML to the part at fault."""

    def __init__(self, message: str, *at: str) -> None:
        super().__init__(message)
        self.at = at


@dataclass(frozen=True)
class TableInContext:
    """A printed table, with the text that stands between it and the table before."""

    table: pdf.Table
    lines: Sequence[Line] = ()

    @cached_property
    def text(self) -> str:
        return "\n".join(line.text for line in self.lines)

    @property
    def stranded(self) -> bool:
        """Whether all of that text stands on an earlier page."""
        return bool(self.lines) and self.lines[-1].page < self.table.page

    @cached_property
    def headers(self) -> Headers:
        return headers_of(self.table, self.table.header_rows)


@dataclass(frozen=True)
class TablePiece:
    """One printed piece of a manual's table."""

    page: int | None
    """None for a table from a CSV file or a workbook."""
    headers: Headers
    body: Sequence[Row]
    above: Sequence[TableInContext]
    """The stretches of text before it in the filing, in order."""
    first_row: int = 1
    """The number of the body's first row."""
    doubts: Sequence[pdf.Doubt] = ()
    """With their rows numbered in the same way."""
    filing: str | None = None
    """As `Filing.name`."""
    whole_page: pdf.Page | None = None
    is_first: bool = False
    """It is the first in its filing or run of pages, so nothing is carried into it from the piece before."""
    address: str | None = None
    """Its cells, in a workbook."""
    outside: Mapping[str, str] = field(default_factory=dict)
    """The text of each key that is printed outside the table, once `page_keys` has found it."""

    @property
    def number(self) -> int:
        """Its page, or its sheet's place in the workbook."""
        return self.whole_page.number if self.whole_page else 0

    @property
    def columns(self) -> str:
        return list_columns(self.headers)

    @property
    def where(self) -> str:
        return fmt.page(self.page, self.filing, self.address) or "the top"


@dataclass(frozen=True)
class Filing:
    tables: Sequence[TableInContext]
    unreadable: dict[int, str]
    """The pages that yield nothing, and why."""
    partly_read: dict[int, str]
    name: str | None = None
    """Its path within the manual's folder. None for a lone `filing.pdf`, which messages need not name."""
    pages: Mapping[int, pdf.Page] = field(default_factory=dict)

    @classmethod
    def of(cls, document: pdf.Document, name: str | None = None, head: Sequence[Line] = ()) -> "Filing":
        """`head` is text that stands before the first page's own."""
        placed, lines = [], [*head]
        for page in document.pages:
            for block in in_order(page):
                if isinstance(block, Line):
                    lines.append(block)
                else:
                    placed.append(TableInContext(block, tuple(lines)))
                    lines = []
        unreadable = {page.number: page.unreadable for page in document.pages if page.unreadable}
        partly_read = {page.number: page.partly_read for page in document.pages if page.partly_read}
        return cls(placed, unreadable, partly_read, name, {page.number: page for page in document.pages})

    def stretches(self, find: Find) -> Iterator["Filing"]:
        """What a table looks in: the whole, or each run of its `pages`, opened by a running head."""
        if not find.looks_in(self.name or DEFAULT_FILING):
            return
        if find.pages is None:
            yield self
        wanted = [self.pages[number] for number in find.page_numbers if number in self.pages]
        for _, run in groupby(enumerate(wanted), lambda each: each[1].number - each[0]):
            pages = tuple(page for _, page in run)
            yield Filing.of(pdf.Document(pages), self.name, running_head(pages[0]))

    def lacks(self, find: Find) -> str | None:
        """Why a sheet or a range that is asked for is not in it."""
        return None

    def unread(self, *, ocr: bool, remedy: str = "Set `ocr: true` in manual.yaml") -> Iterator[str]:
        """A sentence for each cause of unreadable pages."""
        for cause in dict.fromkeys(self.unreadable.values()):
            pages = [str(page) for page, each in self.unreadable.items() if each == cause]
            advice = "" if ocr else f" {remedy} to read such pages through OCR."
            named = f"{'Pages' if len(pages) > 1 else 'Page'} {fmt.first_few(pages, _MOST_PAGES_LISTED)}"
            yield f"{named} of {self.name or 'the filing'} could not be read: {cause.rstrip('.')}.{advice}"
        for page, cause in self.partly_read.items():
            yield (
                f"Page {page} of {self.name or 'the filing'} was only partly read: {cause}. "
                "Get a new copy of the filing."
            )


def find_pieces(filing: Filing, spec: TableSpec) -> Iterator[TablePiece]:
    """The pieces that the spec finds in one filing."""
    for stretch in filing.stretches(spec.find):
        for number, piece in enumerate(_pieces(stretch, spec)):
            whole_page, page = filing.pages.get(piece.page or 0), None if piece.address else piece.page
            piece = replace(piece, doubts=(*piece.doubts, *_missed_nearby(filing, piece)))
            yield replace(piece, page=page, filing=filing.name, whole_page=whole_page, is_first=not number)


def _missed_nearby(filing: Filing, piece: TablePiece) -> Iterator[pdf.Doubt]:
    """A table that was not read may be more of a piece: on its page, or on the next if it ends this."""
    own = filing.pages.get(piece.page or 0)
    if own and piece.body:
        following = filing.pages.get(own.number + 1) if own.tables[-1].rows[-1] is piece.body[-1] else None
        for page in filter(None, (own, following)):
            for doubt in page.doubts:
                yield replace(doubt, reason=f"on page {page.number}, {doubt.reason}")


def _pieces(filing: Filing, spec: TableSpec) -> Iterator[TablePiece]:
    """A piece that lacks a title or headers takes those of the one before.

    A section label that stands outside a piece's body, as a page break may leave it, opens that body.
    """
    find, above = spec.find, []
    inside, title = find.after is None, Title(find.title is None)
    is_printed = any(is_titled(each.lines, find.title) for each in filing.tables) if find.title else False
    section = ""
    headers: Headers | None = None
    labels: list[str] = []
    before: pdf.Table | None = None
    for placed in filing.tables:
        unnoted = "\n".join(line.text for line in placed.lines if not line.is_note)
        loose = sections.in_text(unnoted, spec, stranded=placed.stranded)
        if placed.text and not (
            _only_opens_section(placed, loose, spec) or _only_notes(placed, headers, find)
        ):
            above.append(placed)
            inside = _still_inside(inside, placed.text, find.after, find.before)
            if find.title:
                page = filing.pages.get(placed.table.page)
                title = read_title(placed.lines, page, find.title, before=title, is_printed=is_printed)
            headers = None
        if not (inside and title.fits):
            labels = []
            continue
        footers = [line.text for line in placed.lines if line.is_footer]
        labels += [label for label in loose if label not in footers]
        if alone := sections.alone(placed.table, spec):
            labels += alone
            continue
        table, lifted = sections.out_of_header(placed.table, spec)
        earlier, headers = headers, None
        if earlier and before and len(earlier) < len(table.rows[0]) and not table.header_rows:
            earlier = with_unseen_columns(earlier, before, table, spec)
        before = table
        as_set = (placed if table is placed.table else TableInContext(table)).headers
        for own, depth in header_candidates(table, as_set, spec):
            fits = all(any(map(compiled(word).search, own)) for word in find.header)
            runs_on = earlier and (continues(own, earlier) or repeats_top(own, earlier, table.rows[depth:]))
            if headers := earlier if runs_on else own if fits else None:
                opening = [sections.as_row(label, len(headers)) for label in (*labels, *lifted)]
                body = (*opening, *table.rows[depth:])
                doubts = _body_doubts(placed.table, headers, len(table.rows) - depth)
                feet = [line for line in placed.lines if line.is_foot and line.text in loose]
                if not (lifted or sections.last_label(table.rows[depth : depth + 1], spec)):
                    doubts += sections.doubts_at_break(feet, labels, section, spec)
                doubts += filter(None, [title.doubt])
                section = sections.last_label(body, spec) or section
                yield TablePiece(
                    table.page, headers, body, tuple(above), 1 - len(opening), doubts, address=table.address
                )
                break
        labels = [] if headers else sections.left_open(placed.table, spec)


def _body_doubts(table: pdf.Table, headers: Headers, body_rows: int) -> list[pdf.Doubt]:
    """A table's doubts, with its last rows numbered from 1. One about a header passes to its whole column.

    Cells carry their own mark of OCR. Where the manual has found more of the header, that doubt is settled.
    """
    first = len(table.rows) - body_rows

    def is_settled(doubt: pdf.Doubt) -> bool:
        if doubt.kind == "no_header":
            return bool(headers[doubt.column or 0])
        return doubt.kind == "ocr" or (doubt.kind == "changes_type" and (doubt.row or 0) < first)

    return [
        replace(doubt, row=None if doubt.row is None or doubt.row < first else doubt.row - first + 1)
        for doubt in table.doubts
        if not is_settled(doubt)
    ]


def _only_opens_section(placed: TableInContext, labels: Sequence[str], spec: TableSpec) -> bool:
    """Whether the text above a table is section labels and no heading, so that the table before runs on."""
    if len(labels) < len(placed.text.splitlines()):
        return False
    headings = [pattern for key in spec.keys.values() if key.source == "heading" for pattern in key.patterns]
    marks = filter(None, (spec.find.title, spec.find.after, spec.find.before, *headings))
    if any(compiled(mark).search(placed.text) for mark in marks):
        return False
    whole = all(sections.is_whole_label(label, spec) for label in labels)
    return whole or placed.stranded or not placed.table.header_rows


def _only_notes(placed: TableInContext, earlier: Headers | None, find: Find) -> bool:
    """Whether nothing but the footnotes of the page before parts a table from the piece that it continues."""
    if not (earlier and placed.stranded and all(line.is_note for line in placed.lines)):
        return False
    is_end = find.before and compiled(find.before).search(placed.text)
    return not is_end and continues(placed.headers, earlier)


def _still_inside(inside: bool, text: str, after: str | None, before: str | None) -> bool:
    marks = [
        (found.start(), opens)
        for pattern, opens in ((after, True), (before, False))
        if pattern
        for found in compiled(pattern).finditer(text)
    ]
    return max(marks)[1] if marks else inside
