"""Block projections, refunds, prospect quotes, plan renewals and line results."""

from collections.abc import Iterator
from pathlib import Path

from ratemill.assets.step import Run, Step
from ratemill.inputs import load_settings
from ratemill.outcome import Outcome
from ratemill.projections.assumptions import ProjectionSettings
from ratemill.projections.block import RATES, project_blocks


def steps(raw: Path) -> Iterator[Step]:
    yield Step(
        key="projections/renewals",
        description="The rated stop loss and medical blocks at their next renewals, by scenario.",
        compute=renewals,
        reads=("projections/*",),
        needs=tuple(f"rating/{line}" for line in RATES),
    )


def renewals(run: Run) -> Outcome:
    rates = {line: rated for line, name in RATES.items() if (rated := run.table(name)) is not None}
    return project_blocks(rates, load_settings(run.raw / "projections", ProjectionSettings))
