"""Part an unruled table from the table or text beside it, which were first read as one."""

from collections.abc import Sequence
from itertools import pairwise

from ratemill.pdf.layout import tolerances as tol
from ratemill.pdf.layout.drawing_order import are_interleaved
from ratemill.pdf.layout.line_kinds import is_data_row
from ratemill.pdf.layout.lines import TextLine, lines_of, most, phrases_of
from ratemill.pdf.layout.rulings import Rulings
from ratemill.pdf.layout.table import TableLayout


def find_split(table: TableLayout, rulings: Rulings) -> float | None:
    """The `x` at which a layout parts into two tables, or None if it is one.

    It parts at a gap between columns that no text or ruling crosses, if the rows on the two sides are not
    level, or each side has rulings of its own, or the gap is very wide and the right side has its own row
    labels. Level blocks of columns under the same header are one table.
    """
    extents, size = table.columns.extents, table.lines[0].size
    gaps = [right[0] - left[1] for left, right in pairwise(extents)]
    box, phrases, reach = table.box, table.phrases, tol.SPLIT_RULING_REACH_EMS * size
    horizontal = rulings.between(box.top - reach, box.bottom + reach)
    for at in range(1, len(gaps) - 1):
        x = table.columns.boundaries[at]
        if gaps[at] < tol.SPLIT_GAP_EMS * size or any(each.x0 < x < each.x1 for each in phrases):
            continue
        middles = [(x0 + x1) / 2 for x0, x1 in (extents[0], extents[at], extents[at + 1], extents[-1])]
        if any(ruling.covers(middles[1]) and ruling.covers(middles[2]) for ruling in horizontal):
            continue
        own_rulings = all(
            any(ruling.covers(one) and ruling.covers(other) for ruling in horizontal)
            for one, other in (middles[:2], middles[2:])
        )
        left, right = (lines_of(each for each in phrases if (each.x < x) == side) for side in (True, False))
        left_rows, right_rows = ([line for line in side if len(line) > 1] for side in (left, right))
        if len(left_rows) <= 1 or len(right_rows) <= 1:
            continue
        # Header cells that are centred in a tall row are not level even within one table.
        data_rows = [line for line in right_rows if line.phrases[-1].is_figure and not line.bold] or right
        beside = sum(
            any(abs(one.y - other.y) < tol.SPLIT_LEVEL_EMS * size for other in left) for one in data_rows
        )
        level = beside > tol.SPLIT_LEVEL_SHARE * len(data_rows)
        same_header = left_rows[0].text == right_rows[0].text and left[0] is left_rows[0]
        own_labels = most(line.phrases[0].is_text and line.phrases[-1].is_figure for line in right_rows)
        own_labels = own_labels or sum(map(is_data_row, left_rows)) != sum(map(is_data_row, right_rows))
        wide = gaps[at] > max(
            tol.SPLIT_WIDE_GAP_EMS * size, tol.SPLIT_WIDE_GAP_RATIO * max(gaps[:at] + gaps[at + 1 :])
        )
        left_has_values = most(line.phrases[-1].is_figure for line in left_rows)
        if (left_has_values and not level) or (
            not same_header and (own_rulings or (wide and left_has_values and own_labels))
        ):
            return x
    return None


def find_gutter(lines: Sequence[TextLine], rulings: Rulings) -> float | None:
    """The `x` that parts a table from whatever stands beside it, if anything does.

    No text or ruling crosses it, one side is drawn before the other, and their lines are not level.
    """
    phrases = sorted(phrases_of(lines), key=lambda each: each.x0)
    size, reach = lines[0].size, phrases[0].x1
    horizontal = rulings.between(lines[0].y - size, lines[-1].y + size)
    for at, each in enumerate(phrases):
        gap, reach = (reach, each.x0), max(reach, each.x1)
        if gap[1] - gap[0] < tol.SPLIT_GAP_EMS * size or are_interleaved(phrases[:at], phrases[at:]):
            continue
        if any(ruling.start < gap[0] and gap[1] < ruling.end for ruling in horizontal):
            continue
        fewer, more = sorted((lines_of(phrases[:at]), lines_of(phrases[at:])), key=len)
        level = sum(
            any(abs(one.y - other.y) < tol.GUTTER_LEVEL_EMS * size for other in more) for one in fewer
        )
        is_table = any(sum(len(line) > 1 for line in side) > 1 for side in (fewer, more))
        if is_table and level < tol.GUTTER_LEVEL_SHARE * len(fewer):
            return sum(gap) / 2
    return None
