"""Gather a filing's printed pieces into tables, and find the words that tell each from the rest."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from ratemill.manual.locate import Filing, Headers, TableInContext, continues, find_pieces
from ratemill.manual.table_spec import Find, TableSpec

_CONTINUED = re.compile(r"[\s(,-]*\b(continued|cont'?d|cont\.|page \d+( of \d+)?)\W*", re.IGNORECASE)
_HEADING_LENGTH = 90  # characters, at most
_HEADING_WORD = re.compile(r"[^\W\d]{4,}")  # shorter words are in lower case even in a heading
_CAPITALISED_SHARE = 0.5  # of a heading's words, at least
_CANDIDATES = 12  # lines above a table that are tried as its title
_RUNNING_TABLES = 3  # a line above more tables than this,
_RUNNING_ONE_IN = 3  # and above more than one table in so many, is a running head and names none
_RARE_HEADERS = 2  # lines of its header that a table is found by, besides the first
_LIKELY_TITLES = 2  # the nearest heading as a whole line, and as a line's start


@dataclass
class PieceGroup:
    """The pieces of one table, in order."""

    headers: Headers
    lines: list[str]
    """The text above it."""
    pieces: list[TableInContext] = field(default_factory=list)
    headings: list[str] = field(default_factory=list)
    """Those lines that may name it, the nearest first."""

    @property
    def pages(self) -> str:
        first, last = self.pieces[0].table.page, self.pieces[-1].table.page
        return f"page {first}" if first == last else f"pages {first}-{last}"


def literal(text: str) -> str:
    """A pattern for the text, with no more backslashes than it needs."""
    return re.sub(r"[\\.^$*+?{}\[\]|()]", r"\\\g<0>", " ".join(text.split()))


def group_pieces(filing: Filing) -> list[PieceGroup]:
    """A piece continues the one before if it has its columns, and no new heading."""
    found: list[PieceGroup] = []
    for placed in filing.tables:
        lines = placed.text.splitlines()
        last = found[-1] if found else None
        new = {_CONTINUED.sub("", line) for line in lines} - {"", *(last.lines if last else ())}
        if last is None or new or not continues(placed.headers, last.headers):
            found.append(PieceGroup(placed.headers, lines or (last.lines if last else [])))
        found[-1].pieces.append(placed)
    counts = Counter(line for lines in {tuple(group.lines) for group in found} for line in set(lines))
    most_tables = max(_RUNNING_TABLES, len(found) / _RUNNING_ONE_IN)
    for group in found:
        own = [line for line in reversed(group.lines) if counts[line] <= most_tables]
        group.headings = sorted(own, key=lambda line: not _is_heading(line))[:_CANDIDATES]
    return found


def _is_heading(line: str) -> bool:
    words = _HEADING_WORD.findall(line)
    capitals = sum(word[0].isupper() for word in words)
    return (
        bool(words)
        and len(line) <= _HEADING_LENGTH
        and capitals >= _CAPITALISED_SHARE * len(words)
        and line[-1] not in ".,"
    )


def title_of(group: PieceGroup) -> str:
    """The nearest heading; or else the headers' own words."""
    if group.headings and _is_heading(group.headings[0]):
        return group.headings[0]
    return " ".join(dict.fromkeys(" ".join(group.headers[:2]).split()))


def find_for(group: PieceGroup, everything: Sequence[PieceGroup], filing: Filing) -> dict[str, Any] | None:
    """The simplest `find` that takes all the group's pieces and no others."""
    wanted = [(piece.table.page, id(piece.table.rows[-1])) for piece in group.pieces if _has_body(piece)]
    for find in _candidates(group, everything):
        found = find_pieces(filing, TableSpec(find=Find(**find)))
        if find and [(piece.page, id(piece.body[-1])) for piece in found if piece.body] == wanted:
            return find
    return None


def _has_body(piece: TableInContext) -> bool:
    return len(piece.table.rows) > piece.table.header_rows


def _candidates(group: PieceGroup, everything: Sequence[PieceGroup]) -> Iterator[dict[str, Any]]:
    """Each `find` to try, simplest first: by title and headers, and at last by the text either side."""
    lines = list(dict.fromkeys(line for header in group.headers for line in header.splitlines()))
    rarity = Counter(line for other in everything for line in {*"\n".join(other.headers).splitlines()})
    chosen = dict.fromkeys([*lines[:1], *sorted(lines, key=rarity.__getitem__)[:_RARE_HEADERS]])
    header = {"header": [f"^{literal(line)}$" for line in chosen]} if lines else {}
    titles = [
        {"title": f"^{literal(line)}{'$' * exact}"} for line in group.headings for exact in (True, False)
    ]
    yield from ({**title, **header} for title in titles[:_LIKELY_TITLES])
    yield header
    yield from ({**title, **header} for title in titles[_LIKELY_TITLES:])
    counts = Counter(
        line for other in everything for piece in other.pieces for line in piece.text.splitlines()
    )
    at = next(at for at, other in enumerate(everything) if other is group)
    marks = {}
    for side, others in (("after", everything[at::-1]), ("before", everything[at + 1 :])):
        texts = (
            line for other in others for line in other.pieces[0].text.splitlines()[::-1] if counts[line] == 1
        )
        if mark := next(texts, None):
            marks[side] = f"^{literal(mark)}$"
    yield from ({**marks, **title, **header} for title in ({}, *titles[:_LIKELY_TITLES]))
