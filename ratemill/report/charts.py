"""The four forms that a figure takes: bars, a plot, a heat map and a table.

Each holds positions as percentages of its frame. `templates/figure.html.jinja` turns them into HTML and
SVG that stretch to any width while the text keeps its size.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import ClassVar, Literal

from ratemill import formatting as fmt

Tone = Literal["main", "warm", "quiet", "dark", "third"]
Point = tuple[float, float | None]
_LARGEST = 1e300


@dataclass(frozen=True)
class Scale:
    low: float
    high: float

    @classmethod
    def over(cls, values: Iterable[float | None]) -> "Scale":
        known = [max(-_LARGEST, min(_LARGEST, value)) for value in values if value is not None] or [0.0]
        low, high = min(known), max(known)
        if high - low > max(abs(high) * 1e-9, 1e-12):
            return cls(low, high)
        pad = abs(high) / 10 if abs(high) > 1e-9 else 1
        return cls(low - pad if low else 0, high + pad)

    def at(self, value: float) -> float:
        """A value's place, from 0 to 100. One beyond an end is drawn at that end."""
        return round(max(0.0, min(100.0, (value - self.low) / (self.high - self.low) * 100)), 2)

    def step(self, most: int) -> float:
        """The smallest of 1, 2 and 5 times a power of ten that spans the scale in `most` steps."""
        least = (self.high - self.low) / most
        power = 10.0 ** math.floor(math.log10(least))
        return next(power * each for each in (1, 2, 5, 10) if power * each >= least * (1 - 1e-9))

    def ticks(self, step: float) -> list[float]:
        first, last = math.ceil(self.low / step - 1e-9), math.floor(self.high / step + 1e-9)
        return [each * step for each in range(first, last + 1)]

    def widened(self, step: float) -> "Scale":
        return Scale(math.floor(self.low / step + 1e-9) * step, math.ceil(self.high / step - 1e-9) * step)


@dataclass(frozen=True)
class Bar:
    label: str
    text: str
    """The value, as it is printed beside the bar."""
    value: float | None
    start: float = 0
    limits: tuple[float | None, float | None] = (None, None)
    tone: Tone = "main"
    detail: str = ""


@dataclass(frozen=True)
class Bars:
    """A row for each bar. With `dots`, a value is a point on its interval."""

    form: ClassVar = "bars"
    bars: Sequence[Bar]
    reference: float = 0
    dots: bool = False
    ceiling: float = math.inf
    """Limits above this run off the edge, so that one wide interval does not flatten the rest."""

    @property
    def scale(self) -> Scale:
        limits = [min(each, self.ceiling) for bar in self.bars for each in bar.limits if each is not None]
        starts = [] if self.dots else [bar.start for bar in self.bars]
        return Scale.over([self.reference, *limits, *starts, *(bar.value for bar in self.bars)])


def waterfall(steps: Iterable[tuple[str, float]], text: fmt.Format) -> Bars:
    """Each change starts where the last ended, and their sum closes the chart."""
    bars, level = [], 0.0
    for label, amount in steps:
        bars.append(Bar(label, text(amount), level + amount, level, tone="main" if amount >= 0 else "quiet"))
        level += amount
    return Bars([*bars, Bar("Net change", text(level), level, tone="dark")])


@dataclass(frozen=True)
class Series:
    mark: Literal["line", "dashed", "dots", "columns", "band", "whiskers"]
    points: Sequence[Point]
    tone: Tone = "main"
    name: str = ""
    """Its entry in the legend, if it has one."""
    lows: Sequence[float | None] = ()
    """For a band or whiskers, whose points are the upper ends."""


