"""Three real filings, each rated from a short manual. Expected figures are worked from the pages' images."""

import shutil
from pathlib import Path

import polars as pl
import pytest
from manual.made_up import findings
from support import shared

import ratemill
from ratemill.manual import read_manual


@pytest.fixture
def real(tmp_path):
    def read(name, filing, doubted=()):
        folder = shutil.copytree(Path(__file__).with_name("real") / name, tmp_path / name)
        shutil.copy(shared(f"filings/real/{filing}"), folder)
        manual = read_manual(folder)
        assert [
            each for each in findings(manual) if each.severity == "error" or each.table_name not in doubted
        ] == []
        return manual

    return read


def frame(names, *rows):
    return pl.DataFrame(rows, schema=names.split(), orient="row")


def test_travelers_grades_its_discount_and_refers_a_class(real):
    first, second = "Travelers Casualty Insurance Company of America", "Travelers Casualty and Surety Company"
    groups = frame(
        "group_id company modification",
        ("large", first, 1.0),
        ("mixed", second, 0.9),
        ("small", second, 1.0),
        ("referred", second, 1.0),
    )
    classes = frame(
        "group_id code payroll",
        ("large", "0034", 100_000_000),
        ("mixed", "8709", 1_000_000),
        ("mixed", "9620", 2_000_000),
        ("small", "8810", 50_000),
        ("referred", "9529", 50_000),
    )
    # The reader doubts the header over "Next | $ 190,000", which it has read rightly.
    rated = ratemill.rate(
        real("travelers", "travelers_mi_wc.pdf", doubted=["discounts"]), groups, classes=classes
    )
    assert rated.rates.select("group_id", "discount", "premium").rows() == [
        # 2.00 on each 100 is 2,000,000: 5.1% of 190,000, 6.5% of 1,550,000 and 7.5% of 250,000.
        ("large", 129_190, 2_000_000 - 129_190 + 160),
        # (11.21 x 10,000 + 0.77 x 20,000) x 0.9 is 114,750: 5.1% of 104,750.
        ("mixed", 5_342, 114_750 - 5_342 + 160),
        # 0.07 x 500 + 160 is under the class's minimum.
        ("small", 0, 300),
    ]
    assert "See the instructions for rating" in rated.rejects["reason"][0]


def test_grange_reads_three_bands_from_pairs_of_columns(real):
    groups = frame(
        "group_id make bi_limit multi_car discount days_ahead risk_tier months option score",
        ("early", "BMW", "25-50", "Y", "HO", 14, 20, 6, "Boost", 10),
        ("late", "ACUR", "25-50", "N", "MP", -3, 1, 0, "Base", 4),
    )
    rated = ratemill.rate(real("grange", "grange_ky_auto.pdf"), groups)
    assert rated.rates["premium"].to_list() == pytest.approx(
        [
            # 0.940 of 303 x 0.975, 201 x 0.982 and 242 x 1.147; then 282 x 1.320.
            277.70 + 185.54 + 260.92 + 372.24,
            # 303 x 0.900, 201 x 0.931 and 242 x 0.949; then 273 x 2.135, whose half cent goes up.
            272.70 + 187.13 + 229.66 + 582.86,
        ],
        abs=1e-9,
    )


def test_star_health_reads_lakhs_and_lists(real):
    groups = frame(
        "group_id base_premium sum_insured cover deductible points",
        ("at the edge", 20_000, 2_000_000, "Floater", 50_000, 351),
        ("above it", 30_000, 10_000_000, "Individual", 100_000, 0),
        ("listed", 10_000, 750_000, "Individual", 0, 1000),
        ("not offered", 10_000, 600_000, "Individual", 0, 0),
    )
    rated = ratemill.rate(real("star_health", "star_health_assure.pdf"), groups)
    # 45% and 10% off; 50% off; 20% off.
    assert rated.rates.select("premium", "check_up_limit").rows() == [
        (9_900, 10_000),
        (15_000, 8_000),
        (8_000, 1_500),
    ]
    assert rated.rejects["id"].to_list() == ["not offered"]
