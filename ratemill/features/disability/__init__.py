"""LTD incidence, termination and reserves, from lives and claims."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from ratemill.actuarial.experience.basis_loader import basis_manuals
from ratemill.actuarial.experience.incidence import mature_view
from ratemill.actuarial.experience.tables import INCIDENCE_CHANGE, STUDY_TABLES, SUMMARY
from ratemill.actuarial.experience.uncovered import uncovered_table
from ratemill.feature import Feature, Step
from ratemill.features.disability import report
from ratemill.features.disability.inputs import CLAIMS, LIVES
from ratemill.features.disability.run import run_studies
from ratemill.features.disability.settings import DisabilitySettings
from ratemill.features.disability.tables import (
    CLAIM_RECORDS,
    INCIDENCE_CELLS,
    LIFE_RECORDS,
    OPEN_CLAIMS,
    RESERVES,
    SURVIVAL,
    TERMINATION_CELLS,
)
from ratemill.report import experience
from ratemill.report.parts import Section

STEP = Step(
    key="studies/disability",
    description="LTD incidence, termination and reserves, from lives and claims.",
    compute=run_studies,
    folder="disability",
    settings=DisabilitySettings,
    inputs=(LIVES, CLAIMS),
    outputs=(
        INCIDENCE_CELLS,
        TERMINATION_CELLS,
        SURVIVAL,
        OPEN_CLAIMS,
        RESERVES,
        LIFE_RECORDS,
        CLAIM_RECORDS,
        INCIDENCE_CHANGE,
        *map(uncovered_table, (INCIDENCE_CELLS, TERMINATION_CELLS)),
        mature_view(INCIDENCE_CELLS),
        *STUDY_TABLES,
    ),
    dated=True,
)


def steps(raw: Path) -> Iterator[Step]:
    """A life manual can be a basis too, as one filing often holds both lines."""
    yield replace(STEP, uses=basis_manuals(raw, lines=("disability", "life")))


FEATURE = Feature(
    steps=steps,
    sections=[
        Section("Experience", experience.studies, subjects=report.DISPLAYS),
        Section("Disability", report.termination_curves),
        Section("Disability", report.claim_reserves),
    ],
    main_tables=(SUMMARY, mature_view(INCIDENCE_CELLS), TERMINATION_CELLS),
)
