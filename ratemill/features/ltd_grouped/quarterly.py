"""Input files that have a row for each calendar quarter."""

from dataclasses import replace

import polars as pl

from ratemill.inputs import Rows
from ratemill.inputs.period_labels import quarter_start

QUARTER_FORMS = "1Q99, Q1 1999, 1999-Q1 or a date such as 1999-03-31"


def with_quarters(rows: Rows, name: str, unique: list[str], years_from: int | None) -> Rows:
    """Turn a column of text into quarters' first days. Rows that then share `unique` are all rejected."""
    quarter = quarter_start(pl.col(name), years_from)
    rows = rows.reject(quarter.is_null(), name, f"{name} is not a quarter: write {QUARTER_FORMS}")
    rows = replace(rows, frame=rows.frame.with_columns(quarter.alias(name)))
    return rows.reject(pl.struct(unique).is_duplicated(), name, f"duplicate {', '.join(unique)}")
