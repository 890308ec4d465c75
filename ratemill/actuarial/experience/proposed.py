"""Proposed rates: a study's first basis, moved towards its experience as far as that is credible."""

from collections.abc import Mapping, Sequence

import polars as pl

from ratemill.actuarial.credibility import CredibilityStandard
from ratemill.actuarial.experience.bands import AGE_BAND, DURATION_BAND
from ratemill.actuarial.experience.basis import KEYS, Basis, convert_rate_period
from ratemill.actuarial.experience.cells import sum_cells
from ratemill.actuarial.experience.decrements import Decrement
from ratemill.actuarial.experience.summary import actual_to_expected
from ratemill.actuarial.periods import MONTHS

_SEGMENTS = {
    "sex": pl.col("sex"),
    "elimination_months": pl.col("elimination_months"),
    "age_band": AGE_BAND,
    "duration_band": DURATION_BAND,
}


def _segments(names: Sequence[str]) -> Mapping[str, pl.Expr]:
    """A segment's label. It is text, so that a frame's own columns stay as they are."""
    return {"segment": pl.concat_str(pl.lit(""), *(_SEGMENTS[name] for name in names), separator="|")}


def segment_experience(
    cells: pl.LazyFrame, by: Sequence[str], standard: CredibilityStandard, suffix: str = ""
) -> pl.DataFrame:
    summed = sum_cells(cells, _segments(by)).collect().drop_nulls("actual" + suffix)
    found = actual_to_expected(summed, ["segment"], standard, suffix=suffix)
    return found.select("segment", "ae", "credibility", "ae_credible")


def with_experience(frame: pl.DataFrame, segments: pl.DataFrame, by: Sequence[str]) -> pl.DataFrame:
    """Add `ae`, `credibility` and `ae_credible`. A segment without experience keeps its table."""
    return (
        frame.with_columns(**_segments(by))
        .join(segments, on="segment", how="left", maintain_order="left")
        .with_columns(pl.col("credibility").fill_null(0), pl.col("ae_credible").fill_null(1))
        .drop("segment")
    )


def usable_segments(by: Sequence[str], basis: Basis) -> list[str]:
    """The segments that every rate of the basis belongs to one of."""
    rates = basis.rates.with_columns(
        duration_band=pl.coalesce("duration_month", "duration_year"), age_band="age"
    )
    return [name for name in by if not rates[name].null_count()]


def proposed_rates(
    basis: Basis, decrement: Decrement, segments: pl.DataFrame, by: Sequence[str]
) -> pl.DataFrame:
    """The basis's rates and their proposals, in the tables and units in which a manual usually has them.

        proposed = rate x (Z x A/E + 1 - Z)

    A/E and its credibility Z are those of the rate's segment, so the table is the complement of credibility,
    and keeps its shape within a segment. A/E by duration is of monthly probabilities: a yearly rate is made
    monthly, multiplied, capped at 1 and made yearly again. There is no smoothing between segments, trend or
    margin.
    """
    rate, months, factor = pl.col("rate"), pl.col("months"), pl.col("ae_credible")
    if decrement.by_duration:
        proposed = convert_rate_period(
            (convert_rate_period(rate, months, 1) * factor).clip(upper_bound=1), 1, months
        )
        unit = pl.lit(decrement.scale)
    else:
        proposed = rate * factor
        unit = decrement.scale * months / MONTHS[decrement.per]
    places = basis.rates.select(
        "sex",
        "elimination_months",
        pl.col("age").cast(pl.Int64),
        duration_month=pl.coalesce("duration_month", 12 * pl.col("duration_year")),
    )
    found = with_experience(places, segments, by).select("ae", "credibility", "ae_credible")
    rows = basis.rates.hstack(found).with_columns(
        table_name=pl.when(months == 1)
        .then(pl.lit(decrement.tables[0]))
        .otherwise(pl.lit(decrement.tables[-1])),
        current=rate / unit,
        value=proposed / unit,
    )
    return rows.sort("table_name", *KEYS)
