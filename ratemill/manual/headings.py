"""Keys `from: heading`: the last matching text above a table, but never what belongs to another page's.

A heading holds over later pages, and a page break may strand it. A footnote or a footer does neither.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from ratemill import pdf, sheets
from ratemill.manual.cell_text import key_label
from ratemill.manual.locate import TableError, TablePiece
from ratemill.manual.page_text import Line, footer, lines_of, running_head
from ratemill.manual.table_spec import Key, compiled

_MOST_PAGES = 0.75  # a key at the foot of more than this share of pages is part of their layout


@dataclass(frozen=True)
class Heading:
    """A match of a key's patterns, and the line on which it starts."""

    text: str
    label: str | None
    line: Line


def read_headings(
    pieces: Sequence[TablePiece], name: str, key: Key
) -> Iterator[tuple[str, pdf.Doubt | None]]:
    """For each piece: the text that gives it the key, and any doubt about that."""
    headings = [*_headings(pieces, key)]
    if key.patterns:
        _refuse_footers(pieces, headings, name, key)
        _refuse_lacking(pieces, headings, name, key)
    lines = {heading.line for heading in headings if heading}
    for piece, heading, before in zip(pieces, headings, [None, *headings], strict=False):
        doubt = None
        if heading and key.patterns:
            is_new = before is not None and heading.label != before.label and not piece.is_first
            doubt = (
                (_from_foot(heading, name, lines) if is_new and heading.line.page != piece.number else None)
                or _from_sentence(piece, heading, name, key, lines)
                or _past_footer(piece, heading, name, key)
            )
        yield heading.text if heading else "", doubt or _from_side(piece, heading, name, key)


def _from_side(piece: TablePiece, heading: Heading | None, name: str, key: Key) -> pdf.Doubt | None:
    if not (heading and (own := _over_own_columns(piece, heading, key))):
        return None
    reason = (
        f"its {name} comes from {heading.line.text!r}, which stands to its left, and not from "
        f"{own.line.text!r}, which stands higher up in its own columns"
    )
    return pdf.Doubt("key_from_side", reason)


def _from_foot(heading: Heading, name: str, used: set[Line]) -> pdf.Doubt | None:
    """A stranded heading is worded like those that stand above their tables."""
    line, proper = heading.line, [each for each in used if not each.is_foot]
    is_unlike = line.is_prose and proper and not any(each.is_prose for each in proper)
    if not (line.is_foot and (line.is_sentence or line.is_echo or is_unlike)):
        return None
    reason = (
        f"its {name} comes from a {'sentence' if line.is_sentence else 'line'} at the foot of page "
        f"{line.page}, which may be a note on the table there: {line.text!r}"
    )
    return pdf.Doubt("key_from_foot", reason)


def _from_sentence(
    piece: TablePiece, heading: Heading, name: str, key: Key, used: set[Line]
) -> pdf.Doubt | None:
    """A sentence below a heading may only mention another key."""
    if not (heading.line.is_sentence and heading.line.is_prose):
        return None
    proper = _above(piece, key, lambda line: not (line.is_aside or (line.is_sentence and line.is_prose)))
    if not proper or proper.label == heading.label:
        return None
    if proper.line not in used and proper.line.page != heading.line.page:
        return None
    reason = (
        f"its {name} comes from the sentence {heading.line.text!r}, below the heading {proper.line.text!r}. "
        "If the heading holds, start the key's pattern with ^"
    )
    return pdf.Doubt("key_from_sentence", reason)


def _past_footer(piece: TablePiece, heading: Heading, name: str, key: Key) -> pdf.Doubt | None:
    last = _above(piece, key, lambda line: not line.is_note)
    if heading.line.page == piece.number or not (last and last.line.is_footer) or last.label == heading.label:
        return None
    reason = (
        f"{last.line.text!r}, at the foot of page {last.line.page}, is taken for a footer "
        f"but may give its {name}"
    )
    return pdf.Doubt("key_from_foot", reason)


def _headings(pieces: Sequence[TablePiece], key: Key) -> Iterator[Heading | None]:
    """A running head counts if nothing else gives the key, or if it takes up an earlier heading again."""
    used: set[str] = set()
    for before, piece in pairwise([pieces[0], *pieces]):
        heading = _above(piece, key)
        if piece.whole_page and not (heading and heading.line.page == piece.number):
            head = _last(running_head(piece.whole_page), key)
            is_back = head and head.line.text in used and head.line.text not in _printed(before)
            if head and (is_back or not (heading or key.default is not None)):
                heading = head
        used |= {heading.line.text} if heading else set()
        yield heading


