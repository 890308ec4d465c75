"""Tell a table's header from its body."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from ratemill.pdf.layout.phrases import Line, Phrase, phrases_of
from ratemill.pdf.layout.rules import Rules

MAX_LINES = 12
_YEAR = re.compile(r"(19|20)\d\d([-–/]\d+)?")


def header_depth(lines: Sequence[Line], rules: Rules) -> tuple[int, bool]:
    """The number of header lines, and whether the page shows it rather than leaves it to a guess."""
    limit = _first_record(lines)
    if limit is None and all(line.bold for line in lines) and max(map(len, lines)) > 2 and len(lines) < 7:
        return _without_sections(lines, len(lines), rules), True
    ruled = _ruled_off(lines, rules)
    styled = _bold_depth(lines) or _shaded_depth(lines, rules, limit)
    if limit is not None and ruled and limit < ruled[0] <= limit + 2 and lines[limit].x0 > _stub_end(lines):
        limit = ruled[0]  # figures with no label, above the first rule, are the columns' names
    if limit == 0 and ruled == [1] and len(lines) > 2 and _in_series(lines[0].phrases[1:]):
        limit = 1  # so are rising amounts above the only rule
    within = [depth for depth in ruled if limit is None or depth <= limit]
    if styled and (limit is None or styled <= limit + 1 or styled in ruled):
        depth = styled
        if limit is not None and len(ruled) < 4 and within and within[-1] > styled:
            depth = within[-1]
        elif (
            styled not in ruled and (earlier := [each for each in ruled if each < styled]) and len(ruled) < 4
        ):
            depth = earlier[-1]
    elif limit is not None and within:
        depth = within[-1] if len(ruled) < 4 or limit in ruled else limit
        depth = _before_text_rows(lines, within, depth)
    elif ruled and (len(ruled) == 1 and ruled[0] <= len(lines) / 2 and len(lines) > 3 and ruled[0] < 3):
        depth = ruled[0]
    elif limit is not None:
        depth = limit
    else:
        return (ruled[0] if ruled else 1), False
    if depth > 1 and holds_data(lines[depth - 1], lines[depth:]):
        depth -= 1
    return _without_sections(lines, depth, rules), True


def holds_data(line: Line, below: Sequence[Line]) -> bool:
    """Decimals in no order, printed just like those below, are a row even when they are set as a header."""
    digits = [int(re.sub(r"[^0-9]", "", each.text)[:15] or 0) for each in _decimals(line)]
    ordered = len(set(digits)) == len(digits) and digits in (sorted(digits), sorted(digits, reverse=True))
    return like_decimals(line, below) and not ordered


def like_decimals(line: Line, others: Sequence[Line]) -> bool:
    """The line has several decimals, each printed just like some figure of the first other lines."""
    values, formats = _decimals(line), {_format(each) for each in phrases_of(others[:3]) if each.figure}
    return len(values) > 1 and all(_format(each) in formats for each in values)


def _decimals(line: Line) -> list[Phrase]:
    return [each for each in line.phrases if each.figure and _shape(each) == "decimal"]


def _format(figure: Phrase) -> str:
    """What follows the point, with every digit a zero."""
    return re.sub(r"\d", "0", figure.text.partition(".")[2])


def _before_text_rows(lines: Sequence[Line], ruled: Sequence[int], depth: int) -> int:
    """Once every column has a name, the next ruled band that starts with a label is a row."""
    width = max(map(len, lines))
    for upper, lower in pairwise(ruled):
        if max(map(len, lines[:upper])) >= width and min(each.x0 for each in lines[upper:lower]) < _stub_end(
            lines
        ):
            return upper
    return depth


def _stub_end(lines: Sequence[Line]) -> float:
    return max(reversed(lines), key=len).phrases[0].x1


def _without_sections(lines: Sequence[Line], depth: int, rules: Rules) -> int:
    """A lone phrase under the header is a section row, unless it is the wrapped end of a label."""
    end = depth
    for index in reversed(range(depth)):
        line = lines[index]
        if len(line) > 1:
            break
        if not index:
            named = [each for each in lines[:end] if each.x0 > _stub_end(lines)]
            ruled_off = end < len(lines) and rules.between(lines[end - 1].y, lines[end].y)
            return end if named and (line.bold or ruled_off) else 0
        own, upper = line.phrases[0], lines[index - 1]
        over = [each for each in phrases_of(lines[max(index - 3, 0) : index]) if each.overlaps(own)]
        nearest = max(over, key=lambda each: each.y, default=None)
        if nearest is None:
            wraps = line.y - upper.y < 0.9 * line.size
        else:
            tight = own.y - nearest.y < 1.3 * own.size and not rules.divides(nearest.y, own.y, own.x)
            aligned = min(abs(own.x - nearest.x), abs(own.x0 - nearest.x0), abs(own.x1 - nearest.x1)) < 1
            wraps = tight and (aligned or own.drawn_after(nearest)) and own.bold == nearest.bold
        closed = index + 1 < len(lines) and rules.divides(line.y, lines[index + 1].y, own.x)
        if (
            not wraps
            and not (closed and not rules.divides(upper.y, line.y, own.x))
            and line.x0 < _stub_end(lines)
        ) or (not wraps and rules.divides(upper.y, line.y, _stub_end(lines) - 1)):
            end = index
    return end


def _ruled_off(lines: Sequence[Line], rules: Rules) -> list[int]:
    """The depths at which rules run under nearly all the columns, below some line that has columns."""
    row = max(reversed(lines), key=len).phrases
    depths = []
    for depth, (upper, lower) in enumerate(pairwise(lines[: MAX_LINES + 8]), 1):
        between = rules.between(upper.y, lower.y)
        covered = [any(rule.covers(each.x, 1) for rule in between) for each in row]
        if sum(covered) >= 0.85 * len(row) and covered[0] and any(len(line) > 1 for line in lines[:depth]):
            depths.append(depth)
    return depths


def _bold_depth(lines: Sequence[Line]) -> int:
    """The number of bold lines at the top, where the body is not bold. A bold total may open the body."""
    depth = next((index for index, line in enumerate(lines) if not _mostly_bold(line)), 0)
    while depth > 1 and _is_total(lines[depth - 1], lines[depth:]):
        depth -= 1
    labelled = any(len(line) > 1 or line.x0 > _stub_end(lines) for line in lines[:depth])
    return depth if labelled else 0


def _shaded_depth(lines: Sequence[Line], rules: Rules, first_record: int | None) -> int:
    """The number of lines at the top that have a shade of their own, unless they are highlighted rows."""
    shades = [rules.shade(line.phrases[-1].x, line.y) for line in lines[: MAX_LINES + 8]]
    depth = next((index for index, shade in enumerate(shades) if shade != shades[0]), 0)
    own = min(shades[0]) < 0.98 and shades[0] not in shades[depth : depth + 4] and len(lines) > 2
    labelled = any(len(line) > 1 for line in lines[:depth])
    return depth if own and labelled and (first_record is None or depth <= first_record) else 0


def _mostly_bold(line: Line) -> bool:
    return line.bold or (len(line) > 2 and 3 * sum(each.bold for each in line.phrases) > 2 * len(line))


def _is_total(line: Line, body: Sequence[Line]) -> bool:
    return (
        len(line) > 1
        and line.x0 < _stub_end(body)
        and _like_the_body(line, body)
        and not all(each.text.isdigit() for each in line.phrases[1:])
        and line.phrases[0].text.lower().startswith(("total", "all "))
    )


def _first_record(lines: Sequence[Line]) -> int | None:
    """The first line whose figures are like those below it. None for a table of text."""
    for index, line in enumerate(lines[: MAX_LINES + 1]):
        if _like_the_body(line, lines[index + 1 :]):
            # A wrapped cell, centred in its row, starts half a line above the figures.
            return index - (index > 0 and line.y - lines[index - 1].y < 0.85 * line.size)
    return None


def _like_the_body(line: Line, below: Sequence[Line]) -> bool:
    values = line.phrases[1:]
    if not any(not each.wordy for each in line.phrases) or not values:
        return False
    rest = phrases_of([each for each in below[:12] if len(each) > 1])
    if not rest:
        return not line.bold and any(each.figure for each in values)
    if _in_series(values) and _money_over_percentages(values, below[:12]):
        return False
    like = unlike = 0
    for each in line.phrases:
        column = [other for other in rest if other.overlaps(each)]
        shapes = Counter(_shape(other) for other in column if other.figure)
        if 2 * shapes.total() > sum(other.wordy for other in column):
            if each.wordy:
                unlike += each is not line.phrases[0]
            elif each.figure and _shape(each) not in shapes and (len(shapes) == 1 or _shape(each) == "year"):
                unlike += 1
            else:
                like += 1
    has_label = line.x0 < _stub_end([line, *below[:12]])
    if (
        has_label
        and line.phrases[0].wordy
        and _all_figures([each.phrases[0] for each in below[:12] if len(each) > 1])
    ):
        return like > unlike and not _in_series(values)
    return like > unlike and (has_label or like > 2 * unlike + 1 or not below)


def _money_over_percentages(values: Sequence[Phrase], below: Sequence[Line]) -> bool:
    figures = [each for line in below for each in line.phrases[1:] if each.figure]
    shares = bool(figures) and all(each.text.endswith("%") for each in figures)
    return shares and all(each.text[0] in "$€£" for each in values)


def _all_figures(phrases: Sequence[Phrase]) -> bool:
    return len(phrases) > 2 and all(each.figure for each in phrases)


def _in_series(values: Sequence[Phrase]) -> bool:
    """Whole numbers that rise from left to right, as ages or amounts do in a header."""
    digits = [re.sub(r"[$€£%,+ ]", "", each.text) for each in values]
    return (
        len(digits) > 2
        and all(map(str.isdecimal, digits))
        and all(int(a) < int(b) for a, b in pairwise(digits))
    )


def _shape(figure: Phrase) -> str:
    """What kind of figure it is. Signs are left out, as many tables print them in the first row only."""
    if _YEAR.fullmatch(figure.text):
        return "year"
    if re.fullmatch(r"\(\d{1,2}\)", figure.text):
        return "column number"
    return "decimal" if re.search(r"\.\d", figure.text) else "whole"
