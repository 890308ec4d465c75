"""Find the groups whose rows were pasted twice, and not those whose rows are alike by chance."""

import re
from collections.abc import Collection, Sequence

import polars as pl

from ratemill.inputs.headers import simplified
from ratemill.inputs.raw_sheet import ROW, RawSheet

CHANCE = 1e-6
"""Repeats that are likelier than this in an honest group raise no warning."""
_WHOLLY_READ_ROWS = 200_000
"""In a larger file, only groups with an even number of each row are looked at closely."""
_MOSTLY, _MANY_KINDS = 0.75, 25
"""By chance, at most 31% of a group's different rows come exactly twice. This many is no chance."""
_PERSON = re.compile(
    r"(employee|emp|ee|member|subscriber|person|life|insured|cert|certificate|staff|worker|participant)"
    r"(id|no|nr|num|number|code|name)|ssn|socialsecurity(no|number)?|employee|fullname"
)


def people(sheet: RawSheet, key: int | None, read: Collection[int]) -> pl.LazyFrame | None:
    """`ROW`, `id`, `person` and a hash of all the cells, if a column that is not read names a person."""
    places = [place for place, header in enumerate(sheet.headers) if _PERSON.fullmatch(simplified(header))]
    if key is None or not (unread := [place for place in places if place not in read]):
        return None
    return sheet.body.select(ROW, id=str(key), person=str(unread[0]), kind=pl.struct(pl.col(r"^\d+$")).hash())


def pasted_twice(cells: pl.LazyFrame, key: str, names: Sequence[str], height: int) -> pl.DataFrame:
    """The `id` of each group whose rows come twice, in any order, and the numbers of its repeated `rows`.

    If two rows are alike with chance p, then 2m rows all pair off with chance at most (2m - 1)!! p^m. And
    d different rows all have even counts with chance at most 2^(1 - d). The file itself gives p.
    """
    rows = cells.select(ROW, id=key, kind=pl.struct(names).hash()).drop_nulls("id")
    if height > _WHOLLY_READ_ROWS:
        group = pl.col("id").hash()
        sums = rows.group_by(group).agg(pl.col("kind").bitwise_xor())
        even = sums.filter(pl.col("kind") == 0).collect(engine="streaming")["id"]
        if even.is_empty():
            return rows.clear().select("id", rows=pl.concat_list(ROW)).collect()
        others = rows.head(_WHOLLY_READ_ROWS).select(group.unique()).collect().to_series()
        rows = rows.filter(group.is_in(pl.concat([even, others]).implode()))
    found = rows.collect()
    times, kinds, size = pl.col("times"), pl.col("kinds"), pl.col("size")
    copies = pl.when(times.min().is_between(2, 4) & (times % times.min() == 0).all()).then(times.min())
    once = times / copies.fill_null(1)
    groups = (
        found.group_by("id", "kind")
        .agg(times=pl.len().cast(pl.Float64))
        .group_by("id")
        .agg(
            kinds=pl.len().cast(pl.Float64),
            twice=(times == 2).mean(),
            copied=copies.is_not_null(),
            size=once.sum(),
            alike=(once * (once - 1)).sum(),
        )
    )
    alike = (pl.col("alike").sum() + 1) / ((size * (size - 1)).sum() + 2)
    pairings = size * ((2 * size).log() - 1 + alike.log()) + 0.35  # the logarithm, by Stirling's formula
    unlikely = pl.min_horizontal(pairings.exp(), 2 ** (1 - kinds)) < CHANCE
    whole_file = pl.col("copied").all() & (kinds.sum() >= 4)
    mostly = (pl.col("twice") >= _MOSTLY) & (kinds >= _MANY_KINDS)
    doubled = groups.filter(pl.col("copied") & unlikely | whole_file | mostly)
    return _later_copies(found.join(doubled, on="id", how="semi", maintain_order="left"))


def listed_twice(people: pl.LazyFrame) -> pl.DataFrame:
    """As `pasted_twice`, for rows that are alike in every cell, of which one names a person."""
    person = pl.col("person").cast(pl.String)
    named = people.filter(person.str.contains(r"[1-9]|\pL\W+\pL{2}")).collect()
    # A stand-in for an unknown id, such as 999, is shared by rows that differ.
    own = pl.col("kind").n_unique().over("id", "person") == 1
    return _later_copies(named.filter(own))


def _later_copies(rows: pl.DataFrame) -> pl.DataFrame:
    later = rows.filter(~pl.struct("id", "kind").is_first_distinct())
    return later.group_by("id", maintain_order=True).agg(rows=ROW)
