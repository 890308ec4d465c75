"""Conditions, tiers, rules, roll-ups and calls."""

import json
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import ValidationError
from worksheet.toy import Rated, manual

from ratemill.errors import ManualError

TIERS = ("single", "family")
LAYERS = {"layers": ({"size": "band"}, [((0, 10, "[)"), 0.5), ((10, None, "[]"), 0.1)])}


def test_a_step_takes_its_otherwise_where_its_condition_is_false_or_blank():
    rated = Rated(manual("[{name: v, when: x > 0, formula: 1 / x, otherwise: -1}]"), {"x": 4}, {"x": 0}, {})
    assert rated["v"] == [0.25, -1, -1]


def test_later_steps_see_the_rounded_value():
    rated = Rated(manual("[{name: a, formula: x / 3, round: 2}, {name: b, formula: a * 3}]"), {"x": 1})
    assert rated["b"] == [pytest.approx(0.99)]


def test_a_step_that_uses_a_tiered_one_is_evaluated_for_each_tier():
    steps = """
    - {line: 1, name: rate, formula: {single: x, family: 3 * x}}
    - {line: 2, name: loaded, formula: "rate + CASE WHEN tier = 'family' THEN 1 ELSE 0 END"}
    - {line: 3, name: total, formula: loaded_single + loaded_family}
    """
    rated = Rated(manual(steps, tiers=TIERS), {"x": 10})
    assert (rated["loaded_single"], rated["loaded_family"], rated["total"]) == ([10], [31], [41])
    stored = [(line.step.line, line.tier) for line in rated.evaluation.lines]
    assert stored == [("1", "single"), ("1", "family"), ("2", "single"), ("2", "family"), ("3", None)]


def test_a_row_is_rejected_for_its_first_broken_rule_and_a_blank_breaks_none():
    steps = """
    - {require: x < 1000, message: "x {x} is too high"}
    - {require: y < 1, message: "y {y:%} is too high for {code}"}
    """
    rated = Rated(manual(steps), {"x": 12500.5, "y": 2}, {"x": 1, "y": 1.275}, {})
    assert rated.reasons == ["x 12,500.5 is too high", "y 127.5% is too high for blank", None]
    assert rated.evaluation.faults.select("column_name", "value").rows() == [("x", "12500.5"), ("y", "1.275")]


def test_a_warning_is_raised_only_for_rows_that_are_rated():
    steps = """
    - {require: x >= 51, severity: warning, message: "only {x} lives"}
    - {name: v, formula: 100 / x}
    """
    rated = Rated(manual(steps), {"x": 50}, {"x": 0}, {"x": 100})
    assert (rated["v"], rated.warnings) == ([2, None, 1], [("0", "only 50 lives")])


@settings(max_examples=25)
@given(st.lists(st.tuples(st.integers(0, 3), st.integers(1, 9)), max_size=12))
def test_a_roll_up_agrees_with_totals_in_plain_python(members):
    steps = """
    - over: members
      steps: [{name: term, formula: age + x}]
      sum: {total: term, heads: 1}
      product: {factor: term}
      min: {lowest: term}
      max: {highest: term}
    """
    rated = Rated(manual(steps), *({"x": x} for x in range(3)), members=members)
    terms = [[age + x for owner, age in members if owner == x] for x in range(3)]
    assert rated["total"] == [sum(each) for each in terms]
    assert rated["heads"] == [len(each) for each in terms]
    assert rated["factor"] == pytest.approx([math.prod(each) for each in terms])
    assert rated["lowest"] == [min(each, default=None) for each in terms]
    assert rated["highest"] == [max(each, default=None) for each in terms]


def test_a_bad_child_row_rejects_its_parent_and_is_cited():
    steps = "[{over: members, steps: [{require: age < 99, message: too old}], sum: {total: age}}]"
    rated = Rated(manual(steps), {}, {}, {}, members=[(0, 30), (0, 120), (1, 40), (2, 50), (2, None)])
    assert rated.reasons == ["members row 3: too old", None, "members row 6: total has no value"]


def test_a_roll_up_that_does_not_apply_is_blank_and_rejects_nothing():
    toy = manual("[{over: members, when: x = 1, sum: {total: age}}]")
    rated = Rated(toy, {"x": 1}, {"x": 0}, members=[(0, 30), (1, None)])
    assert (rated["total"], rated.reasons) == ([30, None], [None, None])


def test_a_roll_up_over_a_table_sees_its_values_and_the_ends_of_its_bands():
    steps = """
    - over: layers
      sum: {fee: "value * GREATEST(0, LEAST(x, size_high) - size_low)"}
    """
    assert Rated(manual(steps, tables=LAYERS), {"x": 4}, {"x": 30})["fee"] == [2, 7]


def test_a_roll_up_inside_another_totals_for_each_of_its_rows():
    steps = """
    - over: members
      steps:
        - over: layers
          sum: {fee: "value * GREATEST(0, LEAST(age, size_high) - size_low)"}
      min: {lowest: fee}
      sum: {total: fee}
    """
    rated = Rated(manual(steps, tables=LAYERS), {}, {}, members=[(0, 4), (1, 10), (0, 30)])
    assert (rated["lowest"], rated["total"]) == ([2, 5], [9, 5])


