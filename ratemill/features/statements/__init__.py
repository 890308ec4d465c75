"""Financial statements with their ratios to premium and footing checks."""

from ratemill.feature import Feature, Step, StepContext
from ratemill.outcome import Outcome
from ratemill.projections.statements import StatementSettings, check_statements
from ratemill.report import accounts
from ratemill.report.parts import Section


def compute(context: StepContext[StatementSettings]) -> Outcome:
    return check_statements(context.folder.path, context.settings)


STEP = Step(
    key="projections/statements",
    description="Financial statements with their ratios to premium and footing checks.",
    compute=compute,
    folder="statements",
    settings=StatementSettings,
    inputs=("statements.*",),
    outputs=("statements.*",),
)
FEATURE = Feature(steps=[STEP], sections=[Section("Accounts", accounts.statements)])
