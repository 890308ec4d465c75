"""An input cell of a live worksheet, read as the engine would read it."""

import polars as pl

from ratemill.export.formulas import only_digits
from ratemill.export.terms import ERROR, FIRST_DAY, FormulaParts, Kind, Term
from ratemill.manual.spec import Effective
from ratemill.schema import Column

_KINDS: dict[str, Kind] = {
    "integer": "whole",
    "number": "written",
    "share": "written",
    "date": "date",
    "flag": "flag",
}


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
