"""Make the expectation that YAML declares. It comes from an untrusted file, so it may run nothing."""

import re
from collections.abc import Callable, Collection, Mapping
from datetime import date, datetime, time
from typing import Any

import great_expectations.expectations as gxe
import polars as pl

from ratemill.errors import suggestion
from ratemill.expectations.spec import DeclarationError, Declared
from ratemill.shares import as_fraction

BUILT_IN: dict[str, Any] = {
    name: each for each in vars(gxe).values() if (name := getattr(each, "expectation_type", ""))
}
"""The library's own, by name. Its registry is not asked, as that also holds what any program has defined."""
_RUNS_SQL = "it runs a SQL query, and a check may run no code"
_ONLY_SQL = "the library has it only for SQL databases. Use expect_column_values_to_match_regex or its kin"
REFUSED = {
    "unexpected_rows_expectation": _RUNS_SQL,
    "expect_query_results_to_match_comparison": _RUNS_SQL,
    "expect_table_row_count_to_equal_other_table": "it queries another table of a SQL database",
    "expect_column_values_to_match_json_schema": "a schema's `$ref` can read files and web addresses",
    **{name: _ONLY_SQL for name in BUILT_IN if "like_pattern" in name},
}
_EVALUATED = "the library would evaluate it as code. Choose rows with `where` and `unless`"
_OWN = ("id", "meta", "notes", "result_format", "catch_exceptions", "rendered_content", "windows", "batch_id")
_REFUSED_ARGUMENTS = {
    **dict.fromkeys(("row_condition", "condition_parser"), _EVALUATED),
    **dict.fromkeys((*_OWN, "library_metadata"), "ratemill runs the expectation and reports its result"),
}
_LIMITS = ("min_value", "max_value")
_LIMITS_ON_VALUES = re.compile(r"expect_column_(values|min|max)_to_be_between")
_SHARES = (*_LIMITS, "mostly", "threshold", "sum_total")
_TESTS = (("threshold",), _LIMITS, ("regex",), ("type_list",))
"""An expectation needs one of the first group of arguments that it has."""
_OF_TEXT = re.compile("regex|lengths|strftime|parseable")


def built_in(
    check: Declared,
    dtypes: Mapping[str, pl.DataType],
    as_read: Callable[[str, str], str] = lambda _, text: text,
) -> Any:
    """The expectation, for a batch with these columns. A mistake raises `DeclarationError`.

    `as_read` gives a text as a column would hold it, where the column has its own spelling of codes.
    """
    kind = _kind(check.expect)
    allowed = [name for name in kind.__fields__ if name not in _REFUSED_ARGUMENTS]
    for name, value in check.arguments.items():
        if name in _REFUSED_ARGUMENTS:
            raise DeclarationError(f"'{name}' is not allowed: {_REFUSED_ARGUMENTS[name]}", name)
        if name not in allowed:
            own = [each for each in allowed if each not in Declared.model_fields]
            hint = suggestion(name, [*allowed, "where", "unless"]) or f"; it takes {', '.join(own)}"
            raise DeclarationError(f"{check.expect} has no argument '{name}'{hint}", name)
        if _has_parameter(value):
            raise DeclarationError("'$PARAMETER' is not allowed: the library would evaluate it as code", name)
    for column, name in check.columns.items():
        refuse_unknown_column(column, dtypes, name)
        if isinstance(check.arguments[name], list) != (name == "column_list"):
            raise DeclarationError("give a list" if name == "column_list" else "give one column", name)

    def cell(value: Any, argument: str) -> Any:
        column = str(check.arguments[argument])
        typed = as_cell(value, dtypes[column])
        return as_read(column, typed) if isinstance(typed, str) else typed

    arguments = {name: _argument(check, name, cell) for name in check.arguments}
    try:
        expectation = kind(**arguments)
    except Exception as error:  # the library's validators raise errors of many classes
        raise _worded(error, check) from error
    _refuse_empty_test(check, arguments, allowed)
    for name in _LIMITS:  # the library makes a number of a limit such as "0200", and then cannot compare it
        if isinstance(arguments.get(name), str) and not isinstance(getattr(expectation, name), str):
            cause = f"{arguments['column']} is text: compare it with a `value_set` or a `regex`"
            raise DeclarationError(cause, name)
    return expectation


