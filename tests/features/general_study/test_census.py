from datetime import date

import polars as pl
import pytest
from polars.testing import assert_frame_equal
from support import shared

from ratemill.errors import InputError
from ratemill.studies import GeneralStudy, study_census

HEADER = "id,entry_date,exit_date,status,plan,age,sex"
NAMES = {
    "n_claims": "events",
    "claims": "actual",
    "exposure": "exposure",
    "q_obs": "rate",
    "q_obs_lower": "rate_lower",
    "q_obs_upper": "rate_upper",
    "credibility": "credibility",
    "ae_q_exp": "ae",
    "ae_q_exp_lower": "ae_lower",
    "ae_q_exp_upper": "ae_upper",
    "adj_q_exp": "proposed_rate",
}
PEER_STUDIES = {
    "by_pol_yr": {},
    "by_cal_yr": {"calendar": True},
    "by_pol_yr_premium_weighted": {"weight": "premium"},
    "ae_by_pol_yr_inc_guar": {
        "by": ["inc_guar"],
        "expected": [{"name": "made_up", "rates": [0.005 * year for year in range(1, 16)]}],
    },
}


@pytest.fixture(scope="module")
def peer_cells(study):
    settings = {
        "columns": {"id": "pol_num", "entry_date": "issue_date", "exit_date": "term_date"},
        "studies": {
            name: {"file": "census_dat", "target": ["Surrender"], **more}
            for name, more in PEER_STUDIES.items()
        },
    }
    return study("experience", "2019-12-31", settings, census=shared("peers/exposure/census_dat.csv"))(
        "general"
    )


@pytest.mark.parametrize("name", PEER_STUDIES)
def test_the_general_study_matches_actxps(peer_cells, name):
    theirs = pl.read_csv(shared(f"peers/exposure/expected_{name}.csv"))
    theirs = theirs.select(pl.col(old).alias(new) for old, new in NAMES.items() if old in theirs)
    ours = peer_cells.filter(study=name).select(theirs.columns)
    assert_frame_equal(ours, theirs, check_dtypes=False, rel_tol=1e-11, abs_tol=1e-9)


def test_each_policys_exposure_matches_actxps():
    theirs = pl.read_csv(shared("peers/exposure/exposure_rows_sample.csv"))
    census = pl.read_csv(shared("peers/exposure/census_dat.csv"), try_parse_dates=True)
    census = census.join(theirs, on="pol_num", how="semi").rename(
        {"issue_date": "entry_date", "term_date": "exit_date"}
    )
    ours = study_census(census, GeneralStudy(target=["Surrender"], by=["pol_num"]), date(2019, 12, 31))
    assert_frame_equal(
        ours.select("pol_num", "period", "exposure"),
        theirs.select("pol_num", period="pol_yr", exposure="exposure"),
        check_dtypes=False,
        check_row_order=False,
        abs_tol=1e-9,
        rel_tol=0,
    )


def test_without_settings_every_exit_is_studied_by_policy_year(study):
    rows = [HEADER, "1,2019-01-01,2019-02-01,Lapse,,,", "2,2019-01-01,,Active,,,", "3,2020-12-31,,Active,,,"]
    cells = study("experience", census=rows)("general")
    assert cells.select("study", "period", "exposure", "actual").rows() == [
        ("exits", 1, 2, 1),
        ("exits", 2, 1, 0),
    ]


def test_one_event_in_one_trial_is_not_credible(study):
    cells = study("experience", census=[HEADER, "1,2019-01-01,2019-02-01,Lapse,,,"])("general")
    assert cells["credibility"].item() == pytest.approx(1536.58**-0.5, rel=1e-5)


def test_a_manuals_table_is_read_at_the_attained_age(study):
    basis = {"name": "filed", "tables": ["life_rates"], "per": "month", "scale": 0.001}
    settings = {
        "studies": {"deaths": {"period": "month", "expected": [basis, {"name": "flat", "rate": 0.1}]}}
    }
    cells = study("experience", settings=settings, census=[HEADER, "1,2019-01-01,,Active,a,44,F"])("general")
    assert cells["expected"].to_list() == pytest.approx([0.0001128] * 12 + [0.00012] * 12)
    assert cells["expected_flat"][0] == pytest.approx(1 - 0.9 ** (1 / 12))


def test_shards_change_nothing(study, monkeypatch):
    rows = [
        HEADER,
        *(f"{n},2015-{n % 12 + 1:02}-28,2018-03-{n % 28 + 1:02},Lapse,{n % 3},," for n in range(60)),
    ]
    settings = {"studies": {"all": {"by": ["plan"], "expected": [{"name": "a", "rates": [0.1, 0.2]}]}}}
    whole = study("experience", settings=settings, census=rows)
    monkeypatch.setattr("ratemill.features.general_study.census.SHARD_RECORDS", 25)
    assert_frame_equal(study("experience", settings=settings, census=rows)("general"), whole("general"))
    assert "a has no rate for" in whole.messages()


def test_contradictory_records_are_rejected(study):
    rows = [HEADER, "1,2019-01-01,2018-01-01,Lapse,,,", "2,2019-01-01,,Lapse,,,", "3,2019-01-01,,Active,,,"]
    result = study("experience", settings={"studies": {"a": {"target": ["Lapse", "Actve"]}}}, census=rows)
    assert "leaves before it enters" in result.reasons["1"]
    assert "no exit_date" in result.reasons["2"]
    assert "did you mean 'Active'" in result.messages()


def test_a_column_cannot_take_a_results_name(study):
    with pytest.raises(InputError, match="'period' is repeated or names a result"):
        study("experience", settings={"studies": {"a": {"by": ["period"]}}}, census=[HEADER])


def test_the_key_holds_the_columns_of_every_study_and_an_id_stays_private(study):
    rows = [HEADER, "1,2020-01-01,,Active,a,,", "2,2020-01-01,,Active,b,,"]
    settings = {"studies": {"plain": {}, "plans": {"by": ["plan"]}, "each": {"by": ["id"]}}}
    table = study("experience", settings=settings, census=rows).outcome.tables["studies.general"]
    assert set(table.key) == {"study", "period", "period_start", "plan", "id"}
    assert table.private == {"id"}
