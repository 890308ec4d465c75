"""The general studies of a folder: any census, by policy or calendar year, quarter or month."""

from collections.abc import Sequence
from datetime import date
from functools import partial
from pathlib import Path

import polars as pl

from ratemill.errors import InputError, suggestion
from ratemill.findings import Finding
from ratemill.inputs import InputFolder, Rows, load_settings
from ratemill.manual import Manual
from ratemill.outcome import Outcome, skipped
from ratemill.schema import Column, Table, column
from ratemill.shards import Shards
from ratemill.studies.basis import Basis, expected_columns
from ratemill.studies.cells import SEX, figure
from ratemill.studies.census import add_up, census_spans, census_sums, is_target, with_statistics
from ratemill.studies.settings import GeneralSettings, GeneralStudy
from ratemill.studies.sharded import write_cells
from ratemill.studies.sources import ANY_EXIT, Sources
from ratemill.studies.statistics import Standard

SHARD_RECORDS = 500_000

CENSUS = Table(
    name="experience.census",
    description="Any records that enter, and may leave with a status. A study may name further columns.",
    id="id",
    unique=("id",),
    columns={
        "id": column("text", "The policy, life or other record."),
        "entry_date": column("date", "First day of exposure, from which its periods are counted."),
        "exit_date": column("date", "Last day of exposure; blank while it lasts.", blank=True),
        "status": column("text", "Its present status, such as Active, Lapse or Death.", blank=True),
    },
)

GENERAL = Table(
    name="studies.general",
    description="Each general study by period and by its own columns. Never add two studies together.",
    columns={
        "study": column("text", "The study's name in the settings."),
        "period": column("integer", "The period's number from entry; in a calendar study, its year."),
        "period_start": column("date", "First day of the calendar period.", optional=True),
        "records": column("integer", "Records exposed in the period."),
        "events": column("integer", "Number of target events."),
        "exposure": figure("Exposure, in periods, times the weight if there is one."),
        "actual": figure("Target events, times the weight if there is one."),
        "expected": figure("Expected on the first basis; blank where it lacks a rate."),
        "rate": figure("Actual over exposure."),
        "rate_lower": figure("Lower confidence limit of the rate."),
        "rate_upper": figure("Upper confidence limit of the rate."),
        "ae": figure("Actual over expected."),
        "ae_lower": figure("Lower confidence limit of A/E."),
        "ae_upper": figure("Upper confidence limit of A/E."),
        "credibility": figure("Limited-fluctuation credibility, from 0 to 1."),
        "proposed_rate": figure("The rate weighted by its credibility, and the expected rate by the rest."),
    },
)

_RESERVED = {*GENERAL.columns, "start", "end", "event", "source_row", "as_of"}
_RATED_BY = {"age": column("integer", "Age at entry.", minimum=0, maximum=120), "sex": SEX}


def study_general(folder: Path, manuals: Sequence[Manual], as_of: date, shards: Shards) -> Outcome:
    """Every study that the folder's settings name; without settings, all exits by policy year."""
    settings = load_settings(folder, GeneralSettings)
    valuation_date, outcome = settings.valuation_date or as_of, Outcome()
    sources = Sources(folder, manuals, valuation_date)
    for file in dict.fromkeys(study.file for study in settings.studies.values()):
        studies = {name: study for name, study in settings.studies.items() if study.file == file}
        if InputFolder(folder, settings).find(file) is None:
            outcome.merge(skipped("General studies", f"{folder.name}/{file}"))
            continue
        bases = {name: sources.bases(study.expected, ANY_EXIT) for name, study in studies.items()}
        columns = CENSUS.columns | _further_columns(studies, bases, f"{folder.name}/settings.yaml")
        rows = InputFolder(folder, settings).read(
            CENSUS.model_copy(update={"name": f"{folder.name}.{file}", "columns": columns})
        )
        assert rows is not None
        rows = _checked(rows, list(studies.values()))
        for name, study in studies.items():
            end = min(study.end or valuation_date, valuation_date)
            cells = study_census(rows.frame, study, end, bases[name], settings.standard, shards)
            _publish(outcome, name, study, cells, bases[name])
            _warn_absent_targets(outcome, name, study, rows)
        rows.record_counts(outcome)
    return outcome


