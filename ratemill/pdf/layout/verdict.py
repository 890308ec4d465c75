"""Judge a grid: is it a table at all, and is it one table or two side by side?"""

import re
from collections.abc import Sequence
from itertools import pairwise

from ratemill.pdf.layout.grid import Grid
from ratemill.pdf.layout.labels import Entry
from ratemill.pdf.layout.phrases import MARKER, Phrase, lines_of, phrases_of
from ratemill.pdf.layout.rules import Rules
from ratemill.pdf.model import Box


def is_table(grid: Grid, drawings: Sequence[Box], *, framed: bool) -> bool:
    """Not a list, a few stray labels, or the lettering of a chart."""
    if len(grid.columns) == 1:
        return framed and bool(grid.body) and all(map(_is_value, grid.body[-1]))
    rows = [row for row in (*grid.header, *grid.body) if len(row) > 1]
    if len(rows) < 2 or _is_chart(grid, drawings):
        return False
    if framed:
        return True
    body = [row for row in grid.body if len(row) > 1]
    values = [entry for row in body for entry in row[1:]]
    figures = sum(map(_is_value, values))
    if (
        len(grid.columns) == 2
        and not figures
        and all(MARKER.fullmatch(row[0].phrases[0].text) for row in rows)
    ):
        return False
    if grid.header and not grid.guessed:
        return bool(body)
    if 2 * figures >= len(values) > 1:
        return len(rows) > 2 or len(values) > 3
    return len(rows) > 2 and 2 * len(rows) > len(grid.body)


def _is_value(entry: Entry) -> bool:
    return len(entry.phrases) == 1 and not entry.phrases[0].wordy


def _is_chart(grid: Grid, drawings: Sequence[Box]) -> bool:
    """Curves run through it or a scale runs down its side, and its grid is not well filled."""
    box, size = grid.box, grid.lines[0].size
    rows = (*grid.header, *grid.body)
    plain = sum(
        len(entry.phrases) == 1 or not any(p.figure for p in entry.phrases) for row in rows for entry in row
    )
    filled = plain / (len(rows) * len(grid.columns))
    below_header = grid.body[0][0].phrases[0].top if grid.body else box.bottom
    drawn = [
        each
        for each in drawings
        if box.x0 < (each.x0 + each.x1) / 2 < box.x1
        and below_header < (each.top + each.bottom) / 2 < box.bottom
    ]
    curves = len(drawn) > 10 or any(
        max(each.x1 - each.x0, each.bottom - each.top) > 2 * size for each in drawn
    )
    scale = _is_scale([line.phrases[0] for line in grid.lines if line.x0 < grid.columns.extents[0][1]])
    stacked = any(sum(each.figure for each in row[0].phrases) > 2 for row in grid.body)
    return (curves and (scale or filled < 0.7)) or (scale and (filled < 0.55 or stacked))


def _is_scale(labels: Sequence[Phrase]) -> bool:
    """Five or more numbers that fall by equal steps."""
    digits = [re.sub(r"[$€£%, ]", "", each.text) for each in labels if each.figure]
    numbers = [float(each) for each in digits if re.fullmatch(r"-?[0-9]*\.?[0-9]+", each)]
    steps = [round(upper - lower, 6) for upper, lower in pairwise(numbers)]
    return any(steps[at] > 0 and len(set(steps[at : at + 4])) == 1 for at in range(len(steps) - 3))


def divide(grid: Grid, rules: Rules) -> float | None:
    """Where a grid parts into two tables that stand side by side. Repeated column blocks are one table."""
    extents, size = grid.columns.extents, grid.lines[0].size
    gutters = [right[0] - left[1] for left, right in pairwise(extents)]
    box, phrases = grid.box, phrases_of(grid.lines)
    across = rules.between(box.top - size, box.bottom + size)
    for at in range(1, len(gutters) - 1):
        x = grid.columns.cuts[at]
        if gutters[at] < 1.5 * size or any(each.x0 < x < each.x1 for each in phrases):
            continue
        middles = [(x0 + x1) / 2 for x0, x1 in (extents[0], extents[at], extents[at + 1], extents[-1])]
        if any(rule.covers(middles[1]) and rule.covers(middles[2]) for rule in across):
            continue
        ruled = all(
            any(rule.covers(one) and rule.covers(other) for rule in across)
            for one, other in (middles[:2], middles[2:])
        )
        left, right = (lines_of(each for each in phrases if (each.x < x) == side) for side in (True, False))
        rows = [[line for line in side if len(line) > 1] for side in (left, right)]
        if min(map(len, rows)) < 2:
            continue
        # Header cells that are centred in a tall row are not level even within one table.
        records = [line for line in rows[1] if line.phrases[-1].figure and not line.bold] or right
        beside = sum(any(abs(one.y - other.y) < 0.1 * size for other in left) for one in records)
        level = beside > 0.7 * len(records)
        repeated = rows[0][0].text == rows[1][0].text and left[0] is rows[0][0]
        own_labels = 2 * sum(line.phrases[0].wordy and line.phrases[-1].figure for line in rows[1]) > len(
            rows[1]
        )
        own_labels = own_labels or len(rows[0]) != len(rows[1])
        wide = gutters[at] > max(3 * size, 1.5 * max(gutters[:at] + gutters[at + 1 :]))
        valued = 2 * sum(line.phrases[-1].figure for line in rows[0]) > len(rows[0])
        if (valued and not level) or (not repeated and (ruled or (wide and valued and own_labels))):
            return x
    return None
