"""Tell a table's header from its body. The header's depth is its number of lines."""

import re
from collections.abc import Sequence
from itertools import pairwise

from ratemill.pdf.layout import tolerances as tol
from ratemill.pdf.layout.data_rows import (
    first_data_row,
    has_like_decimals,
    holds_data,
    is_like_body,
    is_rising_series,
    is_unlabelled_row,
    row_label_end,
)
from ratemill.pdf.layout.fields import is_field_line
from ratemill.pdf.layout.lines import TextLine, phrases_of
from ratemill.pdf.layout.patterns import AMOUNT, COLUMN_NUMBER, UNIT
from ratemill.pdf.layout.rulings import Rulings

_DATE_OR_MONEY = re.compile(r"[A-Z][a-z]+\.? \d\d?, \d{4}|\d\d?/\d\d?/\d\d|[$€£]\d.* [a-z]")


def header_depth(lines: Sequence[TextLine], rulings: Rulings) -> tuple[int, bool]:
    """The number of header lines, and whether the page shows it rather than leaves it to a guess."""
    depth, shown = _depth_of_labels(lines, rulings)
    for at in range(depth, min(depth + tol.HEADER_TAIL_LINES, len(lines) - 1)):
        if (
            at
            and _counts_columns(lines[at], lines[at + 1 :])
            and not any(holds_data(line, lines[at + 1 :]) for line in lines[depth:at])
        ):
            return at + 1, True
    if (
        rulings.vertical
        and (foot := _foot_of_boxes(lines, rulings))
        and 0 < foot - depth <= tol.HEADER_TAIL_LINES
    ):
        return foot, True
    return (_with_lower_labels(lines, depth, rulings) if depth else 0), shown


def _with_lower_labels(lines: Sequence[TextLine], depth: int, rulings: Rulings) -> int:
    """The depth with what follows and is no row: units, the rest of a ruled band, or the columns' names."""
    ruled = _ruled_depths(lines, rulings)
    if depth + 1 < len(lines) and _are_units(lines[depth], lines) and not _are_units(lines[depth + 1], lines):
        depth += depth not in ruled or len(lines[depth]) > 1
    foot = next((each for each in ruled if each > depth), None)
    if (
        foot is None
        or sum(not line.phrases[0].words[0].turned for line in lines[depth:foot]) > tol.HEADER_TAIL_LINES
    ):
        return depth
    band, body = lines[depth:foot], lines[foot:]
    is_turned = any(each.words[0].turned for each in phrases_of(band))
    names = TextLine(phrases_of(band)) if is_turned else max(band, key=len)
    if len(names) == 1 or has_like_decimals(names, body):
        return depth
    is_cut = (
        depth < ruled[0]
        and not rulings.between(lines[depth - 1].y, lines[depth].y)
        and all(
            any(each.drawn_after(upper) and each.overlaps(upper) for upper in phrases_of(lines[:depth]))
            for each in names.phrases[1:]
        )
    )
    labels = [each for each in phrases_of(lines[:depth]) if not COLUMN_NUMBER.match(each.text)]
    are_names = is_rising_series(names.phrases[1:]) or all(each.is_text for each in names.phrases)
    is_unnamed = len(labels) <= len(names) / 2 and are_names and first_data_row(body) is not None
    return foot if is_cut or is_unnamed else depth


def _are_units(line: TextLine, lines: Sequence[TextLine]) -> bool:
    values = [each for each in line.phrases if each.x0 > row_label_end(lines)]
    return bool(values) and all(UNIT.fullmatch(each.text) for each in values)


def _foot_of_boxes(lines: Sequence[TextLine], rulings: Rulings) -> int:
    """The depth of the first ruling across, if one above it has a label over several boxed columns."""
    ruled = _ruled_depths(lines, rulings)
    if not ruled:
        return 0
    top, last = lines[0], lines[ruled[0] - 1]
    for ruling in rulings.between(top.y, last.y):
        for label in top.phrases:
            left, right = rulings.sides(label.x, label.y)
            if (
                ruling.covers(label.x)
                and ruling.start > row_label_end(lines)
                and left is not None
                and rulings.vertical_xs(left + label.size, (right or ruling.end) - label.size, last.y)
                and not has_like_decimals(last, lines[ruled[0] :])
            ):
                return ruled[0]
    return 0


def _counts_columns(line: TextLine, body: Sequence[TextLine]) -> bool:
    """Whether a line numbers the columns from 1, and is not the first of several rows of small numbers."""
    numbers = [each.text.strip("()[].") for each in line.phrases]
    return (
        len(line) >= tol.NUMBERED_COLUMNS
        and numbers == [str(at + 1) for at in range(len(line))]
        and not all(each.text.isdigit() for each in body[0].phrases)
    )


