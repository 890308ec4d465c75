"""Find the rulings of a page: the lines that are drawn on it, and the edges of its shaded areas."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from math import inf
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from pdfplumber.utils.clustering import cluster_list

from ratemill.pdf.layout import tolerances as tol
from ratemill.pdf.layout.lines import around
from ratemill.pdf.marks import WHITE, Rectangle
from ratemill.pdf.model import Box


class Ruling(NamedTuple):
    """A horizontal line at height `at`, or a vertical one at that distance from the left."""

    at: float
    start: float
    end: float

    def covers(self, position: float, slack: float = 0) -> bool:
        return self.start - slack <= position <= self.end + slack

    def is_as_wide_as(self, other: "Ruling") -> bool:
        return abs(self.start - other.start) + abs(self.end - other.end) < tol.SAME_WIDTH_POINTS


class Rulings:
    """The rulings and shaded areas of a page, or of one table, to be looked up by position."""

    def __init__(
        self, horizontal: Iterable[Ruling], vertical: Iterable[Ruling], shades: Sequence[Rectangle] = ()
    ) -> None:
        self.horizontal, self.vertical, self.shades = sorted(horizontal), sorted(vertical), shades
        self._ys = [ruling.at for ruling in self.horizontal]
        self._xs = [ruling.at for ruling in self.vertical]

    def between(self, top: float, bottom: float) -> list[Ruling]:
        """The horizontal rulings between two heights."""
        return self.horizontal[bisect_left(self._ys, top) : bisect_right(self._ys, bottom)]

    def divides(self, top: float, bottom: float, x: float) -> bool:
        """Whether a horizontal ruling passes between two heights, at `x`."""
        return any(ruling.covers(x) for ruling in self.between(top, bottom))

    def vertical_xs(self, x0: float, x1: float, y: float) -> list[float]:
        """Where vertical rulings cross the height `y`, from `x0` to `x1`."""
        near = self.vertical[bisect_left(self._xs, x0) : bisect_right(self._xs, x1)]
        return [ruling.at for ruling in near if ruling.start <= y <= ruling.end]

    def sides(self, x: float, y: float) -> tuple[float | None, float | None]:
        """Where the nearest vertical rulings are on the left and right of a point."""
        left, right = self.vertical_xs(-inf, x, y), self.vertical_xs(x, inf, y)
        return (left[-1] if left else None), (right[0] if right else None)

    def background(self, x: float, y: float) -> tuple[float, ...]:
        """The colour of the topmost shaded area at a point, or else white."""
        over = (
            each for each in reversed(self.shades) if each.x0 < x < each.x1 and each.top < y < each.bottom
        )
        return next((each.colour for each in over), WHITE)


def visible_rulings(rectangles: Sequence[Rectangle], typed: Iterable[Ruling] = ()) -> Rulings:
    """The rulings that can be seen among a page's rectangles, with those `typed` as rows of dashes.

    A thin rectangle is a line, and counts where its colour differs from the background. Any other is a shaded
    area, whose edge counts where its two sides differ. Many programs draw white borders round every cell.
    """
    thin = tol.RULING_THICKNESS_POINTS
    shades = [each for each in rectangles if min(each.x1 - each.x0, each.bottom - each.top) > thin]
    candidates: list[tuple[bool, Ruling, tuple[float, ...] | None]] = []
    for x0, top, x1, bottom, colour in _with_dots_joined(rectangles):
        wide, tall = x1 - x0 > thin, bottom - top > thin
        if wide and tall:
            candidates += [(True, Ruling(y, x0, x1), None) for y in (top, bottom)]
            candidates += [(False, Ruling(x, top, bottom), None) for x in (x0, x1)]
        elif x1 - x0 > bottom - top:
            candidates.append((True, Ruling((top + bottom) / 2, x0, x1), colour))
        else:
            candidates.append((False, Ruling((x0 + x1) / 2, top, bottom), colour))
    sides = [
        ((ruling.start + ruling.end) / 2, ruling.at + offset)[:: 1 if horizontal else -1]
        for horizontal, ruling, _ in candidates
        for offset in (-thin / 2, thin / 2)
    ]
    backgrounds = _backgrounds(sides, shades)
    visible = [
        (horizontal, ruling)
        for (horizontal, ruling, colour), one, other in zip(
            candidates, backgrounds[::2], backgrounds[1::2], strict=True
        )
        if _differ(one, other) or (colour and _differ(colour, one))
    ]
    return Rulings(
        _joined([*(ruling for horizontal, ruling in visible if horizontal), *typed]),
        _joined([ruling for horizontal, ruling in visible if not horizontal]),
        shades,
    )


def specks(rectangles: Sequence[Rectangle], rulings: Rulings) -> list[Box]:
    """The tiny rectangles that are on no ruling. Some programs draw a chart's curves with them."""
    thin = tol.RULING_THICKNESS_POINTS
    tiny = (each.box for each in rectangles if each.x1 - each.x0 <= thin >= each.bottom - each.top)
    return [
        box
        for box in tiny
        if not any(each.covers(box.x0, thin) for each in rulings.between(box.top - thin, box.bottom + thin))
        and not rulings.vertical_xs(box.x0 - thin, box.x1 + thin, box.top)
    ]


