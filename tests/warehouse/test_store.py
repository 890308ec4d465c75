import shutil

import duckdb
import pytest
from tiny import FEBRUARY, JANUARY, MARCH, Tiny

from ratemill.errors import WarehouseError

BY_DATE = "SELECT as_of, sum(annual_premium) FROM history.dental_rates GROUP BY 1 ORDER BY 1"


def test_running_a_date_again_replaces_it_and_keeps_the_others(tiny):
    tiny.publish(JANUARY)
    tiny.publish(FEBRUARY)
    tiny.block(G0=(20, 1, 1))
    tiny.publish(FEBRUARY)
    assert tiny.query(BY_DATE) == [(JANUARY, 10_000), (FEBRUARY, 11_000)]
    lines = "SELECT as_of, value FROM history.dental_dental_worksheet WHERE group_id = 'G0' AND line = '2'"
    assert sorted(tiny.query(lines)) == [(JANUARY, 1000), (FEBRUARY, 2000)]
    stored = "SELECT count(*) FROM duckdb_tables() WHERE schema_name = 'store' AND table_name LIKE '{}%'"
    assert tiny.query(stored.format("dental_rates")) == [(2,)]
    assert tiny.query(stored.format("dental_groups")) == [(1,)]


def test_an_earlier_date_run_by_hand_is_shown_but_a_backfilled_one_is_not(tiny):
    tiny.publish(MARCH)
    page = tiny.page.read_bytes()
    tiny.manual(base=200)
    tiny.publish(JANUARY, started_by="backfill")
    assert (tiny.total(), tiny.page.read_bytes()) == (10_000, page)
    assert tiny.query(BY_DATE) == [(JANUARY, 20_000), (MARCH, 10_000)]
    tiny.publish(FEBRUARY)
    assert tiny.total() == 20_000
    assert tiny.query("SELECT as_of FROM audit.current_run") == [(FEBRUARY,)]


def test_history_stays_whole_when_columns_come_go_and_change_type(tiny):
    tiny.manual(extra="size: {value: lives}\n        gone: {value: plan_factor}")
    tiny.publish(JANUARY)
    tiny.manual(extra="size: {value: \"'small'\"}\n        new: {value: plan_factor * 2}")
    tiny.publish(FEBRUARY)
    rows = tiny.query("SELECT size, gone, new FROM history.dental_rates WHERE group_id = 'G0' ORDER BY as_of")
    assert [(size.removesuffix(".0"), *rest) for size, *rest in rows] == [("10", 1, None), ("small", None, 2)]
    columns = [row[0] for row in tiny.query("DESCRIBE dental.rates")]
    assert columns == ["group_id", "manual", "annual_premium", "size", "new"]


def test_a_line_that_has_gone_is_only_in_history(tiny):
    tiny.publish(JANUARY)
    shutil.rmtree(tiny.raw / "dental")
    tiny.publish(FEBRUARY)
    assert tiny.query("FROM information_schema.schemata WHERE schema_name = 'dental'") == []
    assert tiny.query(BY_DATE) == [(JANUARY, 10_000)]
    [(message,)] = tiny.query("SELECT message FROM audit.findings WHERE check_name = 'premium_swing'")
    assert "-100.0%" in message


def test_analysts_objects_survive_and_a_view_of_ours_that_they_drop_comes_back(tiny):
    tiny.publish()
    with duckdb.connect(tiny.warehouse) as db:
        db.execute("CREATE SCHEMA mine; CREATE TABLE mine.notes AS SELECT 'kept' AS note")
        db.execute("CREATE VIEW mine.total AS SELECT sum(annual_premium) FROM dental.rates")
        db.execute("DROP VIEW dental.groups")
    tiny.manual(base=105)
    tiny.publish()
    assert tiny.query("FROM mine.notes, mine.total, (SELECT count(*) FROM dental.groups)") == [
        ("kept", 10_500, 10)
    ]


def test_an_output_folder_may_have_any_name(tiny, tmp_path):
    odd = Tiny(tiny.raw, tmp_path / "o'brien [2024] as_of=1 é*")
    odd.publish()
    assert odd.total() == 10_000


def test_a_line_cannot_take_the_name_of_the_history_schema(tiny):
    tiny.manual(line="history")
    tiny.block(line="history")
    with pytest.raises(WarehouseError, match="rename the line"):
        tiny.publish()


def test_every_table_view_and_column_of_the_sample_has_a_comment(warehouse):
    bare = """
        SELECT schema_name, table_name, column_name FROM duckdb_columns() WHERE NOT internal AND {0}
        UNION ALL SELECT schema_name, table_name, NULL FROM duckdb_tables() WHERE {0}
        UNION ALL SELECT schema_name, view_name, NULL FROM duckdb_views() WHERE NOT internal AND {0}
    """
    assert warehouse.sql(bare.format("coalesce(comment, '') = ''")).fetchall() == []


def test_no_analysts_view_is_left_out_of_the_sample(sample_out):
    assert "was not made" not in (sample_out / "summary.txt").read_text()
