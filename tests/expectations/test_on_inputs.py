from datetime import date

import polars as pl
import pytest
from input_files import write_folder
from results import Results

from ratemill import api
from ratemill.errors import InputError, ManualError, RatemillError
from ratemill.inputs import InputFolder, Settings, load_settings
from ratemill.outcome import Outcome
from ratemill.schema import Table, column

PEOPLE = Table(
    name="home.people",
    description="Made-up people.",
    columns={
        "member_id": column("text", "An id."),
        "sex": column("code", "Sex.", values={"F": ["female"], "M": ["male"]}),
        "sic": column("digits", "Industry.", widths=(4,)),
        "hired": column("date", "First day."),
        "lives": column("integer", "Lives.", blank=True),
        "salary": column("number", "Pay.", private=True),
    },
)
HEADER = "member_id,sex,sic,hired,lives,salary\n"
ROWS = "QX1,female,811,2020-01-15,1,71234\nQX2,M,7372,2021-06-01,4,98765\nQX2,M,7372,2024-02-01,,55555\n"


def checked(tmp_path, check, name="people", **files):
    """The step's outcome, and its Data Docs."""
    home = write_folder(tmp_path / "home", **(files or {"people": HEADER + ROWS}))
    (home / "settings.yaml").write_text(f"checks:\n  {name}:\n    - {{{check}}}\n")
    folder, outcome = InputFolder(home, load_settings(home, Settings)), Outcome()
    folder.read(PEOPLE)
    folder.record_counts(outcome)
    folder.checks.write_data_docs(tmp_path, folder.parts)
    return Results(outcome), "".join(each.read_text() for each in tmp_path.glob("index.html"))


def failures(results):
    return results("audit.findings", pl.col("check_name").str.starts_with("expect_"))


@pytest.mark.parametrize(
    ("check", "told"),
    [
        ("column_mean_to_be_between, column: lives, max_value: 2.5", None),
        ("column_mean_to_be_between, column: lives, max_value: 2", "observed 2.5"),
        ("column_mean_to_be_between, column: lives, max_value: 2, where: {sex: Female}", None),
        ("column_sum_to_be_between, column: lives, max_value: 3, unless: {sic: 811}", "observed 4"),
        ("column_values_to_not_be_null, column: lives", "1 of 3 rows unexpected: row 4 (lives (blank))"),
        ("column_values_to_not_be_null, column: lives, where: {hired: {to: 2021-06-01}}", None),
        ("column_values_to_not_be_null, column: lives, mostly: 60%", None),
        ("column_values_to_be_between, column: hired, max_value: 2023-12-31", "row 4 (hired 2024-02-01)"),
        ("column_values_to_be_in_set, column: hired, value_set: [2020-01-15, 2021-06-01]", "1 of 3 rows"),
        ("column_max_to_be_between, column: hired, max_value: 2024-02-01", None),
        ("column_values_to_not_be_in_set, column: sic, value_set: [811]", "row 2 (sic 0811)"),
        ("column_distinct_values_to_contain_set, column: sic, value_set: [811, 1]", "missing [0001]"),
        ("compound_columns_to_be_unique, column_list: [sex, sic]", "row 3 (sex M, sic 7372); row 4"),
        ("table_row_count_to_be_between, min_value: 3", None),
        ("table_row_count_to_equal, value: 3, where: {lives: [1, 4]}", "observed 2"),
        ("column_mean_to_be_between, column: sex, max_value: 1, severity: warning", "cannot be computed"),
    ],
)
def test_an_expectation_in_the_settings_gives_what_it_observed_and_the_rows(tmp_path, check, told):
    found = failures(checked(tmp_path, f"expect: expect_{check}")[0])
    assert found.height == bool(told)
    if told:
        assert found["severity"].item() == "error"
        assert found["message"].item().startswith("home/people.csv: ") and told in found["message"].item()


