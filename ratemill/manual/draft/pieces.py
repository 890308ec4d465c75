"""Gather the filings' pieces into tables: those that run over pages, and those whose layout repeats."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import takewhile

from ratemill import formatting as fmt
from ratemill import pdf
from ratemill.manual import printed
from ratemill.manual.draft import kinds
from ratemill.manual.draft.grid import block_width
from ratemill.manual.draft.words import LIKE, VALUE_NOUNS, is_caption, likeness
from ratemill.manual.headers import Headers, continues
from ratemill.manual.locate import Filing, TableInContext
from ratemill.manual.sections import Row

_CONTINUED = re.compile(r"[\s(,-]*\b(continued|cont'?d|cont\.|page \S*\d+( of \d+)?)\W*", re.IGNORECASE)
_HEADING_LENGTH = 90  # characters, at most
_HEADING_WORD = re.compile(r"[^\W\d]{4,}")  # shorter words are in lower case even in a heading
_CAPITALISED_SHARE = 0.5  # of a heading's words, at least
_TITLE_LINES = 12  # above a table, which may name it
_RUNNING_LAYOUTS = 3  # a line above more layouts than this,
_RUNNING_ONE_IN = 3  # and above more than one layout in so many, is a running head and names none
_SAME_ROWS_SHARE = 0.5  # of the shorter table's first column, for a layout to repeat
_LIKE_LINES = 3  # the nearest above a table, which are compared with those above another
_NAMING_LINES = 3  # the nearest headings, among which one that names a kind of value is preferred

_NAMES_TABLE = re.compile(rf"\b({VALUE_NOUNS}|table|value|adjustment|scale)s?\b", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Piece:
    """The part of a table that stands on one page."""

    filing: Filing
    placed: TableInContext
    title: tuple[str, ...]
    """The lines above it; or above the piece that it runs on from, if it has none."""
    page_lines: tuple[str, ...]
    """All the text of its page, with the margins."""
    margins: tuple[str, ...]
    beside: tuple[str, ...]
    """The lines just above and below it."""
    may_follow: TableInContext | None = None
    """The piece on the page before, where this one has no heading of its own but does not fit its columns."""

    @property
    def page(self) -> int:
        return self.placed.table.page

    @property
    def place(self) -> str:
        return fmt.page(self.page, self.filing.name, self.placed.table.address)

    @property
    def sheet(self) -> str | None:
        return self.filing.pages[self.page].sheet

    @property
    def position(self) -> tuple[int, int]:
        """Which of its page's tables it is, and of how many."""
        tables = self.filing.pages[self.page].tables
        return next(at for at, each in enumerate(tables) if each is self.placed.table), len(tables)

    @property
    def body(self) -> Sequence[Row]:
        return self.placed.table.rows[self.placed.table.header_rows :]


@dataclass(frozen=True, eq=False)
class PrintedTable:
    """One run of pieces for each time that the layout is printed."""

    runs: Sequence[Sequence[Piece]]
    running_heads: frozenset[str]

    @cached_property
    def pieces(self) -> list[Piece]:
        return [piece for run in self.runs for piece in run]

    @property
    def headers(self) -> Headers:
        return self.pieces[0].placed.headers

    @cached_property
    def headings(self) -> list[str]:
        """The lines above every run that may name it, the likeliest first."""
        shared = set(self.runs[0][0].title).intersection(*(run[0].title for run in self.runs))
        own = [line for line in reversed(self.runs[0][0].title) if line in shared - self.running_heads]
        likely = [line for line in own if is_heading(line) and not _is_number_or_field(line)]
        naming = [
            line for line in likely[:_NAMING_LINES] if _NAMES_TABLE.search(line) and not line[0].islower()
        ]
        return [
            *dict.fromkeys(
                [
                    *naming,
                    *sorted(likely, key=lambda line: " " not in line),
                    *sorted(own, key=lambda line: not is_heading(line)),
                ]
            )
        ]

    @property
    def title(self) -> str:
        """The likeliest heading, or else the sheet's name or the headers' own words."""
        headers = " ".join(dict.fromkeys(" ".join(self.headers[:2]).split()))
        if not (self.headings and is_heading(self.headings[0])):
            sheets = {piece.sheet for piece in self.pieces}
            is_named = (
                len(sheets) == 1
                and self.pieces[0].position[1] == 1
                and not re.match(r"Sheet ?\d", self.pieces[0].sheet or "")
            )
            return (is_named and sheets.pop()) or headers
        heading, last = without_continued(self.headings[0]), self.headers[:2][-1].rpartition("\n")[2]
        says_little = " " not in heading and not _NAMES_TABLE.search(heading) and _NAMES_TABLE.search(last)
        return f"{heading} {last}" if says_little else heading

    @property
    def where(self) -> str:
        return cited(self.pieces)

    def of_runs(self, runs: Sequence[Sequence[Piece]]) -> "PrintedTable":
        return replace(self, runs=runs)


