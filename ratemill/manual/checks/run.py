"""Validate all of a manual's tables, and explain the failures together: one wrong cell may cause several."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from ratemill.expectations.wording import checked
from ratemill.findings import Finding
from ratemill.manual import check_spec as spec
from ratemill.manual.checks import keys, messages, missing
from ratemill.manual.checks.causes import Causes
from ratemill.manual.checks.keyed_table import KeyedTable
from ratemill.manual.checks.relations import cell_values
from ratemill.manual.checks.result import COMPARE_CELLS, NEED_EVERY_ROW, ON_VALUES, CheckResult
from ratemill.manual.model import Manual

_LOST_PAGE_CELLS = 50
"""More missing cells than this mean a lost page, not a lost row or two."""


def run_checks(manual: Manual) -> list[CheckResult]:
    """A result for each check of each table that has cells, declared or built in."""
    return CheckRun(manual).results


def distinct_findings(results: Sequence[CheckResult]) -> list[Finding]:
    return list(dict.fromkeys(finding for result in results for finding in result.findings))


class CheckRun:
    """The expectations on keys, table by table; then those on values; then one search for the wrong cells."""

    def __init__(self, manual: Manual) -> None:
        self.tables = {
            name: KeyedTable.of(manual, name) for name, frame in manual.tables.items() if frame.height
        }
        """Once a table's keys are checked, without the cells under misprinted ones."""
        self.values = cell_values(self.tables)
        self.results: list[CheckResult] = []
        for name, table in list(self.tables.items()):
            results = [
                CheckResult(name, each)
                for each in (spec.Readable(), spec.Unique(), *table.spec.checks, *keys.undeclared(table))
            ]
            self.results += results
            self._check_keys(name, results)
        for result in self.results:
            if result.table in manual.misshapen:
                result.skipped |= result.verdict is None
            else:
                self._check_values(result)
        Causes(self.results, self.tables, self.values).add_findings()

    def _validate(self, result: CheckResult, table: KeyedTable) -> Any:
        """The expectation's result for this table. The first is the check's verdict."""
        from ratemill.expectations.validate import error_of, validate  # the library is slow to import
        from ratemill.manual.checks.expectations import batch_for, expectation_for

        expectation = expectation_for(result.check, table)
        batch = batch_for(result.check, table, self.tables, self.values)
        verdict = validate(expectation, batch)
        if result.verdict is None:
            result.expectation, result.verdict = expectation, verdict
        if isinstance(result.check, spec.Between) and len(numbers := batch.frame["value"].drop_nans()):
            result.span = numbers.min(), numbers.max()
        if cause := error_of(verdict):
            result.findings.append(messages.not_computed(table, result.check, cause))
        return verdict

    def _check_keys(self, name: str, results: Sequence[CheckResult]) -> None:
        """Run the checks on keys. Cells under a misprinted key are left out of the checks on values."""
        table = self.tables[name]
        completeness, usable = missing.MissingCells(table), np.ones(len(table.cells), bool)
        for result in sorted(results, key=lambda each: not isinstance(each.check, spec.Has)):
            if isinstance(result.check, spec.Complete | spec.Has) and self._chooses_cells(result, table):
                result.findings += completeness.check(result.check, partial(self._validate, result))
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
        # A curve or a sum that has lost a row would fail on right cells. After a lost page, rows may stand
        # in the wrong section, so every comparison would.
        if table.has_unread_keys or (_has_error(results) and (completeness.missing or not usable.all())):
            for result in results:
                result.skipped |= result.check.kind in (
                    COMPARE_CELLS if len(completeness.missing) > _LOST_PAGE_CELLS else NEED_EVERY_ROW
                )

    def _chooses_cells(self, result: CheckResult, table: KeyedTable) -> bool:
        """An expectation of no cells would be met, so a check that chooses none is a finding."""
        if len(table.restricted_to(result.check.where, result.check.unless).rows):
            return True
        result.findings.append(messages.nothing_checked(table, result.check))
        return False

    def _check_values(self, result: CheckResult) -> None:
        check, printed = result.check, self.tables[result.table].whole()
        result.skipped |= isinstance(check, spec.Agrees) and check.agrees not in self.tables
        if isinstance(check, spec.Readable):
            self._validate(result, printed)
        elif isinstance(check, spec.Expect) and self._chooses_cells(result, printed):
            verdict = self._validate(result, printed)
            if not (verdict.success or result.findings):
                result.findings += messages.unmet(printed, check, verdict.result)
            elif "element_count" in verdict.result and not checked(verdict.result):
                result.findings.append(messages.nothing_checked(printed, check, "its column is blank"))
        elif check.kind in ON_VALUES and not result.skipped:
            verdict = self._validate(result, self.tables[result.table])
            if verdict.result.get("element_count") == 0 and self._compares_nothing(result):
                result.findings.append(messages.nothing_checked(printed, check))
            if isinstance(check, spec.Sums | spec.Agrees) and verdict.success and not check.within:
                cells = result.relations(self.tables).cells
                result.borne_out = cells[~np.isnan(self.values.number[cells]).any(axis=1)].ravel().tolist()

    def _compares_nothing(self, result: CheckResult) -> bool:
        return not isinstance(result.check, spec.Unique) and not len(result.relations(self.tables))


def _has_error(results: Sequence[CheckResult]) -> bool:
    return any(each.severity == "error" for result in results for each in result.findings)
