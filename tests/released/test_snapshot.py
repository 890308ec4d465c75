"""The sample gives the figures that are kept in sample.json."""

import json

import duckdb
import pytest
from released.snapshot import SAMPLE, differences, snapshot


def test_every_table_of_the_sample_run_is_as_it_was(warehouse):
    assert differences(json.loads(SAMPLE.read_text()), snapshot(warehouse)) == []


@pytest.mark.parametrize(
    "change",
    [
        "UPDATE t SET premium = premium + 0.01 WHERE id = 7",
        "UPDATE t SET premium = 2000015 - premium WHERE id IN (7, 8)",
        "UPDATE t SET premium = NULL WHERE id = 7",
        "UPDATE t SET area = 'b' WHERE id = 7",
        "DELETE FROM t WHERE id = 7",
        "ALTER TABLE t RENAME premium TO rate",
        "ALTER TABLE t RENAME TO u",
    ],
)
def test_the_snapshot_sees_any_change_but_the_order_of_rows(change):
    with duckdb.connect() as db:
        db.execute("CREATE TABLE t AS SELECT i AS id, 'a' AS area, 1e6 + i AS premium FROM range(999) r(i)")
        before = snapshot(db)
        db.execute("CREATE OR REPLACE TABLE t AS FROM t ORDER BY id DESC")
        assert differences(before, snapshot(db)) == []
        db.execute(change)
        assert differences(before, snapshot(db))
