"""Read a folder's censuses, and run the studies that its settings name."""

from collections.abc import Iterator, Sequence
from datetime import date

import polars as pl

from ratemill import formatting as fmt
from ratemill.actuarial.experience.basis import Basis
from ratemill.actuarial.experience.basis_loader import BasisLoader
from ratemill.actuarial.experience.exposure import EVENT
from ratemill.actuarial.experience.plausible import Level, implausible_ae
from ratemill.actuarial.experience.uncovered import set_apart_uncovered, uncovered_table
from ratemill.assumptions import Assumption
from ratemill.errors import suggestion
from ratemill.feature import StepContext
from ratemill.features.general_study.assumed import assumptions
from ratemill.features.general_study.census import (
    census_spans,
    lacking_sexes,
    notes_on_bases,
    study_spans,
    validate_census,
)
from ratemill.features.general_study.completeness import (
    anniversary_findings,
    first_year_findings,
    window_findings,
)
from ratemill.features.general_study.exits import emptied_weights, exits_in_force, none_in_force
from ratemill.features.general_study.inputs import CENSUS, census_table
from ratemill.features.general_study.proposed import load_bases
from ratemill.features.general_study.settings import GeneralSettings, GeneralStudy
from ratemill.features.general_study.tables import GENERAL, VALID_CENSUS, general_table
from ratemill.features.general_study.whole_periods import crowded_ends, crowded_renewals
from ratemill.findings import Finding
from ratemill.frames import ratio
from ratemill.inputs import Rows
from ratemill.inputs.checks.same_words import holds_words
from ratemill.inputs.settings import as_written_remedy
from ratemill.outcome import Outcome, skipped
from ratemill.schema import Table


def run_studies(context: StepContext[GeneralSettings]) -> Outcome:
    """Every study that the folder's settings name; without settings, all exits by policy year."""
    folder, settings, valuation_date = context.folder, context.settings, context.valuation_date
    loader = BasisLoader(folder, context.manuals(), valuation_date)
    outcome, studied, results = Outcome(), [], []
    for file in dict.fromkeys(study.file for study in settings.studies.values()):
        if folder.find(file) is None:
            outcome.merge(skipped("General studies", f"{folder.name}/{file}"))
            continue
        studies = {name: study for name, study in settings.studies.items() if study.file == file}
        bases = {name: load_bases(loader, study) for name, study in studies.items()}
        rows = folder.read(census_table(file, studies, bases, f"{folder.name}/settings.yaml"))
        assert rows is not None
        rows = validate_census(rows, list(studies.values()))
        loaded = VALID_CENSUS.model_copy(update={"columns": VALID_CENSUS.columns | rows.table.columns})
        outcome.add(loaded, rows.frame.with_columns(source_file=pl.lit(file)))
        for name, study in studies.items():
            end = min(study.end or valuation_date, valuation_date)
            spans = census_spans(rows.frame, study, end)
            cells = study_spans(spans, study, bases[name], settings.standard, context.shards)
            outcome.add_assumptions(
                GENERAL.name, assumptions(name, rows.frame, spans, study, end, bases[name])
            )
            outcome.add_finding(*_doubts(name, rows, spans, cells, settings, valuation_date))
            studied.append((study, bases[name]))
            results.append((name, cells.drop("^_.*$").with_columns(study=pl.lit(name))))
            _add_headline(outcome, name, study, cells, bases[name])
            outcome.add_finding(*_uncovered(name, spans, cells, bases[name]))
            outcome.merge(notes_on_bases(cells, bases[name], name))
            _warn_absent_targets(outcome, name, study, rows)
            if "status" not in settings.as_written:
                _warn_near_targets(outcome, name, study, rows)
    table = general_table(studied, CENSUS.private)
    for name, cells in results:
        outcome.merge(_published(table, cells, name, settings.studies[name]))
    return outcome


def _published(table: Table, cells: pl.DataFrame, name: str, study: GeneralStudy) -> Outcome:
    """Where the first basis has rates for only part of a cell, the rest stands with the uncovered cells."""
    is_rest = pl.struct("period", "period_start", *study.labels).is_duplicated()
    is_rest &= pl.col("expected").is_null() if "expected" in cells else False
    outcome = set_apart_uncovered(table, cells.filter(~is_rest).lazy(), name)
    if (rest := cells.filter(is_rest)).height:
        apart, actual = uncovered_table(table), float(rest["actual"].sum())
        outcome.add(apart, rest)
        statement = (
            f"records with no expected rate in {fmt.count(rest.height, 'cell')}, with {fmt.number(actual)} "
            f"actual ({apart.name})"
        )
        row = Assumption("left_out", "records with no rate", statement, figure=actual, id=name)
        outcome.add_assumptions(table.name, [row])
    return outcome


