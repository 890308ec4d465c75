"""Checks on values, as relations among a few cells each.

A relation says that a weighted sum of cells, or of their logarithms, lies between two limits. Order, ratios,
smoothness, agreement and totals all take this form, so one method can test them and locate a misprint.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from ratemill.manual import check_spec as spec
from ratemill.manual import printed
from ratemill.manual.checks.keyed_table import Axis, Floats, Ints, KeyedTable, Mask

_LEAST_SIZE = 1e-12
"""Stands for zero in a logarithm."""
_ROUNDINGS_IF_REVISED = 2.2
"""A revision multiplies rounded figures by up to 1.2, and rounds them again."""
FLOAT_SLACK = 1e-9
"""Allows for binary arithmetic."""
_LEAST_STRICT_STEP = 10 * FLOAT_SLACK


@dataclass(frozen=True)
class CellValues:
    """By cell of the manual: its number, and half the worth of its last printed digit."""

    number: Floats
    rounding: Floats


def cell_values(tables: Mapping[str, KeyedTable]) -> CellValues:
    """Each cell's number, and how far rounding for print may have moved it."""
    size = max((int(table.cells.max()) + 1 for table in tables.values()), default=0)
    values = CellValues(np.full(size, np.nan), np.zeros(size))
    for table in tables.values():
        text, declared = pl.col("printed"), table.spec.value
        spellings, percent = table.frame["printed"].drop_nulls().unique(), declared.type == "percent"
        known = {each: printed.last_place(each, percent=percent) for each in spellings}
        places = text.replace_strict(known, default=2 if percent else None, return_dtype=pl.Int32)
        # A spreadsheet drops trailing zeros, and a cell with no digits is taken to be like the rest.
        in_print = pl.col("page").is_not_null()
        usual = pl.when(in_print.any()).then(places.median().round()).otherwise(places.max())
        own = pl.col("value").is_not_null() & text.str.contains(r"\d") & in_print
        half = 10.0 ** -pl.when(own).then(places).otherwise(usual) * abs(declared.scale) / 2
        values.number[table.cells] = table.values
        values.rounding[table.cells] = table.frame.select(half).to_series().to_numpy()
    return values


@dataclass(frozen=True)
class Relations:
    """One relation a row. A cell that only fills out a row has the weight zero."""

    cells: Ints
    weights: Floats
    low: Floats
    high: Floats
    logs: bool = False
    """The sum is of the logarithms of the cells' sizes."""
    rounded: float = 0
    """How many roundings for print may lie between the figures of which it holds and those printed."""

    def __len__(self) -> int:
        return len(self.cells)

    def __getitem__(self, rows: Ints | Mask) -> "Relations":
        parts = {name: getattr(self, name)[rows] for name in ("cells", "weights", "low", "high")}
        return replace(self, **parts)

    def terms(self, values: CellValues) -> tuple[Floats, Floats]:
        """The least and the most that each cell can add to its relation's sum."""
        number = values.number[self.cells]
        half = values.rounding[self.cells] * self.rounded
        ends = [self.scaled(number, step) * self.weights for step in (-half, half)]
        return np.minimum(*ends), np.maximum(*ends)

    def scaled(self, number: Floats, step: Floats | float = 0) -> Floats:
        return np.log(np.maximum(np.abs(number) + step, _LEAST_SIZE)) if self.logs else number + step

    def residuals(self, values: CellValues) -> Floats:
        """How far each relation's sum is from zero."""
        return np.asarray(np.abs((self.scaled(values.number[self.cells]) * self.weights).sum(axis=1)))

    def broken(self, values: CellValues) -> Mask:
        """A relation that lacks one of its numbers is not broken."""
        least, most = (each.sum(axis=1) for each in self.terms(values))
        return np.asarray((least > self.high + FLOAT_SLACK) | (most < self.low - FLOAT_SLACK))


