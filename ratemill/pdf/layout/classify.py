"""Tell a table from other text that lines up in columns: a list, a few stray labels, or a chart's labels."""

import re
from collections.abc import Sequence
from itertools import pairwise

from ratemill.pdf.layout import tolerances as tol
from ratemill.pdf.layout.cells import CellText
from ratemill.pdf.layout.lines import Phrase, most
from ratemill.pdf.layout.patterns import LIST_MARKER
from ratemill.pdf.layout.table import TableLayout
from ratemill.pdf.model import Box


def is_table(table: TableLayout, drawings: Sequence[Box], *, ruled: bool) -> bool:
    """Whether to keep a layout as a table. With neither rulings nor a clear header, it takes more rows."""
    if len(table.columns) == 1:
        return ruled and bool(table.body) and all(map(_is_value, table.body[-1]))
    rows = [row for row in (*table.header, *table.body) if len(row) > 1]
    if len(rows) <= 1 or _is_chart(table, drawings):
        return False
    if ruled:
        return True
    if _is_legend(table, drawings):
        return False
    body = [row for row in table.body if len(row) > 1]
    cells = [cell for row in body for cell in row[1:]]
    values = sum(map(_is_value, cells))
    if (
        len(table.columns) == tol.LIST_COLUMNS
        and not values
        and all(LIST_MARKER.fullmatch(row[0].phrases[0].text) for row in rows)
    ):
        return False
    notes = all(len(row[0].text) <= tol.NOTE_KEY_LETTERS for row in rows) and most(
        row[-1].text.endswith(".")
        or (table.header_guessed and len(row[-1].text.split()) >= tol.CAPTION_PROSE_WORDS)
        for row in rows
    )
    if len(table.columns) == tol.LIST_COLUMNS and notes and not values:
        return False
    sentences = sum(len(each.words) >= tol.CAPTION_PROSE_WORDS for each in table.phrases)
    if not values and len(rows) < tol.PLAIN_TABLE_ROWS and sentences > 1:
        return False
    if table.header and not table.header_guessed:
        return bool(body)
    enough_rows = len(rows) >= tol.PLAIN_TABLE_ROWS
    if len(cells) > 1 and values >= tol.FIGURE_TABLE_SHARE * len(cells):
        return enough_rows or len(cells) >= tol.FIGURE_TABLE_CELLS
    return enough_rows and len(rows) > tol.TEXT_TABLE_ROWS_SHARE * len(table.body)


def _is_value(cell: CellText) -> bool:
    """One figure, or a placeholder for one."""
    return len(cell.phrases) == 1 and not cell.phrases[0].is_text


def _is_chart(table: TableLayout, drawings: Sequence[Box]) -> bool:
    """Two of three signs: curves run through it, an axis runs down its side, and its cells are ill filled."""
    box, size = table.box, table.lines[0].size
    rows = (*table.header, *table.body)
    well_formed = sum(
        len(cell.phrases) == 1 or not any(each.is_figure for each in cell.phrases)
        for row in rows
        for cell in row
    )
    filled = well_formed / (len(rows) * len(table.columns))
    below_header = table.body[0][0].phrases[0].top if table.body else box.bottom
    drawn = [
        each
        for each in drawings
        if box.x0 < (each.x0 + each.x1) / 2 < box.x1
        and below_header < (each.top + each.bottom) / 2 < box.bottom
    ]
    curves = _are_curves(drawn, size)
    axis = _is_axis([line.phrases[0] for line in table.lines if line.x0 < table.columns.extents[0][1]])
    stacked = any(
        sum(each.is_figure for each in row[0].phrases) >= tol.CHART_STACKED_FIGURES for row in table.body
    )
    return (curves and (axis or filled < tol.CURVES_FILLED_SHARE)) or (
        axis and (filled < tol.AXIS_FILLED_SHARE or stacked)
    )


def _is_legend(table: TableLayout, drawings: Sequence[Box]) -> bool:
    """A few short names, with no figures and no clear header, among a chart's curves."""
    if not table.header_guessed or not all(
        len(each.words) <= tol.LEGEND_WORDS and each.is_text for each in table.phrases
    ):
        return False
    box, reach = table.box, tol.LEGEND_REACH_EMS * table.lines[0].size
    near = [
        each
        for each in drawings
        if box.x0 - reach < each.x1
        and each.x0 < box.x1 + reach
        and box.top - reach < each.bottom
        and each.top < box.bottom + reach
    ]
    return _are_curves(near, table.lines[0].size)


def _are_curves(drawings: Sequence[Box], size: float) -> bool:
    return len(drawings) > tol.CHART_CURVES or any(
        max(each.x1 - each.x0, each.bottom - each.top) > tol.CHART_CURVE_EMS * size for each in drawings
    )


def _is_axis(labels: Sequence[Phrase]) -> bool:
    """Whether the labels include numbers that fall by equal steps, as a chart's vertical axis does."""
    digits = [re.sub(r"[$€£%, ]", "", each.text) for each in labels if each.is_figure]
    numbers = [float(each) for each in digits if re.fullmatch(r"-?[0-9]*\.?[0-9]+", each)]
    steps = [round(upper - lower, tol.AXIS_STEP_DIGITS) for upper, lower in pairwise(numbers)]
    count = tol.AXIS_STEPS
    return any(
        steps[at] > 0 and len(set(steps[at : at + count])) == 1 for at in range(len(steps) - count + 1)
    )
