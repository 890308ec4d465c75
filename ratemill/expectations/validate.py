"""Validate a batch against an expectation.

This does what the library's `Validator` does: it finds the metrics that the expectation needs, has the pandas
engine compute them from the batch, and lets the expectation judge them. It differs in two ways.

- It uses no Data Context, so it neither reads nor replaces the program's own, and sends nothing anywhere.
- It keeps each expectation's graph of metrics. Building one takes several times as long as computing it for a
  rate table, and a manual asks the same few things of hundreds of batches.

The `Validator` takes about 25 ms for an expectation of a rate table, and this 2 ms: for a large manual, that
is several seconds of each run. The price is that this calls `_validate` and builds graphs, which the library
may change in any release. So pyproject.toml allows only the minor version that is tested. Before raising it,
run tests/expectations/test_built_in.py, which compares every built-in expectation with the `Validator`.
"""

from dataclasses import dataclass
from functools import cached_property
from graphlib import TopologicalSorter
from typing import Any

import pandas as pd
import polars as pl
from great_expectations.core import ExpectationValidationResult
from great_expectations.execution_engine import PandasExecutionEngine
from great_expectations.execution_engine.pandas_batch_data import PandasBatchData
from great_expectations.expectations.expectation_configuration import parse_result_format
from great_expectations.validator.metrics_calculator import MetricsCalculator
from numpy.typing import ArrayLike

LISTED = 20
"""Unexpected values that a result lists, unless it is `complete`."""
_MOST_PLANS = 1_000


class Batch(PandasBatchData):  # type: ignore[misc]
    """A frame to validate. A result names a row by its `index`, which by default is its place."""

    def __init__(self, frame: pl.DataFrame, index: ArrayLike | None = None) -> None:
        super().__init__(None, None)
        self.frame, self.index = frame, index

    @cached_property
    def dataframe(self) -> Any:
        if set(self.frame.dtypes) == {pl.Float64()}:  # for a small batch, several times as quick as Arrow
            return pd.DataFrame(self.frame.to_numpy(), self.index, self.frame.columns)
        rows = self.frame.to_pandas()
        return rows if self.index is None else rows.set_axis(self.index)


@dataclass(frozen=True)
class _Plan:
    metrics: dict[str, Any]
    """Those that the expectation asks for, by name."""
    steps: list[Any]


_PLANS: dict[tuple[str, str], _Plan] = {}


def validate(expectation: Any, batch: Batch, *, complete: bool = True) -> Any:
    """The library's result. If `complete`, it lists every unexpected row. What raises an error has failed."""
    engine = PandasExecutionEngine(caching=False)
    engine.load_batch_data("batch", batch)
    detail, resolved = "COMPLETE" if complete else "SUMMARY", dict[Any, Any]()
    try:
        # The metrics that list unexpected rows cost as much as the rest, so they wait until some are counted.
        if counted := getattr(expectation, "map_metric", None):
            metrics = _metrics(expectation, engine, "BOOLEAN_ONLY", resolved)
            detail = "BASIC" if metrics.get(f"{counted}.unexpected_count") == 0 else detail
        if detail != "BASIC":
            metrics = _metrics(expectation, engine, detail, resolved)
        judged = expectation._validate(metrics, _runtime(detail), engine)
    except Exception as error:
        raised = {"raised_exception": True, "exception_message": str(error).strip() or type(error).__name__}
        return ExpectationValidationResult(success=False, exception_info=raised)
    success = bool(judged["success"])
    return ExpectationValidationResult(success, result=judged.get("result") or {"observed_value": success})


def error_of(result: Any) -> str | None:
    """Why the expectation could not be computed, if it could not."""
    message: str | None = result.exception_info["exception_message"]
    return message and message.splitlines()[0]


def _metrics(expectation: Any, engine: Any, detail: str, resolved: dict[Any, Any]) -> dict[str, Any]:
    """The expectation's metrics of the engine's batch. `resolved` keeps what is computed, by id."""
    key, runtime = (repr(expectation), detail), _runtime(detail)
    if (plan := _PLANS.get(key)) is None:
        needs = expectation.get_validation_dependencies(engine, runtime).metric_configurations
        graph = MetricsCalculator(engine).build_metric_dependency_graph(list(needs.values()), runtime)
        if len(_PLANS) >= _MOST_PLANS:
            _PLANS.clear()
        plan = _PLANS[key] = _Plan(needs, _in_order(graph.edges))
    for metric in plan.steps:
        if metric.id not in resolved:
            resolved |= engine.resolve_metrics([metric], resolved, runtime)
    return {name: resolved[each.id] for name, each in plan.metrics.items()}


def _in_order(edges: list[Any]) -> list[Any]:
    """A graph's metrics, each after those that it needs."""
    metrics, order = {edge.left.id: edge.left for edge in edges}, TopologicalSorter[Any]()
    for edge in edges:
        order.add(edge.left.id, *([edge.right.id] if edge.right else []))
    return [metrics[each] for each in order.static_order()]


def _runtime(detail: str) -> dict[str, Any]:
    wanted = {
        "result_format": detail,
        "partial_unexpected_count": LISTED,
        "return_unexpected_index_query": False,
    }
    return {"result_format": parse_result_format(wanted)}
