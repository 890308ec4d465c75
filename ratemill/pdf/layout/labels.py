"""Arrange a header's phrases into labels, each with its row and the columns that it spans."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from ratemill.pdf.layout.columns import Columns
from ratemill.pdf.layout.phrases import Line, Phrase, bounds, phrases_of
from ratemill.pdf.layout.rules import Rules


@dataclass(eq=False)
class Entry:
    """The phrases of one cell, and the columns that it covers."""

    phrases: list[Phrase]
    columns: range
    boxed: bool = False
    """Rules show its columns."""


def boxed_columns(phrase: Phrase, line: Line, columns: Columns, rules: Rules) -> range | None:
    """The columns between the vertical rules on each side of a phrase, if they hold nothing else."""
    if not rules.down:
        return None
    x0, x1 = columns.extents[0][0], columns.extents[-1][1]
    left, right = rules.walls(x0 - 50, phrase.x, phrase.y), rules.walls(phrase.x, x1 + 50, phrase.y)
    if not left and not right:
        return None
    start, end = left[-1] if left else x0 - 1, right[0] if right else x1 + 1
    found = columns.within(start, end)
    alone = not any(start < other.x < end for other in line.phrases if other is not phrase)
    return found if len(found) == 1 or (found and alone) else None


def header_rows(lines: Sequence[Line], columns: Columns, rules: Rules, row_pitch: float) -> list[list[Entry]]:
    labels: list[Entry] = []
    everything = phrases_of(lines)
    for line in lines:
        for phrase in line.phrases:
            boxed = boxed_columns(phrase, line, columns, rules)
            if boxed and len(boxed) > 1 and _shares_box(phrase, boxed, lines, columns, rules):
                boxed = None
            label = Entry([phrase], boxed or columns.under(phrase.x0, phrase.x1), bool(boxed))
            over = [each for each in labels if _meet(each.columns, label.columns)]
            upper = max(over, key=lambda each: each.phrases[-1].y, default=None)
            if upper and _continues(upper, label, line, everything, columns, rules, row_pitch):
                upper.phrases.append(phrase)
                ends = (*upper.columns, *label.columns)
                upper.columns = range(min(ends), max(ends) + 1)
            else:
                labels.append(label)
    _widen(labels, columns, rules)
    rows: list[list[Entry]] = []
    depth = [0] * len(columns)
    for label in labels:
        level = max(depth[at] for at in label.columns)
        rows += [[] for _ in range(level + 1 - len(rows))]
        rows[level].append(label)
        depth[label.columns.start : label.columns.stop] = [level + 1] * len(label.columns)
    return rows


def _meet(one: range, other: range) -> bool:
    return one.start < other.stop and other.start < one.stop


def _shares_box(phrase: Phrase, box: range, lines: Sequence[Line], columns: Columns, rules: Rules) -> bool:
    """A lone phrase in a wide box is part of a label that stands just above or below it in the same box."""
    for line in lines:
        others = [each for each in line.phrases if columns.at(each.x) in box]
        if len(others) > 1 and not rules.divides(min(line.y, phrase.y), max(line.y, phrase.y), phrase.x):
            ends = (others[0], others[-1])
            if line.y < phrase.y or any(abs(each.x - phrase.x) < 0.3 * phrase.size for each in ends):
                return True
    return False


def _continues(
    upper: Entry,
    lower: Entry,
    line: Line,
    header: Sequence[Phrase],
    columns: Columns,
    rules: Rules,
    pitch: float,
) -> bool:
    """Whether a phrase is more of the label above it, rather than a label under a spanning one."""
    last, phrase = upper.phrases[-1], lower.phrases[0]
    if phrase.y - last.y < 0.4 * phrase.size:
        return upper.columns == lower.columns
    aligned = (
        min(abs(last.x - phrase.x), abs(last.x0 - phrase.x0), abs(last.x1 - phrase.x1)) < 0.5 * last.size
    )
    step = phrase.y - last.y
    if (
        phrase.drawn_after(last)
        and aligned
        and len(line) == 1
        and step < 1.3 * last.size
        and not phrase.figure
    ):
        return upper.columns == lower.columns or not rules.divides(last.y, phrase.y, phrase.x)
    if rules.divides(last.y, phrase.y, phrase.x) or rules.divides(last.y, phrase.y, last.x):
        return False
    if upper.boxed and lower.boxed:
        return upper.columns == lower.columns
    siblings = [each for each in line.phrases if each is not phrase]
    if any(_meet(upper.columns, columns.under(each.x0, each.x1)) for each in siblings):
        return False
    if phrase.drawn_after(last) and aligned:
        return True
    at = upper.columns.start
    if len(upper.columns) > 1 or len(lower.columns) > 1:
        centred = abs(last.x - phrase.x) < 0.1 * last.size
        return aligned and step < 1.3 * last.size and (centred or len(lower.columns) > 1)
    if not at:
        return True
    wraps = [b.y - a.y for a in header for b in header if b.drawn_after(a) and b.overlaps(a) and b.y > a.y]
    if len(wraps) > 1 and step > 1.04 * max(wraps):
        return False
    level = [each for each in header if each is not last and abs(each.y - last.y) < 0.7 * last.size]
    crowded = any(abs(columns.at(each.x) - at) == 1 for each in level)
    beside = [each for each in siblings if abs(columns.at(each.x) - at) == 1 and columns.at(each.x)]
    if crowded or not beside:
        return True
    if not aligned:
        return False
    series = phrase.figure and all(each.figure for each in beside)
    return len(beside) < 2 or not (series or step > max(0.95 * pitch, 1.25 * last.size))


def _widen(labels: Sequence[Entry], columns: Columns, rules: Rules) -> None:
    """Give each label that stands over others the columns that its underline or its centring shows."""
    tiers: list[list[Entry]] = []
    for label in labels:
        box = bounds(label.phrases)
        near = columns.under(box.x0 - 2 * label.phrases[0].size, box.x1 + 2 * label.phrases[0].size)
        below = [each for each in labels if each.phrases[0].y > box.bottom]
        over = any(_meet(each.columns, label.columns) for each in below)
        if label.boxed or not (
            over or (len(label.columns) > 1 and any(_meet(each.columns, near) for each in below))
        ):
            continue
        tier = next((each for each in tiers if bounds(each[0].phrases).bottom > box.top + 1), None)
        if tier:
            tier.append(label)
        else:
            tiers.append([label])
    for tier in reversed(tiers):
        tier.sort(key=lambda label: label.phrases[0].x)
        y = max(label.phrases[-1].y for label in tier)
        taken = {
            at
            for each in labels
            if each not in tier and each.phrases[0].top < y < each.phrases[-1].bottom + 1
            for at in each.columns
        }
        for label, span in zip(tier, _tile(tier, taken | {0}, columns, rules), strict=False):
            label.columns = span


def _tile(tier: Sequence[Entry], taken: set[int], columns: Columns, rules: Rules) -> tuple[range, ...]:
    """The spans, left to right, that best fit the labels' places and leave the fewest columns bare."""

    @cache
    def best(index: int, start: int) -> tuple[float, tuple[range, ...]]:
        if index == len(tier):
            return 0, ()
        own = tier[index].columns
        options = [(float("inf"), tuple[range, ...]())]
        for first in range(own.start, start - 1, -1):
            if first < own.start and first in taken:
                break
            for stop in range(own.stop, len(columns) + 1):
                if stop > own.stop and stop - 1 in taken:
                    break
                span = range(first, stop)
                cost, rest = best(index + 1, stop)
                options.append((cost + _misfit(tier[index], span, columns, rules) - len(span), (span, *rest)))
        return min(options, key=lambda option: option[0])

    cost, spans = best(0, 0)
    return spans if cost < float("inf") else ()


def _misfit(label: Entry, span: range, columns: Columns, rules: Rules) -> float:
    box, size = bounds(label.phrases), label.phrases[0].size
    x = (box.x0 + box.x1) / 2
    for rule in rules.between(label.phrases[-1].y, box.bottom + size):
        underlined = columns.within(rule.start, rule.end)
        if (
            rule.covers(x)
            and underlined == span
            and span.start
            and rule.end - rule.start > box.x1 - box.x0 + 2
        ):
            return -2
    x0, x1 = columns.extents[span.start][0], columns.extents[span.stop - 1][1]
    flush = min(abs(box.x0 - x0), abs(box.x1 - x1)) < 0.3
    slot = (x1 - x0) / len(span)
    return 0.5 if flush else 4 * abs(x - (x0 + x1) / 2) / slot
