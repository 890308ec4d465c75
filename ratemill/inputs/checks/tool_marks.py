"""Warn of a program's marks: an export's limit on rows, a dragged cell, swapped days and months."""

import re
from collections.abc import Iterator

import polars as pl

from ratemill import formatting as fmt
from ratemill.findings import Finding
from ratemill.inputs.checks.peers import Peers
from ratemill.inputs.parts import STRIDE
from ratemill.inputs.raw_sheet import ROW
from ratemill.inputs.settings import as_written_remedy

_SHEET_LIMITS = {2**power - less for power in (14, 15, 16, 20) for less in (0, 1)}
"""The rows of a full spreadsheet, with its header or without."""
_ROUND_LIMIT = re.compile(r"500|(1|2|25|3|5|15)0{3,}|2500")
_ORDERED_VALUES = 10
"""A column with fewer values may be in order by design."""
_RUN_ROWS, _RUN_CHANCE = 4, 1e-4
_ROUND_AMOUNT = 250
"""What is dragged is a term that the rows share, such as a deductible, and so a multiple of this."""
_NEAR = 5


def is_round_limit(rows: int) -> bool:
    return bool(_ROUND_LIMIT.fullmatch(str(rows)))


def limit_warnings(peers: Peers) -> Iterator[Finding]:
    """A file that fills a spreadsheet, or is of a round length and sorted, so that a cut would bias it."""
    reader, key = peers.file.reader, peers.table.id
    if not key or key in reader.conventions.settings.as_written:
        return
    numbers = {file: number for number, file in reader.files.items()}
    for file, height in peers.file.heights.items():
        sign = "all that a spreadsheet holds" if height in _SHEET_LIMITS else None
        if is_round_limit(height):
            sign = _order(peers, peers.rows.filter(pl.col(ROW) // STRIDE == numbers.get(file, 0)))
        if sign:
            message = (
                f"{file} has exactly {fmt.number(height)} rows, {sign}, as if an export had stopped at its "
                f"limit. Export the rest; {as_written_remedy(key)}"
            )
            yield Finding("warning", peers.table.name, "row_limit", message)


def _order(peers: Peers, rows: pl.DataFrame) -> str | None:
    for name in (each for each in peers.columns if each != peers.table.id):
        cells = rows[name].drop_nulls()
        if cells.n_unique() >= _ORDERED_VALUES and (cells.is_sorted() or cells.is_sorted(descending=True)):
            return f"in order of {name}"
    return None


def dragged_warnings(peers: Peers) -> Iterator[Finding]:
    """Amounts that rise by one from row to row, and among groups, dates that so rise from a month's first."""
    if peers.file.height < _RUN_ROWS or peers.table.has_totals:
        return
    cause = "and those below it rise by one on each row, as when a cell is dragged down. Give each its own"
    for name in (*peers.amounts, *_dates(peers)):
        is_date = name not in peers.amounts
        step = pl.col(name).to_physical().cast(pl.Float64).diff().round(6)
        if peers.rows.select((step == 1).sum()).item() < _RUN_ROWS - 1:
            continue
        rows = peers.rows.with_columns(step.alias("#step"), step.ne_missing(1).cum_sum().alias("#run"))
        length, first = pl.len().over("#run"), pl.first(name).over("#run")
        # A long sorted column takes many small steps, and a run of ones is then no surprise.
        others = pl.col("#step").abs().filter(length < _RUN_ROWS, length.shift() < _RUN_ROWS)
        small = (others.is_between(0, _NEAR, "right").sum() + 0.01) / (others.len() + 1)
        unlikely = pl.len() * small ** (length - 1) < _RUN_CHANCE
        starts = first.dt.day() == 1 if is_date else (first > 0) & (first % _ROUND_AMOUNT == 0)
        yield from peers.warn(name, "dragged", rows.filter(length >= _RUN_ROWS, unlikely, starts), cause)


def swapped_warnings(peers: Peers) -> Iterator[Finding]:
    """The first of July, read in the other order, is 7 January. So are all the dates that are no firsts."""
    cause = (
        "may be the first of a month with its day and month swapped, as every date in the column that is "
        "no first is in the first 12 days of January. Import it again in its own date order"
    )
    for name in _dates(peers) if peers.file.height > 1 else ():
        day, month = pl.col(name).dt.day(), pl.col(name).dt.month()
        odd = peers.rows.filter(day != 1)
        # Cover may well start on the first working day of the year.
        telling = ((month == 1) & (day <= 12)).all() & (day > 3).any()
        if odd.height > 1 or peers.file.height > _RUN_ROWS:
            is_daily = day.sort().diff().eq(1).sum() >= _RUN_ROWS - 1
            dragged = is_daily & (pl.col(name).diff().dt.total_days() == 1).all()
            yield from peers.warn(name, "swapped_dates", odd.filter(telling, ~dragged), cause)


def _dates(peers: Peers) -> list[str]:
    return [name for name, each in peers.columns.items() if each.type == "date" and peers.are_groups]
