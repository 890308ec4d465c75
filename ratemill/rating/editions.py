"""Pick the edition that rates each row."""

from collections.abc import Sequence
from datetime import date
from itertools import pairwise

import polars as pl

from ratemill.errors import ManualError
from ratemill.inputs import Rows
from ratemill.manual import Manual


def in_order(editions: Sequence[Manual]) -> list[Manual]:
    """A line's editions, oldest first. Each must start on the day after the last one ends."""
    ordered = sorted(editions, key=lambda edition: edition.spec.effective.start)
    for old, new in pairwise(ordered):
        end, start = old.spec.effective.end, new.spec.effective.start
        if (start - end).days != 1:
            fault = "overlap" if start <= end else "leave a gap"
            ends = "has no end date" if end == date.max else f"ends on {end}"
            starts = "has no start date" if start == date.min else f"starts on {start}"
            remedy = "Set `effective` in each manual.yaml so that one starts the day after the other ends."
            if start <= end and new.spec.amends and new.spec.base_name == old.spec.base_name:
                remedy = (
                    f"Both amend {new.spec.base_name}. To keep the changes of {old.id}, say "
                    f"`amends: ../{old.id}` in {new.id}; to drop them, give {old.id} an `effective.to`."
                )
            raise ManualError(
                f"the editions of {old.spec.line} {fault}: {old.id} {ends} and {new.id} {starts}. {remedy}"
            )
    return ordered


def editions_with_worksheet(manuals: Sequence[Manual], worksheet: str) -> list[Manual]:
    """The manuals that have a worksheet, oldest first."""
    found = (manual for manual in manuals if worksheet in manual.spec.worksheets)
    return sorted(found, key=lambda manual: manual.spec.effective.start)


def edition_number(editions: Sequence[Manual], column: str, *, nearest: bool = False) -> pl.Expr:
    """For editions oldest first: the place, from 0, of the last one that starts by a row's date.

    It is null where none is in force on the date, unless `nearest`: an early date then takes the first.
    """
    started = [(pl.col(column) >= each.spec.effective.start).fill_null(False) for each in editions]
    number = pl.sum_horizontal(started).cast(pl.Int32).clip(lower_bound=1) - 1
    return number if nearest else pl.when(_in_force(editions, column)).then(number)


def reject_uncovered(rows: Rows, editions: Sequence[Manual], column: str | None) -> Rows:
    """Reject the rows whose date no edition covers. A manual that names no date column covers every row."""
    if column is None:
        if len(editions) > 1:
            raise ManualError(
                f"{rows.table.name} has several editions: name the `date` column that picks one"
            )
        return rows
    start, end = editions[0].spec.effective.start, editions[-1].spec.effective.end
    names = ", ".join(edition.id for edition in editions)
    stated = pl.lit(" ") + pl.col(column).cast(pl.String).fill_null("(blank)")
    reason = pl.concat_str(
        pl.lit(column),
        pl.lit("") if column in rows.table.private else stated,
        pl.lit(f" is outside the manual's effective dates, {start} to {end} ({names})"),
    )
    return rows.reject(~_in_force(editions, column), column, reason)


def _in_force(editions: Sequence[Manual], column: str) -> pl.Expr:
    dates = (edition.spec.effective for edition in editions)
    return pl.any_horizontal(pl.col(column).is_between(each.start, each.end) for each in dates).fill_null(
        False
    )
