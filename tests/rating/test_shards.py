"""Shards, here or on a real cluster, give the results of one piece."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from datetime import date
from pathlib import Path

import polars as pl
import pytest
from polars.testing import assert_frame_equal
from rated_line import rate_folder
from results import Results
from support import RAW, ratemill

from ratemill.cluster import ClusterError
from ratemill.features.claims import STEP as CLAIMS
from ratemill.rating import sharded, stored
from ratemill.shards import Shards, connect


@pytest.fixture
def block(raw):
    """A block with a repeated id, an unknown area, a bad census row and an orphan, ids padded unevenly."""
    number = pl.int_range(600, eager=True)
    groups = pl.select(
        group_id=pl.format("G{}", number.replace(599, 0)),
        start=pl.date(2020, 1, 1),
        area=pl.when(number == 5).then(pl.lit("W")).otherwise(pl.lit("S")),
        deductible=number % 101,
    )
    number = pl.int_range(1800, eager=True)
    census = pl.select(group_id=pl.format(" G{}", number % 601), lives=(number % 9).scatter(7, -1))
    (raw / "dental" / "groups.csv").unlink()
    groups.write_parquet(raw / "dental" / "groups.parquet")
    census.write_csv(raw / "dental" / "census.csv")
    return raw / "dental"


def assert_same(outcome, whole):
    assert (outcome.row_counts, outcome.notes, outcome.views) == (whole.row_counts, whole.notes, whole.views)
    assert outcome.tables == whole.tables
    assert whole.scan("audit.rejects").collect()["file"].n_unique() == 2
    for name in whole.tables:
        assert_frame_equal(outcome.scan(name), whole.scan(name), check_row_order=False, check_exact=True)


def test_shards_give_the_same_rates_and_rejects(block, edition, tmp_path, monkeypatch):
    manuals = [edition("now")]
    monkeypatch.setattr(sharded, "SHARD_ROWS", 1000)
    outcome = rate_folder(block, *manuals, shards=Shards(tmp_path / "shards")).outcome
    assert len(outcome.files["dental.rates"]) == 3
    assert_same(outcome, rate_folder(block, *manuals).outcome)


def test_shards_of_inputs_in_parts_give_the_rates_of_whole_files(block, edition, tmp_path, monkeypatch):
    manuals = [edition("now")]
    rates = rate_folder(block, *manuals).outcome.scan("dental.rates")
    groups, census = pl.read_parquet(block / "groups.parquet"), pl.read_csv(block / "census.csv")
    for name, rows in (("groups", groups), ("census", census)):
        (block / name).mkdir()
        rows[:300].write_parquet(block / name / "a.parquet")
        rows[300:].write_csv(block / name / "b.csv")
        next(block.glob(f"{name}.*")).unlink()
    whole = rate_folder(block, *manuals).outcome
    monkeypatch.setattr(sharded, "SHARD_ROWS", 1000)
    outcome = rate_folder(block, *manuals, shards=Shards(tmp_path / "shards")).outcome
    assert len(outcome.files["dental.rates"]) == 3
    assert outcome.row_counts == whole.row_counts
    assert_frame_equal(outcome.scan("dental.rates"), rates, check_row_order=False, check_exact=True)
    assert_frame_equal(outcome.scan("audit.rejects"), whole.scan("audit.rejects"), check_row_order=False)
    rejects = outcome.scan("audit.rejects").collect().filter(id="G7", file="dental/groups/a.parquet")
    assert rejects["row"].item() == 9
    assert rejects["reason"].item().startswith("dental/census/a.parquet row 9: lives")


def test_a_large_child_is_packed_whole(block, edition, monkeypatch):
    manuals = [edition("now")]
    census = rate_folder(block, *manuals).outcome.scan("dental.census").collect()
    monkeypatch.setattr(stored, "MOST_IN_A_TABLE", 100)
    monkeypatch.setattr(stored, "_PART_ROWS", 500)
    monkeypatch.setattr(stored, "_PIECE_BYTES", 1000)
    pieces = rate_folder(block, *manuals).outcome.scan(stored.PARTS.name).collect()
    parts = [b"".join(part["parquet"]) for part in pieces.partition_by("part")]
    assert len(parts) == 4
    assert_frame_equal(pl.concat(map(pl.read_parquet, parts)), census)


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """The address of a `dask scheduler` on loopback, with two `dask worker` processes."""
    pytest.importorskip("distributed")
    about = tmp_path_factory.mktemp("dask") / "scheduler.json"

    def start(*arguments):
        command = [Path(sys.executable).with_name("dask"), *arguments, "--scheduler-file", about]
        command += ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        return subprocess.Popen(command, stderr=subprocess.DEVNULL, cwd=about.parent)

    processes = [start("scheduler", "--port", "0")]
    processes += [start("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)]
    try:
        deadline = time.monotonic() + 120
        while not (about.exists() and about.read_text().endswith("}")) and time.monotonic() < deadline:
            time.sleep(0.1)
        address = json.loads(about.read_text())["address"]
        with connect(address) as client:
            client.wait_for_workers(2, timeout=120)
        yield address
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_worker_that_cannot_see_the_shards_says_so(cluster, tmp_path):
    with pytest.raises(ClusterError, match="a worker cannot see"):
        Shards(tmp_path / "not-mounted", cluster).map(len, [{}])


def test_claim_lines_read_on_the_cluster_give_the_same_figures(cluster, tmp_path):
    places = [Shards(tmp_path / "here"), Shards(tmp_path / "there", cluster)]
    here, there = (
        Results(CLAIMS.run_alone(RAW / "claims", date(2000, 1, 1), shards=each)) for each in places
    )
    assert len([*places[1].folder.glob("*/[0-9].parquet")]) == 4
    assert here.outcome.row_counts == there.outcome.row_counts
    for name in ("claims.experience", "claims.group_months", "claims.control_totals"):
        assert_frame_equal(here(name), there(name))


def test_a_worker_killed_midway_loses_nothing(block, edition, tmp_path, cluster, monkeypatch):
    manuals, killed, rate_shard = [edition("now")], tmp_path / "killed", sharded._rate_shard

    def rate_then_die_once(*arguments):
        outcome = rate_shard(*arguments)
        try:
            killed.touch(exist_ok=False)
        except FileExistsError:
            return outcome
        return os.kill(os.getpid(), signal.SIGKILL)

    class Fatal(Shards):
        def map(self, _function, shards, *arguments):
            return super().map(rate_then_die_once, shards, *arguments)

    outcome = rate_folder(block, *manuals, shards=Fatal(tmp_path / "shards", cluster)).outcome
    with connect(cluster) as client:
        assert len(client.nthreads()) == 1
    assert_same(outcome, rate_folder(block, *manuals).outcome)


def test_an_unreachable_scheduler_is_a_clear_error(raw, tmp_path):
    pytest.importorskip("distributed")
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unheard.getsockname()[1]}"
        result = ratemill("run", "--raw", raw, "--out", tmp_path / "out", "--cluster", address)
    assert result.returncode == 1
    assert f"cannot reach a Dask scheduler at {address}" in result.stderr
    assert "Traceback" not in result.stderr
