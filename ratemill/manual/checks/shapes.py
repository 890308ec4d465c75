"""Tell a misshapen table from a misprinted one: cells that ran together, and rows or columns that moved.

Such a fault spoils many right figures at once. Naming each, with a value from its neighbours, would send the
reader to correct figures that are printed rightly, so it is one finding, which suggests nothing.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ratemill import formatting as fmt
from ratemill.manual import printed
from ratemill.manual.cell_text import read_value
from ratemill.manual.checks.keyed_table import Floats, Ints, KeyedTable, Mask
from ratemill.manual.checks.relations import CellValues, Relations, patterns

_MOST_LINES = 40  # rows, and columns, tried for a shift: first those with a blank, then the most doubted
_USUAL_QUANTILE = 0.9  # of a pattern's residuals away from a line
_TIMES_USUAL = 3  # a residual over so many times the usual is off the pattern
_LEAST_ELSEWHERE = 2  # relations away from a line, from which to learn the usual residual
_CLOSELY = (0.97, 1.03)  # a figure fits a place closely if it would not when multiplied by these
_WAYS = {"row": ("too far left", "too far right"), "column": ("too high", "too low")}
_REMEDY = (
    "Compare the page with `ratemill check --show`, and correct the table's `keys` and `value`, or add errata"
)


@dataclass(frozen=True)
class Line:
    """A row or a column, as printed."""

    noun: str
    rows: Ints
    """Of the table, in the order of the print."""


@dataclass(frozen=True)
class Misshape:
    rows: Ints
    """The cells that it spoils. The finding cites the first."""
    fault: str

    @property
    def message(self) -> str:
        return f"the table is misshapen: {self.fault}. {_REMEDY}"


@dataclass(frozen=True)
class Shapes:
    """The printed rows and columns of a table of numbers that has failed a check."""

    table: KeyedTable
    values: CellValues

    def find(
        self, unread: Collection[int], declared: Sequence[Relations], failed: Sequence[Mask]
    ) -> Iterator[Misshape]:
        """Given the rows that hold no number, the declared relations, and which of those are broken."""
        left = set(unread)
        for found in self._merged(left):
            left -= set(found.rows.tolist())
            yield found
        broken = [
            set(cells)
            for each, mask in zip(declared, failed, strict=True)
            for cells in each.cells[mask].tolist()
        ]
        doubted = np.isin(self.table.cells, [cell for cells in broken for cell in cells])
        doubted[list(left)] = True
        taken, candidates = set(unread) - left, []
        for line in (each for each in self.lines if doubted[each.rows].any()):
            cells = set(self.table.cells[line.rows].tolist())
            lone_misprint = left.isdisjoint(line.rows) and set.intersection(
                *(each for each in broken if each & cells)
            )
            candidates += [] if lone_misprint else [line]
        candidates.sort(key=lambda each: (left.isdisjoint(each.rows), -doubted[each.rows].mean()))
        for noun in _WAYS:
            lines = [each for each in candidates if each.noun == noun and taken.isdisjoint(each.rows)]
            for shift in self._shifts(lines[:_MOST_LINES], declared):
                taken |= set(shift.rows.tolist())
                yield shift

    def _shifts(self, lines: list[Line], declared: Sequence[Relations]) -> Iterator[Misshape]:
        """A line that has a blank is no witness until it is mended, as its neighbour may be shifted alike."""
        known = CellValues(self.values.number.copy(), self.values.rounding)
        for cells in (self.table.cells[line.rows] for line in lines):
            if np.isnan(self.values.number[cells]).any():
                known.number[cells] = np.nan
        residuals = [(each, each.residuals(known)) for each in self._patterns] if lines else []
        while lines:
            shifts = [self._shift(line, self._near(line, declared, residuals), known) for line in lines]
            yield from filter(None, shifts)
            lines = (
                [line for line, shift in zip(lines, shifts, strict=True) if not shift] if any(shifts) else []
            )

    @cached_property
    def lines(self) -> list[Line]:
        table, lines = self.table, dict[tuple[object, ...], list[int]]()
        in_row = [key for key, axis in table.axes.items() if axis.key.in_row]
        across = table.line_ids(*in_row).tolist()
        for row, cell in zip(table.rows.tolist(), table.cells[table.rows].tolist(), strict=True):
            if each := table.manual.printed_values.get(cell):
                block = [each.places[key].column for key in in_row]
                lines.setdefault(("row", *each.row), []).append(row)
                lines.setdefault(("column", each.row[0], across[row], *block), []).append(row)
        return [Line(str(key[0]), np.array(rows)) for key, rows in lines.items() if len(rows) > 1]

    @cached_property
    def _texts(self) -> list[str]:
        return self.table.frame["printed"].to_list()

    def _merged(self, unread: Collection[int]) -> list[Misshape]:
        """A cell that holds several figures, and one figure that has a row of blanks to itself."""
        found, blank = [], np.zeros(len(self._texts), bool)
        blank[[row for row in unread if not self._texts[row]]] = True
        for row in sorted(unread):
            parts = self._texts[row].split()
            if len(parts) < 2 or not all(
                isinstance(read_value(each, self.table.spec), float) for each in parts
            ):
                continue
            # In its row, the figures after it may have closed up to a blank. In its column, they adjoin.
            rows = np.array([row])
            for line in (each for each in self.lines if row in each.rows and len(rows) == 1):
                at, gaps = int(np.flatnonzero(line.rows == row)[0]), np.flatnonzero(blank[line.rows])
                gaps = gaps[np.argsort(np.abs(gaps - at))][: len(parts) - 1]
                if len(gaps) and (line.noun == "row" or abs(gaps[0] - at) == 1):
                    span = line.rows[min(at, gaps.min()) : max(at, gaps.max()) + 1]
                    rows = np.array([row, *span[span != row]])
            if len(rows) > 1 or all(map(printed.last_place, parts)):  # else it may be `1 250`
                blank[rows] = False
                fault = f"{' '.join(parts)!r} is {len(parts)} figures in one cell, so cells have run together"
                found.append(Misshape(rows, fault))
        for line in self.lines if blank.any() else ():
            filled = line.rows[~blank[line.rows]]
            if line.noun == "row" and len(filled) == 1 and len(line.rows) > 2 and filled[0] not in unread:
                fault = (
                    f"{self._texts[filled[0]]!r} stands alone in a row of {len(line.rows)} cells, as a "
                    "merged cell does. If the others are meant to be empty, set `sparse: true`"
                )
                found.append(Misshape(np.array([*filled, *line.rows[blank[line.rows]]]), fault))
        return found

    def _near(
        self, line: Line, declared: Sequence[Relations], residuals: Sequence[tuple[Relations, Floats]]
    ) -> list[Relations]:
        """The line's relations: those declared, and the table's patterns, as close as they hold elsewhere."""
        is_own = np.zeros(len(self.values.number), bool)
        is_own[self.table.cells[line.rows]] = True
        near = [each[np.flatnonzero(is_own[each.cells].any(axis=1))] for each in declared]
        for pattern, residual in residuals:
            own = np.asarray(is_own[pattern.cells].any(axis=1))
            if len(usual := residual[~own & ~np.isnan(residual)]) >= _LEAST_ELSEWHERE:
                limit = np.full(own.sum(), _TIMES_USUAL * np.quantile(usual, _USUAL_QUANTILE))
                near.append(replace(pattern[own], low=-limit, high=limit))
        return [each for each in near if len(each)]

    def _shift(self, line: Line, near: Sequence[Relations], known: CellValues) -> Misshape | None:
        """The end of the line that, moved by one place, mends all its relations. `known` takes the mend.

        There is no shift if changing any one cell could do as much. It has three signs, and needs two: the
        line has a blank, the figures fit their new places closely, and they do not fit where they stand.
        """
        cells = self.table.cells[line.rows]
        read, trial = self.values.number[cells], CellValues(known.number.copy(), known.rounding)

        def off(numbers: Floats) -> list[set[int]]:
            trial.number[cells] = numbers
            return [set(row) for each in near for row in each.cells[each.broken(trial)].tolist()]

        gaps = line.rows[np.isnan(read)]
        if len(gaps) > 1 or any(self._texts[row] for row in gaps) or not (as_read := off(read)):
            return None
        if set.intersection(*as_read, *({cell} for cell in self.table.cells[gaps].tolist())):
            return None
        for start in range(len(cells) - (1 if len(gaps) else 2)):
            for way, moved in zip(_WAYS[line.noun], _moved_back(read, start), strict=True):
                if np.isnan(moved).sum() > 1 or off(moved):
                    continue
                landed = (
                    np.isnan(read) if len(gaps) else np.arange(len(cells)) == start + np.isnan(moved[start])
                )
                fits_closely = all(off(np.where(landed, moved * by, moved)) for by in _CLOSELY)
                must_move = start < len(cells) - 2 and off(np.where(np.isnan(moved), np.nan, read))
                if len(gaps) + fits_closely + bool(must_move) >= 2:
                    known.number[cells], rows = moved, line.rows[start:]
                    texts = fmt.first_few([repr(self._texts[row]) for row in rows if self._texts[row]])
                    return Misshape(
                        rows, f"its {line.noun} is shifted from here, with {texts} one place {way}"
                    )
        return None

    @cached_property
    def _patterns(self) -> list[Relations]:
        return patterns(self.table)


def _moved_back(read: Floats, start: int) -> tuple[Floats, Floats]:
    """A line as it would have been before it lost the cell at `start`; and before it gained one there."""
    head, tail = read[:start], read[start:]
    return np.concatenate([head, [np.nan], tail[:-1]]), np.concatenate([head, tail[1:], [np.nan]])
