"""Claim termination: actual against expected deaths and recoveries, by month of duration."""

from collections.abc import Sequence
from datetime import date
from functools import partial

import polars as pl

from ratemill.actuarial.periods import CLAIM_MONTHS, DAY, age_on
from ratemill.findings import Finding
from ratemill.outcome import Outcome
from ratemill.schema import Table, column
from ratemill.shards import Shards
from ratemill.studies.basis import Basis, over
from ratemill.studies.cells import (
    AGE_BAND,
    ELIMINATION,
    GROUP,
    INCURRAL_QUARTER,
    SEX,
    figure,
    measure_columns,
    sums,
    with_expected,
)
from ratemill.studies.claims import DISABLED, ENDED, REASON
from ratemill.studies.continuance import continuance
from ratemill.studies.cover import FOREVER, within
from ratemill.studies.disabled_reserves import value_claims
from ratemill.studies.exposure import PERIOD, expose
from ratemill.studies.open_claims import OPEN_CLAIMS, open_claims
from ratemill.studies.proposed import DURATION_BAND
from ratemill.studies.results import Study
from ratemill.studies.settings import DisabilitySettings
from ratemill.studies.sharded import in_shards
from ratemill.studies.sources import TERMINATION
from ratemill.studies.survival import SURVIVAL, kaplan_meier

_CLAIM_KEYS = {
    "incurral_quarter": INCURRAL_QUARTER,
    "age": column("integer", "Age last birthday at disablement."),
    "sex": SEX,
    "elimination_months": ELIMINATION,
    "group_id": GROUP,
}

TERMINATION_CELLS = Table(
    name="studies.ltd_termination",
    description="Actual and expected deaths and recoveries of disability claims, at the finest grain.",
    columns={
        "duration_month": column("integer", "Month of duration, counted from 1 at disablement."),
        **_CLAIM_KEYS,
        **measure_columns("claim-months", "deaths and recoveries", "monthly benefit"),
        "actual_deaths": figure("The deaths among actual."),
        "actual_recoveries": figure("The recoveries among actual."),
    },
)


def claim_spans(claims: pl.DataFrame, study_start: date | None, valuation_date: date) -> pl.DataFrame:
    """The days of each claim from the end of its elimination period to the end of its last whole month.

    The month that is unfinished at the valuation date is left out, even if the claim ended in it. So is one
    that began before the study.
    """
    first = pl.col("elimination_months").cast(pl.Int32) + 1
    if study_start:
        first = pl.max_horizontal(first, CLAIM_MONTHS.number(pl.lit(study_start) - DAY) + 1)
    horizon = CLAIM_MONTHS.end(CLAIM_MONTHS.number(pl.lit(valuation_date) + DAY) - 1)
    ended = ENDED.fill_null(FOREVER)
    spans = claims.with_columns(
        start=CLAIM_MONTHS.start(first),
        end=pl.min_horizontal(ended, horizon),
        event=REASON.is_in(["death", "recovery"]).fill_null(False) & (ended <= horizon),
    )
    return within(spans, study_start, valuation_date)


def termination_cells(spans: pl.LazyFrame, bases: Sequence[Basis]) -> pl.DataFrame:
    """The month of a death or recovery counts in full; that of an expiry or settlement, by its days."""
    added = sums(
        actual_deaths=REASON.eq_missing("death") * 1.0, actual_recoveries=REASON.eq_missing("recovery") * 1.0
    )
    cells = expose(spans, CLAIM_MONTHS, list(_CLAIM_KEYS), added, event_in_full=True)
    cells = cells.with_columns(duration_month=PERIOD.cast(pl.Int64)).drop("period")
    monthly = partial(over, wanted=1)
    return with_expected(cells.sort(*_CLAIM_KEYS, "duration_month").collect(), bases, monthly)


def study_termination(
    claims: pl.DataFrame,
    bases: Sequence[Basis],
    settings: DisabilitySettings,
    valuation_date: date,
    shards: Shards,
) -> Outcome:
    """Termination, open claims, survival and reserves of checked claims that have `amount` and `ceded`."""
    claims = claims.filter(valuation_date >= DISABLED).with_columns(
        age=age_on(DISABLED).cast(pl.Int64), incurral_quarter=DISABLED.dt.truncate("1q")
    )
    spans = claim_spans(claims, settings.study_start, valuation_date)
    cells = in_shards(
        shards, spans, partial(termination_cells, bases=bases), ["duration_month", *_CLAIM_KEYS]
    )
    study = Study(TERMINATION_CELLS, "LTD termination", TERMINATION, cells, bases, settings.standard)
    year = pl.col("incurral_quarter").dt.year()
    dimensions = {
        "duration_band": DURATION_BAND,
        "duration_year": (pl.col("duration_month") + 11) // 12,
        "incurral_year": year,
        "age_band": AGE_BAND,
    }
    outcome = study.results(dimensions | {key: pl.col(key) for key in list(_CLAIM_KEYS)[2:]}, year)
    study.propose(outcome, settings.propose_termination_by)
    if (unexplained := claims.filter(valuation_date >= ENDED, REASON.is_null())).height:
        message = (
            f"{unexplained.height:,} claims, such as {unexplained['claim_id'][0]}, ended with no end_reason. "
            "They are censored, so any deaths or recoveries among them are missing from actual."
        )
        outcome.add_finding(Finding("warning", TERMINATION_CELLS.name, "no_end_reason", message))

    curves = continuance(claims, bases[0], settings, valuation_date)
    outcome.add(SURVIVAL, kaplan_meier(cells, settings.standard))
    recent = claims.filter((settings.study_start or date.min) <= DISABLED)
    outcome.add(OPEN_CLAIMS, open_claims(recent, curves, valuation_date, shards))
    segments, by = study.segments(settings.propose_termination_by)
    outcome.merge(value_claims(claims, curves, segments, by, settings, valuation_date))
    return outcome
