"""Validate a batch against an expectation.

This does what the library's `Validator` does: it finds the metrics that the expectation needs, has the pandas
engine compute them from the batch, and lets the expectation judge them. It differs in two ways.

- It uses no Data Context, so it neither reads nor replaces the program's own, and sends nothing anywhere.
- It keeps each expectation's graph of metrics. Building one takes several times as long as computing it for a
  rate table, and a manual asks the same few things of hundreds of batches.
"""

from dataclasses import dataclass
from typing import Any

import polars as pl
from great_expectations.core import ExpectationValidationResult
from great_expectations.execution_engine import PandasExecutionEngine
from great_expectations.execution_engine.pandas_batch_data import PandasBatchData
from great_expectations.validator.metrics_calculator import MetricsCalculator
from great_expectations.validator.validation_graph import ValidationGraph

LISTED = 20
"""Unexpected values that a result lists, unless it is `complete`."""
_MOST_PLANS = 1_000


class Batch(PandasBatchData):  # type: ignore[misc]
    """A frame to validate. A result's indices are the places of its rows."""

    def __init__(self, frame: pl.DataFrame) -> None:
        super().__init__(None, None)
        self.frame = frame

    @property
    def dataframe(self) -> Any:
        if self._dataframe is None:  # type: ignore[has-type]
            self._dataframe = self.frame.to_pandas()
        return self._dataframe


@dataclass(frozen=True)
class _Plan:
    metrics: dict[str, Any]
    edges: list[Any]
    runtime: dict[str, Any]


_PLANS: dict[tuple[str, bool], _Plan] = {}


def validate(expectation: Any, batch: Batch, *, complete: bool = True) -> Any:
    """The library's result. If `complete`, it lists every unexpected row. What raises an error has failed."""
    engine = PandasExecutionEngine(caching=False)
    engine.load_batch_data("batch", batch)
    try:
        plan = _plan(expectation, engine, complete)
        resolved: dict[Any, Any] = {}
        if plan.edges:
            resolved, _ = ValidationGraph(engine, list(plan.edges)).resolve(
                {**plan.runtime, "catch_exceptions": False}, show_progress_bars=False
            )
        metrics = {name: resolved[each.id] for name, each in plan.metrics.items()}
        judged = expectation._validate(metrics, dict(plan.runtime), engine)
    except Exception as error:
        raised = {"raised_exception": True, "exception_message": str(error) or type(error).__name__}
        return ExpectationValidationResult(success=False, exception_info=raised)
    return ExpectationValidationResult(success=bool(judged["success"]), result=judged.get("result"))


def error_of(result: Any) -> str | None:
    """Why the expectation could not be computed, if it could not."""
    message: str | None = result.exception_info["exception_message"]
    return message and message.strip().splitlines()[0]


def _plan(expectation: Any, engine: Any, complete: bool) -> _Plan:
    key = repr(expectation), complete
    if (plan := _PLANS.get(key)) is None:
        result_format = {
            "result_format": "COMPLETE" if complete else "SUMMARY",
            "partial_unexpected_count": LISTED,
            "return_unexpected_index_query": False,
        }
        needs = expectation.get_validation_dependencies(engine, {"result_format": result_format})
        runtime = {"result_format": needs.result_format}
        graph = MetricsCalculator(engine).build_metric_dependency_graph(
            needs.get_metric_configurations(), runtime
        )
        if len(_PLANS) >= _MOST_PLANS:
            _PLANS.clear()
        plan = _PLANS[key] = _Plan(needs.metric_configurations, graph.edges, runtime)
    return plan
