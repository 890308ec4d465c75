"""No reason or warning shows a private column's value."""

import traceback
from datetime import date

import polars as pl
import pytest
from worksheet.toy import manual, rows_of

from ratemill.errors import ManualError
from ratemill.worksheet import evaluate
from ratemill.worksheet.evaluate import collect
from ratemill.worksheet.trace import trace

INPUTS = """
inputs:
  groups:
    columns: {group_id: {type: text}, area: {type: text}, salary: {type: number, private: true}}
  members:
    parent: groups
    columns: {group_id: {type: text}, birth_date: {type: date}, diagnosis: {type: text}}
  people:
    id: member_id
    columns: {member_id: {type: text}}
"""
TABLES = {
    "rates": ({"area": "text", "pay": "number"}, [("N", 100, 1.5), ("N", 200, 2.5)]),
    "by_pay": ({"pay": "number", "area": "text"}, [(61234, "S", 1.5)]),
    "unprinted": ({"pay": "number"}, [(61234, None)]),
    "loads": ({"condition": "text"}, [("ASTHMA", 1.25)]),
}
OTHERS = """
part: {steps: [{name: doubled, formula: 2 * pay}]}
personal: {input: people, steps: [{require: false, severity: warning, message: "see {member_id}"}]}
"""


def inputs_of(steps):
    toy = manual(steps, tables=TABLES, others=OTHERS, text=INPUTS)
    group = rows_of(toy, "groups", [{"group_id": "A", "area": "N", "salary": 61234}])
    member = {"group_id": "A", "birth_date": date(1961, 3, 9), "diagnosis": "asthma"}
    return toy, "main", group, {"members": rows_of(toy, "members", [member])}


@pytest.mark.parametrize(
    ("steps", "reason"),
    [
        ("[{require: false, message: '{salary} or {salary:%} in {area}'}]", "(private) or (private) in N"),
        (
            "[{over: members, steps: [{require: false, message: 'born {birth_date}'}]}]",
            "members row 2: born (private)",
        ),
        (
            "[{name: a, lookup: {table: rates, match: {area: area}, interpolate: {pay: salary}}}]",
            "pay (private) is above the manual's highest, 200 (rates, page 7)",
        ),
        (
            "[{name: a, lookup: {table: by_pay, match: {pay: salary, area: area}}}]",
            "area N is not in the manual for pay (private) (by_pay, page 7)",
        ),
        (
            "[{name: a, lookup: {table: unprinted, match: {pay: salary}}}]",
            "the manual prints no value for pay (private) (unprinted, page 7)",
        ),
        ("[{name: a, formula: salary / 12}, {require: false, message: '{a}'}]", "(private)"),
        (
            "[{name: a, when: false, formula: 0, otherwise: salary}, {require: false, message: '{a}'}]",
            "(private)",
        ),
        (
            "[{call: part, given: {pay: salary}, take: {a: doubled}}, {require: false, message: '{a}'}]",
            "(private)",
        ),
        ("[{over: members, min: {a: birth_date}}, {require: false, message: '{a}'}]", "(private)"),
    ],
)
def test_a_reason_withholds_a_private_value_and_what_is_computed_from_it(steps, reason):
    assert evaluate(*inputs_of(steps)).faults["reason"].to_list() == [reason]


def test_a_warning_withholds_a_private_value_but_shows_a_factor_or_total_that_rests_on_one():
    steps = """
        - over: members
          steps: [{name: factor, lookup: {table: loads, match: {condition: diagnosis}}}]
          max: {worst: factor}
          sum: {over_fifty: "CASE WHEN YEAR(birth_date) < 1970 THEN 1 ELSE 0 END"}
        - {require: false, severity: warning, message: "{salary}, {worst}, {over_fifty}"}
    """
    assert evaluate(*inputs_of(steps)).warnings.select("id", "message").rows() == [
        ("A", "(private), 1.25, 1")
    ]


def test_a_warning_cites_the_row_where_the_id_is_private():
    toy, *_ = inputs_of("[]")
    warnings = evaluate(toy, "personal", rows_of(toy, "people", [{"member_id": "M123"}]), {}).warnings
    assert warnings.select("id", "message").rows() == [(None, "row 2: see (private)")]


def test_a_formula_that_fails_on_the_data_does_not_quote_it():
    rated = evaluate(*inputs_of("[{over: members, steps: [{name: a, formula: diagnosis / 2}], min: {b: a}}]"))
    assert "`diagnosis / 2` is given a value that is not a number" in rated.faults["reason"][0]
    assert "asthma" not in str(rated.faults.rows())


def test_a_plan_that_fails_on_the_data_does_not_quote_it():
    failing = pl.LazyFrame({"diagnosis": ["asthma"]}).cast(pl.Float64)
    with pytest.raises(ManualError, match="a formula failed") as caught:
        collect(failing, inputs_of("[]")[0])
    assert "asthma" not in "".join(traceback.format_exception(caught.value))


def test_a_trace_for_explain_keeps_the_value():
    assert trace(*inputs_of("[{name: a, formula: salary}]")).row.values["a"] == 61234
