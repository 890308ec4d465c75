"""What every rule reads: phrases, and lines of them. A phrase is one line of one cell, or of prose."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from ratemill.pdf.layout import tolerances as tol
from ratemill.pdf.layout.patterns import PLACEHOLDER
from ratemill.pdf.marks import Word
from ratemill.pdf.model import Box


@dataclass(slots=True, eq=False)
class Phrase:
    """Neighbouring words of one line. Two phrases are equal only if they are the same object."""

    text: str
    x0: float
    top: float
    x1: float
    bottom: float
    x: float
    y: float
    """`x` and `y` are its centre."""
    size: float
    bold: bool
    is_figure: bool
    """A number, amount, percentage, date or range of them."""
    words: Sequence[Word]

    @property
    def is_text(self) -> bool:
        """Neither a figure nor a placeholder for one, such as a dash or "n/a"."""
        return not self.is_figure and not PLACEHOLDER.fullmatch(self.text)

    @property
    def order(self) -> int:
        """Its place in the order of drawing."""
        return self.words[0].order

    def overlaps(self, other: "Phrase") -> bool:
        """Whether the two share some of the page's width, at whatever heights."""
        return self.x0 < other.x1 and other.x0 < self.x1

    def misalignment(self, other: "Phrase") -> float:
        """How far apart their left edges, centres or right edges are, whichever is least."""
        return min(abs(self.x0 - other.x0), abs(self.x - other.x), abs(self.x1 - other.x1))

    def drawn_after(self, other: "Phrase") -> bool:
        """Whether the PDF draws it straight after the other, as it does the next line of one cell."""
        return self.words[0].order == other.words[-1].order + 1


class TextLine:
    """Phrases at one height, from left to right. Its length is their number."""

    def __init__(self, phrases: Iterable[Phrase]) -> None:
        self.phrases = sorted(phrases, key=lambda phrase: phrase.x0)
        largest = max(self.phrases, key=lambda phrase: phrase.size)
        self.y, self.size = largest.y, largest.size
        self.x0, self.x1 = self.phrases[0].x0, max(phrase.x1 for phrase in self.phrases)
        self.bold = all(phrase.bold for phrase in self.phrases)

    def __len__(self) -> int:
        return len(self.phrases)

    @property
    def first_y(self) -> float:
        """The height at which it starts: above `y`, if it has labels on their side."""
        return min([self.y, *(each.top + each.size / 2 for each in self.phrases if each.words[0].turned)])

    @property
    def text(self) -> str:
        return " ".join(phrase.text for phrase in self.phrases)


def bounds(phrases: Sequence[Phrase]) -> Box:
    if len(phrases) == 1:
        return Box(phrases[0].x0, phrases[0].top, phrases[0].x1, phrases[0].bottom)
    return around((each.x0, each.top, each.x1, each.bottom) for each in phrases)


def around(boxes: Iterable[tuple[float, float, float, float]]) -> Box:
    x0, top, x1, bottom = zip(*boxes, strict=True)
    return Box(min(x0), min(top), max(x1), max(bottom))


def phrases_of(lines: Iterable[TextLine]) -> list[Phrase]:
    return [phrase for line in lines for phrase in line.phrases]


def lines_of(phrases: Iterable[Phrase]) -> list[TextLine]:
    """Phrases grouped by their height, from the top of the page."""
    groups: list[list[Phrase]] = []
    for phrase in sorted(phrases, key=lambda phrase: phrase.y):
        if groups and phrase.y - groups[-1][0].y < tol.SAME_LINE_EMS * max(phrase.size, groups[-1][0].size):
            groups[-1].append(phrase)
        else:
            groups.append([phrase])
    return [TextLine(group) for group in groups]


def line_spacing(lines: Sequence[TextLine]) -> float:
    """The median distance from one line to the next, without the half steps of staggered lines."""
    steps = sorted(b.y - a.y for a, b in pairwise(lines) if b.y - a.y > tol.STAGGERED_LINE_EMS * b.size)
    return steps[len(steps) // 2] if steps else tol.DEFAULT_LINE_SPACING_EMS * lines[0].size


def most(conditions: Iterable[bool]) -> bool:
    """As `any` and `all`: whether more than half are true."""
    found = list(conditions)
    return sum(found) > len(found) / 2
