"""Block projections, against arithmetic done by hand and invariants."""

import duckdb
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from results import Results
from support import RAW

from ratemill.errors import InputError
from ratemill.features.projections.block import project_blocks
from ratemill.features.projections.settings import ProjectionSettings
from ratemill.inputs import load_settings

RATES = pl.DataFrame(
    {
        "group_id": ["A", "B", "C"],
        "deductible": [20_000.0, 25_000.0, 800_000.0],
        "annual_premium": [1000.0, 2000.0, 3000.0],
        "current_premium": [500.0, 2500.0, None],
        "expected_claims": [700.0, 1300.0, 2200.0],
        "expenses": [200.0, 500.0, 500.0],
    }
)
STILL = {"trend": 0, "lapse": 0, "lapse_slope": 0}


def project(line="medical", rates=RATES, *, years=1, start="rated", **assumptions):
    """One scenario, in which nothing moves but what is given."""
    stated = {"years": years, "start": start, "scenarios": {"only": STILL | assumptions}}
    return Results(project_blocks({line: rates.lazy()}, ProjectionSettings.model_validate(stated)))


def renewals(projected):
    with duckdb.connect() as db:
        db.execute("CREATE SCHEMA projections")
        for name in ("block", "factors"):
            db.from_arrow(projected(name).to_arrow()).create(f"projections.{name}")
        return db.sql(projected.outcome.views[0].query).pl().sort("year", "group_id")


@pytest.mark.parametrize("line", ["stop_loss", "medical"])
def test_with_no_trend_lapse_or_change_every_year_has_todays_premium(line):
    rows = renewals(project(line, years=5))
    assert rows["premium"].to_list() == [1000, 2000, 3000] * 5
    assert rows["claims"].to_list() == [700, 1300, 2200] * 5


def test_trend_lapse_and_enrollment_compound():
    rows = renewals(project(years=2, trend=["10%", "5%"], lapse=0.2, enrollment_change=0.02))
    assert rows.filter(group_id="A")["premium"].to_list() == pytest.approx([897.6, 897.6 * 1.05 * 0.8 * 1.02])
    assert rows.filter(group_id="A")["persistency"].to_list() == pytest.approx([0.8, 0.64])


def test_default_leverage_gives_the_stop_loss_filings_annual_trends():
    increases = renewals(project("stop_loss", trend=0.08))["increase"].to_list()
    assert increases == pytest.approx([12 * 0.012, 12 * 0.013, 12 * 0.022], abs=0.0005)


def test_unexpected_trend_hits_the_loss_ratio_at_once_and_the_rates_a_year_later():
    summary = project(years=2, trend=0.1, unexpected_trend=[0.11, 0])("summary")
    assert summary["increase"].to_list()[1:] == pytest.approx([0.1, 0.21])
    assert summary["loss_ratio"].to_list() == pytest.approx([0.7, 0.77, 0.7])


def test_caps_and_floors_hold_back_an_increase_until_later_years():
    rows = renewals(project(years=3, start="current", rate_cap=0.5, rate_floor=-0.1))
    assert rows.filter(group_id="A")["premium"].to_list() == pytest.approx([750, 1000, 1000])
    assert rows.filter(group_id="B")["premium"].to_list() == pytest.approx([2250, 2025, 2000])
    assert rows.filter(group_id="C")["premium"].to_list() == pytest.approx([3000] * 3)


def test_lapse_rises_with_the_increase_and_the_healthier_leave():
    projected = project(trend=0.3, lapse=0.1, lapse_slope=0.5, lapse_threshold=0.1, anti_selection=0.25)
    ahead = projected("summary").row(1, named=True)
    assert ahead["lapse"] == pytest.approx(0.2)
    assert ahead["premium"] == pytest.approx(6000 * 0.8 * 1.3)
    assert ahead["claims"] == pytest.approx(4200 * (0.9 - 0.1 * 0.75) * 1.3)


def test_margin_is_after_expenses_as_rated_or_as_assumed():
    assert project()("summary")["margin"].to_list() == [600, 600]
    assert project(expense_ratio=0.25)("summary")["margin"].to_list() == [300, 300]
    assert renewals(project(expense_ratio=0.25))["expenses"].to_list() == [250, 500, 750]


def test_the_increase_for_a_target_is_trended_claims_over_the_target():
    (target,) = project(trend=0.1, target_loss_ratio=0.6, rate_cap=0.2)("targets").to_dicts()
    assert target["increase"] == pytest.approx(0.7 * 1.1 / 0.6 - 1)
    assert not target["within_limits"]


def test_renewing_at_the_target_meets_it_in_spite_of_anti_selection():
    projected = project(
        "stop_loss",
        years=3,
        trend=0.1,
        lapse_slope=0.5,
        anti_selection=0.4,
        renew_at="target",
        target_loss_ratio=0.6,
    )
    assert projected("summary")["loss_ratio"].to_list()[1:] == pytest.approx([0.6] * 3, abs=1e-5)
    assert "audit.findings" not in projected.outcome.tables


@pytest.mark.parametrize(
    ("assumptions", "words"),
    [
        ({"rate_cap": 0.05}, "rate_cap or rate_floor forbids"),
        ({"lapse_slope": 2, "anti_selection": 1}, "no increase"),
    ],
)
def test_a_target_out_of_reach_is_a_warning(assumptions, words):
    projected = project(renew_at="target", target_loss_ratio=0.3, **assumptions)
    assert words in projected("findings")["message"].item()


