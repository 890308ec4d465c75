"""What came of one check of one table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ratemill.findings import Finding
from ratemill.manual import check_spec as spec
from ratemill.manual.checks.keyed_table import Ints, KeyedTable
from ratemill.manual.checks.relations import Relations, relations

NEED_EVERY_ROW = ("smooth", "sums")
COMPARE_CELLS = (*NEED_EVERY_ROW, "unique", "increasing", "decreasing", "proportional", "ratio", "agrees")
ON_VALUES = (*COMPARE_CELLS, "between", "multiple_of")
"""The kinds of check that are relations among cells."""


@dataclass
class CheckResult:
    table: str
    check: spec.BaseCheck
    expectation: Any = None
    verdict: Any = None
    """Great Expectations' result, if the check was run."""
    span: tuple[Any, Any] | None = None
    """The least and the greatest value in its batch, where it limits them."""
    findings: list[Finding] = field(default_factory=list)
    """A cell that fails several checks has the same finding in each."""
    skipped: bool = False
    """It was not run, as the table has an error in its keys."""
    borne_out: Sequence[int] = ()
    """The cells in which any misread digit, but for rounding, would fail it."""

    def reported(self, name: str) -> list[Any]:
        """A list from the expectation's result."""
        return list(self.verdict.result.get(name, ())) if self.verdict else []

    @property
    def unexpected(self) -> Ints:
        """The numbers of the cells or comparisons that the expectation reports."""
        return np.array(self.reported("unexpected_index_list"), np.int64)

    def relations(self, tables: Mapping[str, KeyedTable]) -> Relations:
        """Which cells the check compares, in the order in which its expectation numbers the comparisons."""
        view = tables[self.table].restricted_to(self.check.where, self.check.unless)
        return relations(self.check, view, tables)
