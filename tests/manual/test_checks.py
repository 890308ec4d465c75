import pytest
from manual.made_up import errors, filing, findings, read, write
from results import Results

from ratemill.findings import findings_frame
from ratemill.manual.checks import check
from ratemill.outcome import Outcome

PAGE = """
    #Deductible | Low   | Mid   | High
    1,000       | 80.00 | 96.00 | 120.00
    2,000       | 60.00 | 72.00 | 90.00
    3,000       | 45.00 | 54.00 | 67.50
    4,000       | 33.75 | 40.50 | 50.63
    5,000       | 25.31 | 30.38 | 37.97
"""
KEYS = "{plan: {from: header}, deductible: {type: number}}"
HAS = "has: {deductible: {from: 1000, to: 5000, step: 1000}}"


def manual_of(folder, checks, *pages, keys=KEYS, more=""):
    yaml = f"tables:\n  rates: {{find: {{header: [Deductible]}}, keys: {keys}, checks: [{checks}]{more}}}"
    return read(write(folder, manual=yaml), filing(*pages))


@pytest.mark.parametrize(
    ("checks", "right", "wrong"),
    [
        ("between: [0, 200]", "54.00", "540.0"),
        ("decreasing: deductible", "54.00", "74.00"),
        ("decreasing: deductible", "54.00", "34.00"),
        ("{increasing: plan, order: [Low, Mid, High]}", "54.00", "44.00"),
        ("{smooth: deductible, within: 0.01}", "54.00", "58.00"),
        ("{smooth: deductible, within: 0.01}", "80.00", "88.00"),
        ("proportional: [deductible, plan]", "37.97", "39.97"),
        ("{ratio: plan, of: Mid, to: Low, between: [1.19, 1.21]}", "45.00", "46.00"),
        ("", "54.00", "S4.00"),
        ("", "54.00", ""),
        ("", "54.00", "NA"),
    ],
)
def test_each_check_names_the_changed_cell_alone_and_suggests_its_value(tmp_path, checks, right, wrong):
    assert not findings(manual_of(tmp_path, checks, PAGE))
    (found,) = findings(manual_of(tmp_path, checks, PAGE.replace(right, wrong)))
    assert (found.severity, found.page, found.printed) == ("error", 1, wrong)
    assert found.suggested == pytest.approx(float(right), abs=0.03)


def test_two_misprints_side_by_side_are_both_named(tmp_path):
    page = PAGE.replace("54.00", "5.400").replace("40.50", "70.50")
    manual = manual_of(tmp_path, "proportional: [deductible, plan], smooth: deductible", page)
    assert {each.printed for each in findings(manual)} == {"5.400", "70.50"}


def test_scope_and_severity_limit_a_check(tmp_path):
    checks = "{between: [0, 50], where: {deductible: {from: 3000}}, unless: {plan: High}, severity: warning}"
    assert [(each.severity, each.printed) for each in findings(manual_of(tmp_path, checks, PAGE))] == [
        ("warning", "54.00")
    ]


def test_a_check_that_selects_no_cell_is_an_error(tmp_path):
    (found,) = errors(manual_of(tmp_path, "{between: [0, 1], where: {plan: Gold}}", PAGE))
    assert "no cells to check" in found.message


def test_a_sum_allows_for_rounding_and_no_more(tmp_path):
    page = "#Deductible | A\n1 | 33.3%\n2 | 33.3%\n3 | 33.3%\nTotal | 100.0%"
    options = {"keys": "{deductible: {}}"}
    checks = "{sums: deductible, total: Total}, {sums: deductible, to: 1, unless: {deductible: Total}}"
    assert not findings(manual_of(tmp_path, checks, page, **options))
    assert errors(manual_of(tmp_path, checks, page.replace("2 | 33.3", "2 | 33.9"), **options))


def test_a_sparse_table_may_have_blanks_but_count_sees_one_more(tmp_path):
    page = PAGE.replace("80.00", "").replace("37.97", "NA")
    assert not findings(manual_of(tmp_path, "count: 13, decreasing: deductible", page, more=", sparse: true"))
    assert errors(manual_of(tmp_path, "count: 13", page.replace("54.00", ""), more=", sparse: true"))


