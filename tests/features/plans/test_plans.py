"""Plan renewals, against the Empire Plan report's printed figures."""

from datetime import date

import polars as pl
import pytest
from input_files import write_folder
from results import Results
from support import RAW

from ratemill.errors import InputError
from ratemill.features.plans import STEP
from ratemill.features.plans.settings import PlanSettings

RATES = """
    plan,option,tier,gross_rate,enrollment
    P,Core,Single,100,300
    P,Core,Family,250,80
    P,Plus,Single,200,250
"""


def renew_folder(folder, **settings):
    return Results(STEP.run_alone(folder, date.max, settings=PlanSettings(**settings)))


@pytest.fixture(scope="module")
def empire():
    results = renew_folder(RAW / "plans")
    assert results("rejects").is_empty()
    return results


@pytest.fixture
def renew(tmp_path):
    def run(table, settings=None, **files):
        results = renew_folder(write_folder(tmp_path / "plans", **files), **settings or {})
        return results(table), results("rejects")

    return run


def percent(frame, name):
    return [round(100 * each, 1) for each in frame[name]]


def test_gains_are_those_of_exhibit_one(empire):
    gains = empire("gains")
    assert (gains["gain"] / 1000).to_list() == [22_164, -11_965, 21_535, 10_543, 5_313, -1_296, -285, 51_851]
    assert gains["gain"].sum() == 97_860_000
    assert round(gains["gain"].sum() / gains["premium"].sum(), 3) == 0.042


def test_a_carrier_first_repays_its_loss(empire):
    dividends = dict(empire("dividends").select("carrier", pl.col("dividend") / 1000).rows())
    assert dividends == {"Blue Cross": 22_164, "United HealthCare": 20_113, "GHI": 3_732, "Cigna": 12_051}


def test_net_rates_are_those_of_exhibit_two(empire):
    rates = empire("renewal_rates")
    core = rates.filter(option="Core", tier="Planprime individual")
    assert core["gross_rate"].to_list() == [314.74, 321.13, 336.42]
    assert core["net_rate"].to_list() == [309.91, 316.30, 331.59]
    assert percent(core, "net_change") == [9.4, 11.7, 17.1]
    best = rates.filter(option="Core plus medical", scenario="best_estimate")
    assert best["net_rate"].to_list() == [346.83, 717.39, 279.16, 650.77, 581.99]


@pytest.mark.parametrize(
    ("tier", "basis", "printed"),
    [
        ("Two-tier individual", "gross", [7.8, 5.1, 8.1]),
        ("Two-tier individual", "net", [7.9, 5.8, 9.9]),
        ("Two-tier family", "gross", [8.2, 4.9, 7.6]),
        ("Two-tier family", "net", [8.2, 5.6, 9.3]),
        ("Planprime individual", "gross", [7.6]),
        ("Planprime family", "net", [7.4]),
        ("Mediprime individual", "gross", [5.3]),
    ],
)
def test_arithmetic_averages_are_those_of_exhibits_three_and_four(empire, tier, basis, printed):
    averages = empire("rate_averages").filter(tier=tier, basis=basis)
    assert percent(averages, "arithmetic")[: len(printed)] == printed


def test_the_compound_average_leads_from_the_first_rate_to_the_last(empire):
    compound = empire("rate_averages").filter(tier="Two-tier individual", basis="gross")["compound"][0]
    assert 95.71 * (1 + compound) ** 17 == pytest.approx(323.93)


def test_a_missing_year_leaves_the_compound_average_but_no_arithmetic_one(renew):
    history = "plan,option,tier,year,gross_rate\nP,O,T,2000,100\nP,O,T,2002,121\nP,O,T,2003,133.1"
    averages, _ = renew("rate_averages", {"average_years": [1, 2, 5]}, history=history)
    assert averages["period"].to_list() == ["from inception", "last 1 years"]
    assert averages["compound"].to_list() == pytest.approx([0.1, 0.1])
    assert averages["arithmetic"].to_list() == [None, pytest.approx(0.1)]


EXPERIENCE = """
    plan,year,carrier,premium,claims,expenses
    P,2000,A,100,120,10
    P,2001,A,100,70,10
    P,2002,A,100,65,10
    P,2000,B,100,50,10
"""


def test_a_loss_is_carried_until_the_same_carriers_gains_repay_it(renew):
    dividends, _ = renew("dividends", experience=EXPERIENCE)
    figures = dividends.select("loss_brought_forward", "dividend", "loss_carried_forward")
    assert figures.rows() == [(0, 0, 30), (30, 0, 10), (10, 15, 0), (0, 40, 0)]


def test_a_missing_year_of_experience_rejects_the_plan(renew):
    dividends, rejects = renew("dividends", experience=EXPERIENCE.replace("2002", "2003"))
    assert dividends.is_empty()
    assert "an earlier year of this carrier is missing" in rejects["reason"].to_list()


def test_the_most_specific_trend_applies(renew):
    trends = "plan,scenario,option,tier,trend\nP,base,,,10%\nP,base,,Single,20%\nP,base,Plus,,30%"
    rates, _ = renew("renewal_rates", rates=RATES, trends=trends)
    assert rates["gross_rate"].to_list() == rates["net_rate"].to_list() == [120, 275, 260]


def test_a_rate_that_a_scenario_does_not_reach_is_rejected(renew):
    trends = "plan,scenario,option,trend\nP,low,,5%\nP,high,Core,9%"
    rates, rejects = renew("renewal_rates", rates=RATES, trends=trends)
    assert set(rates["option"]) == {"Core"}
    assert "no trend for this option and tier under high" in rejects["reason"].item()


def test_a_misspelt_trend_is_not_replaced_by_the_general_one(renew):
    trends = "plan,scenario,option,trend\nP,base,,5%\nP,base,Pluss,9%"
    rates, rejects = renew("renewal_rates", rates=RATES, trends=trends)
    assert (rates.height, rejects.height) == (0, 4)


def test_a_dividend_is_shared_out_in_proportion_to_gross_rates(renew):
    applied = {"dividend_applied": {"P": 24_000}}  # 2% of 1,200,000
    rates, _ = renew("renewal_rates", applied, rates=RATES, trends="plan,scenario,trend\nP,base,10%")
    assert rates["dividend_credit"].to_list() == [2, 5, 4]
    assert rates["net_rate"].to_list() == [108, 270, 216]


def test_a_dividend_that_cannot_be_shared_out_names_its_key():
    with pytest.raises(InputError, match=r"dividend_applied\.Empire Plan"):
        renew_folder(RAW / "plans", dividend_applied={"Empire Plan": 1})


def test_rates_without_trends_are_an_error(renew):
    with pytest.raises(InputError, match=r"plans/rates\.csv needs plans/trends\.csv"):
        renew("renewal_rates", rates=RATES)
