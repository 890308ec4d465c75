"""Claim reserves."""

from collections.abc import Iterator
from pathlib import Path

from ratemill.assets.step import Run, Step
from ratemill.outcome import Outcome
from ratemill.reserving import reserve


def steps(raw: Path) -> Iterator[Step]:
    yield Step(
        key="reserving/ultimates",
        description="Every triangle in reserving/, reserved by each of its methods and back-tested.",
        compute=ultimates,
        reads=("reserving/**/*",),
        dated=True,
    )


def ultimates(run: Run) -> Outcome:
    return reserve(run.raw / "reserving", run.as_of)
