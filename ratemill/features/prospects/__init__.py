"""Medical, life and LTD quotes for prospects, and what the manuals cannot price."""

from ratemill.feature import Feature, Step, StepContext
from ratemill.inputs import Settings
from ratemill.manual.model import EDITIONS
from ratemill.outcome import Outcome
from ratemill.projections.quotes import quote_prospects
from ratemill.report import accounts
from ratemill.report.parts import Section


def compute(context: StepContext[Settings]) -> Outcome:
    return quote_prospects(
        context.folder.path, context.manuals() if context.folder.path.is_dir() else [], context.settings
    )


STEP = Step(
    key="projections/quotes",
    description="Medical, life and LTD quotes for prospects, and what the manuals cannot price.",
    compute=compute,
    folder="prospects",
    settings=Settings,
    inputs=("prospects.*",),
    uses=(EDITIONS,),
    outputs=("prospects.*",),
)
FEATURE = Feature(steps=[STEP], sections=[Section("Accounts", accounts.quotes)])
