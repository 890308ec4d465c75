"""Doubt the two halves of a row that a page break seems to cut."""

from collections.abc import Sequence
from dataclasses import replace

from ratemill.pdf.layout import doubt_tolerances as tol
from ratemill.pdf.layout.grid_doubts import is_figure
from ratemill.pdf.model import Cell, Doubt, Page, Table


def with_cut_row(before: Page, page: Page) -> tuple[Page, Page]:
    """The two pages, with a doubt on each half if the second opens with the rest of the first's last row."""
    match before.blocks[-1:], page.blocks[:1]:
        case [Table() as upper], [Table() as lower] if page.number == before.number + 1 and _is_cut(
            upper, lower
        ):
            ends = Doubt("broken_row", f"this row seems to run on to page {page.number}", len(upper.rows) - 1)
            reason = f"this row seems to be the rest of the last on page {before.number}"
            opens = Doubt("broken_row", reason, lower.header_rows)
            return (
                replace(before, blocks=(*before.blocks[:-1], replace(upper, doubts=(*upper.doubts, ends)))),
                replace(page, blocks=(replace(lower, doubts=(*lower.doubts, opens)), *page.blocks[1:])),
            )
    return before, page


def _is_cut(upper: Table, lower: Table) -> bool:
    """The first row has only words, under those of the last. It reads on, or no other row is so bare."""
    above, below = upper.rows[upper.header_rows :], lower.rows[lower.header_rows :]
    if not above or not below or len(above[-1]) != len(below[0]):
        return False
    last, first = above[-1], below[0]
    texts = {at: cell.text for at, cell in enumerate(first) if cell.text}
    if _count(last) <= 1 or any(
        is_figure(text) or text.endswith(":") or not last[at].text for at, text in texts.items()
    ):
        return False
    if any(text[0].islower() and not last[at].text[0].islower() for at, text in texts.items()):
        return len(texts) < _count(last) or not any(text[0].isupper() for text in texts.values())
    others = [*above, *below[1:]]
    wraps = all(any(_is_wrapped(row, at) for row in others) for at in texts)
    return wraps and all(_count(row) > len(texts) for row in others)


def _count(row: Sequence[Cell]) -> int:
    return sum(bool(cell.text) for cell in row)


def _is_wrapped(row: Sequence[Cell], at: int) -> bool:
    """Whether a cell is about twice as tall as the shortest of its row, or taller."""
    heights = {place: cell.box.bottom - cell.box.top for place, cell in enumerate(row) if cell.box}
    return at in heights and heights[at] > tol.TWO_LINES_HEIGHTS * min(heights.values())
