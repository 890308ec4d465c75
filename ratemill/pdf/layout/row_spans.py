"""Find the cells that cover several rows. Such a cell stands in the first of them."""

from collections.abc import Sequence
from itertools import pairwise, takewhile

from ratemill.pdf.layout import tolerances as tol
from ratemill.pdf.layout.cells import CellText
from ratemill.pdf.layout.columns import Columns
from ratemill.pdf.layout.lines import Phrase, TextLine
from ratemill.pdf.layout.rulings import Rulings

Rows = Sequence[Sequence[CellText]]


def span_header_rows(rows: Rows) -> None:
    """A label with no other under it reaches the foot of the header."""
    for index, row in enumerate(rows):
        below = {at for lower in rows[index + 1 :] for cell in lower for at in cell.columns}
        for cell in row:
            if below.isdisjoint(cell.columns):
                cell.rows = len(rows) - index


def span_ruled_rows(rows: Rows, columns: Columns, rulings: Rulings) -> None:
    """A cell covers the empty places under it where the ruling between the rows stops short."""
    # A tall cell's text may stand lower than its row, so a row is as high as its highest text.
    heights = [min(cell.phrases[0].y for cell in row) for row in rows]
    if not rulings.vertical and not rules_off_rows(heights, columns, rulings):
        return
    filled = [{at for cell in row for at in cell.columns} for row in rows]
    for index, row in enumerate(rows):
        for cell in row:
            x = sum(columns.extents[cell.columns.start]) / 2
            for lower in range(index + cell.rows, len(rows)):
                if not filled[lower].isdisjoint(cell.columns):
                    break
                between = rulings.between(heights[lower - 1], heights[lower])
                beside = heights[lower] < cell.phrases[-1].bottom
                if not beside and (not between or any(ruling.covers(x) for ruling in between)):
                    break
                cell.rows += 1


def span_lowered_labels(rows: Rows) -> None:
    """A label that is drawn with its row, but stands lower, covers the rows below it that have none."""
    for index, (label, *others) in enumerate(rows):
        if not others or label.rows > 1:
            continue
        inset = tol.GROUP_LABEL_INSET_EMS * label.phrases[0].size
        if all(label.phrases[-1].y > cell.phrases[-1].y + inset for cell in others):
            unlabelled = (row[0].columns.start >= label.columns.stop for row in rows[index + 1 :])
            label.rows += sum(takewhile(bool, unlabelled))


def span_middle_labels(rows: Sequence[list[CellText]]) -> None:
    """Labels that are each in the middle row of a group, with no row left over, cover those groups."""
    groups, start = [], 0
    for index, row in enumerate(rows):
        if not row[0].columns.start:
            if index < start or len(row) == 1 or row[0].rows > 1:
                return
            groups.append((start, index))
            start = 2 * index - start + 1
    if (
        start == len(rows)
        and len(groups) > 1
        and groups[0][1]
        and all(row[0].columns.start <= 1 for row in rows)
    ):
        for first, middle in groups:
            label = rows[middle].pop(0)
            label.rows = 2 * (middle - first) + 1
            rows[first].insert(0, label)


def rules_off_rows(heights: Sequence[float], columns: Columns, rulings: Rulings) -> bool:
    """Whether rulings part nearly all the rows, and some reach the row labels, unlike lines over sums."""
    if len(heights) < tol.RULED_ROWS_BANDS or not rulings.horizontal:
        return False
    first, last = (sum(columns.extents[at]) / 2 for at in (0, -1))
    ruled = sum(rulings.divides(upper, lower, last) for upper, lower in pairwise(heights))
    return ruled >= tol.RULED_OFF_ROWS_SHARE * (len(heights) - 1) and rulings.divides(
        heights[0], heights[-1], first
    )


def is_group_label(label: Sequence[Phrase], rows: Sequence[TextLine]) -> bool:
    """Whether some phrases are one label, centred beside the rows and level with neither end."""
    if not label or len(label) >= len(rows):
        return False
    size = label[0].size
    above, below = label[0].y - rows[0].y, rows[-1].y - label[-1].y
    return (
        min(above, below) > tol.GROUP_LABEL_INSET_EMS * size
        and abs(above - below) < tol.GROUP_LABEL_CENTRED_EMS * size
        and all(
            lower.y - upper.y < tol.GROUP_LABEL_WRAP_EMS * size and not (upper.is_figure and lower.is_figure)
            for upper, lower in pairwise(label)
        )
    )
