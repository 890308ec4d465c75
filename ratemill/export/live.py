"""One group's worksheet as live formulas, each of which gives the engine's figure or an error.

Inputs and constants are plain cells, and every step is a formula on them, in the column Working. Whatever
would make the engine reject the row is an error there. The column Value shows the working only while none of
it is an error. A lookup holds the printed values and weights that it used, and a rank its place, so a change
to what either reads is an error too.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from ratemill.explain import Explanation
from ratemill.explain.wording import source, value_text
from ratemill.export.formulas import SheetTranslator
from ratemill.export.live_cells import DATE_PATTERN, GREY, LiveCell, LiveSheet
from ratemill.export.live_inputs import read_input
from ratemill.export.terms import BLANK, ERROR, NUMBERS, FormulaParts, Kind, Term, applied, choice, kind_of
from ratemill.export.writer import WorkbookWriter
from ratemill.inputs import ROW
from ratemill.inputs.parts import STRIDE
from ratemill.manual.worksheet_spec import Formula, referred, with_referred_columns
from ratemill.worksheet.formula import names
from ratemill.worksheet.plan import Condition, Ranking, Total, WorksheetLine
from ratemill.worksheet.scope import for_tier, tier_name
from ratemill.worksheet.totals import OF_NO_ROWS
from ratemill.worksheet.trace import EvaluatedRollup, EvaluatedRow

_COLUMNS = {"Line": 6, "Step": 44, "Tier": 12, "Value": 24, "Source": 100, "Working": 24}
_VALUE, _SOURCE, _WORKING = 3, 4, 5
_ID_CHARACTERS = 14  # of a group's id in a sheet's name, which has room for 31
_CITATION_CHARACTERS = 2_000  # of the cells that one row of a roll-up read
_GUARD_PLACES = 8  # a first rounding to so many more decimals clears float noise from a half
_SAME_KEY = "(ABS({}-{})<1E-10)"  # the engine rounds a key to nine decimals
_HEALTHY = "Blue cells are inputs. Change one, and the values follow."
_BROKEN = "No values: an input is not allowed, a key or a rank has changed, or a rule is broken. See Working."


@dataclass(frozen=True)
class _Held:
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
class _Book:
    """What all the rows of one live worksheet share."""

    writer: WorkbookWriter
    explanation: Explanation
    main: LiveSheet
    constants: dict[str, _Held] = field(default_factory=dict)
    rollups: dict[str, LiveSheet] = field(default_factory=dict)


@dataclass
class _LiveRow:
    """Lays out one evaluated row: the group's down the main sheet, and a roll-up's across its own."""

    book: _Book
    sheet: LiveSheet
    evaluated: EvaluatedRow
    held: dict[str, _Held]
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
        self.sheet.cell(_SOURCE).plain(" ".join(note.split()), font_color=GREY)
        return self.sheet.cell(_WORKING)

    def keep(self, cell: LiveCell, term: Term, value: Any, places: int | None = None) -> _Held:
        blank: LiveCell | bool = bool(term.blank)
        if term.blank and term.kind == "text":
            blank = self.sheet.held_cell(term.blank)
        style = {"font_color": GREY} if cell.sheet is self.book.main else {}
        cell.formula(term.shown, value, _pattern(term, places), **style)
        return _Held(cell, term.kind, blank)

    def show(self, cell: LiveCell, term: Term, value: Any, places: int | None = None) -> _Held:
        """Keep a step, and on the main sheet show it unless the row is rejected."""
        if self.sheet is self.book.main:
            shown = f"IF({_sound(self.sheet).address(self.sheet)},{cell.address(self.sheet)},{ERROR})"
            replace(cell, column=_VALUE).formula(shown, value, _pattern(term, places))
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

    def add_steps(self) -> None:
        for step in self.evaluated.steps:
            if isinstance(step, EvaluatedRollup):
                self._roll_up(step)
                continue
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

    def _roll_up(self, rolled: EvaluatedRollup) -> None:
        rows = [_add_rolled_row(self.book, rolled, each, self.held) for each in rolled.rows]
        searched = rolled.applies is None or self.evaluated.values[rolled.applies]

        def where_it_applies(term: Term, otherwise: Term) -> Term:
            term = term if searched else Term(ERROR, term.kind)  # its rows are not in the workbook
            return choice(self.applies(rolled.applies).value, term, otherwise) if rolled.applies else term

        cell = self.place(f"Rows of {rolled.title}", note="None of them is rejected")
        sound = "TRUE"
        if rows:
            last = rows[-1].last_cell()
            sound = f"IF({_no_errors(rows[0].first_cell().through(last, self.sheet))},TRUE,{ERROR})"
        cell.formula(where_it_applies(Term(sound, "flag"), Term("TRUE", "flag")).value, True)
        for total in rolled.totals:
            note = f"{total.method} of {total.formula} over {rolled.title}"
            cell = self.place(total.name.replace("_", " ").capitalize(), "", total.tier, note)
            term = where_it_applies(self._total(total, rows), BLANK)
            self.held[total.column] = self.show(cell, term, self.evaluated.values[total.column])

    def _total(self, total: Total, rows: list["_RolledRow"]) -> Term:
        exported = self.parts.constant(self.evaluated.values[total.column])
        if not rows:
            return exported
        terms = [row.terms[total.column] for row in rows]
        kind, cells = terms[0].kind, terms[0].cell.through(terms[-1].cell, self.sheet)
        if kind in ("text", "flag", "null"):  # MIN and MAX would pass over these
            values = (row.live.evaluated.values[total.term] for row in rows)
            same = (
                self.unchanged(each.term(self.sheet), value)
                for each, value in zip(terms, values, strict=True)
            )
            return choice(self.parts.every(same), exported, Term(ERROR, kind))
        kinds = {each.kind for each in terms}
        kind = kind if kinds <= {"whole", "date"} else "computed"
        blank = f"(COUNT({cells})=0)" if any(each.blank for each in terms) else None
        return Term(f"{total.method.upper()}({cells})", kind, blank)


@dataclass(frozen=True)
class _RolledRow:
    live: _LiveRow
    row: int
    terms: dict[str, _Held]
    """By the column of each total."""

    def first_cell(self) -> LiveCell:
        return LiveCell(self.live.sheet, self.row, 0)

    def last_cell(self) -> LiveCell:
        return LiveCell(self.live.sheet, self.row, self.live.used - 1)


def _add_rolled_row(
    book: _Book, rolled: EvaluatedRollup, evaluated: EvaluatedRow, outer: dict[str, _Held]
) -> _RolledRow:
    manual, prefix = book.explanation.manual, rolled.prefix
    child = manual.spec.inputs[rolled.over] if prefix + ROW in evaluated.values else None
    inputs = {name: each for name, each in child.columns.items() if name != child.id} if child else {}
    inputs = {} if rolled.by else inputs
    own = [ROW, *rolled.by, *inputs] if child else manual.tables[rolled.over].columns
    own = [name for name in own if prefix + name in evaluated.values]
    if prefix not in book.rollups:
        sheet = book.writer.sheet(f"{book.explanation.id[:_ID_CHARACTERS]} {rolled.title}")
        titles = [*own, *(f"{name} as read" for name in inputs), *_titles(evaluated)]
        titles += [*(f"term of {tier_name(each.name, each.tier)}" for each in rolled.totals), "cells read"]
        sheet.set_column(0, len(titles) - 1, 16)
        book.writer.header(sheet, 0, titles)
        book.rollups[prefix] = LiveSheet(book.writer, sheet, 0, len(titles))
    live = _LiveRow(book, book.rollups[prefix], evaluated, dict(outer))
    live.sheet.row += 1
    cells = {name: live.place(name) for name in own}
    for name, cell in cells.items():
        value = evaluated.values[prefix + name]
        if name in inputs:
            cell.given(value, kind_of(inputs[name].dtype))
            term = read_input(live.parts, cell.address(live.sheet), inputs[name])
            if name in rolled.within:  # with another key, the row would belong to another total
                term = choice(live.parts.every([live.unchanged(term, value)]), term, Term(ERROR, term.kind))
            live.held[prefix + name] = live.keep(live.place(name), term, value)
        elif name == ROW and value >= STRIDE:  # the row of an input in parts
            cell.plain(book.explanation.parts.text(f"row {value}"))
        else:
            cell.plain(value)
            if value is not None:
                live.held[prefix + name] = _Held(cell, kind_of(evaluated.plan.schema[prefix + name]))
    live.add_steps()
    live.add_rules()
    terms = {}
    for total in rolled.totals:
        cell, translator = live.place(total.name), live.translator(total.uses, total.tier)
        term = translator.to(kind_of(evaluated.plan.schema[total.term]), translator.translate(total.formula))
        if term.blank and total.method in ("sum", "product"):
            term = Term(f"IF({term.blank},{ERROR},{term.value})", term.kind)
        if total.kept:
            left_out = live.parts.constant(OF_NO_ROWS[total.method])
            term = choice(live.applies(total.kept).value, live.parts.fit(term), left_out)
        value = evaluated.values[total.term]
        terms[total.column] = live.keep(cell, live.or_as_exported(term, value), value)
    cited = (source(manual, book.explanation.cells[each]["table_name"], each) for each in evaluated.cells())
    live.place("cells read").plain("; ".join(cited)[:_CITATION_CHARACTERS])
    return _RolledRow(live, live.sheet.row, terms)


def _titles(evaluated: EvaluatedRow) -> Iterator[str]:
    """Of the columns that a roll-up's steps and rules take."""
    for step in evaluated.steps:
        if isinstance(step, EvaluatedRollup):
            yield f"rows of {step.title}"
        fixed = " (fixed at export)" if isinstance(step, WorksheetLine) and step.ranking else ""
        for each in step.totals if isinstance(step, EvaluatedRollup) else [step]:
            yield each.column.rpartition("/")[2] + fixed
    yield from (f"rule: {rule.formula}"[:_CITATION_CHARACTERS] for rule in evaluated.plan.rules)


