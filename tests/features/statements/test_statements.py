"""Line results, against the case studies' printed statements."""

from datetime import date

import polars as pl
import pytest
from input_files import write_folder
from results import Results
from support import RAW

from ratemill.features.statements import STEP
from ratemill.features.statements.settings import StatementSettings

LINES = """
    statement,year,line,amount,equals
    S,2000,premium,100.1,
    S,2000,claims,(0.2),
    S,2000,margin,100.3,premium-claims
"""


@pytest.fixture(scope="module")
def sample():
    return Results(STEP.run_alone(RAW / "statements", date.max))


@pytest.fixture
def check(tmp_path):
    def run(lines, **settings):
        folder = write_folder(tmp_path / "statements", lines=lines)
        return Results(STEP.run_alone(folder, date.max, settings=StatementSettings(**settings)))

    return run


def test_the_only_total_that_fails_is_the_balance_sheets(sample):
    failed = sample("statements.footings").filter(~pl.col("passed"))
    assert failed.select("statement", "equals", "difference").rows() == [("C-2 balance sheet", "assets", 200)]
    assert "off by 200" in sample("audit.findings").filter(check_name="footing")["message"].item()


@pytest.mark.parametrize(
    ("statement", "printed"),
    [
        ("MM-1", [78.4, 79.8, 81.0]),
        ("GLD-1", [89.5, 92.0, 86.2]),
        ("GLD-3", [89.8, 85.5, 97.7]),
        ("C-1", [83.2, 83.7, 83.6]),
    ],
)
def test_claim_ratios_are_those_printed(sample, statement, printed):
    claims = sample("statements.results").filter(
        pl.col("statement").str.starts_with(statement), line="claims"
    )
    assert [round(100 * each, 1) for each in claims["ratio_to_premium"]] == printed


def test_growth_is_on_the_year_before(sample):
    premium = sample("statements.results").filter(statement="GLD-3 group LTD", line="premium")
    assert premium["growth"].to_list() == [None, pytest.approx(0.15), pytest.approx(0.10)]


def test_misstated_ratios_are_found_in_the_one_statement_that_has_them(sample):
    (finding,) = sample("audit.findings").filter(check_name="stated_ratio").to_dicts()
    assert finding["id"] == "MM-1 major medical"
    assert "stated as 3.9% and works out to 3.16%" in finding["message"]


def test_decimals_and_negatives_foot(check):
    assert check(LINES)("statements.footings")["passed"].item()


def test_a_sum_that_is_written_twice_is_checked_once(check):
    twice = LINES.replace("premium-claims", "premium-claims = premium-claims")
    assert check(twice)("statements.footings")["passed"].to_list() == [True]


def test_a_difference_passes_only_within_the_tolerance(check):
    off = LINES.replace("100.3", "101.3")
    assert not check(off, footing_tolerance=0.9)("statements.footings")["passed"].item()
    assert check(off, footing_tolerance=1)("statements.footings")["passed"].item()


def test_a_sum_of_a_line_that_is_not_there_fails(check):
    table = check(LINES.replace("premium-claims", "premium - claims + fees"))
    assert not table("statements.footings")["passed"].item()
    assert "no usable line fees" in table("audit.findings")["message"].item()


def test_a_formula_that_is_not_a_sum_is_rejected(check):
    table = check(LINES.replace("premium-claims", "premium * 2"))
    assert "not a sum of lines" in table("audit.rejects")["reason"].item()
