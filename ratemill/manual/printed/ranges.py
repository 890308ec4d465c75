"""A range of numbers or days, and how ranges lie beside each other."""

from itertools import pairwise
from math import inf
from typing import NamedTuple


class Band(NamedTuple):
    """A range. An end of None is unbounded; `ends` says which ends belong to it, as in `[)`."""

    low: float | None
    high: float | None
    ends: str = "[]"

    @property
    def bottom(self) -> float:
        return -inf if self.low is None else self.low

    @property
    def top(self) -> float:
        return inf if self.high is None else self.high

    @property
    def width(self) -> float:
        return self.top - self.bottom

    def holds(self, value: float) -> bool:
        above = value > self.bottom or (value == self.low and self.ends[0] == "[")
        return above and (value < self.top or (value == self.high and self.ends[1] == "]"))

    def contains(self, other: "Band") -> bool:
        starts = self.bottom < other.bottom or (
            self.low == other.low and self.ends[0] + other.ends[0] != "(["
        )
        ends = self.top > other.top or (self.high == other.high and self.ends[1] + other.ends[1] != ")]")
        return starts and ends


def contiguous_bands(bands: set[Band], edges: str) -> dict[Band, Band]:
    """Stretch each band to meet its neighbour, keeping its `lower` or its `upper` edge as printed."""
    ordered = sorted(bands, key=lambda b: (b.low is not None, b.low or 0, b.high is None, b.high or 0))
    met = {each: each for each in ordered}
    for below, above in pairwise(ordered):
        if edges == "lower":
            ends = below.ends[0] + (")" if above.ends[0] == "[" else "]")
            met[below] = Band(below.low, above.low, ends)
        else:
            ends = ("(" if below.ends[1] == "]" else "[") + above.ends[1]
            met[above] = Band(below.high, above.high, ends)
    return met
