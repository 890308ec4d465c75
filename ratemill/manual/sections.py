"""Recognise a section label, such as "AREA E", wherever the page has put it.

A label that is missed leaves the rows below it under the section before.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

from ratemill import pdf
from ratemill.manual import printed
from ratemill.manual.table_spec import TableSpec, compiled

Row = Sequence[pdf.Cell]


def in_row(row: Row, spec: TableSpec) -> str | None:
    """The text of a row that opens a section, or None for any other row."""
    filled = [cell.text for cell in row if cell.text]
    if len(filled) != 1:
        return None
    text = printed.plain(filled[0])
    return text if _takes_any_text(spec) or _matches(text, spec) else None


def in_text(text: str, spec: TableSpec, *, stranded: bool) -> list[str]:
    """The labels among the lines between two tables.

    A line that only holds a label's words counts if it is next to either table and is no sentence. A key
    with no pattern takes just a lone line that is `stranded` on the page before.
    """
    lines = text.splitlines()
    if not _patterns(spec):
        lone = stranded and len(lines) == 1 and _takes_any_text(spec)
        return lines if lone and not text.endswith(".") else []
    likely = [_matches(line, spec) and not line.endswith(".") for line in lines]
    return [
        line
        for at, line in enumerate(lines)
        if is_whole_label(line, spec) or all(likely[: at + 1]) or all(likely[at:])
    ]


def alone(table: pdf.Table, spec: TableSpec) -> list[str]:
    """The labels of a table that holds nothing else, as a boxed label does."""
    labels = list(takewhile(bool, (_known(row, spec) for row in table.rows)))
    return labels if len(labels) == len(table.rows) else []


def left_open(table: pdf.Table, spec: TableSpec) -> list[str]:
    """The labels that end a table, and so have their rows in the next."""
    return list(takewhile(bool, (_known(row, spec) for row in reversed(table.rows))))[::-1]


def out_of_header(table: pdf.Table, spec: TableSpec) -> tuple[pdf.Table, list[str]]:
    """The table without the labels that are set among its header rows, and those labels."""
    labels = {
        at: text
        for at, row in enumerate(table.rows[: table.header_rows])
        if (text := _known(row, spec)) and (row[0].text or is_whole_label(text, spec))
    }
    if not labels:
        return table, []
    rows = tuple(row for at, row in enumerate(table.rows) if at not in labels)
    return replace(table, rows=rows, header_rows=table.header_rows - len(labels)), [*labels.values()]


def as_row(label: str, width: int) -> Row:
    return (pdf.Cell(label, span=width), *[pdf.Cell()] * (width - 1))


def is_whole_label(text: str, spec: TableSpec) -> bool:
    return any(compiled(pattern).fullmatch(text) for pattern in _patterns(spec))


def _known(row: Row, spec: TableSpec) -> str:
    """The row's label, if a section key's pattern matches it."""
    text = in_row(row, spec)
    return text if text and _matches(text, spec) else ""


def _matches(text: str, spec: TableSpec) -> bool:
    return any(compiled(pattern).search(text) for pattern in _patterns(spec))


def _patterns(spec: TableSpec) -> list[str]:
    return [pattern for key in spec.keys.values() if key.source == "section" for pattern in key.patterns]


def _takes_any_text(spec: TableSpec) -> bool:
    return any(key.source == "section" and not key.patterns for key in spec.keys.values())
