"""LTD incidence and claim runout, from totals by quarter."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from ratemill.feature import Feature, Step, StepContext
from ratemill.outcome import Outcome
from ratemill.report import experience
from ratemill.report.parts import Section
from ratemill.studies import study_ltd_grouped
from ratemill.studies.settings import IncidenceSettings
from ratemill.studies.sources import basis_manuals


def study(context: StepContext[IncidenceSettings]) -> Outcome:
    return study_ltd_grouped(context.folder.path, context.manuals(), context.as_of, context.shards)


STEP = Step(
    key="studies/ltd_grouped",
    description="LTD incidence and claim runout, from totals by quarter.",
    compute=study,
    folder="ltd_grouped",
    settings=IncidenceSettings,
    inputs=("ltd_grouped.*",),
    outputs=("studies.*",),
    dated=True,
)


def steps(raw: Path) -> Iterator[Step]:
    yield replace(STEP, uses=basis_manuals(raw))


FEATURE = Feature(
    steps=steps,
    sections=[
        Section("Experience", experience.studies, subjects=[experience.DISPLAYS["ltd_incidence_grouped"]]),
    ],
)
