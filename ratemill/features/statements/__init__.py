"""Financial statements with their ratios to premium and footing checks."""

from ratemill import formatting as fmt
from ratemill.feature import Feature, Step, StepContext
from ratemill.features.statements import report
from ratemill.features.statements.footings import footing_messages, footings, reject_malformed
from ratemill.features.statements.inputs import LINES
from ratemill.features.statements.ratios import ratio_messages, ratios
from ratemill.features.statements.settings import StatementSettings
from ratemill.features.statements.tables import FOOTINGS, RESULTS
from ratemill.outcome import Outcome, skipped
from ratemill.report.parts import Section


def compute(context: StepContext[StatementSettings]) -> Outcome:
    """A figure that is off is a warning: the statement is reported as it stands."""
    rows, settings = context.folder.read(LINES), context.settings
    if rows is None:
        return skipped("Line results", f"{context.folder.name}/lines file")
    rows = reject_malformed(rows)
    results, totals = ratios(rows.frame), footings(rows.frame, settings.footing_tolerance)
    failed = totals.filter(passed=False)

    outcome = Outcome()
    outcome.add(RESULTS, results)
    outcome.add(FOOTINGS, totals)
    outcome.add_findings(footing_messages(failed), severity="warning", table=LINES.name, check="footing")
    misstated = ratio_messages(results, settings.ratio_tolerance)
    outcome.add_findings(misstated, severity="warning", table=LINES.name, check="stated_ratio")
    rows.record_counts(outcome, used=results.height)
    outcome.metrics["totals that do not foot"] = failed.height
    passed = fmt.number(totals.height - failed.height)
    outcome.notes.append(
        f"Line results: {passed} of {fmt.count(totals.height, 'total foots', 'totals foot')}."
    )
    return outcome


STEP = Step(
    key="projections/statements",
    description="Financial statements with their ratios to premium and footing checks.",
    compute=compute,
    folder="statements",
    settings=StatementSettings,
    inputs=(LINES,),
    outputs=(RESULTS, FOOTINGS),
)
FEATURE = Feature(steps=[STEP], sections=[Section("Accounts", report.statements)])
