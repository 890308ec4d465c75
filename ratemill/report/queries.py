"""Read the warehouse for the report, and keep each query so that it can be shown beside its chart."""

import math
from collections.abc import Mapping
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from types import SimpleNamespace

import duckdb

from ratemill.schema import PERSONAL, PRIVATE_NOTE

Row = SimpleNamespace


class Result(list[Row]):
    """A query's rows, with the SQL that gave them."""

    sql: str = ""


class ReportQueries:
    def __init__(self, db: duckdb.DuckDBPyConnection, filings: Mapping[str, Path]) -> None:
        self._db = db
        self.filings = filings

    def query(self, sql: str) -> Result:
        """Decimals come back as floats, and NaN and infinity as None."""
        cursor = self._db.execute(sql)
        names = [each[0] for each in cursor.description]
        result = Result(Row(**dict(zip(names, map(_plain, row), strict=True))) for row in cursor.fetchall())
        result.sql = _dedented(sql)
        return result

    def has(self, *tables: str) -> bool:
        return all(table in self._columns for table in tables)

    def columns(self, table: str) -> dict[str, str]:
        """Each column's type, by its name. An absent table has none."""
        return self._columns.get(table, {})

    def private(self, table: str) -> set[str]:
        """The table's columns whose values the report must not show."""
        marked = self._db.execute(
            "SELECT column_name FROM duckdb_columns() WHERE database_name = current_database() "
            "AND schema_name || '.' || table_name = ? AND ends_with(comment, ?)",
            [table, PRIVATE_NOTE],
        ).fetchall()
        return {name for (name,) in marked} | (self.columns(table).keys() & PERSONAL)

    @cached_property
    def _columns(self) -> dict[str, dict[str, str]]:
        tables: dict[str, dict[str, str]] = {}
        for table, name, kind in self._db.execute(
            "SELECT schema_name || '.' || table_name, column_name, data_type FROM duckdb_columns() "
            "WHERE database_name = current_database() AND schema_name <> 'store' ORDER BY column_index"
        ).fetchall():
            tables.setdefault(table, {})[name] = kind
        return tables


def _plain(value: object) -> object:
    if isinstance(value, Decimal | float):
        return float(value) if math.isfinite(value) else None
    return value


def _dedented(sql: str) -> str:
    """Unlike `textwrap.dedent`, this allows for a name that holds a line break."""
    lines = sql.strip("\n").rstrip().split("\n")
    indent = lines[0][: len(lines[0]) - len(lines[0].lstrip())]
    return "\n".join(line.removeprefix(indent) for line in lines)
