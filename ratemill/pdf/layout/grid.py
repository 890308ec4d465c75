"""Build a table's grid from the lines that belong to it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from ratemill.pdf.layout.columns import Columns, find_columns
from ratemill.pdf.layout.heading import header_depth, holds_data
from ratemill.pdf.layout.labels import Entry, header_rows
from ratemill.pdf.layout.phrases import Line, Phrase, bounds, lines_of, phrases_of, pitch
from ratemill.pdf.layout.rows import Body
from ratemill.pdf.layout.rules import Rules
from ratemill.pdf.marks import Sheet
from ratemill.pdf.model import Box, Cell, Table


@dataclass
class Grid:
    lines: Sequence[Line]
    columns: Columns
    header: list[list[Entry]]
    body: list[list[Entry]]
    guessed: bool
    """Nothing on the page sets the header apart."""
    opening: str = ""
    """The first row, where it is set as part of the header, and so is printed again on each page."""

    @property
    def phrases(self) -> list[Phrase]:
        return phrases_of(self.lines)

    @property
    def box(self) -> Box:
        return bounds(self.phrases)

    def table(self, sheet: Sheet) -> Table:
        rows = tuple(_cells(row, len(self.columns), sheet) for row in (*self.header, *self.body))
        return Table(sheet.number, rows, len(self.header))


def build(lines: Sequence[Line], rules: Rules, *, headed: bool = True) -> Grid | None:
    rules = _with_inner_walls_only(lines, rules)
    depth, shown = header_depth(lines, rules) if headed else (0, True)
    header, body = _with_overflow(lines[:depth], lines[depth:])
    opening = ""
    if header and body and body[0].bold and holds_data(body[0], body[1:]):
        header, body = _with_row_label(header, body, rules)
        opening = body[0].text
    columns = find_columns(header, body, rules)
    if not columns:
        return None
    rows = Body(body, columns, rules)
    labels = header_rows(header, columns, rules, rows.pitch or pitch(body or header))
    return Grid(lines, columns, labels, rows.rows(), not shown, opening)


def _with_inner_walls_only(lines: Sequence[Line], rules: Rules) -> Rules:
    """Vertical rules say nothing of cells if they only run down the sides, as the ends of shaded bands do."""
    x0, x1 = min(line.x0 for line in lines), max(line.x1 for line in lines)
    inner = any(rules.walls(x0, x1, line.y) for line in lines)
    return rules if inner or not rules.down else Rules(rules.across, (), rules.shades)


def _with_row_label(
    header: Sequence[Line], body: Sequence[Line], rules: Rules
) -> tuple[Sequence[Line], Sequence[Line]]:
    """A first row that is set as part of the header may have its label up among the column names."""
    row, stub = body[0], max(reversed(body), key=len).phrases[0]
    before = [each for each in phrases_of(header) if each.x1 < row.x0 and each.x0 > stub.x0 - 9 * row.size]
    labels = [each for each in before if not rules.divides(each.y, row.y, each.x)]
    if len(labels) != 1 or not row.phrases[0].figure:
        return header, body
    moved = replace(labels[0], y=row.y)
    return lines_of(each for each in phrases_of(header) if each not in labels), [
        Line([moved, *row.phrases]),
        *body[1:],
    ]


def _with_overflow(header: Sequence[Line], body: Sequence[Line]) -> tuple[Sequence[Line], Sequence[Line]]:
    """A label too tall for its header prints over the first rows. Its type and drawing order give it away."""
    labels, spilt = phrases_of(header), list[Phrase]()
    last_drawn = max((each.words[-1].order for each in labels), default=0)
    for each in phrases_of(body[:3]):
        if each.words[0].order < last_drawn and any(
            each.drawn_after(label) and each.overlaps(label) and label.bold and each.bold and each.wordy
            for label in (*labels, *spilt)
        ):
            spilt.append(each)
    if not spilt:
        return header, body
    return lines_of([*labels, *spilt]), lines_of(each for each in phrases_of(body) if each not in spilt)


def continuation(lines: Sequence[Line], rules: Rules, before: Grid) -> Grid | None:
    """The lines as more body rows of the table that ended the page before, if they fit its columns."""
    columns, rules = before.columns, _with_inner_walls_only(lines, rules)
    rows = [line for line in lines if len(line) > 1]
    spans = [[columns.under(each.x0, each.x1) for each in line.phrases] for line in rows]
    fitting = sum(len({span.start for span in row}) == sum(map(len, row)) for row in spans)
    x0, x1 = columns.extents[0][0], columns.extents[-1][1]
    inside = all(x0 - 4 * line.size < each.x < x1 + 4 * line.size for line in rows for each in line.phrases)
    if not rows or not inside or fitting < 0.8 * len(rows):
        return None
    return Grid(lines, columns, [], Body(lines, columns, rules).rows(), guessed=False)


def _text(phrases: Sequence[Phrase]) -> str:
    """Lines are joined by a space, but not where a word or range breaks at its hyphen."""
    text = phrases[0].text
    for before, each in pairwise(phrases):
        broken = (
            text[-1] in "-–" and text[-2:-1].isalnum() and each.y > before.bottom and each.text[0].isalnum()
        )
        text += each.text if broken else f" {each.text}"
    return text


def _cells(row: Sequence[Entry], width: int, sheet: Sheet) -> tuple[Cell, ...]:
    cells = [Cell()] * width
    starts = sorted(entry.columns.start for entry in row)
    for entry in row:
        start = entry.columns.start
        stop = (
            min([entry.columns.stop, *(at for at in starts if at > start)])
            if len(entry.columns) > 1
            else start + 1
        )
        box = Box(*(round(edge, 2) for edge in sheet.displayed(bounds(entry.phrases))))
        cells[start] = Cell(_text(entry.phrases), box, stop - start, sheet.ocr)
    return tuple(cells)
