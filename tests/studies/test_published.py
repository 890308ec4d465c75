"""Statistics, the warehouse's macros, and proposed rates as a manual."""

import polars as pl
import pytest
from scipy.stats import chi2
from support import AS_OF, RAW, ratemill

from ratemill.errors import RatemillError
from ratemill.manual import read_manual
from ratemill.studies.export import export_manual
from ratemill.studies.statistics import Standard, poisson_interval


@pytest.mark.parametrize("claims", [0, 1, 5, 100, 10_000])
def test_poisson_limits_are_within_a_fortieth_of_a_claim_of_the_exact_ones(claims):
    lower, upper = poisson_interval(pl.lit(float(claims)), Standard())
    exact = (chi2.ppf(0.025, 2 * claims) / 2 if claims else 0, chi2.ppf(0.975, 2 * claims + 2) / 2)
    assert pl.select(lower=lower, upper=upper).row(0) == pytest.approx(exact, abs=0.025)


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


def test_the_command_writes_proposed_rates_that_a_manual_loads(sample_out, warehouse, tmp_path):
    result = ratemill("propose", "ltd_incidence", tmp_path / "new", "--out", sample_out)
    assert result.returncode == 0, result.stderr
    actual, expected = warehouse.sql(
        "SELECT sum(actual), sum(expected) FROM studies.ltd_incidence "
        "WHERE sex = 'M' AND elimination_months = 6 AND NOT immature"
    ).fetchall()[0]
    weight = (actual / 1536.58) ** 0.5
    table = (
        read_manual(tmp_path / "new").tables["incidence_rates"].filter(sex="M", elimination_months=6, age=42)
    )
    assert table["value"].item() == pytest.approx(2.02 * (weight * actual / expected + 1 - weight))


@pytest.mark.parametrize(
    ("folder", "name", "measure"),
    [("disability", "ltd_termination", "count"), ("life", "life", "amount")],
)
def test_fully_credible_proposals_bring_the_study_to_one(study, tmp_path, folder, name, measure):
    files = {path.stem: path for path in (RAW / folder).glob("*.csv")}
    settings = {"credibility_tolerance": 0.99, "confidence": 0.5}
    before = study(folder, AS_OF, settings, **files)
    export_manual(name, {"studies.proposed_rates": before["proposed_rates"]}, tmp_path / "new")
    after = study(folder, AS_OF, settings, [read_manual(tmp_path / "new")], **files)
    assert abs(before.overall(name, measure)["ae"] - 1) > 0.05
    # Yearly rates are interpolated before they become monthly, so the factor is not carried exactly.
    assert after.overall(name, measure)["ae"] == pytest.approx(1, abs=1e-3)


def test_flat_and_general_proposals_load_too_and_nothing_is_overwritten(study, tmp_path):
    results = {
        "studies.proposed_rates": study(RAW / "ltd_grouped")["proposed_rates"],
        "studies.general": study(RAW / "experience")["general"],
    }
    for name, keys in {
        "ltd_incidence_grouped": [],
        "lapses": ["period", "plan"],
        "lapsed_premium": ["period_start"],
    }.items():
        (table,) = export_manual(name, results, tmp_path / name)
        manual = read_manual(tmp_path / name)
        assert list(manual.spec.tables[table].keys) == keys
        assert (
            manual.tables[table]["value"].to_list()
            == pl.read_csv(tmp_path / name / f"{table}.csv")["value"].to_list()
        )
    with pytest.raises(RatemillError, match="already holds files"):
        export_manual("lapses", results, tmp_path / "lapses")
    with pytest.raises(RatemillError, match="did you mean 'lapses'"):
        export_manual("lapse", results, tmp_path / "other")
