"""What is drawn on a page, before any of it is understood. Coordinates are as in `Box`."""

from dataclasses import dataclass
from typing import NamedTuple

from ratemill.pdf.model import Box

Colour = tuple[float, float, float]
WHITE: Colour = (1.0, 1.0, 1.0)


class Word(NamedTuple):
    text: str
    x0: float
    top: float
    x1: float
    bottom: float
    size: float
    space: float
    """The width of a space in the word's font."""
    bold: bool
    order: int
    """The word's place in the order of drawing. Most programs draw a table cell by cell."""
    turned: bool
    """Set at an angle to most of the page's text."""


class Paint(NamedTuple):
    """An upright rectangle of one colour: a shaded area, or a rule if it is thin."""

    x0: float
    top: float
    x1: float
    bottom: float
    colour: Colour


@dataclass(frozen=True)
class Sheet:
    """One page's marks, turned so that most of its text is upright."""

    number: int
    width: float
    height: float
    words: list[Word]
    paints: list[Paint]
    """In the order of drawing."""
    drawings: list[Box]
    """Curves and slanted lines, as in a chart."""
    quarter_turns: int = 0
    """How far the displayed page was turned clockwise."""
    unreadable: str | None = None
    ocr: bool = False

    def displayed(self, box: Box) -> Box:
        """Where a box of this sheet is on the page as it is displayed."""
        return turn(box, -self.quarter_turns, self.width, self.height)


def turn(box: Box, quarter_turns: int, width: float, height: float) -> Box:
    """Where a box goes when its page, of the given size, is turned clockwise."""
    for _ in range(quarter_turns % 4):
        box = Box(height - box.bottom, box.x0, height - box.top, box.x1)
        width, height = height, width
    return box
