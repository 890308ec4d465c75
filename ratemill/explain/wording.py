"""An explanation in words, which the terminal and the HTML page both lay out."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from ratemill.explain.published import Explanation
from ratemill.inputs import ROW
from ratemill.manual.worksheet_spec import with_referred_columns
from ratemill.worksheet.formula import names
from ratemill.worksheet.plan import WorksheetLine
from ratemill.worksheet.scope import for_tier
from ratemill.worksheet.trace import EvaluatedRollup, EvaluatedRow

ROLLED_ROWS = 30
"""Rows of a roll-up that are shown, unless all are asked for."""
_BRIEF_STEPS = 12
"""A roll-up with no more steps than this takes one entry a row."""


@dataclass(frozen=True)
class Entry:
    line: str
    title: str
    value: str
    notes: list[str] = field(default_factory=list)
    cells: list[int] = field(default_factory=list)
    depth: int = 0
    """How many roll-ups it stands inside."""


def shown(value: Any, places: int | None = None) -> str:
    if value is None:
        return "blank"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        if places is None and abs(value) >= 10 and round(value, 1) == value != round(value):
            places = 2  # 207.5 is most likely money
        return f"{value:,.{max(places, 0)}f}" if places is not None else f"{value:,.12g}"
    return str(value)


def inputs(explanation: Explanation) -> list[tuple[str, str]]:
    """The row as given, and the standards that its blanks take."""
    spec = explanation.manual.spec
    columns = with_referred_columns(spec.inputs, spec.worksheets[explanation.worksheet].input or "").columns
    values = explanation.trace.worked.values
    return [
        (name, shown(values[name]) + (" (standard)" if explanation.given[name] is None else ""))
        for name in columns
        if values[name] is not None
    ]


def source(cell: dict[str, Any]) -> str:
    """Where a cell is printed, and whatever stands between the print and the value."""
    place = f"on page {cell['page']}" if cell["page"] else f"in the file of {cell['table_name']}"
    text = f"{cell['printed']} {place}" + (", read by OCR" if cell["ocr"] else "")
    return text + (
        f", corrected to {shown(cell['value'])} (erratum: {cell['erratum']})" if cell["erratum"] else ""
    )


def _matters(worked: EvaluatedRow, line: WorksheetLine) -> bool:
    """A numbered line with a value, or a step that applies and is more than a new name for nothing."""
    value = worked.values[line.column]
    if line.step.line:
        return worked.applies(line) or value is not None
    return worked.applies(line) and bool(value or line.step.formula not in [*line.uses])


@dataclass(frozen=True)
class Wording:
    explanation: Explanation
    everything: bool = False
    """Also show unnumbered steps that do not apply, and every row of each roll-up."""

    def entries(self, worked: EvaluatedRow | None = None) -> Iterator[Entry]:
        worked = worked or self.explanation.trace.worked
        for step in worked.steps:
            if isinstance(step, EvaluatedRollup):
                yield from self._rolled(worked, step)
            elif self.everything or _matters(worked, step):
                yield self._line(worked, step)

    def _line(self, worked: EvaluatedRow, line: WorksheetLine) -> Entry:
        step, notes = line.step, []
        formulas = []
        if not worked.applies(line):
            formulas = [for_tier(each, line.tier) for each in (step.when, step.otherwise) if each is not None]
            notes.append(f"applies only when {formulas[0]}" if step.when else "is not worked for this row")
            notes += [f"otherwise {each}" for each in formulas[1:]]
        elif step.lookup:
            keys = step.lookup.match | step.lookup.interpolate
            formulas = [for_tier(keys[name], line.tier) for name in line.keys]
            asked = [
                f"{name} {shown(worked.values[column])}"
                + (f" ({each})" if names(each) not in ([], [each]) else "")
                for (name, column), each in zip(line.keys.items(), formulas, strict=True)
            ]
            formulas = [each for each in formulas if names(each) != [each]]
            notes += [
                " at ".join(filter(None, [step.lookup.table, ", ".join(asked)])),
                *self._corners(worked, line),
            ]
        else:
            formulas = [for_tier(step.formula or "", line.tier)]
            notes.append("= " + " ".join(formulas[0].split()))
        known = self.explanation.manual.spec.constants | {
            name: worked.values[each] for name, each in line.uses.items()
        }
        used = dict.fromkeys(name for each in formulas for name in names(each) if name in known)
        if used and formulas != [*used]:
            notes.append("with " + ", ".join(f"{name} {shown(known[name])}" for name in used))
        title = step.title + (f", {line.tier}" if line.tier else "")
        cells = [cell for cell, _ in worked.corners(line)]
        return Entry(step.line or "", title, shown(worked.values[line.column], step.round), notes, cells)

    def _corners(self, worked: EvaluatedRow, line: WorksheetLine) -> Iterator[str]:
        corners = worked.corners(line)
        for number, weight in corners:
            cell = self.explanation.cells[number]
            keys = json.loads(cell["keys"] or "{}")
            differing = [
                f"{name} {shown(key)}"
                for name, key in keys.items()
                if str(key).upper() != str(worked.values[line.keys[name]]).upper()
            ]
            text = source(cell) + (f", at {', '.join(differing)}" if differing else "")
            yield text + (f", weight {weight:.6g}" if len(corners) > 1 else "")

    def _rolled(self, worked: EvaluatedRow, rolled: EvaluatedRollup) -> Iterator[Entry]:
        if not (rolled.rows or self.everything):
            return
        rows = rolled.rows if self.everything else rolled.rows[:ROLLED_ROWS]
        for row in rows:
            yield from (replace(entry, depth=entry.depth + 1) for entry in self._row(rolled, row))
        if len(rows) < len(rolled.rows):
            yield Entry(
                "", f"... and {len(rolled.rows) - len(rows):,} more rows; --all shows them", "", depth=1
            )
        for total in rolled.totals:
            title = total.name.replace("_", " ").capitalize() + (f", {total.tier}" if total.tier else "")
            formula = " ".join(total.formula.split())
            note = f"= {total.method} of {formula} over {len(rolled.rows):,} rows of {rolled.over}"
            yield Entry("", title, shown(worked.values[total.column]), [note])

    def _row(self, rolled: EvaluatedRollup, row: EvaluatedRow) -> Iterator[Entry]:
        manual, number = self.explanation.manual, row.values.get(rolled.prefix + ROW)
        own = manual.spec.inputs[rolled.over].columns if number else manual.spec.tables[rolled.over].keys
        given = {name: row.values.get(rolled.prefix + name) for name in own if name not in row.values}
        notes = [", ".join(f"{name} {shown(value)}" for name, value in given.items() if value is not None)]
        cells = [] if number else [row.values[rolled.prefix + "cell"]]
        notes += [source(self.explanation.cells[cell]) for cell in cells]
        title, entries = f"{rolled.over} row {number}" if number else rolled.over, [*self.entries(row)]
        if self.everything or len(entries) > _BRIEF_STEPS or any(each.line or each.depth for each in entries):
            yield from (Entry("", title, "", notes, cells), *entries)
            return
        for entry in entries:
            if entry.cells:
                cited = "; ".join(source(self.explanation.cells[each]) for each in entry.cells)
                notes.append(f"{entry.title}: {cited}")
        if plain := [f"{entry.title} {entry.value}" for entry in entries if not entry.cells]:
            notes.append("; ".join(plain))
        yield Entry("", title, "", notes, cells + [cell for entry in entries for cell in entry.cells])
