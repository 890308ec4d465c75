"""Lay out a document page by page: ruled tables first, then unruled ones, then the text that is left."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain

from ratemill.pdf.layout import margins, ruled, unruled
from ratemill.pdf.layout import tolerances as tol
from ratemill.pdf.layout.captions import caption_depth, frame_break
from ratemill.pdf.layout.classify import is_table
from ratemill.pdf.layout.cut_rows import with_cut_row
from ratemill.pdf.layout.data_rows import has_like_decimals
from ratemill.pdf.layout.fields import page_head
from ratemill.pdf.layout.header_doubts import header_doubts
from ratemill.pdf.layout.line_kinds import is_data_row, is_next_row, opens_body
from ratemill.pdf.layout.lines import Phrase, TextLine, bounds, line_spacing, lines_of, phrases_of
from ratemill.pdf.layout.missed_tables import missed_tables
from ratemill.pdf.layout.order import in_reading_order
from ratemill.pdf.layout.outside_doubts import outside_doubts
from ratemill.pdf.layout.page_columns import text_columns
from ratemill.pdf.layout.page_doubts import with_doubts
from ratemill.pdf.layout.phrases import split_into_phrases, typed_rulings, word_lines
from ratemill.pdf.layout.prose import paragraphs
from ratemill.pdf.layout.ruling_doubts import ruling_doubts
from ratemill.pdf.layout.rulings import Rulings, specks, visible_rulings
from ratemill.pdf.layout.side_by_side import find_gutter, find_split
from ratemill.pdf.layout.signs import with_signs_joined
from ratemill.pdf.layout.table import TableLayout, lay_out_continuation, lay_out_table
from ratemill.pdf.layout.table_parts import with_parts_joined
from ratemill.pdf.layout.text_doubts import text_doubts
from ratemill.pdf.layout.turned import turned_labels, turned_phrases
from ratemill.pdf.marks import PageMarks
from ratemill.pdf.model import Box, Page, Table, Text


def lay_out(pages: Iterable[PageMarks]) -> Iterator[Page]:
    """Each page's tables and text. It holds only a page's neighbours, and the table that ends the last."""
    held: Page | None = None
    for page in _laid_out(pages):
        finished, held = with_cut_row(held, page) if held else (None, page)
        if finished:
            yield finished
    if held:
        yield held


def _laid_out(pages: Iterable[PageMarks]) -> Iterator[Page]:
    previous: TableLayout | None = None
    before: Page | None = None
    for page, neighbours in _with_neighbours(pages):
        follows = any(each.number == page.number - 1 for each in neighbours)
        try:
            layout = _PageLayout(page, neighbours, previous if follows else None)
            blocks = layout.blocks()
            texts = [block for block in blocks if isinstance(block, TextLine)]
            published = tuple(layout.published(block, texts) for block in blocks)
            boxes = [table.box for table in layout.tables]
            doubts = tuple(
                dict.fromkeys(missed_tables(page, boxes, layout.curves, layout.ruled_areas, texts))
            )
            left_out = tuple(_to_text(line, page) for line in lines_of(layout.left_out))
        except (ArithmeticError, LookupError, RecursionError, ValueError) as error:
            # The page is named as unreadable, so that it stops only a manual that needs it.
            why = f"its layout is not understood ({type(error).__name__}: {error})"
            blocks, published, left_out, doubts, page = [], (), (), (), replace(page, unreadable=why)
        last_blocks = reversed(blocks[-tol.LAST_TABLE_BLOCKS :])
        previous = next((block for block in last_blocks if isinstance(block, TableLayout)), None)
        laid_out = Page(page.number, published, page.unreadable, page.partly_read, left_out, doubts=doubts)
        yield with_doubts(laid_out, page, before if follows else None, neighbours)
        before = laid_out


def _with_neighbours(pages: Iterable[PageMarks]) -> Iterator[tuple[PageMarks, list[PageMarks]]]:
    reach = tol.NEIGHBOUR_PAGES
    window: deque[PageMarks | None] = deque([None] * 2 * reach, maxlen=2 * reach + 1)
    for incoming in chain(pages, [None] * reach):
        window.append(incoming)
        if page := window[reach]:
            yield page, [each for each in window if each and 0 < abs(each.number - page.number) <= reach]


def _to_text(line: TextLine, page: PageMarks) -> Text:
    return Text(line.text, page.displayed(bounds(line.phrases)), page.ocr)


class _PageLayout:
    """One page while it is laid out. `free` and `turned` hold the phrases that nothing has taken yet."""

    def __init__(
        self, page: PageMarks, neighbours: Sequence[PageMarks], previous: TableLayout | None
    ) -> None:
        self.page, self.previous = page, previous
        lines = word_lines(word for word in page.words if not word.turned)
        self.rulings = visible_rulings(
            page.rectangles, [each for line in lines for each in typed_rulings(line)]
        )
        phrases = [
            each
            for line in lines
            if not typed_rulings(line)
            for each in split_into_phrases(line, self.rulings)
        ]
        self.curves = [*page.drawings, *specks(page.rectangles, self.rulings)]
        self.ruled_areas = ruled.ruled_areas(self.rulings, phrases)
        text_lines = lines_of(phrases)
        head = page_head(text_lines, page.height)
        running = self._outside_borders(margins.running_lines(text_lines, page, neighbours))
        self.head = _without(self._outside_borders(head), running)
        self.free = _without(phrases, [*running, *self.head])
        if self.head and margins.repeats_page_before(head, page, neighbours):
            self.head = []
        self.left_out = _without(phrases, [*self.free, *self.head])
        self.top = min((each.y for each in self.free), default=0)
        self.foot = max([tol.PAGE_FOOT_SHARE * page.height, *(each.top for each in self.free)])
        self.turned = turned_phrases([word for word in page.words if word.turned])
        self.tables: list[TableLayout] = []

    def published(self, block: TableLayout | TextLine, texts: Sequence[TextLine]) -> Table | Text:
        """`texts` are the page's lines that are in no table."""
        if isinstance(block, TextLine):
            return _to_text(block, self.page)
        doubts = [
            *ruling_doubts(block, self.rulings),
            *header_doubts(block, self.rulings),
            *outside_doubts(block, self.rulings, texts, self.turned, self.page.width),
            *text_doubts(block, self.rulings),
        ]
        return with_signs_joined(block.to_table(self.page, doubts))

    def _outside_borders(self, lines: Sequence[TextLine]) -> list[Phrase]:
        phrases = phrases_of(lines)
        return _without(phrases, (each for box, _ in self.ruled_areas for each in ruled.inside(phrases, box)))

    def blocks(self) -> list[TableLayout | TextLine]:
        prose = paragraphs(self.free, self.page.width, self.rulings)
        bordered = {each for box, _ in self.ruled_areas for each in ruled.inside(self.free, box)}
        beside = [each for lines in prose if bordered.isdisjoint(lines) for each in lines]
        for box, rulings in self.ruled_areas:
            self._read_ruled(box, rulings, beside)
        if self.tables:
            prose = paragraphs(self.free, self.page.width, self.rulings)
        read = [table.phrases for table in self.tables]
        columns = text_columns([*self.free, *chain(*read)], [*prose, *read], self.page.width, self.rulings)
        self._take(each for paragraph in prose for each in paragraph)
        obstacles = [*map(bounds, prose), *(table.box for table in self.tables)]
        rest = _without(self.free, (each for column in columns for each in column))
        for phrases in (rest, *filter(None, columns)):
            for stretch in _uninterrupted(
                lines_of([*phrases, *turned_labels(self.turned, phrases)]), obstacles
            ):
                self._read_unruled(stretch)
        self.tables = with_parts_joined(self.tables, [*self.free, *chain(*prose)], self.rulings)
        return in_reading_order(self.tables, prose, [*self.head, *self.free])

    def _read_unruled(self, lines: Sequence[TextLine]) -> None:
        """Find the tables among some lines. Two that stand side by side are each searched for again."""
        if len(lines) > 1 and (x := find_gutter(lines, self.rulings)):
            self._read_sides(lines, x)
            return
        for candidate in unruled.candidate_tables(lines, self.rulings):
            if x := find_gutter(candidate, self.rulings):
                self._read_sides(candidate, x)
                continue
            table = lay_out_table(candidate, self.rulings)
            if table and (
                depth := frame_break(candidate, self.rulings) or caption_depth(table, self.rulings)
            ):
                self._read_unruled(candidate[:depth])
                self._read_unruled(candidate[depth:])
            elif table and (x := find_split(table, self.rulings)):
                self._read_sides(candidate, x)
            else:
                self._add_table(table, candidate, self.rulings, is_ruled=False)

    def _read_sides(self, lines: Sequence[TextLine], x: float) -> None:
        for side in (True, False):
            self._read_unruled(lines_of(each for each in phrases_of(lines) if (each.x < x) == side))

    def _read_ruled(self, box: Box, rulings: Rulings, prose: Sequence[Phrase]) -> None:
        """Read a ruled area's table, with any row labels, last rows or header that stand outside it."""
        lines = ruled.table_lines(box, rulings, ruled.inside([*self.free, *self.turned], box))
        if not lines:
            return
        outside = _without(self.free, [*phrases_of(lines), *prose])
        in_ruled_areas = {each for other, _ in self.ruled_areas for each in ruled.inside(outside, other)}
        lines = ruled.with_labels_beside(lines, box, _without(outside, in_ruled_areas))
        x0, x1 = min(box.x0, *(line.x0 for line in lines)), max(box.x1, *(line.x1 for line in lines))
        same_width = [each for each in outside if each.x1 > x0 and each.x0 < x1]
        above = lines_of(each for each in same_width if each.y < box.top)
        below = lines_of(each for each in same_width if each.y > box.bottom)
        if len(above) > 1 and is_next_row(above[-2], above[-1]) and is_next_row(above[-1], lines[0]):
            return  # only a box or highlight round some rows of a longer table
        close = (
            below
            and below[0].y - lines[-1].y < tol.ROW_UNDER_BORDER_SPACINGS * line_spacing(lines)
            and len(lines[-1]) > 1
        )
        header_only = not any(map(is_data_row, lines[1:]))
        if below and header_only and max(map(len, lines)) > 1 and opens_body(below):
            close = close or below[0].y - box.bottom < tol.BODY_UNDER_HEADER_EMS * below[0].size
        if close and (
            len(below) == 1 or is_next_row(lines[-1], below[0]) or (header_only and opens_body(below))
        ):
            lines += below[: unruled.count_lines_below(lines, below, self.rulings)]
            rulings = self.rulings if len(below) > 1 else rulings
        above = [line for line in above if in_ruled_areas.isdisjoint(line.phrases)]
        lines = [*ruled.header_above(lines, above, box, rulings), *lines]
        for part in ruled.stacked_tables(lines):
            table = lay_out_table(part, rulings)
            if depth := caption_depth(table, rulings) if table else 0:
                table = lay_out_table(part[depth:], rulings)
            self._add_table(table, part[depth:], rulings, is_ruled=True)

    def _add_table(
        self, table: TableLayout | None, lines: Sequence[TextLine], rulings: Rulings, *, is_ruled: bool
    ) -> None:
        """Keep a layout if it is a table. Lines that open the page may continue the page before instead."""
        # A header may be all that fits at the foot of a page.
        starts_at_foot = (
            table
            and lines[0].bold
            and len(table.body) <= 1
            and len(table.columns) >= tol.FOOT_HEADER_COLUMNS
            and self.foot < lines[-1].y
            and not margins.has_page_number(lines[-1])
        )
        if table and not starts_at_foot and not is_table(table, self.curves, ruled=is_ruled):
            table = None
        opens_page = lines[0].y < self.top + tol.PAGE_TOP_EMS * lines[0].size
        if opens_page and (previous := self.previous):
            if _may_continue(table, lines, previous):
                table = lay_out_continuation(lines, rulings, previous) or table
            elif table and table.header and _is_like_last_row(lines[0], previous):
                # It fills a column that was blank on the page before.
                table = lay_out_table(lines, rulings, has_header=False) or table
            if table and table.repeated_row and table.repeated_row == previous.repeated_row:
                del table.body[0]
        if table:
            self.tables.append(table)
            self._take(table.phrases)

    def _take(self, phrases: Iterable[Phrase]) -> None:
        taken = list(phrases)
        turned = {word for each in taken for word in each.words if word.turned}
        self.free = _without(self.free, taken)
        self.turned = [each for each in self.turned if each.words[0] not in turned]


