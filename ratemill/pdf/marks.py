"""What is drawn on a page, before it is laid out as text and tables. Coordinates are as in `Box`."""

from dataclasses import dataclass
from typing import NamedTuple

from ratemill.pdf.model import Box

Colour = tuple[float, float, float]
"""Red, green and blue, from 0 to 1."""
WHITE: Colour = (1.0, 1.0, 1.0)
BLACK: Colour = (0.0, 0.0, 0.0)
QUARTER_TURNS = 4
"""In a whole turn."""
UNREAD_INK = "unread_ink"
"""The kind of doubt on a mark that no text accounts for."""
PICTURE = "picture"
"""The kind of doubt on a picture that looks like a table."""
_BOX_DECIMALS = 2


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
    unspaced: bool = False
    """Drawn by itself, with no space typed before it, on a page that types its spaces. So a cell starts."""


class Rectangle(NamedTuple):
    """An upright rectangle of one colour: a shaded area, or a line if it is thin."""

    x0: float
    top: float
    x1: float
    bottom: float
    colour: Colour

    @property
    def box(self) -> Box:
        return Box(self.x0, self.top, self.x1, self.bottom)


class PlacedDoubt(NamedTuple):
    """A doubt about a place on the page. It passes to the cell that stands there, if any does."""

    box: Box
    kind: str
    reason: str


@dataclass(frozen=True)
class PageMarks:
    """One page's marks, turned so that most of its text is upright."""

    number: int
    width: float
    height: float
    words: list[Word]
    rectangles: list[Rectangle]
    """In the order of drawing."""
    drawings: list[Box]
    """Curves and slanted lines, as in a chart."""
    quarter_turns: int = 0
    """How far the displayed page was turned clockwise."""
    unreadable: str | None = None
    ocr: bool = False
    doubts: tuple[PlacedDoubt, ...] = ()
    partly_read: str | None = None

    def displayed(self, box: Box) -> Box:
        """Where a box among these marks is on the page as it is displayed, rounded for output."""
        turned = turn(box, -self.quarter_turns, self.width, self.height)
        return Box(*(round(edge, _BOX_DECIMALS) for edge in turned))

    def upright(self, box: Box) -> Box:
        """Where a box of the displayed page is among these marks."""
        size = (self.height, self.width) if self.quarter_turns % 2 else (self.width, self.height)
        return turn(box, self.quarter_turns, *size)


def turn(box: Box, quarter_turns: int, width: float, height: float) -> Box:
    """Where a box goes when its page, of the given size, is turned clockwise."""
    for _ in range(quarter_turns % QUARTER_TURNS):
        box = Box(height - box.bottom, box.x0, height - box.top, box.x1)
        width, height = height, width
    return box
