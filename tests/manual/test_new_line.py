"""A made-up line of business, with no Python and no PDF."""

import duckdb
import pytest
from manual.made_up import write
from typer.testing import CliRunner

from ratemill.pipelines.cli import app

MANUAL = """
    include: [steps.yaml]
    inputs:
      groups:
        columns: {group_id: {type: text}, age: {type: number}, pets: {type: integer}}
    tables:
      rates: {file: rates.csv, keys: {age: {type: band}}, checks: [bands: age, increasing: age]}
"""
STEPS = """
    worksheets:
      premium:
        input: groups
        steps:
          - {line: 1, name: rate, lookup: {table: rates, match: {age: age}}}
          - {line: 2, name: premium, formula: 12 * pets * rate, round: 2}
        output: {premium: premium, columns: {premium: {value: premium}}}
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    folder = write(tmp_path / "raw/manuals/pets-2025", manual=MANUAL, steps=STEPS)
    (folder / "rates.csv").write_text("age,rate\n0-4,10.50\n5-9,20.00\n10-14,31.25\n")
    return folder


def ratemill(*arguments):
    return CliRunner().invoke(app, [*map(str, arguments)])


def test_a_new_line_rates_its_groups_into_its_own_schema(folder, tmp_path):
    (tmp_path / "raw/pets").mkdir()
    (tmp_path / "raw/pets/groups.csv").write_text("group_id,age,pets\nA,3,2\nB,12,1\n")
    result = ratemill("run", "--raw", tmp_path / "raw", "--out", tmp_path / "out")
    assert result.exit_code == 0, (result.output, result.exception)
    with duckdb.connect(tmp_path / "out/warehouse.duckdb", read_only=True) as db:
        assert db.sql("SELECT group_id, premium FROM pets.rates ORDER BY 1").fetchall() == [
            ("A", 252),
            ("B", 375),
        ]
    assert (tmp_path / "out/report/checks/pets_2025/index.html").is_file()


def test_check_exits_1_and_prints_the_misprinted_cell(folder):
    assert ratemill("check", folder).exit_code == 0
    (folder / "rates.csv").write_text("age,rate\n0-4,10.50\n5-9,200.0\n10-14,31.25\n")
    result = ratemill("check", folder)
    assert (result.exit_code, "rates.csv row 3, age 5-9: '200.0'" in result.stdout) == (1, True)


def test_check_names_a_mistake_in_a_step_though_no_example_runs_it(folder):
    error = str(ratemill("check", write(folder, steps=STEPS.replace("* rate", "* rat"))).exception)
    assert "steps.yaml line 6" in error and "did you mean 'rate'" in error


def test_check_shows_a_table_and_proposes_checks(folder):
    assert ratemill("check", folder, "--show", "rates").stdout.splitlines()[2] == "5-9,20.0,20.00,,5.0,9.0,[]"
    assert "- increasing: age" in ratemill("check", folder, "--propose").stdout
