"""Claim reserves: development methods, health IBNR and the open-claim projection."""

from ratemill.feature import Feature, Step, StepContext
from ratemill.features.reserving import inputs, report, tables
from ratemill.features.reserving.reading import read_folder
from ratemill.features.reserving.reserves import add_reserves
from ratemill.features.reserving.settings import ReservingSettings
from ratemill.outcome import Outcome, skipped
from ratemill.report.parts import Section


def reserve_folder(context: StepContext[ReservingSettings]) -> Outcome:
    outcome = Outcome()
    data = read_folder(context.folder, context.as_of, outcome)
    if data is None:
        return skipped("Reserving", f"{context.folder.name}/triangles")
    add_reserves(data, context.settings, outcome)
    return outcome


STEP = Step(
    key="reserving/ultimates",
    description="Every triangle in reserving/, reserved by each of its methods and back-tested.",
    compute=reserve_folder,
    folder="reserving",
    settings=ReservingSettings,
    inputs=inputs.INPUTS,
    outputs=tables.RESULTS,
    dated=True,
)
FEATURE = Feature(
    steps=[STEP],
    sections=[Section("Reserves", report.reserves)],
    main_tables=(tables.TOTALS, tables.ULTIMATES),
)
