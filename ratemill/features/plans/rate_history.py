"""A plan's rate history: yearly changes, and their arithmetic and compound averages."""

from collections.abc import Sequence

import polars as pl

_SERIES = ("plan", "option", "tier", "basis")


def rate_changes(history: pl.DataFrame) -> pl.DataFrame:
    """One row for each gross and each net rate. Its change is on the year before, where that is given."""
    rate, year = pl.col("rate"), pl.col("year")
    return (
        history.rename({"gross_rate": "gross", "net_rate": "net"})
        .unpivot(
            ["gross", "net"],
            index=["plan", "option", "tier", "year"],
            variable_name="basis",
            value_name="rate",
        )
        .drop_nulls("rate")
        .sort(*_SERIES, "year")
        .with_columns(change=pl.when(year.diff() == 1).then(rate.pct_change()).over(_SERIES))
    )


def rate_averages(changes: pl.DataFrame, recent_years: Sequence[int]) -> pl.DataFrame:
    """Average annual changes in each rate: from its first year, and over each number of recent years.

        arithmetic = the mean of the yearly changes, unrounded
        compound   = (last rate / first rate) ^ (1 / years) - 1

    Where a year within the period is missing there is no arithmetic average. A period whose first rate is
    not given is left out. Rates are not adjusted for changes in benefits, nor weighted by enrollment.

    Source: New York State Department of Civil Service, Empire Plan Experience Report, fourth quarter 2000,
    Exhibits III and IV, whose averages are the arithmetic ones.
    """
    year, rate = pl.col("year"), pl.col("rate")
    starts = {"from inception": year.min()} | {
        f"last {each} years": year.max() - each for each in recent_years
    }
    span, yearly = year.last() - year.first(), pl.col("change").slice(1)
    periods = (
        changes.with_columns(start=start.over(_SERIES))
        .filter(year >= pl.col("start"))
        .group_by(*_SERIES, "start", maintain_order=True)
        .agg(
            period=pl.lit(period),
            from_year=year.first(),
            to_year=year.last(),
            arithmetic=pl.when(yearly.count() == span).then(yearly.mean()),
            compound=(rate.last() / rate.first()) ** (1 / span) - 1,
        )
        .filter(pl.col("from_year") == pl.col("start"), pl.col("from_year") < pl.col("to_year"))
        for period, start in starts.items()
    )
    return pl.concat(periods).sort(*_SERIES, maintain_order=True)
