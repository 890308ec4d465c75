"""A block is rated as exactly as one row, and a row that cannot be computed is rejected wherever it fails."""

import json
from datetime import date
from importlib import import_module

import polars as pl
import pytest
from worksheet.toy import Rated, manual

RATES = {"rates": ({"size": "number"}, [(0, 0.0), (49, 1.0)])}
MULTIPLES = range(1, 41)


@pytest.fixture(params=["in memory", "streaming"])
def engine(request, monkeypatch):
    if request.param == "streaming":
        monkeypatch.setattr(import_module("ratemill.worksheet.evaluate"), "_STREAMED_ROWS", 0)


@pytest.mark.usefixtures("engine")
def test_a_multiple_divides_exactly_by_any_kind_of_constant():
    steps = """
    - {name: folded, formula: 7 * 7}
    - {name: defaulted, formula: "COALESCE(z, 49)"}
    - {name: chosen, formula: CASE WHEN x > 0 THEN 49 ELSE 1 END}
    - {name: a, formula: x / 49}
    - {name: b, formula: x / unit}
    - {name: c, formula: x / folded}
    - {name: d, formula: x / defaulted}
    - {name: e, formula: x / chosen}
    - {over: rates, max: {f: "x / NULLIF(size, 0)"}}
    - {name: rest, formula: x % unit}
    - {name: seventh, formula: "POWER(y, 7)"}
    - {name: share, lookup: {table: rates, interpolate: {size: y}}}
    """
    toy = manual(steps, tables=RATES, constants={"unit": 49})
    rated = Rated(toy, *({"x": 49 * n, "y": n * 1.1} for n in MULTIPLES))
    assert [rated[name] for name in "abcdef"] == [[*MULTIPLES]] * 6
    assert set(rated["rest"]) == {0}
    assert rated["seventh"] == [(n * 1.1) ** 7 for n in MULTIPLES]
    assert rated["share"] == [round(n * 1.1, 9) / 49 for n in MULTIPLES]


def test_a_block_is_charged_for_the_units_and_the_load_of_its_example():
    steps = """
    - {name: loading, formula: CASE WHEN y / 100 > 0.7 THEN 1 ELSE 1.15 END}
    - {name: premium, formula: CEIL(x / 25000) * 6000 * loading, round: 2}
    """
    rated = Rated(manual(steps), *[{"x": 75_000, "y": 90}, {"x": 50_000, "y": 70}] * 4)
    assert rated["premium"] == [18_000, 13_800] * 4


@pytest.mark.parametrize(
    ("steps", "what"),
    [
        ("{line: 4, name: v, formula: '100 * LEAST(x / y, 2)'}", "line 4 (v)"),
        ("{name: v, formula: 1 / (x / y), optional: true}", "v"),
        ("{name: v, formula: 1, when: x / y > 1, otherwise: 2}", "the condition of v"),
        ("{name: v, formula: 1, when: y > 0, otherwise: x / y > 1}", "v"),
        ("{name: v, formula: x / y, when: x >= 0, otherwise: code}", "v"),
        ("{require: x / y > 0, message: low}", "a rule"),
        ("{require: x / y > 0, message: low, name: low}", "the rule low"),
        ("{name: v, lookup: {table: rates, interpolate: {size: 'LEAST(x / y, 9)'}}, optional: true}", "v"),
        ("{over: rates, min: {v: x / y}}", "v"),
        ("{over: rates, sum: {v: x / y}}", "v"),
        ("{over: rates, when: x / y > 1, sum: {v: 1}}", "the condition of the roll-up over rates"),
        ("{call: part, when: x / y > 1}", "the condition of the call of part"),
        ("{call: part, given: {z: x / y}, take: {v: capped}}", "z"),
    ],
)
def test_a_division_by_zero_rejects_its_row_wherever_it_stands(steps, what):
    part = "{part: {steps: [{name: capped, formula: 'LEAST(z, 2)'}]}}"
    toy = manual(f"[{steps}]", tables=RATES, others=part)
    rated = Rated(toy, {"x": 0, "y": 0}, {"x": 5, "y": 0}, {"x": 5, "y": 4})
    assert rated.reasons == [f"{what} cannot be computed: `x / y` divides by zero"] * 2 + [None]