def cited(pieces: Sequence[Piece]) -> str:
    """Such as "pages 2-7", "north.pdf, south.pdf pages 1-45" or "rates.xlsx Areas!B4:F20"."""
    pages = sorted({piece.page for piece in pieces if not piece.sheet})
    files = dict.fromkeys(piece.filing.name for piece in pieces if piece.filing.name)
    cells = dict.fromkeys(piece.placed.table.address for piece in pieces if piece.sheet)
    places = ", ".join(filter(None, (fmt.first_few(cells), fmt.page_ranges(pages) if pages else "")))
    return f"{fmt.first_few(files)}{',' * (len(files) > 1)} {places}".lstrip()


def printed_tables(filings: Sequence[Filing]) -> list[PrintedTable]:
    """In the order of their first pages."""
    runs = [run for filing in filings for run in _runs(filing)]
    above = {(line, _layout(run[0].placed.headers)) for run in runs for line in run[0].title}
    most = max(_RUNNING_LAYOUTS, len({layout for _, layout in above}) / _RUNNING_ONE_IN)
    running = frozenset(line for line, count in Counter(line for line, _ in above).items() if count > most)
    folded: list[list[list[Piece]]] = []
    by_layout: dict[Headers, list[list[list[Piece]]]] = {}
    for run in runs:
        alike = by_layout.setdefault(_layout(run[0].placed.headers), [])
        if earlier := next((each for each in reversed(alike) if _repeats(run, each, running)), None):
            earlier.append(run)
        else:
            alike.append([run])
            folded.append(alike[-1])
    return [PrintedTable(each, running) for each in folded]


def without_continued(line: str) -> str:
    return _CONTINUED.sub("", line)


def is_heading(line: str) -> bool:
    words = _HEADING_WORD.findall(line)
    capitals = sum(word[0].isupper() for word in words)
    return (
        bool(words)
        and len(line) <= _HEADING_LENGTH
        and capitals >= _CAPITALISED_SHARE * len(words)
        and line[-1] not in ".,"
    )


def _is_number_or_field(line: str) -> bool:
    """Such as "Exhibit 3", "Area: North", a date or a formula, which say less than a title does."""
    is_date = re.search(r"\d/\d+/\d|, \d{4}", line) and not _NAMES_TABLE.search(line)
    return bool(is_caption(line) or is_date or re.search(r"=|\w: \w", line))


def _runs(filing: Filing) -> list[list[Piece]]:
    """A piece runs on from the one before if it has its columns, and no new heading."""
    runs: list[list[Piece]] = []
    for piece in _pieces(filing):
        if not runs or piece.page - runs[-1][-1].page > (0 if piece.sheet else 1):
            runs.append([piece])
            continue
        first, last = runs[-1][0], runs[-1][-1]
        headers, earlier = piece.placed.headers, first.placed.headers
        is_new = {*map(without_continued, piece.title)} - {
            "",
            *map(without_continued, (*first.title, *last.title)),
        }
        if not is_new and (continues(headers, earlier) or _layout(headers) == _layout(earlier)):
            runs[-1].append(piece if piece.title else replace(piece, title=last.title))
        elif not is_new and piece.page > last.page and headers[0] in ("", earlier[0]):
            runs.append([replace(piece, may_follow=last.placed)])
        else:
            runs.append([piece])
    return runs


