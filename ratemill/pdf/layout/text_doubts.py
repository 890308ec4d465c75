"""Doubt cells whose text, by its place or its order of drawing, seems wrongly joined, parted or placed."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import inf
from statistics import median

from ratemill.pdf.layout import doubt_tolerances as tol
from ratemill.pdf.layout.cells import CellText
from ratemill.pdf.layout.lines import Phrase, lines_of
from ratemill.pdf.layout.patterns import FIGURE, LIST_MARKER
from ratemill.pdf.layout.rulings import Rulings
from ratemill.pdf.layout.table import TableLayout
from ratemill.pdf.layout.wrapping import is_unfinished
from ratemill.pdf.model import Doubt

_NOTE_NUMBERS = re.compile(r"\(?\d\d?(,\d\d?)*\)?")


def text_doubts(table: TableLayout, rulings: Rulings) -> Iterator[Doubt]:
    yield from _values_out_of_line(table)
    yield from _odd_figures(table, rulings)
    yield from _unfinished_labels(table, rulings)
    yield from _joined_rows(table, rulings)
    yield from _late_labels(table)
    yield from _joined_columns(table)
    yield from _cells_across_columns(table)
    yield from _parted_cells(table, rulings)


def _values_out_of_line(table: TableLayout) -> Iterator[Doubt]:
    for down, row in enumerate(table.body, len(table.header)):
        for cell in row:
            if cell.guessed:
                reason = f"{cell.text!r} is out of line with its column, and may cover those beside it"
                yield Doubt("out_of_line", reason, down)


def _odd_figures(table: TableLayout, rulings: Rulings) -> Iterator[Doubt]:
    """In a column of figures, a cell in other type may be a note or a stamp, and one far aside is astray."""
    columns: dict[int, list[tuple[int, Phrase]]] = {}
    for down, row in enumerate(table.body, len(table.header)):
        for cell in row:
            if len(cell.columns) == 1 == len(cell.phrases) and cell.columns.start:
                columns.setdefault(cell.columns.start, []).append((down, cell.phrases[0]))
    for at, cells in columns.items():
        figures = [each for _, each in cells if each.is_figure]
        if len(figures) <= max(tol.UNLIKE_ROWS, tol.FIGURE_COLUMN_SHARE * len(cells)):
            continue
        size = median(each.size for each in figures)
        for down, each in cells:
            is_mark = each.size < tol.NOTE_MARK_EMS * size and _NOTE_NUMBERS.fullmatch(each.text)
            if is_mark or (each.size > tol.STAMP_EMS * size and each.is_text):
                reason = f"{each.text!r} is not in its column's type, and may be a note's mark or a stamp"
                yield Doubt("odd_type", reason, down, at)
            elif (
                each.is_figure
                and not any(each.overlaps(other) for other in figures if other is not each)
                and not rulings.vertical_xs(-inf, inf, each.y)
            ):
                reason = f"{each.text!r} stands aside from its column, and may belong to the next"
                yield Doubt("out_of_line", reason, down)


def _unfinished_labels(table: TableLayout, rulings: Rulings) -> Iterator[Doubt]:
    """A row that is only a label, and ends at a word such as "and", opens the label of the next."""
    for down, (above, row) in enumerate(pairwise(table.body), len(table.header) + 1):
        upper, lower = above[0].phrases[-1], row[0].phrases[0]
        if (
            len(above) == 1
            and is_unfinished(upper)
            and upper.text[-1] not in "-–"
            and abs(upper.x0 - lower.x0) < tol.LEVEL_POINTS
            and upper.bold == lower.bold
            and not rulings.divides(upper.y, lower.y, lower.x)
        ):
            reason = f"{lower.text!r} seems to be the rest of the cell above"
            yield Doubt("broken_row", reason, down, row[0].columns.start)


def _late_labels(table: TableLayout) -> Iterator[Doubt]:
    """Where few rows have a label, and the first has none, each may stand in the middle of its rows."""
    labelled = [at for at, row in enumerate(table.body) if not row[0].columns.start]
    if (
        table.header
        and 1 < len(labelled) <= len(table.body) / 2
        and 0 < labelled[0] < labelled[1] - labelled[0]
        and all(len(row) > 1 for row in table.body)
    ):
        yield Doubt("out_of_line", "its few row labels may belong to the rows above them too", None, 0)


def _joined_rows(table: TableLayout, rulings: Rulings) -> Iterator[Doubt]:
    """Several cells of a row that each start anew on one line, and are drawn across, may be another row.

    A small first letter shows that a line reads on, unless the cell itself starts with one.
    """
    for down, row in enumerate(table.body, len(table.header)):
        restarts = [
            lower
            for cell in row
            for upper, lower in pairwise(cell.phrases)
            if lower.y - upper.y > tol.LEVEL_POINTS
            and not (lower.drawn_after(upper) or is_unfinished(upper))
            and (lower.text[0].isupper() or lower.text[0].isdigit() or cell.phrases[0].text[0].islower())
        ]
        if any(
            len(line) > 1 and (len(line) >= len(row) - 1 or not rulings.vertical_xs(-inf, inf, line.y))
            for line in lines_of(restarts)
        ):
            yield Doubt("two_rows", "several cells start anew on a later line, as if it were two rows", down)


def _cells_across_columns(table: TableLayout) -> Iterator[Doubt]:
    """A cell that runs across columns, among others of its row, may be two if its words keep to the last."""
    for down, row in enumerate(table.body, len(table.header)):
        for cell in row if len(row) > 1 else ():
            for each in cell.phrases if len(cell.columns) > 1 else ():
                spanned = table.columns.under(each.x0, each.x1)
                x0, x1 = table.columns.extents[spanned[-1]]
                ends = FIGURE.fullmatch(each.words[-1].text) and abs(each.x1 - x1) < tol.LEVEL_POINTS
                starts = any(abs(word.x0 - x0) < tol.FLUSH_POINTS for word in each.words[1:])
                if len(spanned) > 1 and len(each.words) > 1 and (ends or starts):
                    yield Doubt("two_columns", f"{cell.text!r} may be two cells", down, cell.columns.start)


def _joined_columns(table: TableLayout) -> Iterator[Doubt]:
    """Cells of one column that each have a wide gap in the same place may be two columns."""
    gaps: dict[int, list[tuple[float, float]]] = {}
    for down, row in enumerate(table.body, len(table.header)):
        for cell in row:
            for left, right in pairwise(cell.phrases):
                if (
                    right.x0 - left.x1 > tol.COLUMN_GAP_EMS * left.size
                    and abs(right.y - left.y) < tol.LEVEL_POINTS
                    and not LIST_MARKER.fullmatch(left.text)
                    and any(map(str.isalnum, left.text))
                    and any(map(str.isalnum, right.text))
                    and len(cell.phrases) < tol.PARAGRAPH_PHRASES
                ):
                    gaps.setdefault(cell.columns.start, []).append((left.x1, right.x0))
                    if right.x0 - left.x1 > tol.WIDE_GAP_EMS * left.size and len(row) > 1:
                        yield Doubt(
                            "two_columns", f"{cell.text!r} may be two cells", down, cell.columns.start
                        )
    for at, found in gaps.items():
        shared = max(sum(x0 <= x < x1 for x0, x1 in found) for x, _ in found)
        if shared >= max(tol.GAPPED_ROWS, tol.GAPPED_ROWS_SHARE * len(table.body)):
            yield Doubt("two_columns", "a gap runs down this column, as if it were two", None, at)


def _parted_cells(table: TableLayout, rulings: Rulings) -> Iterator[Doubt]:
    """Text that seems to go on from the cell above: by the order of drawing, or by its small first letter."""
    starts = [(cell.columns.start, cell.phrases[0].text[0]) for row in table.body for cell in row]
    letters = Counter(at for at, letter in starts if letter.isalpha())
    capitals = Counter(at for at, letter in starts if letter.isupper())
    for down, (above, row) in enumerate(pairwise(table.body), len(table.header) + 1):
        uppers = {cell.columns.start: cell.phrases for cell in above}
        for cell in row:
            at, lower = cell.columns.start, cell.phrases[0]
            if lower.is_figure or at not in uppers:
                continue
            *before, upper = uppers[at]
            if lower.y - upper.y > tol.WRAP_EMS * lower.size:
                continue
            reads_on = lower.text[0].islower() and capitals[at] >= tol.CAPITALS_SHARE * letters[at]
            misplaced = (
                bool(before)
                and lower.drawn_after(upper)
                and not upper.drawn_after(before[-1])
                and len(row) > 1
            )
            if (
                lower.is_text
                and (reads_on or misplaced or _is_drawn_within(upper, lower, above, row))
                and not rulings.divides(upper.y, lower.y, lower.x)
            ):
                reason = f"{lower.text!r} seems to be the rest of the cell above"
                yield Doubt("broken_row", reason, down, cell.columns.start)


def _is_drawn_within(
    upper: Phrase, lower: Phrase, above: Sequence[CellText], row: Sequence[CellText]
) -> bool:
    """Whether a line is drawn straight after the one above it, in a table that is drawn row by row."""
    if not lower.drawn_after(upper):
        return False
    theirs, ours = (
        [
            cell.phrases[0].words[0].order
            for cell in cells
            if upper not in cell.phrases and lower not in cell.phrases
        ]
        for cells in (above, row)
    )
    order = lower.words[0].order
    by_row = all(b - a < tol.ROW_DRAWN_WORDS for a, b in pairwise(sorted([*theirs, order])))
    return bool(theirs) and max(theirs) > order and by_row and (not ours or max(theirs) < min(ours))
