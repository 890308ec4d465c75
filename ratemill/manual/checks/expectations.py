"""Each check as a Great Expectations expectation, and the batch that it validates.

A check is one of the library's own expectations wherever one says the same. Its batch is then a view of the
table: the cells that it chooses, or each cell beside the one that it is compared with. The library has none
that allows for the rounding of print, or that knows of grids and bands, so those are custom expectations.
Their batch is the table with its keys. A batch holds no verdict, and an expectation holds no cell.
"""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import great_expectations.expectations as gxe
import numpy as np
import polars as pl
from great_expectations.expectations.expectation import BatchExpectation

from ratemill.expectations.built_in import as_seen, built_in
from ratemill.expectations.validate import LISTED, Batch
from ratemill.manual import check_spec as spec
from ratemill.manual.checks import keys, missing
from ratemill.manual.checks.keyed_table import Floats, KeyedTable
from ratemill.manual.checks.relations import CellValues, Relations, relations

_CLEAN_PLACES = 9  # rounding to these decimals clears binary noise, so that 1.1 * 100 is within 110
_CLEAN_BELOW = 1e6  # a larger number has no such decimals


class TableBatch(Batch):
    """The cells that a check chooses, with the manual's other tables and the precision of the print."""

    def __init__(self, view: KeyedTable, tables: Mapping[str, KeyedTable], values: CellValues) -> None:
        super().__init__(view.frame)
        self.view, self.tables, self.values = view, tables, values


class TableExpectation(BatchExpectation):  # type: ignore[misc]
    """An expectation of a `TableBatch`."""

    check: Any
    """As the manual declares it."""


class ExpectCellsToKeepTheirRelations(TableExpectation):
    """Smoothness, proportion, ratios, steps and totals hold, but for the rounding of the print."""

    def _validate(self, metrics: Any, runtime_configuration: Any = None, execution_engine: Any = None) -> Any:
        batch = execution_engine.batch_manager.active_batch_data
        compared = relations(self.check, batch.view, batch.tables)
        broken = np.flatnonzero(compared.broken(batch.values)).tolist()
        return _judged(len(compared), len(broken), unexpected_index_list=broken)


class ExpectGridToBeComplete(TableExpectation):
    """No row, column or cell is missing."""

    def _validate(self, metrics: Any, runtime_configuration: Any = None, execution_engine: Any = None) -> Any:
        view = execution_engine.batch_manager.active_batch_data.view
        absent = missing.absent(self.check, view)
        if absent is None:
            return {"success": False, "result": {"observed_value": "far from a grid"}}
        return _judged(len(view.rows) + len(absent), len(absent), missing_keys=absent)


class ExpectKeysToRunInOrder(TableExpectation):
    """Keys are sorted, and bands meet."""

    def _validate(self, metrics: Any, runtime_configuration: Any = None, execution_engine: Any = None) -> Any:
        view = execution_engine.batch_manager.active_batch_data.view
        faults = [
            {"finding": asdict(finding), "rows": misprint.rows(view)}
            for misprint, finding in keys.misprinted(self.check, view)
        ]
        under = {row for each in faults for row in each["rows"]}
        return _judged(len(view.rows), len(under), misprinted_keys=faults)


def _judged(count: int, unexpected: int, **details: Any) -> dict[str, Any]:
    return {
        "success": not unexpected,
        "result": {"element_count": count, "unexpected_count": unexpected, **details},
    }


def expectation_for(check: spec.BaseCheck, table: KeyedTable) -> Any:
    """The table gives only the types of its columns, and its own spelling of the check's labels."""
    pair = {"column_A": "value", "column_B": "other", "ignore_row_if": "neither"}
    match check:
        case spec.Expect():
            return built_in(check, table.frame.schema)
        case spec.Readable():
            return gxe.ExpectColumnValuesToNotBeNull(column="value")
        case spec.Count():
            return gxe.ExpectTableRowCountToBeBetween(min_value=check.count)
        case spec.Between():
            low, high = (None if end is None else float(_clean(np.array(end))) for end in check.between)
            return gxe.ExpectColumnValuesToBeBetween(column="value", min_value=low, max_value=high)
        case spec.Ordered():
            return gxe.ExpectColumnPairValuesAToBeGreaterThanB(or_equal=not check.strict, **pair)
        case _ if _is_equality(check):
            return gxe.ExpectColumnPairValuesToBeEqual(**pair)
        case spec.Has() if key := _only_key(check, table):
            table, codes = missing.listing(check, table)
            labels = [str(table.axes[key].labels[code]) for code in codes[key]]
            return gxe.ExpectColumnDistinctValuesToContainSet(column=key, value_set=labels)
        case spec.Has() | spec.Complete():
            return ExpectGridToBeComplete(check=check)
        case spec.Sorted() | spec.Bands():
            return ExpectKeysToRunInOrder(check=check)
    return ExpectCellsToKeepTheirRelations(check=check)


def batch_for(
    check: spec.BaseCheck, table: KeyedTable, tables: Mapping[str, KeyedTable], values: CellValues
) -> Batch:
    """What the check's expectation validates. A pair's index is the number of its relation."""
    view = table.restricted_to(check.where, check.unless)
    match check:
        case spec.Expect():
            return Batch(as_seen(check, view.frame[view.rows]))
        case spec.Readable():
            return Batch(view.frame[["value"]][view.needing_values().rows])
        case spec.Count():
            return Batch(view.frame[["value"]][view.with_values().distinct().rows])
        case spec.Between():
            return Batch(pl.DataFrame({"value": _clean(view.values[view.rows])}))
        case _ if isinstance(check, spec.Ordered) or _is_equality(check):
            return _pairs(check, view, relations(check, view, tables), values)
        case spec.Has() if key := _only_key(check, table):
            axis = view.axes[key]
            labels = [str(axis.labels[code]) for code in axis.codes[view.rows]]
            return Batch(pl.DataFrame({key: labels}, {key: pl.String}))
    return TableBatch(view, tables, values)


def _pairs(check: spec.BaseCheck, view: KeyedTable, compared: Relations, values: CellValues) -> Batch:
    """Each cell beside the one that it must equal or exceed. A cell with no number is in no pair."""
    if view.spec.value.type == "text":
        one, other = (view.frame["value"][np.searchsorted(view.cells, each)] for each in compared.cells.T)
        return Batch(pl.DataFrame({"value": one, "other": other}))
    numbers = _clean(values.number[compared.cells])
    whole = np.flatnonzero(~np.isnan(numbers).any(axis=1))
    first, second = numbers[whole].T[:: -1 if isinstance(check, spec.Decreasing) else 1]
    return Batch(pl.DataFrame({"value": first, "other": second}), whole)


def _is_equality(check: spec.BaseCheck) -> bool:
    return isinstance(check, spec.Unique) or (isinstance(check, spec.Agrees) and not check.within)


def _only_key(check: spec.Has, table: KeyedTable) -> str | None:
    """The key, if the check asks only that the table as a whole has a few labels of one."""
    if len(check.has) != 1:
        return None
    ((key, wanted),) = check.has.items()
    whole = not check.per and (len(table.axes) == 1 or missing.by_label(check, table))
    labels = wanted.labels if isinstance(wanted, spec.Steps) else wanted
    return key if whole and 0 < len(labels) <= LISTED else None  # the library lists no more


def _clean(numbers: Floats) -> Floats:
    small = np.abs(numbers) < _CLEAN_BELOW
    return np.where(small, np.round(np.where(small, numbers, 0), _CLEAN_PLACES), numbers)
