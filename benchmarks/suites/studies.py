"""The general study against actxps, and the disability studies at ten times their usual size."""

import json
import sys
import tempfile
import time
from datetime import date
from pathlib import Path

import polars as pl

from benchmarks.harness import ROOT, SCRATCH, Measured, measure, peer_python, print_table

END = date(2013, 12, 31)
FOLDER = SCRATCH / "studies"
MANUAL = ROOT / "raw" / "manuals" / "group-life-ltd-2002"
LIVES_IN_A_GROUP = 500

ACTXPS = """
import json, sys, time
import actxps, polars as pl
start = time.perf_counter()
names = {"id": "pol_num", "entry_date": "issue_date", "exit_date": "term_date"}
census = pl.read_parquet(sys.argv[1]).rename(names)
exposed = actxps.ExposedDF(census, sys.argv[2], target_status="Lapse", default_status="Active")
cells = exposed.group_by("pol_yr", "plan").exp_stats(credibility=True, conf_int=True).data
cells = cells.sort("pol_yr", "plan").select("exposure", "claims", "q_obs_lower", "credibility")
print(json.dumps({"seconds": time.perf_counter() - start, "cells": cells.rows()}))
"""


def general(path: str, period: str) -> None:
    """Study a census file. As for actxps, the clock runs from reading it to the finished statistics."""
    import scipy.special  # noqa: F401

    from ratemill.studies import GeneralStudy, study_census

    start = time.perf_counter()
    study = GeneralStudy.model_validate({"target": ["Lapse"], "by": ["plan"], "period": period})
    cells = study_census(pl.read_parquet(path), study, END)
    rows = cells.select("exposure", "actual", "rate_lower", "credibility").rows()
    print(
        json.dumps({"seconds": time.perf_counter() - start, "cells": rows, "periods": cells["records"].sum()})
    )


def disability(folder: str) -> None:
    """Everything that the pipeline's step does: read, check, study, and write each table."""
    from ratemill.manual import read_manual
    from ratemill.shards import Shards
    from ratemill.studies import study_disability

    manual, start = read_manual(MANUAL, SCRATCH / "cache"), time.perf_counter()
    with tempfile.TemporaryDirectory(dir=FOLDER) as scratch:
        outcome = study_disability(Path(folder), [manual], END, Shards(Path(scratch)))
        for name in outcome.tables:
            outcome.scan(name).sink_parquet(Path(scratch, f"{name}.parquet"), compression="lz4")
        cells = (
            pl.scan_parquet(Path(scratch, "studies.ltd_incidence.parquet")).select(pl.len()).collect().item()
        )
    print(json.dumps({"seconds": time.perf_counter() - start, "cells": cells, **outcome.metrics}))


def simulate(folder: str, lives: int) -> None:
    """In a process of its own, since a child's peak memory starts from its parent's."""
    from benchmarks.samples import studies as samples
    from ratemill.manual import read_manual

    manual, groups = read_manual(MANUAL, SCRATCH / "cache"), max(lives // LIVES_IN_A_GROUP, 6)
    # actxps puts an exit on 29 February into a policy year that starts the day after: such exits move a day.
    left = pl.col("exit_date")
    disputed = (pl.col("entry_date").dt.strftime("%m-%d") == "03-01") & (left.dt.strftime("%m-%d") == "02-29")
    census = samples.census(lives, last=END).with_columns(left - pl.duration(days=disputed.cast(pl.Int32)))
    frames = (*samples.disability(manual, lives, groups), census)
    Path(folder).mkdir(parents=True, exist_ok=True)
    for name, frame in zip(("lives", "claims", "census"), frames, strict=True):
        frame.write_parquet(Path(folder, f"{name}.parquet"))
    print("{}")


def _run(*arguments: object) -> tuple[Measured, dict]:
    run = measure(sys.executable, "-m", "benchmarks.suites.studies", *arguments)
    return run, json.loads(run.stdout)


def _against_actxps(lives: int) -> None:
    path = FOLDER / str(lives) / "census.parquet"
    python = peer_python("actxps", "actxps==1.1.0", "polars>=0.20,<0.21")
    peer = measure(python, "-c", ACTXPS, path, END)
    theirs = json.loads(peer.stdout)
    (own, ours), (monthly, months) = _run("general", path, "year"), _run("general", path, "month")
    pairs = [
        pair for rows in zip(ours["cells"], theirs["cells"], strict=True) for pair in zip(*rows, strict=True)
    ]
    difference = max(abs(mine - other) / max(abs(other), 1e-12) for mine, other in pairs)
    if difference > 1e-9:
        raise RuntimeError(f"the study differs from that of actxps by {difference:.1e}")
    runs = [
        ("actxps 1.1.0, by policy year", peer, theirs, ours),
        ("ratemill, by policy year", own, ours, ours),
        ("ratemill, by policy month", monthly, months, months),
    ]
    print_table(
        [f"Study of {lives:,} lives", "Life-periods", "Seconds", "Pace", "Process CPU seconds", "Peak MB"],
        (
            [
                name,
                f"{size['periods']:,.0f}",
                f"{timed['seconds']:.2f}",
                f"{theirs['seconds'] / timed['seconds']:.1f}x" if size is ours else "",
                f"{run.cpu_seconds:.1f}",
                f"{run.peak_mb:,.0f}",
            ]
            for name, run, timed, size in runs
        ),
    )
    print(f"Largest relative difference from actxps: {difference:.0e}\n")


def _scaling(lives: int) -> None:
    runs = {count: _run("disability", FOLDER / str(count)) for count in (lives // 10, lives)}
    base, timed = runs[lives // 10]
    print_table(
        [
            "Disability lives",
            "Incidence cells",
            "Seconds",
            "Time",
            "CPU",
            "Peak MB",
            "Memory",
            "A/E (planted 115%, 90%)",
        ],
        (
            [
                f"{count:,}",
                f"{result['cells']:,}",
                f"{result['seconds']:.1f}",
                f"{result['seconds'] / timed['seconds']:.1f}x",
                f"{run.cpu_seconds / base.cpu_seconds:.1f}x",
                f"{run.peak_mb:,.0f}",
                f"{run.peak_mb / base.peak_mb:.1f}x",
                f"{result['ltd_incidence_ae']:.1%}, {result['ltd_termination_ae']:.1%}",
            ]
            for count, (run, result) in runs.items()
        ),
    )


def main(lives: int = 1_000_000) -> None:
    for count in (lives // 10, lives):
        _run("simulate", FOLDER / str(count), count)
    _against_actxps(lives)
    _scaling(lives)


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["general", path, period]:
            general(path, period)
        case ["disability", folder]:
            disability(folder)
        case ["simulate", folder, lives]:
            simulate(folder, int(lives))
        case sizes:
            main(*map(int, sizes))
