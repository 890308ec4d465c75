"""The medical manual's renewal worksheet, against the case study and a plain restatement of its rules."""

import random
import shutil
from datetime import date, timedelta

import pytest
from input_files import write_folder
from polars.testing import assert_frame_equal
from rated_line import rate_folder
from support import RAW, shared

from ratemill.manual import read_manual

GROUP = {
    "group_id": "G",
    "renewal_date": date(2000, 1, 1),
    "employee_only": 1000,
    "employee_plus_dependents": 500,
    "region": 4,
    "deductible": 500,
    "age_sex_factor": 1.0,
    "experience_start": date(1998, 7, 1),
    "experience_end": date(1999, 6, 30),
    "total_claims": 2_831_000,
    "pooled_claims": 311_000,
}
MONTHLY_TREND = {1998: 1.008, 1999: 1.009, 2000: 1.012}


@pytest.fixture
def medical_manual(sample_manual):
    return sample_manual("group-medical-2000")


@pytest.fixture
def renew(medical_manual, tmp_path):
    """Rates groups that differ from GROUP as given, and returns a function that fetches a table's rows."""

    def run(*changes, **files):
        groups = [GROUP | {"group_id": f"G{at}"} | each for at, each in enumerate(changes)]
        rated = rate_folder(write_folder(tmp_path / "medical", groups=groups, **files), medical_manual)
        return lambda name="medical.renewal_rates": rated(name).to_dicts()

    return run


