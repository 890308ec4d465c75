"""The case study's printed figures, and bad grouped input."""

from datetime import date

import pytest
from support import RAW


@pytest.fixture(scope="module")
def sample(study):
    return study(RAW / "ltd_grouped")


def test_incidence_matches_gld_5(sample):
    cells = sample("ltd_incidence_grouped")
    ratios = (100 * cells["actual"] / cells["expected"]).to_list()
    assert round(1000 * cells["actual"][0] / cells["exposure"][0], 2) == 2.95
    assert [round(ratios[place], 1) for place in (0, 10, 11)] == [84.4, 94.1, 23.5]
    printed = [84.4, 88.6, 93.1, 102.6, 123.0, 135.2, 128.4, 134.9, 141.6, 134.6, 94.1, 23.5]
    # The table's ratios come from counts that it prints rounded: allow half a claim, and its own rounding.
    for ratio, figure, expected in zip(ratios, printed, cells["expected"], strict=True):
        assert ratio == pytest.approx(figure, abs=50 / expected + 0.05)
    assert cells.filter("immature")["quarter"].to_list() == [date(2001, 7, 1), date(2001, 10, 1)]


def test_the_shift_to_short_elimination_periods_explains_part_of_the_rise(sample):
    first, second = sample("ltd_incidence_change").filter(dimension="stated_mix").to_dicts()
    before, after = 0.3 * 4.175 + 0.5 * 2.535 + 0.2 * 2.47, 0.6 * 4.175 + 0.3 * 2.535 + 0.1 * 2.47
    mean_rate = (first["previous"] / before + first["current"] / after) / 2
    assert first["mix"] == pytest.approx((after - before) * mean_rate)
    assert second["mix"] == pytest.approx(0)


def test_grouped_rows_take_the_tables_rate_and_may_have_no_exposure(study):
    rows = [
        "quarter,age,sex,elimination_months,lives,claims,covered_benefit,claim_benefit",
        "2020-Q1,42,F,3,4000,6,8000000,9000",
        "2020-Q4,42,F,6,0,0,0,0",
        "Q1 2020,42,M,3,10,11,,",
        "spring,42,M,3,10,1,,",
    ]
    result = study("ltd_grouped", settings={"reported_shares": [0.25]}, incidence=rows)
    cells = result("ltd_incidence_grouped")
    assert cells.select("expected", "expected_amount").row(0) == pytest.approx((5.02, 10_040))
    assert cells["immature"].to_list() == [False, True]
    empty = result("summary").filter(dimension="elimination_months", level="6")
    assert empty.select("ae", "ae_lower", "ae_upper").unique().rows() == [(None, None, None)]
    assert "more claims than lives" in result.reasons["2020-01-01"]
    assert "not a quarter" in result.reasons["spring"]


@pytest.mark.parametrize(("stated", "year"), [({}, 1955), ({"two_digit_years_from": 1900}, 1912)])
def test_a_stated_century_reaches_the_quarters(study, stated, year):
    quarter = f"1Q{year % 100}"
    incidence = ["quarter,lives,claims,expected_per_1000", f"{quarter},1000,2,3"]
    runout = [
        "incurral_quarter,duration,earned_premium,paid,open_reserve,ibnr_reserve",
        f"{quarter},0,100,10,50,20",
    ]
    result = study("ltd_grouped", settings=stated, incidence=incidence, runout=runout)
    assert result("ltd_incidence_grouped")["quarter"].to_list() == [date(year, 1, 1)]
    assert result("ltd_runout")["incurral_quarter"].to_list() == [date(year, 1, 1)]
