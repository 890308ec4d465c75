"""No member's id, birth date or diagnosis is shown outside the warehouse, whatever their row's fault."""

import re

import pytest

from ratemill.errors import InputError
from ratemill.pipelines.deployment import definitions

SECRETS = re.compile(r".{0,80}(SECRET|19[36][12]\W{1,3}0[23]\W{1,3}\d\d\b|/1961).{0,80}")
MANUAL = """\
name: Made-up individual manual
line: individual
inputs:
  members:
    id: member_id
    columns:
      member_id: {type: text}
      birth_date: {type: date}
      condition: {type: text, private: true, optional: true}
      current: {type: number}
worksheets:
  individual:
    input: members
    steps:
      - {require: YEAR(birth_date) < 1962, message: "born on {birth_date}, too late"}
      - {require: condition IS NULL, message: "has {condition}", severity: warning, name: ill}
      - {line: 1, name: premium, formula: 100}
    output:
      premium: premium
      current_premium: current
      columns: {premium: {value: premium}, current: {value: current}, birth_date: {value: birth_date}}
"""
FILES = {
    "settings.yaml": "reject_limit: 100%",
    "manuals/individual/manual.yaml": MANUAL,
    "individual/members.csv": """\
member_id,birth_date,condition,current
SECRET-1,1961-02-30,,90
SECRET-2,1962-03-01,,90
SECRET-3,1961-03-01,SECRET_ILLNESS,90
SECRET-4,1961-03-02,,50
SECRET-5,1961-03-01,,90
SECRET-5,1961-03-01,,90
""",
    "disability/settings.yaml": "incidence: [{name: flat, rate: 1%}]\ntermination: [{name: flat, rate: 10%}]",
    "disability/lives.csv": """\
life_id,group_id,birth_date,sex,elimination_months,monthly_benefit,coverage_start
SECRET-1,G,1961-02-30,F,3,1000,2010-01-01
SECRET-2,G,1961-03-01,F,3,1000,2010-01-01
SECRET-3,G,1961-03-01,F,3,1000,1950-01-01
SECRET-4,G,1931-03-01,F,3,1000,1990-01-01
""",
    "disability/claims.csv": """\
claim_id,life_id,disability_date,end_date,end_reason
SECRET-A,SECRET-1,2020-01-01,,
SECRET-B,SECRET-2,2020-01-01,2020-12-31,
SECRET-C,SECRET-2,2020-06-01,,
SECRET-D,SECRET-2,2022-06-01,,
SECRET-E,SECRET-9,2020-01-01,,
SECRET-F,SECRET-4,1992-01-01,,
""",
    "life/lives.csv": """\
life_id,group_id,birth_date,sex,amount,coverage_start,death_date
SECRET-1,G,1961-02-30,F,1000,2010-01-01,
SECRET-2,G,1961-03-01,F,1000,2010-01-01,2020-01-01
""",
    "experience/census.csv": "id,entry_date,exit_date,status\nSECRET-1,2020-01-01,2019-01-01,Lapse\n",
}


def test_the_report_summary_logs_and_metadata_show_no_private_value(tiny, capfd):
    for name, text in FILES.items():
        tiny.write(name, text)
    run = (
        definitions(tiny.raw, tiny.out)
        .resolve_job_def("portfolio")
        .execute_in_process(partition_key="2024-01")
    )
    shown = {
        "report": tiny.page.read_text(encoding="utf-8"),
        "summary": tiny.query("SELECT summary FROM audit.current_run")[0][0],
        "events": "\n".join(map(repr, run.all_events)),
        "logs": "".join(capfd.readouterr()),
        "findings and reasons": str(
            tiny.query("FROM audit.findings") + tiny.query("SELECT reason FROM audit.rejects")
        ),
    }
    assert "birth_date is not a date" in shown["summary"] and "Individual" in shown["report"]
    assert {where: found[0] for where, text in shown.items() if (found := SECRETS.search(text))} == {}
    kept = tiny.query("SELECT id, value FROM audit.rejects WHERE file = 'disability/lives.csv' AND row = 2")
    assert kept == [("SECRET-1", "1961-02-30")]


def test_an_ambiguous_birth_date_is_cited_by_its_row_alone(tiny):
    tiny.write("life/lives.csv", FILES["life/lives.csv"].replace("1961-02-30", "01/02/1961"))
    with pytest.raises(InputError, match=r"life/lives\.csv row 2: birth_date is ambiguous") as caught:
        tiny.publish()
    assert not SECRETS.search(str(caught.value))
