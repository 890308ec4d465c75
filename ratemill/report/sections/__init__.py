"""The report's sections, in the order of the page. Each is a list of makers, which fail one at a time."""

from collections.abc import Callable, Iterable

from ratemill.report.parts import Part
from ratemill.report.sections import (
    accounts,
    changes,
    checks,
    disability,
    experience,
    manuals,
    projections,
    rates,
    reserves,
)
from ratemill.report.source import Source

Maker = Callable[[Source], Iterable[Part]]

SECTIONS: dict[str, list[Maker]] = {
    "Rates": [rates.rates],
    "Changes": [changes.since_last_date],
    "Experience": [experience.studies, experience.general_studies],
    "Disability": [disability.termination_curves, disability.claim_reserves, disability.runout],
    "Reserves": [reserves.reserves],
    "Projections": [projections.projections],
    "Accounts": [accounts.dividends, accounts.refunds, accounts.quotes, accounts.statements],
    "Checks": [checks.findings, checks.marked_cells, checks.rejects],
    "Sources": [manuals.editions, manuals.examples, manuals.errata, checks.files],
}
