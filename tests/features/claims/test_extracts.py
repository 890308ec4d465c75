"""From each cut of the made-up carrier's lines, the truth comes back or a warning says why not."""

from datetime import date

import numpy as np
import polars as pl
import pytest
from carrier.simulation.claim_lines import TREND, HealthPlan

from ratemill.errors import InputError

PAID_ON, INCURRED, PAID = pl.col("paid_date"), pl.col("incurred_date"), pl.col("paid")
END = date(2023, 12, 31)


@pytest.mark.slow
def test_exposure_paid_and_pooled_are_exact_and_incurred_and_trend_are_close(claims):
    plan = HealthPlan.draw(np.random.default_rng(1), 20_000)
    result = claims(enrollment=plan.enrollment(), lines=plan.paid_by(END))
    assert not result.checks
    found = result("experience")
    start, end = found.select("experience_start", "experience_end").row(0)
    lines = plan.lines.filter(INCURRED.is_between(start, end))
    people = lines.filter(PAID_ON <= END).group_by("group", "member_id").agg(PAID.sum())
    paid = people.group_by("group").agg(PAID.sum(), pooled=(PAID - 50_000).clip(0).sum()).sort("group")
    assert found.select("paid", "pooled_paid").rows() == [
        pytest.approx(row[1:], abs=0.005) for row in paid.rows()
    ]
    months = pl.date_range(start, end, "1mo", eager=True).to_frame("month")
    month, last = pl.col("month"), pl.col("month").dt.month_end()
    days = (
        (pl.min_horizontal("end_date", last) - pl.max_horizontal("start_date", month)).dt.total_days() + 1
    ).clip(0)
    exposed = (
        plan.spans.join(months, how="cross")
        .group_by("group_id")
        .agg((days / last.dt.day()).sum())
        .sort("group_id")
    )
    assert found["member_months"].to_list() == pytest.approx(exposed[:, 1].to_list(), abs=1e-6)

    assert found["total_claims"].sum() == pytest.approx(lines["paid"].sum(), rel=0.005)
    assert result("group_months")["incurred"].sum() == pytest.approx(plan.lines["paid"].sum(), rel=0.005)
    reserve = result("completion")["unpaid"].sum()
    assert reserve == pytest.approx(result("group_months")["incurred"].sum() - result.paid, abs=1)
    weights = dict(plan.lines.group_by("category").agg(PAID.sum()).rows())
    truth = TREND | {"all": np.average([*TREND.values()], weights=[weights[name] for name in TREND])}
    trends = {row["category"]: row for row in result("trend").to_dicts()}
    assert trends["all"]["annual_trend"] == pytest.approx(truth["all"], abs=0.01)
    assert trends["all"]["unadjusted"] > truth["all"] + 0.03  # so the mix did need allowing for
    assert all(row["low"] < truth[name] < row["high"] for name, row in trends.items())


def test_a_whole_extract_raises_no_warning(whole):
    assert not whole.checks
    assert "paid through 2023-12-31" in whole.assumed()


@pytest.mark.parametrize(
    ("kept", "checks"),
    [
        (date(2023, 12, 11) >= PAID_ON, {"paid_through"}),
        ((date(2023, 12, 1) > PAID_ON) | (pl.int_range(pl.len()) == pl.len() - 1), {"paid_through"}),
        (date(2023, 12, 1) > PAID_ON, set()),
    ],
    ids=["cut month", "stray line", "earlier month"],
)
def test_the_paid_through_month_is_the_last_whole_one(claims, plan, kept, checks):
    result = claims(lines=plan.paid_by(END).filter(kept))
    assert result.checks == checks
    assert set(result("experience")["paid_through"]) == {date(2023, 11, 30)}
    assert result.paid == pytest.approx(plan.paid_by(date(2023, 11, 30))["paid"].sum(), abs=0.005)


@pytest.mark.parametrize(
    ("kept", "window"),
    [
        (date(2022, 1, 1) <= PAID_ON, "2022-01-01 to 2023-12-31"),
        (date(2021, 7, 12) <= INCURRED, "2021-08-01 to 2023-12-31"),
        (date(2023, 9, 30) >= INCURRED, "2021-01-01 to 2023-09-30"),
        (date(2023, 9, 14) >= INCURRED, "2021-01-01 to 2023-08-31"),
    ],
)
def test_months_whose_claims_are_not_all_in_the_lines_have_no_incurred_claims(claims, plan, kept, window):
    result = claims(lines=plan.paid_by(END).filter(kept))
    months = result("group_months").drop_nulls("incurred")
    assert f"{months['month'].min()} to {months['month'].dt.month_end().max()}" == window
    assert result.checks <= {"paid_from"}


