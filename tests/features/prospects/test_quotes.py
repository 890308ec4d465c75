"""Prospect quotes, against arithmetic on the printed tables."""

from datetime import date

import pytest
from input_files import write_folder
from results import Results
from support import RAW

from ratemill.errors import InputError
from ratemill.features.prospects import STEP
from ratemill.features.prospects.census import middle_age

CENSUS = """
    prospect_id,age,sex,employee_only,employee_plus_family,payroll
    P,30-34,M,10,20,1200000
    P,44,F,10,0,600000
    P,65+,M,2,0,100000
"""
PLAN = {"prospect_id": "P", "plan": "Plan", "effective_date": "2000-03-01"}
MEDICAL = {"cover": "Medical", "region": 3, "deductible": 100, "age_sex_factor": 1.2}


@pytest.fixture
def manuals(sample_manual):
    return [sample_manual("group-medical-2000"), sample_manual("group-life-ltd-2002")]


@pytest.fixture
def quote(manuals, tmp_path):
    def run(census=CENSUS, **plan):
        results = quote_folder(
            write_folder(tmp_path / "prospects", census=census, plans=[PLAN | plan]), manuals
        )
        return [results(name).to_dicts() for name in ("quotes", "gaps", "rejects")]

    return run


def quote_folder(folder, manuals=()):
    return Results(STEP.run_alone(folder, date.max, manuals))


def test_the_case_studys_prospect_is_quoted_as_far_as_the_manuals_reach(manuals):
    results = quote_folder(RAW / "prospects", manuals)
    quotes = {row["plan"]: row for row in results("quotes").to_dicts()}
    reasons = dict(results("gaps", kind="unpriced").select("plan", "reason").rows())
    cost = (0.3 * 150 + 0.7 * 375) * 0.75 * 1.05
    assert quotes["PPO"]["composite_rate"] == round((cost + 12) / 0.92, 2)
    assert (quotes["Basic life"]["lives"], quotes["Basic life"]["volume"]) == (
        925 + 580,
        42_888_750 + 22_376_250,
    )
    assert quotes["Long-term disability"]["priced_lives"] == 1505 - 15 - 8
    assert "not HMO" in reasons["HMO"]
    assert "above the manual's highest" in reasons["Catastrophic"]
    assert "no manual at hand" in reasons["Spouse life"]
    assert quotes["HMO"]["annual_cost"] is None


def test_a_medical_quote_takes_its_tiers_from_the_census(quote):
    (priced,), gaps, _ = quote(**MEDICAL)
    gross = ((22 * 150 + 20 * 375) / 42 * 1.1 * 0.85 * 1.2 * 1.012**2 + 20) / 0.84
    assert priced["composite_rate"] == round(gross, 2)
    assert priced["family_rate"] == round(gross * 42 / (22 + 2.5 * 20) * 2.5, 2)
    assert (priced["status"], gaps) == ("priced", [])


def test_a_medical_quote_outside_the_manuals_year_is_not_priced(quote):
    for day in ("1999-12-01", "2001-01-01"):
        (priced,), (gap,), _ = quote(**MEDICAL, effective_date=day)
        assert priced["status"] == "not priced"
        assert "effective_date" in gap["reason"]


def test_life_is_rate_times_volume_and_leaves_out_ages_that_the_table_lacks(quote):
    (priced,), (gap,), _ = quote(cover="life", salary_multiple=2, retention="20%")
    cost = 12 * (0.085 * 2400 + 0.084 * 1200)
    assert (priced["annual_cost"], priced["annual_premium"]) == pytest.approx((cost, cost / 0.8))
    assert (priced["status"], priced["priced_lives"], gap["lives"]) == ("partly priced", 40, 2)


def test_ltd_cost_is_incidence_times_benefit_and_has_a_premium_only_with_a_claims_value(quote):
    ltd = {"cover": "LTD", "benefit_share": 0.6, "elimination_months": 6, "retention": 0.25}
    female = 3.05 + (4.63 - 3.05) * 2 / 5
    cost = 0.6 * (1.05 * 1200 + female * 600)
    (one_year,), _, _ = quote(**ltd)
    (valued,), _, _ = quote(**ltd, claim_years=5)
    assert one_year["expected_claims"] == pytest.approx((30 * 1.05 + 10 * female) / 1000)
    assert (one_year["annual_cost"], one_year["annual_premium"]) == (pytest.approx(cost), None)
    assert valued["annual_premium"] == pytest.approx(5 * cost / 0.75)


