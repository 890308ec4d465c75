"""Made-up groups whose files hold a common slip are withheld, or warned of under their ids."""

import pytest
from stop_loss.quoting import Folder, census

PEOPLE = [
    {"birth_date": f"{1950 + n % 30}-03-{1 + n % 28:02}", "sex": "M", "has_dependents": "YN"[n % 3 == 0]}
    for n in range(60)
]
CHILD = {"birth_date": "2005-01-15", "sex": "F", "has_dependents": "N"}


@pytest.fixture(scope="module")
def rated(sample_manual, tmp_path_factory):
    folder = Folder()
    folder.group("CLEAN", census=PEOPLE)
    folder.group("COUNTED")
    folder.group("TWICE", census=PEOPLE + PEOPLE[::-1])
    folder.group("ZERO", census=[row | {"age": 0} for row in PEOPLE])
    folder.group("CHILD", census=[*PEOPLE, CHILD])
    folder.group("SPOUSE", census=[*PEOPLE, census()[0] | {"relationship": "Spouse"}])
    folder.group("CASE", census=PEOPLE[1:])
    folder.add("census", census(), group_id="case")
    folder.group("SELF", census=[row | {"relationship": "18"} for row in census()])
    folder.group("CODED", census=[*PEOPLE, census()[0] | {"relationship": "01"}])
    for name, born in {"AGREES": "1971-07-01", "STALE": "1970-07-01"}.items():  # 42 and 43 on 2013-07-01
        folder.group(name, census=[row | {"birth_date": born} for row in census()])
    folder.group("ZIP", {"area": "F", "zip": "20001"})
    folder.group("ELSEWHERE", {"area": "E", "zip": "60601"})
    folder.group("OTHER AREA", {"area": "A", "zip": "20001"})
    folder.group("MEMBER'S", plans={"plan_deductible": 500, "coinsurance": "20%", "corridor": 5000})
    folder.group("NO LIMIT", {"transplant_limit": 0})
    folder.group("NOBODY", {"dependent_participation": 0})
    folder.group("LOW", {"experience_factor": "25%"})
    for name, factor in {"SIGNED": "+5%", "PERCENT": "5%", "FRACTION": 0.05}.items():
        folder.group(name, {"experience_factor": factor})
    return folder.rate(tmp_path_factory.mktemp("doubtful"), sample_manual("stop-loss-2013"))


@pytest.mark.parametrize(
    ("group", "checks"),
    [
        ("CLEAN", set()),
        ("COUNTED", set()),
        ("TWICE", {"repeated_rows"}),
        ("ZERO", {"employees_under_age", "age_disagrees"}),
        ("CHILD", {"employees_under_age"}),
        ("SPOUSE", {"dependents_in_census"}),
        ("SELF", set()),
        ("CODED", {"unknown_relationship"}),
        ("AGREES", set()),
        ("STALE", {"age_disagrees"}),
        ("ZIP", set()),
        ("ELSEWHERE", set()),
        ("OTHER AREA", {"area_disagrees"}),
        ("MEMBER'S", {"low_coinsurance"}),
        ("NO LIMIT", {"zero_limit"}),
        ("NOBODY", {"zero_participation"}),
        ("LOW", {"low_factor"}),
        ("CASE", {"similar_id"}),
    ],
)
def test_a_doubtful_census_and_no_other_is_warned_of(rated, group, checks):
    assert rated.warnings(group) == checks


@pytest.mark.parametrize("group", ["SIGNED", "PERCENT", "FRACTION"])
def test_a_rise_of_five_percent_is_no_factor(rated, group):
    assert rated.reasons[group].startswith("experience_factor")
