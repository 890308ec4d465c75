"""Claims files that hold only a part of the claims. All are made up."""

from datetime import date, timedelta

import polars as pl
import pytest

from ratemill.actuarial.experience.decrements import TERMINATION
from ratemill.actuarial.experience.study import Study
from ratemill.actuarial.experience.windows import Window
from ratemill.features.disability import extracts
from ratemill.features.disability.extracts import partial_extracts
from ratemill.features.disability.settings import DisabilitySettings
from ratemill.features.disability.tables import TERMINATION_CELLS

VALUATION = date(2020, 12, 31)
FLAT = {"termination": [{"name": "flat", "rate": 1 - 0.98**12}]}
MAN = "G,1978-01-01,M,6,1000,2010-01-01,"


@pytest.mark.parametrize(
    ("lengths", "first_end", "found"),
    [
        ([None], 99, ["open_claims_only"]),
        ([200, 700], 7, ["closed_claims_only"]),
        ([None, 700], 23, ["long_claims_only"]),
        ([None, 200, 700], 7, []),
    ],
)
def test_a_file_without_open_closed_or_short_claims_is_noticed(lengths, first_end, found):
    days = [VALUATION - timedelta(10 * back) for back in range(150)]
    rows = [(day, length and day + timedelta(length)) for day in days for length in lengths]
    claims = pl.DataFrame(rows, {"disability_date": pl.Date, "end_date": pl.Date}, orient="row")
    claims = claims.filter((pl.col("end_date") <= VALUATION).fill_null(True))
    cells = pl.LazyFrame({"duration_month": range(7, 40), "exposure": 100.0, "expected": 3.0})
    cells = cells.with_columns(actual=3.0 * (pl.col("duration_month") >= first_end))
    assert [check for check, _ in partial_extracts(claims, cells, VALUATION)] == found


DISABLED = pl.col("disability_date")
CLAIMS = pl.DataFrame({"disability_date": pl.date_range(date(2015, 1, 1), VALUATION, "4d", eager=True)})
CLAIMS = CLAIMS.with_row_index("life_id").with_columns(
    group_id=pl.format("G{}", pl.col("life_id") % 3),
    sex=pl.lit("M"),
    elimination_months=6,
    end_date=pl.when(pl.col("life_id") % 2 == 0).then(DISABLED + timedelta(300)),
)


def said(doubts):
    return " ".join(f"{check}: {message}" for check, message in doubts)


def test_one_group_without_open_claims_is_noticed():
    closed = CLAIMS.filter((pl.col("group_id") != "G1") | (pl.col("end_date") <= VALUATION))
    assert "group_id G1 seem to be closed" in said(extracts.segments_without_open_claims(closed, VALUATION))
    assert not said(extracts.segments_without_open_claims(CLAIMS, VALUATION))


@pytest.mark.parametrize(("deaths", "recoveries", "warns"), [(20, 0, True), (20, 80, False), (100, 0, False)])
def test_deaths_alone_are_noticed_unless_they_are_all_that_the_basis_expects(deaths, recoveries, warns):
    counts = {"actual_deaths": deaths, "actual_recoveries": recoveries, "actual": deaths + recoveries}
    cells = pl.LazyFrame({"duration_month": 9, "expected": 100, **counts})
    assert ("recoveries_missing" in said(extracts.deaths_only(cells))) == warns


def test_recoveries_that_start_late_are_noticed_though_deaths_go_on():
    quarters = pl.date_range(date(2015, 1, 1), VALUATION, "1q", eager=True)
    cells = pl.LazyFrame({"quarter": quarters}).with_columns(
        group_id=pl.lit("G"), sex=pl.lit("M"), elimination_months=6, duration_month=9, age=40, exposure=500.0
    )
    cells = cells.with_columns(
        actual_deaths=8.0, actual_recoveries=8.0 * (pl.col("quarter").dt.year() > 2017)
    )
    settings = DisabilitySettings()
    study = Study(
        TERMINATION_CELLS, "Made up", TERMINATION, cells, [], settings.standard, window=Window(settings)
    )
    [found] = extracts.ends_by_reason(study)
    assert "recoveries seem to start on 2018-01-01" in found.message


def test_study_start_does_not_excuse_a_reserve_that_lacks_earlier_claims():
    lives = pl.DataFrame({"coverage_start": date(2015, 1, 1), "coverage_end": VALUATION})
    start = date(2018, 1, 1)
    late, purged = start <= DISABLED, (start <= pl.col("end_date")).fill_null(True)
    found = [
        said(extracts.claims_before_study(lives, CLAIMS.filter(kept), start, VALUATION))
        for kept in (late, purged)
    ]
    assert "2017-01-01 to 2017-12-31 has cover and 0 claims" in found[0]
    assert not found[1]


@pytest.mark.parametrize(("days", "warns"), [(0, False), (300, False), (100, True)])
def test_claimants_who_alone_leave_are_noticed_unless_their_claims_end_their_cover(days, warns):
    claims = CLAIMS.drop_nulls("end_date").with_columns(coverage_end=DISABLED + timedelta(days))
    assert ("leavers_missing" in said(extracts.only_claimants_leave(claims, VALUATION))) == warns


