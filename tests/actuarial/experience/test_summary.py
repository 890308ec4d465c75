import pytest
from support import RAW


@pytest.mark.parametrize(
    ("measure", "call"),
    [
        ("count", "ae(actual, expected)"),
        ("amount", "ae_by_amount(actual_amount, expected_amount, actual_amount_squared)"),
    ],
)
@pytest.mark.parametrize("name", ["ltd_incidence", "ltd_termination"])
def test_the_macros_agree_with_the_summary(warehouse, name, measure, call):
    columns = "ae, ae_lower, ae_upper, credibility"
    mature = "_mature" * (name == "ltd_incidence")
    grouped = f"SELECT sex, unnest(studies.{call}) FROM studies.{name}{mature} GROUP BY sex"
    found = warehouse.sql(f"SELECT {columns} FROM ({grouped}) WHERE ae NOT NULL ORDER BY sex").fetchall()
    wanted = warehouse.execute(
        f"SELECT {columns} FROM studies.summary WHERE study = ? AND measure = ? "
        "AND dimension = 'sex' AND is_first_basis AND ae NOT NULL ORDER BY level",
        [name, measure],
    ).fetchall()
    assert found
    assert found == [pytest.approx(row) for row in wanted]


@pytest.mark.parametrize(
    "cells", ["ltd_incidence_mature", "ltd_incidence_grouped_mature", "ltd_termination", "life"]
)
def test_a_plain_sum_of_the_cells_is_the_headline(warehouse, cells):
    [summed] = warehouse.sql(f"SELECT sum(actual) / sum(expected) FROM studies.{cells}").fetchall()
    headline = warehouse.execute(
        "SELECT ae FROM studies.summary WHERE study = ? AND measure = 'count' "
        "AND dimension = 'all' AND is_first_basis",
        [cells.removesuffix("_mature")],
    ).fetchone()
    assert summed == pytest.approx(headline)


def test_the_grouped_headline_leaves_out_immature_quarters_and_says_so(study):
    result = study(RAW / "ltd_grouped")
    mature = 443 + 483 + 526 + 601 + 748 + 853 + 841 + 916 + 998 + 984  # Table GLD-5, 1Q99 to 2Q01
    assert result.overall("ltd_incidence_grouped")["actual"] == mature
    assert result.outcome.metrics["ltd_incidence_grouped_ae"] == pytest.approx(1.186, abs=5e-4)
    last = result("summary", study="ltd_incidence_grouped", level="2001-10-01", measure="count")
    assert last.select("ae", "actual_immature").row(0) == pytest.approx((0.235, 185), abs=5e-4)
    assert "899 against 1,546.1 (A/E is 106.6% with them)" in result.assumed(topic="left_out")


def test_a_study_with_no_mature_quarter_has_no_headline_and_warns(study):
    rows = ["quarter,lives,claims,expected_per_1000", "2020-Q4,400000,90,3.5"]
    result = study("ltd_grouped", incidence=rows)
    assert "ltd_incidence_grouped_ae" not in result.outcome.metrics
    assert "reported_shares: [1]" in result.messages(check_name="all_immature")
    told = study("ltd_grouped", settings={"reported_shares": [1]}, incidence=rows)
    assert told.outcome.metrics["ltd_incidence_grouped_ae"] == pytest.approx(90 / 350)


def test_plain_sums_give_the_headline_and_cells_with_no_rate_are_kept_apart(study):
    lives = [f"{n},G,1978-01-01,{sex},6,1000,2018-01-01," for n, sex in enumerate("MFF")]
    claims = [f"C{n},{n},2019-01-01,,2019-08-15,recovery" for n in range(3)]
    result = study("disability", lives=lives, claims=claims)  # the table has men only
    exposure, actual, expected = result.totals("ltd_termination")
    assert (exposure, actual) == (2, 1)
    assert actual / expected == pytest.approx(result.outcome.metrics["ltd_termination_ae"])
    assert result.totals("ltd_termination_uncovered") == (4, 2, 0)
