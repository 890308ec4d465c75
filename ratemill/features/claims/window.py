"""The months for which the lines hold every claim, and every payment so far."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import polars as pl

from ratemill.actuarial.periods import first_day, last_day, month_number
from ratemill.actuarial.triangles.paid_window import ABRUPT_SHARE, cut_short, limited_by_paid_date
from ratemill.actuarial.triangles.rhythm import habits, starts_after, stops_before
from ratemill.assumptions import Assumption
from ratemill.errors import InputError
from ratemill.features.claims.doubts import Doubts
from ratemill.features.claims.exposure import Grid

STRAY_SHARE = 0.05
"""After a busy month, later ones with under this share of its lines are stray dates, and no run-out."""
THIN_SHARE, TELLING_LINES = 0.5, 10
"""A first month with under half the usual lines, where ten are due, is only a part."""
_ROWS, _DAY, _MONTH, _PAID = pl.col("rows"), pl.col("day"), pl.col("incurred"), pl.col("paid")


def month_of(day: date) -> int:
    return day.year * 12 + day.month - 1


def opening(month: int) -> date:
    return date(month // 12, month % 12 + 1, 1)


def closing(month: int) -> date:
    return opening(month + 1) - timedelta(1)


def _ended_by(day: date) -> int:
    return month_of(day + timedelta(1)) - 1


@dataclass(frozen=True)
class Window:
    months: range
    """The months of service whose claims are all in the lines, as far as they are paid."""
    paid_through: int | None
    """The last whole month of payments. None if no line has a paid date."""

    def assumptions(self) -> Iterator[Assumption]:
        first, last = opening(self.months[0]), closing(self.months[-1])
        yield Assumption("window", "claims", f"claims from {first} to {last}", "incurred_from", first, last)
        if self.paid_through is not None:
            day = closing(self.paid_through)
            yield Assumption("cutoff", "payments", f"paid through {day}", "paid_through", end_date=day)


def find_window(
    days: pl.DataFrame, members: Grid, months: range, valuation_date: date, doubts: Doubts
) -> Window:
    """`days` has the `rows` and `size` of each incurred_date and paid_date, and `members` is by `months`."""
    settings, latest = doubts.settings, _ended_by(valuation_date)
    days = days.with_columns(
        triangle=pl.lit(""),
        incurred=month_number(pl.col("incurred_date")),
        paid=month_number(pl.col("paid_date")),
    )
    through = _paid_through(days.drop_nulls("paid"), latest, doubts)
    latest = latest if through is None else through
    days = days.filter(latest >= _MONTH, (latest >= _PAID).fill_null(True))
    if days.is_empty():
        raise InputError(
            f"no claim line of an enrolled member is paid by {closing(latest)}, the end of the last whole "
            "month: check the as-of date, `paid_through`, and that both files spell member_id alike"
        )
    exposure = dict(zip(months, members, strict=True))
    first = (
        month_of(settings.incurred_from) if settings.incurred_from else _first_month(days, exposure, doubts)
    )
    last = (
        month_of(settings.incurred_through)
        if settings.incurred_through
        else _last_month(days, exposure, through)
    )
    window = range(max(first, months.start), min(last, latest) + 1)
    if not window:
        raise InputError(
            "the claim lines hold no whole month of claims: add earlier lines, "
            "or state the months with `incurred_from` and `incurred_through`"
        )
    return Window(window, through)


def _paid_through(dated: pl.DataFrame, latest: int, doubts: Doubts) -> int | None:
    if dated.is_empty():
        return None
    days = dated.group_by("triangle", "paid", day="paid_date").agg(pl.sum("rows", "size"))
    if stated := doubts.settings.paid_through:
        last = min(latest, _ended_by(stated))
    else:
        last = min(latest, _last_busy_month(days, doubts))
    if (days["paid"] > last).any() and (stated or last == latest):
        return int(last)
    cut = cut_short(pl.DataFrame({"triangle": "", "last": last}), days.filter(last >= _PAID))
    for edge, whole in cut.select("edge", "whole").rows():
        stops = f"payments stop on {edge}, though more were due by {closing(last)}"
        if stated:
            message = f"{stops}. The months between count as paying nothing, so claims are understated"
            doubts.warn("missing_payments", f"{message}: correct `paid_through`", harms_all=True)
        else:
            message = f"{stops}: the extract looks cut, so payments after {closing(whole)} are left out"
            doubts.warn("paid_through", f"{message}. Set `paid_through` to the last day that it covers")
            last = whole
    return int(last)


def _last_busy_month(days: pl.DataFrame, doubts: Doubts) -> int:
    """The last month of payments, but for a few lines after an abrupt end."""
    counts = days.group_by("paid").agg(_ROWS.sum()).sort("paid")
    later = _ROWS.cum_sum(reverse=True) - _ROWS
    ends = counts.filter(later < STRAY_SHARE * _ROWS, ABRUPT_SHARE * _ROWS.quantile(0.75) <= _ROWS)
    last = int(ends["paid"][0] if ends.height else counts["paid"][-1])
    if stray := counts.filter(last < _PAID)["rows"].sum():
        doubts.warn(
            "paid_through",
            f"payments all but stop at {closing(last)}, so the {stray:,} paid later are left out. "
            "Set `paid_through` to the last day that the extract covers",
        )
    return last


def _service_days(days: pl.DataFrame) -> pl.DataFrame:
    return days.group_by("triangle", day="incurred_date").agg(first_paid=pl.min("paid_date"))


def _usual_rate(counts: dict[int, int], exposure: dict[int, float]) -> float:
    """Lines for each member month, weighted by lines, so that months of stragglers count for little."""
    lines = np.array([(count, exposure[month]) for month, count in counts.items() if exposure.get(month)])
    return float(np.average(lines[:, 0] / lines[:, 1], weights=lines[:, 0])) if len(lines) else 0.0


def _first_month(days: pl.DataFrame, exposure: dict[int, float], doubts: Doubts) -> int:
    counts: dict[int, int] = dict(days.group_by("incurred").agg(_ROWS.sum()).rows())
    first, dated = min(counts), days.drop_nulls("paid")
    lags = dated.group_by("triangle", "incurred", "paid").agg(_ROWS.sum())
    paid_days = dated.select("triangle", day="paid_date").unique()
    for edge, first in (
        limited_by_paid_date(_service_days(dated), lags, paid_days).select("edge", "first").rows()
    ):
        doubts.warn(
            "paid_from",
            f"payments start on {edge}, long after the first claims: the extract looks limited by paid "
            f"date, so claims incurred before {opening(first)} are in no experience or reserve. Set "
            "`incurred_from` to agree",
        )
    rate = _usual_rate(counts, exposure)
    while first < max(counts) and (
        not counts.get(first)
        or (counts[first] < THIN_SHARE * (due := rate * exposure.get(first, 0)) and due >= TELLING_LINES)
    ):
        first += 1
    if first == min(counts):
        rhythm = habits(_service_days(days), at_start=True)
        # Cover that starts within the month explains a late first claim.
        is_level = exposure.get(first, 0) >= 0.9 * exposure.get(first + 1, 0)
        first += is_level and rhythm.select(starts_after(first_day(pl.lit(first)))).item()
    return first


def _last_month(days: pl.DataFrame, exposure: dict[int, float], through: int | None) -> int:
    """Lines may run on for payments only. Or the latest months' claims may simply not be paid yet."""
    counts: dict[int, int] = dict(days.group_by("incurred").agg(_ROWS.sum()).rows())
    last, dated = max(counts), days.drop_nulls("paid")
    if through == last:
        return last
    if through is not None:
        paid_share = [
            dated.select(_ROWS.filter(through - month >= _PAID - _MONTH).sum() / _ROWS.sum()).item()
            for month in range(last + 1, through + 1)
        ]
        members = [exposure.get(month, 0) for month in range(last + 1, through + 1)]
        if any(members) and _usual_rate(counts, exposure) * np.dot(members, paid_share) < TELLING_LINES:
            return through
    if exposure.get(last + 1, 0) < THIN_SHARE * exposure.get(last, 0) and through is not None:
        return last  # the cover ended, and not the extract
    return last - bool(habits(_service_days(days)).select(stops_before(last_day(pl.lit(last)))).item())
