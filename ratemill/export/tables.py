"""Which of the warehouse's tables are exported."""

from collections.abc import Sequence
from fnmatch import fnmatchcase

from ratemill.errors import RatemillError, suggestion
from ratemill.warehouse.database import Database

_ON_REQUEST = (
    "history.*",
    "manual.*",
    "manual_*",
    "*_worksheet",
    "*_lines",
    "audit.packed_*",
    "audit.current_run",
)
"""Exported only when asked for."""


def chosen_tables(db: Database, patterns: Sequence[str] = ()) -> dict[str, str]:
    """Names and descriptions of the tables that match. With no pattern: the results, and then the audit."""
    query = """
        SELECT schema_name || '.' || name, coalesce(comment, '') FROM (
            SELECT schema_name, view_name AS name, comment FROM duckdb_views() WHERE NOT internal
            UNION ALL SELECT schema_name, table_name, comment FROM duckdb_tables()
        ) WHERE schema_name <> 'store' ORDER BY schema_name = 'audit', 1
    """
    known: dict[str, str] = dict(db.sql(query).fetchall())
    for pattern in patterns:
        if not any(fnmatchcase(name, pattern) for name in known):
            raise RatemillError(f"the warehouse has no table '{pattern}'{suggestion(pattern, known)}")
    return {
        name: description
        for name, description in known.items()
        if any(fnmatchcase(name, each) for each in patterns or _ON_REQUEST) == bool(patterns)
    }
