"""Read the printed pieces of a table as values: one for each value cell, with its keys."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import NamedTuple

from ratemill import pdf
from ratemill.manual import page_keys, sections
from ratemill.manual.cell_text import joined, key_label, listed, read_key, read_value
from ratemill.manual.check_spec import Label
from ratemill.manual.locate import TableError, TablePiece
from ratemill.manual.sections import Row
from ratemill.manual.table_spec import Key, TableSpec, compiled

_PROSE = re.compile(r"([^\W\d]+\W+){4}")  # four words in a row


class KeyPlace(NamedTuple):
    """Where a key is printed. Places sort in reading order: side-by-side blocks down, then across."""

    piece: int
    column: int
    row: int
    page: int | None
    text: str
    more_columns: tuple[int, ...] = ()
    """Where it is printed in several cells of its row."""
    filing: str | None = None
    address: str | None = None


@dataclass
class PrintedValue:
    """One value cell of a table, with its keys and where they are printed. Errata change it in place."""

    keys: dict[str, Label | None]
    """None where the printed key cannot be read."""
    places: dict[str, KeyPlace]
    cell: pdf.Cell
    value: float | str | None
    page: int | None
    row: tuple[int, int]
    """The piece, and the row within it."""
    erratum: str | None = None
    dropped: bool = False
    doubts: tuple[pdf.Doubt, ...] = ()
    """The reader's, about this cell or one that prints a key of it."""
    is_corrected: bool = False
    """An erratum gives its value or drops it, and does not only correct a key."""
    filing: str | None = None
    """As `Filing.name`."""
    is_reviewed: bool = False
    """It is inherited from an edition in which nothing about it is left in doubt."""
    home: tuple[str, str] | None = None
    """Where an amendment changes part of a page: the earlier file and page that it belongs to."""
    header: str = ""
    replaced: float | str | None = None
    """Where an amendment's `changes` give the value: the one that was last printed."""


class _GridCell(NamedTuple):
    """A value's place in the grid."""

    places: dict[str, KeyPlace]
    cell: pdf.Cell
    row: tuple[int, int]
    column: int
    row_is_blank: bool


def read_printed_values(pieces: Sequence[TablePiece], spec: TableSpec) -> list[PrintedValue]:
    """A blank in a printed row is kept, with None for its value, unless the table is sparse.

    Any other blank that the reader doubts is kept as dropped, so that it is warned of and can be corrected.
    """
    printed_values, known = [], dict[tuple[str, str], Label | None]()
    pieces = page_keys.with_outside_keys(pieces, spec)
    for each in _for_each_listed(_cells(pieces, spec), spec):
        places, cell, row, column, row_is_blank = each
        if not all(_wanted(places[name].text, key) for name, key in spec.keys.items()):
            continue
        for name, place in places.items():
            if (name, place.text) not in known:
                known[name, place.text] = read_key(place.text, spec.keys[name])
        keys = {name: known[name, place.text] for name, place in places.items()}
        piece, doubts = pieces[row[0]], _doubts(each, pieces, spec)
        is_value = cell.text or (not spec.sparse and _lacks_value(keys, places, row_is_blank, spec))
        if is_value or any((doubt.row, doubt.column) == (row[1], column) for doubt in doubts):
            value = read_value(cell.text, spec)
            printed_values.append(
                PrintedValue(
                    keys,
                    places,
                    cell,
                    value,
                    piece.page,
                    row,
                    dropped=not is_value,
                    doubts=doubts,
                    filing=piece.filing,
                    header=piece.headers[column],
                )
            )
    return printed_values


def _doubts(value: _GridCell, pieces: Sequence[TablePiece], spec: TableSpec) -> tuple[pdf.Doubt, ...]:
    """Those on the value's cell, and on the cells of the body that print its keys.

    A whole row that is in doubt may be another table's header, so its doubt passes to the rows below.
    """
    number, at = value.row
    if not (doubts := pieces[number].doubts):
        return ()
    keyed = [
        (place.row, column)
        for name, place in value.places.items()
        if place.piece == number and spec.keys[name].source not in ("header", *page_keys.SOURCES)
        for column in (place.column, *place.more_columns)
    ]
    return tuple(
        doubt
        for doubt in doubts
        if any(doubt.touches(*cell) for cell in [(at, value.column), *keyed])
        or (doubt.column is None and at >= (doubt.row or 0))
    )


def _lacks_value(
    keys: dict[str, Label | None], places: dict[str, KeyPlace], row_is_blank: bool, spec: TableSpec
) -> bool:
    """Whether a blank stands where a value belongs. A row with no values may be a caption instead."""
    if None in keys.values():
        return False
    numbered = (name for name, key in spec.keys.items() if key.in_row and key.type != "text")
    return not row_is_blank or any(not _PROSE.search(places[name].text) for name in numbered)