def test_the_bridge_gives_each_cause_its_own_amount():
    projected = project(
        rates=RATES.head(1),
        start="current",
        trend=0.1,
        lapse=0.1,
        lapse_slope=0.25,
        enrollment_change=0.05,
        rate_cap=0.5,
    )
    assert dict(projected("bridge").select("cause", "amount").rows()) == {
        "opening premium": 500,
        "lapse": -50,
        "lapse from increases": -50,
        "enrollment": 20,
        "trend": 42,
        "rate correction": 462,
        "caps and floors": -294,
    }


@settings(max_examples=10)
@given(
    trend=st.floats(-0.2, 0.4),
    unexpected_trend=st.floats(-0.2, 0.2),
    lapse=st.floats(0, 0.5),
    lapse_slope=st.floats(0, 1),
    enrollment_change=st.floats(-0.3, 0.3),
    rate_cap=st.floats(0, 1),
    start=st.sampled_from(["rated", "current"]),
)
def test_bridge_groups_and_summary_add_up_to_the_same_cent(**assumptions):
    projected = project("stop_loss", years=2, **assumptions)
    cents = (pl.col("amount") * 100).round().cast(pl.Int64)
    premiums = [round(100 * each) for each in projected("summary")["premium"]]
    bridge = projected("bridge").group_by("year", maintain_order=True)
    assert bridge.agg(cents.sum())["amount"].to_list() == premiums[1:]
    assert bridge.agg(cents.first())["amount"].to_list() == premiums[:-1]
    groups = renewals(projected).group_by("year", maintain_order=True).agg(100 * pl.col("premium").sum())
    assert groups.to_series(1).to_list() == pytest.approx(premiums[1:], abs=0.51)


def test_projected_statements_run_from_premium_to_earnings_after_taxes():
    statement = project(investment_income=0.03, tax_rate=0.38)("statements").filter(year=1)
    assert statement["amount"].to_list() == [6000, 4200, 1800, 1200, 600, 180, 780, 296.4, 483.6]
    assert statement["ratio_to_premium"][1] == pytest.approx(0.7)


def test_the_default_scenarios_rank_by_claims_in_every_year():
    summary = Results(project_blocks({"stop_loss": RATES.lazy()}, ProjectionSettings()))("summary")
    for year in (1, 2, 3):
        ranked = summary.filter(year=year).sort("claims")["scenario"].to_list()
        assert ranked == ["optimistic", "best_estimate", "pessimistic"]


def test_the_most_specific_assumption_wins():
    stated = ProjectionSettings.model_validate(
        {
            "assumptions": {"trend": 0.01, "lapse": 0.02, "tax_rate": 0.3},
            "lines": {"medical": {"trend": 0.03, "lapse": 0.04}},
            "scenarios": {"plain": None, "own": {"trend": 0.05, "lines": {"stop_loss": {"trend": 0.06}}}},
        }
    )
    cases = [("stop_loss", "plain"), ("medical", "plain"), ("medical", "own"), ("stop_loss", "own")]
    assert [stated.resolve(*case).trend[0] for case in cases] == [0.01, 0.03, 0.05, 0.06]
    assert (stated.resolve("medical", "own").lapse, stated.resolve("medical", "own").tax_rate) == (
        (0.04,),
        0.3,
    )


def test_the_samples_settings_equal_the_defaults():
    sample, default = load_settings(RAW / "projections", ProjectionSettings), ProjectionSettings()
    for name in default.scenarios:
        assert sample.resolve("medical", name).model_dump() == default.resolve("medical", name).model_dump()


@pytest.mark.parametrize(
    ("text", "key"),
    [
        ("years: 6", "years"),
        ("assumptions: {trend: 8}", "assumptions.trend"),
        ("assumptions: {trend: .nan}", "assumptions.trend"),
        ("assumptions: {trend: []}", "assumptions.trend"),
        ("assumptions: {rate_cap: no}", "assumptions.rate_cap"),
        ("lines: {medical: {lapse: -1%}}", "lines.medical.lapse"),
        ("lines: {dental: {}}", "dental"),
        ("scenarios: {bad: {target_loss_ratio: 65}}", "scenarios.bad.target_loss_ratio"),
        ("assumptions: {rate_cap: 5%, rate_floor: [0, 6%]}", "rate_floor is above rate_cap"),
        ("leverage: {50000: 2}", "leverage"),
    ],
)
def test_an_assumption_out_of_range_names_its_key(tmp_path, text, key):
    (tmp_path / "settings.yaml").write_text(text)
    with pytest.raises(InputError, match=key):
        load_settings(tmp_path, ProjectionSettings)


def test_a_block_that_is_absent_or_empty_is_skipped():
    assert "skipped" in project_blocks({}, ProjectionSettings()).notes[0]
    assert "skipped" in project(rates=RATES.clear()).outcome.notes[0]


def test_rates_without_expected_claims_are_not_projected_and_say_so():
    projected = project(rates=RATES.drop("expected_claims"))
    assert "no column expected_claims" in projected("findings")["message"].item()
    assert not projected.outcome.views


def test_the_sample_run_projects_every_rated_group(warehouse):
    projected = warehouse.sql("SELECT line, count(*) FROM projections.renewals GROUP BY ALL").fetchall()
    rated = warehouse.sql(
        "SELECT 'medical', 9 * count(*) FROM medical.renewal_rates "
        "UNION ALL SELECT 'stop_loss', 9 * count(*) FROM stop_loss.specific_rates"
    ).fetchall()
    assert dict(projected) == dict(rated)


def test_history_holds_the_same_renewals(warehouse):
    totals = "SELECT count(*), sum(premium), sum(claims), sum(expenses) FROM "
    latest = warehouse.sql(totals + "projections.renewals").fetchall()[0]
    assert warehouse.sql(totals + "history.projections_renewals").fetchall()[0] == pytest.approx(latest)