def _without(phrases: Iterable[Phrase], others: Iterable[Phrase]) -> list[Phrase]:
    unwanted = set(others)
    return [each for each in phrases if each not in unwanted]


def _may_continue(table: TableLayout | None, lines: Sequence[TextLine], previous: TableLayout) -> bool:
    """Lines with no header of their own are read in the previous table's columns, as some may be empty."""
    if table is None:
        return not all(line.bold for line in lines)
    if len(table.columns) > len(previous.columns):
        return False
    repeats_header = any(lines[0].text == line.text for line in previous.lines[:1]) and bool(previous.header)
    return not table.header or (table.header_guessed and not repeats_header)


def _is_like_last_row(line: TextLine, previous: TableLayout) -> bool:
    """The line is a row like the previous table's last: its cells are in line, and its decimals alike."""
    last = previous.lines[-1]
    if len(line) != len(last) or not is_data_row(line) or line.text == previous.lines[0].text:
        return False
    pairs = list(zip(line.phrases, last.phrases, strict=True))
    return all(one.overlaps(other) for one, other in pairs) and has_like_decimals(line, [last])


def _uninterrupted(lines: Sequence[TextLine], obstacles: Sequence[Box]) -> Iterator[list[TextLine]]:
    """Stretches of lines that no paragraph or table comes between."""
    stretch: list[TextLine] = []
    for line in lines:
        if stretch and any(
            stretch[-1].y < box.top
            and box.bottom < line.y
            and box.x0 < max(line.x1, stretch[-1].x1)
            and min(line.x0, stretch[-1].x0) < box.x1
            for box in obstacles
        ):
            yield stretch
            stretch = []
        stretch.append(line)
    yield stretch