def _cells(pieces: Sequence[TablePiece], spec: TableSpec) -> Iterator[_GridCell]:
    named = partial(_keys_from, spec)
    carried = unset = {name: KeyPlace(0, 0, 0, None, "") for name in spec.keys}
    above: Sequence[object] = ()
    for number, piece in enumerate(pieces):
        place = partial(KeyPlace, number, page=piece.page, filing=piece.filing)
        if piece.is_first or any(
            key_label(piece.outside[name], key) != key_label(carried[name].text, key)
            for name, key in named("page")
        ):
            carried = unset
        carried = carried | {name: place(0, 0, text=text) for name, text in piece.outside.items()}
        if piece.above != above:
            above = piece.above
            carried |= {name: unset[name] for name, key in named("section") if key.default is not None}
        layout = _layout(piece, spec)
        used = [
            index for index in layout if piece.headers[index] or any(row[index].text for row in piece.body)
        ]
        for at, row in enumerate(piece.body, piece.first_row):
            if text := sections.in_row(row, spec):
                carried |= {name: unset[name] for name, key in spec.keys.items() if key.in_row}
                carried |= {
                    name: place(0, at, text=text) for name, key in named("section") if key_label(text, key)
                }
                continue
            blank = not any(row[index].text for index in used)
            for index in used:
                for name, columns in layout[index].items():
                    text = joined([row[column].text for column in columns], spec.keys[name])
                    if not spec.keys[name].carry or key_label(text, spec.keys[name]):
                        first = min(columns, default=0)
                        carried[name] = place(
                            first, at, text=text, more_columns=(*columns[1:],), address=row[first].address
                        )
                carried |= {name: place(index, 0, text=piece.headers[index]) for name, _ in named("header")}
                if not (blank and _is_caption(row)):
                    yield _GridCell(dict(carried), row[index], (number, at), index, blank)


def _for_each_listed(cells: Iterable[_GridCell], spec: TableSpec) -> Iterator[_GridCell]:
    """A value whose key lists several labels stands once for each."""
    names = [name for name, key in spec.keys.items() if key.listed]
    for each in cells:
        for texts in product(*(listed(each.places[name].text) for name in names)):
            own = {
                name: each.places[name]._replace(text=text) for name, text in zip(names, texts, strict=True)
            }
            yield each._replace(places=each.places | own) if own else each


def _keys_from(spec: TableSpec, source: str) -> list[tuple[str, Key]]:
    return [(name, key) for name, key in spec.keys.items() if key.source == source]


def _is_caption(row: Row) -> bool:
    return any(cell.text and cell.span > 1 for cell in row)


def _layout(piece: TablePiece, spec: TableSpec) -> dict[int, dict[str, list[int]]]:
    """For each value column, the column of each row key: the nearest to its left, as blocks may repeat."""
    holders = {
        name: [_holders(piece, name, pattern) for pattern in (key.column, *filter(None, [key.up_to]))]
        for name, key in _keys_from(spec, "column")
    }
    taken = {index for ends in holders.values() for found in ends for index in found}
    values = _columns(piece, spec.value.column) if spec.value.column else range(len(piece.headers))
    if not spec.value.column and _keys_from(spec, "stub"):
        values = values[1:]
    if spec.value.right_of:
        values = [index for index in values if index - 1 in _columns(piece, spec.value.right_of)]
    values = [index for index in values if index not in taken]
    stubs = {name: list(range(min(values, default=0))) for name, _ in _keys_from(spec, "stub")}
    return {
        index: stubs
        | {name: _key_columns(piece, spec.keys[name], ends, index) for name, ends in holders.items()}
        for index in values
    }


def _key_columns(piece: TablePiece, key: Key, ends: Sequence[Sequence[int]], index: int) -> list[int]:
    """A range takes all the columns under one header, as `Next | $190,000` and `1 | - | 99` need."""
    columns = [_nearest(found, index) for found in ends]
    if key.is_range and key.column and not key.up_to:
        while columns[0] - 1 in ends[0] and piece.headers[columns[0] - 1] == piece.headers[columns[0]]:
            columns.insert(0, columns[0] - 1)
    return columns


def _nearest(columns: Sequence[int], index: int) -> int:
    return max((at for at in columns if at < index), default=columns[0])


def _holders(piece: TablePiece, name: str, pattern: str | None) -> list[int]:
    found = [0] if pattern is None else _columns(piece, pattern)
    if not found:
        raise TableError(
            f"at {piece.where} no column matches '{pattern}' for the key {name}; {piece.columns}",
            "keys",
            name,
        )
    return found


def _columns(piece: TablePiece, pattern: str) -> list[int]:
    return [index for index, header in enumerate(piece.headers) if compiled(pattern).search(header)]


def _wanted(text: str, key: Key) -> bool:
    if key.only and not compiled(key.only).search(text):
        return False
    return not (key.skip and compiled(key.skip).search(text))
