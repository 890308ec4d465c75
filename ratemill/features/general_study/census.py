"""A study of any census with an entry date, an exit date and a status."""

import warnings
from collections.abc import Sequence
from datetime import date
from functools import partial
from pathlib import Path

import polars as pl

from ratemill import formatting as fmt
from ratemill.actuarial.credibility import CredibilityStandard
from ratemill.actuarial.experience.basis import Basis, convert_rate_period, expected_columns
from ratemill.actuarial.experience.basis_loader import BasisLoader
from ratemill.actuarial.experience.basis_notes import basis_notes, is_past_end, past_end_notes
from ratemill.actuarial.experience.exposure import FOREVER, PERIOD, ExposureSums, clip_to_study, expose
from ratemill.actuarial.periods import DAY, MONTHS, month_number
from ratemill.audit import FINDINGS
from ratemill.errors import InputError, suggestion
from ratemill.features.general_study.anniversaries import (
    before_anniversary,
    compounding,
    months_before_anniversary,
)
from ratemill.features.general_study.proposed import CellBasis, load_bases
from ratemill.features.general_study.settings import GeneralStudy
from ratemill.features.general_study.statistics import with_statistics
from ratemill.features.general_study.tables import GENERAL
from ratemill.features.general_study.whole_periods import in_whole_periods
from ratemill.frames import sum_if_all_known
from ratemill.inputs import InputFolder, Rows, Settings
from ratemill.outcome import Outcome
from ratemill.shards import Shards

SHARD_RECORDS = 500_000
_ROUNDING = 1e-9
"""A part of a cell with no more than this share of its exposure is an error of rounding."""

_ENTERED, _LEFT = pl.col("entry_date"), pl.col("exit_date")


def is_target(study: GeneralStudy) -> pl.Expr:
    """Whether a record's status is the event under study, in any letter case."""
    if not study.target:
        return _LEFT.is_not_null()
    return pl.col("status").str.to_uppercase().is_in([each.upper() for each in study.target]).fill_null(False)


def last_day_exposed(study: GeneralStudy) -> pl.Expr:
    """Null while a record lasts. One that leaves as it enters keeps that day."""
    return (_LEFT - DAY).clip(lower_bound=_ENTERED) if study.exclusive_end_dates else _LEFT


def validate_census(rows: Rows, studies: Sequence[GeneralStudy]) -> Rows:
    rows = rows.reject(_LEFT < _ENTERED, "exit_date", pl.format("it leaves before it enters on {}", _ENTERED))
    targeted = pl.any_horizontal(map(is_target, studies))
    return rows.reject(
        targeted & _LEFT.is_null(), "status", "the status is a target event, but there is no exit_date"
    )


def study_census(
    census: pl.DataFrame,
    study: GeneralStudy,
    end: date,
    bases: Sequence[Basis] = (),
    standard: CredibilityStandard | None = None,
    shards: Shards | None = None,
) -> pl.DataFrame:
    """One study of a typed census, with the columns of `studies.general`.

        rate     = target events / exposure
        expected = exposure x the basis's rate for one period, at a constant force

    Exposure is in periods, by the annual (Balducci) method: the period of a target event counts in full, and
    any other as days covered over days in it, both ends included. Age and duration advance by whole periods
    from entry, so a calendar period has one rate before a record's anniversary and the next from it. A record
    that enters on or after `end` is left out, and a later exit is ignored. Other exits only end exposure:
    there is no table of multiple decrements.

    These are the conventions of actxps (Matt Heaphy), but no time before the study's start counts.
    `with_statistics` gives the limits and the credibility. Without `bases`, those of `study.expected` are
    loaded, and any XTbML file is sought in the working directory. An earlier `study.end` holds.
    A doubt about a basis, such as a table that ends too soon, is a `UserWarning`. So are cells with no
    expected value, which the frame keeps: drop them before dividing one sum by the other.
    """
    census, end = _typed(census, study), min(study.end or end, end)
    bases = bases or _stated_bases(study, end)
    for key in ("age", "sex"):
        if key not in census.columns and (needs := [basis.name for basis in bases if basis.uses(key)]):
            raise InputError(f"basis {needs[0]} goes by {key}: give the census a column of that name")
    spans = census_spans(census, study, end)
    cells = study_spans(spans, study, bases, standard or CredibilityStandard(), shards, whole_cells=True)
    if FINDINGS.name in (notes := notes_on_bases(cells, bases)).tables:
        for message in notes.scan(FINDINGS.name).collect()["message"]:
            warnings.warn(message, stacklevel=2)
    if bases and (lacking := cells.filter(pl.col("expected").is_null()))["events"].sum():
        sexes = lacking_sexes(spans, bases[0])
        cause = f" It lacks {sexes}, and so any cell with such a record: add sex to `by`." if sexes else ""
        warnings.warn(
            f"Basis {bases[0].name} has no rate for {fmt.count(lacking.height, 'cell')}, with "
            f"{fmt.count(float(lacking['events'].sum()), 'event')}. The frame keeps them, so the sum of "
            "actual over the sum of expected overstates A/E: call drop_nulls('expected') first." + cause,
            stacklevel=2,
        )
    return cells.drop("^_.*$")


