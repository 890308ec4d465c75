"""A table arranged for lookups: a tree with one level for each key, held in flat arrays.

Each level turns a row's key into a *slot* (a label's number, or a stretch between two printed edges),
and `node * slots + slot` then indexes the next node. So a lookup is a binary search and a few gathers,
with no join, and a ragged table needs no special case.
"""

import weakref
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ratemill.errors import ManualError
from ratemill.manual.table_spec import Key

MAX_SLOTS = 50_000_000  # of one level; each takes four bytes
_GRID_SLOTS = 200_000  # the first levels are merged into one array up to this size
_NODE = "#node"
_built: dict[tuple[int, tuple[tuple[str, str, bool], ...]], "Index"] = {}


@dataclass(frozen=True)
class Level:
    cuts: pl.Series
    """Sorted labels of a text key, or the lower edges of a numeric key's stretches."""
    below: pl.Series
    """By node and slot: the child that holds the slot or, when interpolating, the nearest below it."""
    above: pl.Series
    low: pl.Series
    """By child: the ends of its range."""
    high: pl.Series
    shared: pl.Series | None
    """By node and slot: the labels of two ranges that both hold it, where neither lies inside the other."""
    nodes: pl.Series
    """By row of the table: the node that its earlier keys lead to."""

    @property
    def slots(self) -> int:
        return len(self.cuts) + 1


@dataclass(frozen=True)
class Index:
    levels: list[Level]
    leaves: pl.DataFrame
    """By last node: the table's row."""
    grid: pl.Series
    """The first levels in one step: the node for each mix of their slots, the last varying fastest."""
    grid_levels: int


def comparable(text: pl.Expr) -> pl.Expr:
    return text.cast(pl.String).str.to_uppercase()


def of(table: pl.DataFrame, keys: Sequence[tuple[str, Key, bool]]) -> Index:
    """A table's index by `(name, key, interpolated)`, outermost first. It is kept while the table lives."""
    identity = id(table), tuple((name, key.type, interpolated) for name, key, interpolated in keys)
    if identity not in _built:
        _built[identity] = _build(table, keys)
        weakref.finalize(table, _built.pop, identity, None)
    return _built[identity]


def _build(table: pl.DataFrame, keys: Sequence[tuple[str, Key, bool]]) -> Index:
    frame, levels = table.with_columns(pl.lit(0, pl.Int64).alias(_NODE)), []
    for name, key, interpolated in keys:
        cuts, low, high = _ranges(frame, name, key)
        frame = frame.with_columns(pl.Series("#low", low), pl.Series("#high", high))
        children = frame.select(_NODE, "#low", "#high").unique().sort(pl.all())
        named = (
            frame.unique(children.columns, keep="first").sort(children.columns)[name]
            if key.is_range
            else None
        )
        levels.append(_level(children, frame[_NODE], cuts, interpolated, name, named))
        numbered = children.with_columns(pl.int_range(pl.len()).alias("#child"))
        frame = frame.join(numbered, on=children.columns, maintain_order="left")
        frame = frame.drop(_NODE).rename({"#child": _NODE})
    # Where a table is printed twice, a printed value is preferred to an NA.
    ranked = frame.sort(_NODE, pl.col("value").is_null(), maintain_order=True)
    matched = levels[: sum(not interpolated for _, _, interpolated in keys)]
    return Index(levels, ranked.unique(_NODE, keep="first", maintain_order=True), *_grid(matched))


def _grid(levels: Sequence[Level]) -> tuple[pl.Series, int]:
    nodes, count = pl.Series([0], dtype=pl.UInt32), 0
    for level in levels:
        if len(nodes) * level.slots > _GRID_SLOTS or level.shared is not None:
            break
        places = pl.int_range(len(nodes) * level.slots, dtype=pl.UInt32, eager=True)
        nodes = level.below.gather(nodes.gather(places // level.slots) * level.slots + places % level.slots)
        count += 1
    return nodes, count


def _ranges(
    frame: pl.DataFrame, name: str, key: Key
) -> tuple[pl.Series | None, NDArray[np.float64], NDArray[np.float64]]:
    """Each row's key as a closed range. A label's range is its place among the labels."""
    if key.type == "text":
        text = frame.select(comparable(pl.col(name))).to_series()
        place = (text.rank("dense") - 1).cast(pl.Float64).to_numpy()
        return text.unique().sort(), place, place
    if key.type == "number":
        return None, frame[name].to_numpy(), frame[name].to_numpy()
    low = frame[f"{name}_low"].to_physical().cast(pl.Float64).fill_null(-np.inf).to_numpy()
    high = frame[f"{name}_high"].to_physical().cast(pl.Float64).fill_null(np.inf).to_numpy()
    ends = frame[f"{name}_ends"]
    low = np.where(ends.str.starts_with("(").to_numpy(), np.nextafter(low, np.inf), low)
    high = np.where(ends.str.ends_with(")").to_numpy(), np.nextafter(high, -np.inf), high)
    return None, low, high


def _level(
    children: pl.DataFrame,
    row_nodes: pl.Series,
    labels: pl.Series | None,
    interpolated: bool,
    name: str,
    range_labels: pl.Series | None,
) -> Level:
    parent, low, high = (series.to_numpy() for series in children)
    nodes = row_nodes.n_unique() or 1
    if labels is None:
        beyond = np.nextafter(high, np.inf)
        edges = np.unique(np.concatenate([low, beyond]))
        cuts, first, last = pl.Series(edges), edges.searchsorted(low) + 1, edges.searchsorted(beyond) + 1
    else:
        cuts, first, last = labels, low.astype(np.int64), low.astype(np.int64) + 1
    if nodes * (len(cuts) + 1) > MAX_SLOTS:
        raise ManualError(f"too many combinations of keys at {name}: split the table")

    def painted(order: NDArray[np.intp]) -> NDArray[np.int32]:
        found = np.full((nodes, len(cuts) + 1), -1, dtype=np.int32)
        for child in order:
            found[parent[child], first[child] : last[child]] = child
        return found

    # Of the ranges that hold a slot, one that lies inside all the others both starts last and ends first.
    holder, shared = painted(np.lexsort((-high, low))), None
    if range_labels is not None and ((parent[1:] == parent[:-1]) & (low[1:] <= high[:-1])).any():
        shared = _shared(painted(np.lexsort((low, -high))).ravel(), holder.ravel(), range_labels)
    below = above = holder
    if interpolated:
        below, above = _carried(holder), _carried(holder[:, ::-1])[:, ::-1]
    flat = [pl.Series(side.ravel()).cast(pl.UInt32, strict=False) for side in (below, above)]  # -1 turns null
    return Level(cuts, flat[0], flat[1], pl.Series(low), pl.Series(high), shared, row_nodes)


def _carried(holder: NDArray[np.int32]) -> NDArray[np.int32]:
    """With each empty slot given to the holder of the last one before it that is filled."""
    filled = np.where(holder < 0, 0, np.arange(holder.shape[1], dtype=np.int32))
    return np.take_along_axis(holder, np.maximum.accumulate(filled, axis=1), axis=1)


def _shared(
    ends_first: NDArray[np.int32], starts_last: NDArray[np.int32], labels: pl.Series
) -> pl.Series | None:
    places = np.flatnonzero(ends_first != starts_last)
    if not len(places):
        return None
    both = "'" + labels.gather(ends_first[places]) + "' and '" + labels.gather(starts_last[places]) + "'"
    return pl.repeat(None, len(starts_last), dtype=pl.String, eager=True).scatter(places, both)
