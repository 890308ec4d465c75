import pytest
from rated_line import rate_folder

from ratemill.errors import ManualError


def test_a_groups_date_picks_its_edition(raw, edition):
    editions = [
        edition("new", "{from: 2021-01-01}", fee=1),
        edition("old", "{from: 2020-06-01, to: 2020-12-31}"),
    ]
    rated = rate_folder(raw / "dental", *editions)
    assert rated("dental.rates").rows() == [
        ("B", "old", 120 * 25 * 1.2),
        ("C", "new", 120 * 25),
    ]
    assert "start 2020-01-01 is outside" in rated("audit.rejects")["reason"].item()
    assert all(counts.balances for counts in rated.outcome.row_counts)


@pytest.mark.parametrize(("start", "fault"), [("2020-12-31", "overlap"), ("2021-01-02", "leave a gap")])
def test_editions_must_meet_exactly(raw, edition, start, fault):
    editions = [edition("old", "{to: 2020-12-31}"), edition("new", f"{{from: {start}}}")]
    with pytest.raises(ManualError, match=f"{fault}: old ends on 2020-12-31 and new starts on {start}"):
        rate_folder(raw / "dental", *editions)
