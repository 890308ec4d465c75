"""A sheet as a page: its tables in order, each after the text that heads it."""

from collections.abc import Sequence

from ratemill import pdf
from ratemill.inputs.formats.workbook_file import CellRange
from ratemill.sheets.grid import Grid, Place
from ratemill.sheets.layout import Found
from ratemill.sheets.tables import as_table


def as_page(number: int, grid: Grid, tables: Sequence[Found]) -> pdf.Page:
    """The sheet's name comes first, and text that heads no table last."""
    tables = sorted(tables, key=lambda each: each.block.places[0])
    bounds = [each.block.bounds for each in tables]
    taken = {grid.origin(place) for each in tables for place in each.block.places}
    texts: dict[int, dict[int, list[Place]]] = {}
    for place in grid.cells:
        if place not in taken:
            texts.setdefault(_headed_by(place, bounds), {}).setdefault(place[0], []).append(place)
    blocks: list[pdf.Text | pdf.Table] = [pdf.Text(grid.name, pdf.Box(0, 0, 0, 0))]
    for at in range(len(tables) + 1):
        blocks += [_line(grid, places, bounds[at : at + 1]) for places in texts.get(at, {}).values()]
        blocks += [as_table(each, number) for each in tables[at : at + 1]]
    return pdf.Page(number, tuple(blocks), sheet=grid.name)


def _headed_by(place: Place, tables: Sequence[CellRange]) -> int:
    """The table that a cell of text comes before. Of tables side by side, that is the one in its columns.

    A remark to the right of a table's rows does not head the table below that one.
    """
    row, column = place
    below = [at for at, each in enumerate(tables) if each.top > row]
    if not below:
        return len(tables)
    side_by_side = [at for at in below if tables[at].top <= tables[below[0]].bottom]
    nearest = min(side_by_side, key=lambda at: max(tables[at].left - column, column - tables[at].right, 0))
    beside = (each for each in tables if each.top <= row <= each.bottom and each.right < column)
    is_remark = any(
        each.left <= tables[nearest].right and tables[nearest].left <= each.right for each in beside
    )
    return len(tables) if is_remark else nearest


def _line(grid: Grid, places: Sequence[Place], headed: Sequence[CellRange]) -> pdf.Text:
    """Its box is in columns and rows, and takes in the columns of the table that it heads."""
    (row, left), (_, right) = places[0], places[-1]
    right = merged.right if (merged := grid.merged.get(places[-1])) else right
    columns = [left, right, *(edge for each in headed for edge in (each.left, each.right))]
    text = " ".join(grid.cells[each].text for each in places)
    return pdf.Text(text, pdf.Box(min(columns), row, max(columns), row))
