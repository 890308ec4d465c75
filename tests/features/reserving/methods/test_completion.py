import pytest

MONTHS = ["2023-09", "2023-10", "2023-11", "2023-12"]
GIVEN = """triangle,origin,paid,completion_factor,members
h,Sep-23,1000,100%,10
h,Oct-23,1080,90%,10
h,Nov-23,2080,80%,20
h,Dec-23,{},{},30
"""
OVERRIDE = "methods: {m: {kind: completion, pmpm: {below: 0.8, trend: 0.12, base_months: 2}}}"


def test_a_month_under_the_threshold_takes_the_trended_cost_of_the_base_months(run):
    months = run(None, OVERRIDE, completion=GIVEN.format(0, 0))("ibnr", method="m")
    pmpm = (1200 * 1.12 ** (2 / 12) + 2600 * 1.12 ** (1 / 12)) / 30
    assert months["overridden"].to_list() == [False, False, False, True]
    assert months["pmpm"].to_list() == pytest.approx([100, 120, 130, pmpm])
    assert months["ibnr"].to_list() == pytest.approx([0, 120, 520, 30 * pmpm])


def test_an_override_never_falls_below_what_is_paid(run):
    assert run(None, OVERRIDE, completion=GIVEN.format(9000, 0.1))("ibnr", method="m")["ibnr"][-1] == 0


def test_a_lost_month_withholds_the_ibnr(run):
    result = run(completion=GIVEN.format("?", 0.1))
    assert result("totals")["status"].to_list() == ["withheld"]


def test_completion_factors_come_from_the_lag_triangle(run, long, unpaid):
    result = run(long(origins=MONTHS, first=1, step=1), "methods: {m: {kind: completion}}")
    assert result("ibnr")["completion_factor"].to_list() == pytest.approx([1, 1 / 1.05, 1 / 1.155, 1 / 1.848])
    assert result.total(method="m") == unpaid


def test_completion_factors_may_be_given_by_lag(run, long):
    method = "methods: {m: {kind: completion, completion_factors: {1: 0.5, 2: 0.75, 3: 1}}}"
    assert run(long(origins=MONTHS, first=1, step=1), method).total(method="m") == pytest.approx(400 + 100)


def test_an_override_without_members_gives_no_total(run, long):
    result = run(long(origins=MONTHS, first=1, step=1), OVERRIDE)
    assert result.total(method="m") is None
    assert "override of 2023-12 needs its members" in result.messages()
