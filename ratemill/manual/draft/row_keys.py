"""Declare the keys that a table prints in its rows: their columns and their types."""

import re
from collections.abc import Iterable, Iterator, Sequence

from ratemill.errors import ManualError
from ratemill.manual import printed
from ratemill.manual.cell_text import listed
from ratemill.manual.draft import kinds
from ratemill.manual.draft.columns import header_pattern
from ratemill.manual.draft.grid import Grid
from ratemill.manual.draft.key_columns import LOWER, RowKeys, is_pair, spanned
from ratemill.manual.draft.words import Yaml, any_of

_SHORT_LIST = 8  # labels, at most, among which a word is one more choice
_MOST_WORDS = 3  # different words among a key's numbers, such as N/A and Total
_CODE = re.compile(r"\b(code|id|zip|no\.)\W*$", re.I)
_OPEN_BELOW = re.compile(r"(?<!not )\b(over|above|(more|greater) than)\b", re.I)
_OPEN_ABOVE = re.compile(r"\b(under|below|less than)\b", re.I)


def row_keys(grid: Grid, chosen: RowKeys) -> Iterator[tuple[str, Yaml]]:
    """Each key, with the words to name it from."""
    headers, span = grid.headers, spanned(grid)
    is_band = span.stop == chosen.width and kinds.type_of(_joined(grid, span)) == "band"
    if is_band and span:
        yield from _in_columns(grid, chosen, _outside_notes(grid, span))
        yield headers[span.start], {"column": _pattern(grid, span.start), "type": "band"}
    elif not (chosen.width > 1 and all(map(kinds.is_item_number, grid.column(0)))) and all(
        headers[at] not in headers[at + 1 :] for at in range(1, chosen.width)
    ):
        yield from _in_columns(grid, chosen, range(chosen.width))
    elif grid.has_blocks:
        raise ManualError("it has blocks side by side, and keys that are printed in several cells")
    else:
        stubs = _joined(grid, range(chosen.width))
        typed = _typed(stubs, "", grid, chosen, 0) if all(stubs) else {"default": "none"}
        if all(map(kinds.is_item_number, grid.column(0))):
            typed = {"pattern": r"^\S+ (.+)"}
        yield next(filter(None, headers[: chosen.width][::-1]), ""), {"from": "stub"} | typed


def _joined(grid: Grid, columns: range) -> list[str]:
    return [" ".join(filter(None, row.texts[columns.start : columns.stop])) for row in grid.rows]


def _outside_notes(grid: Grid, span: range) -> range:
    """The key columns left of a band. If they start blank and the band needs no others, they hold a note."""
    bands = _joined(grid, span)
    is_note = not any(grid.rows[0].texts[: span.start]) and len(set(bands)) == len(bands)
    return range(0 if is_note else span.start)


def _in_columns(grid: Grid, chosen: RowKeys, columns: range) -> Iterator[tuple[str, Yaml]]:
    """A blank repeats the key above it, but in the last key's column, where it is a label of its own."""
    for at in columns:
        header, column = grid.headers[at], grid.column(at)
        if is_pair(grid, at - 1) or not any(column):
            continue
        key: Yaml = {"column": _pattern(grid, at)} if at or grid.has_blocks else {}
        if is_pair(grid, at) and at + 1 < chosen.width:
            key |= {"up_to": _pattern(grid, at + 1), "type": "band"} | _edges(header, grid.headers[at + 1])
            header = LOWER.sub("", header)
        elif all(column):
            key |= _typed(column, header, grid, chosen, at)
        elif at == chosen.width - 1:
            key |= {"default": "none"}
        elif grid.has_blocks:
            raise ManualError("it has blocks side by side, and keys that are not printed in every row")
        else:
            key |= {"carry": True} | (
                _typed(column, header, grid, chosen, at) if column[0] else {"default": "none"}
            )
        yield header, key


def _pattern(grid: Grid, at: int) -> str:
    values = {
        each for layout in grid.layouts for each in layout if each.rpartition("\n")[2] not in grid.headers
    }
    return header_pattern(grid.headers[at], {*grid.headers, *values})


def _edges(lower: str, upper: str) -> Yaml:
    """Under "Over" and "But not over" a band keeps its upper edge, and under "Less than" its lower."""
    if _OPEN_BELOW.search(lower):
        return {"edges": "upper"}
    return {"edges": "lower"} if _OPEN_ABOVE.search(upper) else {}


def _typed(column: Sequence[str], header: str, grid: Grid, chosen: RowKeys, at: int) -> Yaml:
    """A key's type, and a `skip` for the few words among its numbers."""
    labels = dict.fromkeys(filter(None, column))
    parts = [part for text in labels for part in listed(text)]
    if len(parts) > len(labels) and kinds.type_of(labels) == "text" and len(set(parts)) == len(parts):
        is_codes = all(map(str.isdecimal, parts))
        if (kind := kinds.type_of(parts)) != "text" or is_codes:
            return {"listed": True} | ({} if kind == "text" or _CODE.search(header) else {"type": kind})
    words = [text for text in labels if not kinds.has_digit(text)]
    kind = kinds.type_of(text for text in labels if text not in words)
    if kind == "text" or len(words) > _MOST_WORDS:
        return {}
    if kind == "number" and (_CODE.search(header) or (words and len(labels) <= _SHORT_LIST)):
        return {}
    if kind == "band":
        if words and all(each.band and not each.doubt for each in printed.bands_together([*labels])):
            return {"type": kind}  # such as "Balance", after layers
        lines: dict[object, list[str]] = {}
        for row, text in zip(grid.rows, column, strict=True):
            page = tuple(key.labels[row.piece] for key in chosen.on_page)
            lines.setdefault((page, row.section, row.texts[:at]), []).append(text)
        if any(map(kinds.overlap, lines.values())) or _are_split_limits(header, labels):
            return {}
    return {"type": kind} | ({"skip": any_of(words)} if words else {})


def _are_split_limits(header: str, labels: Iterable[str]) -> bool:
    """Under the header Limit, 25-50 and 50-100 are each two limits, and no band."""
    ends = [[end.strip() for end in text.split("-")] for text in labels if kinds.has_digit(text)]
    shared = {each[0] for each in ends} & {each[-1] for each in ends}
    return bool(re.search(r"\blimits?$", header, re.I) and shared) and all(len(each) == 2 for each in ends)
