"""Value each triangle on the months for which its extract is whole, and say so."""

import polars as pl

from ratemill.actuarial.periods import DAY, first_day, first_whole_month, last_day
from ratemill.actuarial.triangles.paid_window import cut_short, limited_by_paid_date
from ratemill.features.reserving.reading.remarks import Remarks

_EDGE, _LAST, _FIRST = pl.col("edge"), pl.col("last"), pl.col("first")


def paid_days(payments: pl.DataFrame) -> pl.DataFrame:
    """Each triangle's `day`s of payment, with their `rows` and the `size` of their amounts."""
    sums = payments.group_by("triangle", day="paid_date").agg(
        rows=pl.len(), size=pl.col("amount").abs().sum()
    )
    return sums.drop_nulls("day")


def last_months(
    ends: pl.DataFrame, days: pl.DataFrame, remarks: Remarks
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Bring each triangle's `last` month back to the last that is whole, unless `paid_through` states it.

    Also gives the days, from `since` to `until`, by which payments stop short of a stated `paid_through`.
    """
    cuts = cut_short(ends, days)
    stated = remarks.settings.per_triangle("paid_through").is_not_null()
    unmet = cuts.filter(stated).select("triangle", since=_EDGE + DAY, until=last_day(_LAST))
    cuts = cuts.filter(~stated)
    message = pl.format(
        "payments stop on {}, though more were due by {}: the extract looks cut, so it is valued at {}, the "
        "end of its last whole month. Set `paid_through` to the last day that the extract covers",
        _EDGE,
        last_day(_LAST),
        last_day(pl.col("whole")),
    )
    remarks.warn(cuts, "paid_through", message)
    ends = ends.join(cuts.select("triangle", "whole"), on="triangle", how="left")
    return ends.select("triangle", last=pl.coalesce("whole", _LAST)), unmet


def first_months(
    incurred_days: pl.DataFrame, lags: pl.DataFrame, days: pl.DataFrame, remarks: Remarks
) -> pl.DataFrame:
    """The `first` whole month of payments, for the triangles that lack earlier ones."""
    stated = remarks.settings.per_triangle("paid_from")
    oldest = incurred_days.group_by("triangle").agg(pl.col("day").min())
    found = limited_by_paid_date(incurred_days.filter(stated.is_null()), lags, days)
    message = pl.format(
        "payments start on {}, long after the first claims: the extract looks limited by paid date, so "
        "origins that start before {} are left out, as what they paid earlier is unknown. Set `paid_from` to "
        "the first day that the extract covers, or to the first incurred date if nothing is missing",
        _EDGE,
        first_day(_FIRST),
    )
    remarks.warn(found, "paid_from", message)
    given = oldest.filter(pl.col("day") < stated)
    return pl.concat(
        [found.select("triangle", "first"), given.select("triangle", first=first_whole_month(stated))],
        how="vertical_relaxed",
    )
