"""LTD incidence and claim runout, from totals by quarter."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from ratemill.actuarial.experience.basis_loader import basis_manuals
from ratemill.actuarial.experience.incidence import mature_view
from ratemill.actuarial.experience.tables import INCIDENCE_CHANGE, STUDY_TABLES
from ratemill.actuarial.experience.uncovered import uncovered_table
from ratemill.feature import Feature, Step
from ratemill.features.ltd_grouped import report
from ratemill.features.ltd_grouped.inputs import COUNTS, MIX, RUNOUT_ROWS
from ratemill.features.ltd_grouped.run import run_studies
from ratemill.features.ltd_grouped.settings import GroupedSettings
from ratemill.features.ltd_grouped.tables import GROUPED_CELLS, RUNOUT
from ratemill.report import experience
from ratemill.report.parts import Section

STEP = Step(
    key="studies/ltd_grouped",
    description="LTD incidence and claim runout, from totals by quarter.",
    compute=run_studies,
    folder="ltd_grouped",
    settings=GroupedSettings,
    inputs=(COUNTS, MIX, RUNOUT_ROWS),
    outputs=(
        GROUPED_CELLS,
        RUNOUT,
        INCIDENCE_CHANGE,
        uncovered_table(GROUPED_CELLS),
        mature_view(GROUPED_CELLS),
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
        Section("Disability", report.runout),
    ],
)
