import shutil

import duckdb
import pytest

from ratemill import audit
from ratemill.errors import WarehouseError
from ratemill.warehouse import database
from ratemill.warehouse.database import migrate, open_warehouse
from ratemill.warehouse.store import SQL_TYPES

MIGRATIONS = sorted(database.MIGRATIONS.glob("*.sql"))


@pytest.fixture
def migrations(tmp_path, monkeypatch):
    """A copy of the migrations, to add to or take from."""
    folder = shutil.copytree(database.MIGRATIONS, tmp_path / "migrations")
    monkeypatch.setattr(database, "MIGRATIONS", folder)
    return folder


def test_migrations_are_numbered_without_gaps_and_make_the_declared_run_log(tmp_path):
    assert [int(path.name[:3]) for path in MIGRATIONS] == [*range(1, len(MIGRATIONS) + 1)]
    with duckdb.connect() as db:
        assert migrate(db, tmp_path) and not migrate(db, tmp_path)
        made = [row[:2] for row in db.sql("DESCRIBE audit.runs").fetchall()]
    assert made == [(name, SQL_TYPES[each.type]) for name, each in audit.RUNS.columns.items()]


@pytest.mark.parametrize("applied", range(1, len(MIGRATIONS)))
def test_each_older_format_is_brought_up_to_date_with_its_rows(tiny, applied):
    tiny.out.mkdir()
    with duckdb.connect(tiny.warehouse) as db:
        for path in MIGRATIONS[:applied]:
            db.execute(path.read_text())
        db.execute("UPDATE audit.format SET version = ?", [applied])
        db.execute("INSERT INTO audit.runs (run_id, run_number) VALUES ('old', 1)")
    with pytest.raises(WarehouseError, match="older format"), open_warehouse(tiny.warehouse):
        pass
    tiny.publish()
    assert tiny.query("FROM audit.format") == [(len(MIGRATIONS),)]
    assert tiny.query("SELECT run_id = 'old' FROM audit.runs ORDER BY run_number") == [(True,), (False,)]


def test_a_migration_that_fails_leaves_the_warehouse_as_it_was(tiny, migrations):
    tiny.publish()
    before = tiny.warehouse.read_bytes()
    (migrations / f"{len(MIGRATIONS) + 1:03}_bad.sql").write_text("DELETE FROM audit.runs; FROM nowhere")
    with pytest.raises(WarehouseError, match="nowhere"):
        tiny.publish()
    assert tiny.warehouse.read_bytes() == before


def test_a_newer_format_is_refused_by_name(tiny):
    tiny.publish()
    with duckdb.connect(tiny.warehouse) as db:
        db.execute("UPDATE audit.format SET version = 99")
    with pytest.raises(WarehouseError, match="has format 99"):
        tiny.publish()
    with pytest.raises(WarehouseError, match="has format 99"), open_warehouse(tiny.warehouse):
        pass


def test_a_file_that_is_no_warehouse_is_never_overwritten(tiny):
    tiny.out.mkdir()
    tiny.warehouse.write_text("someone's notes")
    with pytest.raises(WarehouseError, match="move it away"):
        tiny.publish()
    assert tiny.warehouse.read_text() == "someone's notes"
