"""No payment counts twice, and no true one is lost. All data is made up."""

from datetime import date

import polars as pl
import pytest

PAID_ON, INCURRED = pl.col("paid_date"), pl.col("incurred_date")
END = date(2023, 12, 31)


@pytest.fixture(scope="module")
def lines(plan):
    """With some true second payments, equal in every cell."""
    lines = plan.paid_by(END)
    return pl.concat([lines, lines.gather_every(97)]).sort("paid_date")


DELIVERIES = {
    "once": lambda lines: lines,
    "by month": lambda lines: {str(q): rows for (q,), rows in lines.group_by(PAID_ON.dt.truncate("6mo"))},
    "twice": lambda lines: {"a": lines, "b": lines.reverse()},
    "pasted again": lambda lines: pl.concat([lines, lines.filter(PAID_ON.dt.year() == 2022)]),
    "paid overlap": lambda lines: {
        "a": lines.filter(PAID_ON.dt.year() < 2023),
        "b": lines.filter(PAID_ON.dt.year() > 2021),
    },
    "incurred overlap": lambda lines: {
        "a": lines.filter(INCURRED.dt.year() < 2023),
        "b": lines.filter(INCURRED.dt.year() > 2021),
    },
}


@pytest.mark.parametrize("name", DELIVERIES)
def test_each_payment_counts_once_however_it_is_delivered(claims, lines, name):
    result = claims(lines=DELIVERIES[name](lines))
    assert result.paid == pytest.approx(lines["paid"].sum(), abs=0.005)
    assert result.checks == (set() if name in ("once", "by month") else {"copied_lines"})


def test_an_extract_that_restates_another_is_warned_of(claims, lines):
    changed = (pl.col("claim_id") == lines["claim_id"][5000]).cast(pl.Int8)
    result = claims(lines={"old": lines, "new": lines.with_columns(pl.col("paid") + changed)})
    assert "lines/old.parquet row 5002" in result.messages(check_name="overlap_differs")
    assert set(result("experience")["doubts"]) == {"overlap_differs"}


def test_a_claims_amount_on_each_of_its_lines_counts_once_unless_the_user_says_not(claims, plan):
    lines = plan.paid_by(END).unique("claim_id", keep="first", maintain_order=True)
    numbers = pl.int_ranges(pl.when(category="inpatient").then(3).otherwise(1))
    spread = lines.with_columns(line_number=numbers).explode("line_number")
    result = claims(lines=spread)
    assert result.paid == pytest.approx(lines["paid"].sum(), abs=0.005)
    assert "each inpatient line repeats" in result.messages(check_name="repeated_amounts")
    assert claims(lines=spread, settings={"line_amounts": "own"}).paid == pytest.approx(
        spread["paid"].sum(), abs=0.005
    )
