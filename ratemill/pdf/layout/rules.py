"""The lines that a reader sees: drawn rules, and the edges of shaded areas."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from pdfplumber.utils.clustering import cluster_list

from ratemill.pdf.marks import WHITE, Paint

THIN = 3.0
"""In points: a paint this narrow is a rule, and rules this near are one."""


class Rule(NamedTuple):
    """A horizontal rule at height `at`, or a vertical one at that distance from the left."""

    at: float
    start: float
    end: float

    def covers(self, position: float, slack: float = 0) -> bool:
        return self.start - slack <= position <= self.end + slack


class Rules:
    def __init__(self, across: Iterable[Rule], down: Iterable[Rule], shades: Sequence[Paint] = ()) -> None:
        self.across, self.down, self.shades = sorted(across), sorted(down), shades
        self._ys = [rule.at for rule in self.across]
        self._xs = [rule.at for rule in self.down]

    def between(self, top: float, bottom: float) -> list[Rule]:
        """The horizontal rules between two heights."""
        return self.across[bisect_left(self._ys, top) : bisect_right(self._ys, bottom)]

    def divides(self, top: float, bottom: float, x: float) -> bool:
        return any(rule.covers(x) for rule in self.between(top, bottom))

    def walls(self, x0: float, x1: float, y: float) -> list[float]:
        """Where vertical rules cross the height `y`, between two places."""
        near = self.down[bisect_left(self._xs, x0) : bisect_right(self._xs, x1)]
        return [rule.at for rule in near if rule.start <= y <= rule.end]

    def shade(self, x: float, y: float) -> tuple[float, ...]:
        over = (
            each for each in reversed(self.shades) if each.x0 < x < each.x1 and each.top < y < each.bottom
        )
        return next((each.colour for each in over), WHITE)


def visible_rules(paints: Sequence[Paint], typed: Iterable[Rule] = ()) -> Rules:
    """A line counts where it differs from the ground beside it, an edge where its two sides differ."""
    shades = [each for each in paints if min(each.x1 - each.x0, each.bottom - each.top) > THIN]
    found: list[tuple[bool, Rule, tuple[float, ...] | None]] = []
    for x0, top, x1, bottom, colour in paints:
        wide, tall = x1 - x0 > THIN, bottom - top > THIN
        if wide and tall:
            found += [(True, Rule(y, x0, x1), None) for y in (top, bottom)]
            found += [(False, Rule(x, top, bottom), None) for x in (x0, x1)]
        elif x1 - x0 > bottom - top:
            found.append((True, Rule((top + bottom) / 2, x0, x1), colour))
        else:
            found.append((False, Rule((x0 + x1) / 2, top, bottom), colour))
    sides = [
        ((rule.start + rule.end) / 2, rule.at + step)[:: 1 if across else -1]
        for across, rule, _ in found
        for step in (-THIN / 2, THIN / 2)
    ]
    grounds = _grounds(sides, shades)
    seen = [
        (across, rule)
        for (across, rule, colour), one, other in zip(found, grounds[::2], grounds[1::2], strict=True)
        if _differ(one, other) or (colour and _differ(colour, one))
    ]
    return Rules(
        _joined([*(rule for across, rule in seen if across), *typed]),
        _joined([rule for across, rule in seen if not across]),
        shades,
    )


def _grounds(points: Sequence[tuple[float, ...]], shades: Sequence[Paint]) -> list[tuple[float, ...]]:
    """The colour of the topmost shade at each point."""
    colours = [WHITE, *(shade.colour for shade in shades)]
    x, y = np.array(points).reshape(-1, 2).T
    topmost = np.zeros(len(points), dtype=int)
    for index, shade in enumerate(shades, 1):
        topmost[(x >= shade.x0) & (x <= shade.x1) & (y >= shade.top) & (y <= shade.bottom)] = index
    return [colours[index] for index in topmost.tolist()]


def _differ(one: Sequence[float], other: Sequence[float]) -> bool:
    return one != other and max(abs(a - b) for a, b in zip(one, other, strict=True)) > 0.015


def _joined(pieces: list[Rule]) -> list[Rule]:
    """Pieces in line with each other, and touching, are one rule. So is a double rule."""
    rules = []
    ordered = iter(sorted(pieces))
    for places in cluster_list([piece.at for piece in pieces], THIN * 0.8):
        level = [next(ordered) for _ in places]
        at = sum(piece.at for piece in level) / len(level)
        spans: list[list[float]] = []
        for _, start, end in sorted(level, key=lambda piece: piece.start):
            if spans and start <= spans[-1][1] + THIN * 0.8:
                spans[-1][1] = max(spans[-1][1], end)
            else:
                spans.append([start, end])
        rules += [Rule(at, start, end) for start, end in spans if end - start > 1.5 * THIN]
    return rules
