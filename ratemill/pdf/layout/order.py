"""Put a page's tables and text in reading order."""

from collections.abc import Sequence
from itertools import permutations

from ratemill.pdf.layout import tolerances as tol
from ratemill.pdf.layout.lines import Phrase, TextLine, bounds, lines_of
from ratemill.pdf.layout.table import TableLayout
from ratemill.pdf.model import Box

Region = tuple[Box, TableLayout | Sequence[Phrase]]
"""A table, a paragraph or a lone phrase, with its box."""


def in_reading_order(
    tables: Sequence[TableLayout], paragraphs: Sequence[Sequence[Phrase]], loose: Sequence[Phrase]
) -> list[TableLayout | TextLine]:
    """Top to bottom; of two tables or paragraphs side by side, the left first, each under its title."""
    regions: list[Region] = [(table.box, table) for table in tables]
    regions += [(bounds(each), each) for each in (*paragraphs, *([phrase] for phrase in loose))]
    return _ordered(regions)


def _ordered(regions: Sequence[Region]) -> list[TableLayout | TextLine]:
    """Split the regions round a pair that stand side by side and order each part, or else sort by height."""
    large = [box for box, content in regions if isinstance(content, TableLayout) or len(content) > 1]
    for left, right in permutations(large, 2):
        if left.x1 < right.x0 and left.top < right.bottom and right.top < left.bottom:
            parts = _split_round(regions, left, right)
            if all(len(part) < len(regions) for part in parts):
                return [block for part in parts for block in _ordered(part)]
    tables = [content for _, content in regions if isinstance(content, TableLayout)]
    lines = lines_of(
        each for _, content in regions if not isinstance(content, TableLayout) for each in content
    )
    blocks: list[TableLayout | TextLine] = [*tables, *lines]
    return sorted(blocks, key=lambda block: (block.lines[0] if isinstance(block, TableLayout) else block).y)


def _split_round(regions: Sequence[Region], left: Box, right: Box) -> list[list[Region]]:
    """What stands above the pair, on its left side, on its right side, and below it."""
    divide = right.x0 - min((right.x0 - left.x1) / 2, tol.RIGHT_TITLE_OUTDENT_POINTS)
    top, bottom = min(left.top, right.top), max(left.bottom, right.bottom)
    crossing = [box for box, _ in regions if box.x0 < divide < box.x1]
    highest = max((box.bottom for box in crossing if box.top < top), default=0)
    titles = [
        box.top
        for box, _ in regions
        if box.x0 > divide and box.top >= max(highest, top - tol.RIGHT_TITLE_HEIGHT_POINTS)
    ]
    top = min([top, *titles])
    parts: list[list[Region]] = [[], [], [], []]
    above, on_left, on_right, below = parts
    for box, content in regions:
        side = on_left if box.x0 < divide else on_right
        (above if box.bottom < top else below if box.top >= bottom else side).append((box, content))
    return parts
