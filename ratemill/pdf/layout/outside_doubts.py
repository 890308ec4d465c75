"""Doubt a table where the text just above or below it looks like more of it."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from ratemill.pdf.layout import doubt_tolerances as tol
from ratemill.pdf.layout.cells import CellText
from ratemill.pdf.layout.lines import Phrase, TextLine, most
from ratemill.pdf.layout.patterns import AMOUNT, CAPTION, FIGURE, FOOTNOTE, NOTE
from ratemill.pdf.layout.rulings import Rulings
from ratemill.pdf.layout.table import TableLayout
from ratemill.pdf.model import Doubt


def outside_doubts(
    table: TableLayout,
    rulings: Rulings,
    outside: Sequence[TextLine],
    turned: Sequence[Phrase],
    page_width: float,
) -> Iterator[Doubt]:
    """`outside` is the page's level text that is in no table, and `turned` the rest."""
    box, rows = table.box, [*table.header, *table.body]
    in_line = []
    for line in outside:
        is_above = line.y < box.top
        gap = (box.top - line.y if is_above else line.y - box.bottom) / line.size
        if gap > 0 and _is_stray_row(line, table, gap):
            yield Doubt("lost_figure", f"a line of figures next to the table is not in it: {line.text!r}")
        if not 0 < gap < (tol.NEXT_ROW_EMS if is_above else tol.ROWS_BELOW_EMS):
            continue
        edge = 0 if is_above else len(rows) - 1
        nearest = rows[: tol.EDGE_ROWS] if is_above else table.body[-tol.EDGE_ROWS :]
        fits = list(_fitting(line, nearest, table))
        reason = f"{line.text!r} is in line with the table's cells, but is in none"
        if not is_above and any(cell.columns.start for _, cell in fits):
            in_line.append(Doubt("lost_text", reason, edge))
        if gap < tol.NEXT_ROW_EMS and _is_row_of_figures(line, table):
            yield Doubt("lost_figure", f"a line of figures next to the table is not in it: {line.text!r}")
        elif gap >= tol.NEXT_LINE_EMS:
            continue
        elif is_above and _is_header_line(line, table, page_width):
            yield Doubt("odd_header", f"{line.text!r} stands over the columns, but is not in the header", 0)
        elif len(rows[edge]) > 1:
            for each, cell in fits:
                if cell in rows[edge] and _is_more_of(cell, each, line, rulings):
                    yield Doubt("lost_text", reason, edge, cell.columns.start)
                    break
    yield from in_line[: len(in_line) > 1]
    for each in turned:
        if box.x0 < each.x < box.x1 and box.top - tol.NEXT_LINE_EMS * each.size < each.bottom < box.bottom:
            reason = f"{each.text!r} stands on its side at the table, but is in no cell"
            yield Doubt("lost_text", reason, None, table.columns.at(each.x))


def _fitting(
    line: TextLine, rows: Sequence[Sequence[CellText]], table: TableLayout
) -> Iterator[tuple[Phrase, CellText]]:
    """Each phrase with the cells that it is set like: in line with them, in their column and their size."""
    for each in line.phrases:
        if not (NOTE.match(each.text) or CAPTION.match(each.text) or FOOTNOTE.match(each.text)):
            columns = table.columns.under(each.x0, each.x1)
            yield from (
                (each, cell)
                for row in rows
                for cell in row
                if cell.columns == columns
                and any(
                    each.misalignment(own) < tol.LEVEL_POINTS and round(each.size) == round(own.size)
                    for own in cell.phrases
                )
            )


def _is_more_of(cell: CellText, phrase: Phrase, line: TextLine, rulings: Rulings) -> bool:
    """It is wrapped from the cell, or is a value under it in a line that has others."""
    near = min(cell.phrases, key=lambda each: abs(each.y - phrase.y))
    top, bottom = sorted((phrase.y, near.y))
    wraps = bottom - top < tol.TIGHT_WRAP_EMS * near.size and not rulings.divides(top, bottom, near.x)
    is_value = bool(cell.columns.start) and phrase.y > near.y and len(line) > 1
    return phrase.bold == near.bold and (wraps or is_value)


def _is_stray_row(line: TextLine, table: TableLayout, gap: float) -> bool:
    """Below a table, or above one with no header, it has figures set like all of the nearest row's."""
    is_above = line.y < table.box.top
    if not table.body or (is_above and table.header):
        return False
    row = table.body[0 if is_above else -1]
    values = [cell for cell in row[1:] if cell.phrases[0].is_figure]
    if not values or (len(values) < tol.ROW_FIGURES and gap > tol.ROWS_BELOW_EMS):
        return False
    met = [
        cell
        for each, cell in _fitting(line, [values], table)
        if each.is_figure and (AMOUNT.search(each.text) or len(values) >= tol.ROW_FIGURES)
    ]
    return all(cell in met for cell in values)


def _is_row_of_figures(line: TextLine, table: TableLayout) -> bool:
    figures = [each for each in line.phrases if all(FIGURE.fullmatch(word.text) for word in each.words)]
    cells = [cell for row in table.body for cell in row if cell.phrases[0].is_figure] if figures else []
    met = {cell.columns.start for cell in cells if any(map(cell.phrases[0].overlaps, figures))}
    count = sum(len(each.words) for each in figures)
    return min(len(met), count) >= tol.ROW_FIGURES and 2 * count >= len(line)


def _is_header_line(line: TextLine, table: TableLayout, page_width: float) -> bool:
    """In the header's type, it has labels over several columns, or one that keeps to the values."""
    first, box, columns = table.lines[0], table.box, table.columns
    over = [each for each in line.phrases if box.x0 < each.x < box.x1]
    if line.size > tol.TITLE_SIZE_EMS * first.size or any(
        CAPTION.match(each.text) or ":" in each.text for each in over
    ):
        return False
    if len(over) == 1 and not table.header and _has_word_over_each_column(over[0], table):
        return True
    if len(over) == 1:
        label = over[0]
        return (
            columns.extents[0][1] < label.x0
            and label.x1 < box.x1 + label.size
            and label.x - (box.x0 + box.x1) / 2 > tol.OFF_CENTRE_EMS * label.size
            and abs(label.x - page_width / 2) > tol.OFF_CENTRE_EMS * label.size
            and label.bold == first.bold
            and len(label.words) <= tol.LABEL_WORDS
            and label.text[0].isupper()
        )
    values = {columns.at(each.x) for each in over if columns.at(each.x0) or not table.header}
    return len(values) > 1 and any(
        right.x0 - left.x1 > tol.COLUMN_GAP_EMS * line.size for left, right in pairwise(over)
    )


def _has_word_over_each_column(phrase: Phrase, table: TableLayout) -> bool:
    """Evenly spaced labels in lower case are read as one phrase of justified prose."""
    words = phrase.words
    gaps = [right.x0 - left.x1 for left, right in pairwise(words)]
    over = {table.columns.at((word.x0 + word.x1) / 2) for word in words}
    return len(over) >= max(len(table.columns) - 1, tol.NAMED_COLUMNS) and most(
        gap > tol.WORD_GAP_EMS * phrase.size for gap in gaps
    )
