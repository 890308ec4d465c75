"""Checks in words."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ratemill import formatting as fmt
from ratemill.expectations import wording as expected
from ratemill.manual import check_spec as spec
from ratemill.manual.checks.relations import CellValues, Relations

_MIDDLE_QUANTILES = (0.1, 0.9)
_SAME_FACTOR = 0.01  # factors are alike if those quantiles of them lie this close


def statement(check: spec.BaseCheck) -> str:
    """What the check says of its table."""
    scopes = (("where", check.where), ("except where", check.unless))
    return _statement(check) + "".join(
        f" {word} {_selection(selection)}" for word, selection in scopes if selection
    )


def _statement(check: spec.BaseCheck) -> str:
    match check:
        case spec.Expect():
            return expected.statement(check)
        case spec.Between():
            return f"values are {_range(check.between)}"
        case spec.MultipleOf():
            return f"values are multiples of {fmt.label(check.multiple_of)}"
        case spec.Increasing() | spec.Decreasing():
            return f"values are {'strictly ' * check.strict}{check.kind} with {check.axes[0]}"
        case spec.Smooth():
            return f"values are smooth along {check.smooth}, within {_share(check.within)}"
        case spec.Proportional():
            return (
                f"values keep in proportion across {' and '.join(check.axes)}, within {_share(check.within)}"
            )
        case spec.Ratio():
            return (
                f"{check.ratio} {fmt.label(check.of)} over {fmt.label(check.to)} is {_range(check.between)}"
            )
        case spec.Agrees():
            within = f", within {_share(check.within)}" if check.within else ""
            return f"values agree with {check.agrees}{within}"
        case spec.Sums():
            return f"the {_sum(check)} is {fmt.label(check.total if check.to is None else check.to)}"
        case spec.Complete():
            return f"every combination of {', '.join(check.axes) or 'the keys'} is printed"
        case spec.Has():
            return f"every expected {' and '.join(check.has)} is printed"
        case spec.Bands():
            return f"the bands of {check.bands} have no {'' if check.gaps else 'gap or '}overlap"
        case spec.Sorted():
            return f"{check.sorted} is printed in order"
        case spec.Count():
            return f"at least {fmt.number(check.count)} cells are printed"
    return "every cell holds a value" if check.kind == "readable" else "the same keys hold the same value"


def observed(check: spec.BaseCheck, result: Mapping[str, Any], span: spec.Limits | None = None) -> str:
    """What the check's expectation saw, given its result, and the `span` of its values."""
    if not result:
        return "no result: see the table's findings"
    if "missing_keys" in result:
        return f"{fmt.number(result['unexpected_count'])} of {fmt.number(result['element_count'])} missing"
    if check.kind == "unique" and not result["element_count"]:
        return "no keys are printed twice"
    on_cells = spec.Readable | spec.Between | spec.MultipleOf | spec.Sorted | spec.Bands | spec.Expect
    seen = expected.observed(result, "cell" if isinstance(check, on_cells) else "comparison")
    return f"{fmt.label(span[0])} to {fmt.label(span[1])}; {seen}" if span else seen


def fault(check: spec.BaseCheck, other: str) -> str:
    """What is wrong with a cell that fails the check; `other` names a cell that it was compared with."""
    match check:
        case spec.Between():
            return f"is not {_range(check.between)}"
        case spec.MultipleOf():
            return f"is not a multiple of {fmt.label(check.multiple_of)}"
        case spec.Increasing() | spec.Decreasing():
            return f"breaks the {check.kind} order along {check.axes[0]}"
        case spec.Smooth():
            return f"is off the curve along {check.smooth}"
        case spec.Proportional():
            return f"is out of proportion across {' and '.join(check.axes)}"
        case spec.Ratio():
            return f"has a ratio with {other} that is not {_range(check.between)}"
        case spec.Sums():
            return f"upsets the {_sum(check)}"
        case spec.Agrees():
            return f"disagrees with {other}"
    return f"has the same keys as {other}"


def suggests(value: float | None) -> str:
    return "" if value is None else f". Its neighbours suggest {fmt.label(value)}"


def common_factor(broken: Relations, values: CellValues) -> str:
    """Where pairs of cells all differ by about the same factor, that factor."""
    if broken.cells.shape[1] != 2:
        return ""
    one, other = values.number[broken.cells].T
    factors = one[other != 0] / other[other != 0]
    if not len(factors) or np.ptp(np.quantile(factors, _MIDDLE_QUANTILES)) > _SAME_FACTOR:
        return ""
    return f", each time by a factor near {fmt.number(float(np.median(factors)), 3)}"


def _sum(check: spec.Sums) -> str:
    return f"{'mean' if check.mean else 'sum'} along {check.sums}"


def _range(limits: spec.Limits) -> str:
    low, high = limits
    if low is None or high is None:
        return f"at least {fmt.label(low)}" if high is None else f"at most {fmt.label(high)}"
    return f"between {fmt.label(low)} and {fmt.label(high)}"


def _share(share: float) -> str:
    return fmt.significant(share * 100, 4) + "%"


def _selection(selection: spec.Selection) -> str:
    def labels(wanted: spec.Label | tuple[spec.Label, ...] | spec.Span) -> str:
        if isinstance(wanted, spec.Span):
            return _range((wanted.start, wanted.end))
        return " or ".join(map(fmt.label, wanted)) if isinstance(wanted, tuple) else fmt.label(wanted)

    return " and ".join(f"{key} is {labels(wanted)}" for key, wanted in selection.items())
