"""A manual that rates members: their ids and diagnoses reach the warehouse's tables, and nothing else."""

import duckdb
import pytest
from input_files import write_folder
from rated_line import rate_folder
from tiny import FEBRUARY, JANUARY, Tiny

from ratemill.engine.graph import project_graph
from ratemill.features.rating import FEATURE
from ratemill.manual import read_manual
from ratemill.rating.impact import Limits, measure_impact
from ratemill.report.queries import ReportQueries

MANUAL = """
name: Made up
line: individual
constants: {base: 100}
inputs:
  members:
    id: person
    columns:
      person: {type: text, private: true}
      name: {type: text}
      area: {type: text}
      diagnosis: {type: text}
      weight: {type: number}
  riders:
    parent: members
    optional: true
    id: holder
    columns: {holder: {type: text}, charge: {type: number}}
worksheets:
  individual:
    input: members
    steps:
      - {require: weight < 9, message: too heavy}
      - {require: weight < 4, message: a heavy weight, severity: warning, name: heavy}
      - {over: riders, sum: {charges: charge}}
      - {line: 1, name: illness, formula: diagnosis}
      - {line: 2, name: premium, formula: base * weight + charges}
    output:
      premium: annual_premium
      current_premium: current_premium
      columns:
        name: {value: name}
        area: {value: area}
        condition: {value: illness}
        annual_premium: {value: premium}
        current_premium: {value: base}
"""
MEMBERS = """
    person,name,area,diagnosis,weight
    SECRET-1,Ann SECRET,North,SECRET-flu,1
    SECRET-2,Bob SECRET,North,SECRET-flu,2
    SECRET-3,Cy SECRET,South,SECRET-gout,3
    SECRET-4,Di SECRET,South,SECRET-gout,4
"""
RIDERS = "holder,charge\nSECRET-1,5\nSECRET-8,5\nSECRET-9,5"


@pytest.fixture
def project(tmp_path):
    project = Tiny(tmp_path / "raw", tmp_path / "out")
    project.write("manuals/now/manual.yaml", MANUAL)
    write_folder(project.raw / "individual", members=MEMBERS, riders=RIDERS)
    return project


@pytest.fixture
def manual(project):
    return read_manual(project.raw / "manuals" / "now")


def test_findings_cite_rows_in_place_of_ids(project, manual):
    findings = rate_folder(project.raw / "individual", manual)("findings")
    assert findings.filter(check_name="heavy").select("id", "message").row(0) == (
        None,
        "row 5: a heavy weight",
    )
    assert findings.filter(check_name="ignored_rows")["message"].item().endswith(": rows 3, 4")
    assert "SECRET" not in findings.write_csv()


def test_a_result_that_comes_from_a_private_column_is_private(project, manual):
    tables = rate_folder(project.raw / "individual", manual).outcome.tables
    assert tables["individual.rates"].private == {"person", "condition"}
    assert tables["individual.individual_lines"].private == {"person", "illness"}


def test_the_report_shows_no_member_and_no_split_by_diagnosis(project):
    project.publish(JANUARY)
    write_folder(project.raw / "individual", members=MEMBERS.replace("flu,1", "flu,1.5"))
    project.publish(FEBRUARY)
    with duckdb.connect(project.warehouse, read_only=True) as db:
        parts = [part for section in FEATURE.sections for part in section.draw(ReportQueries(db, {}))]
    drawn = repr(
        [getattr(part, "chart", part) for part in parts] + [getattr(part, "title", "") for part in parts]
    )
    assert "highest for area South" in drawn
    assert "premium is up $50" in drawn
    assert "SECRET" not in drawn


def test_impact_cites_rows_in_place_of_ids(project, manual):
    project.write("next/manual.yaml", MANUAL.replace("base: 100", "base: 110").replace("< 9", "< 4"))
    folder = project_graph(project.raw).input_folder(project.raw, "rating/individual")
    figures = measure_impact(folder, [manual], read_manual(project.raw / "next")).figures(Limits())
    assert [each["id"] for each in figures["left_out"]] == ["individual/members.csv row 5"]
    assert len(figures["largest_movers"]) == 3
    assert "SECRET" not in repr(figures)
