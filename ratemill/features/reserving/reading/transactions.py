"""The `transactions` file: which payments are rejected, and the triangles that the rest make."""

from dataclasses import replace
from datetime import date

import polars as pl

from ratemill.actuarial.periods import last_day, last_whole_month, month_number
from ratemill.actuarial.triangles.from_transactions import from_transactions
from ratemill.actuarial.triangles.model import Triangles
from ratemill.features.reserving.findings import triangle_warnings
from ratemill.features.reserving.reading.rejects import TriangleRows
from ratemill.features.reserving.settings import ReservingSettings
from ratemill.inputs import ROW, Rows
from ratemill.inputs.repeats import repeated_rows

_INCURRED, _PAID_ON, _AMOUNT = pl.col("incurred_date"), pl.col("paid_date"), pl.col("amount")


def check_transactions(rows: Rows, settings: ReservingSettings, as_of: date) -> TriangleRows:
    rejects = rows.rejects
    if rows.frame["triangle"].has_nulls() or rows.frame.is_empty():
        default_name = rows.table.columns["triangle"].default
        rejects = rejects.with_columns(pl.col("id").fill_null(pl.lit(default_name)))
    checked = TriangleRows(replace(rows, frame=rows.filled, rejects=rejects))
    _reject_faults(checked, last_whole_month(settings.valuation_dates(as_of)))
    return checked


def repeat_warnings(payments: Rows) -> pl.DataFrame:
    """Of payments that look pasted twice. With no id to prove it, they are kept."""
    rows = payments.frame.filter(pl.col("claim_id").is_null(), pl.col("transaction_id").is_null())
    found = repeated_rows(rows.lazy(), "triangle", ["incurred_date", "paid_date", "amount"], rows.height)
    copies = found.select(triangle="id", row=pl.col("rows").list.min())
    message = (
        f"{payments.file.replace('{}', '{ }')} row {{}} and others repeat earlier payments, "
        "as if pasted twice, and count again: delete any copies, or give each payment a transaction_id"
    )
    return triangle_warnings(copies, "repeated_rows", message, "row")


def transaction_triangles(payments: pl.DataFrame, settings: ReservingSettings) -> Triangles:
    """Monthly triangles, unless a grain is stated.

    With no valuation date set, they end with the month of the file's last payment or incurred date: later
    months would otherwise count as months in which empty was paid.
    """
    stated = last_whole_month(settings.per_triangle("valuation_date"))
    span = settings.per_triangle("grain").fill_null(1)
    return from_transactions(
        payments,
        pl.coalesce(stated, month_number(pl.max_horizontal(_PAID_ON, _INCURRED)).max()),
        span=span,
        step=pl.coalesce(settings.per_triangle("development_grain"), span),
        fiscal_year_start=settings.per_triangle("fiscal_year_start").fill_null(1),
    )


def _reject_faults(checked: TriangleRows, last: pl.Expr) -> None:
    checked.reject(_AMOUNT.is_null() & _PAID_ON.is_not_null(), "amount", "amount is blank")
    checked.reject(_PAID_ON.is_null() & (_AMOUNT != 0), "paid_date", "paid_date is blank")
    early = pl.format("payment before incurral: paid on {}, incurred on {}", _PAID_ON, _INCURRED)
    checked.reject(_PAID_ON < _INCURRED, "paid_date", early, surplus=True)
    for name in ("paid_date", "incurred_date"):
        late = pl.format(
            "{} is after the valuation date's last whole month, which ends on {}", name, last_day(last)
        )
        checked.reject(month_number(pl.col(name)) > last, name, late, surplus=True)
    for name in ("report_date", "closed_date"):
        checked.reject(pl.col(name) < _INCURRED, name, f"{name} is before incurred_date")
    row, claim, number = pl.struct(pl.exclude(ROW)), pl.col("claim_id"), pl.col("transaction_id")
    again = (claim.is_not_null() | number.is_not_null()) & ~row.is_first_distinct()
    reason = "repeated row: a duplicate of an earlier one; if both are real, give each a transaction_id"
    checked.reject(again, "claim_id", reason, surplus=True)
    clash = number.is_not_null() & pl.struct("triangle", claim, number).is_duplicated()
    checked.reject(clash, "transaction_id", "repeated row: transaction_id is given to different payments")
