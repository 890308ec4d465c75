"""Figures as text, and values as positions."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ratemill.report import words
from ratemill.report.charts import Plot, Series, waterfall


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        (words.money(1_110_430_893), "$1.11B"),
        (words.money(999_999), "$1.00M"),
        (words.money(99_999), "$100.0K"),
        (words.money(2.5), "$3"),
        (words.money(None), "–"),
        (words.money(1e20), "$1.00e+20"),
        (words.money_change(-12_345), "−$12.35K"),
        (words.change(-0.0004), "0.0%"),
        (words.change(0.1145), "+11.5%"),
        (words.number(1.005, 2), "1.01"),
        (words.exact(1000), "1,000"),
        (words.percent_tick(0.1 * 3), "30%"),
        (words.money_tick(-2_500_000), "−$2.5M"),
    ],
)
def test_figures_round_half_away_and_zero_has_no_sign(written, expected):
    assert written == expected


def test_a_line_is_placed_on_round_ticks_and_broken_at_a_blank():
    line = Series("line", [(0, 0), (1, 40), (2, None), (3, 20), (4, 90)])
    plot = Plot([line], "", words.tick)
    assert plot.y_ticks == [(at, str(at)) for at in range(0, 101, 20)]
    assert plot.path(line) == "M0.0 100.0L25.0 60.0h.001M75.0 80.0L100.0 10.0h.001"


def test_each_step_of_a_waterfall_starts_where_the_last_ended():
    bars = waterfall([("a", -10), ("b", 30)], words.money_change).bars
    assert [(bar.start, bar.value, bar.text) for bar in bars] == [
        (0, -10, "−$10"),
        (-10, 20, "+$30"),
        (0, 20, "+$20"),
    ]


@settings(derandomize=True, deadline=None)
@given(st.lists(st.floats(-1e200, 1e200), min_size=1, max_size=6), st.booleans())
def test_an_axis_covers_its_values_with_a_few_ticks(values, from_zero):
    plot = Plot([Series("line", [*enumerate(values)])], "", words.tick, from_zero=from_zero)
    slack = (plot.y.high - plot.y.low) * 1e-5
    assert plot.y.low - slack <= min(values) <= max(values) <= plot.y.high + slack
    assert 2 <= len(plot.y_ticks) <= 8
