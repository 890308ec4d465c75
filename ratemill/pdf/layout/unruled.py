"""Find the tables that only the alignment of their text marks out.

A table starts at a line that has columns, and grows down and then up. Going down, a line without columns is
pending: it joins the table if a row follows it, as a section row or the wrapped end of a cell.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from ratemill.pdf.layout import tolerances as tol
from ratemill.pdf.layout.data_rows import is_inside_header, opens_with_data
from ratemill.pdf.layout.fields import is_field_line
from ratemill.pdf.layout.line_kinds import (
    are_aligned,
    are_staggered,
    are_under_figures,
    has_columns,
    is_data_row,
    latest,
    latest_data_rows,
    opens_body,
    spans_cells,
    within_one_column,
)
from ratemill.pdf.layout.lines import Phrase, TextLine, line_spacing, most, phrases_of
from ratemill.pdf.layout.loose_lines import count_lines_above, count_trailing
from ratemill.pdf.layout.patterns import CAPTION, COLUMN_NUMBER, NOTE, TOTAL
from ratemill.pdf.layout.rulings import Rulings


def candidate_tables(lines: Sequence[TextLine], rulings: Rulings) -> Iterator[list[TextLine]]:
    """Each stretch of lines that holds columns, with its header, section rows and wrapped text."""
    first_free = index = 0
    while index < len(lines):
        if not has_columns(lines[index]):
            index += 1
            continue
        end = index + count_lines_below([lines[index]], lines[index + 1 :], rulings) + 1
        start = index - count_lines_above(lines[index:end], lines[first_free:index], rulings)
        yield list(lines[start:end])
        index = end
        first_free = end if sum(map(has_columns, lines[start:end])) > 1 else first_free


def count_lines_below(table: Sequence[TextLine], below: Sequence[TextLine], rulings: Rulings) -> int:
    """How many of the lines below belong to the table: those before a wide gap, a heading or a new table."""
    grown, pending = list(table), list[TextLine]()
    for line in below:
        last = (pending or grown)[-1]
        if not _is_next_ruled_row(grown, last, line, rulings) and line.first_y - last.y > max(
            (tol.TOTAL_GAP_EMS if _is_total(grown, line) else tol.TABLE_END_GAP_EMS) * last.size,
            tol.TABLE_END_GAP_SPACINGS * line_spacing(latest(grown)),
        ):
            break
        if has_columns(line) or (pending and are_staggered(last, line)):
            if _starts_new_table(grown, pending, line, rulings):
                break
            grown += [*pending, line]
            pending = []
        elif _ends_table(grown, pending, line):
            break
        else:
            pending.append(line)
    trailing = count_trailing(grown, pending, rulings, ends_page=bool(pending) and pending[-1] is below[-1])
    return len(grown) - len(table) + trailing


def _is_next_ruled_row(table: Sequence[TextLine], last: TextLine, line: TextLine, rulings: Rulings) -> bool:
    """One ruling runs midway between two lines, and others as wide run above and below."""
    between = [each for each in rulings.between(last.y, line.y) if each.covers(line.phrases[0].x)]
    if len(between) != 1:
        return False
    ruling = between[0]
    above, below = ruling.at - last.y, line.y - ruling.at
    under = rulings.between(line.y, line.y + below + tol.CELL_LINES * line.size)
    return (
        abs(above - below) < tol.RULED_ROW_MIDWAY_EMS * line.size
        and any(map(ruling.is_as_wide_as, under))
        and any(map(ruling.is_as_wide_as, rulings.between(table[0].y - above - line.size, last.y)))
    )


def _is_total(table: Sequence[TextLine], line: TextLine) -> bool:
    return TOTAL.match(line.text) is not None and len(line) > 1 and are_under_figures(table, line.phrases[1:])


def _ends_table(table: Sequence[TextLine], pending: Sequence[TextLine], line: TextLine) -> bool:
    """Whether a line without columns is a heading, a note or prose, not a section row or wrapped text."""
    sizes = [each.size for each in latest(table)]
    if all(each.text.isupper() for each in table):  # a header in capitals is often in smaller type
        sizes.append(tol.CAPITALS_SIZE_RATIO * max(sizes))
    if (
        not tol.NOTE_SIZE_EMS * min(sizes) < line.size < tol.HEADING_SIZE_EMS * max(sizes)
        or len(pending) >= tol.PENDING_LINES
    ):
        return True
    if (CAPTION.match(line.text) and not within_one_column(table, line)) or NOTE.match(line.text):
        return True
    return sum(not within_one_column(table, each) for each in (*pending, line)) > tol.PENDING_WIDE_LINES


def _starts_new_table(
    table: Sequence[TextLine], pending: Sequence[TextLine], line: TextLine, rulings: Rulings
) -> bool:
    """Whether a line that has columns starts another table.

    It does after prose, after a ruling that closes the table, or if it is a new header. After extra space it
    also does if it turns bold, or if its phrases do not line up with the columns so far.
    """
    data_rows, rows = latest_data_rows(table), [each for each in latest(table) if len(each) > 1]
    step = max(lower.first_y - upper.y for upper, lower in pairwise([table[-1], *pending, line]))
    spacing = line_spacing(latest(table))
    if len(table) > 1:
        spaced = step > max(tol.EXTRA_SPACE_SPACINGS * spacing, tol.EXTRA_SPACE_EMS * line.size)
    else:
        spaced = step > tol.FIRST_EXTRA_SPACE_EMS * line.size
    prose = [
        each for each in pending if len(each.phrases[0].words) >= tol.PENDING_PROSE_WORDS and not each.bold
    ]
    prose = [each for each in prose if not within_one_column(table, each)]
    if (
        prose
        and (spaced or not data_rows)
        and (len(prose) > 1 or prose[-1].text[-1] in ".:" or (len(rows) <= 1 and not table[0].bold))
    ):
        return True
    if not (pending or line.bold) and _is_next_ruled_row(table, table[-1], line, rulings):
        spaced = False
    if not rows or (len(data_rows) == 1 and not pending and is_inside_header(table[-1], line)):
        return False
    if all(map(is_field_line, rows)) and not is_field_line(line) and (spaced or len(line) != len(rows[-1])):
        return True
    if step > tol.CLOSING_STEP_SPACINGS * spacing and _is_closed_by_rulings(table, [*pending, line], rulings):
        return bool(pending) or not _opens_row_group(table, line)
    if (
        data_rows
        and (spaced or pending or line.bold)
        and _is_new_header(table, data_rows, line, spaced=spaced)
    ):
        return True
    if not spaced:
        return False
    if not data_rows and (not pending or opens_body([*pending, line])) and _is_first_row(line, rows):
        return False
    if all(each.bold for each in rows) and not data_rows:
        return len(pending) > tol.SECTION_UNDER_HEADER_LINES
    names_columns = table[0].bold and all(each.is_text for each in line.phrases)
    if (
        line.bold
        and not rows[-1].bold
        and (not data_rows or names_columns or (pending and pending[-1].x0 > rows[-1].phrases[0].x1))
    ):
        return len(rows) > 1
    known = phrases_of(table[-tol.KNOWN_COLUMN_LINES :])
    matches = are_aligned if len(data_rows) > 1 and is_data_row(line) else Phrase.overlaps
    unmatched = sum(not any(matches(each, other) for other in known) for each in line.phrases)
    spanning = sum(spans_cells(each, rows[-1]) for each in line.phrases)
    spanning += sum(spans_cells(each, line) for each in rows[-1].phrases)
    return unmatched > tol.UNMATCHED_CELLS_SHARE * len(line) or spanning >= tol.SPANNING_CELLS_SHARE * min(
        len(line), len(rows[-1])
    )


def _is_first_row(line: TextLine, header: Sequence[TextLine]) -> bool:
    """Whether a line, even a bold one, is mostly amounts that each stand under a label."""
    amounts = [each for each in line.phrases[1:] if each.is_figure and not each.text.isdigit()]
    labels = phrases_of(header)
    mostly = most(each in amounts for each in line.phrases)
    return mostly and all(any(map(each.overlaps, labels)) for each in amounts)


def _opens_row_group(table: Sequence[TextLine], line: TextLine) -> bool:
    """Whether a line that opens a box is one more row: its figures are under others, or under a header."""
    figures = [each for each in line.phrases if each.is_figure]
    if len(figures) < tol.ROW_GROUP_FIGURES or not is_data_row(line):
        return False
    if rows := latest_data_rows(table) if not all(each.bold for each in table) else []:
        known = [each for each in phrases_of(rows) if each.is_figure]
        return all(any(are_aligned(each, other) for other in known) for each in figures) and opens_with_data(
            [line], rows
        )
    return all(any(map(each.overlaps, phrases_of(table))) for each in figures)


def _is_new_header(
    table: Sequence[TextLine], data_rows: Sequence[TextLine], line: TextLine, *, spaced: bool
) -> bool:
    """Words where the rows had figures, or the table's own header again."""
    figures = [
        each for row in data_rows[-tol.FIGURE_COLUMN_ROWS :] for each in row.phrases[1:] if not each.is_text
    ]
    values = line.phrases[line.x0 < data_rows[-1].phrases[0].x1 :]
    under_figures = [each for each in values if any(map(each.overlaps, figures))]
    if spaced and figures and all(each.is_text or COLUMN_NUMBER.match(each.text) for each in values):
        under_figures = [each for each in values if each.x1 > min(figure.x0 for figure in figures)]
    labels = len(under_figures) if _numbers_columns(line) else sum(each.is_text for each in under_figures)
    of_figures = most(map(is_data_row, [each for each in latest(table[1:]) if len(each) > 1]))
    plain_header = (
        not table[0].bold
        and (spaced or of_figures)
        and (labels > 1 or (spaced and len(data_rows[-1]) <= tol.NARROW_TABLE_COLUMNS))
    )
    if labels and labels >= tol.NEW_HEADER_TEXT_SHARE * len(under_figures) and (line.bold or plain_header):
        return True
    return any(each.text == line.text for each in table[: tol.REPEATED_HEADER_LINES if line.bold else 1])


