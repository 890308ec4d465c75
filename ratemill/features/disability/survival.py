"""The Kaplan-Meier curve of claims, beside the table's."""

import polars as pl

from ratemill.actuarial.credibility import CredibilityStandard
from ratemill.frames import ratio, sum_if_all_known


def kaplan_meier(cells: pl.LazyFrame, standard: CredibilityStandard) -> pl.DataFrame:
    """The Kaplan-Meier (product-limit) curve on months of duration, for each sex and elimination period.

    With d the deaths and recoveries in a month and n its exposure, over the months so far:

        S      = product of (1 - d / n)
        V      = sum of d / (n (n - d)), Greenwood's variance of log S
        limits = S ^ exp(+/- z sqrt(V) / log S)

    These log-log limits stay between 0 and 1, and are blank while S is at either. A claim censored in a month
    counts in n by its days. The curve starts from 1 at the first month observed, and pools all ages. The
    table's curve has expected in place of d, and is blank from the first month in which a claim has no rate.
    """
    curve = ["sex", "elimination_months"]
    exposure, actual, expected, survival = map(pl.col, ("exposure", "actual", "expected", "survival"))
    months = (
        cells.group_by(*curve, "duration_month")
        .agg(exposure.sum(), actual.sum(), expected=sum_if_all_known(expected))
        .sort(*curve, "duration_month")
        .with_columns(
            survival=(1 - actual / exposure).clip(lower_bound=0).cum_prod().over(curve),
            variance=ratio(actual, exposure * (exposure - actual)).cum_sum().over(curve),
            table_survival=pl.when(expected.is_null().cum_sum() == 0)
            .then((1 - expected / exposure).cum_prod())
            .over(curve),
        )
    )
    inside = survival.is_between(0, 1, closed="none")
    spread = pl.when(inside).then(standard.z * pl.col("variance").sqrt() / -survival.log())
    return months.with_columns(
        survival_lower=pl.when(inside).then(survival ** spread.exp()),
        survival_upper=pl.when(inside).then(survival ** (-spread).exp()),
    ).collect()
