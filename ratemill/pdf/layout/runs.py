"""Find the tables that only the alignment of their text marks out."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from ratemill.pdf.layout.phrases import MARKER, Line, Phrase, phrases_of, pitch
from ratemill.pdf.layout.rules import Rules

CAPTION = re.compile(
    r"(table|exhibit|figure|chart|schedule|appendix)\s+[A-Z]{0,4}[-.]?[\dA-Z]", re.IGNORECASE
)
NOTE = re.compile(r"(sources?|notes?)\s*[:.]", re.IGNORECASE)
MAX_STEP = 4.2
"""No two lines of a table are further apart than this, unless all of them are."""


def runs(lines: Sequence[Line], rules: Rules) -> Iterator[list[Line]]:
    """Each stretch of lines that holds columns, with its header, section rows and wrapped text."""
    floor = index = 0
    while index < len(lines):
        if not is_columned(lines[index]):
            index += 1
            continue
        end = index + reach_down([lines[index]], lines[index + 1 :], rules) + 1
        start = index - reach_up(lines[index:end], lines[floor:index], rules)
        yield list(lines[start:end])
        index = end
        floor = end if sum(map(is_columned, lines[start:end])) > 1 else floor


def is_columned(line: Line) -> bool:
    """More than one phrase, and not merely an item of a list or a numbered caption."""
    first = line.phrases[0]
    if len(line) == 2 and line.phrases[1].wordy:
        small = first.size < 0.85 * line.phrases[1].size
        return not (
            small or MARKER.fullmatch(first.text) or CAPTION.match(first.text) or NOTE.match(first.text)
        )
    return len(line) > 1


def reach_down(table: Sequence[Line], below: Sequence[Line], rules: Rules) -> int:
    """How many of the lines below belong to the table."""
    run, waiting = list(table), list[Line]()
    for line in below:
        last = (waiting or run)[-1]
        if line.y - last.y > max(MAX_STEP * last.size, 1.5 * pitch(run[-9:])):
            break
        if is_columned(line) or (waiting and _straddles(last, line)):
            if _starts_anew(run, waiting, line, rules):
                break
            run += [*waiting, line]
            waiting = []
        elif _interrupts(run, waiting, line):
            break
        else:
            waiting.append(line)
    trailing = _trailing(run, waiting, rules, ends_page=bool(waiting) and waiting[-1] is below[-1])
    return len(run) - len(table) + trailing


def _straddles(upper: Line, lower: Line) -> bool:
    """Half a line apart and side by side: a cell that is centred beside a wrapped one."""
    return lower.y - upper.y < 0.85 * lower.size and (upper.x1 < lower.x0 or lower.x1 < upper.x0)


def _records(run: Sequence[Line]) -> list[Line]:
    """The latest lines that hold figures beside a label."""
    found = [line for line in run[-14:] if not all(each.wordy for each in line.phrases[1:])]
    return [line for line in found if not line.bold] or found[2:]


def _interrupts(run: Sequence[Line], waiting: Sequence[Line], line: Line) -> bool:
    """A heading, a note or prose, rather than a section row or wrapped text."""
    size = max(each.size for each in run[-9:])
    if not 0.8 * min(each.size for each in run[-9:]) < line.size < 1.08 * size or len(waiting) > 11:
        return True
    if (CAPTION.match(line.text) and not _within_column(run, line)) or NOTE.match(line.text):
        return True
    return sum(not _within_column(run, each) for each in (*waiting, line)) > 3


def _within_column(run: Sequence[Line], line: Line) -> bool:
    rows = [each for each in run[-9:] if len(each) > 1]
    return not any(_bridges(phrase, row) for row in rows[-3:] for phrase in line.phrases)


def _bridges(phrase: Phrase, line: Line) -> bool:
    return sum(phrase.overlaps(other) for other in line.phrases) > 1


def _starts_anew(run: Sequence[Line], waiting: Sequence[Line], line: Line, rules: Rules) -> bool:
    """After a break, a table ends at prose, at a new header, or where the columns no longer line up."""
    records, rows = _records(run), [each for each in run[-9:] if len(each) > 1]
    step = max(lower.y - upper.y for upper, lower in pairwise([run[-1], *waiting, line]))
    spaced = step > (max(1.35 * pitch(run[-9:]), 1.9 * line.size) if len(run) > 1 else 2.6 * line.size)
    prose = [each for each in waiting if len(each.phrases[0].words) > 7 and not each.bold]
    prose = [each for each in prose if not _within_column(run, each)]
    if (
        prose
        and (spaced or not records)
        and (len(prose) > 1 or prose[-1].text[-1] in ".:" or (len(rows) < 2 and not run[0].bold))
    ):
        return True
    if not rows:
        return False
    if step > 1.15 * pitch(run[-9:]) and _closed(run, [*waiting, line], rules):
        return True
    if records and (spaced or waiting or line.bold) and _is_new_header(run, records, line, spaced=spaced):
        return True
    if not spaced:
        return False
    if all(each.bold for each in rows) and not records:
        return len(waiting) > 2
    if (
        line.bold
        and not rows[-1].bold
        and (not records or (waiting and waiting[-1].x0 > rows[-1].phrases[0].x1))
    ):
        return len(rows) > 1
    known = phrases_of(run[-30:])
    matches = _in_line if len(records) > 1 and is_record(line) else Phrase.overlaps
    strays = sum(not any(matches(each, other) for other in known) for each in line.phrases)
    clashes = sum(_bridges(each, rows[-1]) for each in line.phrases)
    clashes += sum(_bridges(each, line) for each in rows[-1].phrases)
    return 2 * strays > len(line) or 2 * clashes >= min(len(line), len(rows[-1]))


def _in_line(one: Phrase, other: Phrase) -> bool:
    return min(abs(one.x0 - other.x0), abs(one.x - other.x), abs(one.x1 - other.x1)) < 0.4 * one.size


def _is_new_header(run: Sequence[Line], records: Sequence[Line], line: Line, *, spaced: bool) -> bool:
    """Words where the rows had figures, or the table's own header again."""
    figures = [each for record in records[-4:] for each in record.phrases[1:] if not each.wordy]
    over = [each for each in line.phrases[1:] if any(map(each.overlaps, figures))]
    labels = sum(each.wordy for each in over)
    plain_header = not run[0].bold and (labels > 1 or (spaced and len(records[-1]) < 4))
    if labels and 2 * labels >= len(over) and (line.bold or plain_header):
        return True
    return any(each.text == line.text for each in run[: 4 if line.bold else 1])


