"""Refuse the cells that cannot be right, and find which triangles that leaves incomplete."""

from dataclasses import dataclass, replace
from datetime import date

import polars as pl

from ratemill.actuarial.periods import last_day, last_whole_month
from ratemill.inputs import ROW, Rows
from ratemill.inputs.period_labels import FIRST_DATED
from ratemill.reserving.ages import in_months
from ratemill.reserving.layouts import Sheet
from ratemill.reserving.model import COUNTS, VALUED, in_order, same_origin, warn
from ratemill.reserving.placing import placed, unreadable
from ratemill.reserving.review import copied
from ratemill.reserving.settings import ReservingSettings

_PAID, _AGE, _START = pl.col("paid"), pl.col("development"), pl.col("start")
_CELL = ("triangle", "start", "development", "measure")


@dataclass
class Refusals:
    """Rows, and which of their rejects were extra: those take nothing away from a triangle."""

    rows: Rows
    extra: pl.Series

    @classmethod
    def of(cls, rows: Rows) -> "Refusals":
        return cls(rows, pl.Series(dtype=pl.Int64))

    def refuse(self, when: pl.Expr, column: str, reason: str | pl.Expr, *, extra: bool = False) -> None:
        before, self.rows = self.rows, self.rows.reject(when, column, reason)
        if extra and self.rows is not before:
            self.extra = pl.concat([self.extra, before.frame.filter(when)[ROW]])

    def change(self, frame: pl.DataFrame) -> None:
        self.rows = replace(self.rows, frame=frame)

    def by_triangle(self) -> pl.DataFrame:
        """Each reject's triangle and reason, and whether the triangle `lost` data by it.

        A row with no triangle's name is charged to the triangles of the rows on either side of it.
        """
        rejects = self.rows.rejects.select(
            "row", "reason", triangle="id", lost=~pl.col("row").is_in(self.extra.implode())
        )
        nameless = rejects.filter(pl.col("triangle").is_null()).drop("triangle")
        if nameless.is_empty():
            return rejects.drop("row")
        named = self.rows.frame.select(pl.col("triangle").cast(pl.String), row=ROW).sort("row")
        sides = [nameless.join_asof(named, on="row", strategy=side) for side in ("backward", "forward")]
        return pl.concat([rejects, *sides], how="diagonal").drop_nulls("triangle").drop("row")


def valuation_date(settings: ReservingSettings, as_of: date) -> pl.Expr:
    return settings.of_each("valuation_date").fill_null(as_of)


def screen(
    sheet: Sheet, settings: ReservingSettings, as_of: date
) -> tuple[pl.DataFrame, Refusals, list[pl.DataFrame]]:
    """A file's good cells, its refusals and its warnings. Blanks and zeros outside a triangle are padding."""
    book, warnings = _placed(sheet, settings)
    valuation = valuation_date(settings, as_of)
    late = (_START >= FIRST_DATED) & (VALUED - pl.col("slack") > last_whole_month(valuation))
    nothing = pl.all_horizontal(pl.col("paid", *COUNTS).fill_null(0) == 0)
    frame, squared = _with_padding(book.rows.frame.with_columns(late=late), nothing)
    book.change(in_order(frame))

    real, cell = ~pl.col("padding"), pl.format("origin {} at {} months", "origin", _AGE)
    when = "valuation" if sheet.by_calendar else "development"
    before = pl.format("payment before incurral: {} paid for {}", _PAID.fill_null(0), cell)
    if sheet.by_calendar:
        before = pl.format(
            "payment before incurral: origin {} has {} paid by {}", "origin", _PAID.fill_null(0), when
        )
    # Under calendar headings, an early payment means that the origin's whole row has slid.
    book.refuse(real & (_AGE <= 0), when, before, extra=not sheet.by_calendar)
    after = pl.format("{} is valued on {}, after the valuation date, {}", cell, last_day(VALUED), valuation)
    book.refuse(real & pl.col("late"), when, after, extra=True)
    book.refuse(real & _PAID.is_null(), "paid", pl.format("paid is blank for {}", cell))
    _refuse_repeats(book, cell, settings.of_each("incremental"))

    if sheet.by_calendar:
        copies = copied(book.rows.frame.filter(real & (pl.col("measure") == 0)))
        reason = pl.format("repeated row: the latest figures of origin {} are another origin's too", "origin")
        book.refuse(pl.col(ROW).is_in(copies[ROW].implode()), "origin", reason)
    message = "the zeros that fill the square below the latest diagonal are read as blanks"
    return _merged(book.rows.frame.filter(real)), book, [*warnings, warn(squared, "padding", message)]


