"""`ratemill run`."""

import signal
import subprocess
import time

import dagster as dg
import duckdb
import pytest
from support import COMMAND, ratemill
from tiny import FEBRUARY, JANUARY
from typer.testing import CliRunner

from ratemill.errors import RatemillError
from ratemill.pipelines.cli import app
from ratemill.pipelines.instance import open_instance
from ratemill.warehouse.layout import OutputFolder

resource = pytest.importorskip("resource")


def invoke(*arguments):
    """Run the command in this process."""
    return CliRunner().invoke(app, [*map(str, arguments)])


def start(tiny, as_of):
    command = [COMMAND, "run", *tiny.options, "--as-of", str(as_of)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def published(tiny):
    return tiny.warehouse.read_bytes(), tiny.page.read_bytes()


@pytest.mark.long
def test_a_killed_run_frees_the_one_that_waits_for_it_which_cleans_up(tiny):
    tiny.publish(JANUARY)
    mark = tiny.out / ".work" / "running"
    tiny.manual(base=101)
    with start(tiny, JANUARY) as first, open_instance(OutputFolder(tiny.out)) as instance:
        while not instance.get_runs(dg.RunsFilter(statuses=[dg.DagsterRunStatus.STARTED])):
            assert first.poll() is None
            time.sleep(0.05)
        first.send_signal(signal.SIGSTOP)  # it keeps the lock
        litter = tiny.out / ".work" / "stages" / ".left.1.partial"
        litter.touch()
        with start(tiny, FEBRUARY) as second:
            try:
                assert "Waiting for another run" in second.stderr.readline()
            finally:
                first.kill()
            summary, progress = second.communicate()
        assert [run.status.value for run in instance.get_runs()] == ["SUCCESS", "FAILURE"]
    assert second.returncode == 0
    assert "dental.rates: 10 rated, annual premium $10,100" in summary and "Running steps" in progress
    assert tiny.query("SELECT as_of, sum(premium) FROM history.premiums GROUP BY 1 ORDER BY 1") == [
        (JANUARY, 10_000),
        (FEBRUARY, 10_100),
    ]
    assert not mark.exists() and not litter.exists()


@pytest.mark.long
def test_a_full_disk_is_a_plain_error_and_leaves_the_last_output(tiny):
    tiny.publish(JANUARY)
    before = published(tiny)
    tiny.manual(base=101)

    def no_room():  # for any file larger than the present warehouse
        resource.setrlimit(resource.RLIMIT_FSIZE, (len(before[0]), len(before[0])))

    result = ratemill("run", *tiny.options, preexec_fn=no_room)
    assert result.returncode == 1
    assert "could not be written" in result.stderr and "Traceback" not in result.stderr
    assert published(tiny) == before
    assert not (tiny.out / ".work" / "draft").exists()


def test_a_failed_check_publishes_nothing_and_its_findings_can_be_read(tiny):
    tiny.publish()
    before = published(tiny)
    tiny.block(G0=(10, 99, 1), G1=(10, 99, 1))
    result = invoke("run", *tiny.options)
    assert isinstance(result.exception, RatemillError) and "--allow-findings" in str(result.exception)
    assert "dental/groups.csv row 2: no such plan" in result.stdout
    assert "2 of 10 rows rejected (20.0%), above the limit of 10%" in result.stdout
    assert published(tiny) == before
    assert "no such plan" in (tiny.out / "failed" / "summary.txt").read_text()
    with duckdb.connect(tiny.out / "failed" / "findings.duckdb") as db:
        assert db.sql("SELECT id FROM audit.rejects").fetchall() == [("G0",), ("G1",)]

    result = invoke("run", *tiny.options, "--allow-findings", "--as-of", "1999-05-17")
    assert result.exit_code == 0 and "despite 1 error" in result.stdout
    assert tiny.total() == 8_000


def test_a_broken_manual_fails_alone(tiny):
    tiny.write("manuals/broken/manual.yaml", "name: [")
    result = invoke("run", *tiny.options, "--allow-findings", "--as-of", "2150-01-01")
    assert "broken/manual.yaml" in str(result.exception) and "Nothing was published" in str(result.exception)
    assert "dental.rates: 10 rated" in result.stdout
    assert not tiny.warehouse.exists()


@pytest.mark.parametrize("arguments", [["--as-of", "31/12/2013"], ["--as-of", "0013-12-31"], ["--fast"]])
def test_wrong_usage_exits_with_2(arguments):
    assert invoke("run", *arguments).exit_code == 2


def test_a_missing_or_empty_raw_folder_points_to_init_and_publishes_nothing(tmp_path):
    result = ratemill("run", cwd=tmp_path)
    assert (result.returncode, result.stdout) == (1, "")
    assert "ratemill init" in result.stderr
    (tmp_path / "raw").mkdir()
    assert "ratemill init" in ratemill("run", cwd=tmp_path).stderr
    assert not (tmp_path / "out").exists()


def test_a_repeated_run_is_logged_but_materializes_only_the_warehouse(tiny):
    outputs = [invoke("run", *tiny.options, "--as-of", JANUARY).stdout for _ in range(2)]
    assert ["Ran 0 of" in each for each in outputs] == [False, True]
    with open_instance(OutputFolder(tiny.out)) as instance:
        keys = (dg.AssetKey(["rating", "dental"]), dg.AssetKey(["publish", "warehouse"]))
        assert [len(instance.fetch_materializations(key, limit=9).records) for key in keys] == [1, 2]
    assert tiny.query("SELECT count(*) FROM audit.runs") == [(2,)]
