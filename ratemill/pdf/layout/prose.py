"""Set paragraphs aside, so that columns of prose are not taken for a table or for part of one."""

from collections.abc import Sequence

from ratemill.pdf.layout.phrases import Phrase, lines_of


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
    return [stack for stack in stacks if _flows(stack) and not _labels_figures(stack, phrases)]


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
