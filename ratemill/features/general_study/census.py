"""A study of any census with an entry date, an exit date and a status."""

from collections.abc import Sequence
from datetime import date
from functools import partial

import polars as pl

from ratemill.actuarial.credibility import CredibilityStandard, credibility
from ratemill.actuarial.experience.basis import Basis, convert_rate_period, expected_columns
from ratemill.actuarial.experience.exposure import FOREVER, PERIOD, ExposureSums, clip_to_study, expose
from ratemill.actuarial.intervals import binomial_interval
from ratemill.actuarial.periods import MONTHS, Periods
from ratemill.features.general_study.settings import GeneralStudy
from ratemill.frames import ratio, sum_if_all_known
from ratemill.inputs import Rows
from ratemill.shards import Shards

SHARD_RECORDS = 500_000

_ENTERED, _LEFT = pl.col("entry_date"), pl.col("exit_date")


def is_target(study: GeneralStudy) -> pl.Expr:
    """Whether a record's status is the event under study, in any letter case."""
    if not study.target:
        return _LEFT.is_not_null()
    return pl.col("status").str.to_uppercase().is_in([each.upper() for each in study.target]).fill_null(False)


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
    from entry; in a calendar study, from the start of the period of entry. A record that enters on or after
    `end` is left out, and a later exit is ignored. Other exits only end exposure: there is no table of
    multiple decrements.

    These are the conventions of actxps (Matt Heaphy). `with_statistics` gives the limits and the credibility.
    """
    spans = census_spans(census, study, end)
    if shards is None or (spans.height <= SHARD_RECORDS and not shards.cluster):
        cells = pl.concat(
            census_sums(spans.slice(start, SHARD_RECORDS).lazy(), study, bases)
            for start in range(0, max(spans.height, 1), SHARD_RECORDS)
        )
    else:
        sums_of = partial(census_sums, study=study, bases=bases)
        cells = shards.map_frames(sums_of, spans, key="id", size=SHARD_RECORDS).collect()
    return with_statistics(combine_cells(cells, study), study, standard or CredibilityStandard()).drop(
        "^_.*$"
    )


def census_spans(census: pl.DataFrame, study: GeneralStudy, end: date) -> pl.DataFrame:
    """Records that entered before the study's last day, from entry to exit. A later exit is ignored."""
    spans = census.filter(end > _ENTERED).with_columns(
        start=_ENTERED, end=_LEFT.fill_null(FOREVER), event=is_target(study) & _LEFT.is_not_null()
    )
    return clip_to_study(spans, study.start, end)


def census_sums(spans: pl.LazyFrame, study: GeneralStudy, bases: Sequence[Basis]) -> pl.DataFrame:
    """Sums by `period` and the study's own columns. Those of several shards can be added together."""
    months = MONTHS[study.period]
    periods = Periods(months, None if study.calendar else "entry_date")
    weight, one = (pl.col(study.weight) if study.weight else pl.lit(1.0)), pl.lit(1.0)
    present = {"records": one} | ({"_weights": weight, "_squares": weight**2} if study.weight else {})
    added = ExposureSums({"exposure": weight}, {"actual": weight, "events": one}, present)
    # Rates need more than the study is by: what they go by at entry, and for the calendar when that was.
    rated = {f"_{key}": pl.col(key) for key in ("age", "sex") if any(basis.uses(key) for basis in bases)}
    if study.calendar and bases:
        rated["_entered"] = periods.number(_ENTERED)
    cells = expose(
        spans.with_columns(**rated), periods, [*study.by, *rated], added, event_in_full=True
    ).collect()

    elapsed = (PERIOD - (pl.col("_entered") if "_entered" in rated else 1)) * months
    keys = {"duration_month": elapsed + 1, "sex": pl.col("_sex"), "age": pl.col("_age") + elapsed // 12}
    places = cells.select(
        **{key: value for key, value in keys.items() if key == "duration_month" or f"_{key}" in rated}
    )
    expected = {
        name: basis.at(places)
        .select(convert_rate_period(pl.col("rate"), pl.col("months"), months))
        .to_series()
        * cells["exposure"]
        for name, basis in expected_columns(bases).items()
    }
    return combine_cells(cells.with_columns(**expected).drop(*rated), study)


def combine_cells(cells: pl.DataFrame, study: GeneralStudy) -> pl.DataFrame:
    """One row for each cell. A cell has no expected value if any part of it has none."""
    sums = [sum_if_all_known(pl.col(name)) for name in cells.columns if name not in ("period", *study.by)]
    return cells.group_by(PERIOD, *study.by).agg(sums).sort(PERIOD, *study.by)


def with_statistics(cells: pl.DataFrame, study: GeneralStudy, standard: CredibilityStandard) -> pl.DataFrame:
    """Add the observed rate q, A/E, their limits, limited-fluctuation credibility Z and the proposed rate.

        events for full credibility = (z / tolerance)^2 x (1 - q + CV^2)
        proposed rate               = Z x q + (1 - Z) x the expected rate

    CV is the weights' coefficient of variation, and 0 by count. Where q is 1 or more, 1 - q is taken as 1. By
    count, limits are binomial quantiles. By weight they are normal and never below 0, and the variance of
    actual is events x (the weights' variance + their mean^2 x (1 - q)).
    """
    exposure, actual, events, records = map(pl.col, ("exposure", "actual", "events", "records"))
    rate = ratio(actual, exposure)
    staying = pl.when(rate < 1).then(1 - rate).otherwise(1)  # one event in one trial is not certainty
    if study.weight:
        mean = pl.col("_weights") / records
        variance = (pl.col("_squares") / records - mean**2).clip(lower_bound=0)
        margin = standard.z * (events * (variance + mean**2 * staying)).sqrt()
        lower, upper = (actual - margin).clip(lower_bound=0), actual + margin
        spread = ratio(variance * records, (records - 1) * mean**2).fill_null(0) + staying
    else:
        lower, upper = map(pl.lit, binomial_interval(cells["actual"], cells["exposure"], standard))
        spread = staying
    weight = credibility(events, full_at=standard.full_claims * spread)
    expected = pl.col("expected") if "expected" in cells else pl.lit(None, pl.Float64)
    calendar = Periods(MONTHS[study.period])
    return cells.with_columns(
        period=calendar.start(PERIOD).dt.year() if study.calendar else PERIOD,
        period_start=calendar.start(PERIOD) if study.calendar else pl.lit(None, pl.Date),
        rate=rate,
        rate_lower=ratio(lower, exposure),
        rate_upper=ratio(upper, exposure),
        ae=ratio(actual, expected),
        ae_lower=ratio(lower, expected),
        ae_upper=ratio(upper, expected),
        credibility=weight,
        proposed_rate=weight * rate + (1 - weight) * ratio(expected, exposure),
    )
