"""Open, copy and migrate the warehouse's DuckDB file."""

import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import duckdb

from ratemill import __version__, sql
from ratemill.errors import WarehouseError

Database = duckdb.DuckDBPyConnection
MIGRATIONS = sql.FOLDER / "migrations"
MEMORY_LIMIT = "3GB"
"""Loading streams, so this bounds DuckDB's cache and not the size of a block."""


def log_of(path: Path) -> Path:
    """The write-ahead log, which holds what an open connection has committed but not yet merged."""
    return path.with_name(f"{path.name}.wal")


def column_of(db: Database, query: str, *parameters: object) -> list[Any]:
    return [row[0] for row in db.execute(query, parameters).fetchall()]


@contextmanager
def transaction(db: Database) -> Iterator[None]:
    """Batch many small statements. The file is private, so after an error it is simply thrown away."""
    db.begin()
    yield
    db.commit()


def private_copy(source: Path, target: Path) -> Database:
    """Copy a warehouse that others may have open, and open the copy. With no source, the copy is empty."""
    if source.exists() and source.stat().st_size:
        shutil.copyfile(source, target)
        if log_of(source).exists():
            shutil.copyfile(log_of(source), log_of(target))
    config: dict[str, Any] = {"memory_limit": MEMORY_LIMIT, "autoinstall_known_extensions": False}
    try:
        return duckdb.connect(target, config=config)
    except duckdb.Error as error:
        if "WAL" not in str(error) or not log_of(target).exists():
            raise _unreadable(source, str(error).replace(str(target.resolve()), str(source))) from error
    # The log came from a connection to a warehouse that has since been replaced, and fits no other.
    log_of(target).unlink()
    return duckdb.connect(target, config=config)


def migrate(db: Database, path: Path) -> bool:
    """Bring a warehouse to this version's format. Returns whether any migration was needed."""
    pending = _migrations()[_format(db, path) :]
    for migration in pending:
        with transaction(db):
            db.execute(migration.read_text(encoding="utf-8"))
            db.execute("UPDATE audit.format SET version = ?", [int(migration.name.partition("_")[0])])
    return bool(pending)


@contextmanager
def open_warehouse(path: Path) -> Iterator[Database]:
    """Open a published warehouse to read. If an analyst has it open to write, read a copy instead."""
    if not path.is_file():
        raise WarehouseError(f"there is no {path}: publish one with `ratemill run`")
    with ExitStack() as stack:
        try:
            db = duckdb.connect(path, read_only=True)
        except duckdb.Error:
            db = private_copy(path, Path(stack.enter_context(TemporaryDirectory()), path.name))
        stack.enter_context(db)
        if _format(db, path) < len(_migrations()):
            raise WarehouseError(f"{path} has an older format: `ratemill run` brings it up to date")
        yield db


def _migrations() -> list[Path]:
    return sorted(MIGRATIONS.glob("*.sql"))


def _format(db: Database, path: Path) -> int:
    """The warehouse's format: 0 for a file that ratemill has never written to."""
    audit = column_of(db, "SELECT table_name FROM duckdb_tables() WHERE schema_name = 'audit'")
    if not audit:
        return 0
    if "format" not in audit:
        raise _unreadable(path, "it has no audit.format table")
    version: int = column_of(db, "SELECT max(version) FROM audit.format")[0]
    if version > (known := len(_migrations())):
        raise WarehouseError(
            f"{path} has format {version}, and ratemill {__version__} knows formats up to {known}: "
            "upgrade ratemill, or choose another --out"
        )
    return version


def _unreadable(path: Path, cause: str) -> WarehouseError:
    return WarehouseError(f"{path} is not a ratemill warehouse ({cause}): move it away to start a new one")