def lacking_sexes(spans: pl.DataFrame, basis: Basis) -> str:
    """Such as `sex F (1 record)`, or nothing if the basis has rates for every record's sex."""
    known = basis.rates["sex"]
    if not basis.uses("sex") or known.null_count():
        return ""
    sexes = spans["sex"].cast(pl.String).fill_null("blank")
    counts = sexes.filter(~sexes.is_in(known.implode())).value_counts().sort("sex")
    return fmt.first_few([f"sex {sex} ({fmt.count(count, 'record')})" for sex, count in counts.rows()])


def _typed(census: pl.DataFrame, study: GeneralStudy) -> pl.DataFrame:
    """Refuse a frame that lacks a column, or has one of another type. An empty column takes its type."""
    wanted: dict[str, pl.DataType] = {"entry_date": pl.Date(), "exit_date": pl.Date()}
    wanted |= {"status": pl.String()} if study.target else {}
    wanted |= {study.weight: pl.Float64()} if study.weight else {}
    if absent := [name for name in (*wanted, *study.by) if name not in census.columns]:
        raise InputError(f"the census has no column {absent[0]}{suggestion(absent[0], census.columns)}")
    for name, dtype in wanted.items():
        found = census.schema[name]
        if not census[name].count():
            census = census.with_columns(pl.lit(None, dtype).alias(name))
        elif dtype == pl.Date and found not in (pl.Date, pl.Datetime):
            raise InputError(
                f"the census's {name} holds {found}, not dates: read it with try_parse_dates=True, or "
                f"convert it with pl.col('{name}').str.to_date(FORMAT)"
            )
        elif dtype == pl.Float64 and not (found.is_numeric() or found == pl.Boolean):
            raise InputError(f"the census's {name} holds {found}: a weight must be a number")
        elif dtype != pl.Float64:
            census = census.with_columns(pl.col(name).cast(dtype))
    return census


def _stated_bases(study: GeneralStudy, end: date) -> list[Basis]:
    for spec in study.expected:
        if spec.names_manual:
            raise InputError(f"basis {spec.name} is in a manual, which study_census lacks: use study_general")
    return load_bases(BasisLoader(InputFolder(Path.cwd(), Settings()), (), end), study)


def study_spans(
    spans: pl.DataFrame,
    study: GeneralStudy,
    bases: Sequence[Basis],
    standard: CredibilityStandard,
    shards: Shards | None,
    *,
    whole_cells: bool = False,
) -> pl.DataFrame:
    """`study_census`, from `census_spans`. It keeps its working columns, as for `notes_on_bases`.

    Without `whole_cells`, the records of a cell that the first basis lacks have a row of their own.
    """
    if shards is None or (spans.height <= SHARD_RECORDS and not shards.cluster):
        cells = pl.concat(
            census_sums(spans.slice(start, SHARD_RECORDS).lazy(), study, bases)
            for start in range(0, max(spans.height, 1), SHARD_RECORDS)
        )
    else:
        sums_of = partial(census_sums, study=study, bases=bases)
        cells = shards.map_frames(sums_of, spans, key="id", size=SHARD_RECORDS).collect()
    return with_statistics(combine_cells(cells, study, whole=whole_cells), study, standard)


def census_spans(census: pl.DataFrame, study: GeneralStudy, end: date) -> pl.DataFrame:
    """Records that entered before the study's last day, from entry to exit. A later exit is ignored."""
    spans = (
        census.filter(end > _ENTERED)
        .with_columns(exit_date=last_day_exposed(study))
        .with_columns(
            start=_ENTERED, end=_LEFT.fill_null(FOREVER), event=is_target(study) & _LEFT.is_not_null()
        )
    )
    spans = clip_to_study(spans, study.start, end)
    return in_whole_periods(spans, study, end) if study.whole_periods else spans


