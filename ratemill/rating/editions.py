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
            raise ManualError(
                f"the editions of {old.spec.line} {fault}: {old.id} {ends} and {new.id} {starts}. "
                "Set `effective` in each manual.yaml so that one starts the day after the other ends."
            )
    return ordered


def covers(edition: Manual, column: str | None) -> pl.Expr:
    """Whether the edition rates a row. A manual that names no date column rates every row."""
    effective = edition.spec.effective
    return (
        pl.col(column).is_between(effective.start, effective.end).fill_null(False) if column else pl.lit(True)
    )


def within(rows: Rows, editions: Sequence[Manual], column: str | None) -> Rows:
    """Reject the rows whose date no edition covers."""
    if column is None:
        if len(editions) > 1:
            raise ManualError(
                f"{rows.table.name} has several editions: name the `date` column that picks one"
            )
        return rows
    start, end = editions[0].spec.effective.start, editions[-1].spec.effective.end
    names = ", ".join(edition.id for edition in editions)
    reason = pl.concat_str(
        pl.lit(f"{column} "),
        pl.col(column).cast(pl.String).fill_null("(blank)"),
        pl.lit(f" is outside the manual's effective dates, {start} to {end} ({names})"),
    )
    return rows.reject(~pl.any_horizontal(covers(edition, column) for edition in editions), column, reason)
