import pytest


def test_the_back_test_refits_without_the_diagonals_held_out(run, long):
    rows = run(long(), "backtest_diagonals: 2")("backtest")
    assert rows.select("held_out", "origin", "actual", "expected").rows() == [
        (1, "2021", 40, pytest.approx(350 * (160 / 150 - 1))),
        (1, "2022", 100, pytest.approx(200 * (500 / 300 - 1))),
    ]
    trapezium = long(
        [[10, 20, 30], [10, 20, 30], [10, 20, 30], [10, 30, 50], [10, 20], [10]], range(2018, 2024)
    )
    twice = run(trapezium, "backtest_diagonals: 2")("backtest", held_out=2)
    assert twice.select("origin", "actual", "expected").rows() == [
        ("2020", 10, 10),
        ("2021", 40, pytest.approx(20)),
    ]
