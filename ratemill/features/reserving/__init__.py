"""Claim reserves."""

from ratemill.feature import Feature, Step, StepContext
from ratemill.features.reserving import report
from ratemill.outcome import Outcome
from ratemill.report.parts import Section
from ratemill.reserving import ReservingSettings, reserve


def ultimates(context: StepContext[ReservingSettings]) -> Outcome:
    return reserve(context.folder.path, context.as_of, context.settings)


STEP = Step(
    key="reserving/ultimates",
    description="Every triangle in reserving/, reserved by each of its methods and back-tested.",
    compute=ultimates,
    folder="reserving",
    settings=ReservingSettings,
    inputs=("reserving.*",),
    outputs=("reserving.*",),
    dated=True,
)
FEATURE = Feature(
    steps=[STEP],
    sections=[Section("Reserves", report.reserves)],
    main_tables=("reserving.totals", "reserving.ultimates"),
)
