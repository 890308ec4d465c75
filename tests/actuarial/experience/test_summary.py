import pytest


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
    grouped = f"SELECT sex, unnest(studies.{call}) FROM studies.{name} GROUP BY sex"
    found = warehouse.sql(f"SELECT {columns} FROM ({grouped}) WHERE ae NOT NULL ORDER BY sex").fetchall()
    wanted = warehouse.execute(
        f"SELECT {columns} FROM studies.summary WHERE study = ? AND measure = ? "
        "AND dimension = 'sex' AND is_first_basis AND ae NOT NULL ORDER BY level",
        [name, measure],
    ).fetchall()
    assert found
    assert found == [pytest.approx(row) for row in wanted]
