from datetime import date

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ratemill.actuarial.triangles.from_transactions import from_transactions
from ratemill.actuarial.triangles.pattern import LinkRatios, at_ages, development_pattern

MARCH_2023 = 2023 * 12 + 2


def payments(*rows):
    """Of each: the month of 2023 incurred, the month paid, and the amount."""
    dated = [
        ("a", date(2023, incurred, 10), date(2023, paid, 20), float(amount))
        for incurred, paid, amount in rows
    ]
    return pl.DataFrame(dated, ["triangle", "incurred_date", "paid_date", "amount"], orient="row")


def test_payments_alone_make_a_lag_triangle_that_can_be_completed():
    lines = payments((1, 1, 40), (1, 2, 40), (1, 3, 20), (2, 2, 60), (2, 3, 60), (3, 3, 20), (3, 4, 999))
    triangles = from_transactions(lines, MARCH_2023)
    months = at_ages(triangles.latest, development_pattern(triangles, "paid", LinkRatios())).sort("start")
    assert months["origin"].to_list() == ["2023-01", "2023-02", "2023-03"]
    assert (months["paid"] * months["to_ultimate"]).to_list() == pytest.approx(
        [100, 120 * 1.25, 20 * 2 * 1.25]
    )


@settings(max_examples=25)
@given(st.lists(st.tuples(st.integers(1, 4), st.integers(0, 3), st.integers(-9, 99)), min_size=1))
def test_each_cell_is_what_its_month_had_paid_by_then(rows):
    triangles = from_transactions(
        payments(*((month, month + lag, amount) for month, lag, amount in rows)), MARCH_2023
    )
    assert triangles.cells.select("origin", "development", "paid").rows() == [
        (
            f"2023-{origin:02}",
            age,
            sum(amount for month, lag, amount in rows if month == origin and lag < age),
        )
        for origin in range(min(rows)[0], 4)
        for age in range(1, 5 - origin)
    ]