def census_sums(spans: pl.LazyFrame, study: GeneralStudy, bases: Sequence[Basis]) -> pl.DataFrame:
    """Sums by `period` and the study's own columns. Those of several shards can be added together."""
    months, periods = MONTHS[study.period], study.periods
    weight, one = (pl.col(study.weight) if study.weight else pl.lit(1.0)), pl.lit(1.0)
    present = {"records": one} | ({"_weights": weight, "_squares": weight**2} if study.weight else {})
    added = ExposureSums({"exposure": weight}, {"actual": weight, "events": one}, present)
    # Rates need more than the study is by: what they go by at entry, and for the calendar when that was.
    rated = {f"_{key}": pl.col(key) for key in ("age", "sex") if any(basis.uses(key) for basis in bases)}
    if study.calendar and bases:
        rated["_entered"] = periods.number(_ENTERED)
    if study.calendar and any(map(advances, bases)):
        rated["_before"] = months_before_anniversary(months)
    if study.by_calendar_year and not study.calendar:
        rated["_month"] = month_number(_ENTERED)
    spans, by = spans.with_columns(**rated), [*study.by, *rated]
    cells = expose(spans, periods, by, added, event_in_full=True, study_start=study.start).collect()
    earlier = pl.zeros(cells.height, eager=True)
    if study.calendar and any(map(advances, bases)):
        parts = before_anniversary(spans, months, by, weight).collect()
        earlier = cells.join(parts, on=[*by, "period"], how="left", nulls_equal=True, maintain_order="left")[
            "_earlier"
        ]
    if study.by_calendar_year:
        opens = PERIOD * months if study.calendar else pl.col("_month") + (PERIOD - 1) * months
        cells = cells.with_columns(calendar_year=opens // 12)

    def places_after(elapsed: pl.Expr) -> pl.DataFrame:
        keys = {"duration_month": elapsed + 1, "sex": pl.col("_sex"), "age": pl.col("_age") + elapsed // 12}
        return cells.select(
            **{key: value for key, value in keys.items() if key == "duration_month" or f"_{key}" in rated}
        )

    elapsed = (PERIOD - (pl.col("_entered") if "_entered" in rated else 1)) * months
    places = places_after(elapsed)

    def rates(basis: Basis, at: pl.DataFrame) -> pl.Series:
        return basis.at(at).select(convert_rate_period(pl.col("rate"), pl.col("months"), months)).to_series()

    def expected_on(basis: Basis) -> pl.Series:
        exposure = cells["exposure"]
        if isinstance(basis, CellBasis):
            return basis.of_cells(cells, study) * exposure
        if not (study.calendar and advances(basis)):
            return rates(basis, places) * exposure
        before = rates(basis, places_after((elapsed - months).clip(lower_bound=0)))
        after = rates(basis, places)
        # A part with no exposure needs no rate.
        first, second = (
            (rate * part).set(part.abs() <= _ROUNDING * exposure, 0.0)
            for rate, part in [(before, earlier), (after, exposure - earlier)]
        )
        return (first + second) * compounding(before, after, cells["_before"] / months)

    expected = {name: expected_on(basis) for name, basis in expected_columns(bases).items()}
    held = {
        f"_held_{name}": expected[name] * (basis.holds_age(places) if basis.uses("age") else 0)
        for name, basis in expected_columns(bases).items()
    }
    past = {
        f"_past_{name}": cells["exposure"]
        * places.with_columns(**expected).select(is_past_end(basis, name)).to_series()
        for name, basis in expected_columns(bases).items()
    }
    return combine_cells(cells.with_columns(**expected, **held, **past).drop(*rated), study)


def advances(basis: Basis) -> bool:
    """Whether a record's rate changes with the time since its entry."""
    return any(map(basis.uses, ("age", "duration_month", "duration_year")))


def notes_on_bases(cells: pl.DataFrame, bases: Sequence[Basis], id: str | None = None) -> Outcome:
    """How each basis was read, and the parts of the study at ages and durations beyond its ends."""
    outcome, exposure = Outcome(), float(cells["exposure"].sum())
    for name, basis in expected_columns(bases).items():
        total, held, past = (float(cells[part + name].sum()) for part in ("", "_held_", "_past_"))
        outcome.merge(basis_notes(basis, {"total": total, "held_ages": held}, GENERAL.name, id=id))
        outcome.merge(past_end_notes(basis, past, exposure, GENERAL.name, id))
    return outcome


def combine_cells(cells: pl.DataFrame, study: GeneralStudy, *, whole: bool = False) -> pl.DataFrame:
    """One row for each cell, and unless it is kept `whole`, another for a part that the first basis lacks.

    A row has no expected value if any part of it has none.
    """
    sums = [sum_if_all_known(pl.col(name)) for name in cells.columns if name not in ("period", *study.labels)]
    lacking = pl.lit(False) if whole or "expected" not in cells else pl.col("expected").is_null()
    keys = ["period", *study.labels, "_lacking"]
    return cells.with_columns(_lacking=lacking).group_by(keys).agg(sums).sort(keys).drop("_lacking")
