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


def test_incidence_comes_back_from_the_mature_quarters_and_from_completion(planted):
    mature = planted("summary").filter(study="ltd_incidence", dimension="year", measure="count").head(9)
    claims, expected = mature["actual"].sum(), mature["expected"].sum()
    assert claims / expected == pytest.approx(1.3, abs=1.96 * claims**0.5 / expected)
    latest = (
        planted("summary").filter(study="ltd_incidence", level="2013", measure="count").row(0, named=True)
    )
    assert latest["ae_upper"] < 1.3
    assert latest["ae_completed"] == pytest.approx(1.3, abs=0.2)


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
