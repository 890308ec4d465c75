"""The counted lines, totalled by category, group and month."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields

import numpy as np
import polars as pl

from ratemill.actuarial.periods import first_day, month_number
from ratemill.features.claims.exposure import Grid, sum_at
from ratemill.features.claims.lines import (
    AMOUNT,
    BATCH_ROWS,
    INCURRED,
    NO_CATEGORY,
    PAID_ON,
    UNITS,
    Lines,
    in_dollars,
)
from ratemill.features.claims.mix import BANDS
from ratemill.inputs.headers import simplified

ALL, OTHERS = "all", "(others)"
MOST_CATEGORIES = 20
CAPPED_SHARE, LEAST_CAPPED, CAPPED_FROM_LINES = 0.02, 3, 30
"""For trend, this share of a category's lines is capped, and at least these, if it has so many."""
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

    def __add__(self, other: "CategoryTotals") -> "CategoryTotals":
        sums = (getattr(self, each.name) + getattr(other, each.name) for each in fields(self)[1:])
        return CategoryTotals(ALL, *sums)

    @property
    def is_named(self) -> bool:
        return self.name != NO_CATEGORY


@dataclass(frozen=True)
class Totals:
    categories: list[CategoryTotals]
    paid: Grid
    """By group and month, also before the window."""
    lines: Grid
    allowed: Grid
    """NaN unless every line states it."""
    payments: Grid
    """The lines by group and by the window's month in which they were paid."""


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


def _caps(sample: pl.DataFrame, names: Sequence[str], months: range) -> Grid:
    """Each category's cap in each month. It grows as the size of a typical line does.

    A cap that stood still would take more each year, and so understate the trend.
    """
    size, time = pl.col("size"), pl.col("time")
    lines = sample.filter(AMOUNT > 0, _MONTH.is_between(months[0], months[-1]))
    growth = (pl.cov(size, time) / time.var()).fill_nan(0).fill_null(0)
    capped = (CAPPED_SHARE * pl.len()).cast(pl.Int64).clip(LEAST_CAPPED)
    fitted = (
        lines.select("category", size=AMOUNT.log(), time=_MONTH - months[0])
        .group_by("category")
        .agg(growth=growth, first=(size - growth * time).top_k(capped + 1).min(), lines=pl.len())
        .filter(pl.col("lines") >= CAPPED_FROM_LINES)
    )
    caps = np.full((len(names), len(months)), np.inf)
    for name, slope, first, _ in fitted.rows():
        caps[names.index(name)] = np.exp(first + slope * np.arange(len(months)))
    return caps


def sum_lines(
    counted: pl.LazyFrame, lines: Lines, called: Mapping[str, str], groups: int, months: range, window: range
) -> Totals:
    """One pass, a batch at a time. `window` is the end of `months`."""
    names = sorted(set(called.values()))
    places, own_names = np.array([names.index(name) for name in called.values()]), pl.Enum([*called])
    named = _CATEGORY.cast(pl.String).replace_strict(called, default=None)
    caps = _caps(lines.sample.with_columns(named).drop_nulls("category"), names, window)
    whole, inner = np.zeros((4, groups * len(months))), np.zeros((3, len(names) * groups * len(window)))
    by_band, undated = np.zeros(len(names) * BANDS), np.zeros(len(names))
    payments, paid_in = np.zeros(groups * len(window)), pl.col("paid_in")
    columns = counted.select(
        "group",
        "month",
        "band",
        "amount",
        "allowed",
        _CATEGORY.cast(own_names).to_physical(),
        paid_in=month_number(PAID_ON) - window[0],
    )
    for batch in columns.collect_batches(chunk_size=BATCH_ROWS):
        at = batch["group"].to_numpy().astype(np.int64) * len(months) + batch["month"].to_numpy() - months[0]
        stated = (
            (batch["allowed"].fill_null(0), batch["allowed"].is_not_null())
            if batch["allowed"].count()
            else ()
        )
        for sums, values in zip(whole, (batch["amount"], None, *stated), strict=False):
            sums += sum_at(at, values, len(sums))
        undated += sum_at(places[batch.filter(paid_in.is_null())["category"].to_numpy()], None, len(names))

        own = batch.filter(window[0] <= _MONTH)
        place = own.filter(paid_in < len(window)).select(
            pl.col("group").cast(pl.Int64) * len(window) + paid_in
        )
        payments += sum_at(place.to_series(), None, len(payments))
        category, month = places[own["category"].to_numpy()], own["month"].to_numpy() - window[0]
        amount, cap = own["amount"].to_numpy(), caps[category, month].round()
        capped = amount.clip(-cap, cap)
        at = (category * groups + own["group"].to_numpy()) * len(window) + month
        for sums, figures in zip(inner, (amount, None, capped), strict=True):
            sums += sum_at(at, figures, len(sums))
        by_band += sum_at(category * BANDS + own["band"].to_numpy(), capped, len(by_band))
    parts = zip(
        names, *inner.reshape(3, len(names), groups, -1), by_band.reshape(-1, BANDS), undated, strict=True
    )
    categories = [
        CategoryTotals(name, paid / UNITS, count, capped / UNITS, bands / UNITS, int(blank))
        for name, paid, count, capped, bands, blank in parts
        if count.any()
    ]
    paid, count, allowed, known = whole.reshape(4, groups, -1)
    return Totals(
        categories,
        paid / UNITS,
        count,
        np.where((known == count) & known.any(), allowed.round(2), np.nan),
        payments.reshape(groups, -1),
    )
