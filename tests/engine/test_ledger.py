"""Everything in the raw folder is accounted for."""

import polars as pl
import pytest
from tiny import FEBRUARY

from ratemill.errors import RatemillError
from ratemill.files import visible_files

LIVES = (
    "life_id,group_id,birth_date,sex,amount,coverage_start,death_date\nL1,G,1970-01-01,F,1000,2020-01-01,\n"
)
GROUPS = "group_id,effective_date,Plan Value,Broker\nG0,2024-01-01,2,x\n"


@pytest.fixture
def project(tiny):
    """One group, whose plan factor is optional."""
    manual = tiny.raw / "manuals" / "dental-2024" / "manual.yaml"
    manual.write_text(
        manual.read_text().replace("plan_factor: {type: number,", "plan_factor: {type: number, default: 1,")
    )
    tiny.write("dental/groups.csv", GROUPS)
    tiny.write("dental/census.csv", "group_id,count\nG0,10\n")
    return tiny


def refusal(project):
    """The error of a run that must fail."""
    with pytest.raises(RatemillError) as caught:
        project.publish()
    assert not project.warehouse.exists()
    return str(caught.value)


def test_each_file_column_and_row_has_its_entry_and_the_summary_leads_with_those_not_read(project):
    project.write("README.md", "Notes.")
    summary = project.publish().published.summary
    files = project.query("SELECT file FROM audit.ledger WHERE part = 'file' AND status <> 'absent'")
    assert sorted(files) == sorted(
        (path.relative_to(project.raw).as_posix(),) for path in visible_files(project.raw)
    )
    query = "SELECT part, name, status, rows, detail FROM audit.ledger WHERE file = 'dental/groups.csv'"
    assert set(project.query(query)) == {
        ("file", None, "used", 1, None),
        ("rows", None, "used", 1, None),
        ("column", "group_id", "used", None, "group_id"),
        ("column", "effective_date", "used", None, "effective_date"),
        ("column", "Plan Value", "not_read", None, None),
        ("column", "Broker", "not_read", None, None),
        ("column", "plan_factor", "default", 1, "absent, so taken as 1"),
    }
    line = "dental/groups.csv: columns 'Plan Value', 'Broker'; absent, so defaulted: plan_factor"
    assert summary.index(line) < summary.index("dental.rates: 1 rated")
    assert project.query("FROM audit.findings") == []


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        ("dental/settings.yml", "", "settings.yml is not read: name it settings.yaml"),
        ("dental/Setting.yaml.txt", "", "name it settings.yaml"),
        ("settings.yml", "", "name it settings.yaml"),
        ("dental/settings.yaml", "columns: {plan_facter: Plan Value}", "did you mean 'plan_factor'"),
        ("dental/settings.yaml", "columns: {benefit: Plan Value}", "that ratemill calls benefit"),
        ("dental/settings.yaml", "columns: {plan_factor: Plan Valu}", "did you mean 'Plan Value'"),
        ("dental/settings.yaml", "columns: {Broker: plan_factor}", "plan_factor, comes first"),
        ("dental/settings.yaml", "percent_columns: [Plan Value]", "that ratemill calls Plan Value"),
        ("Lifes/lives.csv", LIVES, "rename the folder Lifes to life"),
        ("ltd grouped/runout.csv", "", "rename the folder ltd grouped to ltd_grouped"),
        ("life/lives 2013-08.csv", LIVES, "life/lives 2013-08.csv: rename it life/lives.csv"),
        ("life/Copy of Lives.xlsx", "", "rename it life/lives.xlsx"),
        ("life/2013/lives.csv", LIVES, "rename it life/lives.csv"),
        ("manuals/dental-2024/errata.yml", "", "rename it errata.yaml"),
        ("manuals/vision/manual.yml", "", "rename it manual.yaml"),
    ],
)
def test_a_likely_slip_is_an_error_that_names_it(project, name, text, said):
    project.write(name, text)
    assert said in refusal(project)


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("dental/groups 2023.csv", "nothing reads dental/groups 2023.csv"),
        ("life/livs.csv", "did you mean lives.csv?"),
        ("archive/groups.csv", "no step reads the folder archive"),
        ("manuals/dental-2024/rates.yaml", "manual.yaml does not name it"),
    ],
)
def test_any_other_unread_file_is_a_warning(project, name, said):
    project.write(name, "a,b\n")
    project.publish()
    [(severity, message)] = project.query("SELECT severity, message FROM audit.findings")
    assert severity == "warning" and said in message


def test_a_mapping_may_wait_for_a_file_that_is_absent_or_already_named_right(project):
    project.write(
        "dental/settings.yaml", "columns: {plan_factor: Plan Value, group_id: Policy, laser: Amount}"
    )
    project.publish()
    assert project.total() == 2000 and project.query("FROM audit.findings") == []


def test_a_choice_of_sheets_for_no_workbook_is_a_warning(project):
    (project.raw / "dental" / "census.csv").unlink()
    pl.DataFrame({"group_id": "G0", "count": 10}).write_excel(project.raw / "dental" / "census.xlsx", "Lives")
    project.write("dental/settings.yaml", "sheets: {census: Lives, censos: Retired}")
    project.publish()
    assert project.query("SELECT message FROM audit.findings") == [
        ("sheets.censos: no workbook here has that name; did you mean 'census'?",)
    ]


def test_a_result_that_the_last_run_had_and_this_one_lacks_is_a_warning(project):
    project.write("life/settings.yaml", "mortality: [{name: flat, rate: 1%}]")
    project.write("life/lives.csv", LIVES)
    project.publish()
    (project.raw / "life" / "lives.csv").unlink()
    project.publish(FEBRUARY)
    lost = dict(
        project.query("SELECT table_name, message FROM audit.findings WHERE check_name = 'lost_result'")
    )
    assert "studies.life," in lost["studies"] and "life_ae" in lost["studies/life"]


def test_a_link_that_leads_nowhere_is_not_an_absent_input(project, tmp_path):
    (project.raw / "life").symlink_to(tmp_path / "not mounted")
    assert "life: it is a link that leads nowhere" in refusal(project)


def test_a_change_behind_a_linked_folder_is_seen(project, tmp_path):
    def paid(amount):
        (tmp_path / "elsewhere").mkdir(exist_ok=True)
        cells = f"origin,development,paid\n2021,12,100\n2021,24,150\n2022,12,{amount}\n"
        (tmp_path / "elsewhere" / "auto.csv").write_text(cells)

    paid(200)
    (project.raw / "reserving").mkdir()
    (project.raw / "reserving" / "triangles").symlink_to(tmp_path / "elsewhere", target_is_directory=True)
    (project.raw / "reserving" / "loop").symlink_to(project.raw / "reserving", target_is_directory=True)
    project.publish()
    paid(400)
    project.publish()
    assert project.query("SELECT unpaid FROM reserving.totals") == [(400 * 0.5,)]


def test_warnings_on_the_run_do_not_crowd_an_inputs_out_of_the_summary(project):
    for name in "abcdef":
        project.write(f"spare_{name}/old.csv", "x\n1\n")
    project.write("dental/census.csv", "group_id,count,Status\nG0,10,Active\nG0,5,Waived\n")
    assert "'Status', which is not read" in project.publish().published.summary
