"""The case study's printed runout, and damaged input."""

import polars as pl
import pytest
from support import RAW

RUNOUT = "incurral_quarter,duration,earned_premium,paid,open_reserve,ibnr_reserve,paid_to_date"


@pytest.fixture(scope="module")
def sample(study):
    return study(RAW / "ltd_grouped")


def test_the_runout_matches_gld_4(sample):
    runout = sample("ltd_runout").with_columns(percent=(100 * pl.col("loss_ratio")).round(1))
    first = [
        71.0,
        90.8,
        110.1,
        105.1,
        104.1,
        105.5,
        94.9,
        95.9,
        89.4,
        83.9,
        83.9,
        83.9,
        83.9,
        83.9,
        83.4,
        83.4,
    ]
    assert runout["percent"].head(16).to_list() == first
    latest = [83.4, 87.1, 92.7, 88.0, 77.5, 76.7, 78.0, 74.2, 72.3, 69.0, 68.2, 76.9]
    assert runout.filter("is_latest")["percent"].to_list() == latest


def test_the_printed_credits_are_one_months_interest_a_quarter(study, sample):
    rows = pl.read_csv(RAW / "ltd_grouped" / "runout.csv").drop("investment_credit")
    computed = study("ltd_grouped", settings={"interest_rate": 1.005**4 - 1}, runout=rows)("ltd_runout")
    rounded = (computed["investment_credit"] / 100 + 1e-9).round() * 100
    assert rounded.to_list() == sample("ltd_runout")["investment_credit"].to_list()


def test_a_damaged_runout_loses_only_what_cannot_be_trusted(study):
    rows = [
        RUNOUT,
        *["1Q20,0,100,10,50,20,10", "1Q20,1,100,10,50,0,20", "1Q20,2,100,10,50,0,20", "1Q20,3,100,5,40,0,"],
        *["2Q20,0,100,10,50,20,", "2Q20,2,100,10,50,0,"],
        *["4Q20,0,0,10,50,20,", "4Q20,1,0,10,50,20,"],
    ]
    result = study("ltd_grouped", runout=rows)
    assert result("rejects").select("row", "column_name").rows() == [
        (4, "paid_to_date"),
        (5, "duration"),
        (7, "duration"),
    ]
    assert result("ltd_runout")["duration"].to_list() == [0, 1, 0, 0]
    assert result("ltd_runout")["loss_ratio"][-1] is None
    assert "left out 1 row after the valuation date" in result.messages()
