"""Compare a table's cells with the boxes that its rulings draw. Where they differ, the layout chose."""

from collections.abc import Iterator
from itertools import pairwise

from ratemill.pdf.layout import doubt_tolerances as tol
from ratemill.pdf.layout.cells import CellText, boxed_columns
from ratemill.pdf.layout.lines import Phrase
from ratemill.pdf.layout.patterns import AMOUNT
from ratemill.pdf.layout.rulings import Rulings
from ratemill.pdf.layout.table import TableLayout
from ratemill.pdf.model import Doubt

_KIND = "against_rulings"


def ruling_doubts(table: TableLayout, rulings: Rulings) -> Iterator[Doubt]:
    box = table.box
    if rulings.between(box.top, box.bottom):
        yield from _cells_across_rulings(table, rulings)
        yield from _rows_in_one_box(table, rulings)
        yield from _header_against_rulings(table, rulings)
    if rulings.vertical:
        yield from _columns_in_one_box(table, rulings)
        yield from _cells_in_two_boxes(table, rulings)
        yield from _labels_in_wider_boxes(table, rulings)


def _header_against_rulings(table: TableLayout, rulings: Rulings) -> Iterator[Doubt]:
    """A label's underline should show its span, and the first ruling across should end the header."""
    for down, row in enumerate(table.header[:-1]):
        for cell in row:
            last = cell.phrases[-1]
            for ruling in rulings.between(last.y, last.bottom + last.size) if not cell.boxed else ():
                under = table.columns.within(ruling.start, ruling.end)
                labels = [each for each in row if ruling.covers(each.phrases[-1].x)]
                if labels == [cell] and under.start and len(under) > 1 and under != cell.columns:
                    reason = f"the line under {cell.text!r} shows other columns than it was given"
                    yield Doubt(_KIND, reason, down, cell.columns.start)
    if table.header and len(table.body) > tol.HEADER_TAIL_ROWS:
        foot = max(cell.phrases[-1].y for row in table.header for cell in row)
        heights = [row[-1].phrases[0].y for row in table.body[: tol.HEADER_TAIL_ROWS + 1]]
        xs = [sum(table.columns.extents[at]) / 2 for at in (0, -1)]
        ruled = [all(rulings.divides(*pair, x) for x in xs) for pair in pairwise([foot, *heights])]
        is_data = any(AMOUNT.search(cell.text) for cell in table.body[0][1:])
        if not ruled[0] and sum(ruled) == 1 and len(table.body[0]) > 1 and not is_data:
            yield Doubt(_KIND, "the first ruling is under this row, as if it were header", len(table.header))


def _labels_in_wider_boxes(table: TableLayout, rulings: Rulings) -> Iterator[Doubt]:
    """A first line that is alone between two rulings may head all the columns between them."""
    line = table.lines[0]
    for cell in table.header[0] if table.header else ():
        first, *rest = cell.phrases
        if (
            first in line.phrases
            and not (rest and (rest[0].drawn_after(first) or _is_centred_on(first, rest[0])))
            and (rest or len(table.header) > 1)
        ):
            box = boxed_columns(first, line, table.columns, rulings)
            if box and box.start and len(box) > len(cell.columns):
                reason = f"{first.text!r} is alone in a box of {len(box)} columns, and may head them all"
                yield Doubt(_KIND, reason, 0, cell.columns.start)


def _is_centred_on(label: Phrase, below: Phrase) -> bool:
    """By design, and not because the two are flush left and equally long."""
    slack = tol.CENTRED_LABEL_EMS * label.size
    return abs(label.x - below.x) < slack < abs(label.x0 - below.x0)


def _cells_across_rulings(table: TableLayout, rulings: Rulings) -> Iterator[Doubt]:
    for down, row in enumerate(table.body, len(table.header)):
        for cell in row:
            if any(_are_ruled_apart(*pair, rulings) for pair in pairwise(cell.phrases)):
                yield Doubt(_KIND, "a ruling runs through this cell's text", down, cell.columns.start)


def _cells_in_two_boxes(table: TableLayout, rulings: Rulings) -> Iterator[Doubt]:
    for down, row in enumerate((*table.header, *table.body)):
        for cell in row:
            if any(
                abs(left.y - right.y) < tol.LEVEL_POINTS
                and min(len(left.text), len(right.text)) > 1
                and rulings.vertical_xs(left.x1, right.x0, left.y)
                for left, right in pairwise(cell.phrases)
            ):
                yield Doubt(
                    _KIND, "a vertical ruling runs through this cell's text", down, cell.columns.start
                )


def _are_ruled_apart(one: Phrase, other: Phrase, rulings: Rulings) -> bool:
    """An underline, which is no longer than its text, parts nothing."""
    reach = tol.RULING_PAST_TEXT_EMS * one.size
    return any(
        ruling.covers(one.x)
        and ruling.covers(other.x)
        and (ruling.start < one.x0 - reach or ruling.end > one.x1 + reach)
        for ruling in rulings.between(one.y, other.y)
    )


def _rows_in_one_box(table: TableLayout, rulings: Rulings) -> Iterator[Doubt]:
    """Where nearly every row is ruled off, one that is not may be the rest of the row above."""
    heights = [min(cell.phrases[0].y for cell in row) for row in table.body]
    unruled = [at for at, pair in enumerate(pairwise(heights), 1) if not rulings.between(*pair)]
    if len(unruled) <= tol.UNRULED_SHARE * (len(heights) - 1):
        for at in unruled:
            if not all(len(row) > 1 and _has_figure(row) for row in table.body[at - 1 : at + 1]):
                reason = "rulings part the other rows, but not this one from the row above"
                yield Doubt(_KIND, reason, len(table.header) + at)


def _has_figure(row: list[CellText]) -> bool:
    return any(cell.phrases[0].is_figure for cell in row[1:])


def _columns_in_one_box(table: TableLayout, rulings: Rulings) -> Iterator[Doubt]:
    """Where nearly every column is ruled off, two that are not, and have one label, may be one."""
    middles = [sum(extent) / 2 for extent in table.columns.extents]
    unruled = [
        at
        for at, (left, right) in enumerate(pairwise(middles), 1)
        if not any(rulings.vertical_xs(left, right, line.y) for line in table.lines)
    ]
    named = {cell.columns.start for row in table.header for cell in row if len(cell.columns) == 1}
    if table.header and len(unruled) <= tol.UNRULED_COLUMNS_SHARE * (len(middles) - 1):
        for at in unruled:
            if not named.issuperset((at - 1, at)):
                yield Doubt(_KIND, "rulings part the other columns, but not this one from the last", None, at)
