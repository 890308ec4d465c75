"""Each plan's gains and dividends by carrier, next year's rates and the rate history."""

from ratemill.feature import Feature, Step, StepContext
from ratemill.outcome import Outcome
from ratemill.projections.plans import PlanSettings, renew_plans
from ratemill.report import accounts
from ratemill.report.parts import Section


def compute(context: StepContext[PlanSettings]) -> Outcome:
    return renew_plans(context.folder.path, context.settings)


STEP = Step(
    key="projections/plans",
    description="Each plan's gains and dividends by carrier, next year's rates and the rate history.",
    compute=compute,
    folder="plans",
    settings=PlanSettings,
    inputs=("plans.*",),
    outputs=("plans.*",),
)
FEATURE = Feature(steps=[STEP], sections=[Section("Accounts", accounts.dividends)])
