"""Retrospective refunds for medical groups, year over year."""

from ratemill.feature import Feature, Step, StepContext
from ratemill.inputs import Settings
from ratemill.manual.model import EDITIONS
from ratemill.outcome import Outcome
from ratemill.projections.refunds import settle_refunds
from ratemill.report import accounts
from ratemill.report.parts import Section


def compute(context: StepContext[Settings]) -> Outcome:
    return settle_refunds(context.folder.path, context.manuals("medical"), context.settings)


STEP = Step(
    key="projections/refunds",
    description="Retrospective refunds for medical groups, year over year.",
    compute=compute,
    folder="medical",
    settings=Settings,
    inputs=("medical.*",),
    uses=(EDITIONS,),
    outputs=("medical.*",),
)
FEATURE = Feature(steps=[STEP], sections=[Section("Accounts", accounts.refunds)])