def study_census(
    census: pl.DataFrame,
    study: GeneralStudy,
    end: date,
    bases: Sequence[Basis] = (),
    standard: Standard | None = None,
    shards: Shards | None = None,
) -> pl.DataFrame:
    """One study of a typed census, with the columns of `studies.general`."""
    spans = census_spans(census, study, end)
    if shards is None or (spans.height <= SHARD_RECORDS and not shards.cluster):
        cells = pl.concat(
            census_sums(spans.slice(start, SHARD_RECORDS).lazy(), study, bases)
            for start in range(0, max(spans.height, 1), SHARD_RECORDS)
        )
    else:
        parts = shards.split({"spans": spans}, "id", SHARD_RECORDS)
        paths = shards.map(write_cells, parts, partial(census_sums, study=study, bases=bases))
        cells = pl.read_parquet(paths, glob=False, hive_partitioning=False)
    return with_statistics(add_up(cells, study), study, standard or Standard()).drop("^_.*$")


def _further_columns(
    studies: dict[str, GeneralStudy], bases: dict[str, list[Basis]], where: str
) -> dict[str, Column]:
    labels: dict[str, Column] = {}
    numbers: dict[str, Column] = {}
    for name, study in studies.items():
        for key in (*study.by, *filter(None, [study.weight])):
            if key in _RESERVED or key.startswith("expected_") or study.by.count(key) > 1:
                raise InputError(
                    f"{where}: {name}: '{key}' is repeated or names a result; rename it under `columns`"
                )
        if study.weight in CENSUS.columns:
            raise InputError(f"{where}: {name}: {study.weight} is not an amount, so it cannot be the weight")
        labels |= {key: column("text", "", blank=True) for key in study.by if key not in CENSUS.columns}
        numbers |= {
            key: declared for key, declared in _RATED_BY.items() if any(b.uses(key) for b in bases[name])
        }
        if study.weight:
            numbers[study.weight] = column("number", "", minimum=0)
    return labels | numbers


def _checked(rows: Rows, studies: Sequence[GeneralStudy]) -> Rows:
    entered, left = pl.col("entry_date"), pl.col("exit_date")
    rows = rows.reject(left < entered, "exit_date", pl.format("it leaves before it enters on {}", entered))
    targeted = pl.any_horizontal(map(is_target, studies))
    return rows.reject(
        targeted & left.is_null(), "status", "the status is a target event, but there is no exit_date"
    )


def _publish(
    outcome: Outcome, name: str, study: GeneralStudy, cells: pl.DataFrame, bases: Sequence[Basis]
) -> None:
    own = {
        key: column("text", f"The census's {key}, in the studies by it.", optional=True) for key in study.by
    }
    own |= {
        key: figure(f"Expected on the basis {basis.name}.")
        for key, basis in expected_columns(bases).items()
        if key != "expected"
    }
    outcome.add(
        GENERAL.model_copy(update={"columns": GENERAL.columns | own}), cells.with_columns(study=pl.lit(name))
    )
    note = f"Study {name}: {cells['events'].sum():,.0f} events"
    if exposure := float(cells["exposure"].sum()):
        outcome.metrics[f"{name}_rate"] = rate = float(cells["actual"].sum()) / exposure
        note += f", {rate:.2%} a {study.period}"
    if bases and (covered := cells.filter(pl.col("expected") > 0)).height:
        note += f", A/E {float(covered['actual'].sum()) / float(covered['expected'].sum()):.1%}"
    outcome.notes.append(note + ".")
    if bases and (lacking := cells["expected"].null_count()):
        message = f"Study {name}: {bases[0].name} has no rate for {lacking:,} cells, left out of A/E."
        outcome.add_finding(Finding("warning", GENERAL.name, "uncovered", message))


def _warn_absent_targets(outcome: Outcome, name: str, study: GeneralStudy, rows: Rows) -> None:
    statuses = rows.frame["status"].drop_nulls().unique().sort().to_list()
    for target in study.target:
        if target.upper() not in map(str.upper, statuses):
            message = (
                f"Study {name}: no row of {rows.file} has the status '{target}'{suggestion(target, statuses)}"
            )
            outcome.add_finding(Finding("warning", GENERAL.name, "no_target", message))
