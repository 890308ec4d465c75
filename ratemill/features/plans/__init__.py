"""Renew a plan that several carriers insure: gains, dividends, next year's rates and the rate history."""

from ratemill.feature import Feature, Step, StepContext
from ratemill.features.plans import report, tables
from ratemill.features.plans.dividends import settle_dividends
from ratemill.features.plans.inputs import EXPERIENCE, HISTORY, RATES, TRENDS
from ratemill.features.plans.loss_ratios import odd_loss_ratios
from ratemill.features.plans.rate_history import rate_averages, rate_changes
from ratemill.features.plans.renewal_rates import renew_rates
from ratemill.features.plans.settings import PlanSettings
from ratemill.outcome import Outcome, skipped
from ratemill.report.parts import Section


def compute(context: StepContext[PlanSettings]) -> Outcome:
    """Experience, rates with their trends, and history are three parts: any may be absent."""
    folder, settings, outcome = context.folder, context.settings, Outcome()
    if experience := folder.read(EXPERIENCE):
        outcome.merge(settle_dividends(experience))
        if "claims" not in settings.as_written:
            outcome.add_finding(*odd_loss_ratios(experience))
    if rates_and_trends := folder.read_together(RATES, TRENDS):
        rates, trends = rates_and_trends
        outcome.merge(renew_rates(rates, trends, settings.dividend_applied))
    if history := folder.read(HISTORY):
        changes = rate_changes(history.frame)
        outcome.add(tables.RATE_CHANGES, changes)
        outcome.add(tables.RATE_AVERAGES, rate_averages(changes, settings.average_years))
        history.record_counts(outcome, used=changes.filter(basis="gross").height)
    if not (experience or rates_and_trends or history):
        return skipped("Plan renewal", f"{folder.name}/experience, rates or history file")
    return outcome


STEP = Step(
    key="projections/plans",
    description="Each plan's gains and dividends by carrier, next year's rates and the rate history.",
    compute=compute,
    folder="plans",
    settings=PlanSettings,
    inputs=(EXPERIENCE, RATES, TRENDS, HISTORY),
    outputs=(tables.GAINS, tables.DIVIDENDS, tables.RENEWAL_RATES, tables.RATE_CHANGES, tables.RATE_AVERAGES),
)
FEATURE = Feature(steps=[STEP], sections=[Section("Accounts", report.dividends)])
