"""The months for which an extract of payments holds them all. Outside these, nothing is known to be zero."""

import polars as pl

from ratemill.actuarial.periods import first_day, last_day, month_number
from ratemill.actuarial.triangles.rhythm import habits, idle_days, starts_after, stops_before

ABRUPT_SHARE = 1 / 3
"""Payments that stop while their last 31 days pay this share of the year's monthly mean have not run off."""
LIVE_SHARE = 0.05
"""Below this share only stragglers are left, and a quiet end to the last month is no sign of a cut."""
REFERENCE_MONTHS = 12
"""The origins that show how soon claims are paid: the first year's, before the block has changed much."""
SURPRISE_BY_DAY, SURPRISE_BY_ROW = 7, 4
"""Minus the logarithm of a chance: about 0.1%, and 2%."""
RUN_OUT_ORIGINS, RUN_OUT_MONTHS = 6, 3
"""With no later claims to compare: three paid months that open with six origins at once are run-out."""

_EDGE = pl.col("edge")
_LAST, _FIRST, _ROWS = pl.col("last"), pl.col("first"), pl.col("rows")


def cut_short(ends: pl.DataFrame, days: pl.DataFrame) -> pl.DataFrame:
    """The triangles whose payments stop, at `edge`, short of their `last` month, and the last `whole` one.

    `days` has each triangle's `day`s of payment, with the `size` of their amounts.

    The extract was cut if a payment is overdue by the habits of the triangle, or of the whole file. Months
    with no payment at all stand as zeros only if payments had dwindled before them.
    """
    whole_file = days.group_by("day").agg(pl.col("size").sum()).with_columns(triangle=pl.lit(""))
    candidates = pl.concat(
        [
            ends.join(_final_habits(days), on="triangle"),
            ends.join(_final_habits(whole_file).drop("triangle"), how="cross"),
        ]
    )
    month = month_number(_EDGE)
    least_pace = pl.when(month == _LAST).then(LIVE_SHARE).otherwise(ABRUPT_SHARE)
    cut = stops_before(last_day(_LAST)) & (pl.col("pace") >= least_pace)
    return (
        candidates.filter(cut)
        .with_columns(whole=month - stops_before(_EDGE.dt.month_end()).cast(pl.Int64))
        .sort("whole", "edge")
        .unique("triangle", keep="first")
    )


def _final_habits(days: pl.DataFrame) -> pl.DataFrame:
    before = (pl.col("day").max() - pl.col("day")).dt.total_days()
    month, year = (pl.col("size").filter(before < length).sum() for length in (31, 365))
    paces = days.group_by("triangle").agg(pace=12 * month / year)
    return habits(days.select("triangle", "day")).join(paces, on="triangle")


def limited_by_paid_date(incurred_days: pl.DataFrame, lags: pl.DataFrame, days: pl.DataFrame) -> pl.DataFrame:
    """The triangles that lack the payments before their `edge`, with the `first` whole month.

    `incurred_days` has each `day` and `first_paid`; `lags` the `rows` by month `incurred` and `paid`.

    The claims incurred before the first payment all waited at least until then. If later claims seldom wait
    so long, the earlier payments are missing. The chance is found twice, and both must be small: by each
    incurred day's first payment, which a claim's many payments do not sway, and by rows, which growth does
    not.
    """
    opening = habits(days.select("triangle", "day"), at_start=True).with_columns(first=month_number(_EDGE))
    oldest = incurred_days.group_by("triangle").agg(pl.col("day").min())
    # Where payments are dated by the quarter or the year, the first claims all wait for the first such day.
    waited = (idle_days(pl.col("day"), _EDGE) > pl.col("longest")).fill_null(True)
    firsts = opening.join(oldest, on="triangle").filter(waited).select("triangle", "first")
    by_day = incurred_days.drop_nulls("first_paid").select(
        "triangle", incurred=month_number(pl.col("day")), paid=month_number(pl.col("first_paid")), rows=1
    )
    unlikely = (
        _surprise(by_day, firsts)
        .filter(pl.col("surprise") >= SURPRISE_BY_DAY)
        .join(_surprise(lags, firsts).filter(pl.col("surprise") >= SURPRISE_BY_ROW), on="triangle")
    )
    paid = pl.col("paid")
    run_out = (
        lags.join(firsts, on="triangle")
        .group_by("triangle")
        .agg(
            found=(pl.col("incurred") < _FIRST).all()
            & ((paid == _FIRST).sum() >= RUN_OUT_ORIGINS)
            & (paid.n_unique() >= RUN_OUT_MONTHS)
        )
        .filter("found")
    )
    return opening.filter(
        pl.col("triangle").is_in(pl.concat([unlikely["triangle"], run_out["triangle"]]).implode())
    ).with_columns(_FIRST + starts_after(first_day(_FIRST)).cast(pl.Int32))


def _surprise(events: pl.DataFrame, firsts: pl.DataFrame) -> pl.DataFrame:
    """Minus the logarithm of the chance that no event incurred before the `first` month is paid before it."""
    since = pl.col("incurred") - _FIRST
    events = events.join(firsts, on="triangle")
    early = events.filter(since < 0).group_by("triangle", wait=-since).agg(early=_ROWS.sum())
    later = (
        events.filter(since.is_between(0, REFERENCE_MONTHS - 1))
        .group_by("triangle", lag=pl.col("paid") - pl.col("incurred"))
        .agg(_ROWS.sum())
    )
    as_slow = (_ROWS.filter(pl.col("lag") >= pl.col("wait")).sum() + 1) / (_ROWS.sum() + 1)
    return (
        early.join(later, on="triangle")
        .group_by("triangle", "wait")
        .agg(surprise=-as_slow.log() * pl.col("early").first())
        .group_by("triangle")
        .agg(pl.col("surprise").sum())
    )