def _pattern(term: Term, places: int | None) -> str:
    if term.kind == "date":
        return DATE_PATTERN
    return "General" if places is None else "#,##0" + ("." + "0" * places if places > 0 else "")


def _sound(main: LiveSheet) -> LiveCell:
    """The cell that is true while the engine would rate the row."""
    return LiveCell(main, 1, _WORKING)


def _no_errors(cells: str) -> str:
    return f"SUMPRODUCT(1*ISERROR({cells}))=0"


def _add_inputs(live: _LiveRow) -> None:
    explanation, sheet = live.book.explanation, live.sheet
    spec, values = explanation.manual.spec, live.evaluated.values
    name = spec.worksheets[explanation.worksheet].input or ""
    own = with_referred_columns(spec.inputs, name)
    ids = {own.id, *(other.id for other in referred(spec.inputs, name).values())}
    for column, declared in own.columns.items():
        standard = explanation.given[column] is None and values[column] is not None
        working = live.place(column, note="The manual's standard" if standard else "Input")
        cell = replace(working, column=_VALUE)
        cell.given(values[column], kind_of(declared.dtype))
        address = cell.address(sheet)
        term = read_input(live.parts, address, declared, spec.effective if column == own.date else None)
        if column in ids:  # another id has other rows
            same = f"EXACT({address},{live.parts.constant(values[column]).value})"
            term = replace(term, value=f"IF({same},{address},{ERROR})")
        live.held[column] = live.keep(working, term, values[column])


