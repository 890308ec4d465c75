"""Set paragraphs aside, so that columns of prose are not taken for a table or for part of one."""

from collections.abc import Sequence

from ratemill.pdf.layout.phrases import Phrase, bounds, lines_of
from ratemill.pdf.layout.runs import CAPTION, is_columned


def paragraphs(phrases: Sequence[Phrase], width: float) -> list[list[Phrase]]:
    """Stacks of four or more long lines that fill one measure and run on from each other."""
    stacks: list[list[Phrase]] = []
    for each in sorted(phrases, key=lambda each: each.y):
        if each.figure:
            continue
        above = (stack for stack in reversed(stacks[-12:]) if _follows(stack, each))
        if stack := next(above, None):
            stack.append(each)
        elif len(each.words) > 3 and each.x1 - each.x0 > 0.17 * width:
            stacks.append([each])
    found = [stack for stack in stacks if _flows(stack) and not _labels_figures(stack, phrases)]
    taken = {each for stack in found for each in stack}
    for stack in found:
        if max(each.x1 - each.x0 for each in stack) < 0.5 * width:
            stack += _rest_of_column(stack, [each for each in phrases if each not in taken])
            taken.update(stack)
    return found


def _rest_of_column(stack: Sequence[Phrase], phrases: Sequence[Phrase]) -> list[Phrase]:
    """The headings and lists that carry a narrow paragraph's column on downward, beside other matter."""
    box, size = bounds(stack), stack[0].size
    under = [each for each in phrases if each.y > box.bottom and each.x1 > box.x0 and each.x0 < box.x1]
    beside = [each for each in phrases if each.x1 <= box.x0 or each.x0 >= box.x1]
    rest: list[Phrase] = []
    y = stack[-1].y
    for line in lines_of(under):
        within = box.x0 - 2 * size < line.x0 and line.x1 < box.x1 + 2 * size
        if line.y - y > 3 * size or not within or is_columned(line) or CAPTION.match(line.text):
            break
        rest, y = [*rest, *line.phrases], line.y
    level = sum(
        any(other.figure and abs(other.y - each.y) < 0.05 * size for other in beside) for each in rest
    )
    return rest if len(rest) > 5 and 2 * level < len(rest) else []


def _follows(stack: Sequence[Phrase], phrase: Phrase) -> bool:
    last, size = stack[-1], phrase.size
    near = 0.8 * size < phrase.y - last.y < 1.7 * size and abs(last.size - size) < 0.1 * size
    return (
        near and abs(phrase.x0 - last.x0) < 3 * size and phrase.x1 < max(each.x1 for each in stack) + 8 * size
    )


def _flows(stack: Sequence[Phrase]) -> bool:
    measure = max(each.x1 - each.x0 for each in stack)
    full = sum(each.x1 - each.x0 > 0.75 * measure and len(each.words) > 3 for each in stack)
    running = sum(each.text[0].islower() for each in stack[1:])
    return full >= max(3, 0.6 * len(stack)) and running >= max(0.4 * len(stack), 2)


def _labels_figures(stack: Sequence[Phrase], phrases: Sequence[Phrase]) -> bool:
    """Long wrapped labels read like a paragraph, but figures stand exactly level with many of their lines."""
    level = [each for each in phrases if stack[0].top < each.y < stack[-1].bottom and each not in stack]
    rows = [line for line in lines_of(level) if len(line.phrases[0].words) < 4]
    matched = sum(any(abs(row.y - each.y) < 0.05 * each.size for each in stack) for row in rows)
    return bool(rows) and matched >= 0.8 * len(rows)
