"""Find a table's columns, from its vertical rulings and from the white space that runs down it."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from ratemill.pdf.layout import tolerances as tol
from ratemill.pdf.layout.lines import Phrase, TextLine, most, phrases_of
from ratemill.pdf.layout.patterns import COLUMN_NUMBER, FOOTNOTE, LIST_MARKER, RANGE_DASH
from ratemill.pdf.layout.rulings import Rulings

NumberedPhrase = tuple[int, Phrase]
"""A phrase with the number of its line. Body lines count up from 0, and header lines down from -1."""


@dataclass
class ColumnSpan:
    """The width that one column's text takes up, while the columns are being found."""

    x0: float
    x1: float
    lines: dict[int, Phrase] = field(default_factory=dict)
    """A phrase for each line that has one here, by the line's number."""

    @property
    def is_flush_right(self) -> bool:
        phrases, slack = self.lines.values(), tol.LABEL_END_ALIGNED_POINTS
        return all(self.x1 - each.x1 < slack for each in phrases) and any(
            each.x0 - self.x0 > slack for each in phrases
        )

    def __or__(self, other: "ColumnSpan") -> "ColumnSpan":
        return ColumnSpan(min(self.x0, other.x0), max(self.x1, other.x1), other.lines | self.lines)


class Columns:
    """A table's columns: the left and right edge of each one's text, and the boundaries between them."""

    def __init__(
        self,
        extents: Sequence[tuple[float, float]],
        ruling_xs: Sequence[float] = (),
        flush_right: Sequence[bool] = (),
    ) -> None:
        self.extents, self.flush_right = list(extents), flush_right
        slack = tol.BOUNDARY_RULING_POINTS
        self.boundaries = [
            next((x for x in ruling_xs if left[1] - slack <= x <= right[0] + slack), (left[1] + right[0]) / 2)
            for left, right in pairwise(extents)
        ]

    def __len__(self) -> int:
        return len(self.extents)

    def at(self, x: float) -> int:
        """The index of the column that holds `x`."""
        return bisect_right(self.boundaries, x)

    def under(self, x0: float, x1: float) -> range:
        """The columns whose text a stretch overlaps, or else the one that it stands in."""
        first, last = self.at(x0), self.at(x1)
        if first == last:
            return range(first, first + 1)
        hit = [at for at in range(first, last + 1) if self.extents[at][0] < x1 and x0 < self.extents[at][1]]
        middle = self.at((x0 + x1) / 2)
        return range(hit[0], hit[-1] + 1) if hit else range(middle, middle + 1)

    def middles(self, span: range) -> list[float]:
        """Where text that is centred on some columns may stand. Cells that are flush right start early."""
        x0, x1 = self.extents[span.start][0], self.extents[span.stop - 1][1]
        if len(span) == 1 or not span.start or not most(self.flush_right[span.start : span.stop]):
            return [(x0 + x1) / 2]
        first_end, before = self.extents[span.start][1], self.extents[span.start - 1][1]
        pitch = (x1 - first_end) / (len(span) - 1)
        start = before if self.flush_right[span.start - 1] else max(before, min(x0, first_end - pitch))
        return [(x0 + x1) / 2, (start + x1) / 2]

    def within(self, x0: float, x1: float) -> range:
        """The columns whose middles lie in a stretch."""
        middles = [(left + right) / 2 for left, right in self.extents]
        return range(bisect_left(middles, x0), bisect_right(middles, x1))


def find_columns(header: Sequence[TextLine], body: Sequence[TextLine], rulings: Rulings) -> Columns:
    """Vertical rulings divide the table into strips, and white space divides each strip further.

    Text that may span columns has no say: a line of one phrase, a label with another under it, and a phrase
    that crosses a ruling.
    """
    rows = [line for line in body if len(line) > 1]
    ruling_xs = _dividing_rulings([*header, *body], rulings)
    labels = phrases_of(header)
    numbered = [(index, each) for index, line in enumerate(body) if len(line) > 1 for each in line.phrases]
    numbered += [] if ruling_xs else _staggered_cells(body, phrases_of(rows))
    numbered += [
        (-1 - index, each)
        for index, line in enumerate(header)
        for each in line.phrases
        if not any(
            other.y > each.y + tol.SAME_LINE_EMS * each.size and other.overlaps(each) for other in labels
        )
        and not _stands_between(each, line, header[index + 1 :], rulings)
    ]
    strips: list[list[NumberedPhrase]] = [[] for _ in range(len(ruling_xs) + 1)]
    for index, each in numbered:
        strip = bisect_right(ruling_xs, each.x)
        slack = tol.CELL_OVERHANG_EMS * each.size
        if (
            bisect_right(ruling_xs, min(each.x0 + slack, each.x))
            == strip
            == bisect_right(ruling_xs, max(each.x1 - slack, each.x))
        ):
            strips[strip].append((index, each))
    if ruling_xs:  # a strip may hold nothing but lone phrases, as where cells are centred in tall rows
        for index, line in enumerate(body):
            strip = bisect_right(ruling_xs, line.x0)
            if (
                len(line) == 1
                and strip == bisect_right(ruling_xs, line.x1)
                and not any(at >= 0 for at, _ in strips[strip])
            ):
                strips[strip].append((index, line.phrases[0]))
    if not numbered:
        strips = [[(index, line.phrases[0]) for index, line in enumerate(body)]]
    ruled = bool(ruling_xs) and most(
        bool(rulings.vertical_xs(ruling_xs[0], ruling_xs[-1], row.y)) for row in rows
    )
    found = [column for strip in strips if strip for column in _by_white_space(strip, ruled)]
    return Columns(
        [(column.x0, column.x1) for column in found], ruling_xs, [each.is_flush_right for each in found]
    )


