"""From the comparisons and cells that a manual's expectations report, to findings on their causes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ratemill.manual import check_spec as spec
from ratemill.manual.checks import messages
from ratemill.manual.checks.keyed_table import KeyedTable, Mask, find_cell
from ratemill.manual.checks.outliers import OutlierLocator
from ratemill.manual.checks.relations import CellValues, Relations
from ratemill.manual.checks.result import ON_VALUES, CheckResult
from ratemill.manual.checks.shapes import Shapes


@dataclass
class _Compared:
    result: CheckResult
    relations: Relations
    broken: Mask
    """As the expectation reports them."""

    def leave_out(self, explained: Mask) -> None:
        self.relations, self.broken = self.relations[~explained], self.broken[~explained]


class Causes:
    """Explains each failure once: by a misshapen table, a check that fails throughout, or a wrong cell."""

    def __init__(
        self, results: Sequence[CheckResult], tables: Mapping[str, KeyedTable], values: CellValues
    ) -> None:
        self.tables, self.values = tables, CellValues(values.number.copy(), values.rounding)
        failed = {
            each.table for each in results if len(each.unexpected) and not isinstance(each.check, spec.Expect)
        }
        made = [each for each in results if each.check.kind in ON_VALUES and each.verdict]
        links = [{each.table, getattr(each.check, "agrees", each.table)} for each in made]
        near = failed.union(*(link for link in links if link & failed))
        self.compared = [self._compared(each) for each, link in zip(made, links, strict=True) if link & near]
        self.readable = {
            each.table: each
            for each in results
            if isinstance(each.check, spec.Readable) and each.table in failed
        }
        self.unread = {
            name: tables[name].whole().needing_values().rows[each.unexpected].tolist()
            for name, each in self.readable.items()
        }
        """By table: the rows that hold no value, and that no finding explains yet."""

    def _compared(self, result: CheckResult) -> _Compared:
        relations = result.relations(self.tables)
        return _Compared(result, relations, np.isin(np.arange(len(relations)), result.unexpected))

    def add_findings(self) -> None:
        """Add each finding to the result of every check that its cause fails."""
        for name in self.readable:
            if self.tables[name].spec.value.type != "text":
                self._explain_shape(self.tables[name])
        for compared in self.compared:
            self._explain_throughout(compared)
        locator = OutlierLocator([each.relations for each in self.compared], self.values, self.tables)
        for suspect in locator.locate([each.broken for each in self.compared]):
            results = [self.compared[number].result for number in suspect.broken]
            checks = [result.check for result in results]
            finding = messages.suspect_cell(suspect, checks, lambda cell: find_cell(self.tables, cell))
            for result in results:
                result.findings.append(finding)
        for name, result in self.readable.items():
            result.findings += messages.without_value(
                self.tables[name], result.check, self.unread[name], locator
            )

    def _explain_shape(self, table: KeyedTable) -> None:
        """The cells of a misshapen part are then treated as blank."""
        unread, shapes = self.unread[table.name], Shapes(table, self.values)
        own = [each for each in self.compared if each.result.table == table.name]
        found = list(shapes.find(unread, [each.relations for each in own], [each.broken for each in own]))
        for misshape in messages.few_of(found):
            cells, failed = table.cells[misshape.rows], []
            if not set(unread).isdisjoint(misshape.rows.tolist()):
                failed.append(self.readable[table.name])
                unread[:] = np.setdiff1d(unread, misshape.rows).tolist()
            for each in self.compared:
                spoilt = np.isin(each.relations.cells, cells).any(axis=1)
                failed += [each.result] if each.broken[spoilt].any() else []
                each.broken &= ~spoilt
            self.values.number[cells] = np.nan
            for result in failed:
                result.findings.append(messages.misshapen(table, misshape, [each.check for each in failed]))

    def _explain_throughout(self, compared: _Compared) -> None:
        """What needs no locating: text printed two ways, and a check that fails across a whole part."""
        result, relations, table = compared.result, compared.relations, self.tables[compared.result.table]
        if table.spec.value.type == "text":
            result.findings += messages.repeated_text(table, result.check, relations[compared.broken])
            compared.leave_out(np.ones(len(relations), bool))
        elif spread := messages.widespread(table, result.check, relations, compared.broken, self.values):
            result.findings.append(spread[0])
            compared.leave_out(spread[1])
