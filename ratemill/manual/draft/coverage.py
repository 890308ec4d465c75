"""Compare the cells that a draft holds with those that are printed, and say what it leaves out."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ratemill import formatting as fmt
from ratemill import pdf
from ratemill.manual import printed
from ratemill.manual.draft import kinds
from ratemill.manual.draft.pieces import Piece, without_continued
from ratemill.manual.draft.words import is_caption, unnumbered
from ratemill.manual.locate import Filing, TablePiece
from ratemill.manual.page_keys import SOURCES
from ratemill.manual.printed_values import PrintedValue
from ratemill.manual.sections import Row
from ratemill.manual.table_spec import TableSpec

_LEAST_DECIMALS = 2  # in a header that is printed like the values below it, for it to be taken for one
_LEAST_LOOSE_ROWS = 3
_FIGURE = re.compile(r"[$(+-]*(\d[\d,]*\.\d+|\.\d+|\d{1,3}(,\d{3})+|\d+(?=%))%?\)?|\$\d+")


class Reading(NamedTuple):
    """What the loader made of one drafted table."""

    spec: TableSpec
    pieces: Sequence[TablePiece]
    values: Sequence[PrintedValue]


def gaps(pieces: Sequence[Piece], readings: Sequence[Reading]) -> Iterator[str]:
    """A sentence for each way in which the tables fall short of the print.

    Each printed figure must be a value in just one of them, under keys that could be read, or print a key.
    """
    # A cell under a key that lists several labels is a value for each of them.
    held = Counter(
        cell
        for reading in readings
        for cell in {id(each.cell) for each in reading.values if None not in each.keys.values()}
    )
    keyed = {cell for reading in readings for cell in _key_cells(reading)}
    faults: dict[str, list[tuple[Piece, str]]] = {}
    for piece in pieces:
        for row in piece.body:
            for cell in (cell for cell in row if cell.text):
                uses = held[id(cell)] + (id(cell) in keyed)
                if uses > 1 or not (uses or _may_be_left(cell, row)):
                    fault = "reads {} twice" if uses else "leaves out {}"
                    faults.setdefault(fault, []).append((piece, cell.text))
    for fault, cells in faults.items():
        yield f"it {fault.format(fmt.count(len(cells), 'printed cell'))}, such as {_cited(*cells[0])}"
    yield from _figures_as_text(readings)
    yield from _figures_as_keys(readings[0])
    yield from _figures_in_brackets(pieces[0])
    yield from _figures_in_headers(pieces[0])
    if hidden := [
        each for each in pieces if any(doubt.kind == "hidden_sheet" for doubt in each.placed.table.doubts)
    ]:
        yield f"{hidden[0].place} is on a hidden sheet, and may be out of use"
    if loose := [(piece, line) for piece in pieces for line in piece.beside if _is_row(line)]:
        yield f"a line of figures stands next to it, outside the table: {_cited(*loose[0])}"


def lost_heading(runs: Sequence[Sequence[Piece]], reading: Reading) -> str | None:
    """The heading of a run that is folded with one under another heading, with no key to tell them apart."""
    outside = [name for name, key in reading.spec.keys.items() if key.source in SOURCES]
    keys = {id(each.cell): tuple(each.keys[name] for name in outside) for each in reading.values}
    headings: dict[object, str] = {}
    for run in runs:
        cells = (id(cell) for piece in run for row in piece.body for cell in row)
        lines = [unnumbered(without_continued(line)) for line in run[0].title if not is_caption(line)]
        own = next(filter(None, reversed(lines)), "")
        if (cell := next((each for each in cells if each in keys), None)) and headings.setdefault(
            keys[cell], own
        ) != own:
            return own or headings[keys[cell]]
    return None


def captions(pieces: Sequence[Piece], readings: Sequence[Reading]) -> Iterator[str]:
    """A sentence on the rows of words alone that are no key, since the rows below differ without them."""
    used = {cell for reading in readings for cell in _key_cells(reading)}
    used |= {id(each.cell) for reading in readings for each in reading.values}
    rows = ([cell for cell in row if cell.text] for piece in pieces for row in piece.body)
    texts = [row[0].text for row in rows if len(row) == 1 and id(row[0]) not in used]
    if left := [repr(fmt.clipped(text)) for text in dict.fromkeys(texts) if re.search(r"[^\W\d]{3}", text)]:
        yield f"rows with no value are left out: {fmt.first_few(left)}"


def figures_in_no_table(filing: Filing) -> list[int]:
    """The pages with several lines of figures outside any table, where the reader may have missed one."""
    return [
        page.number
        for page in filing.pages.values()
        if sum(isinstance(each, pdf.Text) and _is_row(each.text) for each in page.blocks) >= _LEAST_LOOSE_ROWS
    ]


def _cited(piece: Piece, text: str) -> str:
    return f"{fmt.clipped(' '.join(text.split()))!r} on {piece.place}"


def _may_be_left(cell: pdf.Cell, row: Row) -> bool:
    """Words in a row with no figure are a caption. A key with only blanks beside it has no value to hold."""
    filled = [each for each in row if not kinds.is_missing(printed.plain(each.text))]
    if kinds.is_filler(cell.text):
        return True
    if not kinds.has_digit(cell.text):
        return all(each is not cell for each in filled) or not any(
            kinds.has_digit(each.text) for each in filled
        )
    return len(filled) == 1 and cell is row[0] and not _FIGURE.search(cell.text.partition(" ")[2])


def _key_cells(reading: Reading) -> Iterator[int]:
    places = {(name, place) for each in reading.values for name, place in each.places.items() if place.text}
    for name, place in places:
        piece, key = reading.pieces[place.piece], reading.spec.keys[name]
        if key.in_row or key.source == "section":
            row = piece.body[place.row - piece.first_row]
            yield from map(id, (row[at] for at in (place.column, *place.more_columns)) if key.in_row else row)


def _figures_as_text(readings: Sequence[Reading]) -> Iterator[str]:
    for spec, _, values in readings:
        amounts = [
            each.cell.text for each in values if spec.value.type == "text" and _FIGURE.search(each.cell.text)
        ]
        if amounts:
            yield (
                f"it holds {fmt.count(len(amounts), 'figure')} as text, such as {fmt.clipped(amounts[0])!r}: "
                "give the `value` a `pattern`, and take its `type` off"
            )


def _figures_as_keys(reading: Reading) -> Iterator[str]:
    """Amounts with decimals that stand in no order in a key's column are more likely values."""
    for name, key in reading.spec.keys.items():
        texts = [*dict.fromkeys(each.places[name].text for each in reading.values)]
        if key.in_row and key.type == "number" and any(re.search(r"\.\d\d", text) for text in texts):
            numbers = [each for each in map(kinds.number, texts) if each is not None]
            if reading.spec.value.type == "text" or kinds.is_unordered(numbers):
                yield f"the key {name} holds figures such as {texts[0]!r}, which may be values"


