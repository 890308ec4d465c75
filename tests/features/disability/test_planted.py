"""A simulated census gives back the A/E planted in it."""

import polars as pl
import pytest

from benchmarks.samples import studies as simulated


@pytest.fixture(scope="module")
def planted(study, ltd_manual):
    lives, claims = simulated.disability(ltd_manual, 60_000, incidence=1.3, termination=0.7)
    return study(
        "disability", "2013-12-31", lives=lives, claims=claims.filter(pl.col("report_date").dt.year() < 2014)
    )


def test_incidence_comes_back_from_the_mature_years(planted):
    mature = planted("summary", study="ltd_incidence", dimension="year", measure="count").head(9)
    claims, expected = mature["actual"].sum(), mature["expected"].sum()
    assert claims / expected == pytest.approx(1.3, abs=1.96 * claims**0.5 / expected)


def test_completion_restores_the_claims_of_the_latest_year(study, ltd_manual):
    # Five times the table gives many claims from few lives. One elimination period gives them one report lag.
    lives, claims = simulated.disability(ltd_manual, 200_000, incidence=5 * 1.3)
    lives = lives.filter(elimination_months=3)
    claims = claims.join(lives, on="life_id", how="semi")
    reported = claims.filter(pl.col("report_date").dt.year() < 2014)
    settings = {"incidence": [{"name": "manual", "factor": 5}]}
    result = study("disability", "2013-12-31", settings, lives=lives, claims=reported)

    years = result("summary", study="ltd_incidence", dimension="year", measure="count")
    year = pl.col("disability_date").dt.year()
    assert dict(years.select("level", "actual").rows()) == dict(
        reported.group_by(year.cast(str)).len().rows()
    )
    assert result.overall("ltd_incidence")["ae_completed"] == pytest.approx(1.3, abs=0.025)
    latest = years.row(-1, named=True)
    assert latest["ae_upper"] < 1.2
    assert latest["ae_completed"] == pytest.approx(1.3, abs=0.06)
    incurred = claims.filter(year == 2013).height
    assert latest["ae_completed"] * latest["expected"] == pytest.approx(incurred, rel=0.03)


@pytest.mark.parametrize("measure", ["count", "amount"])
def test_termination_comes_back(planted, measure):
    assert planted.detects(0.7, "ltd_termination", measure)


def test_slower_terminations_leave_more_claims_open_and_raise_the_reserve(planted):
    late = planted("ltd_open_claims").filter(duration_quarter=12)
    assert late["actual"].sum() > late["expected"].sum()
    table, proposed, experience = (
        planted("ltd_reserves")
        .select(pl.sum("reserve_table", "reserve_proposed", "reserve_experience"))
        .row(0)
    )
    assert table < proposed < experience
