"""A group's exposure, claims and large claims in any period of whole months."""

import polars as pl

from ratemill.frames import ratio, sum_if_all_known
from ratemill.inputs import ROW

_MONTH, _PAID, _START, _END = pl.col("month"), pl.col("paid"), pl.col("start"), pl.col("end")


def claimants_in(periods: pl.LazyFrame, claimant_months: pl.LazyFrame) -> pl.LazyFrame:
    """Each period's members whose `paid` passes its `pooling_point`, by the `excess`.

    A period with a run-in also takes the earlier claims that it paid.
    """
    earliest = _START.dt.offset_by(pl.format("-{}mo", "run_in_months"))
    paid_month = pl.col("paid_month")
    return (
        periods.with_columns(earliest=earliest)
        .join(claimant_months, on="group_id")
        .filter(
            _MONTH.is_between("earliest", "end"),
            ((paid_month >= _START) & (paid_month <= pl.col("paid_through"))).fill_null(True),
        )
        .group_by(ROW, "member_id", "pooling_point")
        .agg(_PAID.sum().round(4))
        .with_columns(excess=(_PAID - pl.col("pooling_point")).round(4))
        .filter(pl.col("excess") > 0)
    )


def measure_periods(
    periods: pl.DataFrame, group_months: pl.LazyFrame, claimant_months: pl.LazyFrame
) -> pl.DataFrame:
    """Add the totals to rows of `ROW`, group_id, start, end, paid_through, pooling_point and run_in_months.

        pooled = each member's paid above the pooling point, summed, x incurred / paid

    `paid` and `incurred` are on all payments so far. `pooled_paid` counts those through the row's own date.
    """
    members, premium = pl.col("members"), pl.col("premium")
    sums = (
        periods.lazy()
        .join(group_months, on="group_id")
        .filter(_MONTH.is_between(_START, _END))
        .sort("month")
        .group_by(ROW)
        .agg(
            _PAID.sum().round(4),
            sum_if_all_known(pl.col("incurred")).round(4),
            member_months=members.sum().round(8),
            subscriber_months=sum_if_all_known(pl.col("subscribers")).round(8),
            premium=pl.when((premium.is_not_null() | (members == 0)).all()).then(premium.sum().round(4)),
            found=True,
        )
    )
    excess = (
        claimants_in(periods.lazy(), claimant_months).group_by(ROW).agg(pooled_paid=pl.sum("excess").round(4))
    )
    completion = pl.coalesce(
        ratio(pl.col("incurred"), _PAID), pl.when(pl.col("incurred").is_not_null()).then(1)
    )
    totals = pl.col("paid", "incurred", "member_months", "subscriber_months")
    return (
        periods.lazy()
        .join(sums, on=ROW, how="left", maintain_order="left")
        .join(excess, on=ROW, how="left", maintain_order="left")
        .with_columns(pl.when("found").then(totals).otherwise(0.0), pl.col("pooled_paid").fill_null(0))
        .with_columns(pooled=(pl.col("pooled_paid") * completion).round(2))
        .drop("found")
        .collect()
    )
