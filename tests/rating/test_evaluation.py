"""Which edition runs each row."""

from datetime import date

import polars as pl
import pytest

from ratemill.errors import ManualError
from ratemill.inputs import ROW
from ratemill.rating import evaluate_rows

DAYS = [
    date(2019, 12, 31),
    date(2020, 1, 1),
    date(2020, 12, 31),
    date(2021, 6, 1),
    date(2022, 1, 1),
    date(2023, 1, 1),
]
ROWS = pl.DataFrame({ROW: range(6), "group_id": list("ABCDEF"), "start": DAYS, "area": "N", "deductible": 0})


@pytest.fixture
def editions(edition):
    """Newest first, and with no edition for 2021."""
    return [
        edition("new", "{from: 2022-01-01, to: 2022-12-31}", base="0,40\n100,20"),
        edition("old", "{from: 2020-01-01, to: 2020-12-31}"),
    ]


def evaluate(editions, rows=ROWS, **options):
    return evaluate_rows(editions, "dental", rows, conform=True, **{"date": "start"} | options)


def test_a_row_takes_the_edition_in_force_or_is_uncovered(editions):
    evaluated = evaluate(editions)
    assert evaluated.steps(["base_rate"]).rows() == [(1, 30, "old"), (2, 30, "old"), (4, 40, "new")]
    assert evaluated.uncovered["group_id"].to_list() == ["A", "D", "F"]


def test_the_nearest_edition_is_the_last_to_have_started_or_else_the_first(editions):
    evaluated = evaluate(editions, nearest_edition=True)
    assert evaluated.steps([]).sort(ROW)["manual"].to_list() == ["old"] * 4 + ["new"] * 2
    assert evaluated.uncovered.is_empty()


def test_without_a_date_the_one_edition_runs_every_row(editions):
    assert evaluate(editions[:1], date=None).steps(["base_rate"])["base_rate"].to_list() == [40] * 6
    with pytest.raises(ManualError, match="no date to pick one"):
        evaluate(editions, date=None)


def test_an_unused_edition_is_run_unless_it_may_be_skipped(editions):
    for skipped, run in (([], ["old", "new"]), (["old", "new"], ["old"])):
        evaluated = evaluate(editions, ROWS.head(2), skip_if_unused=skipped)
        assert [manual.id for manual, _ in evaluated.by_edition] == run


def test_a_step_that_an_edition_lacks_is_named(editions):
    with pytest.raises(ManualError, match="manual old: worksheet dental needs a step named gain"):
        evaluate(editions).steps(["gain"])