def _refuse_footers(
    pieces: Sequence[TablePiece], headings: Sequence[Heading | None], name: str, key: Key
) -> None:
    """Where pages print the key below their tables, the text above a table has that of the page before."""
    feet = [_last(footer(piece.whole_page), key) if piece.whole_page else None for piece in pieces]
    # Stranded headings look the same, but the first table has one above it, and the last none below it.
    is_usual = feet[-1] and sum(map(bool, feet)) > _MOST_PAGES * len(feet)
    is_layout = is_usual or (feet[0] and not headings[0] and key.default is None)
    starts: set[str] = set()
    for piece, heading, own in zip(pieces, headings, feet, strict=True):
        restarts = _start(piece) in starts
        starts.add(_start(piece))
        if not own or (heading and heading.line.page == piece.number):
            continue
        earlier = _above(piece, key, lambda _: True)
        if not (earlier and earlier.line.is_foot) or (heading and heading.label == own.label):
            continue
        if restarts if earlier.line.is_note else is_layout:
            raise TableError(
                f"{piece.where} prints the key {name} below its table, in {own.line.text!r}. Above it there "
                f"is only the foot of page {earlier.line.page}, which is no heading: use `from: page`",
                "keys",
                name,
            )


def _refuse_lacking(
    pieces: Sequence[TablePiece], headings: Sequence[Heading | None], name: str, key: Key
) -> None:
    """If pages that start the same rows afresh print the key even when it is unchanged, all must."""
    lacking, reprinted = [], 0
    for (before, earlier), (piece, heading) in pairwise(zip(pieces, headings, strict=True)):
        if not (heading and earlier and piece.whole_page) or piece.number == before.number:
            continue
        if heading.label == earlier.label and _start(piece) == _start(before):
            if heading.line.page == piece.number or _last(running_head(piece.whole_page), key):
                reprinted += 1
            elif heading.line is earlier.line and isinstance(piece.whole_page.blocks[0], pdf.Text):
                lacking.append((piece, heading))
    if lacking and reprinted > len(lacking):
        piece, heading = lacking[0]
        raise TableError(
            f"{piece.where} does not print the key {name}, as the pages like it do, and would take that of "
            f"page {heading.line.page}: correct the pattern, or give the key `from: page` and a `default`",
            "keys",
            name,
        )


def _above(
    piece: TablePiece, key: Key, counts: Callable[[Line], bool] = lambda line: not line.is_aside
) -> Heading | None:
    """On a sheet, what heads the tables to its right counts only if nothing else gives the key."""

    def last(is_wanted: Callable[[Line], bool]) -> Heading | None:
        return _last_above(piece, key, lambda line: counts(line) and is_wanted(line))

    if not (place := sheets.reference(piece.address or "")):
        return last(bool)
    return last(lambda line: _columns(line)[0] <= place[1].right) or last(bool)


def _over_own_columns(piece: TablePiece, taken: Heading, key: Key) -> Heading | None:
    """On a sheet, a different heading straight above a table that takes its own from the left."""
    place, edge = sheets.reference(piece.address or ""), _columns(taken.line)[1]
    if not place or edge >= place[1].left:
        return None
    own = _last_above(piece, key, lambda line: edge < _columns(line)[0] <= place[1].right)
    return own if own and own.label != taken.label and _columns(own.line)[1] >= place[1].left else None


def _columns(line: Line) -> tuple[float, float]:
    return (line.box.x0, line.box.x1) if line.box else (0, 0)


def _last_above(piece: TablePiece, key: Key, is_wanted: Callable[[Line], bool]) -> Heading | None:
    found = (_last([*filter(is_wanted, each.lines)], key) for each in reversed(piece.above))
    return next(filter(None, found), None)


def _last(lines: Sequence[Line], key: Key) -> Heading | None:
    text = "\n".join(line.text for line in lines)
    matches: Iterable[re.Match[str]] = (
        found for each in key.patterns or [".+"] for found in compiled(each).finditer(text)
    )
    if not (lines and (last := max(matches, key=lambda found: found.start(), default=None))):
        return None
    return Heading(last[0], key_label(last[0], key), lines[text.count("\n", 0, last.start())])


def _printed(piece: TablePiece) -> set[str]:
    return {line.text for line in lines_of(piece.whole_page)} if piece.whole_page else set()


def _start(piece: TablePiece) -> str:
    """The first row's label, which a layout that repeats prints again, and a table that runs on does not."""
    return next((row[0].text for row in piece.body if row[0].text and row[0].span == 1), "")
