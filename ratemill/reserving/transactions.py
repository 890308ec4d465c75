"""Triangles from claim payments."""

from datetime import date

import polars as pl

from ratemill.actuarial.periods import last_day, last_whole_month, month_number, period_name
from ratemill.inputs import ROW, Rows
from ratemill.reserving.model import COUNTS, ORIGIN
from ratemill.reserving.reshaping import AMOUNTS, period_start, running_totals
from ratemill.reserving.screening import Refusals, valuation_date
from ratemill.reserving.settings import ReservingSettings

_INCURRED, _PAID_ON, _AMOUNT = pl.col("incurred_date"), pl.col("paid_date"), pl.col("amount")
_LAST, _STEP, _SPAN, _START = pl.col("last"), pl.col("step"), pl.col("span"), pl.col("start")


def from_transactions(rows: Rows, settings: ReservingSettings, as_of: date) -> tuple[pl.DataFrame, Refusals]:
    """Cumulative cells, monthly unless a grain is stated, on diagonals that step back from the valuation.

    With no valuation date set, that is the month of the file's last payment, up to the as-of date: later
    months would otherwise count as months in which nothing was paid.
    """
    named = (
        rows.rejects.with_columns(pl.col("id").fill_null("transactions")) if _unnamed(rows) else rows.rejects
    )
    book = Refusals.of(Rows(rows.table, rows.file, rows.filled, rows.rows_in, named, rows.findings))
    _refuse(book, last_whole_month(valuation_date(settings, as_of)))
    stated = last_whole_month(settings.of_each("valuation_date"))
    span = settings.of_each("grain").fill_null(1)
    payments = book.rows.frame.with_columns(
        last=pl.coalesce(stated, month_number(pl.max_horizontal(_PAID_ON, _INCURRED)).max()),
        span=span,
        step=pl.coalesce(settings.of_each("development_grain"), span),
        start=period_start(month_number(_INCURRED), span, settings),
    ).with_columns(pl.col("triangle").cast(pl.Categorical))
    grid = (
        payments.group_by("triangle")
        .agg(_START.min(), pl.col("last", "span", "step").first())
        .with_columns(start=pl.int_ranges(_START, _LAST + 1, _SPAN))
        .explode("start")
        .with_columns(development=pl.int_ranges(_LAST - _START + 1, 0, -_STEP))
        .explode("development")
        .select(*ORIGIN, "span", "development", origin=period_name(_START, _SPAN))
    )
    return running_totals(grid, _increments(payments)), book


def _unnamed(rows: Rows) -> bool:
    return rows.frame["triangle"].has_nulls() or rows.frame.is_empty()


def _refuse(book: Refusals, last: pl.Expr) -> None:
    book.refuse(_AMOUNT.is_null() & _PAID_ON.is_not_null(), "amount", "amount is blank")
    book.refuse(_PAID_ON.is_null() & (_AMOUNT != 0), "paid_date", "paid_date is blank")
    early = pl.format("payment before incurral: paid on {}, incurred on {}", _PAID_ON, _INCURRED)
    book.refuse(_PAID_ON < _INCURRED, "paid_date", early, extra=True)
    for name in ("paid_date", "incurred_date"):
        late = pl.format(
            "{} is after the valuation date's last whole month, which ends on {}", name, last_day(last)
        )
        book.refuse(month_number(pl.col(name)) > last, name, late, extra=True)
    for name in ("report_date", "closed_date"):
        book.refuse(pl.col(name) < _INCURRED, name, f"{name} is before incurred_date")
    row, claim, number = pl.struct(pl.exclude(ROW)), pl.col("claim_id"), pl.col("transaction_id")
    again = (claim.is_not_null() | number.is_not_null()) & ~row.is_first_distinct()
    reason = "repeated row: a duplicate of an earlier one; if both are real, give each a transaction_id"
    book.refuse(again, "claim_id", reason, extra=True)
    clash = number.is_not_null() & pl.struct("triangle", claim, number).is_duplicated()
    book.refuse(clash, "transaction_id", "repeated row: transaction_id is given to different payments")


def _increments(payments: pl.DataFrame) -> pl.DataFrame:
    """Payments and counts by cell. A claim is reported by its report date, or else by its first payment."""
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
    sums = (pl.when(pl.col(name).count() > 0).then(pl.col(name).sum()).alias(name) for name in AMOUNTS)
    return pl.concat(parts, how="diagonal").group_by(*ORIGIN, "development").agg(sums)
