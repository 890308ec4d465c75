"""Why a table, its cells or a key cannot be found: what the pages hold instead, and what to change."""

import re
from collections.abc import Sequence
from pathlib import Path

from ratemill import formatting as fmt
from ratemill.manual.cell_text import key_label, why_unclear
from ratemill.manual.headers import list_columns
from ratemill.manual.locate import Filing, TableError, TableInContext, TablePiece
from ratemill.manual.page_keys import printings
from ratemill.manual.page_text import closest_line, lines_of
from ratemill.manual.table_spec import DEFAULT_FILING, Find, Key, TableSpec, compiled

Placed = tuple[str | None, TableInContext]
"""A printed table, with its filing's name."""


def no_table(source: str, filings: Sequence[Filing], find: Find) -> TableError:
    """Names the first pattern that matches nothing, with the closest text that is there."""
    stretches = [each for filing in filings for each in filing.stretches(find)]
    tables = [(each.name, placed) for each in stretches for placed in each.tables]
    on = f" on {fmt.noun_for(len(find.page_numbers), 'page')} {find.pages}" if find.pages else ""
    start = f"not found in {source}{on}: "
    lacking = [each.lacks(find) for each in filings if find.looks_in(each.name or DEFAULT_FILING)]
    if lacking and all(lacking):
        return TableError(f"{start}{lacking[0]}", "find")
    if find.text:
        lines = [line.text for each in stretches for page in each.pages.values() for line in lines_of(page)]
        hint = _literally(find.text, lines) or closest_line(find.text, lines) or ". Put \\ before a printed $"
        return TableError(f"{start}no text matches '{find.text}'{hint}", "find", "text")
    if not tables:
        remedy = (
            "Count `pages` from the file's first page, not by its printed numbers, and see" if on else "See"
        )
        return TableError(f"{start}no table is seen there. {remedy} what `ratemill extract` reads", "find")
    texts = [placed.text for _, placed in tables]
    for field, pattern in (("after", find.after), ("title", find.title)):
        if pattern and not any(map(compiled(pattern).search, texts)):
            hint = (
                _literally(pattern, texts)
                or _in_header(pattern, tables)
                or _in_margin(pattern, stretches)
                or closest_line(pattern, texts)
            )
            hint = hint or ". `ratemill extract --format json` gives each table's headings"
            return TableError(f"{start}no text above a table matches '{pattern}'{hint}", "find", field)
    headers = [header for _, placed in tables for header in placed.headers]
    for pattern in find.header:
        if not any(map(compiled(pattern).search, headers)):
            hint = (
                _literally(pattern, headers)
                or closest_line(pattern, headers)
                or f"; {_nearest(tables, find)}"
            )
            return TableError(f"{start}no column header matches '{pattern}'{hint}", "find", "header")
    patterns = find.model_dump_json(exclude_defaults=True)
    return TableError(
        f"{start}each pattern matches somewhere, but no one table meets all of {patterns}; "
        f"{_nearest(tables, find)}",
        "find",
    )


def no_cell(source: Path, spec: TableSpec, piece: TablePiece) -> TableError:
    start = f"no cell at {_within_file(piece)} of {source} fits its `keys` and `value`; {piece.columns}"
    for field in ("column", "right_of"):
        if (pattern := getattr(spec.value, field)) and not any(map(compiled(pattern).search, piece.headers)):
            hint = _literally(pattern, piece.headers) or closest_line(pattern, piece.headers)
            return TableError(f"{start}, and none matches '{pattern}'{hint}", "value", field)
    for name, key in spec.keys.items():
        if key.only or key.skip:
            return TableError(f"{start}. Look at the key's `{'only' if key.only else 'skip'}`", "keys", name)
    return TableError(f"{start}. Leave a column for the values, which no key may take", "keys")


def no_key(source: Path, name: str, key: Key, piece: TablePiece, text: str) -> TableError:
    """`text` is what the first cell has for a key that no cell can read."""
    page = "\n".join(line.text for line in lines_of(piece.whole_page)) if piece.whole_page else ""
    where = _within_file(piece)
    if key.source != "page" and not key_label(text, key) and (seen := next(printings(page, key), None)):
        cause = f"{where} prints {' '.join(seen.split())!r} elsewhere. Give the key `from: page`"
    elif key.source in ("heading", "section") and key.patterns and not text:
        pattern = key.patterns[0]
        hint = _literally(pattern, [page]) or closest_line(pattern, [page])
        cause = (
            f"at {where} no {key.source} matches '{pattern}'{hint or '. Look at its `pattern` and `labels`'}"
        )
    else:
        why = f", and {unclear}" if (unclear := why_unclear(key_label(text, key) or "", key)) else ""
        cause = f"at {where} its text is {text!r}{why}. Look at its `type`, `pattern` and `labels`"
    return TableError(f"cannot read the key {name} from the {key.source} in {source}: {cause}", "keys", name)


def _within_file(piece: TablePiece) -> str:
    return fmt.page(piece.page, None, piece.address) or "the top"


def _cited(filing: str | None, placed: TableInContext) -> str:
    return fmt.page(placed.table.page, filing, placed.table.address)


def _literally(pattern: str, texts: Sequence[str]) -> str:
    """A hint for a pattern that is copied from the page, signs and all."""
    escaped = re.sub(r"([$()*+?\[\]|^])", r"\\\1", pattern)
    if "\\" in pattern or not any(map(compiled(escaped).search, texts)):
        return ""
    return f"; a pattern is a regular expression, so write '{escaped}', in single quotes"


def _in_header(pattern: str, tables: Sequence[Placed]) -> str:
    for filing, placed in tables:
        if any(map(compiled(pattern).search, placed.headers)):
            return f"; on {_cited(filing, placed)} it is part of a header: put it under `header`"
    return ""


def _in_margin(pattern: str, filings: Sequence[Filing]) -> str:
    for filing in filings:
        for page in filing.pages.values():
            if any(compiled(pattern).search(line.text) for line in lines_of(page)):
                where = fmt.page(page.number, filing.name, page.sheet)
                return f"; {where} prints it in a margin or below its tables: find the table by `pages`"
    return ""


def _nearest(tables: Sequence[Placed], find: Find) -> str:
    """The columns of the table that meets the most conditions."""

    def met(each: Placed) -> float:
        titled = bool(find.title and compiled(find.title).search(each[1].text))
        return 1.5 * titled + sum(any(map(compiled(word).search, each[1].headers)) for word in find.header)

    filing, placed = max(tables, key=met)
    return f"on {_cited(filing, placed)} {list_columns(placed.headers)}"