def _pieces(filing: Filing) -> Iterator[Piece]:
    in_context = {id(placed.table): placed for placed in filing.tables}
    feet = Counter(
        _masked(line) for page in filing.pages.values() for line in _lines_before(page.blocks)[-2:]
    )
    for page in filing.pages.values():
        page_lines, margins = _texts((*page.blocks, *page.margins)), _texts(page.margins)
        for at, table in enumerate(page.blocks):
            if not isinstance(table, pdf.Table):
                continue
            title = own = _lines_before(page.blocks[:at])
            if page.sheet and len(own) == at:
                title = own[1:]  # the first line is the sheet's name
            elif len(own) == at < 2 and (before := filing.pages.get(page.number - 1)):
                title = (*_stranded(before, feet, has_own=bool(own)), *own)
            beside = (*own[-1:], *_texts(page.blocks[at + 1 : at + 2]))
            yield Piece(filing, in_context[id(table)], title[-_TITLE_LINES:], page_lines, margins, beside)


def _stranded(page: pdf.Page, feet: Counter[str], *, has_own: bool) -> list[str]:
    """The headings that a page break has left at its foot. A line at the foot of others too is a footer."""
    lines = []
    for line in takewhile(is_heading, reversed(_lines_before(page.blocks))):
        if feet[_masked(line)] <= 1 or not (has_own or re.search(r"(^| )\d{1,4}( |$)", line)):
            lines.append(line)
    return lines[::-1]


def _texts(blocks: Iterable[pdf.Text | pdf.Table]) -> tuple[str, ...]:
    return tuple(printed.plain(block.text) for block in blocks if isinstance(block, pdf.Text))


def _lines_before(blocks: Sequence[pdf.Text | pdf.Table]) -> tuple[str, ...]:
    """The text after the last table among the blocks."""
    return _texts(takewhile(lambda block: isinstance(block, pdf.Text), reversed(blocks)))[::-1]


def _masked(line: str) -> str:
    return re.sub(r"\d+", "#", line)


def _layout(headers: Headers) -> Headers:
    """The headers of one block, without the numbers over a series of columns, which may carry on."""
    if (width := block_width(headers)) < len(headers):
        return tuple(header.rpartition("\n")[2] for header in headers[:width])
    lines = [header.rpartition("\n") for header in headers[1:]]
    masked = [
        f"{top}\n#" if top and kinds.type_of([last]) != "text" else f"{top}\n{last}" for top, _, last in lines
    ]
    return (*headers[:1], *dict.fromkeys(masked)) if any(each.endswith("\n#") for each in masked) else headers


def _repeats(run: Sequence[Piece], earlier: Sequence[Sequence[Piece]], running: frozenset[str]) -> bool:
    """Whether a run is an earlier table again, for another plan or area.

    It has a like title; or a line of the same title and the same rows.
    """
    first, ours = earlier[0][0], run[0]
    if not any(ours.placed.headers) or len(ours.body) == len(first.body) == 1 == len(ours.placed.headers):
        return False
    theirs, own = (
        [
            line
            for line in map(without_continued, each.title)
            if line and line not in running and not is_caption(line)
        ]
        for each in (earlier[-1][0], ours)
    )
    shared = set(own).intersection(*(map(without_continued, each[0].title) for each in earlier))
    is_like = all(any(likeness(line, other) >= LIKE for other in theirs) for line in own[-_LIKE_LINES:])
    if any(map(is_heading, shared)) and is_like:
        return True
    opens_alike = len(own) <= 1 and {line.split()[0] for line in own} <= {line.split()[0] for line in theirs}
    if not (shared or (opens_alike and (own or not theirs))):
        return False
    labels = _first_column(run)
    return len(ours.body) == len(first.body) == 1 or any(
        len(labels & others) >= _SAME_ROWS_SHARE * min(len(labels), len(others))
        for others in map(_first_column, (earlier[0], earlier[-1]))
    )


def _first_column(run: Sequence[Piece]) -> set[str]:
    return {row[0].text for piece in run for row in piece.body}