def _closed(run: Sequence[Line], following: Sequence[Line], rules: Rules) -> bool:
    """One rule ends the table, and after a space or a title another opens the next."""
    x, size = (run[-1].x0 + run[-1].x1) / 2, run[-1].size
    between = [rule for rule in rules.between(run[-1].y, following[-1].y) if rule.covers(x)]
    if (
        len(between) < 2
        or len(run) < 2
        or any(rules.walls(run[-1].x0, run[-1].x1, rule.at + size) for rule in between)
    ):
        return False
    closing, opening = between[:2]
    enclosed = [line for line in following if closing.at < line.y < opening.at]
    if abs(closing.start - opening.start) + abs(closing.end - opening.end) > 2 * size:
        return closing.covers(run[-1].x0, 2) and opening.covers(following[-1].x0, 2)
    room = opening.at - closing.at - sum(1.3 * line.size for line in enclosed)
    ruled_rows = len(run) > 2 and all(rules.divides(a.y, b.y, x) for a, b in (run[-2:], run[-3:-1]))
    return room > (1.2 if enclosed else 0.6) * size and (not ruled_rows or following[-1].bold)


def _trailing(run: Sequence[Line], waiting: Sequence[Line], rules: Rules, *, ends_page: bool) -> int:
    """How many of the single phrases after the last row are part of the table."""
    rows = [line for line in run if len(line) > 1] or run
    usual, last, count = pitch(rows[-9:]), run[-1], 0
    x0, x1 = min(line.x0 for line in run), max(line.x1 for line in run)
    for line in waiting:
        x = line.phrases[0].x
        orphan = ends_page and len(waiting) - count <= 2 and (line.bold or line.text.isupper() or last.bold)
        next_band = orphan and rules.shade(x, last.y) != rules.shade(x, line.y)
        if (
            _records(run)
            and not next_band
            and rules.divides(last.y, line.y, x)
            and not rules.divides(line.y, line.y + line.size, x)
        ):
            break
        step = line.y - last.y
        if (
            step > max(1.15 * usual, (1.3 if _records(run) else 2.2) * line.size)
            or abs(line.size - last.size) > 0.06 * last.size
        ):
            break
        wraps = (
            _within_column(run, line)
            and not MARKER.match(line.text.split()[0] + " ")
            and (step < 0.92 * usual or line.text[0].islower() or line.x0 > rows[-1].x0 + 0.5 * line.size)
        )
        closing = rules.between(line.y, waiting[-1].y + 1.5 * line.size)
        enclosed = any(rule.covers(x0, 2) and rule.covers(x1, 2) for rule in closing)
        if not (
            wraps
            or step < 0.85 * line.size
            or (enclosed and not rules.divides(run[-1].y, line.y, x0 + 1))
            or orphan
        ):
            break
        last, count = line, count + 1
    return count


