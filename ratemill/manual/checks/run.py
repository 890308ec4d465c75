"""Validate all of a manual's tables, and explain the failures together: one wrong cell may cause several."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

import numpy as np

from ratemill.findings import Finding
from ratemill.manual import check_spec as spec
from ratemill.manual.checks import keys, messages, missing
from ratemill.manual.checks.keyed_table import Ints, KeyedTable, Mask
from ratemill.manual.checks.outliers import OutlierLocator
from ratemill.manual.checks.relations import Relations, cell_values, relations
from ratemill.manual.model import Manual

_NEED_EVERY_ROW = ("smooth", "sums")
_COMPARE_CELLS = (*_NEED_EVERY_ROW, "unique", "increasing", "decreasing", "proportional", "ratio", "agrees")
_ON_VALUES = (*_COMPARE_CELLS, "between", "multiple_of")
_LOST_PAGE_CELLS = 50
"""More missing cells than this mean a lost page, not a lost row or two."""


@dataclass
class CheckResult:
    """One check of one table."""

    table: str
    check: spec.BaseCheck
    expectation: Any = None
    verdict: Any = None
    """Great Expectations' result. None if the check was not run, as the table has an error in its keys."""
    findings: list[Finding] = field(default_factory=list)
    """A cell that fails several checks has the same finding in each."""
    skipped: bool = False
    borne_out: Sequence[int] = ()
    """The cells in which any misread digit, but for rounding, would fail it."""

    def reported(self, name: str) -> list[Any]:
        """A list from the expectation's result."""
        return list(self.verdict.result.get(name, ())) if self.verdict else []


def run_checks(manual: Manual) -> list[CheckResult]:
    """A result for each check of each table that has cells, declared or built in."""
    return CheckRun(manual).results


def distinct_findings(results: Sequence[CheckResult]) -> list[Finding]:
    return list(dict.fromkeys(finding for result in results for finding in result.findings))


