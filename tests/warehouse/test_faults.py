"""Kills, full disks and analysts' connections, with real processes."""

import itertools
import multiprocessing
import signal
import subprocess
import sys
from contextlib import contextmanager

import pytest
from tiny import publish_until_killed

from ratemill.engine import release
from ratemill.warehouse.database import open_warehouse

ANALYST = """
import sys, duckdb
db = duckdb.connect(sys.argv[1], read_only=sys.argv[2] == "True")
for line in sys.stdin:
    print(db.execute(line).fetchall(), flush=True)
"""
TOTAL = "SELECT sum(annual_premium) FROM dental.rates"


@contextmanager
def analyst(tiny, *, read_only):
    """A connection in another process, which crashes when it is done with."""
    command = [sys.executable, "-c", ANALYST, tiny.warehouse, str(read_only)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:

        def ask(query):
            print(query, file=process.stdin, flush=True)
            return process.stdout.readline().strip()

        try:
            assert ask(TOTAL)
            yield ask
        finally:
            process.kill()


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGKILL")
def test_a_kill_before_any_rename_leaves_the_warehouse_and_report_whole(tiny):
    processes = multiprocessing.get_context("forkserver")
    processes.set_forkserver_preload(["ratemill.engine.runner", "ratemill.report"])
    tiny.publish()
    seen = set()
    for renames in itertools.count(1):
        old_total, old_page = tiny.total(), tiny.page.read_text()
        tiny.block(G0=(10 + renames, 1, 1))
        process = processes.Process(target=publish_until_killed, args=(tiny, renames))
        process.start()
        process.join()
        assert tiny.total() in (old_total, 10_000 + 100 * renames)
        if process.exitcode != -signal.SIGKILL:
            break
        assert tiny.page.read_text() == old_page
        if tiny.total() != old_total:  # killed between the warehouse and its report: the next run catches up
            tiny.publish()
            assert tiny.page.read_text() != old_page
        seen.add(tiny.total() == old_total)
    assert process.exitcode == 0 and seen == {True, False}
    assert not (tiny.out / ".work" / "draft").exists()


def test_a_reader_blocks_no_run_and_keeps_its_snapshot(tiny):
    tiny.publish()
    with analyst(tiny, read_only=True) as ask:
        tiny.manual(base=101)
        tiny.publish()
        assert ask(TOTAL) == "[(10000.0,)]"
        assert tiny.total() == 10_100


def test_a_writer_blocks_no_run_and_what_it_has_committed_is_carried_over(tiny):
    tiny.publish()
    with analyst(tiny, read_only=False) as ask:
        ask("CREATE SCHEMA mine; CREATE TABLE mine.notes AS SELECT 'kept'")
        with open_warehouse(tiny.warehouse) as db:
            assert db.sql("FROM mine.notes").fetchall() == [("kept",)]
        tiny.manual(base=101)
        tiny.publish()
        assert tiny.query(f"FROM mine.notes, ({TOTAL})") == [("kept", 10_100)]


def test_what_an_analyst_writes_during_a_publish_is_not_lost(tiny, monkeypatch):
    tiny.publish()
    load_run = release.load_run
    with analyst(tiny, read_only=False) as ask:
        writes = ["CREATE SCHEMA mine; CREATE TABLE mine.notes AS SELECT 'late'"]

        def interrupted(*arguments):
            while writes:
                ask(writes.pop())
            return load_run(*arguments)

        monkeypatch.setattr(release, "load_run", interrupted)
        tiny.publish()
    assert tiny.query("FROM mine.notes") == [("late",)]


def test_the_log_of_a_connection_to_a_replaced_warehouse_stops_no_later_run(tiny):
    tiny.publish()
    with analyst(tiny, read_only=False) as ask:
        tiny.publish()
        ask("CREATE TABLE too_late AS SELECT 1")
    assert tiny.warehouse.with_suffix(".duckdb.wal").exists()
    tiny.manual(base=101)
    tiny.publish()
    assert tiny.total() == 10_100
