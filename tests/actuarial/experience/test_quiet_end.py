"""Events that stop shortly before the exposure does. All data is made up."""

from datetime import date, timedelta

import polars as pl
import pytest

from ratemill.actuarial.experience.quiet_end import quiet_end
from ratemill.actuarial.experience.shortfalls import chance_of_so_small_a_share

FIRST, LAST = date(2019, 1, 1), date(2020, 12, 31)


def spans(days):
    ends = pl.DataFrame({"end": [*days, *[LAST] * 20_000]})
    return ends.with_columns(start=FIRST, event=pl.int_range(pl.len()) < len(days))


def daily(last):
    return list(pl.date_range(FIRST, last, eager=True))


def test_two_months_without_events_are_noticed():
    stop = LAST - timedelta(61)
    assert quiet_end(spans(daily(stop))) == (stop, pytest.approx(61, rel=0.02))


@pytest.mark.parametrize(
    "days",
    [
        [],
        daily(LAST - timedelta(10)),
        daily(LAST - timedelta(61))[::20],
        [day.replace(day=1, month=(day.month - 1) // 3 * 3 + 1) for day in daily(LAST)],
        [date(2019, 6, 30), date(2020, 6, 30)] * 300,
    ],
    ids=["none", "a short wait", "few", "dated by quarter", "at renewal"],
)
def test_a_usual_wait_is_not(days):
    assert quiet_end(spans(days)) is None


def test_the_exact_test_gives_fishers_figure_for_the_cups_of_tea():
    assert chance_of_so_small_a_share(0, 4, 4, 4) == pytest.approx(1 / 70)
    assert chance_of_so_small_a_share(1, 4, 3, 4) == pytest.approx(17 / 70)