def relations(check: spec.BaseCheck, table: KeyedTable, tables: Mapping[str, KeyedTable]) -> Relations:
    """The relations that a check on values asks of the cells in view."""
    match check:
        case spec.Unique():
            return repeats(table.with_values() if table.spec.value.type == "text" else table)
        case spec.Between(between=(low, high)):
            return _among(table, [table.rows], 1, _or(low, -np.inf), _or(high, np.inf))
        case spec.MultipleOf(multiple_of=step):
            nearest = np.round(table.values[table.rows] / step) * step
            return _among(table, [table.rows], 1, nearest, nearest)
        case spec.Increasing() | spec.Decreasing():
            return _ordered(check, table)
        case spec.Smooth():
            return smooth(table, check.smooth, check.within)
        case spec.Proportional():
            return proportional(table, *check.proportional, check.within)
        case spec.Ratio():
            return _ratio(check, table)
        case spec.Agrees():
            return _agrees(check, table, tables[check.agrees].restricted_to(check.at))
        case spec.Sums():
            return _sums(check, table)
    raise TypeError(f"{check.kind} compares no values")


def patterns(table: KeyedTable) -> list[Relations]:
    """Smoothness along each key that is not text, and proportion across each pair, declared or not."""
    curves = [smooth(table, key, 0) for key, axis in table.axes.items() if axis.key.type != "text"]
    return curves + [proportional(table, *pair, 0) for pair in combinations(table.axes, 2)]


def repeats(table: KeyedTable) -> Relations:
    """Cells with the same keys hold the same value."""
    ids, first = table.line_ids(), table.distinct().rows
    by_id, later = first[np.argsort(ids[first])], np.setdiff1d(table.rows, first)
    return _among(table, [later, by_id[np.searchsorted(ids[by_id], ids[later])]], [1, -1], 0, 0)


def smooth(table: KeyedTable, key: str, within: float) -> Relations:
    """Each cell against the straight line through its two neighbours along a key.

    |ln(value) - the interpolated logarithm| <= ln(1 + within). If at least two values have each sign, the
    values themselves are interpolated, and the limit is `within` times the larger neighbour's size.
    """
    table = _comparable(table)
    following = table.next_along(key)
    before = table.rows[following[following[table.rows]] >= 0]
    middle, after = following[before], following[following[before]]
    axis = table.axes[key]
    x0, x1, x2 = (_even_scale(axis)[axis.codes[rows]] for rows in (before, middle, after))
    share = (x1 - x0) / (x2 - x0)
    weights = np.column_stack([np.ones(len(share)), share - 1, -share])
    numbers = table.values[table.rows]
    if min((numbers > 0).sum(), (numbers < 0).sum()) > 1:
        limit = within * np.abs([table.values[rows] for rows in (before, after)]).max(axis=0, initial=0)
        return replace(
            _among(table, [middle, before, after], weights, -limit, limit), rounded=_ROUNDINGS_IF_REVISED
        )
    found = _in_logs(_among(table, [middle, before, after], weights, -np.log1p(within), np.log1p(within)))
    return found[(table.values[before] != 0) & (table.values[after] != 0)]


def proportional(table: KeyedTable, along: str, across: str, within: float) -> Relations:
    """Each block of four neighbours, a and b over c and d: |ln(ad / bc)| <= ln(1 + within)."""
    table = _comparable(table)
    down, right = table.next_along(along), table.next_along(across)
    rows = table.rows[(down[right[table.rows]] >= 0) & (down[right[table.rows]] == right[down[table.rows]])]
    corners = [rows, down[rows], right[rows], down[right[rows]]]
    return _in_logs(_among(table, corners, [1, -1, -1, 1], -np.log1p(within), np.log1p(within)))


def _even_scale(axis: Axis) -> Floats:
    """Numbers as they are or in logarithms, whichever spaces them more evenly; other labels by rank."""
    x = axis.positions
    if axis.key.type != "number":
        return np.arange(len(x), dtype=np.float64)
    scales = [x, np.log(x)] if len(x) > 2 and x[0] > 0 else [x]
    return min(scales, key=lambda scale: float(np.log(np.diff(scale)).std()) if len(x) > 2 else 0)


