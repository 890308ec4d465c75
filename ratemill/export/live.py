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
from ratemill.export.book import Book
from ratemill.export.formulas import Term, applied, choice, constant, maybe_blank
from ratemill.inputs import ROW
from ratemill.inputs.dates import EXCEL_EPOCH
from ratemill.manual.worksheet_spec import Formula, with_referred_columns
from ratemill.worksheet.plan import Total, WorksheetLine
from ratemill.worksheet.scope import for_tier, tier_name
from ratemill.worksheet.trace import EvaluatedRollup, EvaluatedRow

_VALUE = 3
Place = tuple[Any, int, int]
"""A sheet, a row and a column."""


@dataclass
class _Grid:
    """The sheet of a roll-up: a row for each of its rows, and a column for each step."""

    sheet: Any
    rows: int = 0


@dataclass
class _Live:
    book: Book
    explanation: Explanation
    main: Any
    constants: dict[str, Place] = field(default_factory=dict)
    grids: dict[str, _Grid] = field(default_factory=dict)
    row: int = 2

    def write(self) -> None:
        spec, worked = self.explanation.manual.spec, self.explanation.trace.worked
        places: dict[str, Place] = {}
        for name in with_referred_columns(
            spec.inputs, spec.worksheets[self.explanation.worksheet].input or ""
        ).columns:
            standard = self.explanation.given[name] is None and worked.values[name] is not None
            places[name] = self._given(self._next("", name, None), worked.values[name])
            self.main.write_string(self.row, _VALUE + 1, "The manual's standard" if standard else "Input")
        for name in [name for name in spec.constants if name in worked.names()]:
            self.constants[name] = self._given(self._next("", name, None), spec.constants[name])
            self.main.write_string(self.row, _VALUE + 1, "Stated in the filing")
        self._steps(worked, places, lambda line, title, tier: self._next(line, title, tier))

    def _next(self, line: str, title: str, tier: str | None) -> Place:
        self.row += 1
        for place, text in enumerate((line, title, tier or "")):
            self.main.write_string(self.row, place, text, self.book.format(bold=bool(line)))
        return self.main, self.row, _VALUE

    def _given(self, place: Place, value: Any) -> Place:
        shape = "yyyy-mm-dd" if isinstance(value, date) else "General"
        self.book.write(
            *place, value, self.book.format(font_color="#0B57D0", align="right", num_format=shape)
        )
        return place

    def _steps(
        self, worked: EvaluatedRow, places: dict[str, Place], allot: Callable[[str, str, str | None], Place]
    ) -> None:
        for step in worked.steps:
            if isinstance(step, EvaluatedRollup):
                ranges = self._rolled(step, places)
                for total in step.totals:
                    place = places[total.column] = allot(
                        "", total.name.replace("_", " ").capitalize(), total.tier
                    )
                    value = worked.values[total.column]
                    cells = ranges.get(total.column)
                    self._formula(
                        place, f"{total.method.upper()}({cells})" if cells else constant(value).value, value
                    )
                    self._note(place, f"{total.method} of {total.formula} over {step.over}")
            else:
                place = allot(step.step.line or "", step.step.title, step.tier)
                text = self._line(worked, step, places, place[0])
                self._formula(place, text, worked.values[step.column], step.step.round)
                places[step.column] = place
                cited = [source(self.explanation.cells[cell]) for cell, _ in worked.corners(step)]
                self._note(place, "; ".join(cited) or for_tier(step.step.formula or "", step.tier))

    def _note(self, place: Place, text: str) -> None:
        if place[0] is self.main:
            self.main.write_string(
                place[1], _VALUE + 1, " ".join(text.split()), self.book.format(font_color="#566070")
            )

    def _formula(self, place: Place, text: str, value: Any, places: int | None = None) -> None:
        shape = "General" if places is None else "#,##0" + ("." + "0" * places if places > 0 else "")
        if isinstance(value, date):
            shape, value = "yyyy-mm-dd", (value - EXCEL_EPOCH).days
        sheet, row, column = place
        style = self.book.format(num_format=shape, align="right")
        sheet.write_formula(row, column, "=" + text, style, "" if value is None else value)

    def _translate(
        self,
        formula: Formula,
        step: WorksheetLine | Total,
        worked: EvaluatedRow,
        places: dict[str, Place],
        sheet: Any,
    ) -> Term:
        def resolve(name: str) -> Term:
            if name not in step.uses:
                return (
                    Term(_address(self.constants[name], sheet))
                    if name in self.constants
                    else constant(step.tier)
                )
            value, place = worked.values[step.uses[name]], places.get(step.uses[name])
            if place is None:
                return constant(value)
            return maybe_blank(_address(place, sheet)) if value is None else Term(_address(place, sheet))

        return formulas.translate(for_tier(formula, step.tier), resolve)

    def _line(self, worked: EvaluatedRow, line: WorksheetLine, places: dict[str, Place], sheet: Any) -> str:
        def of(formula: Formula | None) -> Term:
            return (
                constant(None) if formula is None else self._translate(formula, line, worked, places, sheet)
            )

        step = line.step
        if step.lookup:
            keys = step.lookup.match | step.lookup.interpolate
            term = self._looked_up(worked, line, {name: of(keys[name]) for name in line.keys})
        else:
            term = of(step.formula)
        if step.when is not None:
            term = choice(of(step.when), term, of(step.otherwise))
        if (
            worked.values[line.column] is None
            and not worked.applies(line)
            and (step.otherwise or not step.when)
        ):
            return '""'  # in a called worksheet that is not worked for this row
        if step.round is not None:  # the inner rounding clears float noise from a half
            term = applied(f"ROUND(ROUND({{}},{step.round + 8}),{step.round})", term)
        return term.whole

    def _looked_up(self, worked: EvaluatedRow, line: WorksheetLine, keys: dict[str, Term]) -> Term:
        corners = worked.corners(line)
        if not worked.applies(line):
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
            key = worked.values[line.keys[name]]
            test = "(ABS({}-{})<1E-9)" if isinstance(key, float) else "({}={})"
            if term != constant(key):
                same.append(term.blank or "FALSE" if key is None else applied(test, term, constant(key)).true)
        return choice(Term(f"AND({','.join(same)})"), found, Term("NA()")) if same else found

    def _rolled(self, rolled: EvaluatedRollup, outer: dict[str, Place]) -> dict[str, str]:
        """Add a roll-up's rows to its sheet. Returns the range of each total's terms."""
        terms: dict[str, list[Place]] = {}
        for worked in rolled.rows:
            for column, place in self._rolled_row(rolled, worked, dict(outer)).items():
                terms.setdefault(column, []).append(place)
        return {
            column: f"{_address(cells[0], None)}:{_address(cells[-1], cells[-1][0])}"
            for column, cells in terms.items()
        }

    def _rolled_row(
        self, rolled: EvaluatedRollup, worked: EvaluatedRow, places: dict[str, Place]
    ) -> dict[str, Place]:
        spec = self.explanation.manual.spec
        own = [ROW, *spec.inputs[rolled.over].columns] if rolled.prefix + ROW in worked.values else []
        own = own or [*self.explanation.manual.tables[rolled.over].columns]
        own = [name for name in own if rolled.prefix + name in worked.values]
        if rolled.prefix not in self.grids:
            sheet = self.book.sheet(f"{self.explanation.id[:14]} {rolled.over}")
            steps = [
                each
                for step in worked.steps
                for each in (step.totals if isinstance(step, EvaluatedRollup) else [step])
            ]
            titles = [*own, *(each.column.rpartition("/")[2] for each in steps)]
            titles += [f"term of {tier_name(total.name, total.tier)}" for total in rolled.totals]
            sheet.set_column(0, len(titles), 16)
            self.book.header(sheet, 0, [*titles, "cells read"])
            self.grids[rolled.prefix] = _Grid(sheet)
        grid = self.grids[rolled.prefix]
        grid.rows += 1
        free = ((grid.sheet, grid.rows, column) for column in range(16_384))
        for name in own:
            places[rolled.prefix + name] = self._given(next(free), worked.values[rolled.prefix + name])
        self._steps(worked, places, lambda *_: next(free))
        terms = {total.column: next(free) for total in rolled.totals}
        for total in rolled.totals:
            term = self._translate(total.formula, total, worked, places, grid.sheet)
            self._formula(terms[total.column], term.whole, worked.values[total.term])
        self.book.write(
            *next(free), "; ".join(source(self.explanation.cells[cell]) for cell in worked.cells())[:2000]
        )
        return terms


def _address(place: Place, seen_from: Any) -> str:
    sheet, row, column = place
    cell: str = xl_rowcol_to_cell(row, column)
    return cell if sheet is seen_from else f"{quote_sheetname(sheet.name)}!{cell}"


def add_worksheet(book: Book, explanation: Explanation) -> str:
    """Add the worksheet's sheet, and one for each roll-up. Returns the first one's name."""
    sheet = book.sheet(f"{explanation.id[:14]} {explanation.worksheet}")
    for place, width in enumerate((6, 44, 12, 24, 100)):
        sheet.set_column(place, place, width)
    sheet.write_string(0, 0, explanation.title, book.format(bold=True, font_size=14))
    sheet.write_string(1, 0, "Blue cells are inputs. A looked-up value shows #N/A once its keys are changed.")
    book.header(sheet, 2, ["Line", "Step", "Tier", "Value", "Source"])
    _Live(book, explanation, sheet).write()
    name: str = sheet.name
    return name
