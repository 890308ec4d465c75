"""Taylor and Ashe's triangle, against the answers of the chainladder package, version 0.10.1.

The paid amounts are its sample `genins`. The exposure is made up.
"""

import polars as pl
import pytest

PAID = """
357848 1124788 1735330 2218270 2745596 3319994 3466336 3606286 3833515 3901463
352118 1236139 2170033 3353322 3799067 4120063 4647867 4914039 5339085
290507 1292306 2218525 3235179 3985995 4132918 4628910 4909315
310608 1418858 2195047 3757447 4029929 4381982 4588268
443160 1136350 2128333 2897821 3402672 3873311
396132 1333217 2180715 2985752 3691712
440832 1288463 2419861 3483130
359480 1421128 2864498
376686 1363294
344014
"""


@pytest.fixture
def cells(long):
    cells = long([line.split() for line in PAID.strip().splitlines()], range(2001, 2011))
    return cells.with_columns(exposure=10_000_000 + 400_000 * (pl.col("origin").cast(int) - 2001))


def test_the_chain_ladder_and_macks_errors_match(run, cells):
    result = run(cells)
    errors = [0, 75_535, 121_699, 133_549, 261_406, 411_010, 558_317, 875_328, 971_258, 1_363_155]
    assert result("ultimates")["std_error"].round().to_list() == errors
    assert (round(result.total()), round(result.total("std_error"))) == (18_680_856, 2_447_095)


@pytest.mark.parametrize(
    ("method", "reserve"),
    [
        ("{average: simple, last: 3}", 18_030_809.74),
        ("{tail: exponential}", 20_245_460.54),
        ("{tail: inverse_power}", 34_191_051.00),
        ("{kind: bornhuetter_ferguson, expected_ratio: 50%}", 21_571_779.93),
        ("{kind: cape_cod}", 19_802_308.39),
    ],
)
def test_each_method_matches_to_the_cent(run, cells, method, reserve):
    assert run(cells, f"methods: {{m: {method}}}").total(method="m") == pytest.approx(reserve, abs=0.01)


def test_the_trended_cape_cod_matches(run, cells):
    """chainladder trends by days, with years of 365.25, where ratemill trends by months."""
    reserve = run(cells, "methods: {m: {kind: cape_cod, trend: 5%}}").total(method="m")
    assert reserve == pytest.approx(23_964_051, rel=1e-4)
