"""Tables in the warehouse. Each version of a table is stored once, and never altered.

An as-of date is a set of versions. So a table that has not changed is not loaded again, however many dates
use it, and an earlier date keeps the columns and types that it was published with. The current tables and
those in `history` are views over the versions. A step's view is versioned in the same way, as a view over
the versions of its tables.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property, reduce
from glob import escape

from ratemill import audit, progress
from ratemill.errors import WarehouseError
from ratemill.files import digest
from ratemill.frames import scan_parquet
from ratemill.outcome import merge_declarations
from ratemill.schema import PRIVATE_NOTE, Column, Kind, Table, View, literal, quoted
from ratemill.warehouse.database import Database, column_of, transaction
from ratemill.warehouse.staging import Stage
from ratemill.warehouse.views import Definition, column_name, comments, redirected, view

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
    "bytes": "BLOB",
}
ORDERED_ROWS = 500_000
RESERVED_SCHEMAS = ("history", "store")


@dataclass(frozen=True)
class Version:
    name: str
    table_name: str
    rows: int | None
    """None for a view."""
    declaration: str

    @cached_property
    def table(self) -> Table:
        return Table.model_validate_json(self.declaration)

    @property
    def source(self) -> str:
        """Its name in a query."""
        return quoted(f"store.{self.name}")


def versions(db: Database, as_of: date) -> dict[str, Version]:
    """The tables of one as-of date, by name."""
    query = "FROM store.versions SEMI JOIN (FROM store.dates WHERE as_of = ?) USING (version) ORDER BY 2"
    return {row[1]: Version(*row) for row in db.execute(query, [as_of]).fetchall()}


def load(db: Database, stages: Sequence[Stage], as_of: date) -> dict[str, Version]:
    """Make the stages' tables the whole of an as-of date, and drop the versions that no date uses."""
    names = dict.fromkeys(name for stage in stages for name in stage.manifest.tables)
    known = set(column_of(db, "SELECT version FROM store.versions"))
    sources = {name: [stage for stage in stages if name in stage.manifest.tables] for name in names}
    wanted = {name: _version(name, each) for name, each in sources.items()}
    new = {name: version for name, version in wanted.items() if version not in known}
    with transaction(db):
        for done, (name, version) in enumerate(new.items(), 1):
            _create(db, version, name, sources[name])
            progress.report("Loading tables", done, len(new))
        for declared in (each for stage in stages for each in stage.manifest.views):
            wanted[declared.name] = _view_version(db, declared, wanted, known)
        db.execute("DELETE FROM store.dates WHERE as_of = ?", [as_of])
        db.execute("INSERT INTO store.dates SELECT ?, unnest(?)", [as_of, list(wanted.values())])
        unused = "DELETE FROM store.versions WHERE version NOT IN (SELECT version FROM store.dates)"
        for version, rows in db.execute(f"{unused} RETURNING version, row_count").fetchall():
            db.execute(f"DROP {'VIEW' if rows is None else 'TABLE'} {quoted(f'store.{version}')}")
    return versions(db, as_of)


def row_counts(db: Database, as_of: date) -> dict[str, int]:
    return {name: each.rows for name, each in versions(db, as_of).items() if each.rows is not None}


def _view_version(db: Database, declared: View, wanted: Mapping[str, str], known: set[str]) -> str:
    query = redirected(db, declared.query, {name: f"store.{version}" for name, version in wanted.items()})
    table = Table(**declared.model_dump(exclude={"query"}))
    version = f"{_flat(table.name)}_{digest(query, table.model_dump_json())[:16]}"
    if version not in known:
        db.execute(view(f"store.{version}", query, _internal(table), table.columns).statements)
        _register(db, version, table, rows=None)
    return version


def _version(name: str, stages: Sequence[Stage]) -> str:
    if name.partition(".")[0] in RESERVED_SCHEMAS:
        raise WarehouseError(f"{name} is in a schema that the warehouse keeps for itself: rename the line")
    return f"{_flat(name)}_{digest([stage.manifest.digests[name] for stage in stages])[:16]}"


