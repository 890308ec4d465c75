"""Decide what tells a table's rows apart: its first columns, its sections, and words on its pages."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from ratemill import formatting as fmt
from ratemill.errors import ManualError
from ratemill.manual.draft import kinds
from ratemill.manual.draft.grid import Grid, GridRow
from ratemill.manual.draft.page_keys import PageKey
from ratemill.manual.draft.words import VALUE_NOUNS

_MISPRINT_SHARE = 0.02  # of rows, that may repeat their keys and be taken for misprints
_DISTINCT_SHARE = 0.6  # a column with fewer different numbers than this share of its rows reuses them
_EVEN_SHARE = 0.25  # of the rows under one label of a page key, which each other label has at least
_ROUND = 25  # limits and sizes are multiples of this, and rates seldom all are
_FEW_ROWS = 4  # so few may differ in their first column by chance
LOWER = re.compile(
    r"\b(min|minimum|from|low|lower|start|begin|at least|(?<!not )(over|(more|greater) than))\b"
    r"( (bound|limit|end)\b)?",
    re.I,
)
_UPPER = re.compile(
    r"\b(max|maximum|to|high|upper|end|through|thru|at most|under"
    r"|less than|not (over|more|greater|exceed\w*))\b",
    re.I,
)
_QUALIFIER = re.compile(r"\(.*?\)|\b(per|of|for|as)\b.*", re.I | re.S)
_NAMES_VALUE = re.compile(rf"\b({VALUE_NOUNS})s?\W*$", re.I)
_NAMES_KEY = re.compile(r"\b(limit|deductible|age|year|month|code|class|size|term|number|band)s?\W*$", re.I)


@dataclass(frozen=True)
class RowKeys:
    width: int
    """The first columns, which hold keys."""
    by_section: bool
    on_page: Sequence[PageKey]


def choose(grid: Grid, offered: Sequence[PageKey]) -> RowKeys:
    """The fewest first columns, with the sections and page keys that they need.

    A column of values would tell any rows apart, so only those that look like keys are tried.
    """
    most = _most_key_columns(grid)
    on_page = _needed(grid, most, offered)
    fewest = len(_repeats(grid, RowKeys(most, True, on_page)))
    # A label that follows rows with none may open another table.
    opens_late = not grid.rows[0].section and any(row.section for row in grid.rows)
    by_section = (
        grid.has_inset_labels or opens_late or len(_repeats(grid, RowKeys(most, False, on_page))) > fewest
    )
    widths = range(min(most, 1), most + 1)
    width = next(at for at in widths if len(_repeats(grid, RowKeys(at, by_section, on_page))) == fewest)
    while width < most and (
        (width == 1 and _starts_with_item_numbers(grid))
        or is_pair(grid, width - 1)
        or width in spanned(grid)[1:]
        or (len(grid.rows) <= _FEW_ROWS and _names(_NAMES_KEY, grid.headers[width]))
    ):
        width += 1
    chosen = RowKeys(width, by_section, on_page)
    clashes = [(one, other) for one, other in _repeats(grid, chosen) if one.texts != other.texts]
    if len(clashes) > _MISPRINT_SHARE * len(grid.rows):
        other = clashes[0][1]
        label = " ".join(filter(None, other.texts))
        raise ManualError(
            f"no column, section, heading or footer tells {fmt.count(len(clashes), 'row')} from those with "
            f"the same keys and other values, such as {fmt.clipped(label)!r}"
        )
    return chosen


def _needed(grid: Grid, width: int, offered: Sequence[PageKey]) -> list[PageKey]:
    """The page keys that each part some more pieces. One that is not meant must part repeated rows too."""
    chosen: list[PageKey] = []
    for key in offered:
        more = [*chosen, key]
        if _parts(more) == _parts(chosen):
            continue
        before, after = (_repeats(grid, RowKeys(width, True, each)) for each in (chosen, more))
        sizes = Counter(key.labels[row.piece] for row in grid.rows).values()
        is_even = min(sizes) >= _EVEN_SHARE * max(sizes)
        if key.is_meant or (is_even and len(before) - len(after) > _MISPRINT_SHARE * len(grid.rows)):
            chosen = more
    return chosen


def _parts(keys: Sequence[PageKey]) -> int:
    """How many sets of pieces the keys tell apart."""
    return len({*zip(*(key.labels for key in keys), strict=True)}) or 1


def _starts_with_item_numbers(grid: Grid) -> bool:
    """Whether the first column holds "A." or "(1)", and the words that name each row follow."""
    return all(map(kinds.is_item_number, grid.column(0))) and not kinds.mostly_numbers(grid.column(1))


def spanned(grid: Grid) -> range:
    """The columns of a key that is printed in several cells under one header, as "Next | $5,000" is."""
    headers = grid.headers
    for at, (header, following) in enumerate(pairwise(headers)):
        if header and header == following and not kinds.mostly_numbers(grid.column(at)):
            return range(at, at + headers.count(header))
    return range(0)


def is_pair(grid: Grid, at: int) -> bool:
    """Whether a column and the next hold the two ends of a band."""
    if not 0 <= at < len(grid.headers) - 1 or min(map(len, grid.layouts)) <= at + 2:
        return False
    lower, upper = grid.headers[at : at + 2]
    if lower == upper or len(LOWER.findall(lower)) <= len(LOWER.findall(upper)):
        return False
    ends = [(kinds.number(row.texts[at]), kinds.number(row.texts[at + 1])) for row in grid.rows]
    ordered = [low <= high for low, high in ends if low is not None and high is not None]
    return bool(_UPPER.search(upper) and ordered) and sum(ordered) > len(ordered) / 2


def _repeats(grid: Grid, keys: RowKeys) -> list[tuple[GridRow, GridRow]]:
    """Each row that has the keys of an earlier one, after that one."""
    seen: dict[Hashable, GridRow] = {}
    found, above = [], ("",) * keys.width
    for row in grid.rows:
        own = row.texts[: keys.width]
        above = (*(text or last for text, last in zip(own[:-1], above, strict=False)), *own[-1:])
        labels = tuple(key.labels[row.piece] for key in keys.on_page)
        first = seen.setdefault((labels, keys.by_section and row.section, row.headers, above), row)
        if first is not row:
            found.append((first, row))
    return found


def _most_key_columns(grid: Grid) -> int:
    last = min(len(grid.headers), min(map(len, grid.layouts)) - 1)
    return next((at for at in range(last) if not _may_be_key(grid, at)), last)


def _may_be_key(grid: Grid, at: int) -> bool:
    header, column = grid.headers[at], grid.column(at)
    if is_pair(grid, at) or is_pair(grid, at - 1) or at in spanned(grid):
        return True
    if at and kinds.type_of([header.rpartition("\n")[2]]) != "text":
        return False
    numbers = [each for each in map(kinds.number, column) if each is not None]
    if not kinds.mostly_numbers(column) or _names(_NAMES_KEY, header):
        return bool(at == 0 or not all(map(kinds.is_missing, column)) or not any(column))
    if at == 0:
        return len(grid.rows) > 1 and not (
            _names(_NAMES_VALUE, header) and kinds.is_unordered([*dict.fromkeys(numbers)])
        )
    if _names(_NAMES_VALUE, header) or any(
        re.search(r"\.\d", text) for text in column if kinds.number(text) is not None
    ):
        return False
    distinct = sorted(set(numbers))
    return (
        len(distinct) <= _DISTINCT_SHARE * len(numbers)
        or all(each % _ROUND == 0 for each in distinct)
        or all(high - low == 1 for low, high in pairwise(distinct))
        or all("%" in text for text in column if text)
        or any(re.match(r"0\d", text) for text in column)
    )


def _names(kind: re.Pattern[str], header: str) -> bool:
    """Whether the header's head noun is of the kind: "Rate per Limit" is a rate, and "Rate Class" a class."""
    return bool(kind.search(_QUALIFIER.sub("", header)))
