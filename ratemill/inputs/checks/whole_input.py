"""The checks that need all of an input's parts together, before any split into shards."""

from dataclasses import replace

import polars as pl

from ratemill import formatting as fmt
from ratemill.inputs import limits
from ratemill.inputs.checks.blanks import blank_warnings, zero_warnings
from ratemill.inputs.checks.conversions import short_code_warnings, time_zone_warnings
from ratemill.inputs.checks.copies import copy_warnings
from ratemill.inputs.checks.odd_amounts import amount_warnings
from ratemill.inputs.checks.odd_groups import group_warnings
from ratemill.inputs.checks.peers import Peers
from ratemill.inputs.checks.stand_ins import stand_in_warnings
from ratemill.inputs.checks.tool_marks import dragged_warnings, limit_warnings, swapped_warnings
from ratemill.inputs.checks.two_spellings import spelling_warnings
from ratemill.inputs.files import of_frame
from ratemill.inputs.opened import OpenFile, match_columns
from ratemill.inputs.rows import Rows
from ratemill.inputs.settings import Settings
from ratemill.ledger import LedgerEntry
from ratemill.schema import Table

_CHECKS = (
    spelling_warnings,
    blank_warnings,
    zero_warnings,
    short_code_warnings,
    time_zone_warnings,
)
_AMONG_PEERS = (
    stand_in_warnings,
    amount_warnings,
    group_warnings,
    copy_warnings,
    limit_warnings,
    dragged_warnings,
    swapped_warnings,
)


def checked(file: OpenFile) -> OpenFile:
    """With warnings of values that do not fit the rest of their column."""
    try:
        peers = Peers(file)
        findings = [found for check in _CHECKS for found in check(file)]
        findings += [found for check in _AMONG_PEERS for found in check(peers)]
        return replace(file, findings=(*file.findings, *findings))
    except pl.exceptions.PolarsError:
        file.collect()  # names a damaged file
        raise


def partly_searched(file: str) -> LedgerEntry:
    """What the ledger says of an input that is too long for the costly checks."""
    detail = (
        f"past {fmt.number(limits.SEARCHED_ROWS)} rows, an input is not searched for single copies, mistyped "
        "ids, unlabelled totals or second sendings mixed in with the first, "
        "and only that far for stand-ins, units, odd groups and ids spelt two ways"
    )
    return LedgerEntry(
        file=file, part="rows", name="long file", status="not_read", detail=detail, level="note"
    )


def open_frame(cells: pl.DataFrame, table: Table, file: str, settings: Settings | None = None) -> OpenFile:
    """Take a frame as if it were the file of this name."""
    return checked(match_columns(of_frame(cells.lazy(), file), table, file, settings or Settings()))


def typed(cells: pl.DataFrame, table: Table, file: str, settings: Settings | None = None) -> Rows:
    """Type a frame of cells, whether they are text or already numbers and dates."""
    return open_frame(cells, table, file, settings).read()
