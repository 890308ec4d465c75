"""Which of a block's first rows are its header."""

import re
from itertools import pairwise

from ratemill.sheets.block import Block, mostly
from ratemill.sheets.grid import Entry

_MOST_ROWS = 5
_ROWS_COMPARED = 6
_EVEN_STEPS = 3  # figures in a row, at least, whose even steps are no accident


def header_depth(block: Block) -> int:
    rows = block.rows
    for depth, row in enumerate(rows[:_MOST_ROWS]):
        if not _is_header(block, row, rows[:depth]):
            return depth
    return len(rows) if len(rows) < _MOST_ROWS else 1  # a header alone, or else rows of words


def _is_header(block: Block, row: int, above: list[int]) -> bool:
    stub, values = block.stub(row), block.values(row)
    origins = [block.grid.origin((row, column)) for column in block.lines[row]]
    if above and any(top == above[0] for top, _ in origins) and not block.lone(above[0]):
        return True  # a cell of the header is merged down
    if not values:
        return False
    has_groups = bool(above) and len(block.values(above[-1])) < len(values)
    has_corner = any(block.stub(each) for each in above)
    if mostly(each.is_value for each in values.values()) or _has_a_figure(block, row):
        if above and not has_groups:
            return not has_corner and _stands_out(block, row)
        return signs_of_header(block, row) > 0
    if not above:
        return not (stub and stub.is_figure and not _stands_out(block, row))
    in_brackets = all(each.text.startswith("(") for each in values.values())
    is_key = stub is not None and has_digit(stub)
    has_figures = any(each.is_figure for below in _below(block, row) for each in block.values(below).values())
    lacks_corner = has_figures and not (stub and has_corner)
    return not is_key and (has_groups or in_brackets or lacks_corner or _stands_out(block, row))


def _has_a_figure(block: Block, row: int) -> bool:
    """Whether a row of words also holds a figure, as the row below does in the same column."""
    below = _below(block, row)[:1]
    return any(
        each.is_value and any(other.is_value for other in block.column(column, below))
        for column, each in block.values(row).items()
    )


def signs_of_header(block: Block, row: int) -> int:
    """How many things show that a row with figures names its columns, as deductibles or years may."""
    below, values, stub = _below(block, row), block.values(row), block.stub(row)
    if not below:
        return int(stub is None or all(each.bold for each in block.lines[row].values()))
    if stub and stub.is_figure:
        return 0
    stubs, under = block.column(block.columns[0], below), block.lines[below[0]]
    signs = [_stands_out(block, row), stub is None and bool(stubs)]
    if len(values) > 1 and all(map(_is_round, values.values())):
        pairs = [(each, under[column]) for column, each in values.items() if column in under]
        has_word_corner = bool(stub and not has_digit(stub) and stubs and all(map(has_digit, stubs)))
        differs = mostly(other.is_figure and _differ(each, other) for each, other in pairs)
        is_even = _steps_evenly(values) and not _steps_evenly(block.values(below[0]))
        signs += [has_word_corner, differs and len({each.text for each in values.values()}) > 1, is_even]
    return sum(signs)


def _below(block: Block, row: int) -> list[int]:
    at = block.rows.index(row) + 1
    return [each for each in block.rows[at : at + _ROWS_COMPARED] if block.values(each)]


def _stands_out(block: Block, row: int) -> bool:
    """Whether a row is in bold, and the rows below are not."""
    others = [each.bold for below in _below(block, row) for each in block.values(below).values()]
    return all(each.bold for each in block.values(row).values()) and not mostly(others)


def _is_round(entry: Entry) -> bool:
    return not re.search(r"\.\d", entry.text) or not entry.is_figure


def _differ(upper: Entry, lower: Entry) -> bool:
    return (
        upper.format != lower.format
        or not _is_round(lower)
        or (upper.number is None) != (lower.number is None)
    )


def _steps_evenly(line: dict[int, Entry]) -> bool:
    numbers = [each.number for each in line.values() if each.number is not None]
    steps = {round(second - first, 9) for first, second in pairwise(numbers)}
    return len(numbers) >= _EVEN_STEPS and len(steps) == 1 and steps != {0}


def has_digit(entry: Entry) -> bool:
    return bool(re.search(r"\d", entry.text))