def _with_dots_joined(rectangles: Sequence[Rectangle]) -> list[Rectangle]:
    """The dots or dashes of a broken line as one rectangle."""
    longest, thin = tol.DASH_POINTS, tol.RULING_THICKNESS_POINTS
    small = {each for each in rectangles if each.x1 - each.x0 < longest > each.bottom - each.top}
    lines = []
    for low, high, side, other in ((0, 2, 1, 3), (1, 3, 0, 2)):  # level lines, then vertical ones
        runs: dict[tuple[int, int], list[list[Rectangle]]] = {}
        for each in sorted(small, key=itemgetter(low)):
            if each.box[other] - each.box[side] <= thin:
                found = runs.setdefault((round(each.box[side]), round(each.box[other])), [])
                if found and each.box[low] - found[-1][-1].box[high] < tol.DASH_GAP_POINTS:
                    found[-1].append(each)
                else:
                    found.append([each])
        lines += [run for found in runs.values() for run in found if len(run) >= tol.DASHES]
    gone = {each for run in lines for each in run}
    joined = (Rectangle(*around(each.box for each in run), run[0].colour) for run in lines)
    return [*(each for each in rectangles if each not in gone), *joined]


def _backgrounds(points: Sequence[tuple[float, ...]], shades: Sequence[Rectangle]) -> list[tuple[float, ...]]:
    """The colour of the topmost shaded area at each point."""
    colours = [WHITE, *(shade.colour for shade in shades)]
    x, y = np.array(points).reshape(-1, 2).T
    topmost = np.zeros(len(points), dtype=int)
    for index, shade in enumerate(shades, 1):
        topmost[(x >= shade.x0) & (x <= shade.x1) & (y >= shade.top) & (y <= shade.bottom)] = index
    return [colours[index] for index in topmost.tolist()]


def _differ(one: Sequence[float], other: Sequence[float]) -> bool:
    return (
        one != other and max(abs(a - b) for a, b in zip(one, other, strict=True)) > tol.VISIBLE_CONTRAST_SHARE
    )


def _joined(pieces: list[Ruling]) -> list[Ruling]:
    """Pieces in line with each other, and touching, are one ruling. So is a double line."""
    rulings = []
    ordered = iter(sorted(pieces))
    for places in cluster_list([piece.at for piece in pieces], tol.RULING_SNAP_POINTS):
        in_line = [next(ordered) for _ in places]
        at = sum(piece.at for piece in in_line) / len(in_line)
        spans: list[list[float]] = []
        for _, start, end in sorted(in_line, key=lambda piece: piece.start):
            if spans and start <= spans[-1][1] + tol.RULING_JOIN_POINTS:
                spans[-1][1] = max(spans[-1][1], end)
            else:
                spans.append([start, end])
        rulings += [
            Ruling(at, start, end) for start, end in spans if end - start > tol.SHORTEST_RULING_POINTS
        ]
    return rulings
