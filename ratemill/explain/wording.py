"""An explanation in words, which the terminal and the HTML page both lay out."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from ratemill import formatting as fmt
from ratemill.explain.published import Explanation
from ratemill.inputs import ROW
from ratemill.manual import Manual
from ratemill.manual.cell_text import read_value
from ratemill.manual.printed import number as printed_number
from ratemill.manual.printed import plain as plain_text
from ratemill.manual.table_spec import compiled
from ratemill.manual.worksheet_spec import with_referred_columns
from ratemill.worksheet.formula import names
from ratemill.worksheet.plan import WorksheetLine
from ratemill.worksheet.scope import for_tier
from ratemill.worksheet.trace import EvaluatedRollup, EvaluatedRow

ROLLED_ROWS = 30
"""Rows of a roll-up that are shown, unless all are asked for."""
_BRIEF_STEPS = 12
"""A roll-up with no more steps than this takes one line a row."""
_LEAST_MONEY = 10
"""From this size, a figure with one decimal is most likely money, and 207.5 is shown as 207.50."""
_DIGITS, _WEIGHT_DIGITS = 12, 6


@dataclass(frozen=True)
class ExplainedLine:
    line: str
    """The filing's line number, or empty."""
    title: str
    value: str
    notes: list[str] = field(default_factory=list)
    cells: list[int] = field(default_factory=list)
    depth: int = 0
    """How many roll-ups it stands inside."""


def value_text(value: Any, places: int | None = None) -> str:
    """A value of any type. `places` is its step's `round`, if it has one."""
    if value is None:
        return "blank"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        if places is None and abs(value) >= _LEAST_MONEY and round(value, 1) == value != round(value):
            places = 2
        return fmt.significant(value, _DIGITS) if places is None else fmt.number(value, places)
    return str(value)


def inputs(explanation: Explanation) -> list[tuple[str, str]]:
    """The row as given, and the standards that its blanks take."""
    spec = explanation.manual.spec
    columns = with_referred_columns(spec.inputs, spec.worksheets[explanation.worksheet].input or "").columns
    values = explanation.trace.row.values
    return [
        (name, value_text(values[name]) + (" (standard)" if explanation.given[name] is None else ""))
        for name in columns
        if values[name] is not None
    ]


def source(manual: Manual, table: str, cell: int) -> str:
    """Where a cell is printed, and whatever stands between the print and the value."""
    spec, rows = manual.spec.tables[table], manual.tables[table]
    found = rows.row(rows["cell"].index_of(cell) or 0, named=True)
    printed, value, declared = found["printed"] or "", found["value"], spec.value
    text = f"{printed} {'on' if found['page'] else 'in'} {manual.citation(table, found)}"
    text += ", read by OCR" if found["ocr"] else ""
    if found["erratum"] and read_value(printed, spec) != value:
        return f"{text}, corrected to {value_text(value)} (erratum: {found['erratum']})"
    if isinstance(value, float) and printed_number(plain_text(printed)) != value:
        in_words = any(compiled(each).search(plain_text(printed)) for each in declared.labels.values())
        scaled = declared.scale != 1 and not in_words
        how = f"times the table's scale of {value_text(declared.scale)} gives" if scaled else "read as"
        text += f", {how} {value_text(value)}"
    return text + (f" (erratum: {found['erratum']})" if found["erratum"] else "")


def _is_worth_showing(row: EvaluatedRow, line: WorksheetLine) -> bool:
    """A numbered line with a value, or a step that applies and is more than a new name for nothing."""
    value = row.values[line.column]
    if line.keep and not line.keep.name:  # its row says whether it was left out
        return False
    if line.step.line:
        return row.applies(line) or value is not None
    return row.applies(line) and bool(value or line.step.formula not in [*line.uses])


def _counted(rolled: EvaluatedRollup) -> str:
    """The rows that a roll-up totals."""
    left_out = sum(row.left_out is not None for row in rolled.rows)
    count = fmt.count(len(rolled.rows) - left_out, "set" if rolled.by else "row")
    return f"{count} of {rolled.title}" + (f", with {fmt.number(left_out)} left out" if left_out else "")


