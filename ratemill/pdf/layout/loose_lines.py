"""Which of the lone phrases above and below a table with no border are part of it."""

from collections.abc import Sequence
from itertools import dropwhile, pairwise

from ratemill.pdf.layout import tolerances as tol
from ratemill.pdf.layout.fields import is_field_line
from ratemill.pdf.layout.line_kinds import (
    are_aligned,
    are_staggered,
    are_under_figures,
    is_data_row,
    latest,
    latest_data_rows,
    within_one_column,
)
from ratemill.pdf.layout.lines import Phrase, TextLine, line_spacing
from ratemill.pdf.layout.patterns import AMOUNT, CAPTION, FOOTNOTE, LIST_MARKER
from ratemill.pdf.layout.rulings import Rulings


def count_trailing(
    table: Sequence[TextLine], pending: Sequence[TextLine], rulings: Rulings, *, ends_page: bool
) -> int:
    """How many of the lone phrases after the last row are part of the table.

    Each must follow closely in the same type, and be a sum, be the wrapped end of a cell, stand above the
    table's bottom ruling, or be a section row whose own rows are on the next page.
    """
    rows = [line for line in table if len(line) > 1] or table
    spacing, last, count = line_spacing(latest(rows)), table[-1], 0
    x0, x1 = min(line.x0 for line in table), max(line.x1 for line in table)
    for line in pending:
        x = line.phrases[0].x
        is_sum = (
            AMOUNT.search(line.text)
            and line.y - last.y < tol.LONE_SUM_SPACINGS * spacing
            and are_under_figures(table, line.phrases)
        )
        if is_sum or _is_rest_of_cell(line.phrases[0], last, rows):
            last, count = line, count + 1
            continue
        last_section = (
            ends_page
            and len(pending) - count <= tol.LAST_SECTION_LINES
            and (line.bold or line.text.isupper() or (last.bold and not _has_figures(last)))
            and not (FOOTNOTE.match(line.text) or line.text.endswith("."))
        )
        next_band = last_section and rulings.background(x, last.y) != rulings.background(x, line.y)
        if (
            latest_data_rows(table)
            and not next_band
            and rulings.divides(last.y, line.y, x)
            and not rulings.divides(line.y, line.y + tol.TRAILING_RULED_ROW_EMS * line.size, x)
        ):
            break
        step = line.y - last.y
        step_ems = tol.TRAILING_STEP_EMS if latest_data_rows(table) else tol.TRAILING_TEXT_STEP_EMS
        if (
            step > max(tol.TRAILING_STEP_SPACINGS * spacing, step_ems * line.size)
            or abs(line.size - last.size) > tol.TRAILING_SIZE_CHANGE_EMS * last.size
        ):
            break
        wraps = (
            within_one_column(table, line)
            and not LIST_MARKER.fullmatch(line.text.split()[0])
            and not FOOTNOTE.match(line.text)
            and (
                step < tol.TRAILING_WRAP_SPACINGS * spacing
                or line.text[0].islower()
                or line.x0 > rows[-1].x0 + tol.TRAILING_INDENT_EMS * line.size
            )
        )
        closing = rulings.between(line.y, pending[-1].y + tol.BOTTOM_RULING_EMS * line.size)
        enclosed = any(
            each.covers(x0, tol.RULING_SHORTFALL_POINTS) and each.covers(x1, tol.RULING_SHORTFALL_POINTS)
            for each in closing
        )
        if not (
            wraps
            or step < tol.STAGGERED_LINE_EMS * line.size
            or (enclosed and not rulings.divides(table[-1].y, line.y, x0 + tol.FIRST_COLUMN_INSET_POINTS))
            or last_section
        ):
            break
        last, count = line, count + 1
    return count


def _is_rest_of_cell(phrase: Phrase, above: TextLine, rows: Sequence[TextLine]) -> bool:
    """It is drawn straight after the text above it: within the last row, and after the rest of the first."""
    return rows[0].phrases[-1].order < phrase.order < rows[-1].phrases[-1].order and any(
        phrase.drawn_after(each) and phrase.overlaps(each) and phrase.y - each.y < tol.NEW_ROW_EMS * each.size
        for each in above.phrases
    )


