"""A manual's checks as one Great Expectations suite. Importing this module takes seconds.

The batch has a column for each table. `between` is the library's own expectation, which it evaluates. It has
none for relations among cells or for missing cells, so those are custom expectations, which only report what
`run_checks` has already found.
"""

import os
from collections.abc import Sequence
from contextvars import ContextVar
from html import escape
from typing import Any

os.environ["GX_ANALYTICS_ENABLED"] = "false"

import great_expectations as gx
import pandas as pd
from great_expectations.data_context.types import base
from great_expectations.expectations.expectation import BatchExpectation

from ratemill import formatting as fmt
from ratemill.manual import check_spec as spec
from ratemill.manual.checks import wording
from ratemill.manual.checks.run import CheckResult
from ratemill.manual.model import Manual, identifier

_RESULTS: ContextVar[Sequence[CheckResult]] = ContextVar("results")
_MOST_LISTED = 20  # findings that the Data Docs list under one expectation


class ManualExpectation(BatchExpectation):  # type: ignore[misc]
    """One check of one table. Its unexpected values are its findings."""

    column: str
    number: int
    """The check's place among the results."""
    success_keys = ("column", "number")

    def _validate(self, metrics: Any, runtime_configuration: Any = None, execution_engine: Any = None) -> Any:
        result = _RESULTS.get()[self.number]
        cells, faults = len(result.cells), len(result.findings)
        observed = f"{fmt.number(faults)} found in {fmt.count(cells, 'cell')}"
        details = {
            "observed_value": "not run" if result.skipped else observed,
            "element_count": cells,
            "unexpected_count": faults,
            "unexpected_percent": 100 * faults / max(cells, faults, 1),
            # The library writes these into its page as they are.
            "partial_unexpected_list": [escape(each.message) for each in result.findings[:_MOST_LISTED]],
        }
        return {"success": not (faults or result.skipped), "result": details}


class ExpectCellsToBeReadable(ManualExpectation):
    """Every cell holds a value, on a step of the print if one is declared."""


class ExpectGridToBeComplete(ManualExpectation):
    """No row, column or cell is missing."""


class ExpectKeysToRunInOrder(ManualExpectation):
    """Keys are sorted, and bands meet."""


class ExpectCellsToFollowTheirNeighbours(ManualExpectation):
    """Order, smoothness, proportion, ratios and totals hold."""


class ExpectRepeatedCellsToAgree(ManualExpectation):
    """What is printed twice is printed the same."""


_CUSTOM = {
    **dict.fromkeys(("readable", "multiple_of"), ExpectCellsToBeReadable),
    **dict.fromkeys(("complete", "has", "count"), ExpectGridToBeComplete),
    **dict.fromkeys(("sorted", "bands"), ExpectKeysToRunInOrder),
    **dict.fromkeys(("unique", "agrees"), ExpectRepeatedCellsToAgree),
}


def validate(manual: Manual, results: Sequence[CheckResult]) -> Any:
    """The suite's result. Each expectation's `meta` holds the number of its check's result."""
    values = manual.cells.select("cell", "value").to_pandas().set_index("cell")["value"]
    columns = {name: values[frame["cell"].to_numpy()] for name, frame in manual.tables.items()}
    expectations = []
    for number, result in enumerate(results):
        check, name = result.check, result.table
        common = {
            "meta": {"number": number},
            "severity": "critical" if check.severity == "error" else "warning",
        }
        if isinstance(check, spec.Between) and len(result.cells):
            if check.where or check.unless:
                name = f"{name}, part {number}"
                columns[name] = values[result.cells]
            low, high = check.between
            expectation = gx.expectations.ExpectColumnValuesToBeBetween(
                column=name, min_value=low, max_value=high, **common
            )
        else:
            kind = _CUSTOM.get(check.kind, ExpectCellsToFollowTheirNeighbours)
            expectation = kind(
                column=name,
                number=number,
                description=escape(wording.statement(check)).replace("$", "&#36;"),
                **common,
            )
        expectations.append(expectation)
    frame = pd.DataFrame({name: column.reset_index(drop=True) for name, column in columns.items()})
    token = _RESULTS.set(results)
    try:
        batch = _batch(frame)
        return batch.validate(gx.ExpectationSuite(name=identifier(manual.id), expectations=expectations))
    finally:
        _RESULTS.reset(token)


def _batch(frame: Any) -> Any:
    config = base.DataContextConfig(
        store_backend_defaults=base.InMemoryStoreBackendDefaults(init_temp_docs_sites=False),
        progress_bars=base.ProgressBarsConfig(globally=False),
        analytics_enabled=False,
    )
    context = gx.get_context(project_config=config, mode="ephemeral")
    asset = context.data_sources.add_pandas("manual").add_dataframe_asset("tables")
    return asset.add_batch_definition_whole_dataframe("all").get_batch({"dataframe": frame})
