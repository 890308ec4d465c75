"""Proposed rates: a study's first basis, moved towards its experience as far as that is credible."""

from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from ratemill.actuarial.credibility import CredibilityStandard, balanced_factors
from ratemill.actuarial.experience.bands import AGE_BAND, DURATION_BAND
from ratemill.actuarial.experience.basis import KEYS, Basis, convert_rate_period
from ratemill.actuarial.experience.cells import sum_cells
from ratemill.actuarial.experience.decrements import Decrement
from ratemill.actuarial.experience.summary import actual_to_expected
from ratemill.actuarial.periods import MONTHS
from ratemill.frames import ratio

SEGMENTS = {
    "sex": pl.col("sex"),
    "elimination_months": pl.col("elimination_months"),
    "age_band": AGE_BAND,
    "duration_band": DURATION_BAND,
}
_RATE, _MONTHS, _FACTOR = pl.col("rate"), pl.col("months"), pl.col("factor")
_BALANCING_ROUNDS = 4
"""One is exact for rates by age. Yearly probabilities are not linear in the factor, and need a few."""


def segment_label(names: Sequence[str]) -> pl.Expr:
    """A segment's label. It is text, so that a frame's own columns stay as they are."""
    return pl.concat_str(pl.lit(""), *(SEGMENTS[name] for name in names), separator="|")


def segment_experience(
    cells: pl.LazyFrame, by: Sequence[str], standard: CredibilityStandard, suffix: str = ""
) -> pl.DataFrame:
    """Each segment's `ae`, its limits, `credibility` and balanced `factor`; the `block`'s credible A/E."""
    summed = sum_cells(cells, {"segment": segment_label(by)}).collect().drop_nulls("actual" + suffix)
    whole = actual_to_expected(summed, [], standard, suffix=suffix)["ae_credible"].drop_nulls()
    block = 1.0 if whole.is_empty() else whole.item()
    found = actual_to_expected(summed, ["segment"], standard, suffix=suffix).sort("segment")
    figures = ("ae", "ae_lower", "ae_upper", "credibility")
    return found.select("segment", *figures, factor=balanced_factors(found, block), block=block)


def with_experience(frame: pl.DataFrame, segments: pl.DataFrame, by: Sequence[str]) -> pl.DataFrame:
    """Add `ae`, `credibility` and `factor`. A segment without experience takes the block's credible A/E."""
    return (
        frame.with_columns(segment=segment_label(by))
        .join(segments, on="segment", how="left", maintain_order="left")
        .with_columns(pl.col("credibility").fill_null(0), _FACTOR.fill_null(_block(segments)))
        .drop("segment", "block")
    )


def _block(segments: pl.DataFrame) -> float:
    return 1.0 if segments.is_empty() else float(segments["block"][0])


def usable_segments(by: Sequence[str], basis: Basis) -> list[str]:
    """The segments that every rate of the basis belongs to one of."""
    rates = basis.rates.with_columns(
        duration_band=pl.coalesce("duration_month", "duration_year"), age_band="age"
    )
    return [name for name in by if not rates[name].null_count()]


def proposed_rates(
    basis: Basis, decrement: Decrement, segments: pl.DataFrame, by: Sequence[str], expected: pl.DataFrame
) -> pl.DataFrame:
    """The basis's rates and their proposals, in the tables and units in which a manual usually has them.

        proposed = rate x factor

    The factor is that of the rate's segment (`balanced_factors`), so the table keeps its ages, and its shape
    within a segment. Between ages of different segments the rates are interpolated, which moves the total. So
    all are scaled once more, until the table gives the block's credible A/E on `expected`: the study's
    expected values by the basis's keys.

    A/E by duration is of monthly probabilities: a rate is made monthly, multiplied, capped at 1 and put back.
    There is no smoothing between segments, trend or margin.
    """
    places = basis.rates.select(
        "sex",
        "elimination_months",
        pl.col("age").ceil().cast(pl.Int64),
        duration_month=pl.coalesce("duration_month", 12 * pl.col("duration_year")),
    )
    rows = basis.rates.hstack(with_experience(places, segments, by).select("ae", "credibility", "factor"))
    for _ in range(_BALANCING_ROUNDS if decrement.by_duration else 1):
        proposal = replace(basis, rates=rows.with_columns(rate=_moved(decrement)).select(basis.rates.columns))
        if reached := _relative_cost(proposal, basis, decrement, expected):
            rows = rows.with_columns(_FACTOR * _block(segments) / reached)
    monthly = pl.col("duration_month").is_not_null()
    return rows.with_columns(
        table_name=pl.when(monthly).then(pl.lit(decrement.tables[0])).otherwise(pl.lit(decrement.tables[-1])),
        current=_in_usual_unit(_RATE, decrement, monthly),
        value=_in_usual_unit(_moved(decrement), decrement, monthly),
        ages=pl.when(pl.col("age").is_not_null()).then(pl.lit("bands" if basis.banded else "points")),
    ).sort("table_name", *KEYS)


def _moved(decrement: Decrement) -> pl.Expr:
    if not decrement.by_duration:
        return _RATE * _FACTOR
    monthly = convert_rate_period(_RATE, _MONTHS, 1) * _FACTOR
    return convert_rate_period(monthly.clip(upper_bound=1), 1, _MONTHS)


def _in_usual_unit(rate: pl.Expr, decrement: Decrement, monthly: pl.Expr) -> pl.Expr:
    if decrement.by_duration:
        return convert_rate_period(rate, _MONTHS, pl.when(monthly).then(1).otherwise(12)) / decrement.scale
    return rate / (decrement.scale * _MONTHS / MONTHS[decrement.per])


def _relative_cost(proposal: Basis, basis: Basis, decrement: Decrement, cells: pl.DataFrame) -> float | None:
    """The cells' expected claims on the proposal, over those on the basis."""
    monthly = convert_rate_period(_RATE, _MONTHS, 1) if decrement.by_duration else _RATE / _MONTHS
    old, new = (each.at(cells).select(monthly).to_series() for each in (basis, proposal))
    moved = pl.col("expected") * ratio(pl.lit(new), pl.lit(old))
    cost: float | None = cells.select(
        ratio(moved.sum(), pl.col("expected").filter(moved.is_not_null()).sum())
    ).item()
    return cost
