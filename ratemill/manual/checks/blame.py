"""Name the guilty cells, given relations that do not hold.

One wrong cell is in every relation that it breaks, and its neighbours only in those that they share with it.
So the suspects are the cells in the most broken relations. Of these, the guilty one is that for which some
other value would satisfy the most relations; if several could, it is the one that stands out most from the
table's own pattern. It is then set aside, and the rest are judged without it.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from ratemill.manual.checks.grid import Floats, Grid
from ratemill.manual.checks.relations import Relations, Values, proportional, smooth

_MOST_SUSPECTS = 3
"""Cells that nothing tells apart are all named, up to this many."""
_TIE = 0.98


@dataclass(frozen=True)
class Guilty:
    cell: int
    broken: dict[int, list[int]]
    """For each family of relations that it breaks: the other cells in those relations."""
    suggested: float | None
    alone: bool
    """False where a neighbour could as well be the wrong one."""


@dataclass(frozen=True)
class _Case:
    """The evidence on one cell."""

    unmet: int
    """Relations that stay broken whatever its value."""
    oddness: float
    suggested: float | None


class Court:
    def __init__(self, families: Sequence[Relations], values: Values, grid_of: Callable[[int], Grid]) -> None:
        self.families = families
        self.values = Values(values.number.copy(), values.rounding)
        self._grid_of = grid_of
        self._patterns: dict[str, list[tuple[Relations, float]]] = {}

    def verdicts(self) -> Iterator[Guilty]:
        open_cases = [
            (number, cells[weights != 0].tolist())
            for number, family in enumerate(self.families)
            for broken in [family[family.broken(self.values)]]
            for cells, weights in zip(broken.cells, broken.weights, strict=True)
        ]
        size = len(self.values.number)
        at_first = np.bincount([cell for _, cells in open_cases for cell in cells], minlength=size)
        while open_cases:
            # Relations closed by another's guilt still break a tie, as where two slips stand side by side.
            still_open = np.bincount([cell for _, cells in open_cases for cell in cells], minlength=size)
            counts = still_open * (at_first.max() + 1) + at_first
            first = int(counts.argmax())
            linked = {cell for _, cells in open_cases if first in cells for cell in cells}
            cases = {cell: self._case(cell) for cell in sorted(linked) if counts[cell] == counts[first]}
            best = min(cases.values(), key=lambda case: (case.unmet, -case.oddness))
            guilty = [
                cell
                for cell, case in sorted(cases.items(), key=lambda item: -item[1].oddness)
                if case.unmet == best.unmet and case.oddness >= _TIE * best.oddness
            ][:_MOST_SUSPECTS]
            for cell in guilty:
                broken: dict[int, list[int]] = {}
                for number, cells in open_cases:
                    if cell in cells:
                        broken.setdefault(number, []).extend(other for other in cells if other != cell)
                yield Guilty(cell, broken, cases[cell].suggested, alone=len(guilty) == 1)
            self.values.number[guilty] = np.nan
            open_cases = [case for case in open_cases if set(guilty).isdisjoint(case[1])]

    def suggest(self, cell: int) -> float | None:
        """The value that a cell's neighbours suggest, to the precision of the print."""
        return self._case(cell).suggested

    def allowed(self, cell: int) -> Floats:
        """For each relation that a cell is in, its lowest and highest value that would satisfy it."""
        near = (_with_cell(family, cell) for family in self.families)
        return np.concatenate([np.empty((0, 2)), *(self._allowed(each, cell) for each in near if each)])

    def _case(self, cell: int) -> _Case:
        ranges = self.allowed(cell)
        estimate, oddness = self._estimate(cell)
        if estimate is None and not len(ranges):
            return _Case(0, 0, None)
        own = self.values.number[cell]
        aim = estimate if estimate is not None else own
        # The point in the most ranges is one of their ends, or the aim itself.
        points = np.append(ranges[np.isfinite(ranges)], [aim] if np.isfinite(aim) else [])
        if not len(points):
            return _Case(0, oddness, None)
        met = _within(points, ranges)
        best = points[met == met.max()]
        value = best[np.abs(best - np.nan_to_num(aim)).argmin()]
        slipped = own * 10.0 ** np.array([-3, -2, -1, 1, 2, 3])
        fits = (_within(slipped, ranges) == met.max()) & (np.abs(slipped - value) <= 0.15 * abs(value))
        if fits.any():
            return _Case(len(ranges) - met.max(), oddness, round(float(slipped[fits][0]), 10))
        unit = 2 * self.values.rounding[cell]
        return _Case(len(ranges) - met.max(), oddness, round(float(np.round(value / unit) * unit), 10))

    def _allowed(self, family: Relations, cell: int) -> Floats:
        own = family.cells == cell
        weight = (family.weights * own).sum(axis=1)
        least, most = (np.where(own, 0, each).sum(axis=1) for each in family.terms(self.values))
        ends = np.sort(np.column_stack([family.low - most, family.high - least]) / weight[:, None], axis=1)
        if family.logs:
            ends = np.sort(self._sign(cell) * np.exp(np.minimum(ends, 700)), axis=1)
        ends += np.array([-1, 1]) * self.values.rounding[cell] * family.rounded
        return np.asarray(ends[~np.isnan(ends).any(axis=1)])

    def _sign(self, cell: int) -> float:
        grid = self._grid_of(cell)
        return -1.0 if (grid.values < 0).sum() > (grid.values > 0).sum() else 1.0

    def _estimate(self, cell: int) -> tuple[float | None, float]:
        """What the table's patterns make of a cell, and how many of their errors its own value is off.

        Each pattern counts by how closely the table follows it, and a weighted median joins them.
        """
        guesses, errors = [], []
        grid = self._grid_of(cell)
        same_keys = grid.cells[grid.lines() == grid.lines()[grid.cells == cell]]
        for pattern, spread in self._patterns_of(grid):
            # A second printing is judged in the place of the first.
            near = pattern[np.flatnonzero(np.isin(pattern.cells, same_keys).any(axis=1))]
            own = np.isin(near.cells, same_keys)
            weight = (near.weights * own).sum(axis=1)
            least, most = (np.where(own, 0, each).sum(axis=1) for each in near.terms(self.values))
            middle = -(least + most) / 2 / weight
            error = np.hypot(spread, (most - least) / 4) / np.abs(weight)
            guess = self._sign(cell) * np.exp(np.minimum(middle, 700)) if near.logs else middle
            guesses.append(guess)
            errors.append(
                error if near.logs else error / np.maximum(np.abs(guess), self.values.rounding[cell])
            )
        guess, error = np.concatenate([[], *guesses]), np.concatenate([[], *errors]) + 1e-6
        guess, trust = guess[~np.isnan(guess)], error[~np.isnan(guess)] ** -2.0
        if not len(guess):
            return None, 0
        order = np.argsort(guess)
        estimate = float(guess[order][np.searchsorted(trust[order].cumsum(), trust.sum() / 2)])
        half, own_value = self.values.rounding[cell], self.values.number[cell]
        off = np.log((abs(own_value) + half) / (np.abs(guess) + half)) + 9 * (own_value * guess < 0)
        return estimate, float(np.nan_to_num(abs((off * trust).sum()) / np.sqrt(trust.sum())))

    def _patterns_of(self, grid: Grid) -> list[tuple[Relations, float]]:
        """Smoothness and proportion along every key, declared or not, each with the table's typical error."""
        if grid.name not in self._patterns:
            found = [smooth(grid, key, 0) for key, axis in grid.axes.items() if axis.key.type != "text"]
            found += [proportional(grid, *pair, 0) for pair in combinations(grid.axes, 2)]
            self._patterns[grid.name] = []
            for pattern in found:
                misses = np.abs(
                    (pattern.scaled(self.values.number[pattern.cells]) * pattern.weights).sum(axis=1)
                )
                if len(misses := misses[~np.isnan(misses)]):
                    self._patterns[grid.name].append((pattern, float(np.quantile(misses, 0.7))))
        return self._patterns[grid.name]


def _with_cell(family: Relations, cell: int) -> Relations:
    return family[((family.cells == cell) & (family.weights != 0)).any(axis=1)]


def _within(points: Floats, ranges: Floats) -> Floats:
    """For each point, the number of ranges that hold it."""
    return np.asarray(
        ((points[:, None] >= ranges[:, 0] - 1e-9) & (points[:, None] <= ranges[:, 1] + 1e-9)).sum(axis=1)
    )
