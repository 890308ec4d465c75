"""The specific worksheet on bad input and odd groups. Figures are Type II, area E, computed by hand."""

import polars as pl
import pytest
from stop_loss.quoting import GROUP, Folder, census

PLAN = {"plan_deductible": 200, "coinsurance": "80%", "corridor": 5000}  # the manual's standard plan
PERSON = {"age": 42, "sex": "F", "has_dependents": "N", "count": 60}

# The changes to a standard group, and words that its reject must hold.
BAD_GROUPS = {
    "unknown area": ({"area": "B"}, "area B is not in the manual"),
    "unknown zip": ({"area": None, "zip": "32701"}, "zip 327 is"),
    "no area": ({"area": None}, "give an area or a zip"),
    "unknown sic": ({"sic": "0200"}, "sic 0200 is not in the manual"),
    "unknown naics": ({"sic": None, "naics": "999999"}, "naics 999999"),
    "no industry": ({"sic": None}, "give a sic or a naics"),
    "unknown type": ({"underwriting_type": "IV"}, "underwriting_type"),
    "low deductible": ({"deductible": 2500}, "deductible 2,500 is below the manual's lowest, 5,000"),
    "high deductible": ({"deductible": 11_000_000}, "above the manual's highest"),
    "below the table with a low out-of-pocket": (
        {"deductible": 5000, "out_of_pocket": 1000},
        "4,800 is below",
    ),
    "exclusion beyond its table": ({"deductible": 600_000, "drugs_covered": "N"}, "highest, 500,000"),
    "retention of 100%": ({"retention": "100%"}, "100% or more"),
    "retention as a whole number": ({"retention": 27.5}, "retention"),
    "nothing to the underwriter": ({"net_to_underwriter": 0}, "must be above zero"),
    "underwriter factor as a whole number": ({"net_to_underwriter": 87}, "net_to_underwriter"),
    "ppo factor as a whole number": ({"ppo_factor": 75}, "ppo_factor"),
    "date outside the manual": ({"effective_date": "2014-01-01"}, "outside the manual's effective dates"),
    "unlisted run-in": ({"run_in_months": 4}, "months 4 is not in the manual"),
    "unlisted run-out": ({"run_out_months": 9}, "months 9 is not in the manual"),
    "run-in and run-out": ({"run_in_months": 3, "run_out_months": 3}, "both a run-in and a run-out"),
    "short contract": ({"contract_months": 5}, "months 5 is below"),
    "long contract": ({"contract_months": 19}, "months 19 is above"),
    "maximum at the deductible": ({"annual_maximum": 50_000}, "must be above the deductible"),
    "maximum beyond the table": ({"annual_maximum": 20_000_000}, "leave it blank for unlimited"),
    "credits above the rate": ({"annual_maximum": 50_500, "drugs_covered": "N"}, "on line 11"),
    "unlisted family multiple": ({"family_deductible_multiple": 2.5}, "multiple 2.5"),
    "unlisted day limit": ({"mental_health_days": 45}, "days 45 is not in the manual"),
    "limit on excluded transplants": ({"transplants_covered": "N", "transplant_limit": 1e5}, "not covered"),
    "half of line 19": ({"domestic_utilization": 0.5}, "give both"),
    "terminal liability with a run-out": ({"terminal_liability": "Y", "run_out_months": 3}, "not sold"),
    "credit without extended benefits": ({"prior_employee_extension": 2}, "needs extended_benefits_covered"),
    "credit above the premium": (
        {"extended_benefits_covered": "Y", "prior_employee_extension": 500},
        "line 24",
    ),
    "dependents against the census": ({"employees_with_dependents": 90}, "the census has 100"),
}
BAD_CHILDREN = {
    "no census": ({"census": []}, "the group has no census"),
    "nobody in the census": ({"census": PERSON | {"count": 0}}, "the group has no census"),
    "unknown sex": ({"census": [PERSON, PERSON | {"sex": "X"}]}, "sex"),
    "blank sex": ({"census": [PERSON, PERSON | {"sex": None}]}, "sex is blank"),
    "no age": ({"census": [PERSON, PERSON | {"age": None}]}, "give an age or a birth_date"),
    "unborn": ({"census": PERSON | {"age": None, "birth_date": "2013-07-02"}}, "after the effective date"),
    "tiers short of 100%": ({"plans": PLAN | {"utilization": 0.8}}, "adds up to 80%"),
    "two out-of-pockets": ({"groups": GROUP | {"out_of_pocket": 1500}, "plans": PLAN}, "not both"),
}
GOOD = {
    "standard": {},
    "standard spelt out": {
        "groups": GROUP
        | {"contract_months": 12, "run_in_months": 0, "out_of_pocket": 1200, "case_management": "Y"}
        | {"family_deductible_multiple": 3, "dependent_participation": 0.75, "mental_health_coinsurance": 1}
    },
    "standard plan": {"plans": PLAN},
    "copays": {
        "plans": PLAN | {"inpatient_day_copay": 100, "emergency_room_copay": 200, "imaging_copay": 403}
    },
    "no dependents": {
        "groups": GROUP | {"current_employee_rate": 80},
        "census": PERSON | {"age": 62},
    },
    "employee-only census": {
        "groups": GROUP | {"employees_with_dependents": 20},
        "census": PERSON | {"age": 62},
    },
    "turns 45 on the day": {"census": PERSON | {"age": None, "birth_date": "1968-07-01"}},
    "turns 45 the day after": {"census": PERSON | {"age": None, "birth_date": "1968-07-02"}},
    "medicare without an age": {"census": PERSON | {"age": None, "medicare_primary": "Y"}},
    "50 lives": {"census": census(50, 0)},
    "51 lives": {"census": census(51, 0)},
    "retention of 35%": {"groups": GROUP | {"retention": 0.35}},
    "retention of 36%": {"groups": GROUP | {"retention": 0.36}},
    "constant expense": {"groups": GROUP | {"retention": 0.34, "constant_expense": 5}},
    "underwriter's margin": {"groups": GROUP | {"retention": 0.275, "net_to_underwriter": 0.87}},
}


