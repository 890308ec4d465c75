"""Load a run's stages into a private copy of the warehouse, then rename it into place."""

import json
import shutil
from collections.abc import Sequence
from datetime import UTC, date, datetime
from pathlib import Path

import duckdb

from ratemill import __version__, audit
from ratemill.files import replacing
from ratemill.schema import Kind, Table, quoted
from ratemill.warehouse.staging import Stage
from ratemill.warehouse.views import comment, create_analyst_views, create_view

SQL_TYPES: dict[Kind, str] = {
    "text": "VARCHAR",
    "code": "VARCHAR",
    "digits": "VARCHAR",
    "integer": "BIGINT",
    "number": "DOUBLE",
    "share": "DOUBLE",
    "date": "DATE",
    "flag": "BOOLEAN",
    "timestamp": "TIMESTAMP",
}


def publish(
    path: Path, stages: Sequence[Stage], *, run_id: str, as_of: date, allow_findings: bool
) -> dict[str, int]:
    """Replace the as-of date's rows, and point the current views at them. Returns each table's rows."""
    tables = {table.name: table for table in (audit.FINDINGS, audit.REJECTS, audit.EXAMPLES)}
    rows = dict.fromkeys(tables, 0)
    for stage in stages:
        tables |= stage.manifest.tables
        rows |= {name: rows.get(name, 0) + count for name, count in stage.manifest.rows.items()}
    with replacing(path) as private:
        if path.exists():
            shutil.copyfile(path, private)
        with duckdb.connect() as db:
            db.execute(f"ATTACH '{private}' AS warehouse; USE warehouse; BEGIN")
            db.execute("CREATE SCHEMA IF NOT EXISTS history; CREATE SCHEMA IF NOT EXISTS audit")
            _create(db, audit.RUNS.name, audit.RUNS, {})
            inputs = {file: digest for stage in stages for file, digest in stage.manifest.inputs.items()}
            now = datetime.now(UTC).replace(tzinfo=None)
            run = [run_id, as_of, __version__, now, allow_findings, json.dumps(inputs), json.dumps(rows)]
            db.execute("INSERT INTO audit.runs VALUES (?, ?, ?, ?, ?, ?, ?)", run)
            for (name,) in db.sql(
                "SELECT table_name FROM duckdb_tables() WHERE schema_name = 'history'"
            ).fetchall():
                db.execute(f"DELETE FROM history.{quoted(name)} WHERE as_of = ?", [as_of])
            for table in tables.values():
                _load(db, table, stages, as_of)
            for view in (view for stage in stages for view in stage.manifest.views):
                columns = {name: each.description for name, each in view.columns.items()}
                create_view(db, view.name, view.query, view.description, columns)
            create_analyst_views(db, tables)
            db.execute("COMMIT")
    return rows


def _create(db: duckdb.DuckDBPyConnection, name: str, table: Table, lead: dict[str, str]) -> None:
    types = lead | {each: SQL_TYPES[declared.type] for each, declared in table.columns.items()}
    definitions = ", ".join(f"{quoted(each)} {kind}" for each, kind in types.items())
    db.execute(f"CREATE TABLE IF NOT EXISTS {quoted(name)} ({definitions})")
    for each in types.keys() - set(db.sql(f"FROM {quoted(name)}").columns):
        db.execute(f"ALTER TABLE {quoted(name)} ADD COLUMN {quoted(each)} {types[each]}")
    comment(
        db,
        "TABLE",
        name,
        table.description,
        {each: declared.description for each, declared in table.columns.items()},
    )


def _load(db: duckdb.DuckDBPyConnection, table: Table, stages: Sequence[Stage], as_of: date) -> None:
    history = "history." + table.name.replace(".", "_")
    _create(db, history, table, {"as_of": "DATE"})
    for stage in stages:
        if stage.manifest.rows.get(table.name):
            files = db.read_parquet([*map(str, stage.paths(table.name))], union_by_name=True)
            columns = ", ".join(quoted(each) for each in table.columns if each in files.columns)
            db.execute(
                f"INSERT INTO {quoted(history)} BY NAME SELECT ? AS as_of, {columns} FROM files", [as_of]
            )
    query = (
        f"SELECT {', '.join(map(quoted, table.columns))} FROM {quoted(history)} "
        "WHERE as_of = (SELECT arg_max(as_of, published_at) FROM audit.runs)"
    )
    create_view(
        db,
        table.name,
        query,
        table.description,
        {name: each.description for name, each in table.columns.items()},
    )
