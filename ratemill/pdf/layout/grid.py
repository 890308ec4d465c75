"""Build a table's grid from the lines that belong to it."""

from collections.abc import Sequence
from dataclasses import dataclass

from ratemill.pdf.layout.columns import Columns, find_columns
from ratemill.pdf.layout.heading import header_depth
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

    @property
    def phrases(self) -> list[Phrase]:
        return phrases_of(self.lines)

    @property
    def box(self) -> Box:
        return bounds(self.phrases)

    def table(self, sheet: Sheet) -> Table:
        rows = tuple(_cells(row, len(self.columns), sheet) for row in (*self.header, *self.body))
        return Table(sheet.number, rows, len(self.header))


def build(lines: Sequence[Line], rules: Rules) -> Grid | None:
    depth, shown = header_depth(lines, rules)
    header, body = _with_overflow(lines[:depth], lines[depth:])
    columns = find_columns(header, body, rules)
    if not columns:
        return None
    rows = Body(body, columns, rules)
    labels = header_rows(header, columns, rules, rows.pitch or pitch(body or header))
    return Grid(lines, columns, labels, rows.rows(), not shown)


def _with_overflow(header: Sequence[Line], body: Sequence[Line]) -> tuple[Sequence[Line], Sequence[Line]]:
    """A label too tall for its header prints over the first rows. Its type and order of drawing give it away."""
    labels, spilt = phrases_of(header), []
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
    columns = before.columns
    rows = [line for line in lines if len(line) > 1]
    spans = [[columns.under(each.x0, each.x1) for each in line.phrases] for line in rows]
    fitting = sum(len({span.start for span in row}) == sum(map(len, row)) for row in spans)
    x0, x1 = columns.extents[0][0], columns.extents[-1][1]
    inside = all(x0 - 4 * line.size < each.x < x1 + 4 * line.size for line in rows for each in line.phrases)
    if not rows or not inside or fitting < 0.8 * len(rows):
        return None
    return Grid(lines, columns, [], Body(lines, columns, rules).rows(), guessed=False)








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
        cells[start] = Cell(" ".join(each.text for each in entry.phrases), box, stop - start, sheet.ocr)
    return tuple(cells)
