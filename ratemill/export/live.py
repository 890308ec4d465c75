"""One group's worksheet as live formulas.

Inputs and constants are plain cells, and every step is a formula on them. A lookup holds the printed values
and weights that it used. It shows #N/A once its keys change, since another cell of the manual then applies.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from xlsxwriter.utility import quote_sheetname, xl_rowcol_to_cell

from ratemill.explain import Explanation
from ratemill.explain.wording import source
from ratemill.export import formulas
from ratemill.export.formulas import Term, applied, choice, constant, maybe_blank
from ratemill.export.writer import WorkbookWriter
from ratemill.inputs import ROW
from ratemill.inputs.dates import EXCEL_EPOCH
from ratemill.manual.worksheet_spec import Formula, with_referred_columns
from ratemill.worksheet.plan import Total, WorksheetLine
from ratemill.worksheet.scope import for_tier, tier_name
from ratemill.worksheet.trace import EvaluatedRollup, EvaluatedRow

_EXCEL_COLUMNS = 16_384
_VALUE_COLUMN = 3
_ID_CHARACTERS = 14  # of a group's id in a sheet's name, which has room for 31
_CITATION_CHARACTERS = 2_000  # of the cells that one row of a roll-up read
_GUARD_PLACES = 8  # a first rounding to so many more decimals clears float noise from a half
CellPosition = tuple[Any, int, int]
"""A sheet, a row and a column."""


@dataclass
class _RollupSheet:
    """The sheet of a roll-up: a row for each of its rows, and a column for each step."""

    sheet: Any
    rows: int = 0


@dataclass
class _LiveWorksheet:
    writer: WorkbookWriter
    explanation: Explanation
    main: Any
    constants: dict[str, CellPosition] = field(default_factory=dict)
    rollup_sheets: dict[str, _RollupSheet] = field(default_factory=dict)
    row: int = 2

    def write(self) -> None:
        spec, evaluated = self.explanation.manual.spec, self.explanation.trace.row
        places: dict[str, CellPosition] = {}
        for name in with_referred_columns(
            spec.inputs, spec.worksheets[self.explanation.worksheet].input or ""
        ).columns:
            standard = self.explanation.given[name] is None and evaluated.values[name] is not None
            places[name] = self._given(self._next("", name, None), evaluated.values[name])
            self.main.write_string(
                self.row, _VALUE_COLUMN + 1, "The manual's standard" if standard else "Input"
            )
        for name in [name for name in spec.constants if name in evaluated.names()]:
            self.constants[name] = self._given(self._next("", name, None), spec.constants[name])
            self.main.write_string(self.row, _VALUE_COLUMN + 1, "A constant of the manual")
        self._steps(evaluated, places, lambda line, title, tier: self._next(line, title, tier))

    def _next(self, line: str, title: str, tier: str | None) -> CellPosition:
        self.row += 1
        for place, text in enumerate((line, title, tier or "")):
            self.main.write_string(self.row, place, text, self.writer.format(bold=bool(line)))
        return self.main, self.row, _VALUE_COLUMN

    def _given(self, place: CellPosition, value: Any) -> CellPosition:
        pattern = "yyyy-mm-dd" if isinstance(value, date) else "General"
        self.writer.write(
            *place, value, self.writer.format(font_color="#0B57D0", align="right", num_format=pattern)
        )
        return place

    def _steps(
        self,
        evaluated: EvaluatedRow,
        places: dict[str, CellPosition],
        next_cell: Callable[[str, str, str | None], CellPosition],
    ) -> None:
        for step in evaluated.steps:
            if isinstance(step, EvaluatedRollup):
                ranges = self._rolled(step, places)
                for total in step.totals:
                    place = places[total.column] = next_cell(
                        "", total.name.replace("_", " ").capitalize(), total.tier
                    )
                    value = evaluated.values[total.column]
                    cells = ranges.get(total.column)
                    self._formula(
                        place, f"{total.method.upper()}({cells})" if cells else constant(value).value, value
                    )
                    self._note(place, f"{total.method} of {total.formula} over {step.over}")
            else:
                place = next_cell(step.step.line or "", step.step.title, step.tier)
                text = self._line(evaluated, step, places, place[0])
                self._formula(place, text, evaluated.values[step.column], step.step.round)
                places[step.column] = place
                cited = [self._source(cell) for cell, _ in evaluated.corners(step)]
                self._note(place, "; ".join(cited) or for_tier(step.step.formula or "", step.tier))

    def _source(self, cell: int) -> str:
        return source(self.explanation.manual, self.explanation.cells[cell]["table_name"], cell)

    def _note(self, place: CellPosition, text: str) -> None:
        if place[0] is self.main:
            self.main.write_string(
                place[1], _VALUE_COLUMN + 1, " ".join(text.split()), self.writer.format(font_color="#566070")
            )

    def _formula(self, place: CellPosition, text: str, value: Any, places: int | None = None) -> None:
        pattern = "General" if places is None else "#,##0" + ("." + "0" * places if places > 0 else "")
        if isinstance(value, date):
            pattern, value = "yyyy-mm-dd", (value - EXCEL_EPOCH).days
        sheet, row, column = place
        style = self.writer.format(num_format=pattern, align="right")
        sheet.write_formula(row, column, "=" + text, style, "" if value is None else value)

    def _translate(
        self,
        formula: Formula,
        step: WorksheetLine | Total,
        evaluated: EvaluatedRow,
        places: dict[str, CellPosition],
        sheet: Any,
    ) -> Term:
        def resolve(name: str) -> Term:
            if name not in step.uses:
                return (
                    Term(_address(self.constants[name], sheet))
                    if name in self.constants
                    else constant(step.tier)
                )
            value, place = evaluated.values[step.uses[name]], places.get(step.uses[name])
            if place is None:
                return constant(value)
            return maybe_blank(_address(place, sheet)) if value is None else Term(_address(place, sheet))

        return formulas.translate(for_tier(formula, step.tier), resolve)

    def _line(
        self, evaluated: EvaluatedRow, line: WorksheetLine, places: dict[str, CellPosition], sheet: Any
    ) -> str:
        def of(formula: Formula | None) -> Term:
            return (
                constant(None)
                if formula is None
                else self._translate(formula, line, evaluated, places, sheet)
            )

        step = line.step
        if step.lookup:
            keys = step.lookup.key_formulas
            term = self._looked_up(evaluated, line, {name: of(keys[name]) for name in line.keys})
        else:
            term = of(step.formula)
        if step.when is not None:
            term = choice(of(step.when), term, of(step.otherwise))
        if (
            evaluated.values[line.column] is None
            and not evaluated.applies(line)
            and (step.otherwise or not step.when)
        ):
            return '""'  # in a called worksheet that is not evaluated for this row
        if step.round is not None:
            term = applied(f"ROUND(ROUND({{}},{step.round + _GUARD_PLACES}),{step.round})", term)
        return term.whole

    def _looked_up(self, evaluated: EvaluatedRow, line: WorksheetLine, keys: dict[str, Term]) -> Term:
        corners = evaluated.corners(line)
        if not evaluated.applies(line):
            return Term("NA()")
        values = [self.explanation.value_of(cell) for cell, _ in corners]
        found = constant(values[0] if values else None)
        if None in values:
            found = constant(None)
        elif len(corners) > 1:
            pairs = zip(values, corners, strict=True)
            found = Term("+".join(f"{constant(value).value}*{weight!r}" for value, (_, weight) in pairs))
        same = []
        for name, term in keys.items():
            key = evaluated.values[line.keys[name]]
            test = "(ABS({}-{})<1E-9)" if isinstance(key, float) else "({}={})"
            if term != constant(key):
                same.append(term.blank or "FALSE" if key is None else applied(test, term, constant(key)).true)
        return choice(Term(f"AND({','.join(same)})"), found, Term("NA()")) if same else found

    def _rolled(self, rolled: EvaluatedRollup, outer: dict[str, CellPosition]) -> dict[str, str]:
        """Add a roll-up's rows to its sheet. Returns the range of each total's terms."""
        terms: dict[str, list[CellPosition]] = {}
        for evaluated in rolled.rows:
            for column, place in self._rolled_row(rolled, evaluated, dict(outer)).items():
                terms.setdefault(column, []).append(place)
        return {
            column: f"{_address(cells[0], None)}:{_address(cells[-1], cells[-1][0])}"
            for column, cells in terms.items()
        }

    def _rolled_row(
        self, rolled: EvaluatedRollup, evaluated: EvaluatedRow, places: dict[str, CellPosition]
    ) -> dict[str, CellPosition]:
        spec = self.explanation.manual.spec
        own = [ROW, *spec.inputs[rolled.over].columns] if rolled.prefix + ROW in evaluated.values else []
        own = own or [*self.explanation.manual.tables[rolled.over].columns]
        own = [name for name in own if rolled.prefix + name in evaluated.values]
        if rolled.prefix not in self.rollup_sheets:
            sheet = self.writer.sheet(f"{self.explanation.id[:_ID_CHARACTERS]} {rolled.over}")
            steps = [
                each
                for step in evaluated.steps
                for each in (step.totals if isinstance(step, EvaluatedRollup) else [step])
            ]
            titles = [*own, *(each.column.rpartition("/")[2] for each in steps)]
            titles += [f"term of {tier_name(total.name, total.tier)}" for total in rolled.totals]
            sheet.set_column(0, len(titles), 16)
            self.writer.header(sheet, 0, [*titles, "cells read"])
            self.rollup_sheets[rolled.prefix] = _RollupSheet(sheet)
        rollup_sheet = self.rollup_sheets[rolled.prefix]
        rollup_sheet.rows += 1
        free = ((rollup_sheet.sheet, rollup_sheet.rows, column) for column in range(_EXCEL_COLUMNS))
        for name in own:
            places[rolled.prefix + name] = self._given(next(free), evaluated.values[rolled.prefix + name])
        self._steps(evaluated, places, lambda *_: next(free))
        terms = {total.column: next(free) for total in rolled.totals}
        for total in rolled.totals:
            term = self._translate(total.formula, total, evaluated, places, rollup_sheet.sheet)
            self._formula(terms[total.column], term.whole, evaluated.values[total.term])
        self.writer.write(
            *next(free),
            "; ".join(self._source(cell) for cell in evaluated.cells())[:_CITATION_CHARACTERS],
        )
        return terms


def _address(place: CellPosition, seen_from: Any) -> str:
    sheet, row, column = place
    cell: str = xl_rowcol_to_cell(row, column)
    return cell if sheet is seen_from else f"{quote_sheetname(sheet.name)}!{cell}"


def add_worksheet(writer: WorkbookWriter, explanation: Explanation) -> str:
    """Add the worksheet's sheet, and one for each roll-up. Returns the first one's name."""
    sheet = writer.sheet(f"{explanation.id[:_ID_CHARACTERS]} {explanation.worksheet}")
    for place, width in enumerate((6, 44, 12, 24, 100)):
        sheet.set_column(place, place, width)
    sheet.write_string(0, 0, explanation.title, writer.format(bold=True, font_size=14))
    sheet.write_string(1, 0, "Blue cells are inputs. A looked-up value shows #N/A once its keys are changed.")
    writer.header(sheet, 2, ["Line", "Step", "Tier", "Value", "Source"])
    _LiveWorksheet(writer, explanation, sheet).write()
    name: str = sheet.name
    return name
