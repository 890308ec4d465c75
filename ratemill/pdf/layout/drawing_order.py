"""What the order of drawing says of a table. Most programs draw a row cell by cell, and each cell whole."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import count, pairwise

from ratemill.pdf.layout import tolerances as tol
from ratemill.pdf.layout.lines import Phrase, TextLine, phrases_of


def sweeps(columns_of: Mapping[Phrase, range]) -> dict[Phrase, int]:
    """The number of the sweep, from left to right, that draws each phrase. A row never takes two.

    Empty unless the table is drawn cell by cell: its sweeps go down the page, and one goes back up
    between cells. A table that is drawn line by line, or column by column, shows nothing of its rows.
    """
    found: list[list[Phrase]] = []
    for each in sorted(columns_of, key=lambda each: each.order):
        if found and columns_of[each].start >= columns_of[found[-1][-1]].start:
            found[-1].append(each)
        else:
            found.append([each])
    tops = [min(each.y for each in sweep) for sweep in found]
    descends = all(
        lower - upper > tol.STAGGERED_LINE_EMS * sweep[0].size
        for (upper, lower), sweep in zip(pairwise(tops), found, strict=False)
    )
    stacks_figures = any(
        one.is_figure and other.is_figure and other.text[0] != "(" and columns_of[one] == columns_of[other]
        for sweep in filter(goes_back, found)
        for one, other in pairwise(sweep)
    )
    if len(found) < tol.SWEEPS or stacks_figures or not (descends and any(map(goes_back, found))):
        return {}
    return {each: number for number, sweep in enumerate(found) for each in sweep}


def goes_back(sweep: Sequence[Phrase]) -> bool:
    """Whether the drawing goes up the page between two of some phrases."""
    drawn = sorted(sweep, key=lambda each: each.order)
    return any(one.y - other.y > tol.SAME_LINE_EMS * one.size for one, other in pairwise(drawn))


def without_column_order(lines: Sequence[TextLine]) -> Sequence[TextLine]:
    """Lines that are drawn column by column, as if they were drawn line by line.

    In such a table each cell is drawn straight after the one above, which so is no sign that it wraps.
    """
    steps = [
        lower.phrases[-1].drawn_after(upper.phrases[-1])
        for upper, lower in pairwise(lines)
        if lower.phrases[-1].overlaps(upper.phrases[-1])
        and upper.phrases[-1].is_figure
        and lower.phrases[-1].is_figure
        and not upper.text.endswith(",")
    ]
    if len(steps) < tol.COLUMN_ORDER_STEPS or sum(steps) < tol.COLUMN_ORDER_SHARE * len(steps):
        return lines
    orders = count(min(each.order for each in phrases_of(lines)))
    return [
        TextLine(
            [
                replace(each, words=[word._replace(order=next(orders)) for word in each.words])
                for each in line.phrases
            ]
        )
        for line in lines
    ]


def are_interleaved(one: Sequence[Phrase], other: Sequence[Phrase]) -> bool:
    """Whether the drawing goes to and fro between two sets of phrases, as between a table's columns."""
    marked = sorted([*((each.order, 0) for each in one), *((each.order, 1) for each in other)])
    return sum(a[1] != b[1] for a, b in pairwise(marked)) > tol.SIDE_CHANGES
