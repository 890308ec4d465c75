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
from ratemill.manual.checks.keyed_table import Axis, KeyedTable
from ratemill.manual.checks.relations import (
    CellValues,
    Relations,
    cell_values,
    proportional,
    relations,
    repeats,
    smooth,
)
from ratemill.manual.model import Manual

Proposal = dict[str, Any]
_MARGIN = 1.25  # limits and tolerances are this many times what the table needs
_TOLERANCES = (0.002, 0.005, 0.01, 0.02, 0.03, 0.05, 0.08, 0.1, 0.15, 0.2, 0.3)  # the choices for `within`
_MOST_LABELS = 20  # that `has` lists
_MOST_LABEL_CHARACTERS = 300  # in all of those labels
_EXCEPTION_SHARE = 0.02  # of a long table, that may break a pattern; half as many may break an order
_MOST_OUT_OF_ORDER = 6  # pairs of neighbours, however long the table
_MOST_OUTLIERS = 12  # relations left out in fitting a tolerance, however long the table
_OUTLIER_TIMES = 10  # an outlier needs over this many times the tolerance of the rest,
_OUTLIER_TOLERANCE = 0.1  # and over this tolerance
_WARNING_TIMES = 3  # with outliers, the warning's tolerance is this many times what the rest need
_MOST_LOG_RESIDUAL = 9  # a larger one is cut to this, which is far beyond every tolerance
_MOST_OF_A_KIND = 2  # `smooth` checks, and `proportional` checks, for one table
_STEP_UNITS = (25, 5)  # the steps tried for `multiple_of`, in units of the last printed digit
_STEP_PLACES = 9  # gaps between keys are compared to these decimals
_COUNT_SLACK = 1e-6  # allows for binary arithmetic in a count of steps
_PLAIN_PLACES = 10  # decimals of a number that is written

# With fewer than these, a pattern could hold by chance.
_LEAST_FOR_ORDER = 3  # labels, for `increasing`, `decreasing` and `smooth`
_LEAST_FOR_SORTED = 4  # labels
_LEAST_FOR_STEPS = 5  # labels, for `has` with even steps
_LEAST_FOR_MULTIPLE = 6  # different values
_LEAST_FOR_TOLERANCE = 3  # relations


def propose(manual: Manual, name: str) -> list[Proposal]:
    """Checks as they are written in YAML."""
    table = KeyedTable.of(manual, name)
    if not len(table.rows):
        return []
    numeric = table.keep(~np.isnan(table.values))
    on_values = _on_values(numeric, cell_values({name: table})) if len(numeric.rows) else ()
    return [*_on_completeness(table), *_on_keys(table), *on_values]


def _on_completeness(table: KeyedTable) -> Iterator[Proposal]:
    cells, size = len(table.distinct().rows), prod(len(axis.labels) for axis in table.axes.values())
    full = cells == size and not table.spec.sparse
    listed = {key: labels for key, axis in table.axes.items() if full and (labels := _labels(axis))}
    if full and len(table.axes) > 1:
        yield {"complete": True}
    if listed:
        yield {"has": listed}
    if len(listed) < len(table.axes):
        yield {"count": max(1, len(table.with_values().distinct().rows))}


def _labels(axis: Axis) -> Any:
    """Even steps, if few are missing; or else a short list."""
    numbers = axis.positions
    if axis.key.type == "number" and len(numbers) >= _LEAST_FOR_STEPS:
        steps = np.diff(numbers).round(_STEP_PLACES)
        wanted = (numbers[-1] - numbers[0]) / steps.min() + 1
        mostly_even = (steps != steps.min()).mean() <= _EXCEPTION_SHARE
        if mostly_even and wanted <= len(numbers) * (1 + _EXCEPTION_SHARE) + _COUNT_SLACK:
            return {"from": _plain(numbers[0]), "to": _plain(numbers[-1]), "step": _plain(steps.min())}
    if (
        len(axis.labels) > _MOST_LABELS
        or sum(len(str(label)) for label in axis.labels) > _MOST_LABEL_CHARACTERS
    ):
        return None
    return [label if isinstance(label, str) else _plain(label) for label in axis.labels]


