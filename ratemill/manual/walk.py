"""A worksheet's steps as they are written, each with its place in the YAML."""

from collections.abc import Iterator, Sequence
from typing import Any

from ratemill.manual.mistakes import Location
from ratemill.manual.worksheet_spec import Calculation, Call, Keep, OutputSpec, Rollup, WorksheetStep

_TOTALS = ("sum", "product", "min", "max")


def walk(steps: Sequence[WorksheetStep]) -> Iterator[tuple[Location, WorksheetStep]]:
    """Every step with its place, those inside roll-ups too."""
    for number, step in enumerate(steps):
        yield ("steps", number), step
        if isinstance(step, Rollup):
            yield from ((("steps", number, *at), inner) for at, inner in walk(step.steps))


def written_in(part: WorksheetStep | OutputSpec) -> Iterator[tuple[Location, str]]:
    """Its formulas and other texts, but not its names or the steps inside it."""
    return _texts(part.model_dump(exclude={"steps", "name", "line", "label", "over", "call"}))


def _texts(value: Any) -> Iterator[tuple[Location, str]]:
    if isinstance(value, str):
        yield (), value
    elif isinstance(value, dict | tuple):
        for key, each in value.items() if isinstance(value, dict) else enumerate(value):
            yield from (((key, *at), text) for at, text in _texts(each))


def names_given(step: WorksheetStep) -> list[str | None]:
    match step:
        case Calculation() | Keep():
            return [step.name]
        case Rollup():
            return [name for method in _TOTALS for name in getattr(step, method)]
        case Call():
            return [*step.take]
    return []
