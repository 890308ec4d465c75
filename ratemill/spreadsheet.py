"""Keep text as text in a CSV file. A spreadsheet would run a cell such as `=1+1` as a formula.

Such a cell gets a leading apostrophe. A signed figure, or a dash that stands for none, runs nothing and is
left as it is. The rule is two patterns, which Python, Polars and DuckDB read alike.
"""

import re
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import polars as pl

_FORMULA = r"^(?:[\t\r]|[ \t\r\n]*[-+=@])"
_HARMLESS = r"^ *(?:[-+]+|[-+] ?[$€£]? ?[0-9.,]+ ?%?) *$"


def inert(text: str) -> str:
    return f"'{text}" if re.match(_FORMULA, text) and not re.fullmatch(_HARMLESS, text) else text


def inert_sql(column: str) -> str:
    """`inert` for DuckDB, of a quoted column's name."""
    runs = f"regexp_matches({column}, '{_FORMULA}') AND NOT regexp_matches({column}, '{_HARMLESS}')"
    return f"CASE WHEN {runs} THEN '''' || {column} ELSE {column} END"


def inert_frame(frame: "pl.DataFrame") -> "pl.DataFrame":
    """`inert` for a frame's text and its header."""
    texts = [each for each in frame if each.dtype.to_python() is str]
    return frame.with_columns(map(_inert_series, texts)).rename(inert)


def _inert_series(text: "pl.Series") -> "pl.Series":
    runs = text.str.contains(_FORMULA) & ~text.str.contains(_HARMLESS)
    return ("'" + text).zip_with(runs.fill_null(False), text).alias(text.name)
