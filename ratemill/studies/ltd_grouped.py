"""The disability studies of a folder of totals by quarter."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from ratemill.inputs import InputFolder, load_settings
from ratemill.manual import Manual
from ratemill.outcome import Outcome, skipped
from ratemill.shards import Shards
from ratemill.studies.grouped_incidence import COUNTS, GROUPED_CELLS, study_grouped_incidence
from ratemill.studies.runout import RUNOUT_ROWS, study_runout
from ratemill.studies.settings import IncidenceSettings
from ratemill.studies.sources import INCIDENCE, Sources
from ratemill.studies.stated_mix import MIX, explain_by_mix


def study_ltd_grouped(
    folder: Path, manuals: Sequence[Manual], as_of: date, shards: Shards | None = None
) -> Outcome:
    """Incidence from the folder's `incidence`, and loss ratios from its `runout`. Either may be absent.

    Totals are small, so they are never split into `shards`.
    """
    settings = load_settings(folder, IncidenceSettings)
    counts, runout = (
        InputFolder(folder, settings).read(COUNTS),
        InputFolder(folder, settings).read(RUNOUT_ROWS),
    )
    if counts is None and runout is None:
        return skipped("Grouped LTD studies", f"{folder.name}/incidence or runout")
    valuation_date, outcome = settings.valuation_date or as_of, Outcome()
    if counts is not None:
        bases = Sources(folder, manuals, valuation_date).bases(settings.incidence, INCIDENCE)
        outcome.merge(study_grouped_incidence(counts, bases, settings, valuation_date))
        if mix := InputFolder(folder, settings).read(MIX):
            cells = outcome.scan(GROUPED_CELLS.name)
            outcome.merge(explain_by_mix(GROUPED_CELLS.name.partition(".")[2], cells, mix, bases[0]))
    if runout is not None:
        outcome.merge(study_runout(runout, settings.interest_rate, valuation_date))
    return outcome
