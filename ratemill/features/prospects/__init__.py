"""Medical, life and LTD quotes for prospects, and what the manuals cannot price."""

from ratemill.audit import FINDINGS
from ratemill.feature import Feature, Step, StepContext
from ratemill.features.prospects import report
from ratemill.features.prospects.census import odd_elections, odd_payrolls, overlapping_bands
from ratemill.features.prospects.inputs import CENSUS, PLANS
from ratemill.features.prospects.quotes import quote_prospects
from ratemill.features.prospects.tables import GAPS, QUOTES
from ratemill.inputs import Settings, child_warnings
from ratemill.manual.model import EDITIONS
from ratemill.outcome import Outcome, skipped
from ratemill.report.parts import Section


def compute(context: StepContext[Settings]) -> Outcome:
    files = context.folder.read_together(CENSUS, PLANS)
    if files is None:
        return skipped("Prospect quotes", f"{context.folder.name}/plans file")
    census, plans = files
    outcome = quote_prospects(census, plans, context.manuals())
    if "payroll" not in context.settings.as_written:
        outcome.add_finding(*odd_payrolls(census))
    if "election" not in context.settings.as_written:
        outcome.add_finding(*odd_elections(plans))
    if "age" not in context.settings.as_written:
        outcome.add_finding(*overlapping_bands(census))
    if (parent := context.folder.open(PLANS)) and (child := context.folder.open(CENSUS)):
        outcome.add(FINDINGS, child_warnings(parent, child))
    return outcome


STEP = Step(
    key="projections/quotes",
    description="Medical, life and LTD quotes for prospects, and what the manuals cannot price.",
    compute=compute,
    folder="prospects",
    inputs=(CENSUS, PLANS),
    uses=(EDITIONS,),
    outputs=(QUOTES, GAPS),
)
FEATURE = Feature(steps=[STEP], sections=[Section("Accounts", report.quotes)])