@dataclass(frozen=True)
class Explainer:
    explanation: Explanation
    everything: bool = False
    """Also show unnumbered steps that do not apply, and every row of each roll-up."""

    def lines(self, row: EvaluatedRow | None = None) -> Iterator[ExplainedLine]:
        row = row or self.explanation.trace.row
        for step in row.steps:
            if isinstance(step, EvaluatedRollup):
                yield from self._rolled(row, step)
            elif self.everything or _is_worth_showing(row, step):
                yield self._line(row, step)

    def _line(self, row: EvaluatedRow, line: WorksheetLine) -> ExplainedLine:
        step, notes = line.step, []
        formulas = []
        if not row.applies(line):
            formulas = [for_tier(each, line.tier) for each in (step.when, step.otherwise) if each is not None]
            notes.append(f"applies only when {formulas[0]}" if step.when else "is not evaluated for this row")
            notes += [f"otherwise {each}" for each in formulas[1:]]
        elif step.lookup:
            keys = step.lookup.key_formulas
            formulas = [for_tier(keys[name], line.tier) for name in line.keys]
            asked = [
                f"{name} {value_text(row.values[column])}"
                + (f" ({each})" if names(each) not in ([], [each]) else "")
                for (name, column), each in zip(line.keys.items(), formulas, strict=True)
            ]
            formulas = [each for each in formulas if names(each) != [each]]
            notes += [
                " at ".join(filter(None, [step.lookup.table, ", ".join(asked)])),
                *self._corners(row, line),
            ]
        elif line.ranking:
            formulas = [*line.ranking.values]
            notes += [f"= {line.ranking.wording}", *self._tie(row, line)]
        else:
            formulas = [for_tier(step.formula or "", line.tier)]
            notes.append("= " + " ".join(formulas[0].split()))
        known = self.explanation.manual.spec.constants | {
            name: row.values[each] for name, each in line.uses.items()
        }
        used = dict.fromkeys(name for each in formulas for name in names(each) if name in known)
        if used and (step.rank or formulas != [*used]):
            notes.append("with " + ", ".join(f"{name} {value_text(known[name])}" for name in used))
        title = step.title + (f", {line.tier}" if line.tier else "")
        cells = [cell for cell, _ in row.corners(line)]
        return ExplainedLine(
            step.line or "", title, value_text(row.values[line.column], step.round), notes, cells
        )

    def _tie(self, row: EvaluatedRow, line: WorksheetLine) -> Iterator[str]:
        if line.ranking and row.is_tied(line):
            yield f"a tie, settled by the lowest {', then '.join(line.ranking.tie_breaks)}"

    def _corners(self, row: EvaluatedRow, line: WorksheetLine) -> Iterator[str]:
        corners = row.corners(line)
        for cell, weight in corners:
            keys = json.loads(self.explanation.cells[cell]["keys"] or "{}")
            differing = [
                f"{name} {value_text(key)}"
                for name, key in keys.items()
                if value_text(key).upper() != value_text(row.values[line.keys[name]]).upper()
            ]
            text = self._source(cell) + (f", at {', '.join(differing)}" if differing else "")
            if line.step.lookup and line.step.lookup.layers:
                part = self.explanation.cells[cell]["value"] * weight
                yield f"{text}, on {value_text(weight)} gives {value_text(part)}"
                continue
            yield text + (f", weight {fmt.significant(weight, _WEIGHT_DIGITS)}" if len(corners) > 1 else "")

    def _source(self, cell: int) -> str:
        stored = self.explanation.cells[cell]
        return source(self.explanation.manual, stored["table_name"], cell) + ", in doubt" * bool(
            stored.get("doubt")
        )

    def _rolled(self, row: EvaluatedRow, rolled: EvaluatedRollup) -> Iterator[ExplainedLine]:
        if not ((rolled.rows and rolled.totals) or self.everything):
            return
        rows = rolled.rows if self.everything else rolled.rows[:ROLLED_ROWS]
        for inner in rows:
            yield from (
                replace(explained, depth=explained.depth + 1) for explained in self._row(rolled, inner)
            )
        if len(rows) < len(rolled.rows):
            rest = fmt.count(len(rolled.rows) - len(rows), "more row")
            yield ExplainedLine("", f"... and {rest}; --all shows them", "", depth=1)
        for total in rolled.totals:
            title = total.name.replace("_", " ").capitalize() + (f", {total.tier}" if total.tier else "")
            formula = " ".join(total.formula.split())
            note = f"= {total.method} of {formula} over {_counted(rolled)}"
            yield ExplainedLine("", title, value_text(row.values[total.column]), [note])

    def _row(self, rolled: EvaluatedRollup, row: EvaluatedRow) -> Iterator[ExplainedLine]:
        manual, number = self.explanation.manual, row.values.get(rolled.prefix + ROW)
        own = manual.spec.inputs[rolled.over].columns if number else manual.spec.tables[rolled.over].keys
        given = {name: row.values.get(rolled.prefix + name) for name in own if name not in row.values}
        notes = [
            ", ".join(f"{name} {value_text(value)}" for name, value in given.items() if value is not None)
        ]
        cells = [] if number else [row.values[rolled.prefix + "cell"]]
        notes += [self._source(cell) for cell in cells]
        title = self.explanation.parts.text(f"{rolled.over} row {number}") if number else rolled.over
        if rolled.by:
            keys = (f"{name} {value_text(row.values[rolled.prefix + name])}" for name in rolled.by)
            title, notes = f"{rolled.over} with {', '.join(keys)}", []
        left_out = row.left_out
        if left_out and left_out.keep:
            failed = "; ".join(self._line(row, left_out).notes).removeprefix("= ")
            notes.append(f"left out: {left_out.keep.reason or 'it is not kept'}; it fails {failed}")
        state = "left out" if left_out else ""
        inner_lines = [*self.lines(row)]
        if (
            self.everything
            or len(inner_lines) > _BRIEF_STEPS
            or any(each.line or each.depth for each in inner_lines)
        ):
            yield from (ExplainedLine("", title, state, notes, cells), *inner_lines)
            return
        for explained in inner_lines:
            if explained.cells:
                cited = "; ".join(self._source(each) for each in explained.cells)
                notes.append(f"{explained.title}: {cited}")
        if plain := [
            f"{explained.title} {explained.value}" for explained in inner_lines if not explained.cells
        ]:
            notes.append("; ".join(plain))
        notes += [
            tie for step in row.steps if isinstance(step, WorksheetLine) for tie in self._tie(row, step)
        ]
        yield ExplainedLine(
            "", title, state, notes, cells + [cell for explained in inner_lines for cell in explained.cells]
        )
