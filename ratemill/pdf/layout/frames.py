"""Find the tables that rules mark out in both directions."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from ratemill.pdf.layout.phrases import Line, Phrase, lines_of
from ratemill.pdf.layout.rules import THIN, Rule, Rules
from ratemill.pdf.model import Box


def frames(rules: Rules) -> list[tuple[Box, Rules]]:
    """Each set of touching rules that has a vertical one inside it, smallest first. Edges may be open."""
    found = []
    for across, down in _connected(rules):
        x0 = min(*(rule.start for rule in across), *(rule.at for rule in down))
        x1 = max(*(rule.end for rule in across), *(rule.at for rule in down))
        top = min(*(rule.at for rule in across), *(rule.start for rule in down))
        bottom = max(*(rule.at for rule in across), *(rule.end for rule in down))
        if any(x0 + 2 * THIN < rule.at < x1 - 2 * THIN for rule in down):
            box = Box(x0, top, x1, bottom)
            inner = [rule for rule in rules.between(top - 1, bottom + 1) if rule.start < x1 and rule.end > x0]
            found.append((box, Rules(inner, down, rules.shades)))
    return sorted(found, key=lambda frame: (frame[0].x1 - frame[0].x0) * (frame[0].bottom - frame[0].top))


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


def pieces(box: Box, rules: Rules, phrases: Sequence[Phrase]) -> list[list[Line]]:
    """A frame's lines, without the title or notes that it encloses above and below its columns."""
    lines = lines_of(phrases)
    walled = [bool(rules.walls(box.x0 + 2 * THIN, box.x1 - 2 * THIN, line.y)) for line in lines]
    if sum(walled) < 2:
        return []
    first, last = walled.index(True), len(walled) - 1 - walled[::-1].index(True)
    while first and (len(lines[first - 1]) > 1 or not _is_caption(lines[:first], lines[first:])):
        first -= 1
    last = max([last, *(index for index, line in enumerate(lines) if len(line) > 1)][-1:] + [last])
    if (
        len(lines) == last + 2
        and len(lines[-1].phrases[0].words) < 6
        and lines[-1].size > 0.95 * lines[last].size
    ):
        last += 1
    return [lines[first : last + 1]]


def _is_caption(above: Sequence[Line], rest: Sequence[Line]) -> bool:
    """Text across the top of a frame is its title, unless it opens a section of a table that runs on."""
    figures = sum(phrase.figure for phrase in rest[0].phrases[1:])
    return not (figures and not rest[0].bold and len(above) <= 2)


def with_open_sides(lines: list[Line], box: Box, rules: Rules, others: Sequence[Phrase]) -> list[Line]:
    """Add the labels that stand outside a frame, level with its rows."""
    level = [each for each in others if box.top < each.y < box.bottom]
    taken = [phrase for line in lines for phrase in line.phrases]
    for side in (
        [each for each in level if each.x1 <= box.x0],
        [each for each in level if each.x0 >= box.x1],
    ):
        beside = lines_of(side)
        matched = [one for one in beside if any(abs(one.y - line.y) < 0.15 * line.size for line in lines)]
        near = any(max(box.x0 - one.x1, one.x0 - box.x1) < 5 * one.size for one in beside)
        unframed = not any(
            rules.walls(one.x0 - 3 * one.size, one.x1, one.y)
            and rules.walls(
                one.x1,
                min(one.x1 + 9 * one.size, box.x0 - THIN) if one.x1 <= box.x0 else one.x1 + 9 * one.size,
                one.y,
            )
            for one in beside
        )
        if near and unframed and len(matched) >= max(0.8 * len(beside), 0.6 * len(lines), 2):
            taken += side
    return lines_of(taken)


def pitch(lines: Sequence[Line]) -> float:
    """The usual distance from one line to the next."""
    steps = sorted(lower.y - upper.y for upper, lower in pairwise(lines))
    return steps[len(steps) // 2] if steps else 1.5 * lines[0].size
