"""What becomes of the rows that a sheet's reader has marked: a reject, a warning under an id, or both."""

from collections.abc import Iterable, Iterator

import polars as pl

from ratemill import formatting as fmt
from ratemill.findings import Finding
from ratemill.inputs.raw_sheet import HEADER, HIDDEN, RAGGED, ROW, SHORT, SPILLED, SUBTOTAL
from ratemill.inputs.values import as_text
from ratemill.ledger import LedgerEntry
from ratemill.schema import Table

REJECTED = {
    HEADER: "the row repeats the header; delete it",
    SUBTOTAL: "the row is a total of other rows; delete it",
    SPILLED: (
        "the row has more cells than the header; put quotation marks round a value that holds the delimiter"
    ),
    SHORT: "the row has fewer cells than the header; add the missing values, or a delimiter for each blank",
}
HIDDEN_CAUSE = "hidden or struck through, and used: delete what should not count, and show the rest plainly"
_WARNED = {
    HIDDEN: ("hidden_rows", HIDDEN_CAUSE),
    RAGGED: ("short_rows", "short of the header's last cells, which are taken as blank: add the delimiters"),
    HEADER: ("repeated_header", "just below a repeated header: see that no rows were pasted twice"),
}


def said_once(ledger: Iterable[LedgerEntry]) -> Iterator[LedgerEntry]:
    """A sheet's ledger, silent on the hidden rows that `row_warnings` tells of."""
    for entry in ledger:
        yield entry.model_copy(update={"level": None}) if entry.by_id else entry


def row_warnings(cells: pl.LazyFrame, table: Table, file: str) -> Iterator[Finding]:
    """A warning under each id that has marked rows. Without an id to show, one names all the rows."""
    schema = cells.collect_schema()
    key = table.id if table.id in schema and table.id not in table.private else None
    for mark in (each for each in _WARNED if each in schema):
        if mark == HEADER and table.unique:  # rows that were pasted twice are rejected
            continue
        check, cause = _WARNED[mark]
        concerned = pl.col(mark).shift() & ~pl.col(mark) if mark == HEADER else pl.col(mark)
        rows = cells.filter(concerned).select(ROW, id=key or pl.lit(None)).collect()
        rows = rows.with_columns(as_text(rows["id"]).str.strip_chars().replace("", None))
        for name, numbers in rows.group_by("id", maintain_order=True).agg(ROW).iter_rows():
            where = f"{file} {fmt.noun_for(len(numbers), 'row')} {fmt.first_few(numbers)}"
            message = f"{where} {fmt.noun_for(len(numbers), 'is', 'are')} {cause}"
            yield Finding("warning", table.name, check, message, id=name)