def _add_constants(live: _LiveRow, used: set[str]) -> None:
    for name, value in live.book.explanation.manual.spec.constants.items():
        if name in used:
            working = live.place(name, note="A constant of the manual")
            cell = replace(working, column=_VALUE)
            cell.given(value, "written")
            address = cell.address(live.sheet)
            term = Term(f"IF(ISNUMBER({address}),{address},{ERROR})", "written")
            live.book.constants[name] = live.keep(working, term, value)


def add_worksheet(writer: WorkbookWriter, explanation: Explanation) -> str:
    """Add the worksheet's sheet, and one for each roll-up. Returns the first one's name."""
    sheet, trace = (
        writer.sheet(f"{explanation.id[:_ID_CHARACTERS]} {explanation.worksheet}"),
        explanation.trace,
    )
    for column, width in enumerate(_COLUMNS.values()):
        sheet.set_column(column, column, width)
    main = LiveSheet(writer, sheet, 2, len(_COLUMNS))
    LiveCell(main, 0, 0).plain(explanation.title, bold=True, font_size=14)
    main.waiting[2].append(lambda: writer.header(sheet, 2, [*_COLUMNS]))
    output = explanation.manual.spec.worksheets[explanation.worksheet].output
    results = {name: each.value for name, each in output.columns.items()} if output else {}

    live = _LiveRow(_Book(writer, explanation, main), main, trace.row, {})
    _add_inputs(live)
    _add_constants(live, trace.row.names() | {name for each in results.values() for name in names(each)})
    live.add_steps()
    for name, formula in results.items():
        cell = live.place(f"Result: {name}", note=formula)
        term, value = live.translator(trace.uses[name], None).translate(formula), trace.outputs[name]
        live.show(cell, live.or_as_exported(term, value), value)
    live.add_rules()

    _sound(main).formula(_no_errors(LiveCell(main, 3, _WORKING).through(main.cell(_WORKING), main)), True)
    status = f'IF({_sound(main).address(main)},"{_HEALTHY}","{_BROKEN}")'
    LiveCell(main, 1, 0).formula(status, _HEALTHY, align="left")
    for each in (main, *live.book.rollups.values()):
        each.flush()
    return main.name
