"""Find the tables that rules mark out in both directions."""

from collections.abc import Iterable, Iterator, Sequence

from ratemill.pdf.layout.phrases import Line, Phrase, lines_of, phrases_of
from ratemill.pdf.layout.rules import THIN, Rule, Rules
from ratemill.pdf.layout.runs import CAPTION, NOTE, is_columned, is_record
from ratemill.pdf.model import Box


def frames(rules: Rules, phrases: Sequence[Phrase]) -> list[tuple[Box, Rules]]:
    """Each set of touching rules that has another inside it, smallest first. Edges may be open."""
    found = []
    for across, down in _across_sections(_connected(rules), phrases):
        x0, top, x1, bottom = _extent(across, down)
        if len(across) > 2 or any(x0 + 2 * THIN < rule.at < x1 - 2 * THIN for rule in down):
            box = Box(x0, top, x1, bottom)
            inner = [rule for rule in rules.between(top - 1, bottom + 1) if rule.start < x1 and rule.end > x0]
            found.append((box, Rules(inner, down, rules.shades)))
    return sorted(found, key=lambda frame: (frame[0].x1 - frame[0].x0) * (frame[0].bottom - frame[0].top))


def _extent(across: set[Rule], down: Sequence[Rule]) -> Box:
    xs = [*(x for rule in across for x in rule[1:]), *(rule.at for rule in down)]
    ys = [*(y for rule in down for y in rule[1:]), *(rule.at for rule in across)]
    return Box(min(xs), min(ys), max(xs), max(ys))


def _across_sections(
    groups: Iterable[tuple[set[Rule], list[Rule]]], phrases: Sequence[Phrase]
) -> list[tuple[set[Rule], list[Rule]]]:
    """A section row cuts a frame with open sides in two. Join the parts, unless the lower has a header."""
    joined: list[tuple[set[Rule], list[Rule]]] = []
    for across, down in sorted(groups, key=lambda group: _extent(*group).top):
        box = _extent(across, down)
        upper = _extent(*joined[-1]) if joined else None
        if (
            upper
            and abs(upper.x0 - box.x0) + abs(upper.x1 - box.x1) < THIN
            and 0 < box.top - upper.bottom < 60
        ):
            between = lines_of(inside(phrases, Box(box.x0, upper.bottom, box.x1, box.top)))
            lines = lines_of(inside(phrases, box))
            tight = box.top - upper.bottom < sum(2.2 * line.size for line in between)
            if tight and lines and not lines[0].bold and all(len(line) == 1 for line in between):
                joined[-1] = (joined[-1][0] | across, joined[-1][1] + down)
                continue
        joined.append((across, down))
    return joined


def _connected(rules: Rules) -> Iterator[tuple[set[Rule], list[Rule]]]:
    groups: list[tuple[set[Rule], list[Rule]]] = []
    for wall in rules.down:
        met = {
            rule for rule in rules.between(wall.start - THIN, wall.end + THIN) if rule.covers(wall.at, THIN)
        }
        touching = [group for group in groups if not met.isdisjoint(group[0])]
        groups = [group for group in groups if met.isdisjoint(group[0])]
        walls = [wall, *(each for group in touching for each in group[1])]
        groups.append((met.union(*(group[0] for group in touching)), walls))
    return (group for group in groups if group[0])


def inside(phrases: Sequence[Phrase], box: Box) -> list[Phrase]:
    return [each for each in phrases if box.x0 < each.x < box.x1 and box.top < each.y < box.bottom]


def table_lines(box: Box, rules: Rules, phrases: Sequence[Phrase]) -> list[Line]:
    """A frame's lines, without the title or notes that it encloses above and below its columns."""
    lines = lines_of(phrases)
    walled = [
        at for at, line in enumerate(lines) if rules.walls(box.x0 + 2 * THIN, box.x1 - 2 * THIN, line.y)
    ]
    if len(walled) < 2:
        return lines if _is_one_column(lines, rules) else []
    first, last = walled[0], max(walled[-1], *(at for at, line in enumerate(lines) if len(line) > 1), 0)
    while first and (len(lines[first - 1]) > 1 or not _is_title(lines[:first], lines[first])):
        first -= 1
    # A section row may be the last to fit on the page.
    if (
        len(lines) == last + 2
        and not NOTE.match(lines[-1].text)
        and (lines[-1].bold or lines[-1].text.isupper())
    ):
        last += 1
    return lines[first : last + 1]


def _is_one_column(lines: Sequence[Line], rules: Rules) -> bool:
    """A label boxed over one or more figures."""
    if len(lines) < 2 or any(len(line) > 1 for line in lines):
        return False
    return lines[-1].phrases[0].figure and rules.divides(lines[0].y, lines[-1].y, lines[-1].phrases[0].x)


def _is_title(above: Sequence[Line], first: Line) -> bool:
    """Text across the top of a frame is its title, unless it opens a section of a table that runs on."""
    return len(above) > 2 or not is_record(first) or bool(CAPTION.match(above[0].text))


def with_open_sides(lines: list[Line], box: Box, others: Sequence[Phrase]) -> list[Line]:
    """Add the labels that stand outside a frame, level with its rows."""
    level = [each for each in others if box.top < each.y < box.bottom]
    taken = phrases_of(lines)
    for side in (
        [each for each in level if each.x1 <= box.x0],
        [each for each in level if each.x0 >= box.x1],
    ):
        beside = lines_of(side)
        matched = sum(any(abs(one.y - line.y) < 0.15 * line.size for line in lines) for one in beside)
        near = any(max(box.x0 - one.x1, one.x0 - box.x1) < 9 * one.size for one in beside)
        running = sum(one.text[0].islower() and len(one.phrases[0].words) > 4 for one in beside)
        if near and matched >= max(0.8 * len(beside), 0.6 * len(lines), 2) and 3 * running < len(beside):
            taken += side
    return lines_of(taken)


def header_above(lines: Sequence[Line], above: Sequence[Line], rules: Rules) -> Sequence[Line]:
    """Labels that stand over a frame's columns, outside it."""
    size, stub = lines[0].size, max(lines, key=len).phrases[0]
    start, lower = len(above), lines[0]
    if (
        len(above) == 1
        and is_record(lower)
        and abs(above[0].size - size) < 0.2
        and lower.y - above[0].y < 2 * size
    ):
        return above  # a section row that opens the page
    for index in reversed(range(max(len(above) - 7, 0), len(above))):
        line, begun = above[index], start < len(above)
        if lower.y - line.y > (3 if lower is lines[0] else 1.7) * size or CAPTION.match(line.text):
            break
        crosses = any(rules.walls(each.x0 + size, each.x1 - size, lines[0].y) for each in line.phrases)
        if crosses and not (begun and (is_columned(line) or line.x0 > stub.x1)):
            break
        if begun and len(line) == 1 and line.size > 1.05 * lower.size:
            break
        if begun or is_columned(line):
            start = index
        lower = line
    return above[start:]
