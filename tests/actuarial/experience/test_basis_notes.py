from datetime import date

import polars as pl
import pytest

from ratemill.actuarial.experience.basis import Basis, as_rates
from ratemill.studies import GeneralStudy, study_census

CENTRAL_AGES = as_rates(pl.DataFrame({"age": [22, 27, 32], "rate": 0.01, "months": 12}))


@pytest.mark.parametrize(("banded", "served"), [(False, range(20, 35)), (True, range(22, 37))])
def test_an_end_age_stands_for_its_own_band_and_no_further(banded, served):
    cells = pl.DataFrame({"age": range(15, 45)})
    held = Basis("own", CENTRAL_AGES, banded).holds_age(cells)
    assert cells.filter(~held)["age"].to_list() == list(served)


def reserve(study, as_of="2020-12-31", **basis):
    """One claim, a year old, with 48 payments left and a table that ends after the first 12."""
    lives = pl.DataFrame({"life_id": "A", "birth_date": "1960-01-01", "coverage_start": "2019-01-01"})
    return study(
        "disability",
        as_of,
        settings={
            "incidence": [{"name": "flat", "rate": 0.003}],
            "termination": [{"name": "select", "rates": [0.5, 0.3], **basis}],
            "interest_rate": 0,
        },
        lives=lives.with_columns(
            group_id=pl.lit("G"), sex=pl.lit("M"), elimination_months=3, monthly_benefit=1000
        ),
        claims=pl.DataFrame({"claim_id": "1", "life_id": "A", "disability_date": "2020-01-01"}),
    )


def test_a_reserve_past_a_select_table_says_how_much_is_held_flat_until_that_is_accepted_or_replaced(study):
    payments = [1000 * 0.7 ** (month / 12) for month in range(1, 49)]
    held = reserve(study)
    assert held("ltd_reserves")["reserve_table"].item() == pytest.approx(sum(payments))
    row = held(
        "assumptions", pl.col("statement").str.contains("held flat"), table_name="studies.ltd_reserves"
    )
    assert row["figure"].item() == pytest.approx(sum(payments[12:]))
    assert "accept: [held_durations]" in held.messages(table_name="studies.ltd_reserves")

    accepted = reserve(study, accept=["held_durations"])
    assert "held flat" in accepted.assumed() and "held flat" not in accepted.messages()

    replaced = reserve(study, ultimate_rate=0)
    assert replaced("ltd_reserves")["reserve_table"].item() == pytest.approx(sum(payments[:12]) + 36 * 700)
    assert "held flat" not in replaced.assumed() + replaced.messages()


def test_a_claim_older_than_its_table_warns_under_each_result(study):
    """Months 4 to 36 are exposed, and the last 12 of those 33 are past the table."""
    result = reserve(study, "2022-12-31")
    termination, open_claims = (
        {"table_name": f"studies.ltd_{name}"} for name in ("termination", "open_claims")
    )
    [message] = result.messages(**termination).splitlines()
    assert "after month 24, so 36.4% of exposure is left out" in message and "ultimate_rate" in message
    assert result("assumptions", subject="select: later durations", **termination)["figure"].item() == 12
    past = sum(0.5 ** (9 / 12) * 0.7 ** (1 + quarter / 4) for quarter in range(1, 5))
    assert result("assumptions", topic="extended", **open_claims)["figure"].item() == pytest.approx(past)
    assert "held flat" in result.messages(**open_claims)
    assert "100.0% of the reserve" in result.messages(table_name="studies.ltd_reserves")


def test_a_census_that_outlasts_any_basis_warns_in_a_folder_and_as_a_frame(study):
    census = pl.DataFrame({"id": "A", "entry_date": date(2017, 1, 1)}).with_columns(
        exit_date=pl.lit(None, pl.Date), status=pl.lit(None, pl.String)
    )
    keys = {"expected": [{"name": "flat", "rate": 0.1}, {"name": "select", "rates": [0.3, 0.2, 0.1]}]}
    said = "select has no rate for durations after month 36, so 25.0% of exposure"
    result = study("experience", settings={"studies": {"exits": keys}}, census=census)
    assert said in result.messages(id="exits") and said in result.assumed(id="exits")
    with pytest.warns(UserWarning, match=said):
        study_census(census, GeneralStudy(**keys), date(2020, 12, 31))


def test_grouped_rows_without_a_stated_rate_are_warned_of_for_the_table_that_they_use(study):
    header = "quarter,age,sex,elimination_months,lives,claims,expected_per_1000"
    result = study("ltd_grouped", incidence=[header, "2020Q1,42,M,6,1000,1,2", "2020Q1,80,M,6,1000,5,"])
    assert [line[:25] for line in result.messages(check_name="held_ages").splitlines()] == [
        "Basis manual is held flat"
    ]


@pytest.mark.parametrize(("volume", "warns"), [(1_000, False), (100_000, True)])
def test_ages_past_a_table_are_counted_and_warn_where_they_matter(study, volume, warns):
    result = study("life", grouped=["age,sex,volume,claim_amount", "62,M,1000000,0", f"80,M,{volume},0"])
    figure = result("assumptions", topic="extended")["figure"].item()
    total = result.overall("life_grouped", "amount")["expected"]
    assert figure / total == pytest.approx(volume / (1_000_000 + volume))
    assert bool(result.messages(check_name="held_ages")) == warns


def test_a_general_study_warns_of_held_ages_under_its_own_id(study, tmp_path):
    (tmp_path / "own.xml").write_text(
        "<XTbML><Table><MetaData><TableDescription>Unisex</TableDescription>"
        "<AxisDef><AxisName>Age</AxisName></AxisDef></MetaData>"
        '<Values><Axis><Y t="40">0.1</Y><Y t="41">0.2</Y></Axis></Values></Table></XTbML>'
    )
    result = study(
        "experience",
        settings={"studies": {"exits": {"expected": [{"name": "own", "xtbml": ["own.xml"]}]}}},
        census=pl.DataFrame(
            {"id": "A", "entry_date": "2018-01-01", "exit_date": "", "status": "", "age": 40}
        ),
        own=tmp_path / "own.xml",
    )
    assert "40.0% of expected" in result.messages(id="exits", check_name="held_ages")
