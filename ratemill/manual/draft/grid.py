"""A table's pieces as one list of rows. Blocks that are printed side by side are put end to end."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import takewhile
from typing import NamedTuple

from ratemill.manual import printed
from ratemill.manual.headers import Headers
from ratemill.manual.locate import TablePiece


class GridRow(NamedTuple):
    piece: int
    section: str
    headers: Headers
    """Those of its own block."""
    texts: tuple[str, ...]


@dataclass(frozen=True)
class Grid:
    rows: Sequence[GridRow]
    has_blocks: bool
    has_inset_labels: bool = False
    """A section's label stands in a column of values, and would be read as one if it were no key."""

    @classmethod
    def of(cls, pieces: Sequence[TablePiece]) -> "Grid":
        rows, section, has_blocks, is_inset = [], "", False, False
        for number, piece in enumerate(pieces):
            width = block_width(piece.headers) if len(piece.body) > 1 else len(piece.headers)
            has_blocks |= width < len(piece.headers)
            for start in range(0, len(piece.headers), width):
                headers = piece.headers[start : start + width]
                for row in piece.body:
                    texts = tuple(printed.plain(cell.text) for cell in row[start : start + width])
                    filled = [cell.text for cell in row if cell.text]
                    if (
                        len(filled) == 1
                        and width > 1
                        and printed.number(filled[0]) is None
                        and not printed.NOT_AVAILABLE.fullmatch(filled[0])
                    ):
                        section, is_inset = (
                            printed.plain(filled[0]),
                            is_inset or not any(cell.text for cell in row[::width]),
                        )
                    elif any(texts):
                        rows.append(GridRow(number, section, headers, texts))
        return cls(rows, has_blocks, is_inset)

    @cached_property
    def layouts(self) -> list[Headers]:
        return list(dict.fromkeys(row.headers for row in self.rows))

    @cached_property
    def headers(self) -> Headers:
        """Those of the first columns, as far as every block has them, but for their top lines."""
        shared = (
            each[0] if len(set(each)) == 1 else _last_line(each[0]) if _end_alike(each) else None
            for each in zip(*self.layouts, strict=False)
        )
        return tuple(each or "" for each in takewhile(lambda each: each is not None, shared))

    def column(self, at: int) -> list[str]:
        return [row.texts[at] for row in self.rows]

    def columns_from(self, start: int) -> dict[str, list[str]]:
        """The texts under each header, right of the first columns."""
        columns: dict[str, list[str]] = {}
        for row in self.rows:
            for header, text in zip(row.headers[start:], row.texts[start:], strict=True):
                columns.setdefault(header, []).append(text)
        return columns


def unlike_pairs(pieces: Sequence[TablePiece]) -> list[Grid]:
    """Different tables of two columns that stand side by side, as "Size | Factor | Term | Factor" does."""
    headers = pieces[0].headers
    keys, values = headers[::2], headers[1::2]
    alike = all(piece.headers == headers for piece in pieces) and len(set(values)) == 1 < len(values)
    if not (alike and all(headers) and len(set(keys)) == len(keys) == len(values)):
        return []
    pairs = (
        [
            replace(piece, headers=headers[at : at + 2], body=[row[at : at + 2] for row in piece.body])
            for piece in pieces
        ]
        for at in range(0, len(headers), 2)
    )
    grids = [Grid(Grid.of(each).rows, has_blocks=True) for each in pairs]
    return [] if any("." in text for grid in grids[1:] for text in grid.column(0)) else grids


def block_width(headers: Headers) -> int:
    """The columns in each of the blocks that stand side by side: all of them, if there is just one."""
    lasts = [*map(_last_line, headers)]
    widths = (each for each in range(2, len(lasts)) if lasts == lasts[:each] * (len(lasts) // each))
    return next(widths, len(lasts)) if any(lasts) else len(lasts)


def _last_line(header: str) -> str:
    return header.rpartition("\n")[2]


def _end_alike(headers: Sequence[str]) -> bool:
    return len({*map(_last_line, headers)}) == 1