@pytest.mark.parametrize(
    "check",
    [
        "column_values_to_be_unique, column: member_id",
        "column_values_to_not_be_in_set, column: member_id, value_set: [QX2]",
        "column_distinct_values_to_be_in_set, column: member_id, value_set: [none]",
        "column_max_to_be_between, column: salary, max_value: 5",
        "column_pair_values_to_be_equal, column_A: lives, column_B: salary",
        "column_mean_to_be_between, column: member_id, max_value: 5",
        "column_values_to_not_be_null, column: lives, where: {member_id: QX2}",
    ],
)
def test_a_private_columns_values_reach_neither_the_finding_nor_the_data_docs(tmp_path, check):
    results, docs = checked(tmp_path, f"expect: expect_{check}")
    told = failures(results)["message"].item() + docs
    assert "0 of 1 expectations" in docs
    assert not [each for each in ("QX", "71234", "98765", "55555") if each in told.replace(",", "")]


def test_an_input_in_parts_is_validated_whole_and_each_row_is_cited_in_its_own_file(tmp_path):
    first, *rest = ROWS.splitlines()
    (tmp_path / "home/people").mkdir(parents=True)
    files = {"people/a": HEADER + f"{first}\n{rest[0]}", "people/b": HEADER + rest[1]}
    results, docs = checked(tmp_path, "expect: expect_column_values_to_be_unique, column: sic", **files)
    for told in (failures(results)["message"].item(), docs):
        assert "home/people/a.csv row 3 (sic 7372); home/people/b.csv row 2 (sic 7372)" in told


@pytest.mark.parametrize(
    ("check", "told"),
    [
        ("column: live", "no column 'live'; did you mean 'lives'"),
        ("column: lives, where: {sx: F}", "no column 'sx'; did you mean 'sex'"),
        ("column: lives, where: {sex: W}", "sex cannot hold 'W'"),
        ("column: lives, unless: {hired: soon}", "'soon' is not a date"),
    ],
)
def test_a_mistake_in_the_settings_is_an_error_at_its_line(tmp_path, check, told):
    with pytest.raises(InputError, match=f"settings.yaml line 3: checks.people: .*{told}"):
        checked(tmp_path, f"expect: expect_column_values_to_be_unique, {check}")


def test_checks_under_a_misspelt_input_are_an_error(tmp_path):
    results, _ = checked(tmp_path, "expect: expect_table_row_count_to_equal, value: 1", name="peple")
    (entry,) = (each for each in results.outcome.ledger if each.name == "checks.peple")
    assert entry.level == "error" and "line 2" in entry.detail and "did you mean 'people'" in entry.detail


def with_check(tiny, check):
    path = tiny.raw / "manuals/dental-2024/manual.yaml"
    dated = "    date: effective_date\n"
    path.write_text(path.read_text().replace(dated, f"{dated}    checks:\n      - {{{check}}}\n"))
    return path.parent


def test_a_manuals_expectation_of_an_input_blocks_publishing_until_it_is_met(tiny):
    with_check(
        tiny, "expect: expect_column_values_to_be_between, column: effective_date, max_value: 2024-06-30"
    )
    tiny.block(G3=(10, 1, 7))
    with pytest.raises(RatemillError, match="1 error"):
        tiny.publish()
    assert not tiny.warehouse.exists()
    tiny.block()
    tiny.publish()
    (docs,) = tiny.out.glob("report/checks/*/index.html")
    assert tiny.total() == 10_000 and "0 of 10 rows unexpected" in docs.read_text()


def test_frames_meet_the_same_expectations_and_a_mistaken_one_stops_the_manual_loading(tiny):
    folder = with_check(tiny, "expect: expect_column_max_to_be_between, column: plan_factor, max_value: 2")
    groups = pl.DataFrame({"group_id": ["A"], "effective_date": [date(2024, 1, 1)], "plan_factor": [3.0]})
    rating = api.rate(api.load_manual(folder), groups, census=pl.DataFrame({"group_id": ["A"], "count": [1]}))
    assert rating.warnings.filter(severity="error")["message"].item().endswith("observed 3")
    path = folder / "manual.yaml"
    path.write_text(path.read_text().replace("column: plan_factor", "column: plan_factr"))
    with pytest.raises(ManualError, match=r"line 9: .*did you mean 'plan_factor'"):
        api.load_manual(folder)


def test_a_check_that_chooses_no_row_is_warned_of(tmp_path):
    check = "expect: expect_column_values_to_not_be_null, column: lives, where: {sic: 9999}"
    found = failures(checked(tmp_path, check)[0]).row(0, named=True)
    assert found["severity"] == "warning" and "finds no rows to check" in found["message"]