def count_lines_above(table: Sequence[TextLine], above: Sequence[TextLine], rulings: Rulings) -> int:
    """How many of the lines above belong to the table: upper header lines, or a first section row.

    It climbs until a caption, other type, a gap or the table's top ruling. A line joins if that ruling is
    above it, or if it is a section row, a label over the values, or the start of a wrapped label. A line
    that is centred on the whole table is taken for its title.
    """
    x0, x1 = min(line.x0 for line in table), max(line.x1 for line in table)
    widest = max(table, key=len)
    spacing, first, count = line_spacing(table), table[0], 0
    first_lines = table[: tol.FIRST_LINES]
    size = max(line.size for line in first_lines)

    def ruled_across(upper: float, lower: float) -> bool:
        slack = tol.TOP_RULING_SHORTFALL_EMS * size
        return any(
            each.covers(x0, slack) and each.covers(x1, slack) for each in rulings.between(upper, lower)
        )

    for index in reversed(range(max(len(above) - tol.ABOVE_LINES, 0), len(above))):
        line, top = above[index], _top_of_label(above[: index + 1])
        step, over_values = first.first_y - line.y, line.x0 > widest.phrases[0].x1
        if (
            CAPTION.match(line.text)
            or not tol.NOTE_SIZE_EMS * table[0].size < line.size < tol.HEADING_SIZE_EMS * size
        ):
            break
        if line.x0 < x0 - tol.ABOVE_OVERHANG_EMS * size or line.x1 > x1 + tol.ABOVE_OVERHANG_EMS * size:
            break
        centred = (
            abs((line.x0 + line.x1) / 2 - (x0 + x1) / 2) < tol.CENTRED_TITLE_EMS * size and len(line) == 1
        )
        ruled_below = ruled_across(line.y, first.y)
        reach = tol.TOP_RULING_OVER_VALUES_EMS if over_values and not ruled_below else tol.TOP_RULING_EMS
        ruled_above = ruled_across(top - reach * size, line.y)
        staggered = are_staggered(line, first) or (index > 0 and are_staggered(above[index - 1], line))
        is_header = (ruled_above or staggered) and is_data_row(first)
        if ruled_below and not (is_header or (ruled_above and over_values and not centred)):
            break
        heads_values = (
            over_values
            and not (centred or is_data_row(first))
            and line.bold == first.bold
            and _is_centred_on_values(line, widest)
        )
        if step > (
            tol.VALUES_LABEL_STEP_EMS * size
            if heads_values
            else tol.ABOVE_RULED_STEP_EMS * size
            if ruled_above or (ruled_below and is_header)
            else max(tol.ABOVE_STEP_SPACINGS * spacing, tol.ABOVE_STEP_EMS * size)
        ):
            break
        in_column = within_one_column(first_lines, line) and line.bold == first.bold
        section = (
            is_data_row(first)
            and (line.bold or ruled_above or line.text.isupper())
            and step < tol.FIRST_SECTION_SPACINGS * spacing
        )
        spans = over_values and not centred and (line.bold or not first.bold)
        ends_title = index > 0 and _is_wrapped_title(above[index - 1], line, first_lines)
        wrapped = in_column and not ends_title and (over_values or step < tol.LABEL_WRAP_EMS * size)
        if not (ruled_above or section or spans or staggered or wrapped):
            break
        first, count = line, count + 1
    has_header = any(line.x1 > widest.phrases[-1].x0 for line in above[len(above) - count :])
    if is_data_row(table[0]) and not has_header:
        count += _count_to_header([first, *reversed(above[: len(above) - count])], widest)
    return count


def _count_to_header(upward: Sequence[TextLine], row: TextLine) -> int:
    """How many lines lead up, past section rows, to labels that are in line with a row's values. Or 0."""
    values = row.phrases[1:]
    for count, (lower, line) in enumerate(pairwise(upward[: tol.SECTION_UNDER_HEADER_LINES + 2]), 1):
        if lower.y - line.y > tol.VALUES_LABEL_STEP_EMS * line.size or CAPTION.match(line.text):
            break
        labels = [each for each in line.phrases if each.x1 > values[0].x0]
        if labels:
            named = len(labels) == len(values) and all(map(are_aligned, labels, values))
            return count if named and line.bold and not is_field_line(line) else 0
        if line.x0 > row.phrases[0].x1:
            break
    return 0


def _is_wrapped_title(upper: TextLine, line: TextLine, table: Sequence[TextLine]) -> bool:
    """Whether a line is the end of one above that runs across the table's columns."""
    return (
        len(upper) == len(line) == 1
        and (upper.bold, upper.size) == (line.bold, line.size)
        and line.phrases[0].drawn_after(upper.phrases[0])
        and line.y - upper.y < tol.LABEL_WRAP_EMS * line.size
        and not within_one_column(table, upper)
    )


def _has_figures(line: TextLine) -> bool:
    return any(each.is_figure for each in line.phrases[1:])


def _is_centred_on_values(line: TextLine, row: TextLine) -> bool:
    """Whether a short line stands over the middle of a row's values, as their label does."""
    values = list(dropwhile(lambda each: each.is_text, row.phrases[1:])) or row.phrases[1:]
    return (
        len(values) > 1
        and values[0].x0 - line.size < line.x0
        and abs(line.x0 + line.x1 - values[0].x0 - values[-1].x1) / 2
        < tol.VALUES_LABEL_CENTRED_EMS * line.size
    )


def _top_of_label(lines: Sequence[TextLine]) -> float:
    """The height at which the last line's label starts, if it is wrapped over the lines before it."""
    y, size = lines[-1].y, lines[-1].size
    for line in reversed(lines[-tol.WRAPPED_LABEL_LINES : -1]):
        if (
            y - line.y > tol.LABEL_WRAP_EMS * size
            or abs(line.size - size) > tol.WRAPPED_LABEL_SIZE_CHANGE_EMS * size
            or line.bold != lines[-1].bold
        ):
            break
        y = line.y
    return y
