"""Rated blocks at their next renewals."""

from ratemill.feature import Feature, Step, StepContext
from ratemill.features.projections import report
from ratemill.outcome import Outcome
from ratemill.projections.assumptions import ProjectionSettings
from ratemill.projections.block import RATES, project_blocks
from ratemill.report.parts import Section


def renewals(context: StepContext[ProjectionSettings]) -> Outcome:
    rates = {line: rated for line, name in RATES.items() if (rated := context.table(name)) is not None}
    return project_blocks(rates, context.settings)


STEP = Step(
    key="projections/renewals",
    description="The rated stop loss and medical blocks at their next renewals, by scenario.",
    compute=renewals,
    folder="projections",
    settings=ProjectionSettings,
    uses=tuple(RATES.values()),
    outputs=("projections.*",),
)
FEATURE = Feature(
    steps=[STEP],
    sections=[Section("Projections", report.projections)],
    main_tables=("projections.summary", "projections.renewals", "projections.bridge"),
)
