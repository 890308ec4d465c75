"""Member months and subscriber months."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import polars as pl
from numpy.typing import ArrayLike, NDArray

from ratemill.actuarial.periods import DAY, first_day, last_whole_month, month_number
from ratemill.features.claims.cover import END, START, Cover
from ratemill.features.claims.settings import CountingRule

Grid = NDArray[np.float64]
"""A row for each group or other class, and a column for each month."""
RULES: dict[CountingRule, str] = {
    "days": "a part of a month counts by its days",
    "first_day": "a month counts if its first day is covered",
    "mid_month": "a month counts if its 15th is covered",
    "last_day": "a month counts if its last day is covered",
    "any_day": "a month counts in each group that covers any day of it",
}
_MIDDLE = 15
_PLACES = 8
"""Sums of parts of months leave an error in the last bits, which would put members in an empty month."""


def in_months(
    spans: pl.DataFrame, rule: CountingRule, months: range, person: str | None = None
) -> pl.DataFrame:
    """Add `opens` and `closes`: the time that counts, in months from the start of `months`.

    Under `any_day`, a month that two spans of one `person` and group touch goes to the first.
    """
    first, last, since, until = month_number(START), month_number(END), START.dt.day(), END.dt.day()
    opens, closes = {
        "days": (first + (since - 1) / START.dt.days_in_month(), last + until / END.dt.days_in_month()),
        "first_day": (first + (since > 1), last + 1),
        "mid_month": (first + (since > _MIDDLE), last + (until >= _MIDDLE)),
        "last_day": (first, last_whole_month(END) + 1),
        "any_day": (first, last + 1),
    }[rule]
    if rule == "any_day" and person:
        opens = pl.max_horizontal(opens, closes.shift().over(person, "group", order_by="start"))
    edges = {"opens": opens, "closes": closes}
    return spans.with_columns(
        (edge.cast(pl.Float64) - months.start).clip(0, len(months)).alias(name)
        for name, edge in edges.items()
    )


def sum_at(places: ArrayLike, values: ArrayLike | None, size: int) -> Grid:
    """The sum of the values at each place, from 0. With no values, the count."""
    weights = None if values is None else np.asarray(values, np.float64)
    return np.bincount(np.asarray(places, np.int64), weights, size).astype(np.float64, copy=False)


def by_month(timed: pl.DataFrame, by: str, classes: int, months: range) -> Grid:
    """The time in each month, from frames that are `in_months`. No span is laid out month by month."""
    width = len(months) + 2
    changes = np.zeros(classes * width)
    for edge, sign in (("opens", 1), ("closes", -1)):
        past, whole = np.modf(timed[edge].to_numpy())
        place = timed[by].to_numpy().astype(np.int64) * width + whole.astype(np.int64)
        changes += sign * sum_at(place, 1 - past, len(changes))
        changes += sign * sum_at(place + 1, past, len(changes))
    months_in: Grid = np.round(changes.reshape(classes, width).cumsum(axis=1)[:, :-2], _PLACES) + 0.0
    return months_in


def long_form(ids: pl.Series, months: range, **grids: Grid) -> pl.DataFrame:
    """A row for each id and month."""
    places = np.indices((len(ids), len(months))).reshape(2, -1)
    frame = pl.DataFrame({ids.name: ids.gather(places[0]), "month": places[1] + months.start})
    figures = (pl.Series(name, grid.ravel(), nan_to_null=True) for name, grid in grids.items())
    return frame.with_columns(*figures, month=first_day(pl.col("month")))


@dataclass(frozen=True)
class Contracts:
    """Each subscriber's time, cut where the number of members covered through them changes."""

    cover: Cover
    spans: pl.DataFrame
    knows_families: bool

    @classmethod
    def of(cls, cover: Cover) -> "Contracts | None":
        """Without anything that marks the subscriber, a family is one while any of it is covered."""
        spans = cover.spans
        knows_families, knows_selves = spans["subscriber_id"].count() > 0, spans["is_self"].any()
        if not (knows_families or knows_selves):
            return None
        people = spans.with_columns(
            subscriber_id=spans["subscriber_id"].fill_null(cover.members.gather(spans["member"])),
            is_self=pl.col("is_self").fill_null(False) if knows_selves else pl.lit(True),
        ).with_columns(
            family=pl.struct("group", "subscriber_id").hash(), selves=pl.col("is_self").cast(pl.Int32)
        )
        selves = pl.col("selves")
        changes = pl.concat(
            [
                people.select("family", "group", "start", selves, members=pl.lit(1, pl.Int32)),
                people.select(
                    "family", "group", start=END + DAY, selves=-selves, members=pl.lit(-1, pl.Int32)
                ).select("family", "group", "start", "selves", "members"),
            ]
        ).sort("family", "start")
        # Each family's changes add up to nothing, so the running totals need no grouping.
        counted = changes.with_columns(pl.col("selves", "members").cum_sum(), end=START.shift(-1) - DAY)
        counted = counted.filter(selves > 0, START <= END, pl.col("family") == pl.col("family").shift(-1))
        return cls(Cover(cover.members, cover.groups, cover.given, people), counted, knows_families)

    def months(self, rule: CountingRule, months: range, *, with_dependents: bool = False) -> Grid:
        spans = self.spans.filter(pl.col("members") > 1) if with_dependents else self.spans
        return by_month(in_months(spans, rule, months, "family"), "group", len(self.cover.groups), months)

    def on(self, day: date) -> pl.DataFrame:
        """The subscribers of a day. Where none is marked, a family's oldest member stands for it."""
        covered = pl.lit(day).is_between(START, END)
        people = self.cover.spans.filter(covered, "is_self").sort("birth_date", "member", nulls_last=True)
        heads = people.unique("family", keep="first").select("family", "subscriber_id", "birth_date", "sex")
        has_dependents = pl.col("members") > 1 if self.knows_families else pl.lit(None, pl.Boolean)
        found = (
            self.spans.filter(covered).join(heads, on="family").with_columns(has_dependents=has_dependents)
        )
        return self.cover.named(found).sort("group", "subscriber_id")
