"""Methods that rest on a payment pattern: the chain ladder, Bornhuetter-Ferguson and Cape Cod."""

from functools import partial

import polars as pl

from ratemill.reserving import mack
from ratemill.reserving.model import ORIGIN, Estimate, Triangles, by_origin, finite, warn
from ratemill.reserving.pattern import at_ages, paid_pattern
from ratemill.reserving.settings import BornhuetterFerguson, CapeCod, Development, Patterned

PAID, EXPOSURE, ULTIMATE = pl.col("paid"), pl.col("exposure"), pl.col("ultimate")
SHARE_PAID = 1 / pl.col("to_ultimate")


def chain_ladder(triangles: Triangles, method: Development) -> Estimate:
    """Ultimate = paid x the factor to ultimate, with Mack's standard error."""
    estimate = developed(triangles, method)
    estimate.origins = mack.with_errors(estimate.origins, method)
    unpaid = estimate.origins.filter((PAID == 0) & (pl.col("to_ultimate") > 1)).sort("start")
    message = "origin {} has paid nothing, so development gives it no reserve"
    estimate.warnings.append(warn(unpaid, "nothing_paid", message, "origin"))
    if not (method.factors or method.completion_factors):
        unknown = estimate.origins.filter(pl.col("std_error").is_null() & ULTIMATE.is_not_null())
        message = "there are too few link ratios for a standard error of origin {}, or of the total"
        estimate.warnings.append(warn(unknown.sort("start"), "std_error", message, "origin"))
    return estimate


def bornhuetter_ferguson(triangles: Triangles, method: BornhuetterFerguson) -> Estimate:
    """Ultimate = paid + exposure x the expected ratio x the share not yet paid."""
    ratio = method.expected_ratio
    return _from_exposure(triangles, method, by_origin(ratio) if isinstance(ratio, dict) else pl.lit(ratio))


def cape_cod(triangles: Triangles, method: CapeCod) -> Estimate:
    """Bornhuetter-Ferguson, with paid over used-up exposure, at each origin's cost level, as the ratio."""
    level = (1 + method.trend) ** ((pl.col("start") - pl.col("start").max().over("triangle")) / 12)
    used_up = finite(EXPOSURE * SHARE_PAID)
    paid = pl.when(used_up.is_not_null()).then(PAID / pl.col("level"))
    ratio = paid.sum().over("triangle") / used_up.sum().over("triangle") * pl.col("level")
    return _from_exposure(triangles, method, ratio, level=level)


def developed(triangles: Triangles, method: Patterned) -> Estimate:
    """Paid developed to ultimate by the method's pattern: the start of each of these methods."""
    pattern, warnings = paid_pattern(triangles, method)
    origins = at_ages(triangles.latest, pattern).with_columns(ultimate=finite(PAID * pl.col("to_ultimate")))
    between = origins.filter(pl.col("interpolated") & ULTIMATE.is_not_null())
    message = "the pattern is interpolated at {} months, between the ages that it was measured at"
    warnings.append(warn(between, "interpolated", message, "development"))
    return Estimate(origins, pattern, partial(forecast, origins, pattern, ULTIMATE), warnings)


def forecast(
    origins: pl.DataFrame, pattern: pl.DataFrame, whole: pl.Expr, later: pl.DataFrame
) -> pl.DataFrame:
    """Expected paid at later ages: paid now, plus the pattern's further share of `whole`."""
    now = origins.select(*ORIGIN, paid_now=PAID, share_now=SHARE_PAID, whole=whole)
    further = pl.col("whole") * (SHARE_PAID - pl.col("share_now"))
    return at_ages(later, pattern).join(now, on=ORIGIN).with_columns(expected=pl.col("paid_now") + further)


def _from_exposure(triangles: Triangles, method: Patterned, ratio: pl.Expr, **first: pl.Expr) -> Estimate:
    exposed = triangles.among(triangles.latest.filter(EXPOSURE.is_not_null()))
    estimate = developed(exposed, method)
    assert estimate.factors is not None
    prior = EXPOSURE * pl.col("expected_ratio")
    unpaid = pl.when(SHARE_PAID == 1).then(0.0).otherwise(prior * (1 - SHARE_PAID))
    estimate.origins = (
        estimate.origins.with_columns(**first)
        .with_columns(expected_ratio=finite(ratio))
        .with_columns(ultimate=finite(PAID + unpaid))
    )
    estimate.forecast = partial(forecast, estimate.origins, estimate.factors, prior)
    lacking = estimate.origins.filter(prior.is_null() & ULTIMATE.is_null()).sort("start")
    estimate.warnings += [
        warn(
            triangles.latest.join(exposed.latest, on="triangle", how="anti"),
            "exposure",
            "skipped: no exposure",
        ),
        warn(lacking, "exposure", "origin {} has no exposure or no expected ratio", "origin"),
    ]
    return estimate
