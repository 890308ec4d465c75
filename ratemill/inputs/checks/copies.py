"""Warn of the same thing under two ids: a group, its people or its amounts, too alike for chance."""

import math
from collections.abc import Iterator, Sequence

import polars as pl

from ratemill.findings import Finding
from ratemill.inputs import limits
from ratemill.inputs.checks.doubted_values import warnings_by_id
from ratemill.inputs.checks.peers import GROUP, Peers
from ratemill.inputs.checks.repeats import CHANCE
from ratemill.inputs.opened import OpenFile
from ratemill.inputs.raw_sheet import ROW

_TWINS, _TWIN_TIMES = 6, 3
"""A group's people are copies if this many more have a double than this many times what chance gives."""
_WEEK = pl.duration(days=7)
_EXACT_DAYS = 20
"""Dates of birth that fall on fewer days of the month than this are rounded, and tell nobody apart."""
_CROWDING = 10
"""Amounts bunch, so two are taken to agree this many times as often as if they were spread evenly."""
_SHARED_CHANCE = 1e-5
_ROUND = 500
"""A multiple of this may be a term of the plan, which neighbours share."""


def copy_warnings(peers: Peers) -> Iterator[Finding]:
    if peers.table.has_totals or peers.file.height < 2:
        return
    if peers.are_groups:
        yield from _shared_amounts(peers)
    elif "birth_date" in peers.columns and peers.table.id in peers.table.private:
        yield from _people_twice(peers)


def _people_twice(peers: Peers) -> Iterator[Finding]:
    """People with another's date of birth and other values, but for those that some lack, such as a death.

    Chance is measured by those who have the values of someone born a week later.
    """
    key, born, rows = peers.table.id or "", pl.col("birth_date"), peers.rows.drop_nulls("birth_date")
    if key in peers.file.reader.conventions.settings.as_written or rows.height < 2 * _TWINS:
        return
    if rows["birth_date"].dt.day().n_unique() < _EXACT_DAYS:
        return
    filled = [name for name in peers.columns if name != "birth_date" and rows[name].count() > 0.9 * len(rows)]
    rest = pl.struct(filled).hash() if filled else pl.lit(0)
    ids = peers.file.values([key], limits.SEARCHED_ROWS).select(ROW, person=key)
    rows = rows.select(ROW, GROUP, born, rest=rest).join(ids, on=ROW, maintain_order="left")
    kind = pl.struct("birth_date", "rest").hash()
    rows = rows.with_columns(kind=kind).filter(pl.struct("kind", "person").is_first_distinct())
    near = pl.struct(born + _WEEK, "rest").hash().is_in(pl.col("kind").implode())
    rows = rows.with_columns(near=near, place=pl.int_range(pl.len()).over("kind"))
    # Only the second of a kind counts, so that a crowd on a stand-in for a date counts once.
    doubles, chance = (pl.col("place") == 1).sum().over(GROUP), pl.col("near").sum().over(GROUP)
    copies = rows.filter(doubles >= _TWINS + _TWIN_TIMES * chance, pl.col("place") > 0)
    cause = (
        "is new, but the date of birth and the rest are an earlier row's, too often for chance, as after a "
        "change of system or with a second product. Both count. Keep one"
    )
    yield from warnings_by_id(peers.file, key, "copied", copies.select(ROW, id=GROUP, value=None), cause)