def test_a_yearly_benefit_warns_until_its_unit_is_stated_and_a_last_part_month_is_no_fault(study):
    files = {
        "lives": [f"{n},G,1978-01-01,M,6,24000,2010-01-01,2020-01-09" for n in range(10)],
        "claims": pl.DataFrame(
            {"claim_id": ["A", "B"], "life_id": ["1", "2"], "disability_date": [date(2020, 1, 10)] * 2}
        ).with_columns(benefit_end_date=pl.Series([date(2021, 1, 9), date(2021, 1, 5)])),
    }
    settings = {"termination": [{"name": "none", "rate": 0}], "claims_held": "open", "interest_rate": 0}
    unset = study("disability", settings=settings, **files)
    assert set(unset("findings")["check_name"]) == {"just_after_cover", "benefit_not_monthly"}
    stated = study("disability", settings=settings | {"benefit_per": "year", "grace_days": 1}, **files)
    assert stated("ltd_reserves")["reserve_table"].to_list() == pytest.approx([2000, 0])
    assert not stated.messages()


def test_open_claims_alone_give_a_reserve_on_the_table_to_their_scheduled_end(study):
    settings = FLAT | {"claims_held": "open", "future_end_dates": "benefit_end", "interest_rate": 0}
    result = study(
        "disability", settings=settings, lives=[f"1,{MAN}"], claims=["A,1,2020-01-01,,2021-02-28,"]
    )
    reserve = result("ltd_reserves").select("reserve_table", "reserve_experience").row(0)
    assert reserve == pytest.approx((980 + 960.4, None))
    assert result("ltd_incidence").is_empty()
    assert "withheld" in result.outcome.notes[0]


def with_late_deaths(study, early, late, **settings):
    """Recoveries in month 10, deaths in month 61, and one claim that is open after 72 months."""
    ends = ["2015-10-15,recovery"] * early + ["2020-01-15,death"] * late + [","]
    claims = [f"{n},{n},2015-01-01,,{end}" for n, end in enumerate(ends)]
    settings |= {"termination": [{"name": "level", "rates": [1 - 0.98**12] * 30}], "interest_rate": 0}
    return study("disability", settings=settings, lives=[f"{n},{MAN}" for n in range(40)], claims=claims)


def level_reserve(ae):
    """The 264 payments from January 2021 to December 2042, the month before age 65."""
    return sum(1000 * (1 - 0.02 * ae) ** month for month in range(1, 265))


def test_a_thin_band_takes_the_whole_studys_ae_and_the_ledger_says_so(study):
    result = with_late_deaths(study, 10, 0)
    whole = 10 / (0.02 * (10 * 4 + 66))
    assert result("ltd_reserves")["reserve_experience"].item() == pytest.approx(level_reserve(whole))
    [statement] = result("audit.assumptions", subject="thin segments")["statement"]
    assert "61+ (0 terminations, A/E 0%)" in statement
    own = with_late_deaths(study, 10, 0, thin_band_below=0)
    assert own("ltd_reserves")["reserve_experience"].item() == pytest.approx(level_reserve(0))


@pytest.mark.parametrize(("early", "late", "warns"), [(10, 1, False), (10, 6, True), (3, 1, True)])
def test_a_thin_band_warns_if_it_is_unlike_the_rest_or_all_are_thin(study, early, late, warns):
    said = with_late_deaths(study, early, late).messages(
        table_name="studies.ltd_reserves", check_name="thin_band"
    )
    assert (f"61+ ({late} termination" in said) == warns


def test_an_end_date_that_the_reserve_ignores_warns(study):
    result = study("disability", settings=FLAT, lives=[f"1,{MAN}"], claims=["A,1,2015-01-01,,2022-01-01,"])
    assert "future_end_dates: benefit_end" in result.messages(table_name="studies.ltd_reserves")


def test_older_open_claims_that_are_missing_are_told_from_a_limit_on_the_benefit_period():
    claims = CLAIMS.with_columns(
        end_reason=pl.when(pl.col("end_date").is_not_null()).then(pl.lit("recovery"))
    )
    old = pl.col("end_date").is_null() & (date(2018, 1, 1) > DISABLED)
    assert "before 2018-01-0" in said(extracts.older_claims_closed(claims.filter(~old), VALUATION))
    assert not said(extracts.older_claims_closed(claims, VALUATION))
    for day, reason in [(DISABLED.dt.offset_by("3y"), "expiry"), (date(2018, 6, 30), "settlement")]:
        ended = claims.with_columns(
            end_date=pl.when(old).then(day).otherwise("end_date"),
            end_reason=pl.when(old).then(pl.lit(reason)).otherwise("end_reason"),
        )
        assert not said(extracts.older_claims_closed(ended, VALUATION))


@pytest.mark.parametrize(("actual", "expected", "warns"), [(95, 2, True), (25, 2, False), (95, 80, False)])
def test_a_month_in_which_most_claims_recover_is_noticed_unless_the_basis_has_it(actual, expected, warns):
    cells = pl.LazyFrame({"duration_month": 24, "exposure": 100, "actual": actual, "expected": expected})
    assert ("in month 24" in said(extracts.mass_ends(cells))) == warns


def test_the_ledger_gives_the_reserve_at_the_limits_of_its_ae(study):
    result = with_late_deaths(study, 10, 0)
    whole = result.overall("ltd_termination")
    low, high = (level_reserve(whole[limit]) for limit in ("ae_upper", "ae_lower"))
    [statement] = result("audit.assumptions", subject="range on experience")["statement"]
    assert f"{low:,.0f} to {high:,.0f} at 95%" in statement


def test_the_ledger_names_the_durations_that_no_claim_has_reached(study):
    settings = {"termination": [{"name": "flat", "rates": [0.2], "ultimate_rate": 0.2}]}
    result = study("disability", settings=settings, lives=[f"1,{MAN}"], claims=["A,1,2019-06-01,,,"])
    [statement] = result("audit.assumptions", subject="segments without experience")["statement"]
    assert statement.endswith("no exposure yet: 25-60; 61+")