def _numbers_columns(line: TextLine) -> bool:
    """Whether a line numbers the columns, as (1), (2) and (3) = (1) x (2) do."""
    found = [COLUMN_NUMBER.match(each.text) for each in line.phrases if not each.text[0].isalpha()]
    numbers = [int(each[1]) for each in found if each]
    return len(found) == len(numbers) > 1 and all(
        0 < b - a <= tol.COLUMN_NUMBER_STEP for a, b in pairwise(numbers)
    )


def _is_closed_by_rulings(table: Sequence[TextLine], following: Sequence[TextLine], rulings: Rulings) -> bool:
    """One ruling ends the table, and another, of a different width or after a space, opens the next."""
    last = table[-1]
    x, size = (last.x0 + last.x1) / 2, last.size
    between = [ruling for ruling in rulings.between(last.y, following[-1].y) if ruling.covers(x)]
    if (
        len(between) <= 1
        or len(table) <= 1
        or any(
            rulings.vertical_xs(last.x0, last.x1, ruling.at + tol.CLOSING_VERTICAL_EMS * size)
            for ruling in between
        )
    ):
        return False
    closing, opening = between[:2]
    enclosed = [line for line in following if closing.at < line.y < opening.at]
    if (
        abs(closing.start - opening.start) + abs(closing.end - opening.end)
        > tol.CLOSING_WIDTH_CHANGE_EMS * size
    ):
        slack = tol.RULING_SHORTFALL_POINTS
        return closing.covers(last.x0, slack) and opening.covers(following[-1].x0, slack)
    room = opening.at - closing.at - sum(tol.TITLE_HEIGHT_EMS * line.size for line in enclosed)
    last_steps = list(pairwise(table[-tol.RULED_ROWS_LINES :]))
    ruled_rows = len(table) >= tol.RULED_ROWS_LINES and all(
        rulings.divides(a.y, b.y, x) for a, b in last_steps
    )
    needed = tol.CLOSING_TITLED_ROOM_EMS if enclosed else tol.CLOSING_ROOM_EMS
    return room > needed * size and (not ruled_rows or following[-1].bold)
