"""Keys that are printed outside a table: above it, anywhere on its page, or in its file's name."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import PurePosixPath

from ratemill import formatting as fmt
from ratemill import pdf
from ratemill.manual import printed
from ratemill.manual.cell_text import key_label
from ratemill.manual.headings import read_headings
from ratemill.manual.locate import TableError, TablePiece
from ratemill.manual.page_text import Line, closest_line, lines_of
from ratemill.manual.table_spec import DEFAULT_FILING, Key, TableSpec, compiled

SOURCES = ("heading", "page", "filing")


def with_outside_keys(pieces: Sequence[TablePiece], spec: TableSpec) -> Sequence[TablePiece]:
    """The pieces with the text of each such key, and any doubt about it."""
    for name, key in spec.keys.items():
        if pieces and key.source in SOURCES:
            pieces = [
                replace(
                    piece,
                    outside={**piece.outside, name: text},
                    doubts=(*piece.doubts, *filter(None, [doubt])),
                )
                for piece, (text, doubt) in zip(pieces, _texts(pieces, name, key), strict=True)
            ]
    return pieces


def key_texts(pieces: Sequence[TablePiece], name: str, key: Key) -> list[str]:
    """For each piece, the text that gives it this key."""
    return [text for text, _ in _texts(pieces, name, key)] if pieces else []


def _texts(pieces: Sequence[TablePiece], name: str, key: Key) -> Iterator[tuple[str, pdf.Doubt | None]]:
    if key.source == "heading":
        return read_headings(pieces, name, key)
    if key.source == "filing":
        names = (PurePosixPath(piece.filing or DEFAULT_FILING) for piece in pieces)
        return ((str(each) if key.patterns else each.stem, None) for each in names)
    bodies = {id(piece.body[-1]) for piece in pieces if piece.body}
    texts = [_on_page(piece, name, key, bodies) for piece in pieces]
    return zip(texts, _only_mentioned(pieces, texts, name, key), strict=True)


def _only_mentioned(
    pieces: Sequence[TablePiece], texts: Sequence[str], name: str, key: Key
) -> Iterator[pdf.Doubt | None]:
    """Where other pages state their key outright, a note or a sentence may name another page's."""
    mentions = [_mention(piece.whole_page, key) if piece.whole_page else None for piece in pieces]
    stated = [piece for piece, text, line in zip(pieces, texts, mentions, strict=True) if text and not line]
    for line in mentions:
        if line and stated:
            reason = (
                f"the page names its {name} only in passing, unlike {stated[0].where}: {line.text!r}. "
                "If its heading is worded otherwise, correct the key's pattern"
            )
            yield pdf.Doubt("key_from_sentence", reason)
        else:
            yield None


def _mention(page: pdf.Page, key: Key) -> Line | None:
    """The first line that prints the key, if all that do are notes or sentences."""
    lines = [line for line in lines_of(page) if any(printings(line.text, key))]
    in_passing = all(line.is_note or (line.is_sentence and line.is_prose) for line in lines)
    return lines[0] if lines and in_passing else None


def _on_page(piece: TablePiece, name: str, key: Key, bodies: set[int]) -> str:
    """The page must print the key, and no other. `bodies` holds the last row of each piece, by identity.

    Failing the page's text, the key may stand in a header, or in a block of fields that was read as a table.
    """
    page = piece.whole_page or pdf.Page(0, ())
    lines = [line.text for line in lines_of(page)]
    rows = [
        " ".join(cell.text for cell in row)
        for table in page.tables
        for row in (table.rows[: table.header_rows] if id(table.rows[-1]) in bodies else table.rows)
    ]
    texts = ["\n".join(map(printed.plain, each)) for each in (lines, rows)]
    found = [*printings(texts[0], key)] or [*printings(texts[1], key)]
    different = {"".join(str(key_label(text, key)).casefold().split()): text for text in reversed(found)}
    if len(different) > 1:
        quoted = fmt.first_few([repr(" ".join(text.split())) for text in reversed(different.values())])
        raise TableError(
            f"{piece.where} prints the key {name} in {len(different)} ways: {quoted}. Make its pattern match "
            "only the right one, or use `from: heading` if each table on the page has its own",
            "keys",
            name,
        )
    if not (found or key.default is not None or not piece.body):
        patterns = " or ".join(f"'{pattern}'" for pattern in key.patterns)
        raise TableError(
            f"{piece.where} does not print the key {name}: nothing on it matches {patterns}"
            f"{closest_line(key.patterns[0], texts[:1]) or '.'} Correct the pattern, leave the page out of "
            "`find.pages`, or give the key a `default`",
            "keys",
            name,
        )
    return found[0] if found else ""


def printings(text: str, key: Key) -> Iterator[str]:
    """Each match that gives a key. Where the patterns of two labels match the same words, the first holds."""
    taken: list[tuple[int, int]] = []
    for pattern in key.patterns:
        for found in compiled(pattern).finditer(text):
            if any(start < found.end() and found.start() < end for start, end in taken):
                continue
            taken.append(found.span())
            lines = text[text.rfind("\n", 0, found.start()) + 1 : f"{text}\n".index("\n", found.end())]
            # A pattern that looks ahead or behind needs more than its match.
            if printing := next((each for each in (found[0], lines) if key_label(each, key)), None):
                yield printing
