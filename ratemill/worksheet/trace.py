"""Every value of one row's worksheet: the plan that rates the block, run with provenance on."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import polars as pl

from ratemill.manual import Manual
from ratemill.worksheet import formula
from ratemill.worksheet.evaluate import blank_columns, collect, compile_worksheet
from ratemill.worksheet.plan import FAULT, Plan, RollupPlan, Total, WorksheetLine
from ratemill.worksheet.scope import for_tier


@dataclass(frozen=True)
class EvaluatedRow:
    """A row of a plan, with every value computed for it."""

    values: dict[str, Any]
    """By column of the plan."""
    steps: list["WorksheetLine | EvaluatedRollup"]
    """In the worksheet's order."""
    plan: Plan

    def applies(self, line: WorksheetLine) -> bool:
        return line.applies is None or bool(self.values[line.applies])

    @property
    def left_out(self) -> WorksheetLine | None:
        """The `keep` that leaves the row out of its roll-up, if one does."""
        lines = (step for step in self.steps if isinstance(step, WorksheetLine))
        return next((line for line in lines if line.keep and self.values[line.column] is False), None)

    def is_tied(self, line: WorksheetLine) -> bool:
        """Whether a rank had to go by the rows' own columns."""
        return bool(line.ranking and line.ranking.tied and self.values[line.ranking.tied])

    def corners(self, line: WorksheetLine) -> list[tuple[int, float]]:
        """The cells that a lookup read, with their weights."""
        found = [(self.values[cell], self.values[weight]) for cell, weight in line.cells]
        complete = self.applies(line) and all(cell is not None for cell, _ in found)
        return [(cell, weight) for cell, weight in found if weight] if complete else []

    def cells(self) -> Iterator[int]:
        """Every cell of the manual that was read for this row."""
        yield from (value for name, value in self.values.items() if name.endswith("/cell"))
        for step in self.steps:
            if isinstance(step, WorksheetLine):
                yield from (cell for cell, _ in self.corners(step))
            else:
                yield from (cell for row in step.rows for cell in row.cells())

    def names(self) -> set[str]:
        """Every name that a formula uses."""
        lines = [step for step in self.steps if isinstance(step, WorksheetLine)]
        rolled = [step for step in self.steps if isinstance(step, EvaluatedRollup)]
        texts = [for_tier(each, line.tier) for line in lines for each in line.step.formulas]
        texts += [each.formula for each in (*self.plan.conditions.values(), *self.plan.rules)]
        texts += [total.formula for step in rolled for total in step.totals]
        inside = (name for step in rolled for row in step.rows[:1] for name in row.names())
        return {*inside, *(name for text in texts for name in formula.names(text))}


@dataclass(frozen=True)
class EvaluatedRollup:
    """A roll-up's rows for one parent, and their totals."""

    over: str
    prefix: str
    """Starts the names of the rows' own columns."""
    rows: list[EvaluatedRow]
    totals: list[Total]
    applies: str | None
    """Column that says whether it applied, if it has a condition."""
    by: tuple[str, ...]
    """If there are any, each row stands for all of the child's rows that share these columns."""
    within: tuple[str, ...]
    """The columns on which the roll-ups that it stands inside have split the same child."""

    @property
    def title(self) -> str:
        return f"{self.over} by {', '.join(self.by)}" if self.by else self.over


@dataclass(frozen=True)
class Trace:
    row: EvaluatedRow
    outputs: dict[str, Any]
    fault: str | None
    """Why the row cannot be rated."""
    uses: dict[str, dict[str, str]]
    """For each output: the column behind each name in its formula."""


def trace(manual: Manual, worksheet: str, row: pl.DataFrame, children: Mapping[str, pl.DataFrame]) -> Trace:
    """Evaluate one typed row, and keep every value."""
    family = {name: frame.lazy() for name, frame in children.items()}
    compiled = compile_worksheet(
        manual, worksheet, row.lazy(), family, provenance=True, blank=blank_columns(row)
    )
    [evaluated] = _rows(compiled.plan, manual)
    outputs = {name: evaluated.values[column.meta.output_name()] for name, column in compiled.outputs.items()}
    fault = evaluated.values[FAULT]
    output = manual.spec.worksheets[worksheet].output
    declared = output.columns if output else {}
    uses = {name: compiled.scope.columns(each.value, None) for name, each in declared.items()}
    return Trace(evaluated, outputs, fault and fault["reason"], uses)


def _by_parent(rollup: RollupPlan, manual: Manual) -> dict[int, list[EvaluatedRow]]:
    found = defaultdict(list)
    if rollup.parent_key:
        for row in _rows(rollup.rows, manual):
            found[row.values[rollup.parent_key]].append(row)
    return found


def _rows(plan: Plan, manual: Manual) -> list[EvaluatedRow]:
    inner = [(rollup, _by_parent(rollup, manual)) for rollup in plan.rollups]
    place = {column: number for number, column in enumerate(plan.schema)}

    def rolled(values: dict[str, Any]) -> Iterator[EvaluatedRollup]:
        for rollup, rows in inner:
            own = rows.get(values[rollup.parent_key], []) if rollup.parent_key else []
            totals = [total for total in plan.totals if total.rows is rollup.rows]
            yield EvaluatedRollup(
                rollup.over, rollup.prefix, own, totals, rollup.applies, rollup.by, rollup.within
            )

    def position(step: WorksheetLine | EvaluatedRollup) -> int:
        if isinstance(step, WorksheetLine):
            return place[step.column]
        return place[step.totals[0].column] if step.totals else len(place)  # it only applies rules

    records = collect(plan.frame, manual).to_dicts()
    return [
        EvaluatedRow(values, sorted([*plan.lines, *rolled(values)], key=position), plan) for values in records
    ]
