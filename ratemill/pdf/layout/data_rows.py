"""Tell whether a line is a row of data, by how its figures compare with those below it."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from ratemill.pdf.layout import tolerances as tol
from ratemill.pdf.layout.lines import Phrase, TextLine, phrases_of
from ratemill.pdf.layout.patterns import TOTAL

_YEAR = re.compile(r"(19|20)\d\d([-–/]\d+)?")
_DATE = re.compile(r"\d\d?/\d\d?/\d{2,4}")
_UNIT = re.compile(r"\([A-Za-z]+\)")


def is_unlabelled_row(lines: Sequence[TextLine]) -> bool:
    """Whether the first line is in plain type, with decimals that are each printed like the one below."""
    decimals, below = _decimals(lines[0]), phrases_of(lines[1:2])
    return (
        bool(decimals)
        and not lines[0].bold
        and all(
            any(other.overlaps(each) and _decimal_format(other) == _decimal_format(each) for other in below)
            for each in decimals
        )
    )


def opens_with_data(lines: Sequence[TextLine], above: Sequence[TextLine]) -> bool:
    """Whether some lines have no header, but open with a row whose figures are like those above."""
    first = next((line for line in lines if len(line) > 1), None)
    if first is None or not any(each.is_figure for each in first.phrases[1:]):
        return False
    rows = [
        line for line in above[-tol.BODY_SAMPLE_LINES :] if any(each.is_figure for each in line.phrases[1:])
    ]
    is_header = is_rising_series(first.phrases[1:]) and first.bold
    return (
        bool(rows)
        and not is_header
        and is_like_body(first, rows)
        and first_data_row(lines) in (0, lines.index(first))
    ) or (bool(rows) and TOTAL.match(first.text) is not None and is_like_body(first, rows))


def holds_data(line: TextLine, below: Sequence[TextLine]) -> bool:
    """Decimals in no order, printed just like those below, are a row even when they are set as a header."""
    digits = [int(re.sub(r"[^0-9]", "", each.text)[: tol.COMPARED_DIGITS] or 0) for each in _decimals(line)]
    ordered = len(set(digits)) == len(digits) and digits in (sorted(digits), sorted(digits, reverse=True))
    return has_like_decimals(line, below) and not ordered


def has_like_decimals(line: TextLine, others: Sequence[TextLine]) -> bool:
    """The line has several decimals, each with as many places as some figure of the first other lines."""
    values, formats = (
        _decimals(line),
        {_decimal_format(each) for each in phrases_of(others[: tol.DECIMAL_FORMAT_LINES]) if each.is_figure},
    )
    return len(values) > 1 and all(_decimal_format(each) in formats for each in values)


def _decimals(line: TextLine) -> list[Phrase]:
    return [each for each in line.phrases if each.is_figure and _kind(each) == "decimal"]


def _decimal_format(figure: Phrase) -> str:
    """What follows the point, with every digit a zero."""
    return re.sub(r"\d", "0", figure.text.partition(".")[2])


def row_label_end(lines: Sequence[TextLine]) -> float:
    """The right edge of the first column, as the last of the fullest lines shows it."""
    return max(reversed(lines), key=len).phrases[0].x1


def first_data_row(lines: Sequence[TextLine]) -> int | None:
    """The index of the first line whose figures are like those below it. None for a table of text."""
    for index, line in enumerate(lines[: tol.HEADER_LINES + 1]):
        if any(is_inside_header(line, below) for below in lines[index + 1 : index + 2]):
            continue
        if is_like_body(line, lines[index + 1 :]) or _is_numbered(lines[index:]):
            # A wrapped cell, centred in its row, starts half a line above the figures.
            return index - (index > 0 and line.y - lines[index - 1].y < tol.STAGGERED_LINE_EMS * line.size)
    return None


def is_inside_header(line: TextLine, below: TextLine) -> bool:
    """Whether a line, for all its figures, has bold labels that run on into a full line of them below."""
    return (
        below.bold
        and line.phrases[0].bold
        and len(below) >= len(line)
        and below.y - line.y < tol.LABEL_WRAP_EMS * line.size
        and all(each.is_text for each in below.phrases)
    )


def _is_numbered(lines: Sequence[TextLine]) -> bool:
    """Whether the first rows each open with a line number or code of one form, and then a name."""
    rows = [line for line in lines[: tol.BODY_SAMPLE_LINES] if len(line) > 1][: tol.NUMERIC_LABEL_ROWS]
    if len(rows) < tol.NUMERIC_LABEL_ROWS or rows[0] is not lines[0]:
        return False
    keys = [row.phrases[0] for row in rows]
    return (
        len({re.sub(r"\d+", "0", each.text) for each in keys}) == 1
        and all(each.is_figure and each.overlaps(keys[0]) for each in keys)
        and all(row.phrases[1].is_text and row.bold == rows[0].bold for row in rows)
    )


def is_like_body(line: TextLine, below: Sequence[TextLine]) -> bool:
    """Whether a line is a data row: over columns of figures, more of its cells are like them than unlike.

    Text is unlike, and so is a figure of another kind, such as a year over decimals.
    """
    values = line.phrases[1:]
    if all(each.is_text or _UNIT.fullmatch(each.text) for each in line.phrases) or not values:
        return False
    sample = below[: tol.BODY_SAMPLE_LINES]
    rows = [each for each in sample if len(each) > 1]
    if not rows:
        return not line.bold and any(each.is_figure for each in values)
    if is_rising_series(values) and _is_money_over_percentages(values, sample):
        return False
    cells = phrases_of(rows)
    if all(_DATE.fullmatch(each.text) for each in values) and len(values) > 1:
        return any(_DATE.fullmatch(each.text) for each in cells if each.overlaps(values[-1]))
    like = unlike = 0
    for each in line.phrases:
        column = [other for other in cells if other.overlaps(each)]
        kinds = Counter(_kind(other) for other in column if other.is_figure)
        if kinds["year"] == 1 < kinds.total() - 1:  # it is in a lower line of the header
            del kinds["year"]
        if kinds.total() > tol.FIGURES_TO_TEXT_RATIO * sum(other.is_text for other in column):
            if each.is_text:
                is_mixed = sum(other.is_text for other in column) > tol.MIXED_COLUMN_SHARE * len(column)
                unlike += each is not line.phrases[0] and not is_mixed
            elif each.is_figure and _kind(each) not in kinds and (len(kinds) == 1 or _kind(each) == "year"):
                unlike += 1
            else:
                like += 1
    has_label = line.x0 < row_label_end([line, *sample])
    if has_label and line.phrases[0].is_text and _all_figures([each.phrases[0] for each in rows]):
        return like > unlike and not is_rising_series(values)
    return like > unlike and (
        has_label or like > tol.UNLABELLED_LIKE_RATIO * unlike + tol.UNLABELLED_LIKE_CELLS or not below
    )


def _is_money_over_percentages(values: Sequence[Phrase], below: Sequence[TextLine]) -> bool:
    figures = [each for line in below for each in line.phrases[1:] if each.is_figure]
    percentages = bool(figures) and all(each.text.endswith("%") for each in figures)
    return percentages and all(each.text[0] in "$€£" for each in values)


def _all_figures(row_labels: Sequence[Phrase]) -> bool:
    return len(row_labels) >= tol.NUMERIC_LABEL_ROWS and all(each.is_figure for each in row_labels)


def is_rising_series(values: Sequence[Phrase]) -> bool:
    """Whole numbers that rise from left to right, as ages or amounts do in a header."""
    digits = [re.sub(r"[$€£%,+ ]", "", each.text) for each in values]
    if len(digits) > tol.RISING_SERIES_CELLS and values[-1].is_text:
        digits.pop()  # such as "120-Tail" or "Total"
    return (
        len(digits) >= tol.RISING_SERIES_CELLS
        and all(map(str.isdecimal, digits))
        and all(int(a) < int(b) for a, b in pairwise(digits))
    )


def _kind(figure: Phrase) -> str:
    """What kind of figure it is. Signs are left out, as many tables print them in the first row only."""
    if _YEAR.fullmatch(figure.text):
        return "year"
    if re.fullmatch(r"\(\d{1,2}\)", figure.text):
        return "column number"
    return "decimal" if re.search(r"\.\d", figure.text) else "whole"
