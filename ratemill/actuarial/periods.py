"""Ways to cut time into numbered periods: by the calendar, or from each record's own date.

A month number is twelve times the year, plus 0 for January.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
import polars as pl

from ratemill.inputs.period_labels import FIRST_DATED

DAY = pl.duration(days=1)
MONTHS = {"year": 12, "half_year": 6, "quarter": 3, "month": 1}


@cache
def _first_days() -> pl.Series:
    """The first day of each month since January of the year 0, in days from 1970."""
    months = np.arange("0000-01", "10200-01", dtype="datetime64[M]")
    return pl.Series(months.astype("datetime64[D]").astype(np.int32))


def _days_to(month: pl.Expr) -> pl.Expr:
    """A month's first day, in days from 1970. Looking it up is faster than building a date."""
    return pl.lit(_first_days()).gather(month)


def month_number(day: pl.Expr) -> pl.Expr:
    return day.dt.year() * 12 + day.dt.month().cast(pl.Int32) - 1


def days_between(earlier: pl.Expr, later: pl.Expr) -> pl.Expr:
    return later.cast(pl.Int32) - earlier.cast(pl.Int32)


@dataclass(frozen=True)
class Periods:
    """Periods of so many months.

    Without `origin` they follow the calendar. With it, period k runs from that column's date plus k - 1
    periods to the day before that date plus k periods. Each is counted from the origin itself, so 31 January
    is followed by 28 February and then 31 March.
    """

    months: int
    origin: str | None = None
    rolls_over: bool = False
    """A day that a month lacks falls on the first of the next month, instead of on the month's last day."""

    def number(self, day: pl.Expr) -> pl.Expr:
        """The period that holds a day."""
        month = month_number(day)
        if self.origin is None:
            return month // self.months
        early = day.cast(pl.Int32) < self._anniversary(month)
        return (month - month_number(pl.col(self.origin)) - early.cast(pl.Int32)) // self.months + 1

    def start(self, number: pl.Expr) -> pl.Expr:
        """A period's first day."""
        if self.origin is None:
            return _days_to(number * self.months).cast(pl.Date)
        return self._anniversary(month_number(pl.col(self.origin)) + (number - 1) * self.months).cast(pl.Date)

    def end(self, number: pl.Expr) -> pl.Expr:
        """A period's last day."""
        return (self.start(number + 1).cast(pl.Int32) - 1).cast(pl.Date)

    def days(self, number: pl.Expr) -> pl.Expr:
        return days_between(self.start(number), self.start(number + 1))

    def share_through(self, day: pl.Expr) -> pl.Expr:
        """The share of its period that has passed by the end of a day."""
        number = self.number(day)
        return (days_between(self.start(number), day) + 1) / self.days(number)

    def _anniversary(self, month: pl.Expr) -> pl.Expr:
        assert self.origin is not None
        wanted = _days_to(month) + pl.col(self.origin).dt.day().cast(pl.Int32) - 1
        return pl.min_horizontal(wanted, _days_to(month + 1) - (0 if self.rolls_over else 1))


CALENDAR_MONTHS = Periods(1)
QUARTERS = Periods(3)
YEARS_OF_AGE = Periods(12, "birth_date", rolls_over=True)
CLAIM_MONTHS = Periods(1, "disability_date")


def age_on(day: pl.Expr) -> pl.Expr:
    """Age last birthday. A birthday on 29 February falls on 1 March in other years."""
    return YEARS_OF_AGE.number(day) - 1


def first_whole_month(day: pl.Expr) -> pl.Expr:
    """The number of the earliest month that starts on `day` or later."""
    return month_number(day - DAY) + 1


def last_whole_month(day: pl.Expr) -> pl.Expr:
    """The number of the latest month that has ended by the close of `day`."""
    return month_number(day) - (day != day.dt.month_end()).cast(pl.Int64)


def first_day(month: pl.Expr) -> pl.Expr:
    """A month's first day. Null for the months of origins that are only numbered."""
    return CALENDAR_MONTHS.start(pl.when(month.is_between(FIRST_DATED, 9998 * 12)).then(month))


def last_day(month: pl.Expr) -> pl.Expr:
    return first_day(month + 1) - DAY


def period_start(month: pl.Expr, span: pl.Expr, fiscal_year_start: pl.Expr) -> pl.Expr:
    """The first month of the period of `span` months that holds `month`. A year starts in month 1 to 12."""
    return month - (month - fiscal_year_start + 1) % span


def period_name(start: pl.Expr, span: pl.Expr) -> pl.Expr:
    """2020, FY2021, 2020Q3, 2020H2 or 2020-07, for the period of `span` months from month `start`."""
    year, month = start // 12, start % 12
    letter = pl.when(span == 3).then(pl.lit("Q")).otherwise(pl.lit("H"))
    return (
        pl.when((span == 12) & (month == 0))
        .then(year.cast(pl.String))
        .when(span == 12)
        .then(pl.format("FY{}", year + 1))
        .when((span > 1) & (month % span == 0))
        .then(pl.format("{}{}{}", year, letter, month // span + 1))
        .otherwise(pl.format("{}-{}", year, (month + 1).cast(pl.String).str.zfill(2)))
    )
