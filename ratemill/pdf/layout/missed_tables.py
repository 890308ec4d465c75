"""Doubt a page where something looks like a table, and none was read."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from ratemill.pdf.layout import doubt_tolerances as tol
from ratemill.pdf.layout.line_kinds import is_next_row
from ratemill.pdf.layout.lines import TextLine, around, bounds, phrases_of
from ratemill.pdf.layout.patterns import FIGURE
from ratemill.pdf.layout.ruled import inside
from ratemill.pdf.layout.rulings import Rulings
from ratemill.pdf.marks import PICTURE, UNREAD_INK, PageMarks
from ratemill.pdf.model import Box, Doubt

_MISSED = "missed_table"


def missed_tables(
    page: PageMarks,
    tables: Sequence[Box],
    curves: Sequence[Box],
    areas: Sequence[tuple[Box, Rulings]],
    outside: Sequence[TextLine],
) -> Iterator[Doubt]:
    """`areas` are the ruled ones, and `outside` is the text that is in no table."""
    marks = [each for each in page.doubts if not _meets(each.box, tables)]
    yield from (Doubt(PICTURE, each.reason) for each in marks if each.kind == PICTURE)
    struck = [each for each in marks if each.kind == "struck" and _struck_figures(each.reason)]
    if sum(_struck_figures(each.reason) for each in struck) >= tol.MISSED_FIGURES:
        yield Doubt("struck", f"what may be a table is struck out, from where {struck[0].reason}")
    charts = [*curves, *tables]
    for box, rulings in areas:
        if _meets(box, tables):
            continue
        figures = [bounds([each]) for each in inside(phrases_of(outside), box) if each.is_figure]
        unread = [each.box for each in marks if each.kind == UNREAD_INK and _meets(each.box, [box])]
        is_chart = any(_meets(each, [box]) for each in curves)
        cells = unread + figures if _is_lettering(unread) else [] if is_chart else figures
        if len(cells) >= tol.MISSED_FIGURES and _is_grid(rulings, cells):
            yield Doubt(_MISSED, "a ruled grid holds figures or marks, but gave no table")
            charts.append(box)
    run: list[TextLine] = []
    for upper, lower in pairwise(outside):
        has_figures = sum(each.is_figure for each in lower.phrases) >= tol.ROW_FIGURES
        run = [*(run or [upper]), lower] if has_figures and is_next_row(upper, lower) else []
        if len(run) == tol.MISSED_ROWS and not _meets(around(bounds(line.phrases) for line in run), charts):
            yield Doubt(_MISSED, f"lines of figures, from {run[0].text!r}, are in no table")


def _struck_figures(reason: str) -> int:
    """How many figures a struck passage has, unless it is mostly words. The reason quotes it."""
    words = reason.partition('"')[2].rpartition('"')[0].split()
    figures = sum(bool(FIGURE.fullmatch(word)) for word in words)
    return figures if 2 * figures >= len(words) else 0


def _is_grid(rulings: Rulings, cells: Sequence[Box]) -> bool:
    """A vertical ruling crosses several level ones, and has some of the cells on each side."""
    return any(
        min(each.x1 for each in cells) < ruling.at < max(each.x0 for each in cells)
        and sum(
            each.covers(ruling.at)
            for each in rulings.between(ruling.start - tol.LEVEL_POINTS, ruling.end + tol.LEVEL_POINTS)
        )
        >= tol.GRID_RULINGS
        for ruling in rulings.vertical
    )


def _is_lettering(marks: Sequence[Box]) -> bool:
    """Most of the marks stand side by side on a few baselines, as figures do that are shapes or pictures."""
    feet = Counter(round(each.bottom) for each in marks if each.bottom - each.top > tol.LETTER_POINTS)
    lines = [count for count in feet.values() if count > 1]
    return len(lines) > 1 and sum(lines) >= max(tol.MISSED_FIGURES, tol.LETTERING_SHARE * len(marks))


def _meets(box: Box, others: Sequence[Box]) -> bool:
    return any(
        box.x0 < each.x1 and each.x0 < box.x1 and box.top < each.bottom and each.top < box.bottom
        for each in others
    )
