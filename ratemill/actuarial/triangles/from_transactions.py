"""Triangles from claim payments."""

import polars as pl

from ratemill.actuarial.periods import month_number, period_name, period_start
from ratemill.actuarial.triangles.model import AMOUNTS, COUNTS, ORIGIN, Triangles, running_totals
from ratemill.frames import sum_of_known

_OPTIONAL = {"claim_id": pl.String(), "report_date": pl.Date(), "closed_date": pl.Date()}
_INCURRED, _PAID_ON, _AMOUNT = pl.col("incurred_date"), pl.col("paid_date"), pl.col("amount")
_LAST, _STEP, _SPAN, _START = pl.col("last"), pl.col("step"), pl.col("span"), pl.col("start")


def from_transactions(
    payments: pl.DataFrame,
    last_month: pl.Expr | int,
    *,
    span: pl.Expr | int = 1,
    step: pl.Expr | int = 1,
    fiscal_year_start: pl.Expr | int = 1,
) -> Triangles:
    """Cumulative triangles from rows of triangle, incurred_date, paid_date and amount.

    Origins are `span` months long. They run from that of a triangle's first incurred date to that of
    `last_month`, a month number. Diagonals are `step` months apart, counted back from the end of
    `last_month`; later payments are left out. A cell in which nothing was paid repeats the total before it.
    Each argument may be an expression that differs by triangle. No payment may be dated before it was
    incurred.

    With a claim_id, claims are counted, in the origin of their earliest incurred date. A claim is reported on
    its earliest report_date, or else with its first payment, or else when incurred. It is closed on its
    latest closed_date, so a reopening is not seen.
    """
    absent = (pl.lit(None, dtype).alias(name) for name, dtype in _OPTIONAL.items() if name not in payments)
    payments = (
        payments.with_columns(absent, last=last_month, span=span, step=step, year_start=fiscal_year_start)
        .cast({"triangle": pl.Categorical(), "last": pl.Int64(), "span": pl.Int64(), "step": pl.Int64()})
        .with_columns(start=period_start(month_number(_INCURRED), _SPAN, pl.col("year_start")))
    )
    grid = (
        payments.filter(_START <= _LAST)
        .group_by("triangle")
        .agg(_START.min(), pl.col("last", "span", "step").first())
        .with_columns(start=pl.int_ranges(_START, _LAST + 1, _SPAN))
        .explode("start")
        .with_columns(development=pl.int_ranges(_LAST - _START + 1, 0, -_STEP))
        .explode("development")
        .select(*ORIGIN, "span", "development", origin=period_name(_START, _SPAN))
    )
    return Triangles.of(running_totals(grid, _increments(payments)))


def _increments(payments: pl.DataFrame) -> pl.DataFrame:
    """Payments, and claims reported and closed, in the period that ends at each cell."""
    claims = (
        payments.drop_nulls("claim_id")
        .group_by("triangle", "claim_id")
        .agg(
            _START.min(),
            pl.col("last", "step").first(),
            reported=pl.coalesce(pl.col("report_date").min(), _PAID_ON.min(), _INCURRED.min()),
            closed=pl.col("closed_date").max(),
        )
    )

    def events(rows: pl.DataFrame, day: str, name: str, amount: pl.Expr) -> pl.DataFrame:
        month = month_number(pl.col(day))
        valued = _LAST - (_LAST - month) // _STEP * _STEP
        return rows.filter(month <= _LAST).select(
            *ORIGIN, amount.alias(name), development=valued - _START + 1
        )

    parts = [
        events(payments, "paid_date", "paid", _AMOUNT),
        *(events(claims, name.removesuffix("_count"), name, pl.lit(1.0)) for name in COUNTS),
    ]
    sums = (sum_of_known(pl.col(name)).alias(name) for name in AMOUNTS)
    return pl.concat(parts, how="diagonal").group_by(*ORIGIN, "development").agg(sums)
