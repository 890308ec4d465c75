import subprocess
import sys

import polars as pl
import pytest
from dental import edition, raw

import ratemill

__all__ = ["edition", "raw"]

GROUPS = pl.DataFrame(
    {"group_id": ["B", "A", "X"], "start": "2020-01-01", "area": ["s", "N", "W"], "deductible": 50}
)
CENSUS = pl.DataFrame({"group_id": ["A", "B", "X"], "lives": 10})


def test_a_frame_is_rated_in_its_order_with_its_rejects(raw, edition):
    edition("now")
    rating = ratemill.rate(ratemill.load_manual(raw / "manuals" / "now"), GROUPS, census=CENSUS)
    assert rating.rates.rows() == [("B", "now", 120 * 25 * 1.2), ("A", "now", 120 * 25)]
    assert rating.lines["base_rate"].to_list() == [25, 25]
    assert rating.rejects.select("row", "id", "column_name").rows() == [(4, "X", "area")]


@pytest.mark.parametrize(
    ("others", "says"), [({}, "needs a frame census="), ({"censos": CENSUS}, "did you mean 'census'")]
)
def test_a_missing_or_unknown_frame_is_named(edition, others, says):
    with pytest.raises(ratemill.RatemillError, match=says):
        ratemill.rate(edition("now"), GROUPS, **others)


def test_a_manual_that_fails_its_checks_is_refused(raw, edition):
    edition("now", areas="N,1.0\nS,l.2")
    with pytest.raises(ratemill.RatemillError, match="fails its checks"):
        ratemill.load_manual(raw / "manuals" / "now")


@pytest.mark.parametrize(
    ("code", "unwanted"),
    [
        ("from ratemill import rate", "dagster"),
        ("import ratemill.pipelines.cli", "dagster great_expectations polars"),
    ],
)
def test_heavy_libraries_stay_unimported(code, unwanted):
    check = f"{code}; import sys; sys.exit(' '.join(set({unwanted.split()}) & set(sys.modules)) or None)"
    subprocess.run([sys.executable, "-c", check], check=True)
