"""Warn of people who are enrolled under a new id while their old one is still covered. No figure changes."""

import polars as pl

from ratemill.actuarial.periods import days_between
from ratemill.features.claims.cover import END, MEMBER, Cover
from ratemill.features.claims.doubts import Doubts
from ratemill.inputs import ROW

OVERLAP_DAYS = 31
"""An old id may be left to run out its month."""
TIMES_CHANCE, LEAST = 2, 8
_ALIKE = ("group", "birth_date", "sex_number")


def warn_of_two_ids(cover: Cover, file: str, doubts: Doubts) -> None:
    """Chance is measured on people who were born a year apart, so it holds for rounded birth dates too.

    Twins start on the same day, and are not counted.
    """
    spans = (
        cover.spans.drop_nulls("birth_date").select(*_ALIKE, "member", "start", "end", ROW).sort("start", ROW)
    )
    earliest = spans.unique(_ALIKE, keep="first")
    latest = spans.unique(_ALIKE, keep="last").select(
        *_ALIKE, other="member", joins="start", leaves="end", other_row=ROW
    )
    joins = pl.col("joins")
    overlap = days_between(joins, pl.min_horizontal(END, "leaves"))

    def pairs(apart: str) -> pl.DataFrame:
        moved = latest.with_columns(pl.col("birth_date").dt.offset_by(apart))
        return earliest.join(moved, on=_ALIKE).filter(
            pl.col("other") != MEMBER, joins > pl.col("start"), overlap > OVERLAP_DAYS
        )

    found = pairs("0y").sort(ROW).group_by("group").agg(pl.col(ROW, "other_row").first(), people=pl.len())
    found = found.filter(pl.col("people") >= LEAST)
    if found.is_empty():
        return
    by_chance = pl.concat([pairs("1y"), pairs("-1y")]).group_by("group").agg(chance=pl.len() / 2)
    found = found.join(by_chance, on="group", how="left").with_columns(pl.col("chance").fill_null(0))
    found = found.filter(pl.col("people") >= TIMES_CHANCE * pl.col("chance") + LEAST).sort("group")
    message = pl.format(
        "{} members join with the birth date and sex of one who is still covered, where chance gives about "
        "{} (such as {} rows {} and {}). If they were given new ids, end the old spans: their months count "
        "twice",
        "people",
        pl.col("chance").round().cast(pl.Int64),
        pl.lit(file),
        ROW,
        "other_row",
    )
    doubts.warn_each("two_ids", cover.named(found).with_columns(id="group_id", message=message))
