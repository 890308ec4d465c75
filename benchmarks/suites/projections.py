"""Renewals and projections at their usual size and at ten times that, to show how time and memory grow.

Each case runs in a process of its own, from Parquet inputs to Parquet results.
"""

import json
import pickle
import resource
import shutil
import sys
import time
from collections.abc import Callable
from datetime import date
from pathlib import Path

import polars as pl

from benchmarks import harness
from benchmarks.samples import medical
from ratemill.feature import Step
from ratemill.features import plans, prospects, refunds, statements
from ratemill.features.projections.block import project_blocks
from ratemill.features.projections.settings import ProjectionSettings
from ratemill.features.rating import line_step
from ratemill.manual import Manual, load_spec, read_manual
from ratemill.outcome import Outcome

RAW = harness.ROOT / "raw"
SCRATCH = harness.SCRATCH / "projections"
MEDICAL, LIFE_AND_LTD = "group-medical-2000", "group-life-ltd-2002"
Compute = Callable[[Path, list[Manual]], Outcome]


def _alone(step: Step) -> Compute:
    return lambda folder, manuals: step.run_alone(folder, date.max, manuals)


def _projection(**settings: object) -> Compute:
    stated = ProjectionSettings.model_validate({"years": 5, **settings})
    # Copies of a group would share a cohort and be projected once, so each is set a hair apart.
    apart = pl.col("current_premium") * (1 + 1e-13 * pl.int_range(pl.len()))
    return lambda folder, _: project_blocks(
        {"stop_loss": pl.scan_parquet(folder / "rates.parquet").with_columns(apart)}, stated
    )


def _rated_block(size: int) -> dict[str, pl.DataFrame]:
    """Made-up rates in which hardly two groups are equally adequate."""
    groups = medical.block(size)
    premium = 12.0 * pl.col("current_composite_rate") * (pl.col("employee_only") + 1)
    rates = groups.select(
        "group_id",
        deductible=pl.col("deductible") * pl.col("region") * 200,
        annual_premium=premium,
        current_premium=premium / pl.col("age_sex_factor") + pl.col("total_claims") / 1000,
        expected_claims=0.65 * premium,
        expenses=0.25 * premium,
    )
    return {"rates": rates}


def _sample(folder: str, *stems: str) -> dict[str, pl.DataFrame]:
    return {stem: pl.read_csv(RAW / folder / f"{stem}.csv", infer_schema=False) for stem in stems}


def _copies(frame: pl.DataFrame, count: int) -> pl.DataFrame:
    """The rows over again, each time under new ids. The id is the first column."""
    key, numbers = frame.columns[0], pl.select(copy=pl.int_range(count))
    return (
        numbers.join(frame, how="cross").with_columns(pl.format("{}-{}", key, "copy").alias(key)).drop("copy")
    )


# For each case: its folder, its smallest unit of files, the usual number of units, the method, and a total.
CASES: dict[str, tuple[str, Callable[[], dict[str, pl.DataFrame]], int, Compute, tuple[str, str]]] = {
    "medical renewal": (
        "medical",
        lambda: {"groups": medical.block(20_000)},
        1,
        _alone(line_step("medical", {MEDICAL: load_spec(RAW / "manuals" / MEDICAL)})),
        ("medical.renewal_rates", "annual_premium"),
    ),
    "block projection": (
        "stop_loss",
        lambda: _rated_block(100_000),
        1,
        _projection(),
        ("projections.summary", "premium"),
    ),
    "block projection from current rates": (
        "stop_loss",
        lambda: _rated_block(100_000),
        1,
        _projection(start="current", assumptions={"rate_cap": 0.25}),
        ("projections.summary", "premium"),
    ),
    "refunds": (
        "medical",
        lambda: _sample("medical", "retrospective"),
        1000,
        _alone(refunds.STEP),
        ("medical.refunds", "refund"),
    ),
    "prospect quotes": (
        "prospects",
        lambda: _sample("prospects", "census", "plans"),
        200,
        _alone(prospects.STEP),
        ("prospects.quotes", "annual_cost"),
    ),
    "plan renewals": (
        "plans",
        lambda: _sample("plans", "experience", "rates", "trends", "history"),
        100,
        _alone(plans.STEP),
        ("plans.renewal_rates", "net_rate"),
    ),
    "line results": (
        "statements",
        lambda: _sample("statements", "lines"),
        100,
        _alone(statements.STEP),
        ("statements.footings", "computed"),
    ),
}


def _run_case(case: str, folder: Path) -> None:
    """Print the case's own time, leaving out the imports, and its total."""
    *_, compute, (table, column) = CASES[case]
    manuals = pickle.loads((SCRATCH / "manuals.pickle").read_bytes())
    start = time.process_time()
    outcome = compute(folder, manuals)
    for name in outcome.tables:
        outcome.scan(name).sink_parquet(SCRATCH / f"{name}.parquet", compression="lz4")
    seconds = time.process_time() - start
    total = pl.read_parquet(SCRATCH / f"{table}.parquet")[column].sum()
    print(json.dumps([seconds, _peak_mb(), total]))


def _peak_mb() -> float:
    """This process's own peak: on Linux the usage record also counts its parent's."""
    status = Path("/proc/self/status")
    if status.exists():
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def _measure(case: str, files: dict[str, pl.DataFrame], count: int) -> list[float]:
    folder = SCRATCH / CASES[case][0]
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    for stem, frame in files.items():
        _copies(frame, count).write_parquet(folder / f"{stem}.parquet")
    return list(json.loads(harness.measure(sys.executable, "-m", __spec__.name, case, folder).stdout))


def main() -> None:
    SCRATCH.mkdir(parents=True, exist_ok=True)
    manuals = [read_manual(RAW / "manuals" / name, SCRATCH / "cache") for name in (MEDICAL, LIFE_AND_LTD)]
    (SCRATCH / "manuals.pickle").write_bytes(pickle.dumps(manuals))
    rows = []
    for case, (_, unit, count, _, _) in CASES.items():
        files = unit()
        (time_1, memory_1, total_1), (time_10, memory_10, total_10) = (
            _measure(case, files, count * scale) for scale in (1, 10)
        )
        if not total_1 or abs(total_10 / total_1 - 10) > 1e-6:
            raise RuntimeError(f"{case}: ten copies total {total_10}, and one {total_1}")
        size = count * sum(frame.height for frame in files.values())
        rows.append(
            (
                case,
                f"{size:,}",
                f"{time_1:.2f}, {time_10:.2f}",
                f"{time_10 / time_1:.1f}",
                f"{memory_1:,.0f}, {memory_10:,.0f}",
                f"{memory_10 / memory_1:.1f}",
            )
        )
    header = (
        "Method",
        "Usual rows",
        "CPU seconds at 1x, 10x",
        "Time ratio",
        "Peak MB at 1x, 10x",
        "Memory ratio",
    )
    harness.print_table(header, rows)


if __name__ == "__main__":
    _run_case(sys.argv[1], Path(sys.argv[2]))
