"""Add many columns to a lazy frame in few passes.

Polars' time to plan grows with the square of the passes, and it computes one pass's columns in parallel.
"""

from collections.abc import Iterable

import polars as pl

_REACH = 8
"""How many passes back a column may move. Any further, and too many columns are in memory at once."""


class Passes:
    def __init__(self, frame: pl.LazyFrame) -> None:
        self._frame = frame
        self._passes: list[list[pl.Expr]] = []
        self._pass_of: dict[str, int] = {}

    def add(self, name: str, value: pl.Expr, reads: Iterable[str]) -> None:
        """Put a column in the earliest pass, within reach, that comes after all that it reads."""
        place = max(
            [0, len(self._passes) - _REACH, *(self._pass_of.get(each, -1) + 1 for each in (name, *reads))]
        )
        if place == len(self._passes):
            self._passes.append([])
        self._passes[place].append(value.alias(name))
        self._pass_of[name] = place

    def frame(self) -> pl.LazyFrame:
        for columns in self._passes:
            self._frame = self._frame.with_columns(columns)
        self._passes, self._pass_of = [], {}
        return self._frame
