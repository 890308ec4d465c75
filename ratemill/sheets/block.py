"""A rectangle of a sheet's cells, which may be a table or a part of one."""

import re
from collections.abc import Iterable
from functools import cached_property

from ratemill.inputs.formats.workbook_file import CellRange
from ratemill.pdf.layout.patterns import TOTAL
from ratemill.sheets.grid import Entry, Grid, Place

_PROSE_WORDS = 4
_NOTE = re.compile(r"[*†‡(\[]|(notes?|sources?|tables?|exhibit)\b|.*[^\W\d][.:]$", re.IGNORECASE)


class Block:
    def __init__(self, grid: Grid, places: Iterable[Place]) -> None:
        self.grid = grid
        self.places = sorted(places)
        """Those that are filled, row by row."""

    def __add__(self, other: "Block") -> "Block":
        return Block(self.grid, {*self.places, *other.places})

    @cached_property
    def lines(self) -> dict[int, dict[int, Entry]]:
        """By row and then by column: the cells that start in the row, or are merged down into it."""
        lines: dict[int, dict[int, Entry]] = {}
        for row, column in self.places:
            origin = self.grid.origin((row, column))
            if origin[1] == column:
                lines.setdefault(row, {})[column] = self.grid.cells[origin]
        return lines

    @cached_property
    def rows(self) -> list[int]:
        return [*self.lines]

    @cached_property
    def columns(self) -> list[int]:
        return sorted({column for line in self.lines.values() for column in line})

    @cached_property
    def bounds(self) -> CellRange:
        columns = [column for _, column in self.places]
        return CellRange(min(columns), self.places[0][0], max(columns), self.places[-1][0])

    def within(self, rows: Iterable[int]) -> "Block":
        kept = set(rows)
        return Block(self.grid, (place for place in self.places if place[0] in kept))

    def column(self, column: int, rows: Iterable[int] | None = None) -> list[Entry]:
        lines = self.lines.values() if rows is None else (self.lines[row] for row in rows)
        return [line[column] for line in lines if column in line]

    def values(self, row: int) -> dict[int, Entry]:
        """A row's cells, but for that of the first column."""
        return {column: each for column, each in self.lines[row].items() if column != self.columns[0]}

    def stub(self, row: int) -> Entry | None:
        return self.lines[row].get(self.columns[0])

    def is_wide(self, place: Place) -> bool:
        """Whether a cell is merged over several of the block's columns."""
        merged = self.grid.merged.get(place)
        return bool(merged and any(merged.left < column <= merged.right for column in self.columns))

    def lone(self, row: int) -> Place | None:
        """The place of a row's only cell, if that is not merged down."""
        place = row, min(self.lines[row])
        merged = self.grid.merged.get(place)
        is_tall = merged and any(
            len(self.lines.get(at, ())) > 1 for at in range(merged.top, merged.bottom + 1)
        )
        return place if len(self.lines[row]) == 1 and not is_tall else None

    def is_label(self, row: int) -> bool:
        """Whether a row holds just a title, a section's name or a note, and not the name of some columns."""
        first, *rest = self.lines[row].values()
        if place := self.lone(row):
            return place[1] == self.columns[0] or (is_prose(first) and not self.is_wide(place))
        return len(rest) == 1 and first.text.endswith(":") and rest[0].number is None

    def is_note(self, row: int) -> bool:
        """Whether a label cannot be the key of a row whose values are blank."""
        if not self.is_label(row):
            return False
        place = row, min(self.lines[row])
        first = self.lines[row][place[1]]
        return first.bold or self.is_wide(place) or is_prose(first) or bool(_NOTE.match(first.text))


def is_prose(entry: Entry) -> bool:
    return len(re.findall(r"[^\W\d]{2,}", entry.text)) >= _PROSE_WORDS


def is_total(label: str) -> bool:
    """Whether a row's label is that of a total. One with a figure in it may be a band's."""
    return bool(TOTAL.match(label)) and not re.search(r"\d", label)


def mostly(entries: Iterable[bool]) -> bool:
    votes = list(entries)
    return 2 * sum(votes) > len(votes)
