"""A table's body before it has rows: its lines, and the columns of each phrase."""

from collections.abc import Sequence
from itertools import pairwise

from ratemill.pdf.layout import tolerances as tol
from ratemill.pdf.layout.cells import boxed_columns
from ratemill.pdf.layout.columns import Columns
from ratemill.pdf.layout.drawing_order import sweeps
from ratemill.pdf.layout.lines import Phrase, TextLine, most
from ratemill.pdf.layout.rulings import Rulings


class BodyLines:
    def __init__(self, lines: Sequence[TextLine], columns: Columns, rulings: Rulings) -> None:
        self.lines, self.columns, self.rulings = lines, columns, rulings
        self.columns_of = {each: self._find_columns(each, line) for line in lines for each in line.phrases}
        self.sweep_of = sweeps(self.columns_of)
        steps = sorted(
            b.y - a.y for a, b in pairwise(lines) if self.figure_columns([a]) & self.figure_columns([b])
        )
        self.row_spacing = steps[int(tol.ROW_SPACING_QUANTILE_SHARE * len(steps))] if steps else None
        """The usual distance between lines that are certainly different rows."""
        self.is_grid = bool(rulings.vertical) and most(
            any(rulings.vertical_xs(sum(left) / 2, sum(right) / 2, line.y) for line in lines)
            for left, right in pairwise(columns.extents)
        )
        """Vertical rulings part most of its columns."""

    def _find_columns(self, phrase: Phrase, line: TextLine) -> range:
        """The columns of the ruled box round a phrase, or else those that its own text overlaps."""
        own = self.columns.under(phrase.x0, phrase.x1)
        if len(line) == len(self.columns) and len(own) == 1:
            return own
        boxed = boxed_columns(phrase, line, self.columns, self.rulings)
        if not boxed or (len(own) == 1 < len(boxed) and self._keeps_its_column(phrase, boxed)):
            return own
        return boxed

    def _keeps_its_column(self, phrase: Phrase, box: range) -> bool:
        """Whether a phrase that is alone in a box of several columns is a cell of just one of them.

        It is if no row has rulings between those columns. A figure also is, unless it is centred in, or
        opens, a box that is less than the whole row.
        """
        x0, x1 = self.columns.extents[box.start], self.columns.extents[box.stop - 1]
        whole_row = len(box) == len(self.columns)
        ruled = any(self.rulings.vertical_xs(sum(x0) / 2, sum(x1) / 2, line.y) for line in self.lines)
        if not whole_row and not ruled:
            return True
        left, right = self.rulings.sides(phrase.x, phrase.y)
        centred = (
            abs(phrase.x - ((left or x0[0]) + (right or x1[1])) / 2)
            < tol.MERGED_CELL_CENTRED_EMS * phrase.size
        )
        return phrase.is_figure and (whole_row or not (centred or self.columns.at(phrase.x) == box.start))

    def figure_columns(self, lines: Sequence[TextLine]) -> set[int]:
        """The columns, other than the first, in which the lines have a figure."""
        return {self.columns_of[each].start for line in lines for each in line.phrases if each.is_figure} - {
            0
        }

    def filled_columns(self, lines: Sequence[TextLine]) -> set[int]:
        return {self.columns_of[each].start for line in lines for each in line.phrases}
