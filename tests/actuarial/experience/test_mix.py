import polars as pl
import pytest

from ratemill.actuarial.experience.mix import split_change


def test_a_shift_between_levels_with_steady_ratios_is_all_mix():
    rows = [
        (1, "a", 30, 45),
        (1, "b", 70, 70),
        (2, "a", 60, 90),
        (2, "b", 40, 40),
        (3, "a", 60, 96),
        (3, "b", 40, 40),
    ]
    split = split_change(
        pl.DataFrame(rows, ["period", "level", "expected", "actual"], orient="row"), "expected"
    )
    assert split["mix"].to_list() == pytest.approx([0.15, 0])
    assert split["rate"].to_list() == pytest.approx([0, 0.06])
