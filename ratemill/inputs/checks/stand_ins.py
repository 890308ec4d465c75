"""Warn of values that their column allows, but that stand for "unknown"."""

from collections.abc import Iterator
from datetime import date

import polars as pl

from ratemill.findings import Finding
from ratemill.inputs.checks.peers import AGE, GROUP, LIMIT, PAY, Peers

_NINES = [sign * (10**digits - 1) for digits in range(3, 11) for sign in (1, -1)]
_FIRST_DAYS = [date(1899, 12, 30), date(1899, 12, 31), date(1900, 1, 1), date(1901, 1, 1), date(1904, 1, 1)]
"""The days from which programs count, and which they write for an empty date."""
_OLDEST, _UNKNOWN_AGE, _OLD = 120, 99, 90
"""An age of 99 is doubted where nobody else is past 90."""
_APART_YEARS, _APART_TIMES = 5, 3
"""A stand-in lies this far outside all the other values of its column."""
_CROWD, _CROWD_TIMES = 10, 5
"""A birth date is a stand-in if this many rows have it, and this many times as many as have any other."""
_HEAP_TIMES = 4
"""So is an age that a crowd of one group has, this many times as many as have any other of its ages."""
_TELLING_ROWS = 5


def stand_in_warnings(peers: Peers) -> Iterator[Finding]:
    signs = {
        name: is_stand_in(name, declared.type)
        for name, declared in peers.columns.items()
        if declared.type == "date" or (declared.type in ("integer", "number") and not LIMIT.search(name))
        if _may_have_one(peers.rows[name])
    }
    cause = "looks like a stand-in for an unknown value, yet is used as written. Give the true one"
    for name, sign in signs.items():
        yield from peers.warn(name, "stand_in", peers.rows.drop_nulls(name).filter(sign), cause)


def _may_have_one(cells: pl.Series) -> bool:
    """It spares most columns the whole test."""
    if AGE.fullmatch(cells.name) or PAY.fullmatch(cells.name) or cells.name == "birth_date":
        return cells.count() > 0
    if cells.dtype == pl.Date:
        return cells.is_in(_FIRST_DAYS).any()
    return cells.cast(pl.Int64, strict=False).is_in(_NINES).any()


def is_stand_in(name: str, kind: str) -> pl.Expr:
    """For rows with a value in this column, and their `GROUP`."""
    value = pl.col(name)
    if kind == "date":
        first = value.is_in(_FIRST_DAYS)
        found = first & (value.filter(~first).min().dt.year() - value.dt.year() >= _APART_YEARS)
        if name != "birth_date":
            return found
        times = pl.len().over(name)
        crowd = (times >= _CROWD) & (times >= _CROWD_TIMES * times.filter(times < times.max()).max())
        return first | crowd & (value.dt.ordinal_day() == 1) & (value.n_unique() > _CROWD)
    nines = value.cast(pl.Int64, strict=False).is_in(_NINES)
    others = value.filter(~nines)
    if AGE.fullmatch(name):
        rest = value.filter(value < _UNKNOWN_AGE)
        lone = (value == _UNKNOWN_AGE) & (rest.max() <= _OLD) & (rest.len() >= _CROWD)
        ages = value.n_unique().over(GROUP)
        uniform = (ages == 1) & (pl.len().over(GROUP) >= _CROWD) & (ages.median() >= _TELLING_ROWS)
        times = pl.len().over(GROUP, name)
        next_most = pl.when(times < times.max().over(GROUP)).then(times).max().over(GROUP)
        heap = (times >= _CROWD) & (times >= _HEAP_TIMES * next_most) & (ages > _CROWD)
        return (value > _OLDEST) | lone | uniform | heap
    outside = (value.abs() >= _APART_TIMES * others.abs().max()) | (value < 0) & (others.min() >= 0)
    if PAY.fullmatch(name):
        token = value.is_between(0, 1)
        small = nines & (others.filter(others > 1).min() >= _APART_TIMES * value)
        return nines & outside | small | token & (value.median() > 100)
    return nines & outside & (others.len() >= _TELLING_ROWS)
