"""Actual against expected open claims, by quarter of disablement and quarter of duration."""

from datetime import date
from pathlib import Path

import polars as pl

from ratemill.actuarial.periods import CLAIM_MONTHS, DAY, QUARTERS
from ratemill.schema import Table, column
from ratemill.shards import Shard, Shards
from ratemill.studies.cells import INCURRAL_QUARTER, figure
from ratemill.studies.claims import DISABLED, ENDED, REASON
from ratemill.studies.continuance import KIND, RATE, log_staying
from ratemill.studies.sharded import SHARD_SPANS
from ratemill.studies.statistics import ratio, total

OPEN_CLAIMS = Table(
    name="studies.ltd_open_claims",
    description="Claims still open at each quarter's end, against those that the first basis expects.",
    columns={
        "incurral_quarter": INCURRAL_QUARTER,
        "duration_quarter": column("integer", "Quarters since the quarter of disablement, which is 0."),
        "claims": column("integer", "Claims incurred in the quarter."),
        "open_claims": column("integer", "Those open after the quarter's last day."),
        "actual": figure("Open claims among those that the basis covers."),
        "expected": figure("How many of those the basis expects to be open, after expiries and settlements."),
        "ae": figure("Actual over expected."),
    },
)

_CELL = ["incurral_quarter", "duration_quarter"]


def open_claims(
    claims: pl.DataFrame, curves: pl.DataFrame, valuation_date: date, shards: Shards
) -> pl.DataFrame:
    """The rows of `OPEN_CLAIMS`, for every quarter that has ended.

    Each claim is expected to be open with the table's chance of lasting so long. A claim that expired or was
    settled was open then, so from that day the table's chance of its lasting on is taken off. Claims that
    ended in their elimination period are left out.
    """
    paid_from = CLAIM_MONTHS.start(pl.col("elimination_months").cast(pl.Int32) + 1)
    claims = claims.filter((paid_from <= ENDED).fill_null(True))
    parts = shards.split({"claims": claims}, "claim_id", SHARD_SPANS // 2)
    curves_path = parts[0]["claims"].with_name("curves.parquet")
    _logs(curves).write_parquet(curves_path)
    sums = pl.read_parquet(shards.map(write_open_claims, parts, curves_path, valuation_date), glob=False)
    return (
        sums.group_by(_CELL)
        .agg(pl.col("claims", "open_claims").sum(), total(pl.col("actual")), total(pl.col("expected")))
        .with_columns(pl.col("expected").clip(lower_bound=0))
        .with_columns(ae=ratio(pl.col("actual"), pl.col("expected")))
        .sort(_CELL)
    )


def write_open_claims(shard: Shard, curves_path: Path, valuation_date: date) -> Path:
    curves = pl.scan_parquet(curves_path, glob=False)
    censored = ~REASON.is_in(["death", "recovery"]).fill_null(False) & (valuation_date >= ENDED)
    claims = pl.scan_parquet(shard["claims"], glob=False).with_columns(left=pl.when(censored).then(ENDED))
    claims = _with_log_chance(claims, curves, pl.col("left").fill_null(DISABLED), "at_leaving")
    incurred, day = QUARTERS.number(DISABLED), pl.col("day")
    quarters = (
        claims.with_columns(
            duration_quarter=pl.int_ranges(QUARTERS.number(pl.lit(valuation_date) + DAY) - incurred)
        )
        .filter(pl.col("duration_quarter").list.len() > 0)
        .explode("duration_quarter")
        .with_columns(day=QUARTERS.end(incurred + pl.col("duration_quarter")))
    )
    is_open, chance = (day < ENDED).fill_null(True), pl.col("at_day")
    lost = pl.when(pl.col("left") <= day).then((chance - pl.col("at_leaving")).exp()).otherwise(0)
    sums = (
        _with_log_chance(quarters, curves, day, "at_day")
        .group_by(_CELL)
        .agg(
            claims=pl.len(),
            open_claims=is_open.sum(),
            actual=total(pl.when(chance.is_not_null()).then(is_open * 1.0)),
            expected=total(chance.exp() - lost),
        )
    )
    path = shard["claims"].with_name("open_claims.parquet")
    sums.collect().write_parquet(path)
    return path


def _with_log_chance(claims: pl.LazyFrame, curves: pl.LazyFrame, day: pl.Expr, name: str) -> pl.LazyFrame:
    """Add the log of the chance of lasting through a day, at a constant force within its month."""
    chance = pl.col("log_before") + pl.col("log_within") * CLAIM_MONTHS.share_through(day)
    return (
        claims.with_columns(duration_month=CLAIM_MONTHS.number(day).cast(pl.Int64))
        .join(curves, on=[*KIND, "duration_month"], how="left")
        .with_columns(chance.alias(name))
        .drop("duration_month", "log_before", "log_within")
    )


def _logs(curves: pl.DataFrame) -> pl.DataFrame:
    """The log of the chance of reaching each month, and of lasting through it.

    A kind of claim with a gap in its rates has none, so that the same claims are compared at every duration.
    """
    within = log_staying(RATE)
    whole = curves.filter(RATE.null_count().over(KIND) == 0)
    return whole.select(
        *KIND, "duration_month", log_before=(within.cum_sum() - within).over(KIND), log_within=within
    )
