"""Find a table's columns, from its vertical rules and from the white space that runs down it."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from ratemill.pdf.layout.phrases import MARKER, Line, Phrase, phrases_of
from ratemill.pdf.layout.rules import Rules

Bridges = Sequence[tuple[int, Phrase]]
"""Phrases that touch more than one column, each with the number of its line."""


@dataclass
class Column:
    """The stretch that a column's text takes up."""

    x0: float
    x1: float
    lines: dict[int, Phrase] = field(default_factory=dict)
    """A phrase for each line that has one here. Header lines count down from -1."""

    def __or__(self, other: "Column") -> "Column":
        return Column(min(self.x0, other.x0), max(self.x1, other.x1), other.lines | self.lines)


class Columns:
    def __init__(self, extents: Sequence[tuple[float, float]], walls: Sequence[float] = ()) -> None:
        self.extents = list(extents)
        self.cuts = [
            next((wall for wall in walls if left[1] - 2 <= wall <= right[0] + 2), (left[1] + right[0]) / 2)
            for left, right in pairwise(extents)
        ]

    def __len__(self) -> int:
        return len(self.extents)

    def at(self, x: float) -> int:
        return bisect_right(self.cuts, x)

    def under(self, x0: float, x1: float) -> range:
        """The columns whose text a stretch overlaps, or else the one that it stands in."""
        first, last = self.at(x0), self.at(x1)
        if first == last:
            return range(first, first + 1)
        hit = [at for at in range(first, last + 1) if self.extents[at][0] < x1 and x0 < self.extents[at][1]]
        middle = self.at((x0 + x1) / 2)
        return range(hit[0], hit[-1] + 1) if hit else range(middle, middle + 1)

    def within(self, x0: float, x1: float) -> range:
        """The columns whose middles lie in a stretch."""
        middles = [(left + right) / 2 for left, right in self.extents]
        return range(bisect_left(middles, x0), bisect_right(middles, x1))


def find_columns(header: Sequence[Line], body: Sequence[Line], rules: Rules) -> Columns:
    """Rules divide the table into strips, and white space divides each strip further."""
    rows = [line for line in body if len(line) > 1]
    walls = _walls([*header, *body], rules)
    labels = phrases_of(header)
    numbered = [(index, each) for index, line in enumerate(body) if len(line) > 1 for each in line.phrases]
    numbered += [] if walls else _staggered(body, phrases_of(rows))
    numbered += [
        (-1 - index, each)
        for index, line in enumerate(header)
        for each in line.phrases
        if not any(other.y > each.y + 0.4 * each.size and other.overlaps(each) for other in labels)
    ]
    strips: list[list[tuple[int, Phrase]]] = [[] for _ in range(len(walls) + 1)]
    for index, each in numbered:
        strip = bisect_right(walls, each.x)
        slack = 0.5 * each.size
        if (
            bisect_right(walls, min(each.x0 + slack, each.x))
            == strip
            == bisect_right(walls, max(each.x1 - slack, each.x))
        ):
            strips[strip].append((index, each))
    if walls:  # a strip may hold nothing but lone phrases, as where cells are centred in tall rows
        for index, line in enumerate(body):
            strip = bisect_right(walls, line.x0)
            if (
                len(line) == 1
                and strip == bisect_right(walls, line.x1)
                and not any(at >= 0 for at, _ in strips[strip])
            ):
                strips[strip].append((index, line.phrases[0]))
    if not numbered:
        strips = [[(index, line.phrases[0]) for index, line in enumerate(body)]]
    walled = bool(walls) and 2 * sum(bool(rules.walls(walls[0], walls[-1], row.y)) for row in rows) > len(
        rows
    )
    found = [column for strip in strips if strip for column in _by_white_space(strip, walled)]
    return Columns([(column.x0, column.x1) for column in found], walls)