def _figures_in_brackets(piece: Piece) -> Iterator[str]:
    """Where a table writes a minus sign too, a column all in brackets may not be negative."""
    columns = [
        [printed.plain(cell.text) for cell in column[1:] if cell.text]
        for column in zip(*piece.placed.table.rows, strict=True)
    ]
    figures = [[text for text in column if kinds.number(text) is not None] for column in columns[1:]]
    if any(text[0] == "-" for column in figures for text in column):
        for column in figures:
            if column and all(text[0] == "(" for text in column):
                yield f"it reads a column in brackets as negative, from {_cited(piece, column[0])}"


def _figures_in_headers(piece: Piece) -> Iterator[str]:
    """A first row that was taken for the header holds figures like those below it."""
    table = piece.placed.table
    if not table.header_rows or not piece.body:
        return
    last = [printed.plain(cell.text) for cell in table.rows[table.header_rows - 1]]
    figures = [
        (text, cell.text)
        for text, cell in zip(last, piece.body[0], strict=True)
        if kinds.number(text) is not None and text[0] != "("
    ]
    like_values = [
        text
        for text, below in figures
        if "." in text
        and "%" not in text
        and printed.last_place(text) == printed.last_place(below) >= _LEAST_DECIMALS
    ]
    alone = len(figures) == 1 and table.header_rows == 1
    if figures and (alone or kinds.number(last[0]) is not None or (like_values and table.header_rows == 1)):
        yield f"its header holds the figure {_cited(piece, figures[0][0])}, and may be a row of values"


def _is_row(line: str) -> bool:
    words = line.split()
    figures = sum(bool(_FIGURE.fullmatch(word)) for word in words)
    return bool(words) and figures > 0 and 2 * figures >= len(words) and bool(_FIGURE.fullmatch(words[-1]))
