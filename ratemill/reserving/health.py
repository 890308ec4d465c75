"""Health IBNR: completion factors, cost per member per month, and a trended cost for the latest months."""

from functools import partial

import polars as pl

from ratemill.reserving.development import EXPOSURE, PAID, SHARE_PAID, ULTIMATE, developed, forecast
from ratemill.reserving.model import Estimate, Triangles, finite, warn
from ratemill.reserving.settings import Completion, Pmpm

_COMPLETION, _COMPLETED, _TRENDED = pl.col("completion_factor"), pl.col("completed"), pl.col("trended_pmpm")


def from_lags(triangles: Triangles, method: Completion) -> Estimate:
    """Complete each month by the factors of its lag triangle."""
    pattern = developed(triangles, method)
    assert pattern.factors is not None
    estimate = from_factors(pattern.origins.with_columns(completion_factor=finite(SHARE_PAID)), method)
    whole = pl.when(_COMPLETION == 1).then(ULTIMATE).otherwise((ULTIMATE - PAID) / (1 - _COMPLETION))
    estimate.factors = pattern.factors
    estimate.forecast = partial(forecast, estimate.origins, pattern.factors, whole)
    estimate.warnings += pattern.warnings
    return estimate


def from_factors(months: pl.DataFrame, method: Completion) -> Estimate:
    """Incurred = paid / completion factor, or members x a trended PMPM; IBNR is incurred less paid.

    Exposure is member months. An overridden month never falls below what it has already paid.
    """
    override = method.pmpm
    months = months.sort("start").with_columns(
        completed=finite(PAID / _COMPLETION),
        to_ultimate=finite(1 / _COMPLETION),
        overridden=(override.below > _COMPLETION).fill_null(False) if override else False,
    )
    months = _with_trended(months, override) if override else months.with_columns(trended_pmpm=None)
    trended = _TRENDED.cast(pl.Float64) * EXPOSURE
    floored = pl.when(trended < PAID).then(PAID).otherwise(trended)
    months = months.with_columns(ultimate=pl.when("overridden").then(floored).otherwise(_COMPLETED))
    detail = months.with_columns(
        members=EXPOSURE,
        completed_pmpm=finite(_COMPLETED / EXPOSURE),
        incurred=ULTIMATE,
        pmpm=finite(ULTIMATE / EXPOSURE),
        ibnr=ULTIMATE - PAID,
    )
    lacking = months.filter(pl.col("overridden") & ULTIMATE.is_null())
    message = "the PMPM override of {} needs its members, and earlier months with members above the threshold"
    return Estimate(months, warnings=[warn(lacking, "pmpm", message, "origin")], details={"ibnr": detail})


def _with_trended(months: pl.DataFrame, override: Pmpm) -> pl.DataFrame:
    """The base months' cost per member, each trended from its own month to the month estimated."""
    level = (1 + override.trend) ** ((pl.col("start") - pl.col("start").max().over("triangle")) / 12)
    months = months.with_columns(level=level)
    base = (
        months.filter(~pl.col("overridden"), EXPOSURE > 0, _COMPLETED.is_not_null())
        .filter(pl.col("start") > pl.col("start").max().over("triangle") - override.base_months)
        .group_by("triangle")
        .agg(base=(_COMPLETED / pl.col("level")).sum() / EXPOSURE.sum())
    )
    return months.join(base, on="triangle", how="left", maintain_order="left").with_columns(
        trended_pmpm=pl.col("base") * pl.col("level")
    )
