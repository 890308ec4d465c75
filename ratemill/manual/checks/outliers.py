"""Locate the misprinted cells of a manual's tables, given the relations that they break."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ratemill.manual.checks.keyed_table import Floats, KeyedTable, Mask, find_cell
from ratemill.manual.checks.relations import FLOAT_SLACK, CellValues, Relations, patterns

_MOST_SUSPECTS = 3  # cells that nothing tells apart are all named, up to this many
_TIED_DEVIATION = 0.98  # a cell whose deviation is this share of the largest is tied with it
_DECIMAL_SHIFTS = np.array([-3, -2, -1, 1, 2, 3])  # places by which a decimal point may have moved
_SHIFT_TOLERANCE = 0.15  # how near the estimate a shifted value must be, as a share
_TYPICAL_QUANTILE = 0.7  # of a pattern's absolute residuals: about one standard deviation, if normal
_ERRORS_IN_RANGE = 4  # the range that rounding allows counts as this many standard errors
_LEAST_ERROR = 1e-6  # relative; keeps the weight of an exact pattern finite
_WRONG_SIGN = 9  # the log ratio added for a value whose sign differs from its estimate's
_MOST_LOG = 700  # exp() overflows a float a little above this
_CLEAN_PLACES = 10  # rounding to these decimals clears binary noise from a suggestion


@dataclass(frozen=True)
class SuspectCell:
    cell: int
    broken: dict[int, list[int]]
    """By the place of each set of relations that it breaks: the other cells in those relations."""
    suggested: float | None
    alone: bool
    """False where a neighbour could as well be the wrong one."""


@dataclass(frozen=True)
class _Correction:
    """The best that changing one cell can do."""

    unmet: int
    """Relations that stay broken whatever its value."""
    deviation: float
    """Standard errors between its printed value and the table's patterns."""
    suggested: float | None


