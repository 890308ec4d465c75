"""The mix of business in each year, for counts of claims that are not themselves split."""

import polars as pl

from ratemill import formatting as fmt
from ratemill.actuarial.experience.basis import Basis
from ratemill.actuarial.experience.cells import yearly_rate
from ratemill.actuarial.experience.tables import INCIDENCE_CHANGE
from ratemill.features.ltd_grouped.inputs import MIX
from ratemill.findings import Finding
from ratemill.frames import ratio
from ratemill.inputs import Rows
from ratemill.outcome import Outcome


def explain_by_mix(study: str, cells: pl.LazyFrame, mix: Rows, basis: Basis) -> Outcome:
    """Split the yearly change in A/E into mix and rate, where claims are not themselves split.

    A year's mix rate is the basis's rates, averaged by the weights in `mix`. A/E is the product of two
    factors:

        loading = exposure x mix rate / expected
        level   = actual / (exposure x mix rate)

    Mix is the change in loading at the mean of the two levels, and rate is the rest. Only mature quarters
    count. A year is left out if one of its rows is rejected or has no rate. The table's relativities are
    taken as true.
    """
    outcome, weight, rate = Outcome(), pl.col("weight"), yearly_rate(pl.col("rate"), pl.col("months"))
    mean = ratio((weight * rate).sum(), weight.sum())
    rates = basis.at(mix.frame).group_by("year").agg(mix_rate=mean, gaps=rate.null_count())
    broken = (pl.col("gaps") > 0) | pl.col("year").cast(str).is_in(mix.rejects["id"].drop_nulls().to_list())
    rates = rates.select("year", pl.when(~broken).then("mix_rate"))
    if years := sorted(rates.filter(pl.col("mix_rate").is_null())["year"]):
        message = f"{mix.file}: {fmt.first_few(years, 10)} left out: a row is rejected or has no rate."
        outcome.add_finding(Finding("warning", MIX.name, "uncovered", message))
    outcome.add(INCIDENCE_CHANGE, _changes(study, cells, rates.drop_nulls()))
    return outcome


def _changes(study: str, cells: pl.LazyFrame, mix_rates: pl.DataFrame) -> pl.DataFrame:
    """The rows of `INCIDENCE_CHANGE`, from each `year`'s `mix_rate`."""
    ae, loading = pl.col("current"), pl.col("loading")
    return (
        cells.filter(~pl.col("immature"))
        .drop_nulls("expected")
        .group_by(year=pl.col("quarter").dt.year().cast(pl.Int64))
        .agg(pl.col("exposure", "actual", "expected").sum())
        .collect()
        .join(mix_rates, on="year")
        .filter(pl.col("expected") > 0, pl.col("mix_rate") > 0)
        .sort("year")
        .with_columns(
            period=pl.date("year", 1, 1),
            current=pl.col("actual") / pl.col("expected"),
            loading=pl.col("mix_rate") * pl.col("exposure") / pl.col("expected"),
        )
        .with_columns(
            study=pl.lit(study),
            figure=pl.lit("ae"),
            dimension=pl.lit("stated_mix"),
            grain=pl.lit("year"),
            previous_period=pl.col("period").shift(),
            previous=ae.shift(),
            change=ae.diff(),
            mix=loading.diff() * (ae / loading + (ae / loading).shift()) / 2,
        )
        .with_columns(rate=pl.col("change") - pl.col("mix"))
        .slice(1)
    )