def reach_up(table: Sequence[Line], above: Sequence[Line], rules: Rules) -> int:
    """How many of the lines above belong to the table: upper header lines, or a first section row."""
    x0, x1 = min(line.x0 for line in table), max(line.x1 for line in table)
    widest = max(table, key=len)
    usual, first, count = pitch(table), table[0], 0
    size = max(line.size for line in table[:3])

    def topped(upper: float, lower: float) -> bool:
        return any(rule.covers(x0, size) and rule.covers(x1, size) for rule in rules.between(upper, lower))

    for index in reversed(range(max(len(above) - 7, 0), len(above))):
        line, top = above[index], _top_of_stack(above[: index + 1])
        step, over_values = first.y - line.y, line.x0 > widest.phrases[0].x1
        if CAPTION.match(line.text) or not 0.8 * size < line.size < 1.08 * size:
            break
        if line.x0 < x0 - 6 * size or line.x1 > x1 + 6 * size:
            break
        centred = abs((line.x0 + line.x1) / 2 - (x0 + x1) / 2) < 0.8 * size and len(line) == 1
        under_rule = topped(line.y, first.y)
        roofed = topped(top - (2.6 if over_values and not under_rule else 1.4) * size, line.y)
        if under_rule and not (roofed and ((over_values and not centred) or is_record(first))):
            break
        if step > (2.6 * size if roofed else max(1.2 * usual, 1.5 * size)):
            break
        in_column = _within_column(table[:3], line) and line.bold == first.bold
        section = is_record(first) and (line.bold or roofed or line.text.isupper()) and step < 1.15 * usual
        spans = over_values and not centred and (line.bold or not first.bold)
        staggered = _straddles(line, first) or (index > 0 and _straddles(above[index - 1], line))
        if not (
            roofed or section or spans or staggered or (in_column and (over_values or step < 1.3 * size))
        ):
            break
        first, count = line, count + 1
    return count


def _top_of_stack(lines: Sequence[Line]) -> float:
    """How high the last line's label reaches, if it is wrapped."""
    y, size = lines[-1].y, lines[-1].size
    for line in reversed(lines[-6:-1]):
        if y - line.y > 1.3 * size or abs(line.size - size) > 0.02 * size or line.bold != lines[-1].bold:
            break
        y = line.y
    return y


def is_record(line: Line) -> bool:
    """A label and values, in plain type."""
    return not line.bold and not all(each.wordy for each in line.phrases[1:])


def next_row(upper: Line, lower: Line) -> bool:
    """Both are records, close together, with their figures in line."""
    figures = [each for each in lower.phrases if each.figure]
    lined_up = all(any(other.figure and _in_line(each, other) for other in upper.phrases) for each in figures)
    return bool(figures) and lined_up and is_record(upper) and lower.y - upper.y < 2 * lower.size