def _placed(sheet: Sheet, settings: ReservingSettings) -> tuple[Refusals, list[pl.DataFrame]]:
    book = Refusals.of(sheet.rows)
    origin = pl.col("origin").str.replace(r"[ T]00:00:00[.0]*$", "")
    frame = sheet.rows.frame.with_columns(pl.col("triangle").cast(pl.Categorical), origin)
    book.change(placed(frame, "origin", settings))
    total = _START.is_null() & pl.col("origin").str.contains(r"(?i)^(grand )?(totals?|sum|all)\b")
    book.refuse(total, "origin", "a total is not an origin", extra=True)
    book.refuse(_START.is_null(), "origin", unreadable("origin"))
    if not sheet.by_calendar:
        frame, warnings = in_months(book.rows.frame, settings.of_each("grain"))
        book.change(frame)
        return book, warnings
    valued = placed(book.rows.frame.select("triangle", "valuation"), "valuation", settings, grain=False)
    book.change(book.rows.frame.with_columns(development=pl.lit(valued["start"] + valued["span"]) - _START))
    book.refuse(_AGE.is_null() | (_AGE.abs() > 2400), "valuation", unreadable("valuation"))
    return book, []


def _with_padding(cells: pl.DataFrame, nothing: pl.Expr) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Mark the cells that only square a triangle off. Also gives the zeros that were taken for such."""
    if not cells.select(nothing.any()).item():
        return cells.with_columns(padding=False), cells.clear()
    beyond = pl.when(_PAID.is_not_null()).then(VALUED).max().over("triangle") < VALUED
    padding = nothing & ((_AGE <= 0) | pl.col("late") | (_PAID.is_null() & beyond))
    cells = cells.with_columns(padding=padding.fill_null(False))
    last_paid = pl.when(_PAID != 0).then(VALUED).max().over("triangle")
    newest = _START.max().over("triangle")
    full = (pl.when(newest == _START).then(_AGE).max() == _AGE.max()).over("triangle")
    diagonal = pl.max_horizontal(last_paid, pl.when(newest == _START).then(VALUED).min().over("triangle"))
    zeros = (
        nothing & full & last_paid.is_not_null() & (diagonal < VALUED) & (diagonal < newest + pl.col("span"))
    )
    zeros &= (_START.min().over("triangle") < newest) & ~pl.col("padding")
    squared = cells.filter(zeros)
    return cells.with_columns(pl.col("padding") | pl.col(ROW).is_in(squared[ROW].implode())), squared


def _refuse_repeats(book: Refusals, cell: pl.Expr, incremental: pl.Expr) -> None:
    """Of identical running totals the first is kept. Otherwise nothing says which row is meant."""
    alike = same_origin(1) & (_AGE.shift() == _AGE)
    if not book.rows.frame.select(alike.any()).item():
        return
    key, real = (*_CELL, "padding"), ~pl.col("padding")
    differ = pl.struct("paid", *COUNTS, "exposure").n_unique().over(key) > 1
    doubtful = real & (pl.len().over(key) > 1) & (differ | incremental)
    book.refuse(doubtful, "origin", pl.format("repeated row: {} is given more than once", cell))
    again = real & (pl.col(ROW) > pl.col(ROW).min().over(key))
    book.refuse(
        again, "origin", pl.format("repeated row: {} is a duplicate of an earlier row", cell), extra=True
    )


def _merged(cells: pl.DataFrame) -> pl.DataFrame:
    """One row for each cell, where a wide file gave its counts in rows of their own."""
    measure = pl.col("measure")
    if not cells.select((measure > 0).any()).item():
        return cells
    paid = cells.filter(measure == 0).drop(COUNTS)
    for number, name in enumerate(COUNTS, 1):
        counts = cells.filter(measure == number).select(*_CELL[:3], _PAID.alias(name))
        paid = paid.join(counts, on=_CELL[:3], how="left", maintain_order="left")
    return paid
