"""Group life A/E by count and volume, gross and net of reinsurance."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from ratemill.feature import Feature, Step, StepContext
from ratemill.outcome import Outcome
from ratemill.report import experience
from ratemill.report.parts import Section
from ratemill.studies import study_life
from ratemill.studies.settings import LifeSettings
from ratemill.studies.sources import basis_manuals


def study(context: StepContext[LifeSettings]) -> Outcome:
    return study_life(context.folder.path, context.manuals(), context.as_of, context.shards)


STEP = Step(
    key="studies/life",
    description="Group life A/E by count and volume, gross and net of reinsurance.",
    compute=study,
    folder="life",
    settings=LifeSettings,
    inputs=("life.*",),
    outputs=("studies.*",),
    dated=True,
)


def steps(raw: Path) -> Iterator[Step]:
    yield replace(STEP, uses=basis_manuals(raw))


FEATURE = Feature(
    steps=steps,
    sections=[
        Section(
            "Experience",
            experience.studies,
            subjects=[experience.DISPLAYS["life"], experience.DISPLAYS["life_grouped"]],
        ),
    ],
)
