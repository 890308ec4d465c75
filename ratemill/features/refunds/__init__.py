"""Retrospective refunds for medical groups, year over year."""

from ratemill.feature import Feature, Step, StepContext
from ratemill.features.refunds import report
from ratemill.features.refunds.settlement import WORKSHEET, settle_refunds
from ratemill.features.refunds.tables import REFUNDS
from ratemill.inputs import Settings
from ratemill.manual.model import EDITIONS
from ratemill.outcome import Outcome, skipped
from ratemill.rating.editions import editions_with_worksheet
from ratemill.report.parts import Section

LINE = "medical"


def compute(context: StepContext[Settings]) -> Outcome:
    """The latest edition's worksheet names the input file, and declares its columns."""
    editions = editions_with_worksheet(context.manuals(LINE), WORKSHEET)
    if not editions:
        return skipped("Retrospective refunds", f"{LINE} manual with a {WORKSHEET} worksheet")
    spec = editions[-1].spec
    stem = spec.worksheets[WORKSHEET].input or ""
    rows = context.folder.read(spec.inputs[stem].table(f"{LINE}.{stem}"), checks=spec.inputs[stem].checks)
    if rows is None:
        return skipped("Retrospective refunds", f"{context.folder.name}/{stem} file")
    return settle_refunds(rows, editions, context.valuation_date)


STEP = Step(
    key="projections/refunds",
    description="Retrospective refunds for medical groups, year over year.",
    compute=compute,
    folder=LINE,
    inputs=(f"{LINE}.*",),
    uses=(EDITIONS,),
    outputs=(REFUNDS,),
    dated=True,
)
FEATURE = Feature(steps=[STEP], sections=[Section("Accounts", report.refunds)])
