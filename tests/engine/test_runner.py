import hashlib
import json
from dataclasses import replace

import polars as pl
import pytest
from tiny import FEBRUARY, JANUARY

from ratemill.engine.graph import Graph
from ratemill.engine.runner import Runner
from ratemill.errors import InputError
from ratemill.feature import Step
from ratemill.outcome import Outcome
from ratemill.schema import Table, column
from ratemill.warehouse.layout import OutputFolder
from ratemill.warehouse.loading import Request

NUMBERS = Table(name="made_up.numbers", description="Numbers.", columns={"n": column("number", "A number.")})


def runner_of(tiny, step, as_of=JANUARY):
    runner = Runner(tiny.raw, OutputFolder(tiny.out), Request(as_of))
    runner.graph = Graph({step.key: step})
    return runner


def test_only_what_changed_is_run_again(tiny):
    tiny.manual(line="vision")
    tiny.block(line="vision")
    tiny.publish()
    written = tiny.page.stat().st_mtime_ns
    tiny.block()  # the same content, with a new time
    tiny.write("dental/~$groups.xlsx", "a spreadsheet's lock")
    assert tiny.publish().seconds == {}
    assert tiny.page.stat().st_mtime_ns == written

    tiny.block(G0=(11, 1, 1))
    ran = tiny.publish().seconds.keys()
    assert "rating/dental" in ran and not ran & {"rating/vision", "manuals/dental_2024"}
    tiny.manual(base=101)
    ran = tiny.publish().seconds.keys()
    assert ran >= {"rating/dental", "manuals/dental_2024"} and "rating/vision" not in ran
    assert tiny.total() == 101 * 101


def test_a_deleted_report_and_a_damaged_stage_are_made_again(tiny):
    stage = tiny.publish().stages["rating/dental"]
    tiny.page.unlink()
    stage.paths("dental.rates")[0].write_bytes(b"")
    assert [*tiny.publish().seconds] == ["rating/dental"]
    assert tiny.page.exists()


@pytest.mark.parametrize("dated", [True, False])
def test_a_new_date_runs_only_dated_steps(tiny, dated):
    step = Step(key="made_up/step", description="A step.", compute=lambda context: Outcome(), dated=dated)
    runner_of(tiny, step).run_step(step.key)
    later = runner_of(tiny, step, FEBRUARY)
    later.run_step(step.key)
    assert bool(later.seconds) == dated


def test_a_file_that_changes_while_it_is_read_is_not_trusted(tiny):
    def compute(context):
        tiny.block(G0=None)
        return Outcome()

    step = Step(key="made_up/step", description="A step.", compute=compute, folder="dental")
    with pytest.raises(InputError, match=r"dental/census\.csv changed"):
        runner_of(tiny, step).run_step(step.key)
    again = runner_of(tiny, replace(step, compute=lambda context: Outcome()))
    tiny.block()
    again.run_step(step.key)
    assert step.key in again.seconds


def test_finished_files_are_adopted_without_rewriting_and_scratch_is_removed(tiny):
    made = {}

    def compute(context):
        [shard] = context.shards.split({"rows": pl.DataFrame({"n": [1, 2], "undeclared": 0})}, "n", size=10)
        made.update(path=shard["rows"], inode=shard["rows"].stat().st_ino)
        outcome = Outcome()
        outcome.add_files(NUMBERS, [shard["rows"]])
        outcome.add(NUMBERS, pl.DataFrame({"n": [0.5]}))
        return outcome

    runner = runner_of(
        tiny, Step(key="made_up/step", description="A step.", compute=compute, outputs=(NUMBERS,))
    )
    runner.publish("run")
    assert runner.stages["made_up/step"].paths(NUMBERS.name)[-1].stat().st_ino == made["inode"]
    assert not made["path"].exists()
    assert tiny.query("FROM made_up.numbers ORDER BY 1") == [(0.5,), (1,), (2,)]


def test_the_published_filing_outlives_a_change_in_the_raw_folder(tiny):
    name = "manuals/dental-2024/filing.pdf"
    tiny.write(name, "first")
    tiny.publish()
    tiny.write(name, "second")
    sha256 = json.loads(tiny.query("SELECT inputs FROM audit.current_run")[0][0])[name]
    assert sha256 == hashlib.sha256(b"first").hexdigest()
    assert OutputFolder(tiny.out).filing(sha256).read_text() == "first"


def test_data_docs_are_published_beside_the_report_and_go_with_their_step(tiny):
    def compute(context):
        (context.files / "data_docs").mkdir()
        (context.files / "data_docs" / "index.html").write_text("checked")
        return Outcome()

    checks = tiny.out / "report" / "checks"
    first = runner_of(tiny, Step(key="manuals/first", description="A manual.", compute=compute))
    first.publish("run")
    second = runner_of(tiny, Step(key="manuals/second", description="A manual.", compute=compute))
    second.run_step("manuals/second")
    second.keep_findings()
    assert (tiny.out / "failed" / "checks" / "second" / "index.html").read_text() == "checked"
    assert (checks / "first" / "index.html").read_text() == "checked"
    second.publish("run")
    assert [path.name for path in checks.iterdir()] == ["second"]
    assert not (tiny.out / "failed").exists()