def in_month(day, month):
    return day.dt.strftime("%Y-%m") == month


@pytest.mark.parametrize(
    ("lost", "check", "said"),
    [
        (in_month(PAID_ON, "2023-04"), "missing_payments", "paid in 2023-04 are 0 lines"),
        (
            in_month(PAID_ON, "2023-12") & (pl.col("category") == "pharmacy"),
            "missing_payments",
            "in pharmacy paid in 2023-12",
        ),
        (in_month(INCURRED, "2022-06"), "missing_claims", "incurred in 2022-06"),
    ],
)
def test_missing_lines_put_every_group_in_doubt(claims, plan, lost, check, said):
    result = claims(lines=plan.paid_by(END).filter(~lost))
    assert said in result.messages(check_name=check)
    assert result("experience")["doubts"].str.contains(check).all()


def test_a_group_whose_claims_stop_or_whose_members_jump_is_warned_of(claims, plan):
    lines = plan.lines.filter(PAID_ON <= END, (pl.col("group") != "Cedar") | (INCURRED.dt.year() < 2023))
    spans = plan.enrollment()
    doubled = spans.filter(pl.col("end_date").is_null(), group_id="Birch")
    doubled = doubled.with_columns(pl.col("member_id", "subscriber_id") + "x", start_date=date(2023, 5, 1))
    result = claims(enrollment=spans.vstack(doubled), lines=lines.drop("group"))
    assert "from 2023-01 to 2023-12, and 0 claim lines incurred" in result.messages(
        check_name="few_claims", id="Cedar"
    )
    assert "in 2023-05 (such as claims/enrollment.parquet row" in result.messages(
        check_name="enrollment_jump", id="Birch"
    )
    assert result("experience", group_id="Alder")["doubts"].item() is None


@pytest.mark.parametrize("born", ["1d", "1mo", "1y"])
def test_shared_birth_dates_alone_are_no_sign_of_two_ids(claims, plan, born):
    assert not claims(
        enrollment=plan.enrollment().with_columns(pl.col("birth_date").dt.truncate(born))
    ).checks


@pytest.mark.parametrize(("old_end", "checks"), [(None, {"two_ids"}), (date(2023, 12, 1), set())])
def test_members_with_a_new_id_are_warned_of_while_the_old_one_runs(claims, plan, old_end, checks):
    spans, end = plan.enrollment(), pl.col("end_date")
    chosen = spans.filter(end.is_null(), pl.col("start_date").dt.year() < 2023, group_id="Birch")[::10]
    again = chosen.with_columns(pl.col("member_id") + "x", start_date=date(2023, 12, 1))
    is_chosen = pl.col("member_id").is_in(chosen["member_id"].implode()) & end.is_null()
    spans = spans.with_columns(end_date=pl.when(is_chosen).then(old_end).otherwise(end))
    result = claims(enrollment=spans.vstack(again))
    assert result.checks - {"no_cover"} == checks
    assert ("their months count twice" in result.messages(id="Birch")) == bool(checks)


@pytest.mark.parametrize("denied", ["D", "DENIED"])
@pytest.mark.parametrize("amount", [0.0, 80.0])
def test_denied_lines_are_warned_of_if_they_have_an_amount(claims, plan, denied, amount):
    lines = plan.paid_by(END).with_columns(CLM_STS=pl.lit("P"))
    others = lines[::12].with_columns(pl.col("claim_id") + "x", paid=amount, CLM_STS=pl.lit(denied))
    result = claims(lines=lines.vstack(others))
    assert ("CLM_STS" in result.messages(severity="warning")) == bool(amount)


IN_BIRCH = pl.col("group") == "Birch"