def _create(db: Database, version: str, name: str, stages: Sequence[Stage]) -> None:
    table = reduce(merge_declarations, (stage.manifest.tables[name] for stage in stages))
    stored = f"store.{version}"
    # Order is a kindness to the reader of a small table, and doubles the time to load a large one.
    ordered = sum(stage.manifest.rows[name] for stage in stages) <= ORDERED_ROWS
    db.execute(f"SET preserve_insertion_order = {ordered}")
    [rows] = column_of(db, f"CREATE TABLE {quoted(stored)} AS {staged_rows(table, stages)}")
    db.execute("RESET preserve_insertion_order")
    db.execute(comments("TABLE", stored, _internal(table), table.columns))
    _register(db, version, table, rows)


def _internal(table: Table) -> str:
    return f"Internal: one version of {table.name}."


def _register(db: Database, version: str, table: Table, rows: int | None) -> None:
    """The key and privacy join the descriptions, where analysts see them. They have no stored field."""
    grain = f" Key: {', '.join(table.key)}." if table.key else ""
    columns = table.columns | {
        name: declared.model_copy(update={"description": f"{declared.description} {PRIVATE_NOTE}".lstrip()})
        for name, declared in table.columns.items()
        if name in table.private
    }
    described = table.model_copy(update={"description": table.description + grain, "columns": columns})
    declaration = described.model_dump_json(
        exclude_defaults=True, exclude={"key": True, "columns": {"__all__": {"private"}}}
    )
    db.execute("INSERT INTO store.versions VALUES (?, ?, ?, ?)", [version, table.name, rows, declaration])


def staged_rows(table: Table, stages: Iterable[Stage]) -> str:
    """A query for a table's rows in all the stages, with the declared columns and types."""
    paths = [
        path for stage in stages if table.name in stage.manifest.tables for path in stage.paths(table.name)
    ]
    if not paths:
        return f"SELECT {_typed(table, ())} LIMIT 0"
    present = {name for path in paths for name in scan_parquet(path).collect_schema()}
    files = ", ".join(literal(escape(str(path.resolve()))) for path in paths)
    source = f"read_parquet([{files}], union_by_name = true, hive_partitioning = false)"
    if table.name == audit.REJECTS.name:  # two steps that read one file reject the same rows
        return f'SELECT DISTINCT {_typed(table, present)} FROM {source} ORDER BY file, "row"'
    return f"SELECT {_typed(table, present)} FROM {source}"


def _typed(table: Table, present: Iterable[str]) -> str:
    sources = {name: column_name(name) for name in present}
    return ", ".join(
        f"CAST({sources.get(name, 'NULL')} AS {SQL_TYPES[declared.type]}) AS {column_name(name)}"
        for name, declared in table.columns.items()
    )


def current_views(tables: Iterable[Version]) -> Iterator[Definition]:
    for each in tables:
        yield view(each.table_name, f"FROM {each.source}", each.table.description, each.table.columns)


def history_views(db: Database) -> Iterator[Definition]:
    """For each table that any date has: its rows at all dates, with every column that it ever had."""
    tables: dict[str, list[Version]] = {}
    for row in db.execute("FROM store.versions ORDER BY rowid").fetchall():
        tables.setdefault(row[1], []).append(Version(*row))
    for name, found in tables.items():
        table = reduce(merge_declarations, (each.table for each in found))
        date_column = "run_as_of" if "as_of" in table.columns else "as_of"
        query = " UNION ALL ".join(
            f"SELECT {date_column}, {_typed(table, each.table.columns)} FROM {each.source}, "
            f"(SELECT as_of AS {date_column} FROM store.dates WHERE version = {literal(each.name)})"
            for each in found
        )
        columns: dict[str, Column | str] = {date_column: "The as-of date of the run.", **table.columns}
        yield view(f"history.{_flat(name)}", query, f"{name} at every as-of date.", columns)


def _flat(name: str) -> str:
    return name.replace(".", "_")
