"""Recognise a section label, such as "AREA E", wherever the page has put it.

A label that is missed leaves the rows below it under the section before.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import takewhile

from ratemill import pdf
from ratemill.manual import printed
from ratemill.manual.cell_text import key_label
from ratemill.manual.page_text import Line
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


def doubts_at_break(
    feet: Sequence[Line], labels: Sequence[str], open_label: str, spec: TableSpec
) -> Iterator[pdf.Doubt]:
    """Where a label at the foot of the page before may as well be a footer as open a section.

    `labels` are those that open the next page's rows, and `open_label` the last before them.
    """
    keys = [key for key in spec.keys.values() if key.source == "section" and key.patterns]
    if not feet or (labels and labels[-1] not in [line.text for line in feet]):
        return
    line = feet[-1]
    is_unlike = line.is_prose and not (is_whole_label(line.text, spec) or Line(open_label, 0).is_prose)
    changes = any(key_label(line.text, key) not in (None, key_label(open_label, key)) for key in keys)
    if changes and (line.is_footer or line.is_echo or is_unlike):
        taken, other = ("a footer", "their section") if line.is_footer else ("their section", "a footer")
        reason = f"{line.text!r}, at the foot of page {line.page}, is taken for {taken} but may be {other}"
        yield pdf.Doubt("key_from_foot", reason)


def last_label(rows: Sequence[Row], spec: TableSpec) -> str:
    return next(filter(None, (_known(row, spec) for row in reversed(rows))), "") if _patterns(spec) else ""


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