def _stands_between(label: Phrase, line: TextLine, lower: Sequence[TextLine], rulings: Rulings) -> bool:
    """Whether an upper label stands over the gap between two that have none over them, and so spans."""
    below = [each for each in phrases_of(lower) if each.top > label.y + label.size / 2]
    left = max((each for each in below if each.x < label.x), key=lambda each: each.x, default=None)
    right = min((each for each in below if each.x > label.x), key=lambda each: each.x, default=None)
    return (
        left is not None
        and right is not None
        and len(rulings.vertical_xs(left.x, right.x, left.y)) <= 1
        and not any(each.overlaps(left) or each.overlaps(right) for each in line.phrases)
    )


def _staggered_cells(body: Sequence[TextLine], placed: Sequence[Phrase]) -> list[NumberedPhrase]:
    """Wrapped cells that start half a line above their rows, in a column where no other text stands."""
    return [
        (index, upper.phrases[0])
        for index, (upper, row) in enumerate(pairwise(body), 1)
        if len(upper) == 1 < len(row)
        and row.y - upper.y < tol.STAGGERED_LINE_EMS * row.size
        and not any(map(upper.phrases[0].overlaps, placed))
    ]


def _dividing_rulings(lines: Sequence[TextLine], rulings: Rulings) -> list[float]:
    """Where vertical rulings divide columns. One does not if, drawn full height, it would cut much text."""
    x0, x1 = min(line.x0 for line in lines), max(line.x1 for line in lines)
    found = []
    for at in sorted({ruling.at for ruling in rulings.vertical if x0 < ruling.at < x1}):
        pieces = [ruling for ruling in rulings.vertical if ruling.at == at]
        divided = cut = 0
        for line in lines:
            if any(ruling.covers(line.y) for ruling in pieces):
                divided += 1
            elif len(line) > 1:
                cut += any(
                    each.x0 + tol.CUT_TEXT_POINTS < at < each.x1 - tol.CUT_TEXT_POINTS
                    for each in line.phrases
                )
        if divided and cut <= tol.CUT_TO_DIVIDED_RATIO * divided:
            found.append(at)
    return found


def _by_white_space(phrases: Sequence[NumberedPhrase], ruled: bool) -> list[ColumnSpan]:
    """The columns of one strip.

    Phrases are placed from the narrowest, the body's first. Each starts a column, widens one, or spans
    several. Then neighbouring columns that are not distinct are merged, a pair at a time.
    """
    columns: list[ColumnSpan] = []
    spanning = []
    for index, each in sorted(phrases, key=lambda pair: (pair[0] < 0, pair[1].x1 - pair[1].x0)):
        hit = [column for column in columns if column.x0 < each.x1 and each.x0 < column.x1]
        if not hit:
            columns.append(ColumnSpan(each.x0, each.x1, {index: each}))
        elif len(hit) == 1:
            hit[0].x0, hit[0].x1 = min(hit[0].x0, each.x0), max(hit[0].x1, each.x1)
            hit[0].lines.setdefault(index, each)
        else:
            spanning.append((index, each))
    columns = _with_parts_joined(sorted(columns, key=lambda column: column.x0))
    headers_only = len(columns) >= tol.EMPTY_BLOCK_COLUMNS and all(index < 0 for index, _ in phrases)
    ruled = ruled and not headers_only
    while True:
        mergeable = [
            at
            for at in range(len(columns) - 1)
            if not _are_distinct(columns[at], columns[at + 1], spanning, ruled)
        ]
        if not mergeable:
            return columns
        at = min(mergeable, key=lambda at: _merge_order(columns[at], columns[at + 1], spanning))
        merged = columns[at] | columns[at + 1]
        others = columns[:at] + columns[at + 2 :]
        for index, each in list(spanning):
            if not any(column.x0 < each.x1 and each.x0 < column.x1 for column in others):
                merged |= ColumnSpan(each.x0, each.x1, {index: each})
                spanning.remove((index, each))
        columns[at : at + 2] = [merged]


