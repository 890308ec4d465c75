"""Each group's exposure, completed and pooled claims and trend, from claim lines and enrollment."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from ratemill.claims_tables import EXPERIENCE, FOR_RATING, GROUP_MONTHS
from ratemill.feature import Feature, Step
from ratemill.features.claims import report, tables
from ratemill.features.claims.excess import WORKSHEET, excess_costs
from ratemill.features.claims.inputs import ENROLLMENT, LINES, PREMIUMS
from ratemill.features.claims.run import run_claims
from ratemill.features.claims.settings import ClaimsSettings
from ratemill.manual import readable_specs
from ratemill.manual.model import stored_name
from ratemill.report.parts import Section

STEP = Step(
    key="claims/experience",
    description="Exposure, completed and pooled claims, and trend, from claim lines and enrollment.",
    compute=run_claims,
    folder="claims",
    settings=ClaimsSettings,
    inputs=(ENROLLMENT, LINES, PREMIUMS),
    outputs=(
        *FOR_RATING,
        tables.COMPLETION,
        tables.TREND,
        tables.LAGS,
        tables.CLAIMANTS,
        tables.DISTRIBUTION,
        tables.CONTROL_TOTALS,
        tables.COVER,
        tables.LINE_RECORDS,
    ),
    dated=True,
)
EXCESS_STEP = Step(
    key="claims/excess",
    description="The cost above each deductible, beside a manual's rates.",
    compute=excess_costs,
    folder="claims",
    settings=ClaimsSettings,
    outputs=(tables.EXCESS,),
)


def steps(raw: Path) -> Iterator[Step]:
    """Without the folder, a new as-of date changes nothing here, and so does not re-rate the blocks."""
    yield replace(STEP, dated=(raw / "claims").exists())
    manuals = (
        stored_name(name, "*") for name, spec in readable_specs(raw).items() if WORKSHEET in spec.worksheets
    )
    yield replace(EXCESS_STEP, uses=(GROUP_MONTHS, tables.DISTRIBUTION, *manuals))


FEATURE = Feature(
    steps=steps,
    sections=[
        Section("Claims", draw)
        for draw in (
            report.by_month,
            report.by_group,
            report.lags,
            report.trend,
            report.excess,
            report.assumed,
        )
    ],
    main_tables=(GROUP_MONTHS, EXPERIENCE, tables.TREND),
)