def _depth_of_labels(lines: Sequence[TextLine], rulings: Rulings) -> tuple[int, bool]:
    """As `header_depth`, before ruled boxes and numbered columns have their say.

    There are three kinds of evidence. Bold type or shading comes first, then a ruling across the table, then
    the first line whose figures are like those below it. That line also limits how deep the others may go.
    With no evidence, the header is the first line, or runs to the first ruling.
    """
    if _is_list_of_fields(lines):
        return 0, False
    first_data = first_data_row(lines)
    if (
        first_data is None
        and all(line.bold for line in lines)
        and max(map(len, lines)) >= tol.LONE_HEADER_COLUMNS
        and len(lines) <= tol.ALL_BOLD_HEADER_LINES
    ):
        return _without_sections(lines, len(lines), rulings), True
    ruled = _ruled_depths(lines, rulings)
    styled = _bold_depth(lines) or _shaded_depth(lines, rulings, first_data)
    if (
        first_data is not None
        and ruled
        and first_data < ruled[0] <= first_data + tol.FIGURES_IN_HEADER_LINES
        and lines[first_data].x0 > row_label_end(lines)
        and not (len(ruled) > tol.HEADER_RULINGS and is_unlabelled_row(lines[first_data:]))
    ):
        first_data = ruled[0]  # figures with no label, above the first ruling, are the columns' names
    if first_data == 0 and ruled == [1] and len(lines[1:]) > 1 and is_rising_series(lines[0].phrases[1:]):
        first_data = 1  # so are rising amounts above the only ruling
    above_data = [depth for depth in ruled if first_data is None or depth <= first_data]
    few_rulings = len(ruled) <= tol.HEADER_RULINGS
    if styled and (
        first_data is None or styled <= first_data + tol.STYLED_PAST_DATA_LINES or styled in ruled
    ):
        depth = styled
        if first_data is not None and few_rulings and above_data and above_data[-1] > styled:
            depth = max(_before_text_rows(lines, above_data, above_data[-1]), styled)
        elif styled not in ruled and (earlier := [each for each in ruled if each < styled]) and few_rulings:
            depth = earlier[-1]
    elif first_data is not None and above_data:
        depth = above_data[-1] if few_rulings or first_data in ruled else first_data
        depth = _before_text_rows(lines, above_data, depth)
    elif (
        len(ruled) == 1
        and ruled[0] <= tol.ONE_RULING_HEADER_LINES
        and ruled[0] <= tol.ONE_RULING_HEADER_SHARE * len(lines)
        and len(lines) >= tol.ONE_RULING_TABLE_LINES
        and not holds_data(lines[0], lines[ruled[0] :])
    ):
        depth = ruled[0]
    elif first_data is not None:
        depth = 1 if _are_text_rows(lines[:first_data], lines[first_data]) else first_data
    else:
        is_named_figure = len(lines) > 1 and lines[0].phrases[-1].is_text and _are_lone_figures(lines[1:])
        return (ruled[0] if ruled else 1), is_named_figure
    if not few_rulings and depth not in ruled:  # where every row is ruled, the header ends at a ruling
        depth = next((each for each in above_data if depth < each and ruled[0] < depth), depth)
    if depth and holds_data(lines[depth - 1], lines[depth:]):
        depth -= 1
    return _without_sections(lines, depth, rulings), True


def _are_lone_figures(lines: Sequence[TextLine]) -> bool:
    return all(len(line) == 1 and line.phrases[0].is_figure for line in lines)


def _is_list_of_fields(lines: Sequence[TextLine]) -> bool:
    """Names and their values, with no header: each name is bold or ends in a colon, or a date comes first."""
    if all(is_field_line(line) and line.phrases[0].text.endswith(":") for line in lines):
        return True
    named = [line.phrases[0] for line in lines if line.x0 < row_label_end(lines)]
    values = phrases_of(line for line in lines if line.y < named[0].bottom) if named else []
    if max(map(len, lines)) == tol.LIST_COLUMNS and all(each.text.endswith(":") for each in named):
        return len(named) > 1 and not any(
            each.bold or each.text.endswith(":") for each in values if each not in named
        )
    first = lines[0]
    pairs = len(first) == max(map(len, lines)) == tol.LIST_COLUMNS
    if not pairs or first.phrases[1].bold:
        return False
    return all(line.phrases[0].bold for line in lines if len(line) > 1) or bool(
        _DATE_OR_MONEY.match(first.phrases[1].text)
    )


def _before_text_rows(lines: Sequence[TextLine], ruled: Sequence[int], depth: int) -> int:
    """The depth without rows of text: once every column has a name, a ruled band with a label is a row."""
    width = max(map(len, lines))
    for upper, lower in pairwise(ruled):
        named = max(lines[:upper], key=len)
        amounts = any(AMOUNT.search(line.text) for line in lines[upper:lower])
        all_named = len(named) + (amounts and named.x0 > row_label_end(lines)) >= width
        if all_named and min(each.x0 for each in lines[upper:lower]) < row_label_end(lines):
            return upper
    return depth