def _with_parts_joined(columns: list[ColumnSpan]) -> list[ColumnSpan]:
    """Join the columns that are parts of one cell.

    Footnote marks go with the cells before them. A band set as 0, a dash and 1,654 is one column, unless each
    end has its own label.
    """
    joined: list[ColumnSpan] = []
    for high in columns:
        match joined:
            case [*_, marked] if _are_marks_of(marked, high):
                joined[-1] = marked | high
            case [*_, low, dash] if _are_bands(low, dash, high) and not _are_labelled(low, high):
                joined[-2:] = [low | high | dash]
            case _:
                joined.append(high)
    return joined


def _are_marks_of(left: ColumnSpan, right: ColumnSpan) -> bool:
    """Whether a column holds only footnote marks, on a few of the cells to its left."""
    return len(right.lines) < tol.MARKED_CELLS_SHARE * len(left.lines) and all(
        index in left.lines
        and FOOTNOTE.fullmatch(each.text)
        and each.x0 - left.x1 < tol.MARK_GAP_EMS * each.size
        for index, each in right.lines.items()
    )


def _are_labelled(left: ColumnSpan, right: ColumnSpan) -> bool:
    """Whether each has a label of its own, on one line of the header."""
    return any(index < 0 for index in left.lines.keys() & right.lines.keys())


def _are_bands(low: ColumnSpan, dash: ColumnSpan, high: ColumnSpan) -> bool:
    """Whether dashes stand between numbers that rise from each to the next, and on into the next line."""
    rows = sorted(index for index in dash.lines if index >= 0)
    if len(rows) < tol.BAND_ROWS or not most(bool(RANGE_DASH.fullmatch(dash.lines[at].text)) for at in rows):
        return False
    ends = [side.lines[at] for at in rows for side in (low, high) if at in side.lines]
    numbers = [float(digits) for each in ends if (digits := _digits(each))]
    rising = sum(one <= other for one, other in pairwise(numbers))
    return len(numbers) > len(rows) and rising >= tol.BANDS_RISING_SHARE * (len(numbers) - 1)


def _digits(phrase: Phrase) -> str:
    found = re.fullmatch(r"[0-9]*\.?[0-9]+", re.sub(r"[$€£%, ]", "", phrase.text))
    return found[0] if found else ""


def _merge_order(
    left: ColumnSpan, right: ColumnSpan, spanning: Sequence[NumberedPhrase]
) -> tuple[bool, bool, bool, float]:
    """A sort key: pairs that a phrase spans come first, then those with at most one label, then the nearest.

    Figures on the left of text come last, since within one column text is set left and figures right.
    """
    spanned = any(each.x0 < left.x1 and each.x1 > right.x0 for _, each in spanning)
    kinds = [{each.is_figure for index, each in side.lines.items() if index >= 0} for side in (left, right)]
    labelled = min(left.lines) < 0 and min(right.lines) < 0
    return kinds == [{True}, {False}], not spanned, labelled, right.x0 - left.x1


def _are_distinct(
    left: ColumnSpan, right: ColumnSpan, spanning: Sequence[NumberedPhrase], ruled: bool
) -> bool:
    """Two columns are distinct if more lines fill both than run across them.

    In a `ruled` table, which would have had a ruling between them, it takes more: many figures on the right,
    or a label over each with no line across them.
    """
    both = left.lines.keys() & right.lines.keys()
    across = sum(index >= 0 and each.x0 < left.x1 and each.x1 > right.x0 for index, each in spanning)
    body = [index for index in both if index >= 0]
    figures = sum(right.lines[index].is_figure for index in body)
    if ruled:
        if body and not across and _are_labelled(left, right):
            return True
        if all(COLUMN_NUMBER.fullmatch(each.text) for each in right.lines.values()):
            return False  # the numbers of footnotes
        is_list = all(LIST_MARKER.fullmatch(left.lines[index].text) for index in body)
        if is_list and not any(right.lines[index].is_text for index in body):
            is_list = not all(RANGE_DASH.fullmatch(left.lines[index].text) for index in body)
        dashes = bool(body) and all(RANGE_DASH.fullmatch(right.lines[index].text) for index in body)
        figures = sum(left.lines[index].is_figure for index in body) if dashes else figures
        height = max(len(left.lines), len(right.lines))
        return not is_list and figures > max(
            tol.RULED_SPLIT_RATIO * across, tol.RULED_SPLIT_SHARE * height, 1
        )
    if not both:  # distinct only if each has a label, and the higher label has cells of its own below
        higher, lower = sorted((left, right), key=lambda side: -min(side.lines))
        return not across and min(higher.lines) < 0 and min(lower.lines) < 0 and max(higher.lines) >= 0
    labelled = _are_labelled(left, right)
    return len(both) + tol.FIGURE_WEIGHT_LINES * figures + tol.LABELS_WEIGHT_LINES * labelled > across
