"""Check each table against the rest of its page, and against the pages on either side."""

import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ratemill.pdf.layout import doubt_tolerances as tol
from ratemill.pdf.layout.grid_doubts import figure_columns, filled, grid_doubts, is_number, shape
from ratemill.pdf.layout.lines import around
from ratemill.pdf.layout.placed_doubts import placed_doubts
from ratemill.pdf.marks import PageMarks, PlacedDoubt, Word
from ratemill.pdf.model import Box, Doubt, Page, Table, Text


def with_doubts(page: Page, marks: PageMarks, before: Page | None, neighbours: Sequence[PageMarks]) -> Page:
    """The page, with all the doubts of each table. `before` is the page before it, if that was read."""
    unread = {each.number: each.unreadable or each.partly_read for each in neighbours}
    blocks = list(page.blocks)
    places = [at for at, block in enumerate(blocks) if isinstance(block, Table)]
    texts = [marks.upright(block.box) for block in blocks if isinstance(block, Text)]
    for at, table in enumerate(blocks):
        if isinstance(table, Text):
            continue
        place = _Place(table, marks)
        earlier = before.tables[-1] if before and before.tables and at == places[0] else None
        lost = tuple(place.lost_figures(earlier))
        doubts = [
            *placed_doubts(table, replace(marks, doubts=(*marks.doubts, *lost))),
            *grid_doubts(table),
            *place.stacked_figures(),
            *place.labels_beside(texts),
            *table.doubts,
        ]
        if not at and not table.header_rows:
            doubts += [*_join(table, earlier), *_runs_onto(page.number - 1, unread.get(page.number - 1))]
        if (
            not table.header_rows
            and not earlier
            and (at or before)
            and len(figure_columns(table)) >= tol.NAMED_COLUMNS
        ):
            doubts.append(Doubt("no_header", "no header names its columns of figures"))
        if at == places[-1] and place.box.bottom > tol.LOW_ON_PAGE_SHARE * marks.height:
            doubts += _runs_onto(page.number + 1, unread.get(page.number + 1))
        doubts += [
            Doubt("join", f"page {each.number} holds one column of figures, which may be this table's last")
            for each in neighbours
            if each.number > page.number and at == places[-1] and _is_lone_column(each.words, len(place.body))
        ]
        if marks.ocr:
            doubts.append(Doubt("ocr", "it was read by OCR, which misreads digits"))
        blocks[at] = replace(table, doubts=tuple(dict.fromkeys(doubts)))
    return replace(page, blocks=tuple(blocks))


class _Place:
    """Where a table stands among its page's marks."""

    def __init__(self, table: Table, marks: PageMarks) -> None:
        self.table, self.words = table, marks.words
        self.rows = [
            {at: marks.upright(cell.box) for at, cell in enumerate(row) if cell.box} for row in table.rows
        ]
        self.box = around(box for row in self.rows for box in row.values())
        self.body = [around(row.values()) for row in self.rows[table.header_rows :] if row]

    def lost_figures(self, earlier: Table | None) -> Iterator[PlacedDoubt]:
        """Figures within the table's bounds whose digits are in no cell.

        The first row of the `earlier` page's table may be printed again with its header, and is kept once.
        """
        inside = [word for word in self.words if _holds(self.box, word)]
        kept = "".join(cell.text for row in self.table.rows for cell in row)
        if not (missing := _digits("".join(word.text for word in inside)) - _digits(kept)):
            return
        again = (
            "".join(cell.text for cell in earlier.rows[earlier.header_rows - len(earlier.rows)])
            if earlier
            else ""
        )
        if missing == _digits(again):
            return
        suspects = [word for word in inside if _digits(word.text) & missing]
        strays = [
            word
            for word in suspects
            if not any(_holds(box, word) for row in self.rows for box in row.values())
        ]
        for word in strays or [word for word in suspects if word.text not in kept] or suspects[:1]:
            reason = f"{word.text!r} stands within the table, but is in no cell"
            yield PlacedDoubt(Box(word.x0, word.top, word.x1, word.bottom), "lost_figure", reason)

    def stacked_figures(self) -> Iterator[Doubt]:
        """A figure that is put together from two lines may be two, or have taken a dash for its sign."""
        heights = sorted(box.bottom - box.top for row in self.rows for box in row.values())
        tall = tol.TWO_LINES_HEIGHTS * heights[len(heights) // 4]
        for down in range(self.table.header_rows, len(self.rows)):
            for across, box in self.rows[down].items():
                if box.bottom - box.top > tall and is_number(text := self.table.rows[down][across].text):
                    feet = [word.bottom for word in self.words if _holds(box, word)]
                    if feet and ", " not in text and max(feet) - min(feet) > tall / 2:
                        yield Doubt("two_figures", f"{text!r} is put together from two lines", down, across)

    def labels_beside(self, texts: Sequence[Box]) -> Iterator[Doubt]:
        """Short lines of text that are level with most of the table's rows are likely a column of it."""
        beside = [line for line in texts if line.x1 <= self.box.x0 or line.x0 >= self.box.x1]
        short = [
            line for line in beside if line.x1 - line.x0 < tol.LABEL_WIDTH_HEIGHTS * (line.bottom - line.top)
        ]
        level = sum(
            any(abs(line.bottom - row.bottom) < tol.LEVEL_POINTS for line in short) for row in self.body
        )
        if level >= max(tol.LABELLED_ROWS, tol.LABELLED_ROWS_SHARE * len(self.body)):
            yield Doubt("lost_figure", "text stands beside most of its rows, and is in no cell")


def _join(table: Table, earlier: Table | None) -> Iterator[Doubt]:
    """A table that opens its page with no header should be like the last of the page before."""
    if earlier is None:
        return
    if len(earlier.rows[0]) != len(table.rows[0]):
        counts = (
            f"{len(table.rows[0])} columns, where the table on the page before has {len(earlier.rows[0])}"
        )
        yield Doubt("join", f"it has no header and {counts}")
        return
    for at in range(len(table.rows[0])):
        theirs, ours = ({shape(cell.text) for _, cell in filled(each, at)} for each in (earlier, table))
        if len(theirs) == 1 and ours and theirs.isdisjoint(ours) and len(filled(table, at)) > 1 and at:
            yield Doubt(
                "join", "it has no header, and this column differs from that of the page before", None, at
            )


def _is_lone_column(words: Sequence[Word], rows: int) -> bool:
    """Whether a page holds little but one column of figures, about as many as a table has rows."""
    if rows < tol.LABELLED_ROWS or not 0 < len(words) < tol.LONE_COLUMN_WORDS * rows:
        return False
    figures = [word for word in words if is_number(word.text)]
    middle = figures[len(figures) // 2] if figures else words[0]
    in_line = sum(word.x0 < middle.x1 and middle.x0 < word.x1 for word in figures)
    return in_line >= tol.LABELLED_ROWS_SHARE * max(rows, len(figures))


def _runs_onto(number: int, why_unread: str | None) -> Iterator[Doubt]:
    if why_unread:
        yield Doubt("unread_page", f"some of it may be on page {number}, which was not read: {why_unread}")


def _holds(box: Box, word: Word) -> bool:
    return (
        box.x0 <= (word.x0 + word.x1) / 2 <= box.x1 and box.top <= (word.top + word.bottom) / 2 <= box.bottom
    )


def _digits(text: str) -> Counter[str]:
    """A raised digit counts as the digit."""
    plain = unicodedata.normalize("NFKC", text)
    return Counter({digit: plain.count(digit) for digit in "0123456789"}) + Counter()
