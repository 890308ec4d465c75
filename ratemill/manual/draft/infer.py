"""Infer the manual's tables that hold a printed table: their keys and their values."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from ratemill.errors import ManualError
from ratemill.manual.draft import kinds
from ratemill.manual.draft.columns import columns_pattern, header_keys, header_pattern, value_sets
from ratemill.manual.draft.grid import Grid, unlike_pairs
from ratemill.manual.draft.key_columns import LOWER, RowKeys, choose, is_pair, spanned
from ratemill.manual.draft.page_keys import PageKey
from ratemill.manual.draft.words import Yaml, any_of, key_name, literal
from ratemill.manual.locate import TablePiece

_SHORT_LIST = 8  # labels, at most, among which a word is one more choice
_MOST_WORDS = 3  # different words among a key's numbers, such as N/A and Total
_CODE = re.compile(r"\b(code|id|zip|no\.)\W*$", re.I)


@dataclass(frozen=True)
class Shape:
    """One table of the manual. Columns of another type, and rows with a word for a number, need their own."""

    suffix: str
    """Words for its name, if it is not the first."""
    yaml: Yaml
    """Its `keys`, `value` and `sparse`."""


def infer(pieces: Sequence[TablePiece], offered: Sequence[PageKey]) -> list[Shape]:
    """Raises ManualError where the table has no such shape."""
    shapes = []
    if pairs := unlike_pairs(pieces):
        for at, grid in enumerate(pairs):
            beside = {"right_of": header_pattern(grid.headers[0], pieces[0].headers)}
            shapes += [
                Shape(
                    f"{grid.headers[0] if at else ''} {each.suffix}".strip(),
                    each.yaml | {"value": each.yaml.get("value", {}) | beside},
                )
                for each in _shapes(grid, offered)
            ]
    shapes = shapes or [*_shapes(Grid.of(pieces), offered)]
    if not shapes:
        raise ManualError("it has no column of values that can be told from the others")
    return shapes


def _shapes(grid: Grid, offered: Sequence[PageKey]) -> Iterator[Shape]:
    """Columns that share a header are left out, since no pattern could tell them apart."""
    if not grid.rows:
        raise ManualError("it has no rows of values")
    chosen = choose(grid, offered)
    everything = {header for layout in grid.layouts for header in layout}
    keys = _keys_outside_rows(grid, chosen)
    for words, key in _row_keys(grid, chosen):
        keys[key_name(words, keys, "row")] = key
    columns, alike = grid.columns_from(chosen.width), _shared_headers(grid, chosen.width)
    if alike and (grid.has_blocks or len(alike) == len(columns)):
        named = f"the header {' '.join(alike[0].split())!r}" if alike[0] else "no header"
        raise ManualError(f"several of its columns have {named}, so nothing tells them apart")
    by_stub = any(key.get("from") == "stub" for key in keys.values())
    sets = value_sets({header: texts for header, texts in columns.items() if header not in alike})
    for at, values in enumerate(sets):
        own, value = dict(keys), values.yaml
        for words, key in header_keys(values.headers, everything):
            own[key_name(words, own, "column")] = key
        # A blank column under no label is passed over as it is.
        others = [
            any(texts) or len(own) == len(keys)
            for header, texts in columns.items()
            if header not in values.headers
        ]
        if any(others) or by_stub:
            if "" in values.headers and "" in grid.headers[: chosen.width]:
                raise ManualError("its columns have no headers, by which to tell keys from values")

            value = {"column": columns_pattern(values.headers, everything)} | value
        suffix = (
            "" if not at else values.headers[0] if len(values.headers) == 1 else value.get("type", "other")
        )
        for word, some in _apart_by_words(own):
            parts = {"keys": some, "value": value, "sparse": values.sparse}
            yield Shape(f"{suffix} {word}".strip(), {name: part for name, part in parts.items() if part})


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
        keys[key_name("section", keys, "")] = {
            "from": "section",
            "pattern": any_of(filter(None, sections)),
        } | ({} if sections[0] else {"default": "none"})
    return keys


def _shared_word(labels: Sequence[str]) -> str:
    """The longest word in every label, such as "Company"."""
    words = [re.findall(r"[^\W\d]{4,}", label.lower()) for label in labels]
    return max((word for word in words[0] if all(word in each for each in words)), key=len, default="")


def _row_keys(grid: Grid, chosen: RowKeys) -> Iterator[tuple[str, Yaml]]:
    """Each key in the rows, with the words to name it from."""
    headers, width = grid.headers, chosen.width
    everything = {
        header for layout in grid.layouts for header in layout if header.rpartition("\n")[2] not in headers
    }
    everything |= set(headers)
    if width > 1 and any(not headers[at] or headers.count(headers[at]) > 1 for at in range(1, width)):
        if grid.has_blocks:
            raise ManualError("it has blocks side by side, and keys that are printed in several cells")
        yield _stub(grid, chosen)
        return
    for at in range(width):
        column = grid.column(at)
        if is_pair(grid, at - 1) or not any(column):
            continue
        key: Yaml = {"column": header_pattern(headers[at], everything)} if at or grid.has_blocks else {}
        if is_pair(grid, at) and at + 1 < width:
            yield (
                LOWER.sub("", headers[at]),
                key | {"up_to": header_pattern(headers[at + 1], everything), "type": "band"},
            )
        elif all(column):
            yield headers[at], key | _typed(column, headers[at], grid, chosen, at)
        elif at == width - 1:
            yield headers[at], key | {"default": "none"}
        elif grid.has_blocks:
            raise ManualError("it has blocks side by side, and keys that are not printed in every row")
        else:
            first = {} if column[0] else {"default": "none"}
            yield (
                headers[at],
                key | {"carry": True} | (first or _typed(column, headers[at], grid, chosen, at)),
            )


def _stub(grid: Grid, chosen: RowKeys) -> tuple[str, Yaml]:
    """One key from all the first cells. Notes left of a band that is printed in several cells are cut off."""
    span, key = spanned(grid), {"from": "stub"}
    bands = [" ".join(filter(None, row.texts[span.start : span.stop])) for row in grid.rows]
    if span.start and span.stop == chosen.width and kinds.type_of(bands) == "band":
        openings = "|".join(dict.fromkeys(literal(text.split()[0]) for text in bands))
        return grid.headers[span.start], key | {"pattern": rf"(?:{openings}) \W*\d.*$", "type": "band"}
    stubs = [" ".join(filter(None, row.texts[: chosen.width])) for row in grid.rows]
    return next(filter(None, grid.headers[: chosen.width]), ""), key | (
        _typed(stubs, "", grid, chosen, 0) if all(stubs) else {"default": "none"}
    )


def _typed(column: Sequence[str], header: str, grid: Grid, chosen: RowKeys, at: int) -> Yaml:
    """A key's type, and a `skip` for the few words among its numbers."""
    labels = dict.fromkeys(filter(None, column))
    words = [text for text in labels if not kinds.has_digit(text)]
    kind = kinds.type_of([text for text in labels if text not in words])
    is_short = len(labels) <= _SHORT_LIST and kind == "number"
    if (
        kind == "text"
        or len(words) > (0 if is_short else _MOST_WORDS)
        or (kind == "number" and _CODE.search(header))
    ):
        return {}
    if kind == "band":
        lines: dict[object, list[str]] = {}
        for row, text in zip(grid.rows, column, strict=True):
            page = tuple(key.labels[row.piece] for key in chosen.on_page)
            lines.setdefault((page, row.section, row.texts[:at]), []).append(text)
        if any(map(kinds.overlap, lines.values())) or _are_split_limits(header, labels):
            return {}
    return {"type": kind} | ({"skip": any_of(words)} if words else {})


def _are_split_limits(header: str, labels: Iterable[str]) -> bool:
    """Under the header Limit, 25-50 and 50-100 are each two limits, and no band."""
    ends = [text.split("-") for text in labels]
    shared = {each[0].strip() for each in ends} & {each[-1].strip() for each in ends}
    return bool(re.search(r"\blimits?$", header, re.I) and shared) and all(
        len(each) == 2 for each in ends if kinds.has_digit(each[0])
    )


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