def as_seen(check: Declared, rows: pl.DataFrame) -> pl.DataFrame:
    """An expectation of text sees a number or a date as findings print it: 25, and not 25.0."""
    if not _OF_TEXT.search(check.expect):
        return rows
    texts = (
        pl.col(name).cast(pl.String).str.strip_suffix(".0")
        for name in check.columns
        if rows[name].dtype != pl.String
    )
    return rows.with_columns(texts)


def _refuse_empty_test(check: Declared, arguments: Mapping[str, Any], allowed: Collection[str]) -> None:
    """The library lets these be left out, and the expectation is then met by anything."""
    for names in _TESTS:
        if names[0] in allowed:
            if all(arguments.get(name) is None for name in names):
                raise DeclarationError(f"{check.expect} cannot fail without {' or '.join(names)}: give it")
            break
    low, high = (arguments.get(name) for name in _LIMITS)
    if isinstance(low, int | float) and isinstance(high, int | float) and low > high:
        raise DeclarationError("min_value is above max_value", "min_value")


def refuse_unknown_column(column: str, dtypes: Mapping[str, pl.DataType], *at: str) -> None:
    if column not in dtypes:
        hint = suggestion(column, dtypes) or f"; the columns are {', '.join(dtypes)}"
        raise DeclarationError(f"there is no column '{column}'{hint}", *at)


def as_cell(value: Any, dtype: pl.DataType) -> Any:
    """A value from YAML as a column of this type holds it. One that it cannot hold is a `ValueError`."""
    if value is None:
        return None
    try:
        if dtype == pl.Date:
            return datetime.combine(value if isinstance(value, date) else date.fromisoformat(value), time())
        if isinstance(value, bool) != (dtype == pl.Boolean) or isinstance(value, list | dict):
            raise TypeError
        if dtype.is_numeric():
            return float(as_fraction(value))  # type: ignore[arg-type]
    except (TypeError, ValueError):
        other = "true or false" if dtype == pl.Boolean else "text: put it in quotation marks"
        wanted = (
            "a date, such as 2014-01-31" if dtype == pl.Date else "a number" if dtype.is_numeric() else other
        )
        raise ValueError(f"{value!r} is not {wanted}") from None
    if dtype == pl.String:
        return str(int(value) if isinstance(value, float) and value.is_integer() else value)
    return value


def _kind(name: str) -> Any:
    if name in REFUSED:
        raise DeclarationError(f"{name} is not allowed: {REFUSED[name]}", "expect")
    if name not in BUILT_IN:
        known = sorted(BUILT_IN.keys() - REFUSED.keys())
        hint = suggestion(name, known) or ": name one that is built into Great Expectations"
        raise DeclarationError(f"unknown expectation '{name}'{hint}", "expect")
    return BUILT_IN[name]


def _has_parameter(value: Any) -> bool:
    if isinstance(value, dict):
        return "$PARAMETER" in value or any(map(_has_parameter, value.values()))
    return isinstance(value, list) and any(map(_has_parameter, value))


def _argument(check: Declared, name: str, cell: Callable[[Any, str], Any]) -> Any:
    """An argument that is compared with cells takes their type: else `811` would never equal the code 811."""
    value = check.arguments[name]
    named = set(check.columns.values())
    try:
        if name.startswith("regex"):
            patterns = [
                re.compile(str(each)).pattern for each in (value if isinstance(value, list) else [value])
            ]
            return patterns if isinstance(value, list) else patterns[0]
        if name in ("value_set", "value_pairs_set") and not isinstance(value, list):
            raise ValueError("give a list")
        if name == "value_set" and "column" in named:
            return [cell(each, "column") for each in value]
        if name == "value_pairs_set" and {"column_A", "column_B"} <= named:
            return [(cell(first, "column_A"), cell(second, "column_B")) for first, second in value]
        if name in _LIMITS and "column" in named and _LIMITS_ON_VALUES.fullmatch(check.expect):
            return cell(value, "column")
        return as_cell(value, pl.Float64()) if name in _SHARES and isinstance(value, str) else value
    except (ValueError, TypeError, re.error) as error:
        raise DeclarationError(str(error), name) from error


def _worded(error: Exception, check: Declared) -> DeclarationError:
    first = error.errors()[0] if hasattr(error, "errors") else {"loc": ("",), "msg": str(error), "type": ""}
    name = str(first["loc"][0])
    if first["type"] == "value_error.missing":
        return DeclarationError(f"{check.expect} needs the argument '{name}'")
    if name not in check.arguments:
        return DeclarationError(str(first["msg"]))
    return DeclarationError(f"{name}: {first['msg']}", name)
