"""The roll-ups of a live worksheet: a sheet for the rows of each, and their totals among the steps."""

from collections.abc import Iterator
from dataclasses import dataclass

from ratemill.explain.wording import source
from ratemill.export.live_cells import LiveCell, LiveSheet
from ratemill.export.live_inputs import read_input
from ratemill.export.live_row import Held, LiveBook, LiveRow, new_sheet
from ratemill.export.terms import BLANK, ERROR, Term, choice, kind_of
from ratemill.inputs import ROW
from ratemill.inputs.parts import STRIDE
from ratemill.worksheet.plan import Total, WorksheetLine
from ratemill.worksheet.scope import tier_name
from ratemill.worksheet.totals import OF_NO_ROWS
from ratemill.worksheet.trace import EvaluatedRollup, EvaluatedRow

_CITATION_CHARACTERS = 2_000  # of the cells that one row of a roll-up read


def add_steps(live: LiveRow) -> None:
    for step in live.evaluated.steps:
        if isinstance(step, EvaluatedRollup):
            _roll_up(live, step)
        else:
            live.add_line(step)


def _roll_up(live: LiveRow, rolled: EvaluatedRollup) -> None:
    rows = [_add_rolled_row(live.book, rolled, each, live.held) for each in rolled.rows]
    searched = rolled.applies is None or live.evaluated.values[rolled.applies]

    def where_it_applies(term: Term, otherwise: Term) -> Term:
        term = term if searched else Term(ERROR, term.kind)  # its rows are not in the workbook
        return choice(live.applies(rolled.applies).value, term, otherwise) if rolled.applies else term

    cell = live.place(f"Rows of {rolled.title}", note="None of them is rejected")
    sound = "TRUE"
    if rows:
        last = rows[-1].last_cell()
        sound = f"IF({no_errors(rows[0].first_cell().through(last, live.sheet))},TRUE,{ERROR})"
    cell.formula(where_it_applies(Term(sound, "flag"), Term("TRUE", "flag")).value, True)
    for total in rolled.totals:
        note = f"{total.method} of {total.formula} over {rolled.title}"
        cell = live.place(total.name.replace("_", " ").capitalize(), "", total.tier, note)
        term = where_it_applies(_total(live, total, rows), BLANK)
        live.held[total.column] = live.show(cell, term, live.evaluated.values[total.column])


def _total(live: LiveRow, total: Total, rows: list["_RolledRow"]) -> Term:
    exported = live.parts.constant(live.evaluated.values[total.column])
    if not rows:
        return exported
    terms = [row.terms[total.column] for row in rows]
    kind, cells = terms[0].kind, terms[0].cell.through(terms[-1].cell, live.sheet)
    if kind in ("text", "flag", "null"):  # MIN and MAX would pass over these
        values = (row.live.evaluated.values[total.term] for row in rows)
        same = (
            live.unchanged(each.term(live.sheet), value) for each, value in zip(terms, values, strict=True)
        )
        return choice(live.parts.every(same), exported, Term(ERROR, kind))
    kinds = {each.kind for each in terms}
    kind = kind if kinds <= {"whole", "date"} else "computed"
    blank = f"(COUNT({cells})=0)" if any(each.blank for each in terms) else None
    return Term(f"{total.method.upper()}({cells})", kind, blank)


@dataclass(frozen=True)
class _RolledRow:
    live: LiveRow
    row: int
    terms: dict[str, Held]
    """By the column of each total."""

    def first_cell(self) -> LiveCell:
        return LiveCell(self.live.sheet, self.row, 0)

    def last_cell(self) -> LiveCell:
        return LiveCell(self.live.sheet, self.row, self.live.used - 1)


def _add_rolled_row(
    book: LiveBook, rolled: EvaluatedRollup, evaluated: EvaluatedRow, outer: dict[str, Held]
) -> _RolledRow:
    manual, prefix = book.explanation.manual, rolled.prefix
    child = manual.spec.inputs[rolled.over] if prefix + ROW in evaluated.values else None
    inputs = {}
    if child and not rolled.by:
        inputs = {name: each for name, each in child.columns.items() if name != child.id}
    own = [ROW, *rolled.by, *inputs] if child else manual.tables[rolled.over].columns
    own = [name for name in own if prefix + name in evaluated.values]
    if prefix not in book.rollups:
        sheet = new_sheet(book.writer, book.explanation, rolled.title)
        titles = [*own, *(f"{name} as read" for name in inputs), *_titles(evaluated)]
        titles += [*(f"term of {tier_name(each.name, each.tier)}" for each in rolled.totals), "cells read"]
        sheet.set_column(0, len(titles) - 1, 16)
        book.writer.header(sheet, 0, titles)
        book.rollups[prefix] = LiveSheet(book.writer, sheet, 0, len(titles))
    live = LiveRow(book, book.rollups[prefix], evaluated, dict(outer))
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
                live.held[prefix + name] = Held(cell, kind_of(evaluated.plan.schema[prefix + name]))
    add_steps(live)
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


def no_errors(cells: str) -> str:
    return f"SUMPRODUCT(1*ISERROR({cells}))=0"