def _doubts(
    name: str,
    rows: Rows,
    spans: pl.DataFrame,
    cells: pl.DataFrame,
    settings: GeneralSettings,
    valuation_date: date,
) -> list[Finding]:
    """Warnings about one study. A named cause stands in for its symptoms, whose remedies would fail."""
    study = settings.studies[name]
    end = min(study.end or date.max, valuation_date)
    found = [] if settings.events_complete else [*none_in_force(name, rows, spans, valuation_date)]
    if not found:
        found += window_findings(name, spans, study, settings, end)
        if not settings.events_complete:
            found += first_year_findings(name, spans, cells, study)
        if "status" not in settings.as_written:
            found += exits_in_force(name, rows, spans, study)
    if study.weight and study.weight not in settings.as_written:
        found += emptied_weights(name, spans, study.weight)
    if all(each.check_name == "short_study" for each in found):
        found += _implausible(name, spans, cells, settings)
    crowded = [*crowded_renewals(name, spans, study, end)] or crowded_ends(name, spans, study, end)
    return [*found, *anniversary_findings(name, spans, study), *crowded]


def _implausible(
    name: str, spans: pl.DataFrame, cells: pl.DataFrame, settings: GeneralSettings
) -> Iterator[Finding]:
    """Events of unequal weight count as fewer of equal weight: (sum of weights)^2 / (sum of squares)."""
    if "expected" not in cells:
        return
    overall = ratio(pl.sum("actual"), pl.sum("expected"))
    ae, events = cells.drop_nulls("expected").select(overall, pl.sum("events")).row(0)
    if ae is None or not events:
        return
    if column := settings.studies[name].weight:
        weight = pl.col(column).filter(EVENT)
        events *= spans.select(ratio(weight.mean() ** 2, (weight**2).mean())).item() or 1
    level = Level.of_equal_events(ae, events, settings.standard)
    yield from implausible_ae(GENERAL.name, f"Study {name}: A/E", level, settings, name)


def _add_headline(
    outcome: Outcome, name: str, study: GeneralStudy, cells: pl.DataFrame, bases: Sequence[Basis]
) -> None:
    note = f"Study {name}: {fmt.count(float(cells['events'].sum()), 'event')}"
    if exposure := float(cells["exposure"].sum()):
        outcome.metrics[f"{name}_rate"] = rate = float(cells["actual"].sum()) / exposure
        note += f", {fmt.percent(rate, 2)} a {study.period}"
    if bases and (covered := cells.drop_nulls("expected"))["expected"].sum():
        note += f", A/E {fmt.percent(float(covered['actual'].sum()) / float(covered['expected'].sum()))}"
    outcome.add_headline(note + ".", GENERAL.name, name)


def _uncovered(
    name: str, spans: pl.DataFrame, cells: pl.DataFrame, bases: Sequence[Basis]
) -> Iterator[Finding]:
    """Warn of what the first basis lacks, but for durations past its end: see `notes_on_bases`."""
    if not bases:
        return
    lacking, sexes = cells.filter(pl.col("expected").is_null()), lacking_sexes(spans, bases[0])
    if not sexes:
        lacking = lacking.filter(_past_expected=0)
    if lacking.is_empty():
        return
    cause, remedy = f"records in {fmt.count(lacking.height, 'cell')}", "Name a basis that has those rates"
    if sexes:
        cause, remedy = sexes, "Add a table for that sex; `by: [sex]` shows each sex apart"
    message = (
        f"Study {name}: {bases[0].name} has no rate for {cause}. Exposure of "
        f"{fmt.number(float(lacking['exposure'].sum()), 1)}, with "
        f"{fmt.count(float(lacking['events'].sum()), 'event')}, is left out of A/E. {remedy}."
    )
    yield Finding("warning", GENERAL.name, "uncovered", message, id=name)


def _warn_near_targets(outcome: Outcome, name: str, study: GeneralStudy, rows: Rows) -> None:
    """Warn of exits whose status, such as `Lapse - unpaid`, holds a target's words and is no target."""
    exits = rows.frame.drop_nulls(["status", "exit_date"])
    others = exits.filter(~pl.col("status").str.to_uppercase().is_in([each.upper() for each in study.target]))
    for status, count in others["status"].value_counts().sort("status").iter_rows():
        if target := next((each for each in study.target if holds_words(status, each)), None):
            message = (
                f"Study {name}: {rows.file} has {fmt.count(count, 'exit')} with the status '{status}', not "
                f"counted as '{target}'. Add it to `target`; {as_written_remedy('status')}"
            )
            outcome.add_finding(Finding("warning", GENERAL.name, "near_target", message, id=name))


def _warn_absent_targets(outcome: Outcome, name: str, study: GeneralStudy, rows: Rows) -> None:
    statuses = rows.frame["status"].drop_nulls().unique().sort().to_list()
    for target in study.target:
        if target.upper() not in map(str.upper, statuses):
            message = (
                f"Study {name}: no row of {rows.file} has the status '{target}'{suggestion(target, statuses)}"
            )
            outcome.add_finding(Finding("warning", GENERAL.name, "no_target", message, id=name))
