"""Aggregate quotes under the sample manual. Expected values are computed by hand from the filing's tables."""

import itertools
import re
import shutil

import pytest
from input_files import write_folder
from rated_line import rate_folder
from support import RAW, shared
from worksheet.toy import interpolated

QUOTE = {
    "effective_date": "2013-07-01",
    "employees": 500,
    "cost_area": "low",
    "expected_claims": 4_000_000,
    "specific_deductible": 75_000,
    "attachment": 1.25,
    "loading": 0.35,
}
# Changes to that quote, then its attachment point and risk charge.
RATED = {
    "as printed": ({}, 4e6 * 0.832 * 1.25, 4e6 * 0.0017),
    "written as people write": (
        {"cost_area": "Low", "attachment": "125%", "specific_deductible": "$75,000"},
        4_160_000,
        6_800,
    ),
    "between all three keys": (
        {"employees": 400, "specific_deductible": 87_500, "attachment": 1.225},
        4e6 * 0.8505 * 1.225,
        4e6 * (71 + 34 + 85 + 43 + 45 + 17 + 54 + 22) / 80_000,
    ),
    "between two tables": (
        {"employees": 100, "specific_deductible": 12_500},
        4e6 * 0.4975 * 1.25,
        4e6 * (0.0016 + 0.0026) / 2,
    ),
    "in the B table alone": ({"employees": 150, "specific_deductible": 20_000}, 3_015_000, 4e6 * 0.0026),
    "no specific cover": ({"specific_deductible": "None"}, 5_000_000, 4e6 * 0.0090),
    "blank specific deductible": ({"specific_deductible": None}, 5_000_000, 4e6 * 0.0090),
    "a maximum": ({"cost_area": "high", "aggregate_maximum": 1_000_000}, 3_840_000, 4e6 * 0.0012),
    "aggregating": ({"aggregating_deductible": 45_000}, 4_160_000, 6_800 * 1.019),
    "dollars": ({"attachment": None, "attachment_amount": 4_076_800}, 4_076_800, 4e6 * 0.0031),
    "PPO": ({"ppo": "Y"}, 5e6 * (0.87 * 0.832 + 0.13), 6_800),
    "own ratio": ({"selected_specific_ratio": 0.9}, 4_500_000, 6_800),
    "terminal 12/12": ({"terminal_liability": "Y", "run_in_months": 0}, 4_160_000 * 1.182, 6_800 * 1.182),
    "terminal 15/12": ({"terminal_liability": "Y", "run_in_months": 3}, 4_160_000 * 1.154, 6_800 * 1.154),
}
REJECTED = {
    "an NA corner": ({"employees": 20, "specific_deductible": 4_000, "attachment": 1.15}, "prints no value"),
    "a missing corner": ({"employees": 75}, "deductible 75,000"),
    "too high for its size": ({"employees": 2_000, "attachment": 1.3}, "attachment 1.3"),
    "too large": ({"employees": 10_001}, "above the manual's highest, 10,000"),
    "towards no specific cover": ({"employees": 1_000, "specific_deductible": 300_000}, "highest, 250,000"),
    "another maximum": ({"aggregate_maximum": 2_000_000}, "maximum 2,000,000"),
    "no expected claims": ({"expected_claims": None}, "expected_claims is blank"),
    "two attachments": ({"attachment_amount": 4_000_000}, "not both"),
    "terminal 12/15": ({"terminal_liability": "Y", "run_out_months": 3}, "no run-out"),
    "all loading": ({"loading": 1}, "100% or more"),
    "half a refund test": ({"claim_margin": 0.06}, "the refund test needs"),
}
WARNED = {
    "as printed": ({}, set()),
    "at every limit": (
        {"employees": 51, "expected_claims": 408_000, "specific_deductible": 50_000, "attachment": 1.15},
        set(),
    ),
    "small": ({"employees": 50, "expected_claims": 400_000, "specific_deductible": 50_000}, {"minimum_size"}),
    "low": ({"attachment": 1.14}, {"lowest_attachment"}),
    "costly": ({"loading": 0.36}, {"expense_ceiling", "minimum_loss_ratio"}),
    "profitable": ({"loading": 0.4, "expenses": 0.3}, {"minimum_loss_ratio"}),
    "free": ({"attachment": 1.4}, {"zero_risk_charge"}),
    "blank specific deductible": ({"specific_deductible": None}, {"no_specific_cover"}),
}

OUTLAY = {"administration": 100_000, "insurer_profit": 0, "commission": 0.1}
REFUNDS = {"claim_margin": 0.1, "refund_retention": 0.08, "refund_risk_charge": 0.02, "deficit_limit": 0.1}
MARGIN = {"margin": ({"selected_specific_ratio": 0.9} | OUTLAY | REFUNDS,)}


def rate(manual, folder, changes):
    rows = [{"group_id": name} | QUOTE | each for name, each in changes.items()]
    return rate_folder(write_folder(folder / "stop_loss", aggregate=rows), manual)


def by_id(rated, table, key="group_id"):
    return rated(table).rows_by_key(key, named=True, unique=True)


