"""What a line's step declares, and how it shares its folder."""

import json

import pytest
from input_files import write_folder
from rated_line import rate_folder
from support import ratemill

from ratemill.engine.graph import project_graph
from ratemill.errors import InputError
from ratemill.feature import names
from ratemill.manual import read_manual

PLANS = """
name: Made up
line: vision
inputs:
  areas: {id: area, columns: {area: {type: text}, factor: {type: number}}}
  plans:
    refers: [areas]
    unique: [group_id, plan]
    columns: {group_id: {type: text}, plan: {type: text}, area: {type: text}}
  unused: {columns: {group_id: {type: text}}}
worksheets:
  vision:
    input: plans
    steps: [{line: 1, name: premium, formula: 100 * factor}]
    output: {columns: {%s: {value: %s}}}
"""


def rate_plans(tmp_path, column):
    (tmp_path / "manual.yaml").write_text(PLANS % (column, column))
    files = {"areas": "area,factor\nN,1\nS,high", "plans": "group_id,plan,area\nA,low,N\nA,high,N"}
    return rate_folder(write_folder(tmp_path / "vision", **files), read_manual(tmp_path))


def test_the_step_declares_the_manuals_inputs_and_results(tiny):
    step = project_graph(tiny.raw).steps["rating/dental"]
    assert [(table.name, [*table.columns]) for table in step.inputs] == [
        ("dental.groups", ["group_id", "effective_date", "plan_factor"]),
        ("dental.census", ["group_id", "count"]),
    ]
    assert {"dental.rates", "dental.dental_lines", "dental.dental_worksheet"} < set(names(step.outputs))
    assert "dental.*" not in step.outputs


def test_every_table_and_view_has_its_key(tiny):
    outcome = rate_folder(tiny.raw / "dental", read_manual(tiny.raw / "manuals" / "dental-2024")).outcome
    made = [*outcome.tables.values(), *outcome.views]
    assert {each.name: each.key for each in made if not each.name.startswith("audit.")} == {
        "dental.rates": ("group_id",),
        "dental.dental_lines": ("group_id",),
        "dental.dental_worksheet": ("group_id", "position"),
        "dental.groups": ("source_row",),
        "dental.census": ("source_row",),
        "manual.steps": ("manual", "worksheet", "position"),
    }


@pytest.mark.parametrize(("column", "key"), [("plan", ("group_id", "plan")), ("premium", ())])
def test_where_ids_repeat_a_table_has_a_key_only_if_it_holds_the_unique_columns(tmp_path, column, key):
    tables = rate_plans(tmp_path, column).outcome.tables
    assert (tables["vision.rates"].key, tables["vision.vision_lines"].key) == (key, ())


def test_a_file_that_is_only_referred_to_is_counted(tmp_path):
    counts = rate_plans(tmp_path, "premium").outcome.row_counts
    assert [(each.file, each.rows_in, each.rejected) for each in counts] == [
        ("vision/plans.csv", 2, 0),
        ("vision/areas.csv", 2, 1),
    ]


def test_groups_without_their_census_are_an_error(tiny):
    (tiny.raw / "dental" / "census.csv").unlink()
    with pytest.raises(InputError, match=r"dental/groups\.csv needs dental/census\.csv"):
        tiny.publish()


@pytest.fixture
def shared_folder(tiny):
    """A line named disability, whose folder's settings are also the disability study's."""
    tiny.manual(line="disability")
    tiny.block(line="disability")
    tiny.write("disability/settings.yaml", "incidence: [{name: flat, rate: 0.0035}]\ncolumns: {count: lives}")
    census = tiny.raw / "disability" / "census.csv"
    census.write_text(census.read_text().replace("count", "lives"))
    return tiny


def test_a_line_is_rated_beside_a_studys_settings(shared_folder):
    shared_folder.publish()
    assert shared_folder.query("SELECT sum(annual_premium) FROM disability.rates") == [(10_000,)]
    assert shared_folder.query("SELECT message FROM audit.findings") == []


def test_impact_reads_a_folder_that_a_study_shares(shared_folder, tmp_path):
    current = (shared_folder.raw / "manuals" / "disability-2024" / "manual.yaml").read_text()
    (tmp_path / "proposal").mkdir()
    (tmp_path / "proposal" / "manual.yaml").write_text(current.replace("base: 100", "base: 110"))
    result = ratemill("impact", tmp_path / "proposal", "--raw", shared_folder.raw, "--format", "json")
    assert result.returncode == 0, result.stderr
    assert json.loads(result.stdout)["premium_change"] == 1000