def _staggered(body: Sequence[Line], placed: Sequence[Phrase]) -> list[tuple[int, Phrase]]:
    """Wrapped cells that start half a line above their rows, in a column where no other text stands."""
    return [
        (index, upper.phrases[0])
        for index, (upper, row) in enumerate(pairwise(body), 1)
        if len(upper) == 1 < len(row)
        and row.y - upper.y < 0.85 * row.size
        and not any(map(upper.phrases[0].overlaps, placed))
    ]


def _walls(lines: Sequence[Line], rules: Rules) -> list[float]:
    """The vertical rules that part more text than they cut through."""
    x0, x1 = min(line.x0 for line in lines), max(line.x1 for line in lines)
    walls = []
    for at in sorted({rule.at for rule in rules.down if x0 < rule.at < x1}):
        own = [rule for rule in rules.down if rule.at == at]
        parted = cut = 0
        for line in lines:
            if any(rule.covers(line.y) for rule in own):
                parted += 1
            elif len(line) > 1:
                cut += any(each.x0 + 1 < at < each.x1 - 1 for each in line.phrases)
        if parted and 2 * parted >= cut:
            walls.append(at)
    return walls


def _by_white_space(phrases: Sequence[tuple[int, Phrase]], walled: bool) -> list[Column]:
    """Narrow phrases set the columns. A wider one that touches two of them is a vote for joining them."""
    columns: list[Column] = []
    bridges = []
    for index, each in sorted(phrases, key=lambda pair: (pair[0] < 0, pair[1].x1 - pair[1].x0)):
        hit = [column for column in columns if column.x0 < each.x1 and each.x0 < column.x1]
        if not hit:
            columns.append(Column(each.x0, each.x1, {index: each}))
        elif len(hit) == 1:
            hit[0].x0, hit[0].x1 = min(hit[0].x0, each.x0), max(hit[0].x1, each.x1)
            hit[0].lines.setdefault(index, each)
        else:
            bridges.append((index, each))
    columns.sort(key=lambda column: column.x0)
    while True:
        weak = [
            at for at in range(len(columns) - 1) if not _apart(columns[at], columns[at + 1], bridges, walled)
        ]
        if not weak:
            return columns
        at = min(weak, key=lambda at: _distance(columns[at], columns[at + 1], bridges))
        joined = columns[at] | columns[at + 1]
        others = columns[:at] + columns[at + 2 :]
        for index, each in list(bridges):
            if not any(column.x0 < each.x1 and each.x0 < column.x1 for column in others):
                joined |= Column(each.x0, each.x1, {index: each})
                bridges.remove((index, each))
        columns[at : at + 2] = [joined]


def _distance(left: Column, right: Column, bridges: Bridges) -> tuple[bool, bool, float]:
    """Which parts to join first. In one column, text is set to the left and figures to the right."""
    bridged = any(each.x0 < left.x1 and each.x1 > right.x0 for _, each in bridges)
    kinds = [{each.figure for index, each in side.lines.items() if index >= 0} for side in (left, right)]
    return kinds == [{True}, {False}], not bridged, right.x0 - left.x1


def _apart(left: Column, right: Column, bridges: Bridges, walled: bool) -> bool:
    """Two columns are distinct if more lines fill both than run across them."""
    both = left.lines.keys() & right.lines.keys()
    across = sum(index >= 0 and each.x0 < left.x1 and each.x1 > right.x0 for index, each in bridges)
    body = [index for index in both if index >= 0]
    figures = sum(right.lines[index].figure for index in body)
    if walled:
        marks = all(MARKER.fullmatch(left.lines[index].text) for index in body)
        return not marks and figures > max(2 * across, 0.25 * max(len(left.lines), len(right.lines)), 1)
    if not both:  # apart only if each has a label, and the higher label is more than a span over the gap
        higher, lower = sorted((left, right), key=lambda side: -min(side.lines))
        return not across and min(higher.lines) < 0 and min(lower.lines) < 0 and max(higher.lines) >= 0
    return len(both) + 2 * figures + 2 * (len(body) < len(both)) > across
