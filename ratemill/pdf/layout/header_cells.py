"""Arrange a header's phrases into labels, each with its row and the columns that it spans."""

from collections.abc import Sequence
from itertools import pairwise

from ratemill.pdf.layout import tolerances as tol
from ratemill.pdf.layout.cells import CellText, boxed_columns
from ratemill.pdf.layout.columns import Columns
from ratemill.pdf.layout.header_spans import overlap, widen_spanning_labels
from ratemill.pdf.layout.lines import Phrase, TextLine, phrases_of
from ratemill.pdf.layout.patterns import CONNECTING_WORDS
from ratemill.pdf.layout.rulings import Rulings


def header_rows(
    lines: Sequence[TextLine], columns: Columns, rulings: Rulings, row_spacing: float
) -> list[list[CellText]]:
    """The header's cells, row by row.

    Each phrase continues the label above it or starts a new one. Labels that stand over others are widened
    to the columns that they head. Then each goes into the highest row in which its columns are free.
    """
    labels: list[CellText] = []
    header, first_words = phrases_of(lines), _first_words(lines, rulings)
    for line in lines:
        for phrase in line.phrases:
            boxed = None if phrase in first_words else boxed_columns(phrase, line, columns, rulings)
            if boxed and len(boxed) > 1 and _shares_box(phrase, boxed, lines, columns, rulings):
                boxed = None
            label = CellText([phrase], boxed or _own_columns(phrase, line, columns), bool(boxed))
            over = [each for each in labels if overlap(each.columns, label.columns)]
            upper = max(over, key=lambda each: each.phrases[-1].y, default=None)
            if upper and (
                (upper.phrases[-1] in first_words and upper.columns == label.columns)
                or _continues_label(upper, label, line, header, columns, rulings, row_spacing)
            ):
                upper.phrases.append(phrase)
                ends = (*upper.columns, *label.columns)
                upper.columns = range(min(ends), max(ends) + 1)
            else:
                labels.append(label)
    widen_spanning_labels(labels, columns, rulings)
    rows: list[list[CellText]] = []
    depth = [0] * len(columns)
    for label in labels:
        row = max(depth[at] for at in label.columns)
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row].append(label)
        depth[label.columns.start : label.columns.stop] = [row + 1] * len(label.columns)
    return rows


def _own_columns(phrase: Phrase, line: TextLine, columns: Columns) -> range:
    """The columns under a phrase, but for any that it only grazes and that has a label of its own."""
    under, own = columns.under(phrase.x0, phrase.x1), columns.at(phrase.x)
    if len(under) == 1:
        return under
    theirs = {columns.at(each.x) for each in line.phrases} - {own}
    graze = tol.LABEL_GRAZE_EMS * phrase.size
    free = [
        at
        for at in under
        if at not in theirs
        or min(phrase.x1, columns.extents[at][1]) - max(phrase.x0, columns.extents[at][0]) > graze
    ]
    return range(free[0], free[-1] + 1) if free else under


def _shares_box(
    phrase: Phrase, box: range, lines: Sequence[TextLine], columns: Columns, rulings: Rulings
) -> bool:
    """Whether a lone phrase in a wide box is only part of one of several labels just above or below it."""
    for line in lines:
        ruled_off = rulings.divides(min(line.y, phrase.y), max(line.y, phrase.y), phrase.x)
        if len(box) == len(columns) and not ruled_off and _is_beside(phrase, line):
            return True
        others = [each for each in line.phrases if columns.at(each.x) in box]
        if not ruled_off and any(_is_staggered_beside(phrase, each) for each in others):
            return True
        if len(others) > 1 and not ruled_off:
            near = tol.SHARED_BOX_CENTRED_EMS * phrase.size
            ends = (others[0], others[-1])
            if line.y < phrase.y or any(abs(each.x - phrase.x) < near for each in ends):
                return True
    return False


def _is_staggered_beside(phrase: Phrase, other: Phrase) -> bool:
    """Half a line apart and side by side, as the lines of two labels are if each is centred in height."""
    return not phrase.overlaps(other) and abs(phrase.y - other.y) < tol.STAGGERED_LINE_EMS * phrase.size


def _is_beside(phrase: Phrase, line: TextLine) -> bool:
    """Whether a line is just above or below a phrase and wholly to one side, so that it is another label."""
    apart = line.x1 < phrase.x0 or phrase.x1 < line.x0
    return apart and abs(line.y - phrase.y) < tol.LABEL_WRAP_EMS * phrase.size