def _ordered(check: spec.Increasing | spec.Decreasing, table: KeyedTable) -> Relations:
    axis, rank = table.axes[check.axes[0]], None
    if check.order:
        table, rank = table.keep(axis.select(check.order)), np.zeros(len(axis.labels), np.int64)
        for at, label in enumerate(check.order):
            if (code := axis.find(label)) is not None:
                rank[code] = at
    table = _comparable(table)
    following = table.next_along(check.axes[0], rank)
    rows = table.rows[following[table.rows] >= 0]
    sign = 1 if isinstance(check, spec.Increasing) else -1
    return _among(table, [following[rows], rows], [sign, -sign], _LEAST_STRICT_STEP * check.strict, np.inf)


def _ratio(check: spec.Ratio, table: KeyedTable) -> Relations:
    axis, lines = table.axes[check.ratio], table.line_ids(check.ratio)
    tops, bottoms = (table.keep(axis.select(label)).distinct().rows for label in (check.of, check.to))
    _, top, bottom = np.intersect1d(lines[tops], lines[bottoms], return_indices=True)
    low, high = (
        np.log(max(_or(end, default), _LEAST_SIZE))
        for end, default in zip(check.between, (0, np.inf), strict=True)
    )
    return _in_logs(_among(table, [tops[top], bottoms[bottom]], [1, -1], low, high))


def _agrees(check: spec.Agrees, table: KeyedTable, other: KeyedTable) -> Relations:
    shared = [key for key in table.axes if key in other.axes and key not in check.at]
    other = other.distinct()
    here = {"one": table.cells[table.rows], "#": np.zeros(len(table.rows))}
    there = {"other": other.cells[other.rows], "#": np.zeros(len(other.rows))}
    for key in shared:
        found = [other.axes[key].find(label) for label in table.axes[key].labels]
        codes = np.array([-1 if code is None else code for code in found])
        here[f"#{key}"] = codes[table.axes[key].codes[table.rows]]
        there[f"#{key}"] = other.axes[key].codes[other.rows]
    pairs = pl.DataFrame(here).join(pl.DataFrame(there), on=[*here][1:], maintain_order="left")
    cells = pairs.filter(pl.col("one") != pl.col("other")).select("one", "other").to_numpy()
    limit = np.full(len(cells), np.log1p(check.within))
    weights = np.broadcast_to([1.0, -1.0], cells.shape)
    return Relations(cells, weights, -limit, limit, logs=check.within > 0, rounded=float(check.within > 0))


def _sums(check: spec.Sums, table: KeyedTable) -> Relations:
    table = _comparable(table)
    lines, axis = table.line_ids(check.sums)[table.rows], table.axes[check.sums]
    signs = (
        np.ones(len(table.cells)) if check.total is None else np.where(axis.select(check.total), -1.0, 1.0)
    )
    groups = [table.rows[lines == line] for line in np.unique(lines)]
    groups = [rows for rows in groups if check.total is None or (signs[rows] < 0).any()]
    width = max(map(len, groups), default=1)
    rows = np.array([np.resize(each, width) for each in groups], np.int64).reshape(-1, width)
    weights = signs[rows] * (np.arange(width) < np.array([*map(len, groups)])[:, None])
    if check.mean:
        weights = np.where(weights > 0, 1 / np.maximum((weights > 0).sum(axis=1, keepdims=True), 1), weights)
    target = check.to or 0
    return replace(
        _among(table, list(rows.T), weights, target - check.within, target + check.within), rounded=1
    )


def _comparable(table: KeyedTable) -> KeyedTable:
    """One cell for each combination of keys. In a sparse table, neighbours meet across an NA."""
    return (table.keep(~np.isnan(table.values)) if table.spec.sparse else table).distinct()


def _among(
    table: KeyedTable, rows: list[Ints], weights: ArrayLike, low: ArrayLike, high: ArrayLike
) -> Relations:
    """`rows` has an array for each term of the relations."""
    cells = table.cells[np.column_stack(rows)]
    least, most = (np.broadcast_to(np.asarray(each, np.float64), len(cells)) for each in (low, high))
    return Relations(cells, np.broadcast_to(np.asarray(weights, np.float64), cells.shape), least, most)


def _in_logs(found: Relations) -> Relations:
    return replace(found, logs=True, rounded=_ROUNDINGS_IF_REVISED)


def _or(limit: float | None, default: float) -> float:
    return default if limit is None else limit
