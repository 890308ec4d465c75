"""The counted lines, totalled by category, group and month."""

from dataclasses import dataclass

import polars as pl

from ratemill.actuarial.periods import first_day, month_number
from ratemill.features.claims.exposure import Grid, sum_at
from ratemill.features.claims.lines import AMOUNT, INCURRED, NO_CATEGORY, PAID_ON, UNITS, in_dollars
from ratemill.features.claims.mix import BANDS
from ratemill.inputs.headers import simplified

ALL, OTHERS = "all", "(others)"
MOST_CATEGORIES = 20
CAP_QUANTILE, CAPPED_FROM_LINES = 0.98, 200
"""For trend, a line counts up to this quantile of its category's. Fewer lines than these show no quantile."""
_CATEGORY, _MONTH = pl.col("category"), pl.col("month")


@dataclass(frozen=True)
class CategoryTotals:
    """In dollars. The grids are by group and by month of the window."""

    name: str
    paid: Grid
    lines: Grid
    capped: Grid
    capped_by_band: Grid
    undated: int
    """Its lines that have no paid date."""

    @property
    def is_named(self) -> bool:
        return self.name != NO_CATEGORY


def category_names(days: pl.DataFrame) -> dict[str, str]:
    """What each category is called in the results. Spellings go together, as do the smallest of very many."""
    sizes = days.group_by(_CATEGORY.cast(pl.String)).agg(pl.sum("size"))
    spelt: dict[str, str] = {}
    for name in sizes.sort("size", "category", descending=True)["category"]:
        is_listed = len(spelt) < MOST_CATEGORIES
        spelt.setdefault(simplified(name), (f"'{ALL}'" if name == ALL else name) if is_listed else OTHERS)
    return {name: spelt[simplified(name)] for name in sizes["category"]}


def lag_rows(days: pl.DataFrame, months: range) -> pl.DataFrame:
    month, paid = month_number(INCURRED), month_number(PAID_ON)
    return (
        days.filter(month.is_between(months[0], months[-1]), PAID_ON.is_not_null())
        .group_by("category", month=first_day(month), paid_month=first_day(paid), lag=paid - month)
        .agg(paid=in_dollars(AMOUNT.sum()), lines=pl.sum("rows"))
        .sort("category", "month", "lag")
    )


def _caps(sample: pl.DataFrame, months: range) -> pl.DataFrame:
    """Each category's `cap` in the first month, and its monthly `growth`: that of a typical line's size.

    A cap that stood still would take more each year, and so understate the trend.
    """
    size, time = AMOUNT.log(), month_number(INCURRED) - months[0]
    lines = sample.filter(AMOUNT > 0, time.is_between(0, len(months) - 1)).select(
        "category", size=size, time=time
    )
    size, time = pl.col("size"), pl.col("time")
    growth = (pl.cov(size, time) / time.var()).fill_nan(0).fill_null(0)
    return (
        lines.group_by("category")
        .agg(growth=growth, cap=(size - growth * time).quantile(CAP_QUANTILE).exp(), lines=pl.len())
        .filter(pl.col("lines") >= CAPPED_FROM_LINES)
        .drop("lines")
    )


def sum_lines(
    counted: pl.LazyFrame, sample: pl.DataFrame, months: range
) -> tuple[pl.LazyFrame, pl.LazyFrame]:
    """By group, category and month; and by band and category."""
    grid = pl.DataFrame({"month": pl.Series(months, dtype=pl.Int32)})
    caps = _caps(sample, months).join(grid, how="cross")
    caps = caps.select(
        "category", "month", cap=pl.col("cap") * (pl.col("growth") * (_MONTH - months[0])).exp()
    )
    cap = pl.col("cap").fill_null(float("inf"))
    lines = counted.join(caps.lazy(), on=["category", "month"], how="left")
    lines = lines.with_columns(capped=AMOUNT.cast(pl.Float64).clip(-cap, cap).cast(pl.Int64))
    sums = pl.col("amount", "capped", "allowed").sum()
    by_group = lines.group_by("group", "category", "month").agg(
        sums, lines=pl.len(), stated=pl.count("allowed")
    )
    by_band = lines.filter(months[0] <= _MONTH).group_by("band", "category").agg(pl.sum("capped"))
    return by_group, by_band


def category_totals(
    by_group: pl.DataFrame, by_band: pl.DataFrame, days: pl.DataFrame, groups: int, months: range
) -> list[CategoryTotals]:
    found = []
    for name in by_group["category"].unique().sort():
        own, bands = by_group.filter(months[0] <= _MONTH, category=name), by_band.filter(category=name)
        paid, lines, capped = (grid_of(own, each, groups, months) for each in ("amount", "lines", "capped"))
        of_bands = sum_at(bands["band"].to_numpy(), bands["capped"].to_numpy(), BANDS)
        undated = int(days.filter(PAID_ON.is_null(), category=name)["rows"].sum())
        found.append(CategoryTotals(name, paid / UNITS, lines, capped / UNITS, of_bands / UNITS, undated))
    return found


def grid_of(rows: pl.DataFrame, value: str, groups: int, months: range) -> Grid:
    place = (
        rows.select(pl.col("group").cast(pl.Int64) * len(months) + _MONTH - months[0]).to_series().to_numpy()
    )
    sums = sum_at(place, rows[value].to_numpy(), groups * len(months))
    return sums.reshape(groups, len(months))