@pytest.fixture(scope="module")
def rated(sample_manual, tmp_path_factory):
    folder = Folder()
    for name, (changes, _) in BAD_GROUPS.items():
        folder.group(name, changes)
    for name, files in ({name: case[0] for name, case in BAD_CHILDREN.items()} | GOOD).items():
        folder.group(name, **files)
    folder.group("twice")
    folder.group("twice", {"deductible": 60_000})
    folder.add("plans", PLAN, group_id="left over")
    return folder.rate(tmp_path_factory.mktemp("specific"), sample_manual("stop-loss-2013"))


def test_a_group_that_cannot_be_rated_is_rejected_with_its_cause(rated):
    for name, (_, words) in (BAD_GROUPS | BAD_CHILDREN).items():
        [reason] = rated.reasons_in("groups", name)
        assert words in reason, name


def test_both_rows_of_a_duplicate_id_are_rejected(rated):
    assert ["duplicate" in reason.lower() for reason in rated.reasons_in("groups", "twice")] == [True, True]


def test_the_other_groups_are_rated_and_every_row_is_accounted_for(rated):
    assert rated.ids("specific_rates") == set(GOOD)
    rejects = rated("audit.rejects").filter(file="stop_loss/groups.csv")
    assert rejects.height == len(BAD_GROUPS) + len(BAD_CHILDREN) + 2
    assert rated.reasons_in("plans", "left over") == []


def test_blank_options_rate_as_the_standard(rated):
    for name in ("standard", "standard spelt out", "standard plan"):
        rated.check("specific_rates", name, net_employee=94.43, net_dependent=167.91)  # 197.54 x 0.85
        rated.check(
            "specific_rates", name, annual_premium=12 * (200 * 94.43 + 100 * 167.91), rate_change=None
        )


def test_copays_add_to_the_out_of_pocket_maximum(rated):
    # 530 + 67 + 403 is $1,000 more: a fifth of the way from 94.43 at $50,000 to 88.42 at $55,000.
    rated.check("specific_lines", "copays", adjusted_base_rate_employee=93.23)


def test_a_group_without_dependents_pays_for_none_and_needs_no_current_dependent_rate(rated):
    premium = 12 * 60 * 269.13  # 94.43 x 2.85
    rated.check("specific_rates", "no dependents", annual_premium=premium, rate_change=269.13 / 80 - 1)


def test_an_employee_only_census_takes_half_the_employee_factor_for_dependents(rated):
    rated.check("specific_lines", "employee-only census", age_gender_factor_dependent=0.5 + 0.5 * 2.85)
    rated.check("specific_rates", "employee-only census", annual_premium=12 * (60 * 269.13 + 20 * 380.26))


def test_age_is_last_birthday_and_medicare_needs_none(rated):
    factors = {"turns 45 on the day": 1.3, "turns 45 the day after": 1, "medicare without an age": 0.8}
    for name, factor in factors.items():
        rated.check("specific_lines", name, age_gender_factor_employee=factor)


def test_filed_rules_warn_just_beyond_their_limits(rated):
    assert {name: found for name in GOOD if (found := rated.warnings(name))} == {
        "50 lives": {"minimum_size"},
        "retention of 36%": {"expense_ceiling", "minimum_loss_ratio"},
        "constant expense": {"expense_ceiling", "minimum_loss_ratio"},
        "underwriter's margin": {"minimum_loss_ratio"},
    }


def test_claims_and_expenses_make_up_a_direct_writers_premium(rated):
    direct = rated("specific_rates").filter(pl.col("group_id") != "underwriter's margin")
    left = pl.col("annual_premium") - pl.col("expected_claims") - pl.col("expenses")
    assert direct.select(left.abs().max()).item() <= 12 * 300 * 0.005  # each rate is rounded to the cent
