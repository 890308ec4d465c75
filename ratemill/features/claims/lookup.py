"""Find the span that covered each line's member on its day, without joining the lines to the enrollment."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import count
from pathlib import Path
from typing import Any

import polars as pl

from ratemill.features.claims.cover import END, MEMBER, START, Cover
from ratemill.features.claims.mix import age_and_sex
from ratemill.frames import scan_parquet

_SPAN = ("group", "person", "start", "end", "birth_date", "sex_number")
_DAYS = 2**24


def _key(member: pl.Expr, day: pl.Expr) -> pl.Expr:
    return member.cast(pl.Int64) * _DAYS + day.cast(pl.Int32)


def write_cover(cover: Cover, folder: Path) -> None:
    """For `SpanIndex.read`, here or on a worker."""
    frames = {
        "members": cover.members.to_frame(),
        "groups": cover.groups.to_frame(),
        "spans": cover.spans.select("member", *_SPAN),
    }
    for name, frame in frames.items():
        frame.write_parquet(folder / f"{name}.parquet", compression="lz4", statistics=False)


@dataclass(frozen=True)
class SpanIndex:
    members: pl.Series
    hashes: Any
    """A pandas index of the ids' hashes. Polars would build its hash table again for each batch."""
    seed: int
    groups: pl.Series
    spans: pl.DataFrame
    firsts: pl.Series
    """The place of each member's first span, and then the number of spans."""

    @staticmethod
    @lru_cache(1)
    def read(folder: Path) -> "SpanIndex":
        import pandas

        members, groups, spans = (
            scan_parquet(folder / f"{name}.parquet").collect().rechunk()
            for name in ("members", "groups", "spans")
        )
        ids = members.to_series()
        indexes = ((seed, pandas.Index(ids.hash(seed).to_numpy())) for seed in count())
        seed, hashes = next(each for each in indexes if each[1].is_unique)
        firsts = spans["member"].search_sorted(pl.int_range(len(ids) + 1, dtype=pl.UInt32, eager=True))
        spans = spans.with_columns(key=_key(MEMBER, START))
        return SpanIndex(ids, hashes, seed, groups.to_series(), spans, firsts)

    def with_cover(self, lines: pl.DataFrame) -> pl.DataFrame:
        """Add `member`, and `group` and `band` where the day is covered. A known member_id is dropped."""
        day = pl.col("incurred_date")
        lines = lines.with_columns(member=self._members(lines["member_id"]))
        first, after = (self.firsts.gather(lines["member"] + step) for step in (0, 1))
        place = first.clone().scatter((first == after).arg_true(), None)
        if len(several := (after - first > 1).arg_true()):
            keys = lines.select(_key(MEMBER, day)).to_series().gather(several)
            later = self.spans["key"].search_sorted(keys, "right").clip(1) - 1
            place = place.scatter(several, later.clip(first.gather(several)))
        lines = lines.hstack(self.spans.select(pl.col(_SPAN).gather(place))).with_columns(
            pl.when(day.is_between(START, END)).then("group"),
            pl.when(MEMBER.is_null()).then("member_id"),
            band=age_and_sex(day),
        )
        differs = (
            lines["group_id"] != self.groups.gather(lines["group"]) if lines["group_id"].count() else False
        )
        return lines.with_columns(other_group=differs).drop("group_id", *_SPAN[2:])

    def _members(self, ids: pl.Series) -> pl.Series:
        places = pl.Series(self.hashes.get_indexer(ids.hash(self.seed).to_numpy())).cast(
            pl.UInt32, strict=False
        )
        return places.scatter((self.members.gather(places) != ids).arg_true(), None)
