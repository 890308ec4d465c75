from dataclasses import replace

import pytest
from manual.made_up import filing, findings, read, write

from ratemill.errors import ManualError
from ratemill.expectations.built_in import BUILT_IN
from ratemill.expectations.validate import validate
from ratemill.manual.checks import check
from ratemill.manual.checks.expectations import ExpectCellsToKeepTheirRelations, batch_for
from ratemill.manual.checks.run import CheckRun, run_checks
from ratemill.rating.validation import validate_manual

PAGE = """
    #Age  | Low   | High
    20-29 | 10.00 | 15.00
    30-39 | 20.00 | 30.00
    40-49 | 40.00 | 60.00
    50-59 | 80.00 | 120.00
"""
YAML = """
    tables:
      rates:
        find: {header: [Age]}
        keys: {plan: {from: header}, age: {type: band}}
        checks:
          - %s
"""
MISPRINT, LOST_ROW = ("40.00", "4.00"), ("    40-49 | 40.00 | 60.00\n", "")


def manual_of(folder, declared, change=("", "")):
    return read(write(folder, manual=YAML % declared), filing(PAGE.replace(*change)))


@pytest.mark.parametrize(
    ("declared", "kind", "change", "is_built_in"),
    [
        ("count: 1", "readable", ("40.00", "x"), True),
        ("count: 1", "unique", ("40-49", "30-39"), True),
        ("count: 8", "count", LOST_ROW, True),
        ("between: [10, 120]", "between", MISPRINT, True),
        ("increasing: age", "increasing", MISPRINT, True),
        ("{decreasing: plan, order: [High, Low], strict: true}", "decreasing", ("40.00", "60.00"), True),
        ("{has: {age: [25, 45]}, per: []}", "has", LOST_ROW, True),
        (
            "{expect: expect_column_sum_to_be_between, column: value, min_value: 375}",
            "expect",
            MISPRINT,
            True,
        ),
        ("has: {age: [25, 45]}", "has", LOST_ROW, False),
        ("complete: true", "complete", ("50-59 | 80.00 | 120.00", "More\n#Age | Low\n50-59 | 80.00"), False),
        ("sorted: age", "sorted", ("30-39", "70-79"), False),
        ("bands: age", "bands", ("30-39", "30-45"), False),
        ("multiple_of: 5", "multiple_of", MISPRINT, False),
        ("smooth: age", "smooth", MISPRINT, False),
        ("proportional: [age, plan]", "proportional", MISPRINT, False),
        ("{ratio: plan, of: High, to: Low, between: [1.5, 1.5]}", "ratio", MISPRINT, False),
        ("{sums: age, to: 150, where: {plan: Low}}", "sums", MISPRINT, False),
    ],
)
def test_the_same_expectation_changes_its_verdict_on_a_changed_batch(
    tmp_path, declared, kind, change, is_built_in
):
    result = next(each for each in run_checks(manual_of(tmp_path, declared)) if each.check.kind == kind)
    assert result.verdict.success and (type(result.expectation) in BUILT_IN.values()) == is_built_in
    changed = CheckRun(manual_of(tmp_path, declared, change))
    batch = batch_for(result.check, changed.tables["rates"].whole(), changed.tables, changed.values)
    verdict = validate(result.expectation, batch)
    assert not verdict.success and not verdict.exception_info["raised_exception"]


def test_a_finding_follows_the_expectations_result_and_nothing_else(tmp_path, monkeypatch):
    def judge(*unexpected):
        result = {
            "element_count": 3,
            "unexpected_count": len(unexpected),
            "unexpected_index_list": unexpected,
        }
        judged = {"success": not unexpected, "result": result}
        monkeypatch.setattr(ExpectCellsToKeepTheirRelations, "_validate", lambda *_: judged)

    right, wrong = (manual_of(tmp_path, "proportional: [age, plan]", each) for each in (("", ""), MISPRINT))
    judge()
    assert not findings(wrong)
    judge(0)
    assert {each.check_name for each in findings(right)} == {"proportional"}


@pytest.mark.parametrize(
    ("declared", "told", "printed"),
    [
        ("expect_column_mean_to_be_between, column: value, max_value: 2", "observed 46.875", None),
        (
            "expect_column_values_to_be_between, column: value, max_value: 70, where: {plan: Low}",
            "plan Low, age 50-59: value 80 does not meet",
            "80.00",
        ),
        ("expect_column_max_to_be_between, column: age_high, min_value: 64", "observed 59", None),
    ],
)
def test_a_users_expectation_gives_what_it_observed_and_the_page(tmp_path, declared, told, printed):
    (found,) = findings(manual_of(tmp_path, f"{{expect: {declared}, severity: warning}}"))
    assert (found.severity, found.page, found.printed) == ("warning", 1, printed)
    assert found.check_name == declared.partition(",")[0] and told in found.message


def test_an_expectation_that_raises_is_an_error_whatever_its_severity(tmp_path):
    declared = "{expect: expect_column_mean_to_be_between, column: plan, max_value: 2, severity: warning}"
    (found,) = findings(manual_of(tmp_path, declared))
    assert found.severity == "error" and "cannot be computed" in found.message


def test_a_mistaken_expectation_is_named_at_its_line(tmp_path):
    manual = manual_of(tmp_path, "expect: expect_column_values_to_be_unique\n            column: valu")
    with pytest.raises(ManualError, match=r"manual.yaml line 9: .*no column 'valu'; did you mean 'value'"):
        validate_manual(manual, tmp_path)


def test_a_stored_manual_keeps_an_expectations_arguments(tmp_path):
    manual = manual_of(
        tmp_path, "{expect: expect_column_values_to_be_in_set, column: plan, value_set: [Low]}"
    )
    stored = manual.spec.model_validate_json(manual.spec.model_dump_json(exclude_unset=True, by_alias=True))
    assert len(findings(replace(manual, spec=stored))) == 4


def test_the_data_docs_show_observed_values_with_the_filings_text_as_text(tmp_path):
    declared = "{expect: expect_column_distinct_values_to_be_in_set, column: plan, value_set: [Low, <u>$x]}"
    more = "\n          - {expect: expect_column_median_to_be_between, column: value, max_value: 99}"
    more += "\n          - between: [0, 200]"
    check(manual_of(tmp_path, declared + more, ("High", "<img src=x>{{7*7}}$y")), tmp_path / "docs")
    html = (tmp_path / "docs" / "index.html").read_text()
    assert "unexpected [&lt;img src=x&gt;{{7*7}}&#36;y]" in html and "35" in html.rpartition("median")[2]
    assert "10 to 120; 0 of 8 cells unexpected" in html
    assert not any(each in html for each in ("<img", "<u>", "<script", "<link", "http://", "https://"))


def test_an_expectation_of_a_blank_column_is_not_met_by_default(tmp_path):
    (found,) = findings(manual_of(tmp_path, "{expect: expect_column_values_to_be_unique, column: erratum}"))
    assert "finds no cells to check: its column is blank" in found.message
    assert not findings(manual_of(tmp_path, "{expect: expect_column_values_to_be_null, column: erratum}"))


def test_a_pattern_sees_a_number_as_it_is_printed(tmp_path):
    declared = r"{expect: expect_column_values_to_match_regex, column: age_low, regex: '^\d0$'}"
    assert not findings(manual_of(tmp_path, declared))
    assert len(findings(manual_of(tmp_path, declared.replace("age_low", "age_high")))) == 8
