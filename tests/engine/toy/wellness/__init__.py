"""A made-up feature: the cost of each group's wellness visits. It is a model for a real one."""

import polars as pl

from ratemill.feature import Feature, Step, StepContext
from ratemill.features.wellness import report
from ratemill.features.wellness.cost import visit_cost
from ratemill.features.wellness.inputs import VISITS
from ratemill.features.wellness.settings import WellnessSettings
from ratemill.features.wellness.tables import COSTS
from ratemill.formatting import dollars
from ratemill.outcome import Outcome, skipped
from ratemill.report.parts import Section


def costs(context: StepContext[WellnessSettings]) -> Outcome:
    visits = context.folder.read(VISITS)
    if visits is None:
        return skipped("Wellness costs", "wellness/visits")
    late = pl.col("visit_date") > context.valuation_date
    visits = visits.reject(late, "visit_date", "after the valuation date")
    by_group = visit_cost(visits.frame, context.settings.discount)
    outcome = Outcome(notes=[f"Wellness visits cost {dollars(by_group['cost'].sum())}."])
    outcome.add(COSTS, by_group)
    return outcome


STEP = Step(
    key="wellness/costs",
    description="The cost of each group's wellness visits.",
    compute=costs,
    folder="wellness",
    settings=WellnessSettings,
    inputs=(VISITS,),
    outputs=(COSTS,),
    dated=True,
)
FEATURE = Feature(steps=[STEP], sections=[Section("Wellness", report.costs)], main_tables=[COSTS])