def _first_words(lines: Sequence[TextLine], rulings: Rulings) -> set[Phrase]:
    """Lone words in a wide ruled box that start one label below, as "Life" does over "Estate".

    Such a word is in line with that label and off the middle of its box. Its repeats beside it count too.
    """
    found: set[Phrase] = set()
    for upper, lower in pairwise(lines):
        texts = set()
        for each in upper.phrases:
            left, right = rulings.sides(each.x, each.y)
            near = tol.LABEL_ALIGNED_EMS * each.size
            if (
                len(each.words) == 1
                and left is not None
                and (right is None or abs(each.x - (left + right) / 2) > near)
                and lower.y - upper.y < tol.BOXED_LABEL_WRAP_EMS * each.size
                and not rulings.divides(upper.y, lower.y, each.x)
                and any(
                    each.misalignment(label) < near and left < before.x
                    for before, label in pairwise(lower.phrases)
                )
            ):
                texts.add(each.text)
        found.update(each for each in upper.phrases if each.text in texts)
    return found


def _continues_label(
    upper: CellText,
    lower: CellText,
    line: TextLine,
    header: Sequence[Phrase],
    columns: Columns,
    rulings: Rulings,
    row_spacing: float,
) -> bool:
    """Whether a phrase is more of the label above it, rather than a label under a spanning one.

    Rulings and the order of drawing decide where they can. Failing those, the upper label spans if it has
    no neighbour at its own height, while the phrase has neighbours and is set off from it or one of a series.
    """
    last, phrase = upper.phrases[-1], lower.phrases[0]
    step = phrase.y - last.y
    if step < tol.SAME_LINE_EMS * phrase.size:
        return upper.columns == lower.columns
    aligned = last.misalignment(phrase) < tol.LABEL_ALIGNED_EMS * last.size
    close = step < tol.LABEL_WRAP_EMS * last.size
    if phrase.drawn_after(last) and aligned and len(line) == 1 and close and not phrase.is_figure:
        return upper.columns == lower.columns or not rulings.divides(last.y, phrase.y, phrase.x)
    if rulings.divides(last.y, phrase.y, phrase.x) or rulings.divides(last.y, phrase.y, last.x):
        return False
    if upper.boxed and lower.boxed:
        return upper.columns == lower.columns
    siblings = [each for each in line.phrases if each is not phrase]
    if any(overlap(upper.columns, columns.under(each.x0, each.x1)) for each in siblings):
        return False
    if phrase.drawn_after(last) and aligned:
        return True
    at = upper.columns.start
    if len(upper.columns) > 1 or len(lower.columns) > 1:
        centred = abs(last.x - phrase.x) < tol.SPANNING_LABEL_CENTRED_EMS * last.size
        return aligned and close and (centred or len(lower.columns) > 1)
    if not at:
        return True
    if siblings and not (aligned or last.overlaps(phrase)):
        return False
    wraps = [b.y - a.y for a in header for b in header if b.drawn_after(a) and b.overlaps(a) and b.y > a.y]
    if len(wraps) > 1 and step > tol.LABEL_WRAP_RATIO * max(wraps):
        return False
    level = [
        each
        for each in header
        if each is not last and abs(each.y - last.y) < tol.NEIGHBOUR_LABEL_EMS * last.size
    ]
    has_neighbour = any(
        abs(columns.at(each.x) - at) == 1 and (close or len(columns.under(each.x0, each.x1)) == 1)
        for each in level
    )
    beside = [each for each in siblings if abs(columns.at(each.x) - at) == 1 and columns.at(each.x)]
    if has_neighbour or not beside:
        return True
    if not aligned:
        return False
    series = phrase.is_figure and all(each.is_figure for each in beside)
    set_off = step > max(tol.NEW_LABEL_SPACINGS * row_spacing, tol.NEW_LABEL_EMS * last.size)
    middle = (columns.extents[1][0] + columns.extents[-1][1]) / 2
    over_all = abs(last.x - middle) < tol.VALUES_LABEL_CENTRED_EMS * last.size
    is_name = len(last.words) > 1 and last.words[-1].text not in CONNECTING_WORDS
    alone = is_name and not any(columns.at(each.x) for each in level)
    return len(beside) == 1 or not (series or set_off or (alone and (over_all or bool(wraps))))
