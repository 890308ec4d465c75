"""A calendar period holds two of a record's periods from entry. They meet at its anniversary."""

from collections.abc import Sequence

import polars as pl

from ratemill.actuarial.experience.exposure import END, EVENT, PERIOD, START
from ratemill.actuarial.periods import Periods, days_between

_ENTERED = pl.col("entry_date")


def _share_before(calendar: Periods) -> pl.Expr:
    entered = calendar.number(_ENTERED)
    return days_between(calendar.start(entered), _ENTERED) / calendar.days(entered)


def months_before_anniversary(months: int) -> pl.Expr:
    """How much of a calendar period comes before a record's anniversary, to the nearest month."""
    return (_share_before(Periods(months)) * months).round().cast(pl.Int32)


def compounding(before: pl.Series, after: pl.Series, share: pl.Series) -> pl.Series:
    """A period's rate over the mean of its parts' rates, where `share` of it has the rate `before`.

        rate = 1 - (1 - before)^share x (1 - after)^(1 - share)

    It is 1 where the two are equal. Around a shock lapse the plain mean is a tenth too low.
    """
    rate = 1 - (1 - before) ** share * (1 - after) ** (1 - share)
    return (
        (rate / (share * before + (1 - share) * after)).fill_nan(1).set((before == after).fill_null(True), 1)
    )


def before_anniversary(spans: pl.LazyFrame, months: int, by: Sequence[str], weight: pl.Expr) -> pl.LazyFrame:
    """`_earlier`: the exposure of each calendar `period` and `by` that comes before the anniversary in it.

    A span's first and last periods are split by days. Those between are split where the entry date splits
    its own period, so that spans can be added together before those are laid out, as in `expose`.
    """
    calendar, own = Periods(months), Periods(months, "entry_date")
    first, last = pl.col("_first"), pl.col("_last")

    def share(period: pl.Expr) -> pl.Expr:
        opens = own.start(period - calendar.number(_ENTERED) + 1)
        stops = pl.when(EVENT).then(opens.cast(pl.Int32)).otherwise(END.cast(pl.Int32) + 1)
        days = days_between(
            pl.max_horizontal(START, calendar.start(period)), pl.min_horizontal(opens.cast(pl.Int32), stops)
        )
        return days.clip(lower_bound=0) / calendar.days(period)

    usual = _share_before(calendar)
    parts = {"_head": weight * share(first), "_tail": weight * share(last), "_between": weight * usual}
    part = pl.when(PERIOD.eq(last)).then("_tail").when(PERIOD.eq(first)).then("_head").otherwise("_between")
    return (
        spans.with_columns(_first=calendar.number(START), _last=calendar.number(END))
        .with_columns(**parts)
        .group_by(*by, first, last)
        .agg(pl.col(list(parts)).sum())
        .with_columns(period=pl.int_ranges(first, last + 1, dtype=pl.Int32))
        .explode("period")
        .group_by(*by, PERIOD)
        .agg(_earlier=part.sum())
    )
