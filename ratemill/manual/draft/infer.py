"""Infer the manual's tables that hold a printed table: their keys and their values."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ratemill.errors import ManualError
from ratemill.manual.draft.columns import columns_pattern, header_keys, header_pattern, value_sets
from ratemill.manual.draft.grid import Grid, unlike_pairs
from ratemill.manual.draft.key_columns import RowKeys, choose
from ratemill.manual.draft.page_keys import PageKey
from ratemill.manual.draft.row_keys import row_keys
from ratemill.manual.draft.words import Yaml, any_of, key_name
from ratemill.manual.locate import TablePiece

_Key = tuple[str, Yaml]
"""A key, with the words to name it from."""


class Shape(NamedTuple):
    """One table of the manual. Columns of another type, and rows with a word for a number, need their own."""

    suffix: str
    """Words for its name, if it is not the first."""
    yaml: Yaml
    """Its `keys`, `value` and `sparse`."""


def infer(pieces: Sequence[TablePiece], offered: Sequence[PageKey]) -> list[Shape]:
    """Raises ManualError where the table has no such shape."""
    shapes = []
    for at, grid in enumerate(unlike_pairs(pieces)):
        beside = {"right_of": header_pattern(grid.headers[0], pieces[0].headers)}
        for suffix, yaml in _shapes(grid, offered):
            words = f"{grid.headers[0]} {suffix}" if at else suffix
            shapes.append(Shape(words, yaml | {"value": yaml.get("value", {}) | beside}))
    shapes = shapes or [*_shapes(Grid.of(pieces), offered)]
    if not shapes:
        raise ManualError("it has no column of values that can be told from the others")
    return shapes


def _shapes(grid: Grid, offered: Sequence[PageKey]) -> Iterator[Shape]:
    """Columns that share a header are left out, since no pattern could tell them apart."""
    if not grid.rows:
        raise ManualError("it has no rows of values")
    chosen = choose(grid, offered)
    in_rows = [*row_keys(grid, chosen)]
    columns, alike = grid.columns_from(chosen.width), _shared_headers(grid, chosen.width)
    if alike and (grid.has_blocks or len(alike) == len(columns)):
        named = f"the header {' '.join(alike[0].split())!r}" if alike[0] else "no header"
        raise ManualError(f"several of its columns have {named}, so nothing tells them apart")
    everything = {header for layout in grid.layouts for header in layout}
    # The loader takes any column that holds no key for values.
    key_columns = sum(1 + ("up_to" in key) for _, key in in_rows if "from" not in key)
    has_strays = key_columns < sum(any(grid.column(at)) for at in range(chosen.width))
    for at, values in enumerate(value_sets({each: columns[each] for each in columns if each not in alike})):
        in_headers = [*header_keys(values.headers, everything)]
        others = [texts for header, texts in columns.items() if header not in values.headers]
        value = values.yaml
        if has_strays or any(
            any(texts) or not in_headers for texts in others
        ):  # a blank under no label is no cell
            if "" in values.headers and "" in grid.headers[: chosen.width]:
                raise ManualError("its columns have no headers, by which to tell keys from values")
            value = {"column": columns_pattern(values.headers, everything)} | value
        suffix = values.headers[0] if len(values.headers) == 1 else value.get("type", "other")
        for word, keys in _apart_by_words(_named(grid, chosen, in_rows, in_headers)):
            parts = {"keys": keys, "value": value, "sparse": values.sparse}
            yield Shape(
                f"{suffix if at else ''} {word}".strip(), {name: each for name, each in parts.items() if each}
            )


def _named(grid: Grid, chosen: RowKeys, in_rows: Sequence[_Key], in_headers: Sequence[_Key]) -> Yaml:
    """All the keys, from the widest to the narrowest. In a table of one row, the corner names the columns."""
    if (
        len(grid.rows) == len(in_rows) == len(in_headers) == 1
        and "type" in in_headers[0][1]
        and not in_headers[0][0]
    ):
        in_rows, in_headers = [("", in_rows[0][1])], [(in_rows[0][0], in_headers[0][1])]
    keys = _keys_outside_rows(grid, chosen)
    for fallback, found in (("row", in_rows), ("column", in_headers)):
        for words, key in found:
            keys[key_name(words, keys, "period" if key.get("type") == "period" else fallback)] = key
    return keys


def _shared_headers(grid: Grid, width: int) -> list[str]:
    """The headers that stand over more than one filled column of a block."""
    found = []
    for layout in grid.layouts:
        rows = [row.texts for row in grid.rows if row.headers == layout]
        filled = Counter(layout[at] for at in range(width, len(layout)) if any(row[at] for row in rows))
        found += [header for header, count in filled.items() if count > 1]
    return [*dict.fromkeys(found)]


def _keys_outside_rows(grid: Grid, chosen: RowKeys) -> Yaml:
    keys: Yaml = {}
    for key in sorted(chosen.on_page, key=lambda key: len(set(key.labels))):
        keys[key_name(key.name or _shared_word(key.labels), keys, "heading")] = key.yaml
    if chosen.by_section:
        sections = [row.section for row in grid.rows]
        section = {"from": "section", "pattern": any_of(filter(None, sections))}
        keys[key_name("section", keys, "")] = section if sections[0] else section | {"default": "none"}
    return keys


def _shared_word(labels: Sequence[str]) -> str:
    """The last word that every label has, such as "Company"."""
    words = [re.findall(r"[^\W\d]{4,}", label.lower()) for label in labels]
    return next((word for word in reversed(words[0]) if all(word in each for each in words)), "")


def _apart_by_words(keys: Yaml) -> Iterator[tuple[str, Yaml]]:
    """The keys as they are; then, for each that skips words, keys that take just those rows."""
    yield "", keys
    skipping = [name for name, key in keys.items() if "skip" in key]
    for at, name in enumerate(skipping):
        as_text = {
            each: {part: value for part, value in keys[each].items() if part not in ("type", "skip")}
            for each in skipping[at:]
        }
        as_text[name]["only"] = keys[name]["skip"]
        words = keys[name]["skip"]
        yield f"other {name}" if "|" in words else words.replace("/", ""), keys | as_text
