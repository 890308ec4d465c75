"""The views and macros in `sql/views`, and the comments on every object."""

import re
from collections.abc import Collection

import duckdb

from ratemill import sql
from ratemill.schema import literal, quoted


def create_view(
    db: duckdb.DuckDBPyConnection, name: str, query: str, description: str, columns: dict[str, str]
) -> None:
    db.execute(f"CREATE SCHEMA IF NOT EXISTS {quoted(name.partition('.')[0])}")
    db.execute(f"CREATE OR REPLACE VIEW {quoted(name)} AS {query}")
    comment(db, "VIEW", name, description, columns)


def comment(
    db: duckdb.DuckDBPyConnection, kind: str, name: str, description: str, columns: dict[str, str]
) -> None:
    statements = [f"COMMENT ON {kind} {quoted(name)} IS {literal(description)}"]
    statements += [
        f"COMMENT ON COLUMN {quoted(f'{name}.{each}')} IS {literal(text)}" for each, text in columns.items()
    ]
    db.execute(";".join(statements))


def create_analyst_views(db: duckdb.DuckDBPyConnection, tables: Collection[str]) -> None:
    """Create each `SCHEMA.NAME.sql` whose tables exist.

    A file opens with comments: its description, `needs: TABLE, ...`, then `COLUMN: description` for each
    column. A query becomes a view; a `CREATE` statement, such as a macro, is run as it stands.
    """
    for path in sorted((sql.FOLDER / "views").glob("*.sql")):
        text = path.read_text(encoding="utf-8")
        description = text.partition("\n")[0].removeprefix("-- ")
        fields = dict(re.findall(r"^-- (\w+): (.+)$", text, re.MULTILINE))
        if not set(fields.pop("needs").split(", ")) <= set(tables):
            continue
        if re.search(r"^CREATE ", text, re.MULTILINE):
            db.execute(text)
        else:
            create_view(db, path.stem, text, description, fields)
