"""Group life: actual against expected deaths, from lives or from totals by age and sex."""

from collections.abc import Sequence
from datetime import date
from functools import partial
from pathlib import Path

import polars as pl

from ratemill.inputs import InputFolder, Rows, load_settings
from ratemill.manual import Manual
from ratemill.outcome import Outcome, skipped
from ratemill.schema import Column, Table, column
from ratemill.shards import Shards
from ratemill.studies.basis import Basis
from ratemill.studies.cells import AGE_BAND, GROUP, QUARTER, SEX, measure_columns, sums, with_expected
from ratemill.studies.cover import COVER_END, checked_cover, life_columns, life_years, within
from ratemill.studies.quarterly import until
from ratemill.studies.reinsurance import ceded
from ratemill.studies.results import Study
from ratemill.studies.settings import LifeSettings
from ratemill.studies.sharded import in_shards
from ratemill.studies.sources import MORTALITY, Sources
from ratemill.studies.statistics import ratio


def _amount(description: str) -> Column:
    return column("number", description, optional=True, minimum=0)


LIVES = Table(
    name="life.lives",
    description="Lives insured for group life: a row for each period of cover.",
    id="life_id",
    columns=life_columns(amount=column("number", "Amount of insurance.", minimum=0))
    | {"death_date": column("date", "Day of death; blank if alive.", blank=True)},
)

_KEYS = {
    "age": column("integer", "Age last birthday.", minimum=0, maximum=120),
    "sex": SEX,
    "group_id": GROUP,
}
_GROUPED_KEYS = {
    "year": column("integer", "Calendar year.", optional=True, minimum=1900, maximum=2200),
    **_KEYS,
}

TOTALS = Table(
    name="life.grouped",
    description="Group life cover and claims, totalled by age and sex.",
    unique=tuple(sorted(_GROUPED_KEYS)),
    columns={
        **_GROUPED_KEYS,
        "months": column("number", "Months that the row covers.", default=12, minimum=0),
        "volume": column("number", "Average amount of insurance in force.", minimum=0),
        "claim_amount": _amount("Amount of the claims."),
        "claim_rate": _amount("Monthly claims per 1,000 of volume, in place of claim_amount."),
        "lives": _amount("Average number of lives."),
        "claims": _amount("Number of deaths."),
        "average_amount": _amount("Average amount on a life, from which to estimate absent counts."),
    },
)

_MEASURES = measure_columns("life-years", "deaths", "amount of insurance")
LIFE_CELLS = Table(
    name="studies.life",
    description="Actual and expected group life deaths, from lives, at the finest grain.",
    columns={"quarter": QUARTER, **_KEYS, **_MEASURES},
)
GROUPED_CELLS = Table(
    name="studies.life_grouped",
    description="Actual and expected group life deaths, from totals by age and sex.",
    columns=_GROUPED_KEYS | _MEASURES,
)


def study_life(folder: Path, manuals: Sequence[Manual], as_of: date, shards: Shards) -> Outcome:
    """A study of the folder's `lives`, and another of its `grouped` totals. Either may be absent."""
    settings = load_settings(folder, LifeSettings)
    lives, totals = InputFolder(folder, settings).read(LIVES), InputFolder(folder, settings).read(TOTALS)
    if lives is None and totals is None:
        return skipped("Group life studies", f"{folder.name}/lives or grouped")
    valuation_date, outcome = settings.valuation_date or as_of, Outcome()
    bases = Sources(folder, manuals, valuation_date).bases(settings.mortality, MORTALITY)
    studies = []
    if lives is not None:
        lives = _checked_lives(lives)
        spans = within(_spans(lives.frame, settings), settings.study_start, valuation_date)
        cells = in_shards(shards, spans, partial(life_cells, bases=bases), ["quarter", *_KEYS])
        studies.append((LIFE_CELLS, "Group life", cells, pl.col("quarter").dt.year()))
        lives.record_counts(outcome)
    if totals is not None:
        totals = _checked_totals(totals)
        begun = until(totals, pl.date("year", 1, 1), valuation_date, outcome)
        cells = with_expected(_grouped_cells(begun, settings), bases).lazy()
        studies.append((GROUPED_CELLS, "Grouped life", cells, pl.col("year")))
        totals.record_counts(outcome)
    for table, title, cells, year in studies:
        study = Study(table, title, MORTALITY, cells, bases, settings.standard, measure="amount")
        dimensions = {
            "year": year,
            "age_band": AGE_BAND,
            "sex": pl.col("sex"),
            "group_id": pl.col("group_id"),
        }
        outcome.merge(study.results(dimensions, year))
        study.propose(outcome, settings.propose_by)
    return outcome


def life_cells(spans: pl.LazyFrame, bases: Sequence[Basis]) -> pl.DataFrame:
    return with_expected(life_years(spans, ["sex", "group_id"], sums()), bases)


_DIED = pl.col("death_date").min().over("life_id")


def _checked_lives(lives: Rows) -> Rows:
    """A death may stand on any or all of a life's rows. One after cover has ended is no claim."""
    lives = checked_cover(lives)
    differs = pl.col("death_date").max().over("life_id") > _DIED
    lives = lives.reject(differs, "death_date", "this life's rows differ in death_date")
    return lives.reject(
        pl.col("coverage_start") > _DIED, "coverage_start", "cover starts after the life's death"
    )


def _spans(lives: pl.DataFrame, settings: LifeSettings) -> pl.DataFrame:
    return lives.select(
        "birth_date",
        "sex",
        "group_id",
        "amount",
        ceded=ceded(pl.col("amount"), settings.reinsurance),
        start="coverage_start",
        end=pl.min_horizontal(COVER_END, _DIED),
        event=(_DIED <= COVER_END).fill_null(False),
    )


def _checked_totals(totals: Rows) -> Rows:
    amount, rate = pl.col("claim_amount"), pl.col("claim_rate")
    totals = totals.reject(
        amount.is_null() == rate.is_null(), "claim_amount", "give one of claim_amount and claim_rate"
    )
    empty = (pl.col("volume") == 0) | (pl.col("months") == 0)
    return totals.reject(empty & (amount > 0), "claim_amount", "there are claims but no cover")


def _grouped_cells(totals: pl.DataFrame, settings: LifeSettings) -> pl.DataFrame:
    """A row's claims are taken to be of equal size. Without counts there is no interval or credibility."""
    volume, months, average = pl.col("volume"), pl.col("months"), pl.col("average_amount")
    claimed = pl.col("claim_amount").fill_null(pl.col("claim_rate") * volume / 1000 * months)
    lives = pl.col("lives").fill_null(ratio(volume, average))
    claims = pl.col("claims").fill_null(ratio(claimed, average.fill_null(ratio(volume, lives))))
    return totals.sort(*_GROUPED_KEYS).select(
        *_GROUPED_KEYS,
        exposure=lives * months / 12,
        actual=claims,
        exposure_amount=volume * months / 12,
        actual_amount=claimed,
        actual_amount_squared=pl.when(claimed == 0).then(0.0).otherwise(ratio(claimed**2, claims)),
        exposure_ceded=ceded(volume, settings.reinsurance, grouped=True) * months / 12,
        actual_ceded=ceded(claimed, settings.reinsurance, grouped=True),
    )
