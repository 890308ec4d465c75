"""Doubt a header where the layout had to guess, or where a second sign speaks against its choice."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from math import inf

from ratemill.pdf.layout import doubt_tolerances as tol
from ratemill.pdf.layout.cells import CellText
from ratemill.pdf.layout.lines import bounds, line_spacing, most
from ratemill.pdf.layout.patterns import AMOUNT, FIGURE
from ratemill.pdf.layout.rulings import Rulings
from ratemill.pdf.layout.table import TableLayout
from ratemill.pdf.model import Doubt


def header_doubts(table: TableLayout, rulings: Rulings) -> Iterator[Doubt]:
    if table.header and table.body:
        yield from _guessed_depth(table, rulings)
        yield from _guessed_spans(table)
        yield from _joined_tiers(table)
        yield from _same_names(table)
        yield from _title_in_header(table, rulings)
        yield from _body_in_header(table)
        yield from _field_as_header(table)
        yield from _parted_labels(table, rulings)


def _guessed_depth(table: TableLayout, rulings: Rulings) -> Iterator[Doubt]:
    """A guess is borne out by a ruling under short labels, over several columns."""
    labels = [cell for row in table.header for cell in row]
    last = max((each for cell in labels for each in cell.phrases), key=lambda each: each.y)
    named = (
        len(table.columns) >= tol.NAMED_COLUMNS
        and len(labels) >= len(table.columns) - 1
        and all(len(cell.text.split()) <= tol.LABEL_WORDS for cell in labels)
        and rulings.divides(last.y, table.body[0][-1].phrases[0].y, last.x)
    )
    if table.header_guessed and not named:
        yield Doubt(
            "guessed_header", "nothing on the page shows where the header ends", len(table.header) - 1
        )


def _guessed_spans(table: TableLayout) -> Iterator[Doubt]:
    """A label over several columns should be boxed, underlined or centred, and have labels under it."""
    for down, row in enumerate(table.header):
        below = {at for lower in table.header[down + 1 :] for cell in lower for at in cell.columns}
        for cell in row:
            at = cell.columns.start
            if cell.guessed:
                reason = f"nothing on the page shows which columns {cell.text!r} stands over"
                yield Doubt("guessed_header", reason, down, at)
            elif _has_gap(cell) or (
                len(cell.columns) > 1
                and (_has_uneven_lines(cell) or (not cell.boxed and below.isdisjoint(cell.columns)))
            ):
                yield Doubt("odd_header", f"{cell.text!r} may be the labels of several columns", down, at)


def _has_gap(cell: CellText) -> bool:
    """Whether a capital follows a wide gap, in a label too short to be justified text."""
    return len(cell.phrases) < tol.PARAGRAPH_PHRASES and any(
        right.x0 - left.x1 > tol.COLUMN_GAP_EMS * left.size
        and abs(right.y - left.y) < tol.LEVEL_POINTS
        and left.text[-1].isalpha()
        and right.text[0].isupper()
        for left, right in pairwise(cell.phrases)
    )


def _has_uneven_lines(cell: CellText) -> bool:
    return any(
        lower.misalignment(upper) > tol.UNEVEN_LINES_EMS * lower.size and not lower.drawn_after(upper)
        for upper, lower in pairwise(cell.phrases)
    )


def _joined_tiers(table: TableLayout) -> Iterator[Doubt]:
    """A first line that is level with a spanning label, and is drawn apart from the rest, may span too."""
    for down, row in enumerate(table.header):
        spanning = [cell.phrases[-1] for cell in row if len(cell.columns) > 1 and not cell.boxed]
        for cell in row:
            if len(cell.columns) > 1 or cell.boxed or len(cell.phrases) == 1 or not cell.columns.start:
                continue
            first, second = cell.phrases[:2]
            if not second.drawn_after(first) and any(
                abs(each.y - first.y) < tol.LEVEL_POINTS for each in spanning
            ):
                reason = f"{first.text!r} may stand over several columns"
                yield Doubt("guessed_header", reason, down, cell.columns.start)


def _same_names(table: TableLayout) -> Iterator[Doubt]:
    """Two columns with one name have lost the labels above them, unless all the columns repeat."""
    names = [
        " ".join(cell.text for row in table.header for cell in row if at in cell.columns)
        for at in range(len(table.columns))
    ]
    labels = [cell for row in table.header for cell in row]
    boxed = {at for cell in labels if cell.boxed for at in cell.columns}
    own = sorted({cell.columns.start for cell in labels if len(cell.columns) == 1} - boxed)
    counts = Counter(names[at] for at in own)
    repeated = [at for at in own if counts[names[at]] > 1]
    wrapped = {
        cell.columns.start
        for cell in table.header[0]
        if len(table.header) == 1 and all(lower.drawn_after(upper) for upper, lower in pairwise(cell.phrases))
    }
    whole = wrapped | {cell.columns.start for cell in labels if len(cell.phrases) == 1 < cell.rows}
    if repeated and any(
        counts[names[at]] == 1 and at not in whole for at in own if repeated[0] < at < repeated[-1]
    ):
        yield Doubt("odd_header", f"several columns are headed {names[repeated[-1]]!r}", 0, repeated[-1])


def _title_in_header(table: TableLayout, rulings: Rulings) -> Iterator[Doubt]:
    """An unboxed upper label that starts over the row labels, or is far above the rest, may be a title."""
    for down, row in enumerate(table.header[:-1]):
        for cell in row:
            if not cell.boxed and not cell.columns.start and len(cell.columns) > 1:
                yield Doubt("odd_header", f"{cell.text!r} looks like a title, and not a header", down, 0)
    labels = [each for row in table.header for cell in row for each in cell.phrases]
    top, last = table.lines[0], max(each.y for each in labels)
    rest = [each.size for each in labels if each.y > top.y + top.size]
    is_boxed = any(cell.boxed for cell in table.header[0])
    if len(top) == 1 and rest and not is_boxed and top.size > tol.TITLE_SIZE_EMS * max(rest):
        yield Doubt("odd_header", f"{top.text!r} is in larger type, like a title", 0)
    widest = tol.HEADER_GAP_SPACINGS * line_spacing(table.lines)
    for upper, lower in pairwise(line for line in table.lines if line.y <= last + tol.LEVEL_POINTS):
        y = (upper.y + lower.y) / 2
        if lower.first_y - upper.y > max(tol.HEADER_GAP_EMS * lower.size, widest) and not rulings.vertical_xs(
            table.columns.extents[0][0], table.columns.extents[-1][1], y
        ):
            yield Doubt("odd_header", f"{upper.text!r} stands far above the rest of the header", 0)


def _body_in_header(table: TableLayout) -> Iterator[Doubt]:
    """The row labels' header may have taken in a section row, if it ends below all the other labels."""
    labels = [cell for row in table.header for cell in row]
    foot = max((cell.phrases[-1].bottom for cell in labels if cell.columns.start), default=inf)
    for cell in labels:
        *before, last = cell.phrases
        if last.top > foot and not (before and last.drawn_after(before[-1])):
            yield Doubt("odd_header", f"{last.text!r} may be a row of the body", len(table.header) - 1, 0)


