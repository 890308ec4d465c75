import polars as pl
import pytest

from ratemill.actuarial.experience.reinsurance import Treaty

EXCESS = {"retention": 500_000, "excess_share": 0.5, "maximum_retained": 1_000_000}


@pytest.mark.parametrize(
    ("terms", "amounts", "ceded"),
    [
        (EXCESS, [400_000, 900_000, 3_000_000], [0, 200_000, 2_000_000]),
        ({"quota_share": 0.5, "limit": 15_000}, [4_000, 20_000], [2_000, 7_500]),
        ({"retention": 100, "quota_share": 0.2}, [50, 300], [10, 220]),
    ],
)
def test_a_treaty_cedes_the_excess_then_its_share_of_the_rest(terms, amounts, ceded):
    assert pl.select(Treaty(**terms).ceded(pl.lit(pl.Series(amounts)))).to_series().to_list() == ceded
