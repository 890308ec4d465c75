"""Rated blocks at their next renewals."""

from ratemill.feature import Feature, Step, StepContext
from ratemill.features.projections import report, tables
from ratemill.features.projections.block import project_blocks
from ratemill.features.projections.lines import RATES
from ratemill.features.projections.settings import ProjectionSettings
from ratemill.outcome import Outcome
from ratemill.report.parts import Section


def compute(context: StepContext[ProjectionSettings]) -> Outcome:
    rates = {line: rated for line, name in RATES.items() if (rated := context.table(name)) is not None}
    return project_blocks(rates, context.settings)


STEP = Step(
    key="projections/renewals",
    description="The rated stop loss and medical blocks at their next renewals, by scenario.",
    compute=compute,
    folder="projections",
    settings=ProjectionSettings,
    uses=tuple(RATES.values()),
    outputs=(
        tables.BLOCK,
        tables.FACTORS,
        tables.RENEWALS,
        tables.SUMMARY,
        tables.BRIDGE,
        tables.TARGETS,
        tables.STATEMENTS,
    ),
)
FEATURE = Feature(
    steps=[STEP],
    sections=[Section("Projections", report.projections)],
    main_tables=(tables.SUMMARY, tables.RENEWALS, tables.BRIDGE),
)
