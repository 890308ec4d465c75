import polars as pl
import pytest

MAN = "G,1978-01-01,M,6,1000,2020-01-01,"
FLAT = {"termination": [{"name": "flat", "rate": 1 - 0.98**12}]}


def test_months_count_by_how_and_when_the_claim_ends(study):
    ends = {
        "death": "2020-08-05,death",
        "expiry": "2020-09-09,expiry",
        "waiting": "2020-07-30,recovery",
        "unfinished": "2020-12-31,recovery",
        "unexplained": "2020-08-30,",
    }
    lives = [f"{name},{name},1978-01-01,M,6,1000,2020-01-01," for name in ends]
    result = study(
        "disability", lives=lives, claims=[f"{n},{n},2020-01-31,,{end}" for n, end in ends.items()]
    )
    # At age 42, months 7 to 11 print 0.04, 0.04, 0.04, 0.03 and 0.03.
    # Month 8 runs from 31 August to 29 September.
    assert result.totals("ltd_termination", group_id="death") == pytest.approx((1, 1, 0.04))
    assert result.totals("ltd_termination", group_id="expiry") == pytest.approx((4 / 3, 0, 0.04 * 4 / 3))
    assert result.totals("ltd_termination", group_id="waiting") == (0, 0, 0)
    assert result.totals("ltd_termination", group_id="unfinished") == pytest.approx((5, 0, 0.18))
    assert result.totals("ltd_termination", group_id="unexplained") == pytest.approx((1, 0, 0.04))
    assert "no end_reason for 1 closed claim (disability/claims.csv row 6)" in result.messages()


def test_a_yearly_rate_becomes_monthly_at_a_constant_force_and_women_have_none(study):
    lives = [f"1,{MAN}", "2,G,1978-01-01,F,6,1000,2020-01-01,"]
    claims = ["A,1,2020-01-01,,,", "B,2,2020-01-01,,2020-08-15,death"]
    result = study("disability", "2022-12-31", lives=lives, claims=claims)
    third_year = result("ltd_termination").filter(pl.col("duration_month") > 24)
    assert (1 - third_year["expected"]).product() == pytest.approx(1 - 0.12)
    overall = result.overall("ltd_termination")
    assert (overall["exposure"], overall["actual"], overall["actual_uncovered"]) == (30, 0, 1)
    assert result("ltd_termination").filter(sex="F")["expected"].to_list() == [None, None]


@pytest.fixture(scope="module")
def four_claims(study):
    ends = [",", "2020-07-20,recovery", "2020-08-31,settlement", "2020-09-10,death"]
    claims = [f"{n},{n},2020-01-01,,{end}" for n, end in enumerate(ends)]
    return study("disability", settings=FLAT, lives=[f"{n},{MAN}" for n in range(4)], claims=claims)


def test_the_kaplan_meier_curve_stands_beside_the_tables(four_claims):
    curve = four_claims("ltd_survival")
    assert curve["survival"].to_list() == pytest.approx([3 / 4, 3 / 4, 3 / 8, 3 / 8, 3 / 8, 3 / 8])
    assert curve["table_survival"].to_list() == pytest.approx([0.98**months for months in range(1, 7)])
    # Greenwood on the log-log scale, for one event among four.
    assert curve.select("survival_lower", "survival_upper").row(0) == pytest.approx(
        (0.1279, 0.9605), abs=1e-4
    )


def test_expected_open_claims_allow_for_a_settlement(four_claims):
    quarters = four_claims("ltd_open_claims")
    assert quarters["actual"].to_list() == [4, 4, 1, 1]
    assert quarters["expected"].to_list() == pytest.approx([4, 4, 4 * 0.98**3 - 0.98, 4 * 0.98**6 - 0.98**4])


@pytest.mark.parametrize(
    ("valuation", "elapsed"), [("2020-12-31", 12), ("2020-04-15", 3.5), ("2020-09-10", 8 + 1 / 3)]
)
def test_a_reserve_is_the_sum_of_its_discounted_expected_payments(study, valuation, elapsed):
    treaty = {"quota_share": 0.5, "limit": 800}
    settings = FLAT | {"interest_rate": 0.04, "reinsurance": [treaty]}
    result = study("disability", valuation, settings, lives=[f"1,{MAN}"], claims=["A,1,2020-01-01,,,"])
    months = [month for month in range(7, 23 * 12 + 1) if month > elapsed]
    value = sum(
        1000 * 0.98 ** (month - max(elapsed, 6)) * 1.04 ** ((elapsed - month) / 12) for month in months
    )
    reserve = result("ltd_reserves").row(0, named=True)
    assert reserve["payments_left"] == len(months)
    assert (reserve["reserve_table"], reserve["reserve_net"]) == pytest.approx((value, 0.6 * value))


def test_the_reserve_on_experience_uses_the_observed_rate_of_its_band(four_claims):
    observed = 2 / 12
    segments = four_claims("proposed_rates").filter(study="ltd_termination")
    assert segments["ae"].item() == pytest.approx(observed / 0.02)
    value = sum(1000 * ((1 - observed) / 1.06 ** (1 / 12)) ** month for month in range(1, 22 * 12 + 1))
    assert four_claims("ltd_reserves")["reserve_experience"].item() == pytest.approx(value)


def test_a_young_claim_outlives_the_table_and_an_old_one_its_benefits(study):
    lives = [
        "1,G,2000-01-01,M,6,1000,2020-01-01,",
        "2,G,1950-01-01,M,6,1000,2015-01-01,",
        f"3,{MAN.replace('M', 'F')}",
    ]
    claims = ["young,1,2020-01-01,,,", "old,2,2016-01-01,,,", "woman,3,2020-01-01,,,"]
    result = study("disability", lives=lives, claims=claims)
    reserves = dict(result("ltd_reserves").select("claim_id", "reserve_table").rows())
    assert 50_000 < reserves["young"] < 100_000
    assert (reserves["old"], reserves["woman"]) == (0, None)
    assert "1 open claim (disability/claims.csv row 3)" in result.messages()


def test_a_study_start_leaves_out_the_months_begun_before_it(study):
    settings = {"study_start": "2020-09-02"}
    result = study("disability", settings=settings, lives=[f"1,{MAN}"], claims=["A,1,2020-01-01,,,"])
    assert result("ltd_termination")["duration_month"].to_list() == [10, 11, 12]
    assert result("ltd_incidence").is_empty()
