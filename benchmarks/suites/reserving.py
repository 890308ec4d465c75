"""The chain ladder with Mack's errors: against the chainladder package, and at ten times the size.

Each measurement is a process of its own, so that its memory is its own.
"""

import json
import sys
import time
from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Any

from benchmarks.harness import SCRATCH, SHARED, measure, peer_python, print_table

CHAINLADDER = "chainladder==0.10.1"
COPIES = (1, 100)
SCALES = (775, 7_750, 77_500)
FOLDER = SCRATCH / "reserving"


def main() -> None:
    FOLDER.mkdir(parents=True, exist_ok=True)
    against_chainladder()
    scaling()


def against_chainladder() -> None:
    import polars as pl

    source = SHARED / "peers" / "triangles" / "clrd_triangles.csv"
    if not source.exists():
        print(f"The comparison with chainladder needs {source.name}, which is absent.\n")
        return
    real, python, rows = pl.read_csv(source).drop("exposure"), peer_python("chainladder", CHAINLADDER), []
    positive = real.group_by("triangle").agg(pl.col("paid").min()).filter(pl.col("paid") > 0)["triangle"]
    for copies in COPIES:
        path = FOLDER / f"real-{copies}.csv"
        names = pl.format("{}#{}", "triangle", "copy")
        copied = real.join(pl.DataFrame({"copy": range(copies)}), how="cross")
        copied.with_columns(triangle=names).drop("copy").write_csv(path)
        ours, theirs = _child(sys.executable, "ours", path), _child(python, "theirs", path)
        # chainladder reads a zero as a gap, so only triangles without one can be compared.
        gap = max(
            abs(mine - other) / max(abs(other), 1)
            for name in positive
            for mine, other in zip(ours["totals"][f"{name}#0"], theirs["totals"][f"{name}#0"], strict=True)
        )
        if not gap < 1e-6:
            raise RuntimeError(f"ratemill and chainladder differ by {gap:.1e}")
        rows.append(
            (
                f"{real['triangle'].n_unique() * copies:,}",
                f"{ours['fit']:.2f}",
                *(f"{theirs[each]:.2f} ({theirs[each] / ours['fit']:.1f}x)" for each in ("fit", "plain")),
                f"{ours['cpu']:.2f} / {theirs['cpu']:.2f}",
                f"{ours['mb']:,.0f} / {theirs['mb']:,.0f}",
                f"{gap:.0e} on {len(positive)}",
            )
        )
    header = ("Real triangles", "ratemill, with errors (s)", "chainladder, with errors (s)")
    print_table(
        (*header, "chainladder, without (s)", "CPU s, ours / theirs", "Peak MB", "Largest difference"), rows
    )


def scaling() -> None:
    from benchmarks.samples.reserving import yearly_triangles

    runs = []
    for count in SCALES:
        folder = FOLDER / str(count) / "reserving"
        folder.mkdir(parents=True, exist_ok=True)
        yearly_triangles(count).write_csv(folder / "triangles.csv")
        runs.append(_child(sys.executable, "whole", folder))
        if runs[-1]["origins"] != 10 * count:
            raise RuntimeError(
                f"{runs[-1]['origins']:,} origins of {count:,} triangles have a standard error"
            )
    rows = [
        (
            f"{count:,}",
            *(
                f"{run[each]:,.1f}" + (f" ({run[each] / before[each]:.1f}x)" if before else "")
                for each in ("fit", "cpu", "mb")
            ),
        )
        for count, run, before in zip(SCALES, runs, [None, *runs], strict=False)
    ]
    header = ("Made-up triangles: read, check, fit and back-test", "Seconds", "CPU seconds", "Peak MB")
    print_table(header, rows)


def _child(python: object, task: str, path: Path) -> dict[str, Any]:
    return json.loads(measure(python, "-W", "ignore", "-m", __name__, task, path).stdout)


def _peak_mb() -> float:
    """This process's own peak. The figure that its parent is given can be the parent's, from before exec."""
    status = Path("/proc/self/status")
    lines = status.read_text().splitlines() if status.exists() else []
    return next((int(line.split()[1]) / 1024 for line in lines if line.startswith("VmHWM")), float("nan"))


def _timed(compute: Callable[[], Any]) -> tuple[Any, dict[str, float]]:
    """The fastest of up to five runs, stopping once three seconds have gone."""
    runs: list[tuple[float, float]] = []
    while len(runs) < 5 and sum(seconds for seconds, _ in runs) < 3:
        result = None  # frees the last run's memory
        start, cpu = time.perf_counter(), time.process_time()
        result = compute()
        runs.append((time.perf_counter() - start, time.process_time() - cpu))
    return result, dict(zip(("fit", "cpu"), min(runs), strict=True))


def ours(path: Path) -> dict[str, Any]:
    """Like chainladder's, this fit starts from triangles that are already built."""
    import polars as pl

    from ratemill.actuarial.triangles.model import Triangles
    from ratemill.features.reserving.methods import fit
    from ratemill.features.reserving.results import totals
    from ratemill.features.reserving.settings import Development

    cells = Triangles.of(pl.read_csv(path).with_columns(start=pl.col("origin") * 12, span=12)).cells
    sums, times = _timed(
        lambda: pl.concat(totals(fit(each, Development()).origins) for each in Triangles(cells).batches())
    )
    return {
        **times,
        "totals": {name: each for name, *each in sums["triangle", "ultimate", "std_error"].rows()},
    }


def theirs(path: Path) -> dict[str, Any]:
    import chainladder as cl
    import pandas as pd

    cells = pd.read_csv(path)
    cells["valued"] = cells["origin"] + cells["development"] // 12 - 1
    columns = {"origin": "origin", "development": "valued", "columns": "paid", "index": "triangle"}
    triangles = cl.Triangle(cells, **columns, cumulative=True).set_backend("numpy")
    development = cl.Development(sigma_interpolation="mack")
    plain = _timed(lambda: cl.Chainladder().fit(development.fit_transform(triangles)))[1]["fit"]
    model, times = _timed(lambda: cl.MackChainladder().fit(development.fit_transform(triangles)))
    ultimates = model.ultimate_.sum("origin").values.ravel()
    errors = model.total_mack_std_err_.fillna(0).to_numpy().ravel()
    figures = zip(triangles.index["triangle"], ultimates, errors, strict=True)
    return {**times, "plain": plain, "totals": {name: [*map(float, each)] for name, *each in figures}}


def whole(folder: Path) -> dict[str, Any]:
    from ratemill.reserving import reserve

    def tables() -> dict[str, Any]:
        outcome = reserve(folder, date(1997, 12, 31))
        return {name: outcome.scan(name).collect() for name in outcome.tables}

    found, times = _timed(tables)
    return {**times, "origins": found["reserving.ultimates"]["std_error"].count()}


if __name__ == "__main__":
    figures = {"ours": ours, "theirs": theirs, "whole": whole}[sys.argv[1]](Path(sys.argv[2]))
    print(json.dumps({**figures, "mb": _peak_mb()}))
