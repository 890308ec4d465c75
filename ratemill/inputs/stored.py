"""What a workbook stores in a cell, which no setting or convention of the file changes.

A column of a sheet is the text of its cells. Where any is more than text, a second column goes with it.
"""

import polars as pl

SUFFIX = "#stored"
"""Ends the name of that second column."""
DTYPE = pl.Struct({"number": pl.Float64, "day": pl.Date, "fault": pl.String})
"""The cell as a number and as a date, where it can be one, or else why it has no value."""
NO_RESULT = "###"
"""The text of a formula that was never calculated. It has no letters, since a total row may hold it."""


def beside(name: str | int) -> str:
    """The name of the column that holds what is stored in the column of this name."""
    return f"{name}{SUFFIX}"
