"""Warn of amounts that seem to be in another unit: by their column's declared range, or by their peers.

Peers are compared on a log scale, by the median and the median deviation, which a minority cannot move.
"""

import math
from collections.abc import Iterator

import polars as pl

from ratemill import formatting as fmt
from ratemill.findings import Finding
from ratemill.inputs.beside import subjects
from ratemill.inputs.beside.layout import meanings
from ratemill.inputs.checks.peers import GROUP, LIMIT, PAY, Peers
from ratemill.inputs.checks.stand_ins import is_stand_in
from ratemill.inputs.parts import STRIDE
from ratemill.inputs.raw_sheet import ROW

_SPREADS = 6
"""A doubted row is this many robust standard deviations from the median."""
_SLIP_TIMES = 6
"""And this many times above or below it: an extra zero, or a month for a year, less the usual scatter."""
_SCALE_TIMES = 70
"""The same where honest rows differ widely, as people and plans do: cents, thousands, or pay by the hour."""
_GAP_TIMES = 2
"""Rows in another unit lie beyond an empty gap this wide. An honest tail thins out without one."""
_PAY_TIMES, _PART_TIMES = 8, 50
"""A group's or a part's median is in another unit this far from the others': of pay, or of any amount."""
_TRACKS, _CLOSER = 0.45, 0.8
"""A column tracks another if their log ratio's spread is under this, and this share of the wider one's."""
_TELLING_ROWS, _FEW_ROWS = 5, 6
_CLUSTER_SHARE = 0.15
"""More of the staff than this are not all executives."""
_UNIT = "as if in another unit, such as monthly for annual, or with a slip of the zeros. Use one unit"


def amount_warnings(peers: Peers) -> Iterator[Finding]:
    """Each row of a column is told once, by the first sign that finds it."""
    for name, declared in peers.columns.items():
        if not (declared.usual or (peers.file.height >= _TELLING_ROWS and name in peers.amounts)):
            continue
        rows = peers.rows.filter(pl.col(name) > 0)
        if not LIMIT.search(name):
            rows = rows.filter(~is_stand_in(name, declared.type).fill_null(False))
        told = rows.clear()
        for check, doubted, cause in _signs(peers, name, rows):
            if doubted.height:
                doubted = rows.join(doubted, on=ROW, how="semi").join(told, on=ROW, how="anti").sort(ROW)
                told = pl.concat([told, doubted])
                yield from peers.warn(name, check, doubted, cause)


