"""Tables that do not have the shape that their manual gives them. No check of single cells explains that."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from ratemill import formatting as fmt
from ratemill import pdf
from ratemill.findings import Finding
from ratemill.manual import printed
from ratemill.manual.locate import TablePiece
from ratemill.manual.printed_values import PrintedValue
from ratemill.manual.table_spec import TableSpec

MISSHAPEN = "misshapen"
"""The name of the finding."""
_OTHER_COLUMNS = "other_columns"
_LEAST_ROWS = 4  # fewer repeated keys within one piece may be stray rows
_MOST_NAMED = 6

Clash = tuple[PrintedValue, PrintedValue]
"""The first cell under some keys, and a later one with another value."""


def with_column_doubts(pieces: Sequence[TablePiece], spec: TableSpec) -> Sequence[TablePiece]:
    """Doubt each piece whose headers differ from those that most pieces share. Blocks may be fewer.

    Where a key comes from the header, each piece may have columns of its own.
    """
    shapes = [frozenset(re.sub(r"\W", "", each).casefold() for each in _filled(piece)) for piece in pieces]
    usual, count = Counter(shapes).most_common(1)[0]
    if 2 * count <= len(pieces) or any(key.source == "header" for key in spec.keys.values()):
        return pieces
    like = pieces[shapes.index(usual)]
    others = f"at {like.where} and {fmt.number(count - 1)} more {like.columns}"
    return [
        replace(piece, doubts=(*piece.doubts, pdf.Doubt(_OTHER_COLUMNS, f"{piece.columns}, but {others}")))
        if shape and shape != usual
        else piece
        for piece, shape in zip(pieces, shapes, strict=True)
    ]


def _filled(piece: TablePiece) -> Iterator[str]:
    """The headers of the columns that have one, or hold anything."""
    return (each for at, each in enumerate(piece.headers) if each or any(row[at].text for row in piece.body))


def misshapen(name: str, spec: TableSpec, values: Sequence[PrintedValue]) -> list[Finding]:
    """Errors for pieces with other columns that cannot be read; failing those, for keys that are too few."""
    kept = [each for each in values if not each.dropped]
    clashes = [*_clashes(kept)]
    faulty = (
        *(each for each in kept if _is_unread(each)),
        *(later for first, later in clashes if first.row == later.row),
    )
    odd = {
        each.row[0]: (each, doubt) for each in faulty for doubt in each.doubts if doubt.kind == _OTHER_COLUMNS
    }
    remedy = (
        "Look at the page with `ratemill extract`; leave it out of `find`, or read it as a table of its own"
    )
    found = [(each, f"{doubt.reason}. {remedy}") for each, doubt in odd.values()][:_MOST_NAMED]
    if not found and (cause := _too_few_keys(spec, clashes, kept)):
        found = [cause]
    return [
        Finding(
            "error",
            name,
            MISSHAPEN,
            f"the table is misshapen: {message}",
            at.page,
            filing=at.filing,
            address=at.cell.address,
        )
        for at, message in found
    ]


def _is_unread(each: PrintedValue) -> bool:
    no_value = each.value is None and each.cell.text and not printed.NOT_AVAILABLE.fullmatch(each.cell.text)
    return bool(no_value) or None in each.keys.values()


def _clashes(values: Iterable[PrintedValue]) -> Iterator[Clash]:
    """Two cells of one row clash even if one cannot be read, as happens to a second block's keys."""
    first: dict[tuple[object, ...], PrintedValue] = {}
    in_row: dict[tuple[object, ...], PrintedValue] = {}
    for each in values:
        keys = tuple(each.keys.values())
        if None in keys or each.value is None:
            continue
        for earlier in (in_row.setdefault((each.row, *keys), each), first.setdefault(keys, each)):
            if earlier.value != each.value:
                yield earlier, each
                break


def _too_few_keys(
    spec: TableSpec, clashes: Sequence[Clash], values: Sequence[PrintedValue]
) -> tuple[PrintedValue, str] | None:
    """What the keys fail to tell apart, columns, pages or rows, if that is so for much of a piece."""
    sizes = Counter(each.row[0] for each in values)
    across = [
        (first, later) for first, later in clashes if first.row == later.row and first.places == later.places
    ]
    apart = [(first, later) for first, later in clashes if first.row[0] != later.row[0]]
    down = [(first, later) for first, later in clashes if first.row[0] == later.row[0]]
    if clash := _in_much_of_a_piece(across, sizes, least=1):
        headers = [" ".join(each.header.split()) for each in values if each.row == clash[0].row]
        return clash[1], (
            f"one row holds several values, under {fmt.first_few([*map(repr, headers)], _MOST_NAMED)}, and "
            "no key tells them apart. Add a key `from: header`, or choose one with `value: {column: ...}`; "
            "for blocks side by side, give each key its `column`"
        )
    if clash := _in_much_of_a_piece(apart, sizes, least=2):
        sources = (
            "`from: page` or `from: filing`"
            if clash[0].filing != clash[1].filing
            else "`from: heading` or `from: page`"
        )
        return clash[1], (
            f"{_both(spec, clash)}, and {fmt.count(len(apart), 'cell')} in all differ so. Add a key that "
            f"tells the two apart, {sources}, or narrow `find`"
        )
    if clash := _in_much_of_a_piece(down, sizes, least=_LEAST_ROWS):
        return clash[1], (
            f"its rows repeat their keys: {_both(spec, clash)}. Add a key for the column or the `section` "
            "that tells them apart"
        )
    return None


def _in_much_of_a_piece(clashes: Sequence[Clash], sizes: Counter[int], least: int) -> Clash | None:
    """The first clash in a piece where a third of the cells or more are in one."""
    counts = Counter(later.row[0] for _, later in clashes)
    return next(
        (each for each in clashes if counts[each[1].row[0]] >= max(least, sizes[each[1].row[0]] / 3)), None
    )


def _both(spec: TableSpec, clash: Clash) -> str:
    places = (
        fmt.page(each.page, each.filing, each.cell.address) or f"{spec.file} row {each.row[1]}"
        for each in clash
    )
    first, later = (f"{each.cell.text!r} on {place}" for each, place in zip(clash, places, strict=True))
    return f"{fmt.cell_keys(clash[0].keys) or 'the value'} is {first} and {later}"
