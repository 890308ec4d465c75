"""Runs are partitioned by the month of their as-of date."""

import calendar
from datetime import date, datetime

import dagster as dg

FORMAT = "%Y-%m"


def months(first: date, last: date | None = None) -> dg.MonthlyPartitionsDefinition:
    """Every month from `first` to this one, or to `last` if that is later."""
    today = date.today()
    ahead = max(0, 12 * (last.year - today.year) + last.month - today.month) if last else 0
    return dg.MonthlyPartitionsDefinition(
        start_date=datetime(first.year, first.month, 1), fmt=FORMAT, end_offset=1 + ahead + bool(last)
    )


def month_key(day: date) -> str:
    return day.strftime(FORMAT)


def as_of_month(month: str) -> date:
    """A month's as-of date: its last day, or today while it lasts."""
    first = datetime.strptime(month, FORMAT).date()
    last = first.replace(day=calendar.monthrange(first.year, first.month)[1])
    return max(first, min(last, date.today()))
