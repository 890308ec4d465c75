"""Lay out a document page by page: ruled tables first, then unruled ones, then the text that is left."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from ratemill.pdf.layout import frames, margins, runs
from ratemill.pdf.layout.grid import Grid, build, continuation
from ratemill.pdf.layout.heading import like_decimals
from ratemill.pdf.layout.order import in_reading_order
from ratemill.pdf.layout.phrases import (
    Line,
    Phrase,
    bounds,
    lines_of,
    phrases_of,
    pitch,
    split,
    turned_phrases,
    typed_rules,
    word_lines,
)
from ratemill.pdf.layout.prose import paragraphs
from ratemill.pdf.layout.rules import Rules, visible_rules
from ratemill.pdf.layout.verdict import divide, is_table
from ratemill.pdf.marks import Sheet
from ratemill.pdf.model import Box, Page, Table, Text


def lay_out(sheets: Iterable[Sheet]) -> Iterator[Page]:
    """Holds only a few sheets at a time: each page needs its neighbours, and the table before it."""
    before: Grid | None = None
    for sheet, neighbours in _with_neighbours(sheets):
        follows = any(each.number == sheet.number - 1 for each in neighbours)
        blocks = _Layout(sheet, neighbours, before if follows else None).blocks()
        before = next((block for block in blocks[-3:][::-1] if isinstance(block, Grid)), None)
        yield Page(sheet.number, tuple(_finished(block, sheet) for block in blocks), sheet.unreadable)


def _with_neighbours(sheets: Iterable[Sheet]) -> Iterator[tuple[Sheet, list[Sheet]]]:
    reach = margins.REACH
    window: deque[Sheet | None] = deque([None] * 2 * reach, maxlen=2 * reach + 1)
    for incoming in chain(sheets, [None] * reach):
        window.append(incoming)
        if sheet := window[reach]:
            yield sheet, [each for each in window if each and 0 < abs(each.number - sheet.number) <= reach]


def _finished(block: Grid | Line, sheet: Sheet) -> Table | Text:
    if isinstance(block, Grid):
        return block.table(sheet)
    return Text(block.text, Box(*(round(edge, 2) for edge in sheet.displayed(bounds(block.phrases)))))


class _Layout:
    """One page's phrases, as tables claim them."""

    def __init__(self, sheet: Sheet, neighbours: Sequence[Sheet], before: Grid | None) -> None:
        self.sheet, self.before = sheet, before
        lines = word_lines(word for word in sheet.words if not word.turned)
        self.rules = visible_rules(sheet.paints, [rule for line in lines for rule in typed_rules(line)])
        phrases = [each for line in lines if not typed_rules(line) for each in split(line, self.rules)]
        self.frames = frames.frames(self.rules, phrases)
        running = set(phrases_of(margins.running_lines(lines_of(phrases), sheet, neighbours)))
        running -= {each for box, _ in self.frames for each in frames.inside(list(running), box)}
        self.free = [each for each in phrases if each not in running]
        self.top = min((each.y for each in self.free), default=0)
        self.foot = max([0.8 * sheet.height, *(each.top for each in self.free)])
        self.turned = turned_phrases([word for word in sheet.words if word.turned])
        self.grids: list[Grid] = []

    def blocks(self) -> list[Grid | Line]:
        for box, rules in self.frames:
            self._read_frame(box, rules)
        prose = paragraphs(self.free, self.sheet.width)
        self._claim(each for stack in prose for each in stack)
        obstacles = [*map(bounds, prose), *(grid.box for grid in self.grids)]
        for stretch in _between(lines_of(self.free), obstacles):
            self._read_runs(stretch)
        return in_reading_order(self.grids, prose, self.free)

    def _read_runs(self, lines: Sequence[Line]) -> None:
        for run in runs.runs(lines, self.rules):
            grid = build(run, self.rules)
            if grid and (x := divide(grid, self.rules)):
                for side in (True, False):
                    self._read_runs(lines_of(each for each in grid.phrases if (each.x < x) == side))
            else:
                self._keep(grid, run, self.rules, framed=False)

    def _read_frame(self, box: Box, rules: Rules) -> None:
        lines = frames.table_lines(box, rules, frames.inside([*self.free, *self.turned], box))
        if not lines:
            return
        outside = _without(self.free, phrases_of(lines))
        framed = {each for other, _ in self.frames for each in frames.inside(outside, other)}
        lines = frames.with_open_sides(lines, box, _without(outside, framed))
        x0, x1 = min(box.x0, *(line.x0 for line in lines)), max(box.x1, *(line.x1 for line in lines))
        level = [each for each in outside if each.x1 > x0 and each.x0 < x1]
        above = lines_of(each for each in level if each.y < box.top)
        below = lines_of(each for each in level if each.y > box.bottom)
        if len(above) > 1 and runs.next_row(above[-2], above[-1]) and runs.next_row(above[-1], lines[0]):
            return  # only a box or highlight round some rows of a longer table
        close = below and below[0].y - lines[-1].y < 1.6 * pitch(lines) and len(lines[-1]) > 1
        header_only = not any(map(runs.is_record, lines[1:]))
        if close and (
            len(below) == 1
            or runs.next_row(lines[-1], below[0])
            or (header_only and runs.is_record(below[0]))
        ):
            lines += below[: runs.reach_down(lines, below, self.rules)]
            rules = self.rules if len(below) > 1 else rules
        above = [line for line in above if framed.isdisjoint(line.phrases)]
        lines = [*frames.header_above(lines, above, rules), *lines]
        self._keep(build(lines, rules), lines, rules, framed=True)

    def _keep(self, grid: Grid | None, lines: Sequence[Line], rules: Rules, *, framed: bool) -> None:
        # A header may be all that fits at the foot of a page.
        begun = (
            grid
            and lines[0].bold
            and len(grid.body) < 2
            and len(grid.columns) > 2
            and lines[-1].y > self.foot
        )
        if grid and not begun and not is_table(grid, self.sheet.drawings, framed=framed):
            grid = None
        opens_page = lines[0].y < self.top + 0.5 * lines[0].size
        if self.before and opens_page and _may_run_on(grid, lines, self.before):
            grid = continuation(lines, rules, self.before) or grid
        elif grid and self.before and opens_page and grid.header and _resumes(lines[0], self.before):
            grid = build(lines, rules, headed=False) or grid  # it fills a column that was blank before
        if grid and self.before and opens_page and grid.opening and grid.opening == self.before.opening:
            del grid.body[0]
        if grid:
            self.grids.append(grid)
            self._claim(grid.phrases)

    def _claim(self, phrases: Iterable[Phrase]) -> None:
        taken = list(phrases)
        self.free, self.turned = _without(self.free, taken), _without(self.turned, taken)


def _without(phrases: Iterable[Phrase], others: Iterable[Phrase]) -> list[Phrase]:
    unwanted = set(others)
    return [each for each in phrases if each not in unwanted]


def _may_run_on(grid: Grid | None, lines: Sequence[Line], before: Grid) -> bool:
    """A piece with no header of its own is read in the columns of the table before, as some may be empty."""
    if grid is None:
        return not all(line.bold for line in lines)
    if len(grid.columns) > len(before.columns):
        return False
    repeated = any(lines[0].text == line.text for line in before.lines[:1]) and bool(before.header)
    return not grid.header or (grid.guessed and not repeated)


def _resumes(line: Line, before: Grid) -> bool:
    """The line is a row like the last of the table before: its cells are in line, and its decimals alike."""
    last = before.lines[-1]
    if len(line) != len(last) or not runs.is_record(line) or line.text == before.lines[0].text:
        return False
    pairs = list(zip(line.phrases, last.phrases, strict=True))
    return all(one.overlaps(other) for one, other in pairs) and like_decimals(line, [last])


def _between(lines: Sequence[Line], obstacles: Sequence[Box]) -> Iterator[list[Line]]:
    """Stretches of lines that no paragraph or table comes between."""
    stretch: list[Line] = []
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
