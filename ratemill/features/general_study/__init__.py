"""Exposure and A/E of any census with entry, exit and status."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from ratemill.feature import Feature, Step, StepContext
from ratemill.outcome import Outcome
from ratemill.report import experience
from ratemill.report.parts import Section
from ratemill.studies import study_general
from ratemill.studies.settings import GeneralSettings
from ratemill.studies.sources import basis_manuals


def study(context: StepContext[GeneralSettings]) -> Outcome:
    return study_general(context.folder.path, context.manuals(), context.as_of, context.shards)


STEP = Step(
    key="studies/experience",
    description="Exposure and A/E of any census with entry, exit and status.",
    compute=study,
    folder="experience",
    settings=GeneralSettings,
    inputs=("experience.*",),
    outputs=("studies.*",),
    dated=True,
)


def steps(raw: Path) -> Iterator[Step]:
    yield replace(STEP, uses=basis_manuals(raw))


FEATURE = Feature(steps=steps, sections=[Section("Experience", experience.general_studies)])
