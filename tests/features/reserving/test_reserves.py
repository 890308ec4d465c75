from datetime import date

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from ratemill.errors import InputError
from ratemill.reserving import ReservingSettings, reserve


def test_chain_ladder_can_be_defined_anew_for_some_triangles(run, long, unpaid):
    result = run(pl.concat([long(), long(name="b")]), "methods: {chain_ladder: {triangles: b, tail: 1.1}}")
    assert result.total(triangle="a") == unpaid
    assert result.total("ultimate", triangle="b") == pytest.approx(
        result.total("ultimate", triangle="a") * 1.1
    )


def test_fitting_in_batches_changes_nothing(run, long, monkeypatch):
    cells = pl.concat(long([[n, 3 * n + 1, 4 * n], [7, 9], [n]], name=f"t{n}") for n in range(1, 8))
    whole = run(cells, "backtest_diagonals: 1")
    monkeypatch.setattr("ratemill.actuarial.triangles.model._BATCH_CELLS", 14)
    batched = run(cells, "backtest_diagonals: 1")
    for name in ("ultimates", "totals", "factors", "backtest"):
        assert_frame_equal(batched(name), whole(name), rel_tol=1e-12, abs_tol=1e-12)


def test_two_methods_cannot_share_a_name_on_one_triangle(run, long):
    given = "triangle,origin,paid,completion_factor\na,2023-12,10,0.5\n"
    with pytest.raises(InputError, match="a would get two methods named completion"):
        run(long(), "methods: {completion: {last: 2}}", completion=given)


def test_given_settings_stand_in_for_the_folders(tmp_path, long):
    long([[100, 150], [200]]).write_csv(tmp_path / "triangles.csv")
    (tmp_path / "settings.yaml").write_text("not even: [YAML")
    settings = ReservingSettings.model_validate({"methods": {"chain_ladder": {"tail": 1.1}}})
    totals = reserve(tmp_path, date(2021, 12, 31), settings).scan("reserving.totals").collect()
    assert totals["ultimate"].item() == pytest.approx((150 + 300) * 1.1)


def test_every_file_is_counted_once_or_listed_as_unread(run, long):
    files = {
        "triangles/b.csv": "AY,12,24\n2020,1,2\n2021,x,\n",
        "exposure": "triangle,origin,exposure\na,2020,5\na,soon,5\n",
        "claims": "paid\n1\n",
    }
    outcome = run(long(), **files).outcome
    assert [(each.file, each.rows_in, each.rejected) for each in outcome.row_counts] == [
        ("reserving/triangles.csv", 10, 0),
        ("reserving/triangles/b.csv", 3, 1),
        ("reserving/exposure.csv", 2, 1),
    ]
    assert "reserving/claims.csv" not in {each.file for each in outcome.ledger}
