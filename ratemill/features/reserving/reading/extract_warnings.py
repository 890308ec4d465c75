"""Signs that an extract of payments lacks some weeks, or the claims of its first or last months."""

import polars as pl

from ratemill import formatting as fmt
from ratemill.actuarial.periods import (
    days_between,
    first_day,
    last_day,
    month_number,
    period_name,
    period_start,
)
from ratemill.actuarial.triangles.rhythm import habits, never_empty, starts_after
from ratemill.features.reserving.reading.remarks import Remarks

NEIGHBOURS = 6
"""How many months with payments show what an empty month should have held."""
MISSING_SHARE = 0.15
"""A first origin that lacks less, such as a month of a year, barely moves the factors."""
OLDER_SHARE = 0.01
"""Origins left out that still make this share of the latest payments have an unpaid amount that matters."""
COMPARED_MONTHS, GRACE_DAYS = 24, 10
DEVIATIONS, DEVIATIONS_IF_FEW = 5, 30
"""The newest claim is too old at 5 + 30 / n standard deviations over its mean age at n months' ends, and ten
days over its greatest."""

_ROWS, _PAID, _INCURRED = pl.col("rows"), pl.col("paid"), pl.col("incurred")


def empty_periods(months: pl.DataFrame) -> pl.DataFrame:
    """The periods with no `rows`, in an otherwise unbroken run of `paid` periods `step` months apart."""
    step, half = pl.col("step"), NEIGHBOURS // 2
    after = _PAID.shift(-1).over("triangle")
    months = months.sort("triangle", "paid").with_columns(after=after, hole=after - _PAID > step)
    around = [_ROWS.shift(offset).over("triangle") for offset in range(-half, half)]
    holes = pl.col("hole").cast(pl.Int32).rolling_sum(2 * half - 1, min_samples=1, center=True)
    counts = pl.col("counts")
    return (
        months.with_columns(counts=pl.concat_list(around).list.drop_nulls(), holes=holes.over("triangle"))
        .filter("hole", pl.col("holes") == 1, counts.list.len() > half, never_empty(counts))
        .filter(counts.list.min() > 1)
        .select("triangle", since=first_day(_PAID + 1), until=last_day(pl.col("after") - step))
    )


def warn_of_paid_gaps(holes: pl.DataFrame, remarks: Remarks) -> None:
    """`holes` run from `since` to `until`. Of those that overlap, the earliest is named."""
    since, until = pl.col("since"), pl.col("until")
    remarks.holes.append(holes.with_columns(pl.col("triangle").cast(pl.Categorical)))
    gaps = (
        holes.drop_nulls()
        .sort("triangle", since, until, descending=[False, False, True])
        .filter((since > until.cum_max().shift().over("triangle")).fill_null(True))
        .group_by("triangle", maintain_order=True)
        .agg(spans=pl.format("{} to {}", since, until))
    )
    message = pl.format(
        "nothing is paid from {}, unlike the time around it: payments look missing from the extract, which "
        "understates paid and distorts the factors. Add them, or set `paid_through` to the day before",
        fmt.first_few_text(pl.col("spans"), 3),
    )
    remarks.doubt(gaps, "paid_gap", message)


def warn_of_late_first_claim(incurred_days: pl.DataFrame, remarks: Remarks) -> None:
    """A first origin that lacks its first months is younger than its age says, so it develops more."""
    settings, month = remarks.settings, month_number(pl.col("edge"))
    span, start = settings.per_triangle("grain"), pl.col("start")
    days = incurred_days.filter(span > 1, settings.per_triangle("incurred_from").is_null())
    short = (
        habits(days.select("triangle", "day"), at_start=True)
        .with_columns(
            start=period_start(month, span, settings.per_triangle("fiscal_year_start").fill_null(1))
        )
        .filter(month - start >= MISSING_SHARE * span, starts_after(first_day(start)))
    )
    message = pl.format(
        "the first origin, {}, is only {} of {} months long, as claims start on {}: they are younger than a "
        "whole origin's, which distorts the factors. Set `incurred_from: {}` to leave out its "
        "first link ratio",
        period_name(start, span),
        start + span - month,
        span,
        "edge",
        first_day(month),
    )
    remarks.warn(short, "incurred_from", message)


def warn_of_early_last_claim(incurred_days: pl.DataFrame, days: pl.DataFrame, remarks: Remarks) -> None:
    """On the last day of payment, the newest claim is far older than it was at the end of earlier months."""
    day, newest, age = pl.col("day"), pl.col("newest"), pl.col("age")
    known = (
        incurred_days.filter(remarks.settings.per_triangle("incurred_through").is_null())
        .group_by("triangle", paid=month_number(pl.col("first_paid")))
        .agg(newest=day.max())
    )
    ends = (
        days.group_by("triangle", paid=month_number(day))
        .agg(day.max())
        .join(known, on=["triangle", "paid"], how="left")
        .sort("paid")
        .with_columns(newest.cum_max().forward_fill().over("triangle"))
        .with_columns(age=days_between(newest, day))
    )
    usual = age.filter(newest < newest.max()).tail(COMPARED_MONTHS)
    by_chance = usual.mean() + usual.std() * (DEVIATIONS + DEVIATIONS_IF_FEW / usual.count())
    stopped = (
        ends.group_by("triangle")
        .agg(day.last(), months=usual.count(), limit=pl.max_horizontal(usual.max() + GRACE_DAYS, by_chance))
        .join(incurred_days.group_by("triangle").agg(newest=day.max()), on="triangle")
        .filter(pl.col("months") >= NEIGHBOURS, days_between(newest, day) > pl.col("limit"))
    )
    message = pl.format(
        "no claim is incurred after {}, though payments run to {}: the extract looks limited by incurred "
        "date, and later claims are not reserved. Add them, or set `incurred_through` to the last day of the "
        "claims to reserve",
        newest,
        day,
    )
    remarks.warn(stopped, "incurred_through", message)


def warn_of_older_claims(latest: pl.DataFrame, remarks: Remarks) -> None:
    """The origins left out for lack of their early payments, those before `kept_from`, are still paying.

    `latest` has the `size` of the latest payments, by month `incurred`.
    """
    size, older = pl.col("size"), pl.col("kept_from") > _INCURRED
    shares = (
        latest.drop_nulls("kept_from")
        .group_by("triangle", "kept_from")
        .agg(share=size.filter(older).sum() / size.sum())
        .filter(pl.col("share").fill_nan(0) >= OLDER_SHARE)
    )
    message = pl.format(
        "claims incurred before {} are left out, yet make {}% of the latest payments: the reserve lacks "
        "their unpaid, and the later origins' development at those ages. Add the earlier payments, or "
        "select a `tail` and reserve those claims apart",
        first_day(pl.col("kept_from")),
        (100 * pl.col("share")).round().cast(pl.Int64),
    )
    remarks.doubt(shares, "older_claims", message)
