"""Every built-in expectation that YAML may name, against the library's own way to run it."""

import great_expectations as gx
import polars as pl
import pytest
from great_expectations.data_context.data_context.context_factory import project_manager
from great_expectations.execution_engine import PandasExecutionEngine
from great_expectations.validator.validator import Validator

from ratemill.expectations import wording
from ratemill.expectations.built_in import BUILT_IN, REFUSED, built_in
from ratemill.expectations.spec import DeclarationError, Declared
from ratemill.expectations.validate import Batch, error_of, validate

FRAME = pl.DataFrame({"a": [1.0, 2, 2, 9], "b": [1.0, 3, 2, None], "t": ["x", "yy", "2020-01-01", None]})
ARGUMENTS = {
    "column_A": "a",
    "column_B": "b",
    "column_list": ["a", "b"],
    "column_set": ["a", "b"],
    "value_set": [1, 2],
    "value_pairs_set": [[1, 1]],
    "max_value": 2,
    "value": 1,
    "sum_total": 2,
    "threshold": 0.5,
    "double_sided": True,
    "regex": "x",
    "regex_list": ["x"],
    "strftime_format": "%Y",
    "type_": "float64",
    "type_list": ["float64"],
    "quantile_ranges": {"quantiles": [0.5], "value_ranges": [[0, 1]]},
    "partition_object": {"values": [1, 2, 9], "weights": [0.5, 0.25, 0.25]},
    "bucketize_data": False,
}
ON_TEXT = ("regex", "length", "parseable", "strftime")


@pytest.mark.parametrize("name", sorted(BUILT_IN.keys() - REFUSED.keys()))
def test_each_gives_the_result_that_the_librarys_validator_gives(name):
    given = ARGUMENTS | {"column": "t" if any(word in name for word in ON_TEXT) else "a"}
    check = Declared(expect=name, **{key: given[key] for key in BUILT_IN[name].__fields__ if key in given})
    expectation, engine = built_in(check, FRAME.schema), PandasExecutionEngine()
    engine.load_batch_data("frame", FRAME.to_pandas())
    (theirs,) = Validator(engine).graph_validate([expectation.configuration], {"result_format": "COMPLETE"})
    validate(expectation, Batch(FRAME.reverse()[1:]))  # nothing of another batch may linger
    ours = validate(expectation, Batch(FRAME))
    assert error_of(ours) is None
    assert ours.success == theirs.success
    assert wording.observed(ours.result) == wording.observed(theirs.result) or not theirs.result
    assert ours.result.get("unexpected_index_list", []) == theirs.result.get("unexpected_index_list", [])
    assert wording.observed(ours.result) != "no value"


@pytest.mark.parametrize(
    ("check", "told"),
    [
        ({"expect": "expect_column_mean_to_be_betwen"}, "did you mean 'expect_column_mean_to_be_between'"),
        ({"expect": "expect_as_described"}, "unknown expectation"),
        ({"expect": "unexpected_rows_expectation"}, "runs a SQL query"),
        ({"expect": "expect_column_values_to_match_json_schema"}, "files and web addresses"),
        ({"column": "a", "maxvalue": 1}, "no argument 'maxvalue'; did you mean 'max_value'"),
        ({"column": "a", "max_value": 1, "row_condition": "a > 1"}, "would evaluate it"),
        ({"column": "a", "max_value": {"$PARAMETER": "1 + 1"}}, "would evaluate it"),
        ({"column": "a", "max_value": "high"}, "'high' is not a number"),
        ({"column": ["a"], "max_value": 1}, "give one column"),
        ({"max_value": 1}, "needs the argument 'column'"),
        ({"column": "a"}, "min_value and max_value"),
        ({"expect": "expect_column_mean_to_be_between", "column": "a"}, "cannot fail without min_value"),
        ({"expect": "expect_column_values_to_match_regex", "column": "t"}, "cannot fail without regex"),
        ({"column": "a", "min_value": 2, "max_value": 1}, "min_value is above max_value"),
        ({"column": "t", "min_value": 200}, "t is text"),
        ({"column": "a", "min_value": 2, "mostly": 95}, "mostly: "),
    ],
)
def test_what_is_unknown_or_would_run_code_is_refused(check, told):
    with pytest.raises(DeclarationError, match=told):
        built_in(Declared(**{"expect": "expect_column_values_to_be_between"} | check), FRAME.schema)


def test_validating_neither_sets_nor_reads_the_programs_context(monkeypatch):
    class Untouchable:
        def __getattr__(self, name):
            pytest.fail(f"the context's {name} was read")

    monkeypatch.setattr(project_manager, "_ProjectManager__project", theirs := Untouchable())
    expectation = gx.expectations.ExpectColumnValuesToBeUnique(column="a")
    assert validate(expectation, Batch(FRAME)).result["unexpected_index_list"] == [1, 2]
    assert project_manager.get_current_project() is theirs