@pytest.fixture(scope="module")
def rated(sample_manual, tmp_path_factory):
    """Every case, beside the sample's left-over child files."""
    folder = tmp_path_factory.mktemp("raw")
    (folder / "stop_loss").mkdir()
    shutil.copy(RAW / "stop_loss" / "aggregate_experience.csv", folder / "stop_loss")
    cases = {name: case[0] for name, case in (RATED | REJECTED | WARNED | MARGIN).items()}
    return rate(sample_manual("stop-loss-2013"), folder, cases)


@pytest.mark.parametrize("name", RATED)
def test_a_quote_agrees_with_the_tables_computed_by_hand(rated, name):
    _, attachment_point, risk_charge = RATED[name]
    row = by_id(rated, "stop_loss.aggregate_rates")[name]
    assert (row["attachment_point"], row["risk_charge"], row["gross_premium"]) == pytest.approx(
        (attachment_point, risk_charge, risk_charge / 0.65), abs=0.0051
    )


@pytest.mark.parametrize("name", REJECTED)
def test_a_quote_that_the_manual_does_not_cover_is_rejected_with_the_cause(rated, name):
    assert REJECTED[name][1] in by_id(rated, "audit.rejects", "id")[name]["reason"]
    assert name not in by_id(rated, "stop_loss.aggregate_rates")


@pytest.mark.parametrize("name", WARNED)
def test_a_quote_outside_a_filed_rule_is_rated_with_that_warning_alone(rated, name):
    assert set(rated("audit.findings").filter(id=name)["check_name"]) == WARNED[name][1]
    assert name in by_id(rated, "stop_loss.aggregate_rates")


def test_a_margin_in_the_attachment_point_leaves_the_claims_above_the_deductible_alone(rated):
    # 16.8% of 4,000,000 is 672,000, and (672,000 + 6,800 + 100,000) / 0.9 is 865,333.
    outlays = {"maximum_outlay": 865_333 + 4_500_000, "probable_outlay": 865_333 + 3_328_000}
    rated.check("aggregate_rates", "margin", **outlays)
    rated.check("aggregate_lines", "margin", pooling_charge=672_000, available=4_400_000 - 672_000)


def test_the_chance_of_attaching_is_blank_beyond_its_table(rated):
    rates = by_id(rated, "stop_loss.aggregate_rates")
    assert rates["no specific cover"]["attachment_chance"] == pytest.approx(0.014 + 0.042 / 2)
    assert rates["free"]["attachment_chance"] is None


def test_left_over_rows_of_an_optional_file_raise_one_warning_and_the_row_counts_balance(rated):
    ignored = rated("audit.findings").filter(check_name="ignored_rows")
    assert ignored["message"].str.contains("aggregate_experience.csv: 40 rows are ignored").to_list() == [
        True
    ]
    assert [(counts.balances, counts.rejected) for counts in rated.outcome.row_counts] == [
        (True, len(REJECTED)),
        (True, 0),
    ]


def test_an_optional_file_without_its_parent_is_skipped(sample_manual, tmp_path):
    shutil.copy(RAW / "stop_loss" / "aggregate_experience.csv", tmp_path)
    rated = rate_folder(tmp_path, sample_manual("stop-loss-2013"))
    assert not rated.outcome.tables
    assert "skipped" in rated.outcome.notes[0]


def transcribed_tables():
    """The ratios by cost area and maximum, then size, deductible and attachment, from the filing's text."""
    text = shared("sources/stop-loss-filing.txt").read_text()
    tables = {}
    for area, maximum, body in re.findall(
        r"TABLE \d[A-E] (\w+) COST AREA – (No|\$1)(.*?)\* Ratio of", text, re.S
    ):
        heads = [float(each) / 100 for each in re.findall(r"\t([\d.]+)%", body)]
        grid = tables.setdefault((area.lower(), 0 if maximum == "No" else 1_000_000), {})
        for row in re.findall(r"^\d+\t\d.*", re.sub(r"\$ |,", "", body), re.M):
            size, deductible, _, *ratios = row.split("\t")
            for head, ratio in zip(heads, ratios, strict=True):
                grid[float(size), float(deductible), head] = None if ratio == "NA" else float(ratio)
    return tables


def test_quotes_across_all_thirty_tables_agree_with_the_transcription(sample_manual, tmp_path):
    tables = transcribed_tables()
    assert sum(map(len, tables.values())) > 4_000
    sizes = (10, 18, 50, 77, 200, 233, 420, 1_000, 2_500, 8_000)
    keys = itertools.product(
        sizes, (3_000, 6_000, 12_000, 27_500, 50_000, 70_000, 180_000), (1.06, 1.15, 1.23, 1.45)
    )
    cases = {str(place): each for place, each in enumerate(itertools.product(tables, keys))}
    names = ("cost_area", "aggregate_maximum", "employees", "specific_deductible", "attachment")
    changes = {name: dict(zip(names, (*table, *at), strict=True)) for name, (table, at) in cases.items()}
    rates = by_id(rate(sample_manual("stop-loss-2013"), tmp_path, changes), "stop_loss.aggregate_rates")
    ratios = {name: interpolated(tables[table], at) for name, (table, at) in cases.items()}
    expected = {name: 4e6 * ratio for name, ratio in ratios.items() if ratio is not None}
    assert 400 < len(expected) < len(cases)
    assert {name: row["risk_charge"] for name, row in rates.items()} == pytest.approx(expected, abs=0.0051)
