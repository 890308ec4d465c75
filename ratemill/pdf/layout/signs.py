"""Join a minus or a bracket to its figure where it stands apart, as accounting formats set it."""

from dataclasses import replace
from itertools import pairwise

from ratemill.pdf.layout import doubt_tolerances as tol
from ratemill.pdf.layout.grid_doubts import is_number, shape
from ratemill.pdf.layout.lines import around
from ratemill.pdf.model import Cell, Doubt, Table

_MINUSES = frozenset(("-", "−", "–"))
_OPENING_SIGNS = _MINUSES | {"("}


def with_signs_joined(table: Table) -> Table:
    """A column of nothing but dashes and "(" holds the signs of the next, unless both have a header.

    It is left empty, so that the pages of one table keep the same columns.
    """
    rows, doubts = [list(row) for row in table.rows], list(table.doubts)
    header, body = rows[: table.header_rows], rows[table.header_rows :]
    for at in range(len(rows[0]) - 1):
        if not _holds_signs(header, body, at):
            continue
        for row in header:
            if row[at].text and row[at].span == 1:
                row[at], row[at + 1] = row[at + 1], row[at]
        for down, row in enumerate(body, table.header_rows):
            sign, figure = row[at : at + 2]
            if sign.text in _OPENING_SIGNS:
                row[at], row[at + 1] = Cell(), _joined(figure, sign, figure)
            if sign.text in _MINUSES:
                reason = f"the dash that stands apart from {figure.text!r} is read as its minus"
                doubts.append(Doubt("drawn_minus", reason, down, at + 1))
    for row in body:
        for at, (figure, bracket) in enumerate(pairwise(row)):
            if bracket.text == ")" and "(" in figure.text and is_number(figure.text + ")"):
                row[at], row[at + 1] = _joined(figure, figure, bracket), Cell()
    return replace(table, rows=tuple(map(tuple, rows)), doubts=tuple(doubts))


def _joined(figure: Cell, left: Cell, right: Cell) -> Cell:
    return replace(figure, text=left.text + right.text, box=around(filter(None, (left.box, right.box))))


def _holds_signs(header: list[list[Cell]], body: list[list[Cell]], at: int) -> bool:
    marked = [row for row in body if row[at].text and row[at].span == 1]
    if not marked or not all(
        row[at].text in _OPENING_SIGNS and _is_unsigned(row[at + 1].text) for row in marked
    ):
        return False
    if all(any(row[column].text and row[column].span == 1 for row in header) for column in (at, at + 1)):
        return False
    in_most_rows = len(marked) >= tol.RANGE_ROWS_SHARE * sum(is_number(row[at + 1].text) for row in body)
    ends = [(row[at - 1].text, row[at + 1].text) for row in marked if at and is_number(row[at - 1].text)]
    is_range = in_most_rows and ends and all(shape(low) == shape(high) for low, high in ends)
    return not is_range or any(row[at].text == "(" for row in marked)


def _is_unsigned(text: str) -> bool:
    return is_number(text) and text[0] not in _MINUSES and "(" not in text
