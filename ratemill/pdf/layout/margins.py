"""Tell running heads, running feet and page numbers from a page's own text."""

import re
from collections.abc import Sequence
from statistics import median

from ratemill.pdf.layout.phrases import Line, word_lines
from ratemill.pdf.layout.runs import CAPTION
from ratemill.pdf.marks import Sheet

REACH = 2
"""Pages on each side in which to look for a repeat. Left and right pages may differ."""
MARGIN, EDGE = 0.1, 0.066
"""Shares of the page's height: where running text may stand, and where small text is taken to be it."""
_PAGE_NUMBER = re.compile(
    r"[-–\s]*((page|p\.)\s*)?([A-Z]{1,4}\s?[-–]\s?)?(\d{1,4}|[ivx]{1,6})(\s*(of|/)\s*\d+)?[-–\s]*", re.I
)


def running_lines(lines: Sequence[Line], sheet: Sheet, neighbours: Sequence[Sheet]) -> list[Line]:
    """Lines in the margins, set off from the rest, that number the page or that its neighbours repeat."""
    if not lines:
        return []
    usual = median(line.size for line in lines)
    earlier = [each for each in neighbours if each.number < sheet.number]
    found: list[Line] = []
    # A head that differs from those before it names a new part of the document, and so is a heading.
    for outer, others in ((lines, earlier or neighbours), (lines[::-1], neighbours)):
        running: list[Line] = []
        for line, inner in zip(outer[:4], [*outer[1:], None], strict=False):
            depth = min(line.y, sheet.height - line.y) / sheet.height
            numbered = depth < 1.6 * MARGIN and not running and _numbers_page(line)
            plain = not (line.bold or CAPTION.match(line.text))
            small = depth < EDGE and line.size < 0.97 * usual and len(line) < 4 and plain
            if not (
                numbered or small or (depth < MARGIN and any(_repeats(line, sheet, each) for each in others))
            ):
                break
            running.append(line)
            step = abs(inner.y - line.y) if inner else sheet.height
            set_off = step > (2.4 if line.bold or len(line) > 2 else 1.7) * line.size
            if set_off and (depth < 0.075 or numbered or not line.bold):
                found += running
    return found


def _numbers_page(line: Line) -> bool:
    named = [each.text for each in line.phrases if each.text.lower().startswith("page")]
    return any(map(_PAGE_NUMBER.fullmatch, (line.text, *named)))


def _repeats(line: Line, sheet: Sheet, other: Sheet) -> bool:
    """The other page has the same words as far from its edge, but for a number that counts the pages."""
    y = line.y if line.y < sheet.height / 2 else other.height - (sheet.height - line.y)
    level = [word for word in other.words if abs((word.top + word.bottom) / 2 - y) < 0.5 * line.size]
    theirs = re.findall(r"\d+|[^\d\s]", " ".join(word.text for row in word_lines(level) for word in row))
    ours = re.findall(r"\d+|[^\d\s]", line.text)
    step, counts = other.number - sheet.number, not (line.bold or CAPTION.match(line.text))
    return len(ours) == len(theirs) and all(
        one == two or (one.isdecimal() and len(one) < 6 and two == str(int(one) + step) and counts)
        for one, two in zip(ours, theirs, strict=True)
    )
