"""Lay out one table, from the lines that belong to it: its header, then its columns, then its cells."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from ratemill.pdf.layout import tolerances as tol
from ratemill.pdf.layout.cells import CellText
from ratemill.pdf.layout.close_columns import with_figures_parted, with_labels_parted
from ratemill.pdf.layout.columns import Columns, find_columns
from ratemill.pdf.layout.data_rows import holds_data
from ratemill.pdf.layout.drawing_order import without_column_order
from ratemill.pdf.layout.header_cells import header_rows
from ratemill.pdf.layout.header_depth import header_depth
from ratemill.pdf.layout.lines import Phrase, TextLine, bounds, line_spacing, lines_of, phrases_of
from ratemill.pdf.layout.row_spans import span_header_rows
from ratemill.pdf.layout.rows import TableBody
from ratemill.pdf.layout.rulings import Rulings
from ratemill.pdf.marks import PageMarks
from ratemill.pdf.model import Box, Cell, Doubt, Table

HeaderAndBody = tuple[Sequence[TextLine], Sequence[TextLine]]


@dataclass
class TableLayout:
    """A table on one page, with the phrases and columns that the public `Table` no longer has."""

    lines: Sequence[TextLine]
    columns: Columns
    header: list[list[CellText]]
    body: list[list[CellText]]
    header_guessed: bool
    """Nothing on the page sets the header apart."""
    repeated_row: str = ""
    """The first row, where it is set as part of the header, and so is printed again on each page."""

    @property
    def phrases(self) -> list[Phrase]:
        return phrases_of(self.lines)

    @property
    def box(self) -> Box:
        return bounds(self.phrases)

    def to_table(self, page: PageMarks, doubts: Iterable[Doubt]) -> Table:
        rows = tuple(_to_cells(row, len(self.columns), page) for row in (*self.header, *self.body))
        return Table(page.number, rows, len(self.header), tuple(doubts))


def lay_out_table(
    lines: Sequence[TextLine], rulings: Rulings, *, has_header: bool = True
) -> TableLayout | None:
    """The lines as a table. None if they have no columns."""
    printed, lines = lines, without_column_order(lines)
    rulings = _without_side_rulings(lines, rulings)
    depth, shown = header_depth(lines, rulings) if has_header else (0, True)
    header, body = _move_overflow_to_header(lines[:depth], lines[depth:])
    repeated_row = ""
    if header and body and body[0].bold and holds_data(body[0], body[1:]):
        header, body = _move_row_label_to_body(header, body, rulings)
        repeated_row = body[0].text
    columns = find_columns(header, body, rulings)
    if not columns:
        return None
    rows = TableBody(with_figures_parted(body, columns), columns, rulings)
    labels = header_rows(
        with_labels_parted(header, columns),
        columns,
        rulings,
        rows.row_spacing or line_spacing(body or header),
    )
    span_header_rows(labels)
    return TableLayout(printed, columns, labels, rows.rows(), not shown, repeated_row)


def _without_side_rulings(lines: Sequence[TextLine], rulings: Rulings) -> Rulings:
    """Vertical rulings say nothing of cells if they only run down the sides, as the ends of shading do."""
    x0, x1 = min(line.x0 for line in lines), max(line.x1 for line in lines)
    inner = any(rulings.vertical_xs(x0, x1, line.y) for line in lines)
    return rulings if inner or not rulings.vertical else Rulings(rulings.horizontal, (), rulings.shades)


def _move_row_label_to_body(
    header: Sequence[TextLine], body: Sequence[TextLine], rulings: Rulings
) -> HeaderAndBody:
    """A first row that is set as part of the header may have its label up among the column names."""
    row, row_label = body[0], max(reversed(body), key=len).phrases[0]
    left = row_label.x0 - tol.RAISED_ROW_LABEL_EMS * row.size
    before = [each for each in phrases_of(header) if each.x1 < row.x0 and each.x0 > left]
    labels = [each for each in before if not rulings.divides(each.y, row.y, each.x)]
    if len(labels) != 1 or not row.phrases[0].is_figure:
        return header, body
    labelled = TextLine([replace(labels[0], y=row.y), *row.phrases])
    return lines_of(each for each in phrases_of(header) if each not in labels), [labelled, *body[1:]]


def _move_overflow_to_header(header: Sequence[TextLine], body: Sequence[TextLine]) -> HeaderAndBody:
    """A label too tall for its header prints over the first rows. Its bold type and drawing order show it."""
    labels, overflow = phrases_of(header), list[Phrase]()
    last_drawn = max((each.words[-1].order for each in labels), default=0)
    for each in phrases_of(body[: tol.LABEL_OVERFLOW_LINES]):
        if each.words[0].order < last_drawn and any(
            each.drawn_after(label) and each.overlaps(label) and label.bold and each.bold and each.is_text
            for label in (*labels, *overflow)
        ):
            overflow.append(each)
    if not overflow:
        return header, body
    return lines_of([*labels, *overflow]), lines_of(each for each in phrases_of(body) if each not in overflow)


def lay_out_continuation(
    lines: Sequence[TextLine], rulings: Rulings, previous: TableLayout
) -> TableLayout | None:
    """The lines as more body rows of the table that ended the page before, if they fit its columns."""
    columns, rulings = previous.columns, _without_side_rulings(lines, rulings)
    rows = [line for line in lines if len(line) > 1]
    spans = [[columns.under(each.x0, each.x1) for each in line.phrases] for line in rows]
    fitting = sum(len({span.start for span in row}) == sum(map(len, row)) for row in spans)
    x0, x1, overhang = columns.extents[0][0], columns.extents[-1][1], tol.CONTINUED_OVERHANG_EMS
    inside = all(
        x0 - overhang * line.size < each.x < x1 + overhang * line.size
        for line in rows
        for each in line.phrases
    )
    if not rows or not inside or fitting < tol.CONTINUED_FITTING_SHARE * len(rows):
        return None
    return TableLayout(
        lines,
        columns,
        [],
        TableBody(without_column_order(lines), columns, rulings).rows(),
        header_guessed=False,
    )


def _to_cells(row: Sequence[CellText], width: int, page: PageMarks) -> tuple[Cell, ...]:
    """A `Cell` for every column. A span stops short of the next cell that has text."""
    cells = [Cell()] * width
    starts = sorted(cell.columns.start for cell in row)
    for cell in row:
        start = cell.columns.start
        stop = (
            min([cell.columns.stop, *(at for at in starts if at > start)])
            if len(cell.columns) > 1
            else start + 1
        )
        cells[start] = Cell(
            cell.text, page.displayed(bounds(cell.phrases)), stop - start, page.ocr, cell.rows
        )
    return tuple(cells)
