"""Put a page's tables and text in reading order."""

from collections.abc import Sequence
from itertools import permutations

from ratemill.pdf.layout.grid import Grid
from ratemill.pdf.layout.phrases import Line, Phrase, bounds, lines_of
from ratemill.pdf.model import Box

Piece = tuple[Box, Grid | Sequence[Phrase]]


def in_reading_order(
    grids: Sequence[Grid], paragraphs: Sequence[Sequence[Phrase]], loose: Sequence[Phrase]
) -> list[Grid | Line]:
    """Top to bottom; of two tables or paragraphs side by side, the left first, each under its title."""
    pieces: list[Piece] = [(grid.box, grid) for grid in grids]
    pieces += [(bounds(each), each) for each in (*paragraphs, *([phrase] for phrase in loose))]
    return _ordered(pieces)


def _ordered(pieces: Sequence[Piece]) -> list[Grid | Line]:
    large = [box for box, content in pieces if isinstance(content, Grid) or len(content) > 1]
    for left, right in permutations(large, 2):
        if left.x1 < right.x0 and left.top < right.bottom and right.top < left.bottom:
            parts = _parted(pieces, left, right)
            if all(len(part) < len(pieces) for part in parts):
                return [block for part in parts for block in _ordered(part)]
    grids = [content for _, content in pieces if isinstance(content, Grid)]
    lines = lines_of(each for _, content in pieces if not isinstance(content, Grid) for each in content)
    blocks: list[Grid | Line] = [*grids, *lines]
    return sorted(blocks, key=lambda block: (block.lines[0] if isinstance(block, Grid) else block).y)


def _parted(pieces: Sequence[Piece], left: Box, right: Box) -> list[list[Piece]]:
    """What stands above the pair, on its left side, on its right side, and below it."""
    gutter = right.x0 - min((right.x0 - left.x1) / 2, 10)
    top, bottom = min(left.top, right.top), max(left.bottom, right.bottom)
    crossing = [box for box, _ in pieces if box.x0 < gutter < box.x1]
    ceiling = max((box.bottom for box in crossing if box.top < top), default=0)
    titles = [box.top for box, _ in pieces if box.x0 > gutter and box.top >= max(ceiling, top - 60)]
    top = min([top, *titles]) - 2
    parts: list[list[Piece]] = [[], [], [], []]
    for box, content in pieces:
        side = 1 if box.x0 < gutter else 2
        parts[0 if box.bottom < top + 2 else 3 if box.top >= bottom else side].append((box, content))
    return parts
