"""The paid chain ladder, or development method.

    ultimate = paid to date x the factor to ultimate at the origin's age

`actuarial.triangles.pattern` says how the factors are averaged, selected and interpolated. By default they
are weighted by volume over all origins, and there is no tail. The standard errors are in `mack`.

Each origin is taken to develop as the earlier ones did: nothing is adjusted for a change in payment speed, in
inflation or in the mix of business. An origin that has paid nothing gets no reserve. Case reserves are not
used, and nothing is discounted.
"""

import polars as pl

from ratemill.actuarial.triangles.model import Triangles
from ratemill.features.reserving.findings import triangle_warnings
from ratemill.features.reserving.methods import mack
from ratemill.features.reserving.methods.estimate import Estimate
from ratemill.features.reserving.methods.payment_pattern import PAID, ULTIMATE, developed
from ratemill.features.reserving.settings import Development


def fit(triangles: Triangles, method: Development) -> Estimate:
    estimate = developed(triangles, method)
    estimate.origins = mack.with_errors(estimate.origins, method)
    nothing_paid = estimate.origins.filter((PAID == 0) & (pl.col("to_ultimate") > 1)).sort("start")
    message = "origin {} has paid nothing, so development gives it no reserve"
    estimate.warnings.append(triangle_warnings(nothing_paid, "nothing_paid", message, "origin"))
    if not (method.factors or method.completion_factors):
        unknown = estimate.origins.filter(pl.col("std_error").is_null() & ULTIMATE.is_not_null())
        message = "there are too few link ratios for a standard error of origin {}, or of the total"
        estimate.warnings.append(triangle_warnings(unknown.sort("start"), "std_error", message, "origin"))
    return estimate
