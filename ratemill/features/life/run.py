"""Read a folder of group life files, and run its studies."""

from collections.abc import Sequence
from datetime import date

import polars as pl

from ratemill.actuarial.experience.bands import AGE_BAND
from ratemill.actuarial.experience.basis import Basis
from ratemill.actuarial.experience.basis_loader import BasisLoader
from ratemill.actuarial.experience.cover_ends import cover_late_events, with_last_days
from ratemill.actuarial.experience.decrements import MORTALITY
from ratemill.actuarial.experience.grouped_rows import rows_from_start, rows_to_valuation_date
from ratemill.actuarial.experience.reinsurance import refuse_unknown_groups
from ratemill.actuarial.experience.selection import without_leavers
from ratemill.actuarial.experience.study import Study
from ratemill.actuarial.experience.windows import Window
from ratemill.feature import StepContext
from ratemill.features.life import assumed
from ratemill.features.life.extracts import deaths_by_amount, rejected_deaths
from ratemill.features.life.grouped_mortality import (
    doubtful_totals,
    grouped_cells,
    unfinished_year,
    validate_totals,
)
from ratemill.features.life.inputs import LIVES, TOTALS
from ratemill.features.life.mortality import deaths, life_cells, life_spans, validate_lives
from ratemill.features.life.settings import LifeSettings
from ratemill.features.life.tables import GROUPED_CELLS, LIFE_CELLS, VALID_LIVES
from ratemill.findings import Finding
from ratemill.inputs import Rows
from ratemill.outcome import Outcome, skipped


def run_studies(context: StepContext[LifeSettings]) -> Outcome:
    """A study of the folder's `lives`, and another of its `grouped` totals. Either may be absent."""
    folder, settings, valuation_date = context.folder, context.settings, context.valuation_date
    lives, totals = folder.read(LIVES), folder.read(TOTALS)
    if lives is None and totals is None:
        return skipped("Group life studies", f"{folder.name}/lives or grouped")
    refuse_unknown_groups(settings.reinsurance, lives, totals)
    bases = BasisLoader(folder, context.manuals(), valuation_date).bases(settings.mortality, MORTALITY)
    outcome, studies = Outcome(), []
    if lives is not None:
        cells, window = _from_lives(lives, bases, context, outcome)
        studies.append((LIFE_CELLS, "Group life", cells, pl.col("quarter").dt.year(), window))
    if totals is not None:
        cells, window = _from_totals(totals, bases, context, outcome, alone=lives is None)
        studies.append((GROUPED_CELLS, "Grouped life", cells, pl.col("year"), window))
    dimensions = {"age_band": AGE_BAND, "sex": pl.col("sex"), "group_id": pl.col("group_id")}
    for table, title, cells, year, window in studies:
        study = Study(
            table, title, MORTALITY, cells, bases, settings.standard, "amount", window, settings.reinsurance
        )
        outcome.merge(study.results({"year": year, **dimensions}, year))
        study.propose(outcome, settings.propose_by, "propose_by")
    return outcome


def _from_lives(
    read: Rows, bases: Sequence[Basis], context: StepContext[LifeSettings], outcome: Outcome
) -> tuple[pl.LazyFrame, Window]:
    settings, start, end = context.settings, context.settings.study_start, context.valuation_date
    lives = validate_lives(with_last_days(read, settings))
    died = deaths(lives.frame).filter(pl.col("day").is_between(start or date.min, end))
    valid = cover_late_events(lives, died, settings, "death", LIFE_CELLS.name, outcome).frame
    outcome.add(VALID_LIVES, valid)
    outcome.add_assumptions(LIFE_CELLS.name, assumed.of_lives(valid, start, end, settings.smallest_amount))
    spans = life_spans(valid, settings, end)
    doubts = [*rejected_deaths(read, lives), *deaths_by_amount(spans, bases[0], settings)]
    outcome.add_finding(*(Finding("warning", LIFE_CELLS.name, *doubt) for doubt in doubts))
    closed = without_leavers(valid, spans, died["life_id"], "death")
    outcome.add_assumptions(LIFE_CELLS.name, filter(None, [closed]))
    window = Window(settings, "death", start=start, end=end, none_leave=bool(closed), spans=spans)
    return life_cells(spans, bases, context.shards), window


def _from_totals(
    totals: Rows, bases: Sequence[Basis], context: StepContext[LifeSettings], outcome: Outcome, *, alone: bool
) -> tuple[pl.LazyFrame, Window]:
    settings, end, table = context.settings, context.valuation_date, GROUPED_CELLS.name
    setting = "study_start" if alone and not settings.grouped_start else "grouped_start"
    totals, first_day = validate_totals(totals), pl.date("year", 1, 1)
    outcome.add_finding(*unfinished_year(totals, end))
    rows = rows_to_valuation_date(totals, first_day, end, outcome, table)
    rows = rows_from_start(rows, first_day, getattr(settings, setting), outcome, table, setting)
    outcome.add_assumptions(table, assumed.of_totals(rows, setting, end))
    months = rows.group_by("year").agg(pl.max("months"))["months"].sum()
    window = Window(settings, "death", "year", months=float(months), start_setting=setting)
    cells = grouped_cells(rows, bases, settings)
    outcome.add_finding(*doubtful_totals(rows, cells, settings, totals.file))
    return cells, window
