"""Warn of amounts that seem to mean something else than what was paid. No figure changes."""

import math

import polars as pl

from ratemill import formatting as fmt
from ratemill.actuarial.periods import month_number
from ratemill.features.claims.doubts import Doubts
from ratemill.features.claims.gaps import RAMP_MONTHS
from ratemill.features.claims.lines import AMOUNT, INCURRED, NO_CATEGORY, PAID_ON, UNITS, Lines
from ratemill.features.claims.window import Window, opening
from ratemill.inputs import ROW

STEP, JANUARY_DROP = 1.35, 2
"""A typical line moves by less from month to month, but for the drop when deductibles start again."""
DEVIATIONS, COMPARED_MONTHS, TELLING_LINES = 5, 3, 10
UNSIGNED_SHARE = 0.002


def warn_of_steps(lines: Lines, window: Window, doubts: Doubts) -> None:
    """The first month of payments in which a category's lines are suddenly larger or smaller."""
    month, size, count = pl.col("month"), pl.col("size"), pl.col("lines")
    paid_in = month_number(pl.coalesce(PAID_ON, INCURRED))
    months = (
        lines.sample.filter(AMOUNT > 0, paid_in.is_between(window.months[0] + RAMP_MONTHS, window.months[-1]))
        .sort("line")
        .with_columns(size=(AMOUNT / UNITS).log(), month=paid_in)
        .group_by(
            "category", "month", "member", "member_id", maintain_order=True
        )  # a member's lines are alike
        .agg(size.mean(), pl.first("source", ROW))
        .group_by("category", "month")
        .agg(size.mean(), pl.first("source", ROW), spread=size.var(), lines=pl.len())
        .sort("month")
    )

    def earlier(value: pl.Expr) -> pl.Expr:
        return value.shift().rolling_sum(COMPARED_MONTHS).over("category")

    step = size - pl.col("before")
    error = (pl.col("spread").median().over("category") * (1 / count + 1 / earlier(count))).sqrt()
    limit = pl.when((month % 12 == 0) & (step < 0)).then(math.log(JANUARY_DROP)).otherwise(math.log(STEP))
    steps = months.with_columns(before=earlier(size * count) / earlier(count))
    for row in (
        steps.filter(step.abs() > limit, step.abs() > DEVIATIONS * error, count >= TELLING_LINES)
        .head(1)
        .to_dicts()
    ):
        kind = "" if row["category"] == NO_CATEGORY else f"{row['category']} "
        doubts.warn(
            "amounts_step",
            f"a typical {kind}line goes from {fmt.dollars(math.exp(row['before']))} to "
            f"{fmt.dollars(math.exp(row['size']))} in the payments of {opening(row['month']):%Y-%m} (such as "
            f"{lines.sources[row['source']].file} row {row[ROW]}). The column may have changed its meaning "
            "or unit",
            harms_all=True,
        )


def warn_of_unsigned_reversals(lines: Lines, doubts: Doubts) -> None:
    """With no negative amount anywhere, an amount that comes again on a later day may be a reversal."""
    if (lines.sample["amount"] < 0).any():
        return
    payment = ("claim_id", "line_number", "member", "incurred_date", "amount")
    again = lines.sample.filter(AMOUNT > 0, PAID_ON.min().over(payment) < PAID_ON)
    if again.height >= max(TELLING_LINES, UNSIGNED_SHARE * lines.sample.height):
        among = " in a sample" * (lines.sample.height + lines.rejected.height < lines.rows)
        doubts.warn(
            "unsigned_reversals",
            f"no amount is negative, and {lines.cite(again)}{among} repeat an earlier payment of their "
            "claim. They count as payments: if they are reversals, make them negative",
            harms_all=True,
        )