@pytest.mark.parametrize(
    ("change", "check", "group"),
    [
        (lambda lines: lines.filter(~(IN_BIRCH & in_month(PAID_ON, "2023-04"))), "few_claims", "Birch"),
        (
            lambda lines: lines.with_columns(PAID * (1 + 0.6 * (PAID_ON.dt.year() > 2022))),
            "amounts_step",
            None,
        ),
        (lambda lines: lines.with_columns(PAID.abs()), "unsigned_reversals", None),
        (
            lambda lines: lines.with_columns(pl.col("member_id").str.replace(r"\d$", "0")),
            "no_dependent_claims",
            "Birch",
        ),
    ],
    ids=["a group's month", "billed for paid", "positive reversals", "the subscriber's id"],
)
def test_lines_that_are_not_what_they_seem_put_the_group_in_doubt(claims, plan, change, check, group):
    result = claims(lines=change(plan.lines.filter(PAID_ON <= END)).drop("group"))
    assert result.checks == {check}
    assert group in result("findings")["id"].to_list()
    assert result("experience", group_id="Birch")["doubts"].item() == check


def test_a_span_that_a_later_extract_closes_is_warned_of_until_the_user_says_which_holds(claims, plan, whole):
    earlier = plan.enrollment(date(2022, 12, 31)).filter(pl.col("start_date").dt.year() < 2023)
    both = pl.concat([earlier, plan.enrollment()])
    assert "repeated_spans" in claims(enrollment=both).checks
    closed = claims(enrollment=both, settings={"repeated_spans": "closed"})
    assert closed("experience").equals(whole("experience"))


def test_a_renamed_category_is_not_expected_under_both_names(claims, plan, whole):
    name = pl.when(date(2023, 5, 1) <= INCURRED).then("new " + pl.col("category")).otherwise("category")
    renamed = claims(lines=plan.paid_by(END).with_columns(category=name))
    reserves = [each("completion")["unpaid"].sum() for each in (renamed, whole)]
    assert reserves[0] == pytest.approx(reserves[1], rel=0.2)


def test_a_stated_period_and_pooling_point_are_obeyed(claims, plan):
    period = {"experience_start": date(2021, 7, 1), "experience_end": date(2022, 12, 31)}
    found = claims(settings=period | {"pooling_point": 4000, "paid_through": date(2023, 3, 31)})("experience")
    lines = plan.lines.filter(INCURRED.is_between(*period.values()), date(2023, 3, 31) >= PAID_ON)
    people = lines.group_by("group", "member_id").agg(PAID.sum())
    assert found["pooled_paid"].sum() == pytest.approx(
        people.select((PAID - 4000).clip(0).sum()).item(), abs=0.005
    )


def test_premiums_give_loss_ratios_and_tie(claims, whole):
    months = [
        f"Alder,{month:%b %Y},1000"
        for month in pl.date_range(date(2022, 1, 1), date(2024, 1, 1), "1mo", eager=True)
    ]
    result = claims(
        premiums=[
            "group_id,month,premium",
            *months,
            "Birch,2023-01,5",
            "Birch,2023-03,50",
            "Nobody,2023-01,7",
        ]
    )
    alder = result("experience", group_id="Alder").row(0, named=True)
    assert alder["loss_ratio"] == pytest.approx(alder["total_claims"] / 12_000)
    assert result("experience", group_id="Birch")["loss_ratio"].item() is None
    assert "no premium for 2023-02, 2023-04" in result.messages(id="Birch")
    assert "row 27: the premium of 2023-01 is 5" in result.messages(id="Birch", check_name="odd_premium")
    assert not result.messages(id="Alder")
    assert [*result.control("premium").values()] == [25_062, -7, -1000, 24_055, 0]


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"lines": None}, "needs claims/lines.csv"),
        ({"settings": {"experience_end": date(2023, 6, 1)}}, "a month's last day"),
        ({"settings": {"experience_end": date(2019, 6, 30)}}, "only from 2021-01-01"),
        ({"enrollment": ["member_id,group_id,start_date", "Z,A,2021-01-01"]}, "spell member_id alike"),
        (
            {
                "lines": {
                    "jan": ["claim_id,member_id,incurred_date,paid_date,net", "1,M,2023-01-01,2023-01-02,5"]
                }
            },
            "lines/jan.csv: missing column paid",
        ),
    ],
)
def test_what_cannot_be_used_is_refused_with_its_cause(claims, change, said):
    with pytest.raises(InputError, match=said):
        claims(**change)
