"""Expectations and their results in words."""

from collections.abc import Mapping
from datetime import date, datetime, time
from typing import Any

import numpy as np

from ratemill import formatting as fmt
from ratemill.expectations.spec import Declared, Range

WITHHELD = "(private)"
_MOST_LISTED = 5
_LISTS = {"partial_unexpected_list": "unexpected", "partial_missing_list": "missing"}


def statement(check: Declared, *, private: bool = False) -> str:
    """Its name and arguments. If `private`, those that may be a private column's values are withheld."""
    shown = {*check.columns.values(), "mostly"}
    arguments = ", ".join(
        f"{name} {WITHHELD if private and name not in shown else text(value)}"
        for name, value in check.arguments.items()
    )
    stated = f"{check.expect} ({arguments})" if arguments else check.expect
    return f"{check.description}: {stated}" if check.description else stated


def scope(where: Mapping[str, Any], unless: Mapping[str, Any], *, private: bool = False) -> str:
    """The rows that a check of an input chooses, as the end of its statement."""

    def wanted(value: Any) -> str:
        shown = value.model_dump(by_alias=True, exclude_none=True) if isinstance(value, Range) else value
        return WITHHELD if private else text(shown)

    return "".join(
        f" {word} {' and '.join(f'{name} is {wanted(value)}' for name, value in chosen.items())}"
        for word, chosen in (("where", where), ("except where", unless))
        if chosen
    )


def not_computed(stated: str, cause: str) -> str:
    return f"{stated} cannot be computed: {cause.rstrip('.')}. Look at its arguments, and its columns' types"


def checked(result: Mapping[str, Any]) -> int:
    """The values that an expectation of each value looked at. It passes over blanks."""
    return int(result["element_count"] - (result.get("missing_count") or 0))


def observed(result: Mapping[str, Any], noun: str = "row", *, private: bool = False) -> str:
    """What an expectation saw. If `private`, only how many rows it did not expect."""
    if "element_count" in result:
        return (
            f"{fmt.number(result['unexpected_count'] or 0)} of {fmt.count(checked(result), noun)} unexpected"
        )
    if private:
        return WITHHELD
    lists = [f"{word} {text(result[key])}" for key, word in _LISTS.items() if result.get(key)]
    if result.get("observed_value") is not None:
        lists.insert(0, text(result["observed_value"]))
    counted = "missing_count" in result or "unexpected_count" in result
    return "; ".join(lists) or ("nothing missing or unexpected" if counted else "no value")


def text(value: Any, *, thousands: bool = True) -> str:
    """An argument or an observed value, of any type, cut short."""
    value = value.tolist() if isinstance(value, np.generic | np.ndarray) else value
    if value is None or value != value:  # NaN and NaT differ from themselves
        return "(blank)"
    if isinstance(value, Mapping):
        return ", ".join(f"{key} {text(each)}" for key, each in value.items())
    if isinstance(value, list | tuple | set):
        return f"[{fmt.first_few([text(each, thousands=False) for each in value], _MOST_LISTED)}]"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    if isinstance(value, date):
        return value.isoformat()
    return (
        fmt.significant(value, thousands=thousands) if isinstance(value, int | float) else fmt.clipped(value)
    )
