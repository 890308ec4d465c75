"""Whether a run of days, or of months, without a payment is longer than a triangle's own habits explain."""

import polars as pl

from ratemill.actuarial.periods import DAY, days_between, month_number

HABIT_DAYS = 731
"""Habits are taken from the two years nearest the end in question: each holiday comes twice."""
LEAST_GAPS = 4
NEAREST_GAPS = 10
"""These are also judged apart, as the gaps widen where a block dwindles."""
GRACE_WORKING_DAYS = 2
"""A holiday may put a payment run off by this much."""
DEVIATIONS, DEVIATIONS_IF_FEW = 7, 60
"""A wait is too long at 7 + 60 / n standard deviations over the mean of n gaps. Payments at random times wait
that long in under 0.1% of files."""
FIXED_MONTHS, FIXED_DRIFT_DAYS, FIXED_GRACE_DAYS = 6, 5, 7
"""Six months' last payments are on a fixed day if February and weekends explain their drift. A last payment a
week earlier than any of them means that a run is missing."""
HOLE_NEIGHBOURS, HOLE_DEVIATIONS, SHUTDOWN_WORKING_DAYS = 30, 15, 7
"""Every wait of a file is tried, so a hole is 15 standard deviations over the mean of the 30 waits on either
side. It is longer than any of them by more than an office shuts for the new year."""
BUSY_ROWS = 12
"""Months with this many payments are not followed by an empty one by chance."""

_DAY = pl.col("day")


def idle_days(earlier: pl.Expr, later: pl.Expr) -> pl.Expr:
    """The Mondays to Fridays strictly between two days."""
    return pl.business_day_count(earlier + DAY, later)


def habits(days: pl.DataFrame, *, at_start: bool = False) -> pl.DataFrame:
    """From each triangle's distinct `day`s: the last (or first) as `edge`, and the waits that would be usual.

    `longest` is the most idle working days seen, and `patience` the most to expect. `margin` is the most days
    from a month's last payment to its end, where that is on a fixed day. Each is null if too little tells.
    """
    edge = _DAY.min() if at_start else _DAY.max()
    near = days.filter(days_between(_DAY, edge.over("triangle")).abs() <= HABIT_DAYS).sort("triangle", "day")
    same = pl.col("triangle") == pl.col("triangle").shift()
    gap, spare = pl.col("gap"), pl.col("spare")
    ends_month = same.shift(-1) & (month_number(_DAY).diff().shift(-1) > 0)
    by_chance = gap.mean() + gap.std() * (DEVIATIONS + DEVIATIONS_IF_FEW / gap.count())
    near_edge = gap.drop_nulls().head(NEAREST_GAPS) if at_start else gap.drop_nulls().tail(NEAREST_GAPS)
    lately = near_edge.mean() + near_edge.std() * DEVIATIONS
    fixed = (spare.count() >= FIXED_MONTHS) & (spare.max() - spare.min() <= FIXED_DRIFT_DAYS)
    return (
        near.with_columns(
            gap=pl.when(same).then(idle_days(_DAY.shift(), _DAY)),
            spare=pl.when(ends_month).then(days_between(_DAY, _DAY.dt.month_end())),
        )
        .group_by("triangle")
        .agg(
            edge=edge,
            longest=gap.max(),
            patience=pl.when(gap.count() >= LEAST_GAPS).then(
                pl.max_horizontal(gap.max() + GRACE_WORKING_DAYS, by_chance, lately)
            ),
            margin=pl.when(fixed).then(spare.max() + FIXED_GRACE_DAYS),
        )
    )


def long_waits(days: pl.DataFrame) -> pl.DataFrame:
    """The days, from `since` to `until`, of each wait between `day`s that those around it do not explain.

    Many `rows` must follow it: the last stragglers of a closed block come after ever longer waits.
    """
    gap, before = pl.col("gap"), pl.col("before")
    waits = (
        days.sort("triangle", "day")
        .with_columns(before=_DAY.shift().over("triangle"))
        .drop_nulls("before")
        .with_columns(gap=idle_days(before, _DAY).cast(pl.Float64))
    )

    def limit(others: pl.Expr) -> pl.Expr:
        mean, deviation, longest = (
            each(HOLE_NEIGHBOURS, min_samples=2)
            for each in (others.rolling_mean, others.rolling_std, others.rolling_max)
        )
        return pl.max_horizontal(mean + HOLE_DEVIATIONS * deviation, longest + SHUTDOWN_WORKING_DAYS)

    longest = pl.max_horizontal(limit(gap.shift()), limit(gap.reverse().shift()).reverse())
    found = (gap > longest) & (pl.int_range(pl.len()) >= HOLE_NEIGHBOURS)
    found &= pl.col("rows").cum_sum(reverse=True) >= BUSY_ROWS
    return waits.filter(found.over("triangle")).select("triangle", since=before + DAY, until=_DAY - DAY)


def stops_before(end: pl.Expr) -> pl.Expr:
    """On `habits`: whether a payment was overdue by `end`, a month's last day."""
    edge = pl.col("edge")
    missed_run = (edge.dt.month_end() == end) & (days_between(edge, end) > pl.col("margin"))
    return ((idle_days(edge, end + DAY) > pl.col("patience")) | missed_run).fill_null(False)


def starts_after(start: pl.Expr) -> pl.Expr:
    """On `habits` at the start: whether the first day is too long after `start`."""
    return (idle_days(start - DAY, pl.col("edge")) > pl.col("patience")).fill_null(False)


def never_empty(counts: pl.Expr) -> pl.Expr:
    """Whether a list of months' counts is so high, or so even, that a month of none is no chance."""
    least = counts.list.min()
    busy = (counts.list.mean() >= BUSY_ROWS) & (2 * least >= BUSY_ROWS)
    return busy | ((least == counts.list.max()) & (least > 0))
