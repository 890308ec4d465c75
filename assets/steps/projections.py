"""Block projections, refunds, prospect quotes, plan renewals and line results."""

from collections.abc import Iterator
from pathlib import Path

from ratemill.assets.step import Run, Step
from ratemill.inputs import Settings, load_settings
from ratemill.outcome import Outcome
from ratemill.projections.assumptions import ProjectionSettings
from ratemill.projections.block import RATES, project_blocks
from ratemill.projections.plans import PlanSettings, renew_plans
from ratemill.projections.quotes import quote_prospects
from ratemill.projections.refunds import settle_refunds
from ratemill.projections.statements import StatementSettings, check_statements


def steps(raw: Path) -> Iterator[Step]:
    yield Step(
        key="projections/renewals",
        description="The rated stop loss and medical blocks at their next renewals, by scenario.",
        compute=renewals,
        reads=("projections/*",),
        needs=tuple(f"rating/{line}" for line in RATES),
    )
    yield Step(
        key="projections/refunds",
        description="Retrospective refunds for medical groups, year over year.",
        compute=refunds,
        reads=("medical/*",),
        needs=("manuals/*",),
    )
    yield Step(
        key="projections/quotes",
        description="Medical, life and LTD quotes for prospects, and what the manuals cannot price.",
        compute=quotes,
        reads=("prospects/*",),
        needs=("manuals/*",),
    )
    yield Step(
        key="projections/plans",
        description="Each plan's gains and dividends by carrier, next year's rates and the rate history.",
        compute=plans,
        reads=("plans/*",),
    )
    yield Step(
        key="projections/statements",
        description="Financial statements with their ratios to premium and footing checks.",
        compute=statements,
        reads=("statements/*",),
    )


def renewals(run: Run) -> Outcome:
    rates = {line: rated for line, name in RATES.items() if (rated := run.table(name)) is not None}
    return project_blocks(rates, load_settings(run.raw / "projections", ProjectionSettings))


def refunds(run: Run) -> Outcome:
    folder = run.raw / "medical"
    return settle_refunds(folder, run.manuals("medical"), load_settings(folder, Settings))


def quotes(run: Run) -> Outcome:
    folder = run.raw / "prospects"
    return quote_prospects(folder, run.manuals() if folder.is_dir() else [], load_settings(folder, Settings))


def plans(run: Run) -> Outcome:
    folder = run.raw / "plans"
    return renew_plans(folder, load_settings(folder, PlanSettings))


def statements(run: Run) -> Outcome:
    folder = run.raw / "statements"
    return check_statements(folder, load_settings(folder, StatementSettings))
