"""Ways to cut time into numbered periods: by the calendar, or from each record's own date."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import polars as pl

DAY = pl.duration(days=1)
MONTHS = {"year": 12, "quarter": 3, "month": 1}


@cache
def _first_days() -> pl.Series:
    """The first day of each month since January of the year 0, in days from 1970."""
    months = np.arange("0000-01", "10200-01", dtype="datetime64[M]")
    return pl.Series(months.astype("datetime64[D]").astype(np.int32))


def _first_day(month: pl.Expr) -> pl.Expr:
    return pl.lit(_first_days()).gather(month)


def _month(day: pl.Expr) -> pl.Expr:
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
        month = _month(day)
        if self.origin is None:
            return month // self.months
        early = day.cast(pl.Int32) < self._anniversary(month)
        return (month - _month(pl.col(self.origin)) - early.cast(pl.Int32)) // self.months + 1

    def start(self, number: pl.Expr) -> pl.Expr:
        """A period's first day."""
        if self.origin is None:
            return _first_day(number * self.months).cast(pl.Date)
        return self._anniversary(_month(pl.col(self.origin)) + (number - 1) * self.months).cast(pl.Date)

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
        wanted = _first_day(month) + pl.col(self.origin).dt.day().cast(pl.Int32) - 1
        return pl.min_horizontal(wanted, _first_day(month + 1) - (0 if self.rolls_over else 1))


QUARTERS = Periods(3)
YEARS_OF_AGE = Periods(12, "birth_date", rolls_over=True)
CLAIM_MONTHS = Periods(1, "disability_date")


def age_on(day: pl.Expr) -> pl.Expr:
    """Age last birthday. A birthday on 29 February falls on 1 March in other years."""
    return YEARS_OF_AGE.number(day) - 1


def quarter_start(text: pl.Expr) -> pl.Expr:
    """The first day of a quarter written as `1Q99`, `Q1 1999`, `1999-Q1` or an ISO date within it.

    Two-digit years run from 1950. Any other text gives null.
    """
    plain = text.str.to_uppercase()
    forms = [
        r"^(?<quarter>[1-4])Q[ -]?(?<year>[0-9]{4}|[0-9]{2})$",
        r"^Q(?<quarter>[1-4])[ /-]?(?<year>[0-9]{4}|[0-9]{2})$",
        r"^(?<year>[0-9]{4})[ /-]?Q(?<quarter>[1-4])$",
    ]
    year, quarter = (
        pl.coalesce(plain.str.extract_groups(form).struct[part] for form in forms).cast(pl.Int32)
        for part in ("year", "quarter")
    )
    year = pl.when(year < 100).then(1950 + (year + 50) % 100).otherwise(year)
    dated = text.str.extract(r"^([0-9]{4}-[0-9]{2}-[0-9]{2})\b").str.to_date("%Y-%m-%d", strict=False)
    return pl.coalesce(pl.date(year, 3 * quarter - 2, 1), dated.dt.truncate("1q"))
