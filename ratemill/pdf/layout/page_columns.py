"""Part a page where a column of prose has something beside it, so that no table takes in its lines."""

from collections.abc import Iterator, Sequence

from ratemill.pdf.layout import tolerances as tol
from ratemill.pdf.layout.drawing_order import are_interleaved
from ratemill.pdf.layout.lines import Phrase, TextLine, bounds, lines_of
from ratemill.pdf.layout.rulings import Rulings


def text_columns(
    phrases: Sequence[Phrase], paragraphs: Sequence[Sequence[Phrase]], page_width: float, rulings: Rulings
) -> list[list[Phrase]]:
    """The headings, lists and tables that share a column with a paragraph.

    A table that is already read counts as a paragraph. `phrases` are all the page's, with the paragraphs'.
    """
    columns: list[list[Phrase]] = []
    taken = {each for paragraph in paragraphs for each in paragraph}
    for paragraph in paragraphs:
        box, gutter = bounds(paragraph), tol.GUTTER_EMS * paragraph[0].size
        if box.x1 - box.x0 > tol.NARROW_PROSE_SHARE * page_width:
            continue
        level = [each for each in phrases if box.top < each.y < box.bottom and len(each.text) > 1]
        left = [each for each in level if each.x1 < box.x0 - gutter]
        right = [each for each in level if each.x0 > box.x1 + gutter]
        if len(lines_of([*left, *right])) < tol.BESIDE_PROSE_LINES:
            continue
        x0 = box.x0 - gutter / 2 if left else 0
        x1 = min(each.x0 for each in right) - gutter if right else page_width
        above = lines_of(each for each in phrases if each.y <= box.top)[::-1]
        below = lines_of(each for each in phrases if each.y > box.top)
        found = [
            each for lines in (above, below) for each in _within(lines, (x0, x1), box.top, rulings, taken)
        ]
        top, bottom = (
            min([box.top, *(each.top for each in found)]),
            max([box.bottom, *(each.bottom for each in found)]),
        )
        beside = [
            each for each in phrases if top < each.y < bottom and not x0 < each.x < x1 and each not in taken
        ]
        if not are_interleaved(found, beside):
            taken.update(found)
            columns.append(found)
    return columns


def _within(
    lines: Sequence[TextLine], sides: tuple[float, float], y: float, rulings: Rulings, taken: set[Phrase]
) -> Iterator[Phrase]:
    """The phrases between two gutters, from the height `y` until text, a ruling or rows cross one."""
    x0, x1 = sides
    shared: list[list[Phrase]] = []
    for line in lines:
        own = [each for each in line.phrases if x0 < each.x < x1 and each not in taken]
        others = [each for each in line.phrases if each not in taken and each not in own]
        crossed = any(each.x0 < x < each.x1 for each in line.phrases for x in sides)
        ruled = any(rulings.divides(min(y, line.y), max(y, line.y), x) for x in sides)
        if crossed or ruled or abs(line.y - y) > tol.TEXT_COLUMN_GAP_EMS * line.size:
            return
        y = line.y
        if _are_one_row(own, others):
            shared.append(own)
            if len(shared) >= tol.SHARED_ROWS:
                return
        elif own:
            yield from (each for part in (*shared, own) for each in part)
            shared = []


def _are_one_row(own: Sequence[Phrase], others: Sequence[Phrase]) -> bool:
    """Level phrases are one row if they are drawn in turn, or are a short label and its figure."""
    return any(
        abs(one.y - other.y) < tol.EXACTLY_LEVEL_EMS * one.size
        and (len(one.words) < tol.PROSE_LINE_WORDS or other.is_figure)
        and (
            one.drawn_after(other)
            or other.drawn_after(one)
            or (len(own) == len(others) == 1 and other.is_figure)
        )
        for one in own
        for other in others
    )
