"""Pass the doubts that were raised about places on a page to the cells that stand there."""

from collections.abc import Iterable, Iterator

from ratemill.pdf.layout import doubt_tolerances as tol
from ratemill.pdf.layout.grid_doubts import is_figure
from ratemill.pdf.marks import PICTURE, UNREAD_INK, PageMarks
from ratemill.pdf.model import Box, Doubt, Table

_Extent = tuple[float, float]
_REACH_HEIGHTS = 1.0  # how far outside a table's text a place still belongs to it, in heights of a cell


def placed_doubts(table: Table, page: PageMarks) -> Iterator[Doubt]:
    """A place takes the nearest row and column, so that a cell left empty can carry a doubt too."""
    if page.partly_read:
        yield Doubt("partly_read", f"the page is only partly read: {page.partly_read}")
    if not page.doubts:
        return
    cells = [
        (down, across, page.upright(cell.box), cell)
        for down, row in enumerate(table.rows)
        for across, cell in enumerate(row)
        if cell.box
    ]
    rows = _extents((down, box.top, box.bottom) for down, _, box, cell in cells if cell.row_span == 1)
    columns = _extents((across, box.x0, box.x1) for _, across, box, cell in cells if cell.span == 1)
    if not rows or not columns:
        return
    reach = _REACH_HEIGHTS * min(bottom - top for top, bottom in rows.values())
    pitch = (max(rows.values())[0] - min(rows.values())[0]) / max(len(rows) - 1, 1)
    reaches = {UNREAD_INK: 0.0, "struck": max(reach, pitch)}  # a struck last row lies outside what is left
    spanning = [each for each in cells if each[-1].span > 1 or each[-1].row_span > 1]
    found = []
    for box, kind, reason in page.doubts:
        if kind in (UNREAD_INK, PICTURE) and _is_next_row(box, kind, rows, columns, pitch):
            found.append(Doubt(PICTURE, "a picture or drawing just under the table may be more of its rows"))
        if kind == PICTURE:
            continue
        down = _nearest(rows, (box.top, box.bottom), reaches.get(kind, reach))
        across = _nearest(columns, (box.x0, box.x1), reach)
        x, y = (box.x0 + box.x1) / 2, (box.top + box.bottom) / 2
        for row, column, (x0, top, x1, bottom), _ in spanning:
            if x0 <= x <= x1 and top <= y <= bottom:
                down, across = row, column
        if down is None or across is None:
            continue
        if kind != UNREAD_INK or _could_be_a_figure(table, down, across):
            found.append(Doubt(kind, reason, down, across))
    yield from dict.fromkeys(found)


def _is_next_row(
    box: Box, kind: str, rows: dict[int, _Extent], columns: dict[int, _Extent], pitch: float
) -> bool:
    """Whether a mark stands where one more row would, under a column of values."""
    _, foot = max(rows.values())
    return (
        foot < (box.top + box.bottom) / 2
        and box.top - foot < tol.NEXT_ROW_PITCHES * pitch
        and (kind == PICTURE or box.bottom - box.top < tol.ROW_MARK_PITCHES * pitch)
        and any(box.x0 < x1 and x0 < box.x1 for at, (x0, x1) in columns.items() if at)
    )


def _could_be_a_figure(table: Table, row: int, column: int) -> bool:
    """A mark matters in a body cell with a figure or nothing. Beside words it is a bullet or an icon."""
    text = table.rows[row][column].text
    return row >= table.header_rows and (not text or is_figure(text))


def _extents(places: Iterable[tuple[int, float, float]]) -> dict[int, _Extent]:
    extents: dict[int, _Extent] = {}
    for at, low, high in places:
        known = extents.get(at, (low, high))
        extents[at] = min(low, known[0]), max(high, known[1])
    return extents


def _nearest(extents: dict[int, _Extent], place: _Extent, reach: float) -> int | None:
    """The row or column nearest the middle of a place, or None if the place is outside them all."""
    lows, highs = zip(*extents.values(), strict=True)
    if place[1] < min(lows) - reach or place[0] > max(highs) + reach:
        return None
    middle = sum(place) / 2
    return min(extents, key=lambda at: max(extents[at][0] - middle, middle - extents[at][1]))