def _field_as_header(table: TableLayout) -> Iterator[Doubt]:
    """In a list of fields, a plain label that opens with an amount, as the values do, is a value."""
    label = table.header[-1][-1]
    if (
        len(table.columns) == tol.FIELD_COLUMNS
        and not label.phrases[0].bold
        and _opens_with_amount(label)
        and most(_opens_with_amount(row[-1]) for row in table.body)
    ):
        reason = f"{label.text!r} is like the cells under it, and may be no header"
        yield Doubt("figures_in_header", reason, len(table.header) - 1)


def _opens_with_amount(cell: CellText) -> bool:
    opening = FIGURE.match(cell.text)
    return bool(opening and AMOUNT.search(opening[0]))


def _parted_labels(table: TableLayout, rulings: Rulings) -> Iterator[Doubt]:
    """A label is likely part of the next if they touch, or if it is over no cells and a space or two off."""
    used = {at for row in table.body for cell in row for at in cell.columns}
    for down, row in enumerate(table.header):
        for one, other in pairwise(sorted(row, key=lambda cell: cell.columns.start)):
            left, right = bounds(one.phrases), bounds(other.phrases)
            gap = (right.x0 - left.x1) / one.phrases[0].size
            is_idle = used.isdisjoint(one.columns) or used.isdisjoint(other.columns)
            touch = abs(gap) < tol.TOUCHING_LABELS_EMS and other.phrases[0].drawn_after(one.phrases[-1])
            if (touch or (is_idle and gap < tol.WORD_GAP_EMS)) and not rulings.vertical_xs(
                one.phrases[0].x, other.phrases[0].x, one.phrases[0].y
            ):
                reason = f"{one.text!r} and {other.text!r} may be one label"
                yield Doubt("odd_header", reason, down, one.columns.start)
