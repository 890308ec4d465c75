"""One evaluated row of a live worksheet: its steps and rules as formulas."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from ratemill.explain import Explanation
from ratemill.explain.wording import source, value_text
from ratemill.export.formulas import SheetTranslator
from ratemill.export.live_cells import DATE_PATTERN, GREY, LiveCell, LiveSheet
from ratemill.export.terms import BLANK, ERROR, NUMBERS, FormulaParts, Kind, Term, applied, choice, kind_of
from ratemill.export.writer import WorkbookWriter
from ratemill.manual.worksheet_spec import Formula
from ratemill.worksheet.plan import Condition, Ranking, WorksheetLine
from ratemill.worksheet.scope import for_tier
from ratemill.worksheet.trace import EvaluatedRow

VALUE_COLUMN, _SOURCE_COLUMN, WORKING_COLUMN = 3, 4, 5
_ID_CHARACTERS = 14  # of a group's id in a sheet's name, which has room for 31
_GUARD_PLACES = 8  # a first rounding to so many more decimals clears float noise from a half
_SAME_KEY = "(ABS({}-{})<1E-10)"  # the engine rounds a key to nine decimals


@dataclass(frozen=True)
class Held:
    """A value of the plan, as the cell that holds it."""

    cell: LiveCell
    kind: Kind
    blank: LiveCell | bool = False
    """Whether it may be blank. Text may also be empty, so another cell tells."""

    def term(self, sheet: LiveSheet) -> Term:
        value = self.cell.address(sheet)
        blank = self.blank.address(sheet) if isinstance(self.blank, LiveCell) else f'({value}="")'
        return Term(value, self.kind, blank if self.blank else None)


@dataclass
class LiveBook:
    """What all the rows of one live worksheet share."""

    writer: WorkbookWriter
    explanation: Explanation
    main: LiveSheet
    constants: dict[str, Held] = field(default_factory=dict)
    rollups: dict[str, LiveSheet] = field(default_factory=dict)


@dataclass
class LiveRow:
    """Lays out one evaluated row: the group's down the main sheet, and a roll-up's across its own."""

    book: LiveBook
    sheet: LiveSheet
    evaluated: EvaluatedRow
    held: dict[str, Held]
    """By column of the plan."""
    used: int = 0
    """Columns, on a roll-up's sheet."""
    _read: dict[Term, Any] = field(default_factory=dict)
    """What the current cell's formula reads, with the values at export."""
    _doubtful: bool = False

    @property
    def parts(self) -> FormulaParts:
        return FormulaParts(self.sheet.hold)

    def place(self, title: str, line: str = "", tier: str | None = None, note: str = "") -> LiveCell:
        """The next cell for a formula."""
        self._read, self._doubtful = {}, False
        if self.sheet is not self.book.main:
            self.used += 1
            return self.sheet.cell(self.used - 1)
        self.sheet.row += 1
        for column, text in enumerate((line, title, tier or "")):
            self.sheet.cell(column).plain(text, bold=bool(line))
        self.sheet.cell(_SOURCE_COLUMN).plain(" ".join(note.split()), font_color=GREY)
        return self.sheet.cell(WORKING_COLUMN)

    def keep(self, cell: LiveCell, term: Term, value: Any, places: int | None = None) -> Held:
        blank: LiveCell | bool = bool(term.blank)
        if term.blank and term.kind == "text":
            blank = self.sheet.held_cell(term.blank)
        style = {"font_color": GREY} if cell.sheet is self.book.main else {}
        cell.formula(term.shown, value, _pattern(term, places), **style)
        return Held(cell, term.kind, blank)

    def show(self, cell: LiveCell, term: Term, value: Any, places: int | None = None) -> Held:
        """Keep a step, and on the main sheet show it unless the row is rejected."""
        if self.sheet is self.book.main:
            shown = f"IF({sound_cell(self.sheet).address(self.sheet)},{cell.address(self.sheet)},{ERROR})"
            replace(cell, column=VALUE_COLUMN).formula(shown, value, _pattern(term, places))
        return self.keep(cell, term, value, places)

    def translator(self, uses: dict[str, str], tier: str | None) -> SheetTranslator:
        def resolve(name: str) -> Term:
            if name in uses:
                term, value = self.term(uses[name]), self.evaluated.values[uses[name]]
            elif name in self.book.constants and not (tier and name == "tier"):
                term = self.book.constants[name].term(self.sheet)
                value = self.book.explanation.manual.spec.constants[name]
            else:
                return self.parts.constant(tier)
            self._read[term] = value
            return term

        def doubt() -> None:
            self._doubtful = True

        return SheetTranslator(self.parts, resolve, doubt)

    def or_as_exported(self, term: Term, value: Any) -> Term:
        """What a spreadsheet cannot compute keeps the engine's value until anything that it reads changes."""
        if not self._doubtful or self.book.explanation.trace.fault:
            return term
        same = self.parts.every(self.unchanged(*each) for each in self._read.items())
        exported = choice(same, self.parts.constant(value), Term(ERROR, term.kind))
        term, exported = self.parts.fit(term), self.parts.fit(exported)
        if term.kind == "text" and term.blank:
            return choice(f"ISERROR({term.shown})", exported, term)
        either = f"IFERROR({term.shown},{exported.shown})"
        return Term(either, term.kind, f'({either}="")' if term.blank or exported.blank else None)

    def term(self, column: str) -> Term:
        if column in self.held:
            return self.held[column].term(self.sheet)
        return self.parts.constant(self.evaluated.values[column])

    def applies(self, column: str | None) -> Term:
        """Whether a `when` holds, along with those that it stands under."""
        condition = self.evaluated.plan.conditions.get(column or "")
        if condition is None:
            return self.parts.constant(column is None or bool(self.evaluated.values[column]))
        return self.parts.brief(Term(self._under(condition, self._holds(condition).true, "FALSE"), "flag"))

    def _holds(self, condition: Condition) -> Term:
        return self.translator(condition.uses, condition.tier).translate(condition.formula)

    def _under(self, condition: Condition, then: str, otherwise: str) -> str:
        return f"IF({self.applies(condition.guard).value},{then},{otherwise})" if condition.guard else then

    def add_line(self, step: WorksheetLine) -> None:
        note = "; ".join(self._cited(step)) or for_tier(step.step.formula or "", step.tier)
        cell = self.place(step.step.title, step.step.line or "", step.tier, note)
        unused = step.passed and not self.evaluated.applies(step)
        value = None if unused else self.evaluated.values[step.column]
        term = self.or_as_exported(self._line(step), value)
        self.held[step.column] = self.show(cell, term, value, step.step.round)

    def add_rules(self) -> None:
        for rule in self.evaluated.plan.rules:
            cell = self.place("Rule", "", rule.tier, rule.formula)
            passes = self._under(rule, f"IF({self._holds(rule).false},{ERROR},TRUE)", "TRUE")
            cell.formula(self.or_as_exported(Term(passes, "flag"), True).value, True)

    def _line(self, line: WorksheetLine) -> Term:
        step, translator = line.step, self.translator(line.uses, line.tier)

        def of(formula: Formula | None) -> Term:
            return BLANK if formula is None else translator.translate(for_tier(formula, line.tier))

        def needed(term: Term) -> Term:
            if step.optional or line.passed or not term.blank:
                return term
            return Term(f"IF({term.blank},{ERROR},{term.value})", term.kind)

        if step.lookup:
            keys = step.lookup.key_formulas
            term = self._looked_up(line, {name: of(keys[name]) for name in line.keys})
        elif line.ranking:
            term = self._ranked(line, line.ranking, translator)
        else:
            term = of(step.formula)
        guard = line.applies
        if step.otherwise is not None:
            guard = self.evaluated.plan.conditions[line.applies or ""].guard
            kinds = {term.kind, (otherwise := of(step.otherwise)).kind} - {"null"}
            term = translator.choose(of(step.when), term, otherwise)
            if len(kinds) > 1 and kinds & {"text", "date"}:  # Polars, not the formula, makes these alike
                term, self._doubtful = Term(ERROR, term.kind), True
        term = translator.to(kind_of(self.evaluated.plan.schema[line.column]), term)
        if step.round is not None:
            pattern = f"ROUND(ROUND({{}},{step.round + _GUARD_PLACES}),{step.round})"
            term = applied(pattern, "written" if step.round else "whole", term)
        term = needed(term)
        term = choice(self.applies(guard).value, term, BLANK) if guard else term
        if line.ranking and line.applies:  # a row that joins or leaves the ranking moves the others
            same = self.unchanged(self.applies(line.applies), self.evaluated.applies(line))
            term = choice(self.parts.every([same]), self.parts.fit(term), Term(ERROR, term.kind))
        return term

    def _ranked(self, line: WorksheetLine, ranking: Ranking, translator: SheetTranslator) -> Term:
        """The place at export, for as long as all that decided it stays the same."""
        compared = [(translator.translate(each), column) for each, column in ranking.values.items()]
        if self.evaluated.is_tied(line):
            compared += [(self.term(column), column) for column in ranking.tie_breaks.values()]
        same = self.parts.every(self.unchanged(term, self.evaluated.values[each]) for term, each in compared)
        place = self.parts.constant(self.evaluated.values[ranking.place])
        return self.parts.fit(choice(same, place, Term(ERROR, "whole")))

    def _corners(self, line: WorksheetLine) -> list[tuple[int, float]]:
        """The cells at the lookup's keys, even if it did not apply: a change may make it."""
        return self.evaluated.corners(replace(line, applies=None))

    def _cited(self, line: WorksheetLine) -> Iterator[str]:
        if lookup := line.step.lookup:
            for cell, weight in self._corners(line):
                part = f", on {value_text(weight)} (fixed at export)" if lookup.layers else ""
                yield source(self.book.explanation.manual, lookup.table, cell) + part

    def _looked_up(self, line: WorksheetLine, keys: dict[str, Term]) -> Term:
        assert line.step.lookup
        table, corners = self.book.explanation.manual.tables[line.step.lookup.table], self._corners(line)
        kind = kind_of(table["value"].dtype)
        if not line.cells:  # the inputs that it needs were blank, so the table was not searched
            return Term(ERROR, kind)
        values = [table["value"][table["cell"].index_of(cell) or 0] for cell, _ in corners]
        found = BLANK if None in values else self.parts.constant(values[0] if values else None)
        if line.step.lookup.layers and not values and self.evaluated.values[line.cells[0][0]] is not None:
            found = self.parts.constant(0.0)  # no part of an amount of zero lies in a layer
        elif (len(corners) > 1 or line.step.lookup.layers) and not found.blank:
            found = Term("0", "computed")
            for value, (_, weight) in zip(values, corners, strict=True):
                added = f"{found.value}+{self.parts.constant(value).value}*{weight!r}".removeprefix("0+")
                found = self.parts.fit(Term(added, "computed"))
        same = [self.unchanged(term, self.evaluated.values[line.keys[name]]) for name, term in keys.items()]
        return self.parts.fit(choice(self.parts.every(same), found, Term(ERROR, kind)))

    def unchanged(self, term: Term, value: Any) -> str:
        """Whether a term still has the value that it had; empty if it must."""
        then = self.parts.constant(value)
        if term == then:
            return ""
        if value is None:
            return term.is_blank
        pattern = "EXACT({},{})" if then.kind == "text" else _SAME_KEY if then.kind in NUMBERS else "({}={})"
        return applied(pattern, "flag", term, then).true


def _pattern(term: Term, places: int | None) -> str:
    if term.kind == "date":
        return DATE_PATTERN
    return "General" if places is None else "#,##0" + ("." + "0" * places if places > 0 else "")


def sound_cell(main: LiveSheet) -> LiveCell:
    """The cell that is true while the engine would rate the row."""
    return LiveCell(main, 1, WORKING_COLUMN)


def new_sheet(writer: WorkbookWriter, explanation: Explanation, title: str) -> Any:
    return writer.sheet(f"{explanation.id[:_ID_CHARACTERS]} {title}")
