"""Rate a block that uses every option, from Parquet to the warehouse, beside a floor of input and output."""

import shutil
import sys
import time
from datetime import date
from pathlib import Path

import duckdb
import polars as pl

from benchmarks.harness import ROOT, SCRATCH, Measured, measure, print_table

SIZES = (100_000, 1_000_000, 10_000_000)
AS_OF = date(2013, 12, 31)
RATEMILL = Path(sys.executable).with_name("ratemill")
_PIECE = 100_000


def project(size: int) -> Path:
    """The stop loss manual, and a block of seeded pieces. A larger block holds each smaller one."""
    from benchmarks.samples.stop_loss import block

    home = SCRATCH / "rating" / str(size)
    shutil.copytree(
        ROOT / "raw/manuals/stop-loss-2013", home / "raw/manuals/stop-loss-2013", dirs_exist_ok=True
    )
    folder, pieces = home / "raw" / "stop_loss", SCRATCH / "rating" / "pieces"
    if not (folder / "census.parquet").exists():
        folder.mkdir(exist_ok=True)
        pieces.mkdir(exist_ok=True)
        for number in range(size // _PIECE):
            if not (pieces / f"census{number}.parquet").exists():
                for name, frame in zip(("groups", "census"), block(_PIECE, seed=number), strict=True):
                    named = frame.with_columns(group_id=f"{number:02}" + pl.col("group_id"))
                    named.write_parquet(pieces / f"{name}{number}.parquet")
        for name in ("groups", "census"):
            paths = [pieces / f"{name}{number}.parquet" for number in range(size // _PIECE)]
            pl.scan_parquet(paths).sink_parquet(folder / f"{name}.parquet")
    return home


def floor(home: Path) -> None:
    """Read both inputs, roll up and join the census, and write the groups with 50 computed columns."""
    groups, census = (
        pl.scan_parquet(home / f"raw/stop_loss/{name}.parquet") for name in ("groups", "census")
    )
    count = pl.col("count")
    rolled = census.group_by("group_id").agg(
        lives=count.sum(),
        years=(count * pl.col("age")).sum(),
        **{
            name: count.filter(pl.col(name).is_in(["M", "Y"])).sum()
            for name in ("sex", "has_dependents", "medicare_primary")
        },
    )
    rate = pl.col("years") / pl.col("lives") * pl.col("retention")
    computed = {f"line_{line}": (rate * (1 + line / 97)).round(2) for line in range(50)}
    frame = groups.join(rolled, on="group_id", how="left").with_columns(**computed).collect()
    with duckdb.connect(_fresh(home / "floor.duckdb")) as db:
        db.register("frame", frame)
        db.execute("CREATE TABLE groups AS FROM frame")


def to_warehouse(home: Path) -> None:
    """The rating step and its load, with the manual's step already run."""
    from ratemill.engine.runner import Runner
    from ratemill.warehouse import store
    from ratemill.warehouse.database import migrate, private_copy
    from ratemill.warehouse.layout import OutputFolder
    from ratemill.warehouse.loading import Request

    stage = Runner(home / "raw", OutputFolder(home / "out"), Request(AS_OF, False)).run_step(
        "rating/stop_loss"
    )
    path = _fresh(home / "rated.duckdb")
    with private_copy(path, path) as db:
        migrate(db, path)
        store.load(db, [stage], AS_OF)


def _fresh(path: Path) -> Path:
    path.unlink(missing_ok=True)
    return path


def _with_manual_cached(home: Path, cached: Path) -> Path:
    shutil.rmtree(home / "out", ignore_errors=True)
    shutil.copytree(cached / ".work/stages/manuals", home / "out/.work/stages/manuals")
    return home


def _run(raw: Path, out: Path) -> Measured:
    return measure(RATEMILL, "run", "--raw", raw, "--out", out, "--as-of", AS_OF)


def _inside(function: str, home: Path) -> tuple[float, Measured]:
    """A function's own seconds, in a new process."""
    measured = measure(sys.executable, "-m", __name__, function, home)
    return float(measured.stdout), measured


def _first_piece(home: Path, size: int) -> float:
    """The premium of the groups that every block holds."""
    with duckdb.connect(home / "out/warehouse.duckdb", read_only=True) as db:
        [(rated, premium)] = db.sql(
            "SELECT count(*), sum(annual_premium::DECIMAL(18, 2)) FILTER (group_id LIKE '00%') "
            "FROM stop_loss.specific_rates"
        ).fetchall()
    assert rated == size
    return float(premium)


def main(sizes: tuple[int, ...] = SIZES) -> None:
    sample = SCRATCH / "rating" / "sample"
    shutil.rmtree(sample, ignore_errors=True)
    first, again, helped = _run(ROOT / "raw", sample), _run(ROOT / "raw", sample), measure(RATEMILL, "--help")
    print_table(
        ["The sample, first run", "Nothing changed", "Ratio", "`--help`"],
        [
            [
                f"{first.seconds:.1f} s",
                f"{again.seconds:.1f} s",
                f"{again.seconds / first.seconds:.2f}",
                f"{helped.seconds:.2f} s",
            ]
        ],
    )
    rows, premiums = [], set()
    for size in sizes:
        home = project(size)
        ratios = ["", "", ""]
        whole = _run(_with_manual_cached(home, sample) / "raw", home / "out")
        premiums.add(_first_piece(home, size))
        explain = measure(RATEMILL, "explain", "00G000777", "--out", home / "out")
        if size <= 1_000_000:  # the floor holds its block in memory
            least, process = _inside("floor", home)
            seconds, _ = _inside("to_warehouse", _with_manual_cached(home, sample))
            ratios = [f"{least:.1f} s", f"{seconds / least:.2f}", f"{whole.seconds / process.seconds:.2f}"]
        rows.append(
            [
                f"{size:,}",
                f"{whole.seconds:.1f} s",
                f"{whole.peak_mb / 1024:.1f} GB",
                *ratios,
                f"{explain.seconds:.1f} s",
            ]
        )
    assert len(premiums) == 1, premiums
    header = [
        "Groups",
        "Whole run",
        "Memory",
        "Floor",
        "To warehouse ÷ floor",
        "Whole run ÷ floor",
        "`explain`",
    ]
    print_table(header, rows)


if __name__ == "__main__":
    if sys.argv[1] == "to_warehouse":
        import ratemill.engine.runner  # noqa: F401  (imports are not timed, here or in the floor)
    start = time.perf_counter()
    {"floor": floor, "to_warehouse": to_warehouse}[sys.argv[1]](Path(sys.argv[2]))
    print(time.perf_counter() - start)
