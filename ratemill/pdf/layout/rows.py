"""Group a table's body lines into rows: by its rulings, then by how its text wraps."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from ratemill.pdf.layout import tolerances as tol
from ratemill.pdf.layout.body_lines import BodyLines
from ratemill.pdf.layout.cells import CellText
from ratemill.pdf.layout.lines import Phrase, TextLine, lines_of, phrases_of
from ratemill.pdf.layout.merged_cells import span_centred_values
from ratemill.pdf.layout.row_spans import (
    is_group_label,
    rules_off_rows,
    span_lowered_labels,
    span_middle_labels,
    span_ruled_rows,
)
from ratemill.pdf.layout.rulings import Ruling
from ratemill.pdf.layout.wrapping import count_row_starts, is_unfinished, split_by_wrapping


class TableBody(BodyLines):
    """A band is the lines between two rulings."""

    def rows(self) -> list[list[CellText]]:
        """The cells of each row. Where every row is ruled, a band is a row; otherwise it is split further."""
        bands = self._bands() if self.lines else []
        if not self.rulings.vertical and (grouped := self._rows_of_open_groups(bands)):
            return grouped
        listed = self._lists_rows(bands)
        several = [lists or self._holds_several_rows(band) for band, lists in zip(bands, listed, strict=True)]
        unruled_lines = sum(len(band) for band, many in zip(bands, several, strict=True) if many)
        few_unruled = unruled_lines < tol.UNRULED_LINES_SHARE * len(self.lines)
        every_row_ruled = few_unruled and len(bands) >= (
            tol.GRID_ROWS_BANDS if self.is_grid else tol.RULED_ROWS_BANDS
        )
        rows: list[list[CellText]] = []
        for band, many, lists in zip(bands, several, listed, strict=True):
            if many and len(bands) > 1 and (grouped := self._rows_of_group(band)):
                rows += grouped
                continue
            short = len(band) <= tol.SHORT_BAND_LINES and len(bands) > 1
            one_row = (every_row_ruled and not (lists or (many and self._needs_splitting(band)))) or (
                not many and (short or (self.is_grid and self._is_drawn_by_cell(band)))
            )
            rows += map(self._cells, [band] if one_row else split_by_wrapping(self, band))
        if self.sweep_of:
            span_lowered_labels(rows)
        span_ruled_rows(rows, self.columns, self.rulings)
        span_middle_labels(rows)
        span_centred_values(rows, self.columns)
        return rows

    def _lists_rows(self, bands: Sequence[Sequence[TextLine]]) -> list[bool]:
        """Which bands hold rows of text that no ruling parts. Once one plainly does, two lines are enough."""
        starts = [0 if self.is_grid or len(band) == 1 else count_row_starts(self, band) for band in bands]
        is_grouped = bool(self.sweep_of) or max(starts, default=0) >= tol.GROUPED_ROW_STARTS
        return [is_grouped and count > 0 for count in starts]

    def _rows_of_open_groups(self, bands: Sequence[Sequence[TextLine]]) -> list[list[CellText]]:
        """The rows of a table whose rulings reach the first column only between groups of rows.

        Empty unless each group of several has one label, centred beside it.
        """
        if len(bands) < tol.RULED_ROWS_BANDS:
            return []
        x, groups = sum(self.columns.extents[0]) / 2, [list(bands[0])]
        for upper, lower in pairwise(bands):
            if self.rulings.divides(upper[-1].y, lower[0].y, x):
                groups.append([])
            groups[-1] += lower
        if not 1 < len(groups) < len(bands):
            return []
        found = [self._rows_of_group(each) if len(each) > 1 else [self._cells(each)] for each in groups]
        return [row for rows in found for row in rows] if all(found) else []

    def _is_drawn_by_cell(self, band: Sequence[TextLine]) -> bool:
        """Whether each column's text is drawn whole before the next, with no space in it, as a cell's is."""
        by_column: dict[int, list[Phrase]] = {}
        for each in phrases_of(band):
            by_column.setdefault(self.columns_of[each].start, []).append(each)
        return len(band) <= tol.CELL_LINES and all(
            lower.drawn_after(upper) and lower.y - upper.y < tol.NEW_ROW_EMS * lower.size
            for cell in by_column.values()
            for upper, lower in pairwise(cell)
        )

    def _rows_of_group(self, band: Sequence[TextLine]) -> list[list[CellText]]:
        """The rows of a band whose one label is centred beside them all. Empty for any other band."""
        label = [each for each in phrases_of(band) if not self.columns_of[each].start]
        rest = lines_of(each for each in phrases_of(band) if each not in label)
        if not is_group_label(label, rest) or not self._has_stacked_figures(rest):
            return []
        rows = [self._cells(lines) for lines in split_by_wrapping(self, rest)]
        rows[0].insert(0, CellText(label, range(1), rows=len(rows)))
        return rows

    def _bands(self) -> list[list[TextLine]]:
        """The lines between each pair of horizontal rulings. A cell of several rows goes to the first."""
        middles = [(x0 + x1) / 2 for x0, x1 in self.columns.extents]
        covered: dict[float, set[int]] = {}
        for ruling in self.rulings.between(self.lines[0].y, self.lines[-1].y):
            if not self._is_underline(ruling):
                covered.setdefault(ruling.at, set()).update(
                    at for at, x in enumerate(middles) if ruling.covers(x)
                )
        boundaries = sorted(at for at, columns in covered.items() if columns)
        each_row_ruled = rules_off_rows(self._row_heights(), self.columns, self.rulings)
        boxes: dict[tuple[int, int], list[tuple[int, Phrase]]] = {}
        for each in phrases_of(self.lines):
            band = top = bisect_right(boundaries, each.y)
            column = self.columns_of[each].start
            while (
                top
                and (self.rulings.vertical or each_row_ruled)
                and covered[boundaries[top - 1]].isdisjoint(self.columns_of[each])
            ):
                top -= 1
            boxes.setdefault((top, column), []).append((band, each))
        in_data_rows = set(phrases_of(line for line in self.lines if self.figure_columns([line])))
        bands: list[list[Phrase]] = [[] for _ in range(len(boundaries) + 1)]
        filled = sorted({band for members in boxes.values() for band, _ in members})
        for (highest, _), members in boxes.items():
            top = filled[bisect_left(filled, highest)]  # an empty band is a space between rows
            one_cell = _is_one_cell(members, in_data_rows)
            for band, each in members:
                bands[top if one_cell else band].append(each)
        return [lines_of(band) for band in bands if band]

    def _row_heights(self) -> list[float]:
        """The heights of the lines that start a cell in the last column."""
        last = [each for each in phrases_of(self.lines) if self.columns_of[each].stop == len(self.columns)]
        return [
            each.y
            for before, each in pairwise([None, *last])
            if each and not (before and each.is_text and each.drawn_after(before))
        ]

    def _is_underline(self, ruling: Ruling) -> bool:
        """A ruling no longer than the text just above it."""
        near = [line for line in self.lines if 0 < ruling.at - line.y < tol.UNDERLINE_EMS * line.size]
        slack = tol.UNDERLINE_OVERHANG_POINTS
        return any(
            each.x0 - slack < ruling.start and ruling.end < each.x1 + slack for each in phrases_of(near)
        )

    def _holds_several_rows(self, band: Sequence[TextLine]) -> bool:
        """Whether a band has figures one above another, or many lines that each start as a row does."""
        if len(band) <= 1:
            return False
        if self._needs_splitting(band):
            return True
        first_column = min(self.filled_columns(band))
        starts = [
            line
            for line in band
            if len(line) > 1
            and first_column in self.filled_columns([line])
            and not any(each.is_text and each.text[0].islower() for each in line.phrases)
        ]
        return len(starts) >= tol.ROW_START_LINES and len(starts) > tol.ROW_START_SHARE * len(band)

    def _needs_splitting(self, band: Sequence[TextLine]) -> bool:
        """Whether a band is several rows even among ruled rows: it stacks figures, or is drawn row by row."""
        if self._has_stacked_figures(band):
            return True
        labels = [line for line in band if not self.columns_of[line.phrases[0]].start]
        if not self.is_grid and any(
            self.figure_columns([upper])
            and self.figure_columns([lower])
            and not (
                lower.text[0].islower()
                or lower.text[0] == "("
                or lower.phrases[0].drawn_after(upper.phrases[0])
            )
            for upper, lower in pairwise(labels)
        ):
            return True
        starts = sum(
            len(lower) > 1
            and not lower.text[0].islower()
            and not lower.phrases[0].drawn_after(upper.phrases[0])
            for upper, lower in pairwise(labels)
        )
        return not self.is_grid and starts >= tol.ROW_START_LINES

    def _has_stacked_figures(self, band: Sequence[TextLine]) -> bool:
        """Whether some column has values in two labelled lines. A bracket under a figure is not one."""
        labelled = [line for line in band if len(line) > 1 and not line.phrases[0].text.startswith("(")]
        asides = {
            lower
            for upper, lower in pairwise(
                sorted(phrases_of(band), key=lambda each: each.order) if self.sweep_of else []
            )
            if lower.text[0] == "(" and lower.overlaps(upper)
        }
        counts = Counter(
            at
            for line in labelled
            for at in {
                self.columns_of[each].start
                for each in line.phrases[1:]
                if not (each.is_text or each in asides or each.text.endswith(","))
            }
        )
        stacked = sum(count > 1 for count in counts.values())
        if not (stacked and self.is_grid):
            return bool(stacked)
        # In a grid, one cell may list several figures.
        filled = self.filled_columns(band)
        labels = [line.phrases[0] for line in labelled if min(filled) in self.filled_columns([line])]
        own_labels = sum(not each.text[0].islower() for each in labels) > 1
        return own_labels or stacked >= tol.STACKED_COLUMNS_SHARE * (len(filled) - 1)

    def _cells(self, lines: Sequence[TextLine]) -> list[CellText]:
        """One row's phrases, gathered by the column in which each starts."""
        cells: dict[int, CellText] = {}
        for line in lines:
            for before, each in zip([None, *line.phrases], line.phrases, strict=False):
                if before and self._continues_row_label(before, each):
                    self.columns_of[each] = self.columns_of[before]
                span = self.columns_of[each]
                cells.setdefault(span.start, CellText([], span)).phrases.append(each)
        return [cells[start] for start in sorted(cells)]

    def _continues_row_label(self, label: Phrase, phrase: Phrase) -> bool:
        """Words just after a row's label, that keep to no column, are more of the label."""
        return (
            not self.columns_of[label].start
            and phrase.x0 - label.x1 < tol.ROW_LABEL_GAP_EMS * label.size
            and phrase.is_text
            and label.is_text
            and len(self.columns.under(phrase.x0, phrase.x1)) > 1
            and not self.rulings.vertical_xs(label.x1, phrase.x0, label.y)
        )


def _is_one_cell(members: Sequence[tuple[int, Phrase]], in_data_rows: set[Phrase]) -> bool:
    """Text in a box that is several bands tall is one cell, unless each band starts a label of its own.

    `members` are the box's phrases, each with the number of its band.
    """
    firsts = dict(reversed(members))
    if len(firsts) == 1:
        return True
    if sum(each.is_figure for each in firsts.values()) > 1:
        return False
    broken = any(
        is_unfinished(upper) or (lower.drawn_after(upper) and lower.text[0].islower())
        for (band, upper), (below, lower) in pairwise(members)
        if band < below
    )
    widest = tol.BROKEN_CELL_WRAP_EMS if broken else tol.TALL_CELL_WRAP_EMS
    wrapped = all(lower.y - upper.y < widest * lower.size for (_, upper), (_, lower) in pairwise(members))
    own_rows = all(each in in_data_rows for each in firsts.values()) or len(firsts) > tol.TALL_CELL_BANDS
    return wrapped and (broken or not own_rows or any(each.text[0].islower() for each in firsts.values()))
