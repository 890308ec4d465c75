"""Propose checks for a table: the tightest that it passes, with room left for a revision.

A pattern that holds for all but a cell or two is proposed as a warning, since those cells may be misprints.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from math import ceil, floor, log10, prod
from typing import Any

import numpy as np

from ratemill.manual import check_spec as spec
from ratemill.manual.checks import keys
from ratemill.manual.checks.examine import cell_values
from ratemill.manual.checks.grid import Axis, Grid
from ratemill.manual.checks.relations import Relations, Values, proportional, relations, repeats, smooth
from ratemill.manual.model import Manual

Proposal = dict[str, Any]
_ROOM = 1.25
_TOLERANCES = (0.002, 0.005, 0.01, 0.02, 0.03, 0.05, 0.08, 0.1, 0.15, 0.2, 0.3)
_LISTED = 20
"""The most labels that are written out."""
_EXCEPTIONS = 0.02
"""The share of a long table that may break a pattern."""


def propose(manual: Manual, name: str) -> list[Proposal]:
    """Checks as they are written in YAML."""
    grid = Grid.of(manual, name)
    if not len(grid.rows):
        return []
    numeric = grid.keep(~np.isnan(grid.values))
    on_values = _on_values(numeric, cell_values({name: grid})) if len(numeric.rows) else ()
    return [*_on_shape(grid), *_on_keys(grid), *on_values]


def _on_shape(grid: Grid) -> Iterator[Proposal]:
    cells, size = len(grid.once().rows), prod(len(axis.labels) for axis in grid.axes.values())
    full = cells == size and not grid.spec.sparse
    listed = {key: labels for key, axis in grid.axes.items() if full and (labels := _labels(axis))}
    if full and len(grid.axes) > 1:
        yield {"complete": True}
    if listed:
        yield {"has": listed}
    if len(listed) < len(grid.axes):
        yield {"count": max(1, len(grid.keep(grid.frame["value"].is_not_null().to_numpy()).once().rows))}


def _labels(axis: Axis) -> Any:
    """Even steps, if few are missing; or else a short list."""
    numbers = axis.positions
    if axis.key.type == "number" and len(numbers) > 4:
        steps = np.diff(numbers).round(9)
        wanted = (numbers[-1] - numbers[0]) / steps.min() + 1
        if (steps != steps.min()).mean() <= _EXCEPTIONS and wanted <= len(numbers) * (1 + _EXCEPTIONS) + 1e-6:
            return {"from": _plain(numbers[0]), "to": _plain(numbers[-1]), "step": _plain(steps.min())}
    if len(axis.labels) > _LISTED or sum(len(str(label)) for label in axis.labels) > 15 * _LISTED:
        return None
    return [label if isinstance(label, str) else _plain(label) for label in axis.labels]


def _on_keys(grid: Grid) -> Iterator[Proposal]:
    for key, axis in grid.axes.items():
        if axis.key.is_range and len(axis.labels) > 1:
            options: list[Proposal] = [{}, {"gaps": True}, {"gaps": True, "nested": True}]
            checks = (spec.Bands(bands=key, **each) for each in options)
            if holding := next((each for each in checks if not any(keys.misprinted(each, grid))), None):
                yield holding.model_dump(exclude_unset=True)
        in_rows = axis.key.type != "text" and axis.key.in_row and len(axis.labels) > 3
        if in_rows and not any(keys.misprinted(spec.Sorted(sorted=key), grid)):
            yield {"sorted": key}


def _on_values(grid: Grid, values: Values) -> Iterator[Proposal]:
    numbers = grid.values[grid.rows]
    yield {"between": [-_outward(-numbers.min()) + 0, _outward(numbers.max())]}
    unit = 2 * values.rounding[grid.cells[grid.rows]].min()
    for step in (25 * unit, 5 * unit):
        if len(np.unique(numbers)) > 5 and np.allclose(numbers / step, np.round(numbers / step), rtol=0):
            yield {"multiple_of": _plain(step)}
            break
    grid = _undisputed(grid)
    ordered = [key for key, axis in grid.axes.items() if axis.key.type != "text" and len(axis.labels) > 2]
    for key in ordered:
        for check in (spec.Increasing(increasing=key), spec.Decreasing(decreasing=key)):
            family = relations(check, grid, {})
            if family and np.ptp(values.number[family.cells], axis=1).any():
                broken = family.broken(values).sum()
                if broken <= min(_EXCEPTIONS / 2 * len(family), 6):
                    yield {check.kind: key} | ({"severity": "warning"} if broken else {})
                    break
    curves = [({"smooth": key}, smooth(grid, key, 0)) for key in ordered]
    pairs = [({"proportional": [*pair]}, proportional(grid, *pair, 0)) for pair in combinations(grid.axes, 2)]
    for candidates in (curves, pairs):
        fitted = [check | fit for check, family in candidates if (fit := _tolerance(family, values))]
        yield from sorted(fitted, key=lambda each: ("severity" in each, each["within"]))[:2]


def _undisputed(grid: Grid) -> Grid:
    """Without the keys that are printed twice with different values."""
    twice, ids = repeats(grid), grid.lines()
    one, other = np.searchsorted(grid.cells, twice.cells).T
    return grid.keep(~np.isin(ids, ids[one[grid.values[one] != grid.values[other]]]))


def _tolerance(family: Relations, values: Values) -> Proposal | None:
    """The least tolerance that the table passes, leaving out a few cells that are far off the rest."""
    if len(family) < 3 or not family.logs:
        return None
    least, most = (each.sum(axis=1) for each in replace(family, rounded=1).terms(values))
    needed = np.sort(np.expm1(np.minimum(np.maximum(least, -most), 9))) * _ROOM
    usual = needed[-1 - min(int(len(needed) * _EXCEPTIONS), 12)]
    if needed[-1] > max(10 * usual, 0.1) and 3 * usual <= _TOLERANCES[-1]:
        return {"within": next(each for each in _TOLERANCES if each >= 3 * usual), "severity": "warning"}
    return next(({"within": each} for each in _TOLERANCES if each >= needed[-1]), None)


def _outward(highest: float) -> float:
    """A round number somewhat above the highest value."""
    if highest == 0:
        return 0
    roomy = highest * _ROOM if highest > 0 else highest / _ROOM
    unit = 10.0 ** (floor(log10(abs(roomy))) - 1)
    return _plain(ceil(roomy / unit) * unit)


def _plain(number: float) -> float:
    """A number that YAML writes briefly."""
    rounded = round(float(number), 10)
    return int(rounded) if rounded.is_integer() else rounded
