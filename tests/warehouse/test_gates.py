import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ratemill.errors import InputError, RatemillError
from ratemill.outcome import RowCounts
from ratemill.warehouse.gates import row_faults
from ratemill.warehouse.settings import RunSettings

BAD = (10, 99, 1)


def faults(rows_in, used, rejected, **limits):
    counts = RowCounts(file="dental/groups.csv", rows_in=rows_in, used=used, rejected=rejected)
    return [fault.check_name for fault in row_faults([counts], RunSettings(**limits))]


@settings(derandomize=True, deadline=None)
@given(st.integers(0, 10**7), st.integers(0, 100))
def test_a_share_at_the_limit_passes_and_one_more_reject_fails(hundreds, percent):
    rows, allowed = 100 * hundreds, hundreds * percent
    assert faults(rows, rows - allowed, allowed, reject_limit=f"{percent}%") == []
    if allowed < rows:
        assert faults(rows, rows - allowed - 1, allowed + 1, reject_limit=f"{percent}%") == ["reject_limit"]


def test_contained_rejects_do_not_count_toward_the_limit():
    row_counts = [RowCounts(file="a.csv", rows_in=10, used=5, rejected=5, exempt=each) for each in (4, 3)]
    assert [fault.message[:12] for fault in row_faults(row_counts, RunSettings())] == ["2 of 10 rows"]


def test_a_lost_row_is_an_error():
    assert faults(10, 9, 0) == ["rows_add_up"]


def test_a_files_own_limit_comes_before_the_general_one():
    assert faults(10, 8, 2, reject_limits={"dental/groups": 0.2}) == []
    assert faults(10, 8, 2, reject_limits={"dental/census": 0.2}) == ["reject_limit"]


def test_too_many_rejects_publish_only_when_findings_are_allowed_or_the_limit_is_raised(tiny):
    tiny.block(G0=BAD, G1=BAD)
    with pytest.raises(RatemillError, match="1 error"):
        tiny.publish()
    assert not tiny.warehouse.exists()
    tiny.publish(allow_findings=True)
    assert tiny.query("SELECT check_name FROM audit.findings") == [("reject_limit",)]
    tiny.write("settings.yaml", "reject_limit: 20%")
    tiny.publish()
    assert tiny.query("SELECT allow_findings, errors FROM audit.runs ORDER BY run_number") == [
        (True, 1),
        (False, 0),
    ]


@pytest.mark.parametrize("setting", ["reject_limit: 20", "schedule_time: noon", "timezone: Mars/Olympus"])
def test_a_bad_setting_is_named(tiny, setting):
    tiny.write("settings.yaml", setting)
    with pytest.raises(InputError, match=setting.partition(":")[0]):
        tiny.publish()


def test_a_premium_swing_is_a_warning_and_a_small_move_is_not(tiny):
    tiny.publish()
    tiny.manual(base=105)
    assert tiny.publish().published.warnings == 0
    tiny.manual(base=84)
    assert "moved -20.0% since the last run, from $10,500 to $8,400" in tiny.publish().published.summary
    assert tiny.query("SELECT severity FROM audit.findings") == [("warning",)]


def test_the_reject_limit_holds_for_an_inputs_parts_together():
    parts = [
        RowCounts(file=f"a/b/{rows}.csv", part_of="a/b", rows_in=rows, used=rows - 1, rejected=1)
        for rows in (1, 39)
    ]
    assert not [*row_faults(parts, RunSettings())]
    [fault] = row_faults(parts, RunSettings(reject_limits={"a/b": 0.04}))
    assert (fault.table_name, fault.message[:21]) == ("a/b", "2 of 40 rows rejected")
