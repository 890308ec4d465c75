"""What kind of line this is, and how it stands to the lines of a table."""

from collections.abc import Sequence

from ratemill.pdf.layout import tolerances as tol
from ratemill.pdf.layout.lines import Phrase, TextLine
from ratemill.pdf.layout.patterns import CAPTION, LIST_MARKER, NOTE


def has_columns(line: TextLine) -> bool:
    """More than one phrase, and not merely a footnote, an item of a list or a numbered caption."""
    match line.phrases:
        case [first, second] if second.is_text:
            small = first.size < tol.FOOTNOTE_MARK_SIZE_EMS * second.size
            return not (
                small
                or LIST_MARKER.fullmatch(first.text)
                or CAPTION.match(first.text)
                or NOTE.match(first.text)
            )
    return len(line) > 1


def is_data_row(line: TextLine) -> bool:
    """A line that is not bold, with a figure or a placeholder after its first phrase."""
    return not line.bold and not all(each.is_text for each in line.phrases[1:])


def opens_body(lines: Sequence[TextLine]) -> bool:
    """Whether some lines start with a data row, after any section rows at its left."""
    first = next((line for line in lines[: tol.SECTION_UNDER_HEADER_LINES + 1] if len(line) > 1), None)
    return (
        first is not None
        and is_data_row(first)
        and all(
            line.x1 < first.phrases[-1].x0 and not CAPTION.match(line.text)
            for line in lines[: lines.index(first)]
        )
    )


def is_next_row(upper: TextLine, lower: TextLine) -> bool:
    """Whether a line is close under a data row, with each of its figures aligned with one above."""
    figures = [each for each in lower.phrases if each.is_figure]
    aligned = all(
        any(other.is_figure and are_aligned(each, other) for other in upper.phrases) for each in figures
    )
    return (
        bool(figures) and aligned and is_data_row(upper) and lower.y - upper.y < tol.NEXT_ROW_EMS * lower.size
    )


def are_aligned(one: Phrase, other: Phrase) -> bool:
    return one.misalignment(other) < tol.ALIGNED_CELLS_EMS * one.size


def are_staggered(upper: TextLine, lower: TextLine) -> bool:
    """Half a line apart and side by side: a cell that is centred beside a wrapped one."""
    return lower.y - upper.y < tol.STAGGERED_LINE_EMS * lower.size and (
        upper.x1 < lower.x0 or lower.x1 < upper.x0
    )


def latest(table: Sequence[TextLine]) -> Sequence[TextLine]:
    return table[-tol.LATEST_LINES :]


def latest_data_rows(table: Sequence[TextLine]) -> list[TextLine]:
    """The latest lines that hold figures beside a label. Where all are bold, the first may be a header."""
    found = [
        line for line in table[-tol.LATEST_DATA_LINES :] if not all(each.is_text for each in line.phrases[1:])
    ]
    return [line for line in found if not line.bold] or found[tol.BOLD_HEADER_LINES :]


def within_one_column(table: Sequence[TextLine], line: TextLine) -> bool:
    """Whether each phrase of a line keeps to one column of the table's last rows."""
    rows = [each for each in latest(table) if len(each) > 1]
    return not any(
        spans_cells(phrase, row) for row in rows[-tol.COLUMN_CHECK_ROWS :] for phrase in line.phrases
    )


def spans_cells(phrase: Phrase, line: TextLine) -> bool:
    return sum(phrase.overlaps(other) for other in line.phrases) > 1


def are_under_figures(table: Sequence[TextLine], phrases: Sequence[Phrase]) -> bool:
    """Whether each is a figure, in line with one of the table's latest values."""
    values = [each for row in latest_data_rows(table) for each in row.phrases[1:] if each.is_figure]
    return all(each.is_figure and any(are_aligned(each, other) for other in values) for each in phrases)
