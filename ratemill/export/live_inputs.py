"""The inputs and constants of a live worksheet: cells that are read as the engine would read them."""

from dataclasses import replace

import polars as pl

from ratemill.export.formulas import only_digits
from ratemill.export.live_row import (
    VALUE_COLUMN,
    LiveRow,
)
from ratemill.export.terms import ERROR, FIRST_DAY, FormulaParts, Kind, Term, kind_of
from ratemill.manual.spec import Effective
from ratemill.manual.worksheet_spec import referred, with_referred_columns
from ratemill.schema import Column

_KINDS: dict[str, Kind] = {
    "integer": "whole",
    "number": "written",
    "share": "written",
    "date": "date",
    "flag": "flag",
}


def add_inputs(live: LiveRow) -> None:
    explanation, sheet = live.book.explanation, live.sheet
    spec, values = explanation.manual.spec, live.evaluated.values
    name = spec.worksheets[explanation.worksheet].input or ""
    own = with_referred_columns(spec.inputs, name)
    ids = {own.id, *(other.id for other in referred(spec.inputs, name).values())}
    for column, declared in own.columns.items():
        standard = explanation.given[column] is None and values[column] is not None
        working = live.place(column, note="The manual's standard" if standard else "Input")
        cell = replace(working, column=VALUE_COLUMN)
        cell.given(values[column], kind_of(declared.dtype))
        address = cell.address(sheet)
        term = read_input(live.parts, address, declared, spec.effective if column == own.date else None)
        if column in ids:  # another id has other rows
            same = f"EXACT({address},{live.parts.constant(values[column]).value})"
            term = replace(term, value=f"IF({same},{address},{ERROR})")
        live.held[column] = live.keep(working, term, values[column])


def add_constants(live: LiveRow, used: set[str]) -> None:
    for name, value in live.book.explanation.manual.spec.constants.items():
        if name in used:
            working = live.place(name, note="A constant of the manual")
            cell = replace(working, column=VALUE_COLUMN)
            cell.given(value, "written")
            address = cell.address(live.sheet)
            term = Term(f"IF(ISNUMBER({address}),{address},{ERROR})", "written")
            live.book.constants[name] = live.keep(working, term, value)


def read_input(parts: FormulaParts, cell: str, declared: Column, edition: Effective | None = None) -> Term:
    """The cell's value or its default. A value that the column does not allow is an error.

    `edition` is given for the column whose date picks the manual's edition.
    """
    kind = _KINDS.get(declared.type, "text")
    value, tests = (
        (cell, _tests(parts, cell, declared, edition)) if kind != "text" else _text(parts, cell, declared)
    )
    value = f"IF({parts.every(tests)},{value},{ERROR})" if tests else value
    empty = f'(TRIM({cell})="")'
    if declared.default is None:
        if declared.optional or declared.blank:
            return Term(value, kind, empty)
        return Term(f"IF({empty},{ERROR},{value})", kind)
    default = parts.constant(pl.select(pl.lit(declared.default).cast(declared.dtype)).item())
    return Term(f"IF({empty},{default.value},{value})", kind)


def _tests(parts: FormulaParts, cell: str, declared: Column, edition: Effective | None) -> list[str]:
    if declared.type == "flag":
        return [f"OR({cell}=TRUE,{cell}=FALSE)"]
    tests = [f"ISNUMBER({cell})"]
    if declared.type in ("integer", "date"):
        tests.append(f"{cell}=INT({cell})")
    least, most = declared.minimum, declared.maximum
    if declared.type == "date":
        edition = edition or Effective()
        days = max(edition.start, FIRST_DAY), edition.end
        return [
            *tests,
            *(
                f"{cell}{sign}{parts.constant(day).value}"
                for sign, day in zip((">=", "<="), days, strict=True)
            ),
        ]
    limits = [(">=", parts.constant(least)), ("<=", parts.constant(most))]
    return tests + [
        f"{cell}{sign}{limit.value}" for sign, limit in limits if not limit.blank and limit.value != ERROR
    ]


def _text(parts: FormulaParts, cell: str, declared: Column) -> tuple[str, list[str]]:
    """The value, and what it must meet. TRIM would also close up the spaces within it."""
    text = f'{cell}&""'
    if declared.type == "digits":
        widths = [f"LEN({cell})={width}" for width in declared.widths]
        return text, [only_digits(cell), *([f"OR({','.join(widths)})"] if widths else [])]
    if declared.type == "code" and all(code == code.upper() for code in declared.values):
        text = f"UPPER({cell})"
    if declared.type == "code" and declared.values:
        others = (f"NOT(EXACT({text},{parts.constant(code).value}))" for code in declared.values)
        return text, [f"NOT({parts.every(others)})"]
    return text, [f'LEFT({cell},1)<>" "', f'RIGHT({cell},1)<>" "']
