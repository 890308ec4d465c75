"""Claim termination: actual against expected deaths and recoveries, by month of duration."""

from collections.abc import Sequence
from datetime import date
from functools import partial

import polars as pl

from ratemill.actuarial.experience.bands import AGE_BAND, DURATION_BAND
from ratemill.actuarial.experience.basis import Basis, convert_rate_period
from ratemill.actuarial.experience.cells import count_and_amount_sums, with_expected
from ratemill.actuarial.experience.decrements import TERMINATION
from ratemill.actuarial.experience.exposure import FOREVER, PERIOD, clip_to_study, expose
from ratemill.actuarial.experience.sharded import cells_by_shard
from ratemill.actuarial.experience.study import Study
from ratemill.actuarial.experience.tables import LTD_CLASSES
from ratemill.actuarial.experience.windows import Window
from ratemill.actuarial.periods import CLAIM_MONTHS, DAY, QUARTERS, month_number
from ratemill.features.disability.claims import BENEFIT_END, DISABLED, ENDED, REASON, cite
from ratemill.features.disability.settings import DisabilitySettings
from ratemill.features.disability.tables import CLAIM_KEYS, TERMINATION_CELLS
from ratemill.findings import Finding
from ratemill.outcome import Outcome
from ratemill.shards import Shards


def claim_spans(claims: pl.DataFrame, study_start: date | None, valuation_date: date) -> pl.DataFrame:
    """The days of each claim from the end of its elimination period to the end of its last whole month.

    The month that is unfinished at the valuation date is left out, even if the claim ended in it. So is one
    that began before the study, and any time after the claim's `benefit_end_date`.
    """
    first = pl.col("elimination_months").cast(pl.Int32) + 1
    if study_start:
        first = pl.max_horizontal(first, CLAIM_MONTHS.number(pl.lit(study_start) - DAY) + 1)
    horizon = CLAIM_MONTHS.end(CLAIM_MONTHS.number(pl.lit(valuation_date) + DAY) - 1)
    horizon = pl.min_horizontal(horizon, BENEFIT_END)
    ended = ENDED.fill_null(FOREVER)
    spans = claims.with_columns(
        start=CLAIM_MONTHS.start(first),
        end=pl.min_horizontal(ended, horizon),
        event=REASON.is_in(["death", "recovery"]).fill_null(False) & (ended <= horizon),
    )
    return clip_to_study(spans, study_start, valuation_date)


def termination_cells(spans: pl.LazyFrame, bases: Sequence[Basis]) -> pl.DataFrame:
    """One shard's cells."""
    added = count_and_amount_sums(
        actual_deaths=REASON.eq_missing("death") * 1.0, actual_recoveries=REASON.eq_missing("recovery") * 1.0
    )
    # Month m of duration ends m calendar months after the eve of disablement.
    spans = spans.with_columns(eve=month_number(DISABLED - DAY))
    cells = (
        expose(spans, CLAIM_MONTHS, [*CLAIM_KEYS, "eve"], added, event_in_full=True)
        .group_by(
            *CLAIM_KEYS,
            duration_month=PERIOD.cast(pl.Int64),
            quarter=QUARTERS.start((pl.col("eve") + PERIOD) // 3),
        )
        .agg(pl.col(added.names).sum())
    )
    monthly = partial(convert_rate_period, wanted=1)
    return with_expected(cells.sort(*CLAIM_KEYS, "duration_month", "quarter").collect(), bases, monthly)


def study_termination(
    spans: pl.DataFrame,
    bases: Sequence[Basis],
    settings: DisabilitySettings,
    valuation_date: date,
    shards: Shards,
) -> Study:
    """Actual against expected deaths and recoveries, from `claim_spans` with `amount`, `ceded` and `age`.

        expected = claim-months of exposure x the basis's monthly probability

    Months of duration run from disablement, and exposure starts after the elimination period (`claim_spans`).
    The month of a death or recovery counts in full, as initial exposure. Any other end censors the claim, and
    its month counts by its days. The rate is that of the claim's sex, elimination period, age at disablement
    and duration; a yearly rate q becomes 1 - (1 - q)^(1/12).

    Deaths and recoveries are one decrement, as in Table GLD-8 of the Society of Actuaries Course 8 case study
    (2002). Expected values ignore diagnosis, and terminations that are reported late.
    """
    cells = cells_by_shard(shards, spans, partial(termination_cells, bases=bases), TERMINATION_CELLS.key)
    cells = cells.with_columns(year=pl.col("quarter").dt.year())
    window = Window(settings, "termination", start=settings.study_start, end=valuation_date, spans=spans)
    return Study(
        TERMINATION_CELLS,
        "LTD termination",
        TERMINATION,
        cells,
        bases,
        settings.standard,
        window=window,
        treaties=settings.reinsurance,
    )


def termination_results(
    study: Study, claims: pl.DataFrame, settings: DisabilitySettings, valuation_date: date
) -> Outcome:
    """The cells, their A/E by each dimension, and the proposed rates."""
    year = pl.col("incurral_quarter").dt.year()
    dimensions = {
        "duration_band": DURATION_BAND,
        "duration_year": (pl.col("duration_month") + 11) // 12,
        "incurral_year": year,
        "year": pl.col("year"),
        "age_band": AGE_BAND,
        "diagnosis": pl.col("diagnosis"),
    }
    outcome = study.results(dimensions | {key: pl.col(key) for key in LTD_CLASSES}, year)
    study.propose(outcome, settings.propose_termination_by, "propose_termination_by")
    if (unexplained := claims.filter(valuation_date >= ENDED, REASON.is_null())).height:
        message = (
            f"There is no end_reason for {cite(unexplained, 'closed claim')}. Such a claim is censored, so "
            "if it ended in death or recovery, that is missing from actual; and if it is in fact open, it "
            "lacks a reserve. Give the reasons, or set blank_end_reason to the one that they share, or to "
            "open."
        )
        outcome.add_finding(Finding("warning", TERMINATION_CELLS.name, "no_end_reason", message))
    return outcome
