"""Made-up censuses whose periods are cut by anniversaries, by the study's ends or by a basis's gaps."""

from datetime import date

import polars as pl
import pytest

from ratemill.actuarial.experience.basis import Basis, as_rates
from ratemill.studies import GeneralStudy, study_census

HEADER = "id,entry_date,exit_date,status"
MALE = Basis("male", as_rates(pl.DataFrame({"sex": ["M"], "rate": [0.1], "months": [12]})))


def one(**keys):
    return {"studies": {"s": keys}}


@pytest.mark.parametrize(
    ("left", "status", "start", "days"),
    [
        (None, "Active", None, [(92, 0, 0), (273, 92, 0), (0, 273, 92)]),
        (date(2023, 1, 31), "Death", None, [(92, 0, 0), (273, 92, 0), (0, 31, 0)]),
        (date(2022, 1, 31), "Lapse", None, [(92, 0, 0), (273, 92, 0)]),
        (None, "Active", date(2022, 9, 1), [(30, 92, 0), (0, 273, 92)]),
    ],
)
def test_a_calendar_year_has_the_rate_of_each_policy_year_for_its_days(left, status, start, days):
    census = pl.DataFrame({"entry_date": [date(2021, 10, 1)], "exit_date": [left], "status": [status]})
    basis = {"name": "p", "rates": [0.3, 0.2, 0.1]}
    study = GeneralStudy(target=["Lapse"], calendar=True, start=start, expected=[basis])
    wanted = [(0.3 * first + 0.2 * second + 0.1 * third) / 365 for first, second, third in days]
    # Nine months of a whole calendar year have the earlier rate, and those who survive them meet the later.
    for at, (earlier, later) in zip((-2, -1) if start else (1, 2), [(0.3, 0.2), (0.2, 0.1)], strict=True):
        if at < len(wanted):
            wanted[at] *= (1 - (1 - earlier) ** 0.75 * (1 - later) ** 0.25) / (0.75 * earlier + 0.25 * later)
    assert study_census(census, study, date(2023, 12, 31))["expected"].to_list() == pytest.approx(wanted)


def test_lapses_at_renewal_are_warned_of_until_unfinished_years_are_left_out(study):
    rows = [HEADER, *(f"{n},2019-07-01," + (",Active" if n % 10 else "2020-06-30,Lapse") for n in range(100))]
    assert "whole_periods: true" in study("experience", census=rows).messages(check_name="unfinished_periods")
    whole = study("experience", settings=one(whole_periods=True), census=rows)
    assert whole.outcome.metrics["s_rate"] == pytest.approx(0.1)
    assert "unfinished" not in whole.messages()
    assert "cuts short, with 0 events" in whole.assumed()


def test_whole_periods_leave_out_the_events_of_periods_cut_at_either_end():
    left = [date(2019, 3, 1), date(2020, 3, 1), date(2020, 9, 1), None]
    census = pl.DataFrame({"entry_date": date(2018, 7, 1), "exit_date": left})
    cells = study_census(census, GeneralStudy(start=date(2019, 1, 1), whole_periods=True), date(2020, 12, 31))
    assert cells.select("period", "exposure", "events").rows() == [(2, 3, 1)]


@pytest.mark.parametrize(("status", "warned"), [("Expired", False), ("Lapse", True)])
def test_a_cohort_that_has_reached_its_term_needs_none_in_force(study, status, warned):
    days = [f"{n % 12 + 1:02}-{n // 12 + 1:02}" for n in range(36)]
    rows = [HEADER, *(f"{n},2017-{day},2020-{day},{status}" for n, day in enumerate(days))]
    assert bool(study("experience", census=rows).messages(check_name="exits_only")) == warned


def test_a_record_with_no_rate_leaves_the_rest_of_its_cell_in_the_study(study, monkeypatch):
    monkeypatch.setattr("ratemill.features.general_study.run.load_bases", lambda *_: [MALE])
    rows = [
        HEADER + ",sex",
        "1,2020-01-01,,Active,M",
        "2,2020-01-01,2020-05-01,Death,M",
        "3,2020-01-01,,Active,F",
    ]
    result = study("experience", census=rows)
    assert result.totals("general") == pytest.approx((2, 1, 0.2))
    assert result.totals("general_uncovered") == (1, 0, 0)
    assert "no rate for sex F (1 record)" in result.messages(check_name="uncovered")


@pytest.mark.parametrize("left", ["2020-06-30", "2020-07-01"])
def test_lapses_at_renewal_are_warned_of_in_a_study_by_other_periods(study, left):
    rows = [HEADER, *(f"{n},2019-07-01," + (",Active" if n % 10 else f"{left},Lapse") for n in range(100))]
    studies = {
        "a": {"calendar": True},
        "b": {"period": "month"},
        "c": {"calendar": True, "whole_periods": False},
    }
    found = study("experience", settings={"studies": studies}, census=rows)(
        "findings", check_name="unfinished_periods"
    )
    assert found.filter(pl.col("message").str.contains("Set period: year"))["id"].to_list() == ["a", "b"]


def test_a_calendar_year_across_a_shock_lapse_expects_those_who_do_not_survive_both_halves():
    census = pl.DataFrame({"entry_date": [date(2021, 7, 2)], "exit_date": [None]})
    study = GeneralStudy(calendar=True, expected=[{"name": "p", "rates": [0.05, 0.6]}])
    expected = study_census(census, study, date(2022, 12, 31))["expected"][1]
    assert expected == pytest.approx(1 - (0.95 * 0.4) ** 0.5, rel=0.005)


def test_exits_that_stop_two_months_early_are_warned_of(study):
    left = pl.date_range(date(2019, 1, 1), date(2020, 10, 31), "2d", eager=True)
    rows = [
        HEADER,
        *(f"x{day},2018-01-01,{day},Lapse" for day in left),
        *(f"{n},2018-01-01,,Active" for n in range(2000)),
    ]
    said = study("experience", settings=one(start=date(2019, 1, 1)), census=rows).messages(
        check_name="events_stop_early"
    )
    assert f"set end: {left[-1]}" in said