@pytest.mark.parametrize(
    "steps",
    [
        "{name: v, formula: CASE WHEN y > 0 THEN x / y ELSE 0 END}",
        "{name: v, formula: CASE WHEN y = 0 THEN 0 WHEN x / y > 1 THEN 1 END}",
        "{name: v, formula: 'COALESCE(x, x / y)'}",
        "{name: v, formula: x / y > 1 AND y > 0}",
        "{name: v, formula: 'LEAST(x / y, 2)', when: y > 0}",
        "{require: y = 0 OR x / y > 1, message: low}",
        "{over: rates, when: y > 0, sum: {v: x / y}}",
    ],
)
def test_a_division_that_is_not_needed_rejects_nothing(steps):
    assert Rated(manual(f"[{steps}]", tables=RATES), {"x": 0, "y": 0}, {"x": 5, "y": 4}).reasons == [
        None,
        None,
    ]


def test_a_total_that_overflows_or_is_of_words_rejects_its_row():
    toy = manual("[{over: rates, product: {v: x}, sum: {w: code}}]", tables=RATES)
    rated = Rated(toy, {"x": 1e200, "code": "1"}, {"x": 1, "code": "a"}, {"x": 3, "code": "2"})
    assert rated.reasons[0] == "v is not a finite number"
    assert (rated["v"], rated["w"]) == ([None, None, 9], [None, None, 4])


def test_a_warning_that_cannot_be_computed_warns_and_leaves_the_row_rated():
    steps = "[{require: x / y > 0, message: low, severity: warning, name: low}, {name: v, formula: x}]"
    rated = Rated(manual(steps), {"x": 1, "y": 0}, {"x": 2, "y": 1})
    assert rated["v"] == [1, 2] and rated.evaluation.warnings.height == 1


def test_an_output_column_is_checked_and_keeps_whole_numbers_whole():
    columns = {"ratio": "1 / x", "count": "CAST(x AS INT) * 100000000"}
    output = {
        "columns": {name: {"value": each, "description": "A figure."} for name, each in columns.items()}
    }
    text = json.dumps({"worksheets": {"main": {"input": "groups", "steps": [], "output": output}}})
    rated = Rated(manual("[]", text=text), {"x": 0}, {"x": 2e9}, {"x": 100.5})
    assert rated.reasons[:2] == [
        "ratio cannot be computed: `1 / x` divides by zero",
        "count cannot be computed: `CAST(x AS INT) * 100000000` is too large",
    ]
    counts = rated.evaluation.results["count"]
    assert (counts.to_list(), counts.dtype) == ([10**10], pl.Int64)


def test_text_that_is_not_one_date_rejects_its_row_alone():
    codes = ["soon", "01/02/2013", "13-07-04", "2013-07-04", "2013/7/4", "31/07/2013"]
    rated = Rated(manual("[{name: v, formula: CAST(code AS DATE)}]"), *({"code": each} for each in codes))
    assert rated["v"] == [None] * 3 + [date(2013, 7, 4)] * 2 + [date(2013, 7, 31)]
    assert all("is not a date" in each for each in rated.reasons[:3])


@pytest.mark.parametrize("name", ["load", "limit", "set", "show", "if", "date", "left", "all", '"from"'])
def test_a_step_may_be_named_like_a_keyword(name):
    steps = [
        {"name": name.strip('"'), "formula": "x"},
        {"name": "v", "formula": f"{name} - LEAST({name} / 2, 9)"},
    ]
    assert Rated(manual(json.dumps(steps)), {"x": 8})["v"] == [4]


def test_nested_divisions_do_not_double_the_work_at_each_level():
    toy = manual(json.dumps([{"name": "v", "formula": "x" + " / y" * 60}]))
    assert Rated(toy, {"x": 2**60, "y": 2}, {"x": 1, "y": 0})["v"] == [1, None]
