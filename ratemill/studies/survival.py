"""The Kaplan-Meier curve of claims, beside the table's."""

import polars as pl

from ratemill.schema import Table, column
from ratemill.studies.cells import ELIMINATION, SEX, figure
from ratemill.studies.statistics import Standard, ratio

SURVIVAL = Table(
    name="studies.ltd_survival",
    description="The share of claims open after each month of duration, observed and on the first basis.",
    columns={
        "sex": SEX,
        "elimination_months": ELIMINATION,
        "duration_month": column("integer", "Month of duration, counted from 1 at disablement."),
        "exposure": figure("Claims at risk in the month; one censored in it counts by its days."),
        "actual": figure("Deaths and recoveries in the month."),
        "survival": figure("Kaplan-Meier estimate of the share still open at the month's end."),
        "survival_lower": figure("Its lower confidence limit."),
        "survival_upper": figure("Its upper confidence limit."),
        "table_survival": figure("The same share at the table's rates for the claims at risk."),
    },
)


def kaplan_meier(cells: pl.LazyFrame, standard: Standard) -> pl.DataFrame:
    """The product-limit curve on months of duration, for each sex and elimination period.

    Limits use Greenwood's variance on the log-log scale, which keeps them between 0 and 1. They are blank
    while the curve is at 1 or 0.
    """
    curve = ["sex", "elimination_months"]
    exposure, actual, expected, survival = map(pl.col, ("exposure", "actual", "expected", "survival"))
    months = (
        cells.group_by(*curve, "duration_month")
        .agg(exposure.sum(), actual.sum(), expected=pl.when(expected.null_count() == 0).then(expected.sum()))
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