class CheckRun:
    """The expectations on keys, table by table; then those on values; then one search for the wrong cells."""

    def __init__(self, manual: Manual) -> None:
        self.printed = {
            name: KeyedTable.of(manual, name) for name, frame in manual.tables.items() if frame.height
        }
        self.tables = dict(self.printed)
        """Without the cells under misprinted keys."""
        self.values = cell_values(self.tables)
        self.results: list[CheckResult] = []
        for name, table in self.printed.items():
            results = [
                CheckResult(name, each)
                for each in (spec.Readable(), spec.Unique(), *table.spec.checks, *keys.undeclared(table))
            ]
            self.results += results
            self._check_keys(name, results)
        for result in self.results:
            self._check_values(result)
        self._explain_values()

    def _validate(self, result: CheckResult, table: KeyedTable) -> Any:
        """The expectation's result for this table. The first is the check's verdict."""
        from ratemill.expectations.validate import error_of, validate  # the library is slow to import
        from ratemill.manual.checks.expectations import batch_for, expectation_for

        expectation = expectation_for(result.check, table)
        verdict = validate(expectation, batch_for(result.check, table, self.tables, self.values))
        if result.verdict is None:
            result.expectation, result.verdict = expectation, verdict
        if cause := error_of(verdict):
            result.findings.append(messages.not_computed(table, result.check, cause))
        return verdict

    def _check_keys(self, name: str, results: Sequence[CheckResult]) -> None:
        """Run the checks on keys. Cells under a misprinted key are left out of the checks on values."""
        table = self.tables[name]
        completeness, usable = missing.MissingCells(table), np.ones(len(table.cells), bool)
        for result in sorted(results, key=lambda each: not isinstance(each.check, spec.Has)):
            if isinstance(result.check, spec.Complete | spec.Has) and self._chooses_cells(result, table):
                result.findings.extend(
                    list(completeness.check(result.check, partial(self._validate, result)))
                )
        for misprint in completeness.misprints:
            usable[misprint.rows(table)] = False
        explained = _has_error(results) and (
            bool(completeness.misprints) or len(completeness.missing) > _LOST_PAGE_CELLS
        )
        for result in results:
            check = result.check
            if isinstance(check, spec.Count) and self._chooses_cells(result, table):
                verdict = self._validate(result, table)
                if not (verdict.success or result.findings):
                    result.findings.append(messages.too_few(table, check, verdict.result["observed_value"]))
            elif isinstance(check, spec.Sorted | spec.Bands) and (explained or not usable.all()):
                result.skipped = True
            elif isinstance(check, spec.Sorted | spec.Bands) and self._chooses_cells(result, table):
                self._validate(result, table)
                faults = result.reported("misprinted_keys")
                result.findings += messages.collapse_many([Finding(**each["finding"]) for each in faults])
                for each in faults:
                    usable[each["rows"]] &= check.severity != "error"
        self.tables[name] = table.keep(usable)
        left_out = table.manual.left_out.get(name)
        unread = left_out is not None and left_out["erratum"].has_nulls()
        # A curve or a sum that has lost a row would fail on right cells. After a lost page, rows may stand
        # in the wrong section, so every comparison would.
        if unread or (_has_error(results) and (completeness.missing or not usable.all())):
            for result in results:
                result.skipped |= result.check.kind in (
                    _COMPARE_CELLS if len(completeness.missing) > _LOST_PAGE_CELLS else _NEED_EVERY_ROW
                )

    def _chooses_cells(self, result: CheckResult, table: KeyedTable) -> bool:
        """An expectation of no cells would be met, so a check that chooses none is a finding."""
        if len(table.restricted_to(result.check.where, result.check.unless).rows):
            return True
        result.findings.append(messages.nothing_checked(table, result.check))
        return False

    def _check_values(self, result: CheckResult) -> None:
        check, printed = result.check, self.printed[result.table]
        result.skipped |= isinstance(check, spec.Agrees) and check.agrees not in self.tables
        if isinstance(check, spec.Readable):
            self._validate(result, printed)
        elif isinstance(check, spec.Expect) and self._chooses_cells(result, printed):
            verdict = self._validate(result, printed)
            if not (verdict.success or result.findings):
                result.findings += messages.unmet(printed, check, verdict.result)
        elif check.kind in _ON_VALUES and not result.skipped:
            verdict = self._validate(result, self.tables[result.table])
            if verdict.result.get("element_count") == 0 and self._compares_nothing(result):
                result.findings.append(messages.nothing_checked(printed, check))
            if isinstance(check, spec.Sums | spec.Agrees) and verdict.success and not check.within:
                cells = self._relations(result).cells
                result.borne_out = cells[~np.isnan(self.values.number[cells]).any(axis=1)].ravel().tolist()

    def _compares_nothing(self, result: CheckResult) -> bool:
        return not isinstance(result.check, spec.Unique) and not len(self._relations(result))

    def _relations(self, result: CheckResult) -> Relations:
        """Which cells the check compares, in the order in which its expectation numbers the comparisons."""
        check = result.check
        found = relations(
            check, self.tables[result.table].restricted_to(check.where, check.unless), self.tables
        )
        assert found is not None
        return found

    def _explain_values(self) -> None:
        """Turn the comparisons that the expectations report as failed into findings on cells."""
        failed = {result.table for result in self.results if result.reported("unexpected_index_list")}
        if not failed:
            return
        compared = [each for each in self.results if each.check.kind in _ON_VALUES and each.verdict]
        links = [{each.table, getattr(each.check, "agrees", each.table)} for each in compared]
        near = failed.union(*(link for link in links if link & failed))
        compared = [each for each, link in zip(compared, links, strict=True) if link & near]
        located = [self._to_locate(result) for result in compared]
        locator = OutlierLocator([found for found, _ in located], self.values, self._table_of)
        for suspect in locator.locate([broken for _, broken in located]):
            results = [compared[number] for number in suspect.broken]
            finding = messages.suspect_cell(suspect, [result.check for result in results], self._find_cell)
            for result in results:
                result.findings.append(finding)
        for result in self.results:
            if isinstance(result.check, spec.Readable):
                table = self.printed[result.table]
                rows = table.needing_values().rows[_unexpected(result)].tolist()
                result.findings += messages.without_value(table, result.check, rows, locator)

    def _to_locate(self, result: CheckResult) -> tuple[Relations, Mask]:
        """A check's relations, and which of them failed. What needs no locating is reported here."""
        table, found = self.tables[result.table], self._relations(result)
        broken = np.zeros(len(found), bool)
        broken[_unexpected(result)] = True
        if table.spec.value.type == "text":
            result.findings += messages.repeated_text(table, result.check, found[broken])
            return found[:0], broken[:0]
        if spread := messages.widespread(table, result.check, found, broken, self.values):
            result.findings.append(spread[0])
            return found[~spread[1]], broken[~spread[1]]
        return found, broken

    def _table_of(self, cell: int) -> KeyedTable:
        return next(table for table in self.tables.values() if table.cells[0] <= cell <= table.cells[-1])

    def _find_cell(self, cell: int) -> tuple[KeyedTable, int]:
        """The table that holds a cell, and the cell's row in it."""
        table = self._table_of(cell)
        return table, int(np.searchsorted(table.cells, cell))

    @cached_property
    def locator(self) -> OutlierLocator:
        """It knows every comparison that was made."""
        compared = [each for each in self.results if each.check.kind in _ON_VALUES and each.verdict]
        return OutlierLocator([self._relations(each) for each in compared], self.values, self._table_of)


def _unexpected(result: CheckResult) -> Ints:
    return np.array(result.reported("unexpected_index_list"), np.int64)


def _has_error(results: Sequence[CheckResult]) -> bool:
    return any(each.severity == "error" for result in results for each in result.findings)