def test_a_bad_census_row_rejects_the_prospects_plans(quote):
    quotes, _, rejects = quote(CENSUS.replace("30-34", "young"), **MEDICAL)
    assert (quotes, len(rejects)) == ([], 4)
    assert any("neither an age nor a band" in each["reason"] for each in rejects)


def test_with_no_manual_every_plan_is_said_to_be_unpriced():
    assert set(quote_folder(RAW / "prospects")("quotes")["status"]) == {"not priced"}


def test_a_census_without_plans_is_an_error(tmp_path):
    with pytest.raises(InputError, match=r"prospects/census\.csv needs prospects/plans\.csv"):
        quote_folder(write_folder(tmp_path / "prospects", census=CENSUS))


@pytest.mark.parametrize(
    ("label", "age"), [("20-24", 22), ("<20", 17), ("65+", 67), ("over 64", 67), ("41", 41), ("400", None)]
)
def test_a_band_stands_at_its_middle(label, age):
    assert middle_age(label) == age


@pytest.mark.parametrize(
    ("row", "check"),
    [
        ("p,50,F,1,0,50000", "similar_id"),
        (",50,F,1,0,50000", "blank_id"),
        ("P,0,F,1,0,0", "employees_under_age"),
    ],
)
def test_a_doubtful_census_is_warned_of_under_the_prospects_id(tmp_path, row, check):
    folder = write_folder(tmp_path / "prospects", census=CENSUS + row, plans=[PLAN | MEDICAL])
    assert quote_folder(folder)("findings").select("id", "check_name").rows() == [("P", check)]


def test_a_payroll_for_a_month_is_warned_of(manuals, tmp_path):
    census = "prospect_id,age,sex,employee_only,payroll\nP,44,F,10,50000"
    folder = write_folder(tmp_path / "prospects", census=census, plans=[PLAN | MEDICAL])
    (finding,) = quote_folder(folder, manuals)("findings", check_name="other_unit").to_dicts()
    assert finding["id"] == "P"
    assert "$5,000 a year" in finding["message"]


def test_a_band_that_covers_another_of_its_sex_is_warned_of(tmp_path):
    bands = {
        "WIDE": "20-24,M 25-29,M 20-29,M",
        "OPEN": "60-64,F 55+,F",
        "CROSSED": "20-29,F 25-34,F",
        "MEETING": "<20,M 20-25,M 25-30,M",
        "BY SEX": "20-24,M 20-29,F",
    }
    rows = [f"{name},{band},3" for name, own in bands.items() for band in own.split()]
    census = "\n".join(["prospect_id,age,sex,employee_only", *rows])
    plans = [PLAN | {"prospect_id": name, "cover": "life"} for name in bands]
    found = quote_folder(write_folder(tmp_path / "prospects", census=census, plans=plans))
    assert set(found("findings", check_name="overlapping_bands")["id"]) == {"WIDE", "OPEN", "CROSSED"}


@pytest.mark.parametrize(("elections", "doubted"), [((0.6, None), 1), ((0.6, 0.4), 0), ((None, None), 0)])
def test_medical_plans_cannot_share_out_more_than_everyone(tmp_path, elections, doubted):
    plans = [PLAN | MEDICAL | {"plan": f"No {at}", "election": each} for at, each in enumerate(elections)]
    folder = write_folder(tmp_path / "prospects", census=CENSUS, plans=plans)
    assert quote_folder(folder)("findings", check_name="elections_over_all").height == doubted


@pytest.mark.parametrize("is_average", [True, False])
def test_a_payroll_that_does_not_grow_with_its_employees_is_an_average(tmp_path, is_average):
    census = [
        {"prospect_id": "P", "age": 30 + at, "sex": "F", "employee_only": lives}
        | {"payroll": (60_000 + 3_000 * at) * (1 if is_average else lives)}
        for at, lives in enumerate([1, 4, 2, 5, 1, 3, 6, 2])
    ]
    folder = write_folder(tmp_path / "prospects", census=census, plans=[PLAN | MEDICAL])
    assert quote_folder(folder)("findings", check_name="other_unit").height == is_average
