"""A plan's rate history: yearly changes, and their arithmetic and compound averages."""

from collections.abc import Sequence

import polars as pl

_SERIES = ("plan", "option", "tier", "basis")


def rate_changes(history: pl.DataFrame) -> pl.DataFrame:
    """One row for each gross and each net rate."""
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
    """Averages of the unrounded changes. A period whose first rate is not given is left out."""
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