def first_of(month):
    return date(month // 12, month % 12 + 1, 1)


def by_the_book(group, start, months):
    """The composite rate, walking through the trend half a month at a time."""
    alone, families = group["employee_only"], group["employee_plus_dependents"]
    size, month, deductible = alone + families, group["renewal_date"].month, group["deductible"]
    band = (size >= 50) + (size > 250) + (size > 500)
    weight = 0.25 * (band + (size > 1000))
    benefit = 0.85 - 0.10 * (deductible - 100) / 150 if deductible < 250 else 0.75 - (deductible - 250) / 5000
    manual = (150 * alone + 375 * families) / size * (0.8 + group["region"] / 10) * benefit
    manual *= group["age_sex_factor"] * 1.012 ** (month - 1)
    experience = (group["total_claims"] - group["pooled_claims"]) / size / months
    for half in range(2 * start + months, 2 * (12 * 2000 + month + 5)) if weight else ():
        experience *= MONTHLY_TREND[half // 24] ** 0.5
    cost = weight * (experience + 35) + (1 - weight) * manual
    return (cost + (20, 18, 15, 12)[band]) / (1 - (0.16, 0.13, 0.10, 0.08)[band])


def test_the_sample_gives_the_six_composite_rates_and_rejects_only_groups_that_need_claims(medical_manual):
    rated = rate_folder(RAW / "medical", medical_manual)
    rates = dict(rated("medical.renewal_rates").select("group_id", "composite_rate").rows())
    six = [rates[f"MM3-{number}"] for number in range(1, 7)]
    assert six == [203.81, 256.42, 258.52, 233.11, 325.86, 260.36]
    assert set(rated.reasons) == {"CL1", "CL2", "CL3"}
    assert rated("audit.findings").is_empty()


def test_unseen_groups_of_every_size_month_and_period_follow_the_manual(renew):
    draw, groups, expected = random.Random(2000), [], []
    for _ in range(600):
        size = draw.choice(
            [1, 49, 49.5, 50, 51, 250, 250.5, 251, 500, 501, 1000, 1001, draw.randint(2, 4000)]
        )
        families, months = draw.randint(0, int(size)), draw.randint(1, 24)
        start = 12 * 1999 + draw.randint(1, 12) - months
        claims = round(size * months * draw.uniform(80, 400))
        group = {
            "renewal_date": date(2000, draw.randint(1, 7 if size >= 50 else 12), draw.choice([1, 1, 15])),
            "employee_only": size - families,
            "employee_plus_dependents": families,
            "region": draw.randint(1, 4),
            "deductible": draw.choice([100, 250, 500, draw.randint(100, 500)]),
            "age_sex_factor": draw.randint(70, 220) / 100,
            "experience_start": first_of(start),
            "experience_end": first_of(start + months) - timedelta(days=1),
            "total_claims": claims,
            "pooled_claims": draw.randint(0, claims // 4),
        }
        groups.append(group)
        expected.append(by_the_book(group, start, months))
    rates = renew(*groups)()
    assert [each["composite_rate"] for each in rates] == pytest.approx(expected, abs=0.0050001)
    for group, rate, composite in zip(groups, rates, expected, strict=True):
        alone, families = group["employee_only"], group["employee_plus_dependents"]
        single = composite * (alone + families) / (alone + 2.5 * families)
        assert (rate["employee_rate"], rate["family_rate"]) == pytest.approx(
            (single, 2.5 * single), abs=0.0050001
        )


def test_a_calendar_year_trends_six_months_at_each_years_rate_as_the_manuals_note_shows(renew):
    year = {"experience_start": date(1999, 1, 1), "experience_end": date(1999, 12, 31)}
    (lines,) = renew(year)("medical.renewal_lines")
    assert lines["experience_trend"] == pytest.approx(1.009**6 * 1.012**6)


def test_rate_change_compares_with_the_current_composite_rate(renew):
    known, unknown = renew({"current_composite_rate": 200}, {"current_composite_rate": None})()
    assert known["rate_change"] == pytest.approx(233.11 / 200 - 1)
    assert unknown["rate_change"] is None


def test_each_bad_group_is_rejected_with_its_reason(renew):
    long_ago = {"experience_start": date(1996, 1, 1), "experience_end": date(1996, 12, 31)}
    faults = [
        ({"pooled_claims": 2_831_001}, "above the group's total claims"),
        ({"employee_only": 0, "employee_plus_dependents": 0}, "no exposure"),
        ({"experience_end": date(1998, 6, 30)}, "before it starts"),
        (long_ago, "does not cover the experience period"),
        (
            long_ago | {"employee_only": 5, "employee_plus_dependents": 5},
            "does not cover the experience period",
        ),
        ({"experience_start": date(2001, 1, 1), "experience_end": date(2001, 12, 31)}, "does not cover"),
        ({"experience_start": date(2000, 7, 1), "experience_end": date(2000, 12, 31)}, "later than the year"),
        ({"renewal_date": date(2000, 8, 1)}, "give later_monthly_trend"),
        ({"renewal_date": date(2001, 1, 1)}, "outside the manual's effective dates"),
        ({"deductible": 1000}, "above the manual's highest"),
        ({"region": 5}, "region"),
        ({"age_sex_factor": 0}, "above zero"),
        ({"pooled_claims": None}, "pooled_claims is blank"),
        ({"total_claims": None}, "total_claims is blank"),
    ]
    table = renew(*(change for change, _ in faults), {})
    rejects = table("audit.rejects")
    assert len(table()) == 1
    for reject, (_, words) in zip(rejects, faults, strict=True):
        assert words in reject["reason"]


def test_a_stated_later_trend_carries_on_where_the_table_ends(renew):
    (lines,) = renew({"renewal_date": date(2000, 10, 1), "later_monthly_trend": "1%"})(
        "medical.renewal_lines"
    )
    assert lines["experience_trend"] == pytest.approx(1.009**12 * 1.012**12 * 1.01**3)


def test_experience_is_brought_to_the_new_deductible(renew):
    (rate,) = renew({"experience_deductible": 100})()
    assert rate["experience_cost"] == pytest.approx(140 * 0.70 / 0.85 * 1.009**12 * 1.012**6 + 35)


def test_doubtful_groups_are_rated_with_a_warning(renew):
    table = renew({"age_sex_factor": 2.5}, {"experience_end": date(1999, 6, 1)})
    assert len(table()) == 2
    assert {(each["id"], each["check_name"]) for each in table("audit.findings")} == {
        ("G0", "age_sex_range"),
        ("G0", "low_claims"),  # that factor puts the manual cost at over twice the experience
        ("G1", "part_month"),
    }


CLAIMANTS = """
    group_id,claimant_id,claims
    G0,A,50000
    G0,B,61000
    G0,C,350000
    G0,D,900
"""


def test_claimants_are_pooled_at_the_manuals_level(renew):
    (rate,) = renew({"pooled_claims": None}, claimants=CLAIMANTS)()
    assert rate["composite_rate"] == 233.11  # 11,000 + 300,000 pooled, as in MM-3


def test_claimants_give_the_total_too_where_it_is_blank(renew):
    (lines,) = renew({"total_claims": None, "pooled_claims": None}, claimants=CLAIMANTS)(
        "medical.renewal_lines"
    )
    assert (lines["incurred"], lines["pooled"]) == (461_900, 311_000)


def test_a_stated_pooled_amount_that_the_claimants_contradict_is_a_warning(renew):
    (finding,) = renew({"pooled_claims": 200_000}, claimants=CLAIMANTS)("audit.findings")
    assert "claimants pool to 311,000" in finding["message"]


def test_a_claimant_split_over_two_rows_rejects_the_group_unless_the_years_differ(renew):
    claimants = """
        group_id,claimant_id,year,claims
        G0,A,,40000
        G0,A,,40000
        G1,A,1998,60000
        G1,A,1999,70000
    """
    (lines,) = renew({"pooled_claims": None}, {"pooled_claims": None}, claimants=claimants)(
        "medical.renewal_lines"
    )
    assert (lines["group_id"], lines["pooled"]) == ("G1", 30_000)


def test_another_typesetting_gives_the_same_tables(medical_manual, tmp_path, pdf_cache):
    folder = shutil.copytree(RAW / "manuals" / "group-medical-2000", tmp_path / "group-medical-2000")
    shutil.copy(shared("filings/report/group-medical-2000.pdf"), folder / "filing.pdf")
    other = read_manual(folder, pdf_cache)
    assert_frame_equal(
        *(each.cells.select("table_name", "keys", "value") for each in (other, medical_manual))
    )


def test_credibility_for_one_month_or_for_large_claimants_alone_is_a_warning(renew):
    month = {"experience_start": date(1999, 6, 1), "total_claims": 236_000, "pooled_claims": 0}
    small = {"employee_only": 20, "employee_plus_dependents": 10, "total_claims": 900}
    listed = {"total_claims": None, "pooled_claims": None}
    claimants = [{"group_id": "G1", "claimant_id": each, "claims": 60_000} for each in "ABC"]
    tables = renew(month, listed, {"total_claims": 800_000}, month | small, {}, claimants=claimants)
    assert sorted((row["id"], row["check_name"]) for row in tables("audit.findings")) == [
        ("G0", "short_experience"),
        ("G1", "large_claimants_only"),
        ("G2", "low_claims"),
    ]


def test_a_long_list_of_large_claimants_or_claims_far_above_the_manual_are_warnings(renew):
    listed = {"total_claims": None, "pooled_claims": None}
    claimants = [
        {"group_id": group, "claimant_id": f"{group}-{each}", "claims": least + 9 * each}
        for group, least in (("G0", 2_500), ("G1", 2_500), ("G2", 40))
        for each in range(800)
    ]
    their_sum = {"total_claims": 800 * 2_500 + 9 * sum(range(800)), "pooled_claims": 0}
    tables = renew(listed, their_sum, listed, {"total_claims": 40_000_000}, claimants=claimants)
    assert sorted((row["id"], row["check_name"]) for row in tables("audit.findings")) == [
        ("G0", "large_claimants_only"),
        ("G1", "large_claimants_only"),
        ("G3", "high_claims"),
    ]
