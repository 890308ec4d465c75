"""Actual against expected, part of the way through an open-claim projection's first period.

    elapsed = days since the latest diagonal / days in the period
    open_progress = (opening - actual open claims) / (opening - projected closing open claims)
    actual_average = paid since the diagonal / the mean of the opening and actual open claims
    average_ratio = actual_average / the whole period's projected payment per open claim

If the projection holds, and claims close and are paid evenly through the period, both ratios are near
`elapsed`. The reserve is not changed.

Source: Teng, as in `open_claims`: Exhibit 20.
"""

import polars as pl

from ratemill.actuarial.periods import last_day
from ratemill.actuarial.triangles.model import ORIGIN, VALUED, lag
from ratemill.features.reserving.findings import triangle_warnings
from ratemill.frames import finite


def monitor(actuals: pl.DataFrame, cells: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The comparison, and warnings of the dates that are outside the period."""
    opening, actual, expected = pl.col("opening_open"), pl.col("actual_open"), pl.col("expected_open")
    targets = (
        cells.with_columns(opening_open=lag("open_count", 1), began=last_day(lag(VALUED, 1)))
        .filter(pl.col("projected") & ~lag("projected", 1))
        .select(
            *ORIGIN,
            "origin",
            "opening_open",
            "began",
            ends=last_day(VALUED),
            expected_open="open_count",
            expected_average="average_payment",
            expected_payment="payment",
        )
    )
    rows = actuals.select(
        "triangle", "date", start="origin_start", actual_open="open_count", actual_payment="paid_since"
    )
    days = (pl.col("date") - pl.col("began")).dt.total_days() / (
        pl.col("ends") - pl.col("began")
    ).dt.total_days()
    rows = rows.join(targets, on=ORIGIN).with_columns(elapsed=days)
    inside = pl.col("elapsed").is_between(0, 1, closed="right")
    compared = (
        rows.filter(inside)
        .with_columns(
            open_progress=finite((opening - actual) / (opening - expected)),
            actual_average=finite(pl.col("actual_payment") / ((opening + actual) / 2)),
        )
        .with_columns(average_ratio=finite(pl.col("actual_average") / pl.col("expected_average")))
    )
    message = "emergence dated {} is not compared, as it is not in the period after the latest diagonal"
    return compared, triangle_warnings(rows.filter(~inside), "emergence", message, "date")