def test_a_lost_row_is_one_finding(tmp_path):
    page = "\n".join(line for line in PAGE.splitlines() if "3,000" not in line)
    (found,) = findings(manual_of(tmp_path, f"{HAS}, {{smooth: deductible, within: 0.001}}", page))
    assert found.message.startswith("deductible 3,000: 3 cells are missing")


@pytest.mark.parametrize(
    ("checks", "wrong", "suggested"),
    [(HAS, "8,000", 3000), (HAS, "4,000", 3000), (HAS, "3,100", 3000), ("sorted: deductible", "8,000", None)],
)
def test_a_misprinted_key_is_named_and_its_values_are_not(tmp_path, checks, wrong, suggested):
    (found,) = findings(
        manual_of(tmp_path, f"{checks}, decreasing: deductible", PAGE.replace("3,000", wrong))
    )
    assert (found.printed, found.suggested) == (wrong, suggested)
    assert "'45.00'" in found.message


def test_an_unreadable_key_is_a_finding_and_its_cells_are_kept_without_values(tmp_path):
    manual = manual_of(tmp_path, "", PAGE.replace("3,000", "3,OOO"))
    assert [each.printed for each in errors(manual)] == ["3,OOO"]
    assert (manual.cells.height, manual.cells["value"].null_count()) == (15, 3)


@pytest.mark.parametrize(
    ("middle", "options", "fault"),
    [
        ("30-39", "", None),
        ("32-39", "", "leaves a gap"),
        ("32-39", ", gaps: true", None),
        ("30-40", "", "overlaps"),
        ("30-69", ", gaps: true", "overlaps"),
        ("22-24", ", gaps: true, nested: true", None),
    ],
)
def test_bands_must_meet_without_overlap(tmp_path, middle, options, fault):
    page = f"#Deductible | A\nUnder 20 | 1\n20-29 | 1\n{middle} | 1\n40-49 | 1\n50+ | 1"
    manual = manual_of(tmp_path, f"{{bands: size{options}}}", page, keys="{size: {type: band}}")
    assert [(each.printed, fault in each.message) for each in findings(manual)] == [(middle, True)] * bool(
        fault
    )


def test_one_key_with_two_texts_is_an_error(tmp_path):
    page = "#Deductible | Area\n1 | A\n1 | B"
    manual = manual_of(tmp_path, "", page, keys="{zip: {}}", more=", value: {type: text}")
    assert [each.check_name for each in errors(manual)] == ["unique"]


def test_the_stored_tables_keep_their_keys_despite_repeated_and_unreadable_rows(tmp_path):
    manual, outcome = (
        manual_of(tmp_path, "", PAGE.replace("2,000", "1,000").replace("3,000", "3,OOO")),
        Outcome(),
    )
    assert {each.check_name for each in errors(manual)} == {"unique", "readable"}
    manual.store(outcome)
    assert all(table.key for table in outcome.tables.values())
    assert Results(outcome)("manual.cells").height == 15


def test_a_table_that_is_wrong_throughout_is_one_finding(tmp_path):
    (found,) = findings(manual_of(tmp_path, "between: [0, 1]", PAGE))
    assert (found.severity, "fails 15 times in 15" in found.message) == ("error", True)


def test_great_expectations_reports_the_cell_and_writes_offline_data_docs(tmp_path):
    page = PAGE.replace("54.00", "540.0").replace("25.31", "<b>x")
    checks = "between: [0, 200], complete: true, {decreasing: deductible, unless: {plan: <i>y}}"
    manual = manual_of(tmp_path, checks, page)
    found = findings_frame(check(manual, tmp_path / "docs"))
    assert set(found.join(manual.cells, on=["cell", "page", "printed"])["printed"]) == {"540.0", "<b>x"}
    html = (tmp_path / "docs" / "index.html").read_text()
    assert "2 of 5 expectations are met" in html
    assert "540.0" in html and "&lt;b&gt;x" in html
    assert not any(each in html for each in ("<b>x", "<i>y", "<script", "http://", "https://"))
