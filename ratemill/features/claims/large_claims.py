"""The larger claimants, and the distribution of a year's claims."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from ratemill.actuarial.periods import first_day, month_number
from ratemill.features.claims.cover import END, START, Cover
from ratemill.features.claims.exposure import sum_at
from ratemill.features.claims.lines import AMOUNT, BATCH_ROWS, PAID_ON, UNITS, in_dollars
from ratemill.features.claims.window import closing, opening

SIZES = (
    0,
    1e3,
    2.5e3,
    5e3,
    1e4,
    1.5e4,
    2e4,
    2.5e4,
    3e4,
    4e4,
    5e4,
    7.5e4,
    1e5,
    1.25e5,
    1.5e5,
    2e5,
    2.5e5,
    3e5,
    4e5,
    5e5,
    7.5e5,
    1e6,
)
LISTED_SHARE = 0.5
"""Of the pooling point. Stop loss carriers ask to be told at half the deductible."""
_PERSON, _MONTH = ("group", "member"), pl.col("month")


@dataclass(frozen=True)
class Claimants:
    cover: Cover
    totals: pl.DataFrame
    """By member and group: paid in the `period`, in its last `year`, and the `most` in any period."""
    year: range

    @classmethod
    def of(cls, counted: pl.LazyFrame, cover: Cover, period: range, year: range) -> "Claimants":
        people = cover.spans.select("person", *_PERSON).unique("person").sort("person")
        amounts = {"period": AMOUNT * _within(period), "year": AMOUNT * _within(year), "most": AMOUNT.clip(0)}
        sums = {name: np.zeros(people.height) for name in amounts}
        for batch in counted.select("person", **amounts).collect_batches(chunk_size=BATCH_ROWS):
            for name, each in sums.items():
                each += sum_at(batch["person"], batch[name], people.height)
        return cls(cover, people.with_columns(**sums), year)

    def above(self, column: str, dollars: float) -> pl.Expr:
        """Whether a line's member passes an amount, in any group."""
        return pl.col("member").is_in(
            self.totals.filter(pl.col(column) > dollars * UNITS)["member"].implode()
        )

    def months(self, lines: pl.DataFrame) -> pl.DataFrame:
        sums = lines.group_by(*_PERSON, "month", paid_month=month_number(PAID_ON)).agg(
            paid=in_dollars(AMOUNT.sum())
        )
        return self.cover.named(sums.sort(*_PERSON, "month", "paid_month")).with_columns(
            month=first_day(_MONTH), paid_month=first_day(pl.col("paid_month"))
        )

    def listed(self, lines: pl.DataFrame, period: range, point: float, last_month: int) -> pl.DataFrame:
        by_diagnosis = (
            lines.filter(_within(period)).group_by(*_PERSON, "diagnosis").agg(AMOUNT.sum(), lines=pl.len())
        )
        main = pl.col("diagnosis").sort_by("amount", "diagnosis").drop_nulls().last()
        people = by_diagnosis.group_by(_PERSON).agg(main, pl.sum("lines"), paid=in_dollars(AMOUNT.sum()))
        current = self.cover.spans.filter(pl.lit(closing(last_month)).is_between(START, END))
        people = people.filter(pl.col("paid") > LISTED_SHARE * point)
        people = people.join(current.select(*_PERSON, is_current=True), on=_PERSON, how="left").with_columns(
            pl.col("is_current").fill_null(False), pooled_paid=(pl.col("paid") - point).clip(0).round(4)
        )
        return self.cover.named(people.sort(-pl.col("paid"), *_PERSON))

    def distribution(self) -> pl.DataFrame:
        edges = pl.Series(SIZES, dtype=pl.Float64)
        amounts = self.totals.filter(pl.col("year") != 0)["year"]
        bands = pl.DataFrame(
            {"band": (edges * UNITS).search_sorted(amounts.cast(pl.Float64), "left"), "amount": amounts}
        )
        sums = bands.group_by("band").agg(claimants=pl.len(), paid=in_dollars(AMOUNT.sum()))
        return (
            pl.DataFrame({"above": [None, *edges], "up_to": [*edges, None]})
            .with_row_index("band")
            .join(sums, on="band", how="left", maintain_order="left")
            .with_columns(
                pl.col("claimants", "paid").fill_null(0),
                start_date=opening(self.year[0]),
                end_date=closing(self.year[-1]),
            )
        )


def _within(months: range) -> pl.Expr:
    return _MONTH.is_between(months[0], months[-1])
