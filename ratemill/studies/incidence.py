"""Disability incidence: actual against expected new claims."""

from collections.abc import Sequence
from datetime import date
from functools import partial

import polars as pl

from ratemill.findings import Finding
from ratemill.outcome import Outcome
from ratemill.schema import Table, column
from ratemill.shards import Shards
from ratemill.studies import completion
from ratemill.studies.basis import Basis
from ratemill.studies.cells import (
    AGE_BAND,
    ELIMINATION,
    GROUP,
    QUARTER,
    SEX,
    measure_columns,
    sums,
    with_expected,
)
from ratemill.studies.claims import DISABLED, active_spans
from ratemill.studies.cover import life_years, within
from ratemill.studies.mix import CHANGE, changes
from ratemill.studies.results import Study
from ratemill.studies.settings import DisabilitySettings, IncidenceSettings
from ratemill.studies.sharded import in_shards
from ratemill.studies.sources import INCIDENCE

_KEYS = {
    "quarter": QUARTER,
    "age": column("integer", "Age last birthday."),
    "sex": SEX,
    "elimination_months": ELIMINATION,
    "group_id": GROUP,
}

INCIDENCE_CELLS = Table(
    name="studies.ltd_incidence",
    description="Actual and expected new disability claims, from lives and claims, at the finest grain.",
    columns=_KEYS | measure_columns("life-years", "new claims", "monthly benefit") | completion.COLUMNS,
)

_MIXES = {"age_band": AGE_BAND} | {key: pl.col(key) for key in ("sex", "elimination_months", "group_id")}
_YEAR = pl.col("quarter").dt.year()


def incidence_cells(spans: pl.LazyFrame, bases: Sequence[Basis]) -> pl.DataFrame:
    return with_expected(life_years(spans, ["sex", "elimination_months", "group_id"], sums()), bases)


def study_incidence(
    lives: pl.DataFrame,
    claims: pl.DataFrame,
    bases: Sequence[Basis],
    settings: DisabilitySettings,
    valuation_date: date,
    shards: Shards,
) -> Outcome:
    """The incidence study of checked lives and claims that have `amount` and `ceded`."""
    outcome = Outcome()
    spans = active_spans(lives, claims, resume_after_recovery=settings.resume_after_recovery)
    spans = within(spans, settings.study_start, valuation_date)
    in_study = claims.filter(DISABLED.is_between(settings.study_start or date.min, valuation_date))
    counted = pl.col("claim_id").is_in(spans.filter("event")["claim_id"].implode())
    if (repeats := in_study.filter(~counted)).height:
        message = (
            f"{repeats.height:,} claims, such as {repeats['claim_id'][0]}, follow an earlier claim that "
            "ended the life's exposure, so they count for termination but not for incidence. "
            "The setting resume_after_recovery changes this."
        )
        outcome.add_finding(Finding("warning", INCIDENCE_CELLS.name, "repeat_claims", message))

    spans = spans.select("start", "end", "event", "birth_date", "amount", "ceded", *list(_KEYS)[2:])
    cells = in_shards(shards, spans, partial(incidence_cells, bases=bases), list(_KEYS))
    cells = _completed(cells, in_study.filter(counted), settings, valuation_date)
    outcome.merge(incidence_results(INCIDENCE_CELLS, "LTD incidence", cells, bases, settings))
    return outcome


def _completed(
    cells: pl.LazyFrame, claims: pl.DataFrame, settings: DisabilitySettings, valuation_date: date
) -> pl.LazyFrame:
    through = max(settings.reported_through or valuation_date, valuation_date)
    quarters = cells.select("quarter").unique().collect()
    if settings.reported_shares:
        share = completion.stated_share(settings.reported_shares, valuation_date)
        quarters = quarters.with_columns(reported_share=share)
    else:
        lags = completion.lag_distribution(claims, through)
        quarters = completion.shares_from_lag(quarters, lags, valuation_date, through)
    known = claims.group_by(quarter=DISABLED.dt.truncate("1q")).agg(
        _known=(pl.col("report_date") <= through).fill_null(True).mean()
    )
    cells = cells.join(
        quarters.join(known, on="quarter", how="left").lazy(), on="quarter", maintain_order="left"
    )
    return completion.completed(cells, through, settings.mature_at, pl.col("_known").fill_null(1))


def incidence_results(
    table: Table, title: str, cells: pl.LazyFrame, bases: Sequence[Basis], settings: IncidenceSettings
) -> Outcome:
    """Everything that follows from completed cells, whether they came from lives or were given."""
    study = Study(table, title, INCIDENCE, cells, bases, settings.standard)
    outcome = study.results({"quarter": pl.col("quarter"), "year": _YEAR, **_MIXES}, _YEAR)
    study.propose(outcome, settings.propose_incidence_by, where=~pl.col("immature"))
    outcome.add(CHANGE, changes(study.name, cells, _MIXES))
    immature = cells.filter("immature").select(pl.col("quarter").unique().sort()).collect()["quarter"]
    if immature.len():
        named = [f"{day.year}-Q{(day.month + 2) // 3}" for day in immature]
        listed = " and ".join(named) if len(named) < 3 else f"{named[0]} to {named[-1]}"
        outcome.notes[-1] += f" Immature: {listed}."
    return outcome