def _shared_amounts(peers: Peers) -> Iterator[Finding]:
    """Groups with the same unround totals. Options for one group have its size too, and other terms."""
    rows, chances = peers.rows, {}
    size = pl.struct(peers.counts).hash() if peers.counts else pl.lit(0)
    terms = pl.struct(pl.exclude(ROW, GROUP, peers.table.id or "")).hash()
    names = [name for name in peers.amounts if rows[name].drop_nulls().is_duplicated().any()]
    if not names:
        return
    rows = rows.with_columns(size.alias("#size"), terms.alias("#terms"))
    for name in names:
        value = pl.col(name)
        sizes, kinds = (pl.col(each).n_unique().over(name) for each in ("#size", "#terms"))
        others = sizes - 1 + (pl.len().over(name) > kinds)
        unround = (value > 0) & (value % 50 != 0) & (2 * value.n_unique() > value.count())
        each = (_CROWDING * pl.len() / value).clip(None, 1).log()
        chances[name] = pl.when(unround).then(others * each).otherwise(0)
    rows = rows.with_columns(each.alias(f"#{name}") for name, each in chances.items())
    unlikely = pl.sum_horizontal(f"#{name}" for name in names) < math.log(_SHARED_CHANCE / rows.height)
    # Less is needed of neighbours: two amounts, though they are rounded.
    again = {name: _as_in_next_row(pl.col(name)) for name in names}
    pair = (pl.sum_horizontal(again.values()) > 1) & (pl.col("#size") != pl.col("#size").shift(-1))
    rows = rows.with_columns(
        pl.when(pair & same | (pair & same).shift()).then(-math.inf).otherwise(f"#{name}").alias(f"#{name}")
        for name, same in again.items()
    )
    rows = rows.filter(unlikely)
    cause = "is another row's too, to the last digit, as if copied or listed under two ids. Give each its own"
    for name in names:
        yield from peers.warn(name, "copied", rows.filter(pl.col(f"#{name}") < 0), cause)
        rows = rows.filter(pl.col(f"#{name}") == 0)


def _as_in_next_row(value: pl.Expr) -> pl.Expr:
    """In a column whose amounts seldom come twice."""
    amounts = value.filter(value > 0)
    return (value == value.shift(-1)) & (value % _ROUND != 0) & (amounts.n_unique() > 0.75 * amounts.len())


def copied_groups(parent: OpenFile, cells: pl.DataFrame, key: str, names: Sequence[str]) -> pl.DataFrame:
    """The `id` and `rows` of each parent whose child rows, in any order, are an earlier parent's.

    Two quotes for one employer share a census too. They differ in their terms, and not in their name.
    """
    kind, one = pl.col("kind"), pl.int_range(1, pl.len() + 1)
    rows = cells.select(ROW, id=pl.col(key).cast(pl.String), kind=pl.struct(names).hash()).drop_nulls("id")
    groups = rows.group_by("id", maintain_order=True).agg(rows=ROW, whole=(kind // 2**20).sum())
    if (groups := groups.filter(pl.col("whole").is_duplicated())).is_empty():
        return groups
    # The multinomial chance of a group's rows, at the file's own frequencies.
    term = (pl.len().over("kind") / pl.len() * one.over("id") / one.over("id", "kind")).log()
    chances = rows.with_columns(term=term).group_by("id").agg(pl.sum("term"))
    unlikely = chances.filter(pl.col("term") < math.log(CHANCE / chances.height))
    table, present = parent.reader.table, parent.plain_cells.collect_schema()
    own = parent.values([name for name in table.columns if name in present], limits.SEARCHED_ROWS)
    terms = [name for name in own.columns if name != ROW and table.columns[name].type != "text"]
    called = pl.col("name").cast(pl.String) if "name" in own else pl.lit(None, pl.String)
    own = own.select(
        id=pl.col(table.id or "").cast(pl.String),
        terms=pl.struct(terms).hash() if terms else pl.lit(0),
        called=called.str.to_lowercase().str.extract(r"(\w+)"),
    )
    groups = groups.join(unlikely, on="id", how="semi", maintain_order="left")
    groups = groups.join(own, on="id", maintain_order="left")
    is_another = pl.col("called") != pl.first("called").over("whole")
    again = ~pl.struct("whole", "terms").is_first_distinct() | is_another
    return groups.with_columns(first=pl.first("id").over("whole")).filter(again).select("id", "rows", "first")