def _signs(peers: Peers, name: str, rows: pl.DataFrame) -> Iterator[tuple[str, pl.DataFrame, str]]:
    value, table, is_pay = pl.col(name), peers.table, bool(PAY.fullmatch(name))
    if usual := peers.columns[name].usual:
        judged = value.median().over(pl.col(ROW) // STRIDE) if peers.are_people else value
        cause = (
            f"{'and its like are mostly' if peers.are_people else 'is'} outside the usual range, "
            f"{fmt.exact(usual[0])} to {fmt.exact(usual[1])}, {_UNIT}"
        )
        if not peers.are_people or rows.height >= 4 * _TELLING_ROWS:
            yield "unusual_size", rows.filter(~judged.is_between(*usual)), cause
    if name not in peers.amounts or rows.height < _TELLING_ROWS or table.has_totals:
        return
    if is_pay or table.id in table.private:
        cause = f"is far from the rest of its column in all these rows, {_UNIT}"
        yield "other_unit", _far_blocks(rows, value, is_pay=is_pay), cause
    if subjects.is_of_claims(table) or LIMIT.search(name) or rows.height <= _TELLING_ROWS:
        return
    tracked = _tracked(peers, name, rows)
    for called, other in tracked.items():
        both = rows.filter(other > 0)
        # Chance moves a small group's figure more.
        noise = (other.median() / other).clip(1).sqrt()
        far = _apart(both, value / other, noise).filter(pl.col("#times") >= _SLIP_TIMES)
        yield "unlike_peers", far, f"is far from the other rows' for its {called}, {_UNIT}"
    if not tracked and "claim" not in meanings(name) and (peers.are_groups or peers.are_people):
        yield "unlike_peers", _far_alone(peers, name, rows), f"is far from the rest of its column, {_UNIT}"


def _spread(logs: pl.Expr) -> pl.Expr:
    """A robust standard deviation, widened where few rows may give a narrow one by chance."""
    return 1.4826 * (logs - logs.median()).abs().median() * (1 + _FEW_ROWS / logs.len())


def _terms(peers: Peers, rows: pl.DataFrame) -> list[str]:
    """The amounts that are chosen from a few, as a plan's terms are."""
    return [each for each in peers.amounts if rows[each].drop_nulls().n_unique() <= 0.75 * rows[each].count()]


def _tracked(peers: Peers, name: str, rows: pl.DataFrame) -> dict[str, pl.Expr]:
    """The columns that this one keeps in step with. Among a group's own rows, only numbers of people."""
    others = {each: pl.col(each) for each in peers.counts}
    if len(others) > 1:
        others = {"number of people": pl.sum_horizontal(others.values())} | others
    if name in (terms := _terms(peers, rows)):
        return {}
    if peers.are_groups:
        others |= {each: pl.col(each) for each in peers.amounts if each not in (name, *terms)}
    signs = {}
    for called, other in others.items():
        own, base = (each.filter(other > 0).log() for each in (pl.col(name), other))
        closest = _CLOSER * pl.max_horizontal(_spread(own), _spread(base))
        signs[called] = (own.len() > _TELLING_ROWS) & (_spread(own - base) < closest.clip(None, _TRACKS))
    found = rows.select(**signs).row(0, named=True) if signs else {}
    kept = {called: others[called] for called, tracks in found.items() if tracks}
    # Where the number of people explains it, the fault in a ratio of two amounts may be the other's.
    return dict([*kept.items()][:1]) if kept.keys() - {*peers.amounts} else kept


def _apart(rows: pl.DataFrame, size: pl.Expr, noise: pl.Expr | float = 1) -> pl.DataFrame:
    """The rows of each `#cluster` that a gap parts from the middle one, and how many `#times` off it is."""
    log, cluster = pl.col("#log"), pl.col("#cluster")
    rows = rows.with_columns(size.log().alias("#log"), (pl.lit(1.0) * noise).alias("#noise")).sort("#log")
    rows = rows.with_columns(
        (log.diff() >= math.log(_GAP_TIMES)).fill_null(False).cum_sum().alias("#cluster")
    )
    body = log.filter(cluster == cluster.get(pl.len() // 2))
    off = log.median().over("#cluster") - body.median()
    rows = rows.with_columns(
        off.abs().exp().alias("#times"),
        (off > 0).alias("#above"),
        (_SPREADS * _spread(body) * pl.col("#noise")).exp().alias("#honest"),
    )
    return rows.filter(pl.col("#times") > pl.col("#honest"))


def _far_alone(peers: Peers, name: str, rows: pl.DataFrame) -> pl.DataFrame:
    value, times = pl.col(name), pl.col("#times")
    if peers.are_people:
        # A class with a flat amount has few values, and executives are few.
        varied = value.n_unique().over("#cluster") >= _TELLING_ROWS
        many = pl.len().over("#cluster") >= _CLUSTER_SHARE * rows.height
        of_pay = varied & (many | ~pl.col("#above")) & (times >= _PAY_TIMES) & bool(PAY.fullmatch(name))
        return _apart(rows, value).filter((times >= _SCALE_TIMES) | of_pay)
    # The plan's terms, or the group's size, may be why an amount stands out.
    terms = _terms(peers, rows)
    reasons = [pl.col(each).replace(0, None) for each in (*peers.counts, *terms) if each != name]
    unlike = pl.max_horizontal(pl.lit(0.0), *((each / each.median()).abs().log().abs() for each in reasons))
    is_chosen = name in terms or (rows[name] % 50 == 0).all()
    return _apart(rows.with_columns(unlike.alias("#unlike")), value).filter(
        times >= (_SCALE_TIMES if is_chosen else _SLIP_TIMES), 2 * pl.col("#unlike") < times.log()
    )


def _far_blocks(rows: pl.DataFrame, value: pl.Expr, *, is_pay: bool) -> pl.DataFrame:
    """The rows of each part, and for pay of each group, whose median is far from the usual one."""
    times, found = _PAY_TIMES if is_pay else _PART_TIMES, []
    for block in [pl.col(ROW) // STRIDE, *([pl.col(GROUP)] if is_pay else [])]:
        blocks = rows.with_columns(block.alias("#block")).filter(pl.len().over("#block") >= _TELLING_ROWS)
        own = value.median().over("#block")
        ratio = own / own.quantile(0.5, "higher")
        found.append(blocks.filter((ratio >= times) | (ratio <= 1 / times)))
    return pl.concat(found, how="vertical_relaxed").select(ROW)
