"""A run on made-up claim lines, beside one DuckDB query that joins them to enrollment and totals them."""

import shutil
import sys
from datetime import date
from pathlib import Path

import duckdb
import numpy as np
import polars as pl

from benchmarks.harness import SCRATCH, measure, print_table
from benchmarks.suites.rating import RATEMILL

PIECES = (4, 34)
PIECE_FAMILIES, GROUPS_IN_PIECE = 15_300, 30
AS_OF = date(2023, 12, 31)
FLOOR = """
    SELECT e.group_id, date_trunc('month', l.incurred_date) AS month, sum(l.paid) AS paid
    FROM read_parquet($lines) AS l JOIN read_parquet($enrollment) AS e
        ON l.member_id = e.member_id
        AND l.incurred_date BETWEEN e.start_date AND coalesce(e.end_date, '9999-01-01')
    GROUP BY ALL
"""


def project(pieces: int) -> Path:
    """One seeded piece of 30,000 members and 900,000 lines, copied under other ids. A file a month."""
    from tests.carrier.simulation.claim_lines import GROUPS, HealthPlan

    folder = SCRATCH / "claims" / str(pieces) / "raw" / "claims"
    if not (folder / "enrollment.parquet").exists():
        (folder / "lines").mkdir(parents=True, exist_ok=True)
        busier = {name: (1.8 * cost, share) for name, (cost, share) in GROUPS.items()}
        plan = HealthPlan.draw(np.random.default_rng(1), PIECE_FAMILIES, groups=busier, scale=0.6)

        def copies(rows: pl.DataFrame, *ids: str) -> pl.DataFrame:
            return pl.concat(
                rows.with_columns(pl.format(f"{n:02}{{}}", each).alias(each) for each in ids)
                for n in range(pieces)
            )

        for (month,), lines in plan.paid_by(AS_OF).group_by(pl.col("paid_date").dt.strftime("%Y-%m")):
            copies(lines, "claim_id", "member_id").sort("paid_date").write_parquet(
                folder / "lines" / f"{month}.parquet"
            )
        part = pl.col("subscriber_id").str.extract(r"(\d+)").cast(pl.Int64) % GROUPS_IN_PIECE
        spans = plan.enrollment().with_columns(group_id=pl.format("{}{}", "group_id", part))
        copies(spans, "member_id", "subscriber_id", "group_id").write_parquet(folder / "enrollment.parquet")
    return folder.parents[1]


def floor(home: Path) -> float:
    files = {
        "lines": f"{home}/raw/claims/lines/*.parquet",
        "enrollment": f"{home}/raw/claims/enrollment.parquet",
    }
    return float(duckdb.sql(FLOOR, params=files).pl()["paid"].sum())


def main(sizes: tuple[int, ...] = PIECES) -> None:
    rows = []
    for pieces in sizes:
        home = project(pieces)
        shutil.rmtree(home / "out", ignore_errors=True)
        least = measure(sys.executable, "-m", __name__, home)
        whole = measure(RATEMILL, "run", "--raw", home / "raw", "--out", home / "out", "--as-of", AS_OF)
        with duckdb.connect(home / "out/warehouse.duckdb", read_only=True) as db:
            [(lines, paid)] = db.sql("SELECT sum(lines), sum(paid) FROM claims.group_months").fetchall()
            [(members,)] = db.sql("SELECT count(DISTINCT member_id) FROM claims.cover").fetchall()
        assert abs(paid - float(least.stdout)) < 0.01, (paid, least.stdout)
        seconds = (f"{each.seconds:.1f} s" for each in (whole, least))
        rows.append(
            [
                f"{lines:,}",
                f"{members:,}",
                *seconds,
                f"{whole.seconds / least.seconds:.1f}",
                f"{whole.peak_mb / 1024:.1f} GB",
            ]
        )
    print_table(["Lines", "Members", "Whole run", "The query", "Ratio", "Memory"], rows)


if __name__ == "__main__":
    print(floor(Path(sys.argv[1])))
