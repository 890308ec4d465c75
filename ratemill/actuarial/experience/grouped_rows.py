"""Input files of totals, whose rows may run past the valuation date."""

from datetime import date

import polars as pl

from ratemill import formatting as fmt
from ratemill.findings import Finding
from ratemill.inputs import Rows
from ratemill.outcome import Outcome


def rows_to_valuation_date(rows: Rows, day: pl.Expr, valuation_date: date, outcome: Outcome) -> pl.DataFrame:
    """The rows whose `day` has come, with defaults filled. The others are left out, with a warning."""
    kept = rows.filled.filter((day <= valuation_date).fill_null(True))
    if later := rows.frame.height - kept.height:
        message = (
            f"{rows.file}: left out {fmt.count(later, 'row')} after the valuation date, {valuation_date}."
        )
        outcome.add_finding(Finding("warning", rows.table.name, "after_valuation", message))
    return kept
