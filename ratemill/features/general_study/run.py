"""Read a folder's censuses, and run the studies that its settings name."""

from collections.abc import Sequence

import polars as pl

from ratemill import formatting as fmt
from ratemill.actuarial.experience.basis import Basis
from ratemill.actuarial.experience.basis_loader import BasisLoader
from ratemill.actuarial.experience.decrements import ANY_EXIT
from ratemill.errors import suggestion
from ratemill.feature import StepContext
from ratemill.features.general_study.census import study_census, validate_census
from ratemill.features.general_study.inputs import CENSUS, census_table
from ratemill.features.general_study.settings import GeneralSettings, GeneralStudy
from ratemill.features.general_study.tables import GENERAL, general_table
from ratemill.findings import Finding
from ratemill.inputs import Rows
from ratemill.outcome import Outcome, skipped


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
        bases = {name: loader.bases(study.expected, ANY_EXIT) for name, study in studies.items()}
        rows = folder.read(census_table(file, studies, bases, f"{folder.name}/settings.yaml"))
        assert rows is not None
        rows = validate_census(rows, list(studies.values()))
        for name, study in studies.items():
            end = min(study.end or valuation_date, valuation_date)
            cells = study_census(rows.frame, study, end, bases[name], settings.standard, context.shards)
            studied.append((study, bases[name]))
            results.append(cells.with_columns(study=pl.lit(name)))
            _add_headline(outcome, name, study, cells, bases[name])
            _warn_absent_targets(outcome, name, study, rows)
    table = general_table(studied, CENSUS.private)
    for cells in results:
        outcome.add(table, cells)
    return outcome


def _add_headline(
    outcome: Outcome, name: str, study: GeneralStudy, cells: pl.DataFrame, bases: Sequence[Basis]
) -> None:
    note = f"Study {name}: {fmt.count(float(cells['events'].sum()), 'event')}"
    if exposure := float(cells["exposure"].sum()):
        outcome.metrics[f"{name}_rate"] = rate = float(cells["actual"].sum()) / exposure
        note += f", {fmt.percent(rate, 2)} a {study.period}"
    if bases and (covered := cells.filter(pl.col("expected") > 0)).height:
        note += f", A/E {fmt.percent(float(covered['actual'].sum()) / float(covered['expected'].sum()))}"
    outcome.notes.append(note + ".")
    if bases and (lacking := cells["expected"].null_count()):
        message = (
            f"Study {name}: {bases[0].name} has no rate for {fmt.count(lacking, 'cell')}, left out of A/E."
        )
        outcome.add_finding(Finding("warning", GENERAL.name, "uncovered", message))


def _warn_absent_targets(outcome: Outcome, name: str, study: GeneralStudy, rows: Rows) -> None:
    statuses = rows.frame["status"].drop_nulls().unique().sort().to_list()
    for target in study.target:
        if target.upper() not in map(str.upper, statuses):
            message = (
                f"Study {name}: no row of {rows.file} has the status '{target}'{suggestion(target, statuses)}"
            )
            outcome.add_finding(Finding("warning", GENERAL.name, "no_target", message))
