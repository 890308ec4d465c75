"""LTD incidence, termination and reserves, from lives and claims."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from ratemill.feature import Feature, Step, StepContext
from ratemill.features.disability import report
from ratemill.outcome import Outcome
from ratemill.report import experience
from ratemill.report.parts import Section
from ratemill.studies import study_disability
from ratemill.studies.settings import DisabilitySettings
from ratemill.studies.sources import basis_manuals


def study(context: StepContext[DisabilitySettings]) -> Outcome:
    return study_disability(context.folder.path, context.manuals(), context.as_of, context.shards)


STEP = Step(
    key="studies/disability",
    description="LTD incidence, termination and reserves, from lives and claims.",
    compute=study,
    folder="disability",
    settings=DisabilitySettings,
    inputs=("disability.*",),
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
            subjects=[experience.DISPLAYS["ltd_incidence"], experience.DISPLAYS["ltd_termination"]],
        ),
        Section("Disability", report.termination_curves),
        Section("Disability", report.claim_reserves),
        Section("Disability", report.runout),
    ],
    main_tables=("studies.summary", "studies.ltd_incidence", "studies.ltd_termination"),
)