def _are_text_rows(lines: Sequence[TextLine], data: TextLine) -> bool:
    """Whether lines above the first figures are a label for each column and then rows of text.

    The labels of a tall header differ in height, but rows fill every column, and each starts anew.
    """
    return (
        len(lines) >= tol.FULL_TEXT_LINES
        and all(len(line) == len(data) for line in lines)
        and not any(each.text[0].islower() or each.text[0] == "(" for each in phrases_of(lines))
        and all(any(len(each.words) > 1 for each in line.phrases[1:]) for line in lines[1:])
    )


def _without_sections(lines: Sequence[TextLine], depth: int, rulings: Rulings) -> int:
    """The depth without the lone phrases at the header's foot that are section rows, not wrapped labels."""
    end = depth
    for index in reversed(range(depth)):
        line = lines[index]
        if len(line) > 1:
            break
        if not index:
            over_values = [each for each in lines[:end] if each.x0 > row_label_end(lines)]
            ruled_off = end < len(lines) and rulings.between(lines[end - 1].y, lines[end].y)
            return end if over_values and (line.bold or ruled_off) else 0
        own, upper = line.phrases[0], lines[index - 1]
        over = [
            each
            for each in phrases_of(lines[max(index - tol.LABEL_START_LINES, 0) : index])
            if each.overlaps(own)
        ]
        nearest = max(over, key=lambda each: each.y, default=None)
        if nearest is None:
            wraps = line.y - upper.y < tol.LONE_LABEL_STEP_EMS * line.size
        else:
            tight = own.y - nearest.y < tol.LABEL_WRAP_EMS * own.size and not rulings.divides(
                nearest.y, own.y, own.x
            )
            aligned = own.misalignment(nearest) < tol.LABEL_END_ALIGNED_POINTS
            wraps = tight and (aligned or own.drawn_after(nearest)) and own.bold == nearest.bold
        if wraps:
            continue
        ruled_below = index + 1 < len(lines) and rulings.divides(line.y, lines[index + 1].y, own.x)
        in_header_band = ruled_below and not rulings.divides(upper.y, line.y, own.x)
        label_end = row_label_end(lines)
        if (not in_header_band and line.x0 < label_end) or rulings.divides(
            upper.y, line.y, label_end - tol.FIRST_COLUMN_INSET_POINTS
        ):
            end = index
    return end


def _ruled_depths(lines: Sequence[TextLine], rulings: Rulings) -> list[int]:
    """The depths at which rulings run under nearly all the columns, below some line that has columns."""
    row = max(reversed(lines), key=len).phrases
    depths = []
    for depth, (upper, lower) in enumerate(pairwise(lines[: tol.HEADER_EVIDENCE_LINES]), 1):
        between = rulings.between(upper.y, lower.y)
        covered = [
            any(ruling.covers(each.x, tol.HEADER_RULING_SLACK_POINTS) for ruling in between) for each in row
        ]
        if (
            sum(covered) >= tol.HEADER_RULING_SHARE * len(row)
            and covered[0]
            and any(len(line) > 1 for line in lines[:depth])
        ):
            depths.append(depth)
    return depths


def _bold_depth(lines: Sequence[TextLine]) -> int:
    """The number of bold lines at the top, where the body is not bold. A bold total may open the body."""
    depth = next((index for index, line in enumerate(lines) if not _mostly_bold(line)), 0)
    while depth > 1 and _is_total(lines[depth - 1], lines[depth:]):
        depth -= 1
    labelled = any(len(line) > 1 or line.x0 > row_label_end(lines) for line in lines[:depth])
    return depth if labelled else 0


def _shaded_depth(lines: Sequence[TextLine], rulings: Rulings, first_data: int | None) -> int:
    """The number of lines at the top that have a shade of their own, unless they are highlighted rows."""
    shades = [rulings.background(line.phrases[-1].x, line.y) for line in lines[: tol.HEADER_EVIDENCE_LINES]]
    depth = next((index for index, shade in enumerate(shades) if shade != shades[0]), 0)
    own = (
        min(shades[0]) < tol.SHADED_BRIGHTNESS_SHARE
        and shades[0] not in shades[depth : depth + tol.SHADE_REPEAT_LINES]
        and len(lines) >= tol.SHADED_TABLE_LINES
    )
    labelled = any(len(line) > 1 for line in lines[:depth])
    return depth if own and labelled and (first_data is None or depth <= first_data) else 0


def _mostly_bold(line: TextLine) -> bool:
    return sum(each.bold for each in line.phrases) > tol.BOLD_LINE_SHARE * len(line)


def _is_total(line: TextLine, body: Sequence[TextLine]) -> bool:
    return (
        len(line) > 1
        and line.x0 < row_label_end(body)
        and is_like_body(line, body)
        and not all(each.text.isdigit() for each in line.phrases[1:])
        and line.phrases[0].text.lower().startswith(("total", "all "))
    )
