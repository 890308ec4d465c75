"""Values as positions."""

from hypothesis import given, settings
from hypothesis import strategies as st

from ratemill import formatting as fmt
from ratemill.report.charts import Plot, Series, waterfall


def test_a_line_is_placed_on_round_ticks_and_broken_at_a_blank():
    line = Series("line", [(0, 0), (1, 40), (2, None), (3, 20), (4, 90)])
    plot = Plot([line], "", fmt.tick)
    assert plot.y_ticks == [(at, str(at)) for at in range(0, 101, 20)]
    assert plot.path(line) == "M0.0 100.0L25.0 60.0h.001M75.0 80.0L100.0 10.0h.001"


def test_each_step_of_a_waterfall_starts_where_the_last_ended():
    bars = waterfall([("a", -10), ("b", 30)], fmt.money_change).bars
    assert [(bar.start, bar.value, bar.text) for bar in bars] == [
        (0, -10, "-$10"),
        (-10, 20, "+$30"),
        (0, 20, "+$20"),
    ]


@settings(derandomize=True, deadline=None)
@given(st.lists(st.floats(-1e200, 1e200), min_size=1, max_size=6), st.booleans())
def test_an_axis_covers_its_values_with_a_few_ticks(values, from_zero):
    plot = Plot([Series("line", [*enumerate(values)])], "", fmt.tick, from_zero=from_zero)
    slack = (plot.y.high - plot.y.low) * 1e-5
    assert plot.y.low - slack <= min(values) <= max(values) <= plot.y.high + slack
    assert 2 <= len(plot.y_ticks) <= 8
