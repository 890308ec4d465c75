import polars as pl
import pytest


def test_exposure_methods_give_the_reserves_calculated_by_hand(run, long):
    cells = long([[50, 100], [70]]).with_columns(exposure=pl.Series([None, 200, 300]))
    methods = """methods:
      bf: {kind: bornhuetter_ferguson, expected_ratio: 0.6}
      each: {kind: bornhuetter_ferguson, expected_ratio: {2021: 0.8}}
      cape: {kind: cape_cod}
      trended: {kind: cape_cod, trend: 0.1}"""
    result = run(pl.concat([cells, long(name="bare")], how="diagonal"), methods)
    expected = {"bf": 0.6, "each": 0.8, "cape": 170 / 350, "trended": (110 + 70) / 350}
    for method, ratio in expected.items():
        assert result.total(method=method) == pytest.approx(300 * ratio * 0.5), method
    assert result.messages(id="bare") == "bf, each, cape, trended: skipped: no exposure"
