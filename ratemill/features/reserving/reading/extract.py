"""Triangles from the part of an extract of payments that is whole."""

import polars as pl

from ratemill.actuarial.periods import first_day, last_day, last_whole_month, month_number, period_start
from ratemill.actuarial.triangles.from_transactions import from_transactions
from ratemill.actuarial.triangles.model import Triangles
from ratemill.actuarial.triangles.rhythm import SHUTDOWN_WORKING_DAYS, idle_days, long_waits
from ratemill.features.reserving.reading import extract_warnings
from ratemill.features.reserving.reading.paid_months import first_months, last_months, paid_days
from ratemill.features.reserving.reading.remarks import Remarks

RECENT_MONTHS = 3
"""The months whose payments are the latest."""

_INCURRED, _PAID_ON, _AMOUNT = pl.col("incurred_date"), pl.col("paid_date"), pl.col("amount")
_LAST, _KEPT_FROM, _DAY = pl.col("last"), pl.col("kept_from"), pl.col("day")


def transaction_triangles(payments: pl.DataFrame, valuation: pl.Expr, remarks: Remarks) -> Triangles:
    """Monthly triangles, unless a grain is stated.

    With no date set, they end with the month of the file's last payment or incurred date: later months
    would otherwise count as months in which nothing was paid.
    """
    setting = remarks.settings.per_triangle
    span, year_start = setting("grain").fill_null(1), setting("fiscal_year_start").fill_null(1)
    active = payments.select(month_number(pl.max_horizontal(_PAID_ON.max(), _INCURRED.max()))).item()
    unstated = pl.when(setting("paid_through").is_null()).then(setting("valuation_date"))
    stated = unstated.otherwise(pl.min_horizontal(setting("paid_through"), valuation))
    days = paid_days(payments)
    ends = payments.select(pl.col("triangle").unique()).with_columns(
        last=last_whole_month(stated).fill_null(pl.lit(active, pl.Int64))
    )
    ends, unmet = last_months(ends, days, remarks)

    for name, outside, words in (
        ("incurred_from", setting("incurred_from") > _INCURRED, "before"),
        ("incurred_through", setting("incurred_through") < _INCURRED, "after"),
    ):
        claims = pl.format(f"claims incurred {words} {{}}", setting(name))
        payments = _without(payments, outside, name, claims, remarks)
    incurred_days = payments.group_by("triangle", day=_INCURRED).agg(first_paid=_PAID_ON.min())
    lags = (
        payments.group_by("triangle", incurred=month_number(_INCURRED), paid=month_number(_PAID_ON))
        .agg(rows=pl.len(), size=_AMOUNT.abs().sum())
        .drop_nulls("paid")
    )
    bounds = ends.join(first_months(incurred_days, lags, days, remarks), on="triangle", how="left").select(
        "triangle", "last", kept_from=period_start(pl.col("first") + span - 1, span, year_start)
    )
    _warn(days, unmet, incurred_days, lags, bounds, remarks)

    payments = payments.join(bounds, on="triangle", maintain_order="left")
    claims = pl.format("claims incurred before {}, whose first payments are unknown", first_day(_KEPT_FROM))
    payments = _without(payments, first_day(_KEPT_FROM) > _INCURRED, "paid_from", claims, remarks)
    late = pl.format("payments after {}, the end of the last whole month", last_day(_LAST))
    _record(payments.filter(last_day(_LAST) < _PAID_ON), "paid_through", late, remarks)
    step = pl.coalesce(setting("development_grain"), span)
    return from_transactions(payments, _LAST, span=span, step=step, fiscal_year_start=year_start)


def _warn(
    days: pl.DataFrame,
    unmet: pl.DataFrame,
    incurred_days: pl.DataFrame,
    lags: pl.DataFrame,
    bounds: pl.DataFrame,
    remarks: Remarks,
) -> None:
    months = days.group_by("triangle", paid=month_number(_DAY)).agg(pl.col("rows").sum())
    holes = pl.concat([extract_warnings.empty_periods(months.with_columns(step=1)), long_waits(days), unmet])
    end = last_day(_LAST)
    matters = (pl.col("until") <= end) | (idle_days(pl.col("since"), end) > SHUTDOWN_WORKING_DAYS)
    holes = holes.join(bounds, on="triangle").filter(matters).select(holes.columns)
    extract_warnings.warn_of_paid_gaps(holes, remarks)
    whole = incurred_days.join(bounds.filter(_KEPT_FROM.is_null()), on="triangle", how="semi")
    extract_warnings.warn_of_late_first_claim(whole, remarks)
    extract_warnings.warn_of_early_last_claim(incurred_days, days, remarks)
    recent = pl.col("paid").is_between(_LAST - RECENT_MONTHS, _LAST, closed="right")
    extract_warnings.warn_of_older_claims(lags.join(bounds, on="triangle").filter(recent), remarks)


def _without(
    payments: pl.DataFrame, when: pl.Expr, setting: str, what: pl.Expr, remarks: Remarks
) -> pl.DataFrame:
    if (left_out := payments.filter(when)).is_empty():
        return payments
    _record(left_out, setting, what, remarks)
    return payments.filter(~when.fill_null(False))


def _record(left_out: pl.DataFrame, setting: str, what: pl.Expr, remarks: Remarks) -> None:
    sums = left_out.group_by("triangle").agg(_AMOUNT.sum(), pl.col("^(last|kept_from)$").first())
    remarks.assume(sums, "left_out", setting, what, setting, figure=_AMOUNT)