def _on_keys(table: KeyedTable) -> Iterator[Proposal]:
    for key, axis in table.axes.items():
        if axis.key.is_range and len(axis.labels) > 1:
            options: list[Proposal] = [{}, {"gaps": True}, {"gaps": True, "nested": True}]
            checks = (spec.Bands(bands=key, **each) for each in options)
            if holding := next((each for each in checks if not any(keys.misprinted(each, table))), None):
                yield holding.model_dump(exclude_unset=True)
        in_rows = axis.key.type != "text" and axis.key.in_row and len(axis.labels) >= _LEAST_FOR_SORTED
        if in_rows and not any(keys.misprinted(spec.Sorted(sorted=key), table)):
            yield {"sorted": key}


def _on_values(table: KeyedTable, values: CellValues) -> Iterator[Proposal]:
    numbers = table.values[table.rows]
    yield {"between": [-_round_limit(-numbers.min()) + 0, _round_limit(numbers.max())]}
    unit = 2 * values.rounding[table.cells[table.rows]].min()
    varied = len(np.unique(numbers)) >= _LEAST_FOR_MULTIPLE
    for step in (units * unit for units in _STEP_UNITS):
        if varied and np.allclose(numbers / step, np.round(numbers / step), rtol=0):
            yield {"multiple_of": _plain(step)}
            break
    table = _without_conflicts(table)
    ordered = [
        key
        for key, axis in table.axes.items()
        if axis.key.type != "text" and len(axis.labels) >= _LEAST_FOR_ORDER
    ]
    for key in ordered:
        for check in (spec.Increasing(increasing=key), spec.Decreasing(decreasing=key)):
            relation_set = relations(check, table, {})
            if relation_set and np.ptp(values.number[relation_set.cells], axis=1).any():
                broken = relation_set.broken(values).sum()
                if broken <= min(_EXCEPTION_SHARE / 2 * len(relation_set), _MOST_OUT_OF_ORDER):
                    yield {check.kind: key} | ({"severity": "warning"} if broken else {})
                    break
    curves = [({"smooth": key}, smooth(table, key, 0)) for key in ordered]
    pairs = [
        ({"proportional": [*pair]}, proportional(table, *pair, 0)) for pair in combinations(table.axes, 2)
    ]
    for candidates in (curves, pairs):
        fitted = [
            check | fit for check, relation_set in candidates if (fit := _tolerance(relation_set, values))
        ]
        yield from sorted(fitted, key=lambda each: ("severity" in each, each["within"]))[:_MOST_OF_A_KIND]


def _without_conflicts(table: KeyedTable) -> KeyedTable:
    """Without the keys that are printed twice with different values."""
    twice, ids = repeats(table), table.line_ids()
    one, other = np.searchsorted(table.cells, twice.cells).T
    return table.keep(~np.isin(ids, ids[one[table.values[one] != table.values[other]]]))


def _tolerance(relation_set: Relations, values: CellValues) -> Proposal | None:
    """The least tolerance that the table passes, leaving out a few cells that are far off the rest."""
    if len(relation_set) < _LEAST_FOR_TOLERANCE or not relation_set.logs:
        return None
    least, most = (each.sum(axis=1) for each in replace(relation_set, rounded=1).terms(values))
    needed = np.sort(np.expm1(np.minimum(np.maximum(least, -most), _MOST_LOG_RESIDUAL))) * _MARGIN
    usual = needed[-1 - min(int(len(needed) * _EXCEPTION_SHARE), _MOST_OUTLIERS)]
    loose = _WARNING_TIMES * usual
    if needed[-1] > max(_OUTLIER_TIMES * usual, _OUTLIER_TOLERANCE) and loose <= _TOLERANCES[-1]:
        return {"within": next(each for each in _TOLERANCES if each >= loose), "severity": "warning"}
    return next(({"within": each} for each in _TOLERANCES if each >= needed[-1]), None)


def _round_limit(highest: float) -> float:
    """A limit above the highest value by the margin, rounded up to two significant digits."""
    if highest == 0:
        return 0
    roomy = highest * _MARGIN if highest > 0 else highest / _MARGIN
    unit = 10.0 ** (floor(log10(abs(roomy))) - 1)
    return _plain(ceil(roomy / unit) * unit)


def _plain(number: float) -> float:
    """A number that YAML writes briefly."""
    rounded = round(float(number), _PLAIN_PLACES)
    return int(rounded) if rounded.is_integer() else rounded
