import pytest

from ratemill.errors import ManualError
from ratemill.inputs import Settings
from ratemill.rating.line import rate_line


def test_a_groups_date_picks_its_edition(raw, edition):
    editions = [
        edition("new", "{from: 2021-01-01}", fee=1),
        edition("old", "{from: 2020-06-01, to: 2020-12-31}"),
    ]
    outcome = rate_line(raw / "dental", editions, Settings())
    assert outcome.scan("dental.rates").collect().rows() == [
        ("B", "old", 120 * 25 * 1.2),
        ("C", "new", 120 * 25),
    ]
    assert "start 2020-01-01 is outside" in outcome.scan("audit.rejects").collect()["reason"].item()
    assert all(counts.balances for counts in outcome.row_counts)


@pytest.mark.parametrize(("start", "fault"), [("2020-12-31", "overlap"), ("2021-01-02", "leave a gap")])
def test_editions_must_meet_exactly(raw, edition, start, fault):
    editions = [edition("old", "{to: 2020-12-31}"), edition("new", f"{{from: {start}}}")]
    with pytest.raises(ManualError, match=f"{fault}: old ends on 2020-12-31 and new starts on {start}"):
        rate_line(raw / "dental", editions, Settings())
