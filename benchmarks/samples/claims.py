"""Enrollment, claim lines and premiums of three made-up medical groups, by the tests' made-up carrier."""

from datetime import date
from pathlib import Path

import numpy as np
import polars as pl

from tests.carrier.simulation.claim_lines import HealthPlan

START, END = date(1997, 10, 1), date(1999, 9, 30)
GROUPS = {"CL1": (1.0, 0.5), "CL2": (0.85, 0.3), "CL3": (1.2, 0.2)}
RATES = {"CL1": 251.0, "CL2": 228.0, "CL3": 262.0}
"""The premium for each subscriber month."""
LARGE = {"claim_id": ["C900001", "C900002"], "paid": [58_400.0, 13_150.0]}


def main() -> None:
    plan = HealthPlan.draw(np.random.default_rng(1999), 260, START, END, GROUPS, scale=0.42)
    spans, lines, folder = plan.enrollment(END), plan.paid_by(END), Path("raw/claims")
    patient = spans.filter(pl.col("end_date").is_null(), group_id="CL1", start_date=START)["member_id"][0]
    large = pl.DataFrame(LARGE).with_columns(
        member_id=pl.lit(patient),
        incurred_date=pl.Series([date(1998, 11, 9), date(1999, 1, 18)]),
        paid_date=pl.Series([date(1999, 1, 12), date(1999, 3, 5)]),
        category=pl.lit("inpatient"),
        diagnosis=pl.lit("C50.9"),
    )
    lines = pl.concat([lines, large], how="diagonal").sort("paid_date", "claim_id", maintain_order=True)
    months = pl.date_range(START, END, "1mo", eager=True).to_frame("month")
    billed = (
        plan.spans.filter(relationship="self")
        .join(months, how="cross")
        .filter(pl.col("month").is_between("start_date", "end_date"))
        .group_by("group_id", month=pl.col("month").dt.strftime("%Y-%m"))
        .agg(premium=pl.col("group_id").replace_strict(RATES).sum())
    )
    folder.mkdir(exist_ok=True)
    spans.select("member_id", pl.exclude("member_id")).write_csv(folder / "enrollment.csv")
    lines.select("claim_id", pl.exclude("claim_id")).write_csv(folder / "lines.csv", float_precision=2)
    billed.sort("group_id", "month").write_csv(folder / "premiums.csv", float_precision=2)


if __name__ == "__main__":
    main()
