"""Warn of a group whose own rows are unlike the other groups': all of one kind, all blank, or of odd ages."""

import math
from collections.abc import Iterator

import polars as pl

from ratemill.findings import Finding
from ratemill.inputs.beside import subjects
from ratemill.inputs.checks.peers import AGE, GROUP, Peers
from ratemill.inputs.reader import default_text

_CHANCE, _FILE_CHANCE = 1e-5, 1e-2
"""A group is doubted if it is less likely than the first, and than its share of the second."""
_LIKENESS = 0.1
"""Workforces' mixes vary by at least this share of the most that they could, whatever a file shows."""
_PEOPLE = 20
"""A smaller group says little of the usual mix or age."""
_CREW = 50
"""A smaller group may well be all of one kind."""
_PEERS = 3
_WORKFORCE = 150
"""So many employees are seldom all men or all women."""
_COMMON = 0.1
"""A value that is rarer than this in the mixed groups, such as a code for unisex, is chosen on purpose."""
_EXPECTED = 3
"""A blank column is doubted where this many of the group's rows would be other than the default."""
_AGE_SPREADS, _AGE_SPREAD_YEARS = 6, 3
"""A mean age is doubted this many spreads from the others', which are taken to spread at least so much."""
_SIZE, _WEIGHT = pl.col("size"), pl.col("#weight")


def group_warnings(peers: Peers) -> Iterator[Finding]:
    yield from _all_of_one_sex(peers)
    if peers.are_groups or peers.table.has_totals or peers.file.height < _PEOPLE:
        return
    counts = [pl.col(name).fill_null(peers.table.columns[name].default or 0) for name in peers.counts]
    weight = pl.sum_horizontal(counts) if counts and peers.are_people else pl.lit(1)
    rows = peers.rows.with_columns(weight.alias("#weight")).filter(_WEIGHT > 0, pl.col(GROUP).is_not_null())
    if rows[GROUP].n_unique() < 2:
        return
    for name, declared in peers.columns.items():
        if declared.type in ("flag", "code"):
            cause = (
                "is on all the group's rows, while other groups are mixed, as if a program had filled it in"
            )
            found = _of_one_kind(rows.drop_nulls(name), name) if rows[name].count() else []
            yield from peers.warn(name, "unlike_peers", _of(rows, found), f"{cause}. Give each row's own")
            if declared.default is not None:
                cause = (
                    f"is blank for the whole group, and so taken as {default_text(declared.default)}, "
                    "while the other groups fill it in. Write the value in each row"
                )
                found = _left_blank(rows, name, declared.default)
                yield from peers.warn(name, "blank_default", _of(rows, found), cause)
        elif peers.are_people and (
            name == "birth_date" or (AGE.fullmatch(name) and declared.dtype.is_numeric())
        ):
            years = pl.col(name).dt.year() if declared.type == "date" else pl.col(name)
            cause = (
                "and the group's others make it far older or younger than the other groups. "
                "See that they are its own people's"
            )
            yield from peers.warn(name, "unlike_peers", _of(rows, _of_odd_ages(rows, years)), cause)


def _all_of_one_sex(peers: Peers) -> Iterator[Finding]:
    """A whole census with no peers to be held against."""
    if "sex" in peers.columns and subjects.is_of_employees(peers.table) and peers.file.height >= _WORKFORCE:
        sex = pl.col("sex")
        rows = peers.rows.filter(sex.drop_nulls().n_unique() == 1, sex.is_in(["M", "F"]))
        cause = "is on every row of the file, as if a program had filled it in. Give each row's own"
        yield from peers.warn("sex", "unlike_peers", rows, cause)


def _of(rows: pl.DataFrame, groups: list[str]) -> pl.DataFrame:
    return rows.filter(pl.col(GROUP).is_in(groups)) if groups else rows.clear()


def _of_one_kind(rows: pl.DataFrame, name: str) -> list[str]:
    """The groups with one value throughout, where a beta-binomial fitted to the mixed groups rules that out.

    A row that counts several people is one piece of evidence.
    """
    groups = rows.group_by(GROUP).agg(size=pl.len(), kinds=pl.col(name).n_unique(), value=pl.first(name))
    groups = groups.filter(_SIZE >= _PEOPLE)
    alike, mixed = groups.filter(kinds=1), groups.filter(pl.col("kinds") > 1)
    if mixed.height < max(_PEERS, 2 * alike.height):  # the column describes groups, and not their rows
        return []
    others, found = rows.join(mixed, on=GROUP, how="semi"), []
    for (value,), own in alike.filter(_SIZE >= _CREW).group_by("value"):
        shares = others.group_by(GROUP).agg(share=_WEIGHT.filter(pl.col(name) == value).sum() / _WEIGHT.sum())
        mean, variance = shares.select(mean=pl.mean("share"), variance=pl.var("share")).row(0)
        if mean < _COMMON:
            continue
        total = 1 / min(0.99, max(_LIKENESS, variance / (mean * (1 - mean)))) - 1
        least = math.log(min(_CHANCE, _FILE_CHANCE / groups.height))
        found += [
            group
            for group, size in own.select(GROUP, "size").iter_rows()
            if _log_rising(mean * total, size) - _log_rising(total, size) < least
        ]
    return found


def _log_rising(start: float, terms: float) -> float:
    return math.lgamma(start + terms) - math.lgamma(start)


def _left_blank(rows: pl.DataFrame, name: str, default: object) -> list[str]:
    """The wholly blank groups, where at least as many others spell the column out, default and all."""
    value = pl.col(name)
    groups = rows.group_by(GROUP).agg(
        size=pl.len(), filled=value.is_not_null().mean(), other=value.ne(default).sum()
    )
    blank, full = pl.col("filled") == 0, pl.col("filled") > 0.9
    share = pl.col("other").filter(full).sum() / _SIZE.filter(full).sum()
    doubted = blank & (full.sum() >= blank.sum()) & (share < 1) & (share * _SIZE >= _EXPECTED)
    return groups.filter(doubted, _SIZE >= _PEOPLE)[GROUP].to_list()


def _of_odd_ages(rows: pl.DataFrame, years: pl.Expr) -> list[str]:
    groups = rows.filter(years.is_not_null()).group_by(GROUP)
    means = groups.agg(
        size=_WEIGHT.sum(), age=(years * _WEIGHT).sum() / _WEIGHT.sum(), kinds=years.n_unique()
    )
    means = means.filter(_SIZE >= _PEOPLE, pl.col("kinds") > 1)  # one age for all is a stand-in
    off = (pl.col("age") - pl.median("age")).abs()
    spread = (1.4826 * off.median()).clip(_AGE_SPREAD_YEARS)
    return means.filter(off > _AGE_SPREADS * spread, pl.len() >= _PEERS)[GROUP].to_list()