class OutlierLocator:
    """Name the few cells that explain the broken relations, and suggest a value for each.

    A wrong cell is in every relation that it breaks, and each neighbour only in those that the two share.
    So the cells are chosen as a greedy hitting set of the broken relations:

    1. Take the cell that is in the most relations not yet explained, with any cell that shares one of them
       and is in as many. The number that each was in at the start breaks a tie.
    2. Of these, keep the cells for which some other value leaves the fewest relations broken.
    3. Of those, name the one that deviates most from its table's patterns (see `_estimate`). Cells within
       2% of that deviation are named with it, up to three in all.
    4. Treat the named cells as blank, count their relations as explained, and repeat until none is left.

    The suggested value is the one nearest the patterns' estimate that satisfies the most relations, rounded
    as the cell is printed. The printed digits with the decimal point moved by up to three places are
    preferred, if they satisfy as many and lie within 15% of it. There is no suggestion where no value that
    can be printed would mend a relation.

    This is a heuristic, and the cells named are not always the fewest possible. It cannot see a misprint
    that breaks no relation, and several neighbours that are wrong alike may get a right cell named. A
    suggestion is for a person to confirm: no premium uses it.
    """

    def __init__(
        self, relation_sets: Sequence[Relations], values: CellValues, tables: Mapping[str, KeyedTable]
    ) -> None:
        self.relation_sets = relation_sets
        self.values = CellValues(values.number.copy(), values.rounding)
        self._tables = tables
        self._patterns: dict[str, list[tuple[Relations, float]]] = {}

    def locate(self, failed: Sequence[Mask]) -> Iterator[SuspectCell]:
        """`failed` says, for each set of relations, which of them its expectation found broken."""
        unexplained = [
            (number, cells[weights != 0].tolist())
            for number, relation_set in enumerate(self.relation_sets)
            for broken in [relation_set[failed[number]]]
            for cells, weights in zip(broken.cells, broken.weights, strict=True)
        ]
        size = len(self.values.number)
        at_start = np.bincount([cell for _, cells in unexplained for cell in cells], minlength=size)
        while unexplained:
            now = np.bincount([cell for _, cells in unexplained for cell in cells], minlength=size)
            # Of two misprints side by side, the second has lost the relations that the first explained, and
            # may tie with a right neighbour. Its count at the start is still the higher.
            rank = now * (at_start.max() + 1) + at_start
            first = int(rank.argmax())
            linked = {cell for _, cells in unexplained if first in cells for cell in cells}
            tied = {cell: self._correction(cell) for cell in sorted(linked) if rank[cell] == rank[first]}
            best = min(tied.values(), key=lambda each: (each.unmet, -each.deviation))
            suspects = [
                cell
                for cell, each in sorted(tied.items(), key=lambda item: -item[1].deviation)
                if each.unmet == best.unmet and each.deviation >= _TIED_DEVIATION * best.deviation
            ][:_MOST_SUSPECTS]
            for cell in suspects:
                broken: dict[int, list[int]] = {}
                for number, cells in unexplained:
                    if cell in cells:
                        broken.setdefault(number, []).extend(other for other in cells if other != cell)
                yield SuspectCell(cell, broken, tied[cell].suggested, alone=len(suspects) == 1)
            self.values.number[suspects] = np.nan
            unexplained = [each for each in unexplained if set(suspects).isdisjoint(each[1])]

    def suggest(self, cell: int) -> float | None:
        """The value that a cell's neighbours suggest, to the precision of the print."""
        return self._correction(cell).suggested

    def allowed(self, cell: int) -> Floats:
        """For each relation that a cell is in, its lowest and highest value that would satisfy it."""
        near = (_with_cell(relation_set, cell) for relation_set in self.relation_sets)
        return np.concatenate([np.empty((0, 2)), *(self._allowed(each, cell) for each in near if each)])

    def _correction(self, cell: int) -> _Correction:
        ranges = self.allowed(cell)
        estimate, deviation = self._estimate(cell)
        if estimate is None and not len(ranges):
            return _Correction(0, 0, None)
        own = self.values.number[cell]
        target = estimate if estimate is not None else own
        # The point in the most ranges is one of their ends, or the target itself.
        points = np.append(ranges[np.isfinite(ranges)], [target] if np.isfinite(target) else [])
        if not len(points):
            return _Correction(0, deviation, None)
        met = _ranges_holding(points, ranges)
        best, unmet = points[met == met.max()], len(ranges) - met.max()
        value = best[np.abs(best - np.nan_to_num(target)).argmin()]
        shifted = own * 10.0**_DECIMAL_SHIFTS
        is_near = np.abs(shifted - value) <= _SHIFT_TOLERANCE * abs(value)
        fits = (_ranges_holding(shifted, ranges) == met.max()) & is_near & (shifted != own)
        if fits.any():
            return _Correction(unmet, deviation, round(float(shifted[fits][0]), _CLEAN_PLACES))
        return _Correction(unmet, deviation, self._as_printed(value, cell, ranges))

    def _as_printed(self, value: float, cell: int, ranges: Floats) -> float | None:
        """The best printable value next to this, if it mends a relation and breaks no more."""
        unit, own = 2 * self.values.rounding[cell], self.values.number[cell : cell + 1]
        near = (np.round(value / unit) + np.array([0, -1, 1])) * unit
        best = near[[_ranges_holding(near, ranges).argmax()]]
        unmet = ranges[[not _ranges_holding(own, each[None])[0] for each in ranges]]
        mends = _ranges_holding(best, unmet) and _ranges_holding(best, ranges) >= len(ranges) - len(unmet)
        return round(float(best[0]), _CLEAN_PLACES) if mends or np.isnan(own) else None

    def _allowed(self, found: Relations, cell: int) -> Floats:
        own = found.cells == cell
        weight = (found.weights * own).sum(axis=1)
        least, most = (np.where(own, 0, each).sum(axis=1) for each in found.terms(self.values))
        ends = np.sort(np.column_stack([found.low - most, found.high - least]) / weight[:, None], axis=1)
        if found.logs:
            ends = np.sort(self._from_logs(ends, cell), axis=1)
        ends += np.array([-1, 1]) * self.values.rounding[cell] * found.rounded
        return np.asarray(ends[~np.isnan(ends).any(axis=1)])

    def _from_logs(self, logs: Floats, cell: int) -> Floats:
        """Values from the logarithms of their sizes, with the sign that most of the cell's table has."""
        table, _ = find_cell(self._tables, cell)
        sign = -1.0 if (table.values < 0).sum() > (table.values > 0).sum() else 1.0
        return np.asarray(sign * np.exp(np.minimum(logs, _MOST_LOG)))

    def _estimate(self, cell: int) -> tuple[float | None, float]:
        """A cell's value going by its table's patterns, and the printed value's deviation from them.

        Each relation of a pattern that holds the cell is solved for it. The solution's weight is 1 / error²,
        where the relative error combines the pattern's typical residual with the other cells' rounding. The
        estimate is the weighted median of the solutions. The deviation is the size of the weighted mean of
        ln(printed / solution), in its standard errors.
        """
        solutions, errors = [], []
        table, row = find_cell(self._tables, cell)
        ids = table.line_ids()
        same_keys = table.cells[ids == ids[row]]
        for pattern, residual in self._patterns_of(table):
            # The patterns hold only the first printing of the same keys, so a second takes its place.
            near = pattern[np.flatnonzero(np.isin(pattern.cells, same_keys).any(axis=1))]
            own = np.isin(near.cells, same_keys)
            weight = (near.weights * own).sum(axis=1)
            least, most = (np.where(own, 0, each).sum(axis=1) for each in near.terms(self.values))
            middle = -(least + most) / 2 / weight
            error = np.hypot(residual, (most - least) / _ERRORS_IN_RANGE) / np.abs(weight)
            solved = self._from_logs(middle, cell) if near.logs else middle
            solutions.append(solved)
            errors.append(
                error if near.logs else error / np.maximum(np.abs(solved), self.values.rounding[cell])
            )
        solved, error = np.concatenate([[], *solutions]), np.concatenate([[], *errors]) + _LEAST_ERROR
        solved, weights = solved[~np.isnan(solved)], error[~np.isnan(solved)] ** -2.0
        if not len(solved):
            return None, 0
        order = np.argsort(solved)
        estimate = float(solved[order][np.searchsorted(weights[order].cumsum(), weights.sum() / 2)])
        half, own_value = self.values.rounding[cell], self.values.number[cell]
        off = np.log((abs(own_value) + half) / (np.abs(solved) + half))
        off += _WRONG_SIGN * (own_value * solved < 0)
        return estimate, float(np.nan_to_num(abs((off * weights).sum()) / np.sqrt(weights.sum())))

    def _patterns_of(self, table: KeyedTable) -> list[tuple[Relations, float]]:
        """Each of the table's patterns, with its typical residual."""
        if table.name not in self._patterns:
            found = ((each, each.residuals(self.values)) for each in patterns(table))
            self._patterns[table.name] = [
                (pattern, float(np.nanquantile(residuals, _TYPICAL_QUANTILE)))
                for pattern, residuals in found
                if not np.isnan(residuals).all()
            ]
        return self._patterns[table.name]


def _with_cell(found: Relations, cell: int) -> Relations:
    return found[((found.cells == cell) & (found.weights != 0)).any(axis=1)]


def _ranges_holding(points: Floats, ranges: Floats) -> Floats:
    """For each point, the number of ranges that hold it."""
    low, high = ranges[:, 0] - FLOAT_SLACK, ranges[:, 1] + FLOAT_SLACK
    return np.asarray(((points[:, None] >= low) & (points[:, None] <= high)).sum(axis=1))