INVERSE = """
inverse:
  steps:
    - {require: x <> 0, message: x is zero}
    - {line: 9, name: result, formula: y / x}
    - {require: result < 1, severity: warning, message: large}
"""


def test_a_call_runs_on_what_it_is_given_and_leaves_the_callers_values_alone():
    steps = """
    - {call: inverse, take: {plain: result}}
    - {call: inverse, given: {x: 2 * x}, take: {halved: result}}
    - {name: result, formula: x}
    """
    rated = Rated(manual(steps, others=INVERSE), {"x": 4, "y": 1})
    assert (rated["plain"], rated["halved"], rated["result"]) == ([0.25], [0.125], [4])
    assert rated.evaluation.lines == []


def test_a_call_without_take_makes_the_steps_and_lines_the_callers_own():
    rated = Rated(
        manual("[{call: inverse}, {name: v, formula: 2 * result}]", others=INVERSE), {"x": 4, "y": 1}
    )
    assert rated["v"] == [0.5]
    assert [line.step.line for line in rated.evaluation.lines] == ["9"]


@pytest.mark.parametrize("take", ["", ", take: {result: result}"])
def test_a_call_that_does_not_apply_is_blank_and_neither_rejects_nor_warns(take):
    toy = manual(f"[{{call: inverse, when: z = 1{take}}}]", others=INVERSE)
    rated = Rated(toy, {"x": 0, "y": 5}, {"x": 1, "y": 5}, {"x": 0, "y": 5, "z": 1}, {"x": 1, "y": 5, "z": 1})
    assert rated["result"] == [None, None, None, 5]
    assert (rated.reasons, rated.warnings) == ([None, None, "x is zero", None], [("3", "large")])


def test_a_called_worksheet_with_an_output_keeps_its_warnings_to_its_own_run():
    others = INVERSE + "  input: groups\n  output: {columns: {}}\n"
    rated = Rated(manual("[{call: inverse}]", others=others), {"x": 1, "y": 5}, {"x": 0})
    assert (rated.warnings, rated.reasons) == ([], [None, "x is zero"])


def test_a_caller_without_tiers_picks_a_tier_by_name():
    others = "rates: {tiers: [single, family], steps: [{name: rate, formula: {single: x, family: 3 * x}}]}"
    rated = Rated(manual("[{call: rates}, {name: v, formula: rate_family}]", others=others), {"x": 2})
    assert rated["v"] == [6]


def chain(length, calls):
    """Worksheets w0, w1 and so on, each of which calls the next."""
    sheets = {f"w{at}": {"steps": [{"call": f"w{at + 1}"}] * calls} for at in range(length)}
    return json.dumps(sheets | {f"w{length}": {"steps": []}})


@pytest.mark.parametrize(
    ("steps", "others", "complaint"),
    [
        ("[{name: x, formula: 1}]", "{}", "'x' is already in use"),
        ("[{name: v, formula: {single: 1}}]", "{}", "one formula for each tier: single, family"),
        ("[{name: v, formula: tier}, {over: members, when: v = 'a'}]", "{}", "pick one, as v_single"),
        ("[{require: x + 1, message: m}]", "{}", "is not a condition"),
        ("[{require: x > 1, message: '{code:%}'}]", "{}", "step require"),
        ("[{over: member}]", "{}", "did you mean 'members'"),
        ("[{over: members, steps: [{over: members}]}]", "{}", "inside its own roll-up"),
        ("[{over: members, steps: [{require: age > 1, severity: warning, message: m}]}]", "{}", "a warning"),
        ("[{call: a}]", "{a: {steps: [{call: b}]}, b: {steps: [{call: a}]}}", "calls itself"),
        ("[{call: a}]", "{a: {tiers: [p, q], steps: []}}", "other tiers"),
        ("[{call: invers}]", INVERSE, "did you mean 'inverse'"),
        ("[{call: w0}]", chain(30, calls=1), "nested more than 20 deep"),
        ("[{call: w0}]", chain(15, calls=4), "more than 5,000 steps"),
    ],
    ids=range(13),
)
def test_a_worksheet_that_cannot_be_worked_is_the_manuals_error(steps, others, complaint):
    with pytest.raises(ManualError, match=complaint):
        Rated(manual(steps, others=others, tiers=TIERS), {})


def test_roll_ups_cannot_multiply_tables_without_end():
    tables = {"t": ({"a": "number"}, [(at, 1) for at in range(400)])}
    with pytest.raises(ManualError, match="more than 100,000 rows"):
        Rated(manual("[{over: t, steps: [{over: t}]}]", tables=tables), {})


@pytest.mark.parametrize(
    "step",
    [
        "{name: v}",
        "{name: v, formula: 1, lookup: {table: t}}",
        "{name: v, formula: 1, rounds: 2}",
        "{name: v, formula: 1, round: -1}",
        "{name: v, formula: 1, otherwise: 2}",
        "{name: 'v; drop', formula: 1}",
        "{call: a, given: {x: 1}}",
    ],
)
def test_a_malformed_step_is_refused_when_the_manual_is_read(step):
    with pytest.raises(ValidationError):
        manual(f"[{step}]")
