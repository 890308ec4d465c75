"""Other people's data, against their published figures."""

from datetime import date

import polars as pl
import pytest
from support import shared

PAID = pl.col("paid")


def test_the_tuva_demo_is_read_with_no_mapping_and_its_two_faults_are_said(claims):
    files = {
        name: shared(f"peers/claims/{name}.csv")
        for name in ("eligibility", "medical_claim", "pharmacy_claim")
    }
    result = claims(enrollment=None, lines=None, **files)
    assert result("lines", category="pharmacy")["paid"].sum() == pytest.approx(188_000.97, abs=0.005)
    medical = pl.read_csv(files["medical_claim"], columns=["claim_id", "claim_type", "paid_amount"])
    once = medical.filter(claim_type="institutional").unique("claim_id")["paid_amount"].sum()
    assert f"counts once: ${once:,.2f}" in result.messages(check_name="repeated_amounts")
    assert "allows no completion" in result.messages(check_name="no_paid_dates")
    assert result("experience").select("group_id", "total_claims").rows() == [("medicare", None)]
    assert result.control("paid")["in files"] == pytest.approx(
        medical["paid_amount"].sum() + 188_000.97, abs=0.005
    )


def test_a_real_lag_triangle_gives_its_chain_ladder_reserve(claims):
    wide = pl.read_csv(shared("peers/claims/usmedclaim.csv"), infer_schema_length=None)
    wide = wide.with_columns(incurred_date=(pl.col("incurred") + "-01").str.to_date("%Y-%b-%d"))
    lag = pl.col("variable").str.slice(2).cast(pl.Int64) - 1
    lines = wide.unpivot(
        pl.selectors.starts_with("DY"), index="incurred_date", value_name="paid"
    ).drop_nulls()
    lines = lines.select(
        "incurred_date",
        "paid",
        claim_id=pl.int_range(pl.len()),
        member_id=0,
        paid_date=pl.col("incurred_date").dt.offset_by(pl.format("{}mo", lag)).dt.month_end(),
    )
    enrollment = wide.select(
        member_id=pl.int_ranges("members"),
        group_id=pl.lit("plan"),
        start_date="incurred_date",
        end_date=pl.col("incurred_date").dt.month_end(),
    ).explode("member_id")
    result = claims(enrollment=enrollment, lines=lines)
    months = result("completion")
    assert months["members"].to_list() == wide["members"].to_list()
    assert (months["chain_ladder"] - months["paid"]).sum() == pytest.approx(3_985_956.12, abs=0.2)
    assert not result.checks


def test_the_societys_large_claims_keep_their_count_and_excess(claims):
    sizes = pl.read_csv(shared("peers/claims/soa_1991.csv"))["size"]
    number = pl.int_range(pl.len())
    day = pl.date(1991, 1, 1) + pl.duration(days=number % 365)
    lines = sizes.to_frame("paid").with_columns(
        claim_id=number, member_id=number, incurred_date=day, paid_date=day
    )
    enrollment = lines.select("member_id", group_id=pl.lit("all"), start_date=date(1991, 1, 1))
    result = claims(enrollment=enrollment, lines=lines, settings={"pooling_point": 200_000})
    assert result("distribution")["claimants"].sum() == 75_789
    assert result("experience")["pooled_paid"].item() == pytest.approx(
        (sizes - 200_000).clip(0).sum(), abs=0.005
    )
    assert result("claimants").height == (sizes > 100_000).sum()
