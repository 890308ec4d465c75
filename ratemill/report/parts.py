"""What a section gives the page: figures for itself, and tiles and alerts for the first screen."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal

from ratemill import formatting as fmt
from ratemill.report.charts import Bars, Heat, Plot, TextTable
from ratemill.report.queries import Result

ROWS_LISTED = 10
"""Of a table that may have any number of rows."""


@dataclass(frozen=True)
class Crop:
    caption: str
    detail: str
    picture: str
    """A `data:` address."""


@dataclass(frozen=True)
class Crops:
    form: ClassVar = "crops"
    crops: Sequence[Crop]


@dataclass(frozen=True)
class Figure:
    title: str
    """The finding, as a sentence."""
    units: str
    """What is drawn, and in what units."""
    chart: Bars | Plot | Heat | TextTable | Crops
    sources: Sequence[Result]
    note: str = ""
    wide: bool = False


def rows_left_out(rows: Result, table: str) -> str:
    """A figure's note, where it lists only some of a table's rows. Each row has the `total` of them."""
    total = rows[0].total
    return f"{len(rows)} of {fmt.number(total)}; {table} has them all." if total > len(rows) else ""


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Lead:
    """A sentence of the first screen's summary. The first is its headline."""

    text: str
    first: bool = False
    """Whether it goes before those of earlier sections."""


@dataclass(frozen=True)
class Tile:
    label: str
    value: str
    detail: str
    movement: str = ""


Level = Literal["error", "rejects", "warning", "note"]
"""In order of urgency."""


@dataclass(frozen=True)
class Alert:
    level: Level
    text: str


Part = Figure | Heading | Lead | Tile | Alert


@dataclass(frozen=True)
class Section:
    """A feature's part of the report. Those with one title stand together, and fail one at a time."""

    title: str
    draw: Callable[..., Iterable[Part]]
    """Is given the `ReportQueries`, then the subjects. Where its tables are absent, it yields nothing."""
    subjects: Sequence[object] = ()
    """Sections with the same title and `draw` are drawn in one call, with the subjects of them all."""
