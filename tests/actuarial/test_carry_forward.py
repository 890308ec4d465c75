import polars as pl
from hypothesis import given
from hypothesis import strategies as st

from ratemill.actuarial.carry_forward import carry_forward


@given(
    start=st.integers(-500, 500),
    years=st.lists(st.tuples(st.integers(-300, 300), st.sampled_from([0, 50, 80])), min_size=1, max_size=8),
)
def test_carrying_forward_equals_settling_one_year_at_a_time(start, years):
    balance, expected = start, []
    for gain, limit in years:
        paid = max(0, balance + gain - limit)
        expected.append((balance, paid, balance + gain - paid))
        balance += gain - paid
    frame = pl.DataFrame(years, schema={"gain": pl.Float64, "reserve_limit": pl.Float64}, orient="row")
    frame = frame.with_row_index("year").with_columns(brought_forward=float(start))
    two = pl.concat(frame.with_columns(account=name) for name in (1, 2))
    carried = carry_forward(two, ["account"], "year")
    assert carried.select("opening_balance", "paid_out", "closing_balance").rows() == expected * 2
