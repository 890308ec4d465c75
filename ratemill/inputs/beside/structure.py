"""What a sheet's structure says that its records do not: the checks on all in it that is not read as data."""

from collections.abc import Collection

import polars as pl

from ratemill.findings import Finding
from ratemill.inputs.beside.comments import comment_warnings
from ratemill.inputs.beside.layout import Layout
from ratemill.inputs.beside.notes import note_warnings
from ratemill.inputs.beside.odd_rows import OddRows
from ratemill.inputs.beside.remarks import remark_warnings
from ratemill.inputs.beside.sums import sum_warnings
from ratemill.inputs.beside.unread_columns import column_warnings
from ratemill.inputs.raw_sheet import ASTRAY, ROW


def check_structure(
    layout: Layout, cells: pl.LazyFrame, told: Collection[str]
) -> tuple[pl.LazyFrame, list[Finding]]:
    """The cells with any `ASTRAY` rows marked, and the warnings. `told` are those on the headers."""
    if not layout.sheet.searched or layout.body.is_empty():
        return cells, []
    odd = OddRows(layout)
    if len(astray := odd.astray):
        cells = cells.with_columns(pl.col(ROW).is_in(astray.implode()).alias(ASTRAY))
    return cells, [
        *remark_warnings(layout, odd.remarks),
        *note_warnings(layout, odd.remarks),
        *odd.warnings(),
        *column_warnings(layout, told),
        *comment_warnings(layout),
        *sum_warnings(layout),
    ]
