import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ratemill import formatting


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        (formatting.money(1_110_430_893), "$1.11B"),
        (formatting.money(999_999), "$1.00M"),
        (formatting.money(99_999), "$100.0K"),
        (formatting.money(2.5), "$3"),
        (formatting.money(None), "–"),
        (formatting.money(1e20), "$1.00e+20"),
        (formatting.money_change(-12_345), "-$12.35K"),
        (formatting.change(-0.0004), "0.0%"),
        (formatting.change(0.1145), "+11.5%"),
        (formatting.number(1.005, 2), "1.01"),
        (formatting.exact(1000), "1,000"),
        (formatting.percent_tick(0.1 * 3), "30%"),
        (formatting.money_tick(-2_500_000), "-$2.5M"),
    ],
)
def test_figures_round_half_away_and_zero_has_no_sign(written, expected):
    assert written == expected


@pytest.mark.parametrize(("size", "expected"), [(1, "0"), (3, "0, 1, 2"), (1203, "0, 1, 2 and 1,200 more")])
def test_a_list_is_cut_short_alike_in_python_and_in_polars(size, expected):
    values = [*map(str, range(size))]
    assert formatting.first_few(values) == expected
    assert (
        pl.DataFrame({"each": [values]}).select(formatting.first_few_text(pl.col("each"))).item() == expected
    )


@given(st.integers(-(10**14), 10**14))
def test_an_amount_reads_alike_in_python_and_in_polars(cents):
    assert pl.select(formatting.exact_text(pl.lit(cents / 100))).item() == formatting.exact(cents / 100)