@dataclass
class Plot:
    """Series on shared axes. Columns are one unit wide."""

    form: ClassVar = "plot"
    series: Sequence[Series]
    x_title: str
    y_format: fmt.Format
    x_labels: Mapping[float, str] | None = None
    reference: float | None = None
    """A level to mark, such as 100% of expected."""
    from_zero: bool = True
    whole: bool = False
    """Whether the values are counts, so that no tick falls between two."""
    x: Scale = field(init=False)
    y: Scale = field(init=False)
    x_ticks: list[tuple[float, str]] = field(init=False)
    y_ticks: list[tuple[float, str]] = field(init=False)

    def __post_init__(self) -> None:
        places = [x for each in self.series for x, _ in each.points]
        pad = 0.5 * any(each.mark in ("columns", "whiskers") for each in self.series)
        self.x = Scale.over(x + side for x in places for side in (-pad, pad))
        labels = self.x_labels or {x: fmt.tick(x) for x in self.x.ticks(max(1, self.x.step(7)))}
        self.x_ticks = [(self.x.at(x), label) for x, label in labels.items()]
        values = [y for each in self.series for y in (*(y for _, y in each.points), *each.lows)]
        tight = Scale.over([*values, self.reference, 0 if self.from_zero else None])
        step = max(tight.step(5), self.whole)
        self.y = tight.widened(step)
        self.y_ticks = [(self.y.at(y), self.y_format(y)) for y in self.y.ticks(step)]

    def path(self, series: Series) -> str:
        """SVG path data, in a frame of 100 by 100. A blank breaks a line."""
        lows = series.lows or [0.0] * len(series.points)
        runs: list[list[tuple[float, float, float]]] = [[]]
        for (x, y), low in zip(series.points, lows, strict=True):
            if y is None or low is None:
                runs.append([])
            else:
                runs[-1].append((self.x.at(x), round(100 - self.y.at(y), 2), round(100 - self.y.at(low), 2)))
        return "".join(self._trace(series.mark, run) for run in runs if run)

    def _trace(self, mark: str, run: list[tuple[float, float, float]]) -> str:
        if mark == "dots":
            return "".join(f"M{x} {y}h.001" for x, y, _ in run)
        if mark == "whiskers":
            return "".join(f"M{x} {y}V{low}" for x, y, low in run)
        if mark == "columns":
            half = 44 / (self.x.high - self.x.low)
            return "".join(f"M{x - half:.2f} {low}V{y}h{2 * half:.2f}V{low}Z" for x, y, low in run)
        outline = "M" + "L".join(f"{x} {y}" for x, y, _ in run)
        if mark == "band":
            return outline + "".join(f"L{x} {low}" for x, _, low in reversed(run)) + "Z"
        return outline + "h.001"


def spaced(labels: Mapping[float, str], most: int = 6) -> dict[float, str]:
    """Every nth label, so that they fit a phone."""
    return dict(sorted(labels.items())[:: max(1, math.ceil(len(labels) / most))])


@dataclass(frozen=True)
class HeatCell:
    text: str
    shade: int = 0
    """From -3, well below, to 3, well above."""
    marked: bool = False
    detail: str = ""


def shade(ratio: float | None, steps: Sequence[float]) -> int:
    """How many of `steps` lie between a ratio and one; negative below one."""
    if ratio is None:
        return 0
    return sum(abs(ratio - 1) >= step for step in steps) * (1 if ratio > 1 else -1)


@dataclass(frozen=True)
class Heat:
    form: ClassVar = "heat"
    corner: str
    rows: Sequence[str]
    columns: Sequence[str]
    cells: Mapping[tuple[str, str], HeatCell]
    key: tuple[str, str] | None = None
    """What the cool and the warm shades mean."""


@dataclass(frozen=True)
class Link:
    text: str
    address: str


@dataclass(frozen=True)
class TextTable:
    """A plain table. On a phone, a table of prose becomes a list of records."""

    form: ClassVar = "grid"
    headers: Sequence[str]
    rows: Sequence[Sequence[str | Link]]
    text_columns: int = 1
    """How many columns, from the left, hold text. The rest hold figures."""
    prose: bool = False
