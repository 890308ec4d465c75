"""Find a sheet's tables: cut it at every blank row and column, then join what is one table."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import dropwhile, pairwise

from ratemill.sheets.block import Block, is_prose, mostly
from ratemill.sheets.grid import Entry, Grid, Place
from ratemill.sheets.headers import has_digit, header_depth, signs_of_header

_SPACER_LINES = 2
"""Blank rows or columns, at most, that a table may have inside it and raise no doubt."""
_NAMES_FIGURES = re.compile(r"\b(rate|factor|amount|value|percent|cost|price|weight)s?$", re.IGNORECASE)
_ROWS_AT_HAND = 30  # at each end of a table, to judge whether more rows belong to it


@dataclass
class Found:
    block: Block
    depth: int
    """Of its header."""
    doubts: list[tuple[str, str, int | None]] = field(default_factory=list)
    """Each kind and reason, with the sheet's row from which it holds."""
    set_aside: list[Place] = field(default_factory=list)

    @property
    def body(self) -> list[int]:
        return self.block.rows[self.depth :]

    def extend(self, places: Iterable[Place]) -> None:
        """Add rows below. The middle of a long table is set aside, so that each addition costs the same."""
        block = self.block + Block(self.block.grid, places)
        middle = set(block.rows[_ROWS_AT_HAND:-_ROWS_AT_HAND])
        self.set_aside += (place for place in block.places if place[0] in middle)
        self.block = block.within(row for row in block.rows if row not in middle)

    def whole(self) -> "Found":
        return Found(self.block + Block(self.block.grid, self.set_aside), self.depth, self.doubts)


def filled_places(grid: Grid) -> set[Place]:
    """A merged cell fills its first column, and the rest only if it leads up to another cell.

    So a title that is merged over two tables does not join them.
    """
    places = set(grid.cells)
    for (row, column), merged in grid.merged.items():
        if column == merged.left or grid.at((row, merged.right + 1)):
            places.add((row, column))
    return places


def find_tables(grid: Grid, places: Iterable[Place]) -> list[Found]:
    """The tables among these cells. What they leave out is text."""
    whole = Block(grid, places)
    blocks, apart = _joined_across([*_cut(whole)] if whole.places else [])
    parts = [part for block in blocks for each in _at_headers(block) for part in _trimmed(each)]
    labels = Block(grid, set(whole.places).difference(*(part.places for part in parts)))
    tables: list[Found] = []
    for part in sorted(parts, key=lambda each: each.places[0]):
        _add(part, tables, labels)
    tables = [each for each in map(_without_remarks, map(Found.whole, tables)) if _is_table(each)]
    for place, other in apart:
        reason = f"the columns from {grid.address(other)} are read as another table, but may be more of this"
        for each in tables:
            each.doubts += [("spacer", reason, None)] * (place in each.block.places)
    return tables


def _runs(block: Block, axis: int) -> list[Block]:
    """The block's parts between blank rows (axis 0) or blank columns (axis 1)."""
    lines = sorted({place[axis] for place in block.places})
    run_of = {line: line - at for at, line in enumerate(lines)}
    runs: dict[int, list[Place]] = {}
    for place in block.places:
        runs.setdefault(run_of[place[axis]], []).append(place)
    return [Block(block.grid, places) for places in runs.values()] if len(runs) > 1 else [block]


def _cut(whole: Block) -> Iterator[Block]:
    """Blocks with no blank row or column. A line of text that bridges a blank column is taken off."""
    waiting = [whole]
    while waiting:
        block = waiting.pop()
        parts = max(_runs(block, 0), _runs(block, 1), key=lambda each: len(each) > 1)
        if len(parts) == 1:
            inner = _without_ends(block, block.lone)
            if inner.places and len(_runs(inner, 1)) > 1:
                parts = [inner, *(block.within([row]) for row in block.rows if row not in inner.lines)]
        if len(parts) > 1:
            waiting += parts
        elif block.rows:
            yield block


def _without_ends(
    block: Block, top: Callable[[int], object], bottom: Callable[[int], object] | None = None
) -> Block:
    return block.within(dropwhile(bottom or top, reversed([*dropwhile(top, block.rows)])))


def _trimmed(block: Block) -> Iterator[Block]:
    """A block without its titles and notes, unless nothing else is there."""
    inner = _without_ends(block, block.is_label, block.is_note)
    if len(inner.columns) > 1:
        yield inner


def _joined_across(blocks: Sequence[Block]) -> tuple[list[Block], list[tuple[Place, Place]]]:
    """Blocks joined over spacer columns, and a cell of each pair that is left apart without good cause."""
    joined: list[Block] = []
    owner: dict[Place, int] = {}
    apart: list[tuple[Place, Place]] = []
    for block in sorted(blocks, key=lambda each: (each.bounds.left, each.bounds.top)):
        rows = [row for row in block.rows if any(each.is_value for each in block.lines[row].values())]
        rows = rows or [row for row in block.rows if len(block.columns) == 1 or not block.is_label(row)]
        reach = range(block.bounds.left - 2, block.bounds.left - 3 - _SPACER_LINES, -1)
        near = [owner[row, column] for column in reach for row in rows if (row, column) in owner]
        at = len(joined)
        verdict: bool | None = False
        if near and mostly(row in joined[near[0]].lines for row in rows):
            verdict = _belongs(joined[near[0]], block, rows)
        if verdict:
            at = near[0]
            joined[at] += block
        else:
            joined.append(block)
        if verdict is None:
            left = joined[near[0]]
            row = next(row for row in reversed(rows) if row in left.lines)
            apart.append(((row, min(left.lines[row])), block.places[0]))
        owner |= dict.fromkeys(block.places, at)
    return joined, apart


def _belongs(left: Block, right: Block, rows: Sequence[int]) -> bool | None:
    """Whether a block is more columns of the one to its left, and has no keys of its own. None if unsure."""
    first = right.column(right.columns[0], rows)
    if not first:
        return False
    if len(left.columns) == 1:
        return not mostly(map(is_prose, left.column(left.columns[0]))) or len(rows) > 1
    own = [row for row in left.rows if not left.is_label(row)]
    if not mostly(each.is_value for each in first):
        is_alongside = abs(len(rows) - len(own)) <= 1 and (len(rows) > 1 or len(own) == 1)
        if len(own) == 1 and len(rows) == 1:  # a header that stands apart from its body
            return first[0].text != left.lines[own[0]][min(left.lines[own[0]])].text
        return len(right.columns) == 1 and is_alongside and not mostly(map(is_prose, first))
    if len(right.columns) == 1:
        return True
    heads = [_heads(each) for each in (left, right)]
    corner = heads[1].get(right.columns[0])
    if corner and corner in heads[0].values():
        return corner != heads[0].get(left.columns[0])
    if not set(rows) <= set(own) or not _may_be_keys(first[1:] if len(first) > 3 else first):
        return set(rows) <= set(own)
    second = right.column(right.columns[1], rows)
    if rows[-1] != own[-1] or not second or (right.is_label(right.rows[0]) and left.is_label(left.rows[0])):
        return False
    if _style(first[-1]) != _style(second[-1]):
        return False
    last = left.column(left.columns[-1], own)
    return True if last and _style(last[-1]) == _style(first[-1]) != ("General", False) else None


def _heads(block: Block) -> dict[int, str]:
    """The last row of a block's header."""
    inner = next(_trimmed(block), None)
    depth = header_depth(inner) if inner else 0
    return (
        {at: each.text for at, each in inner.lines[inner.rows[depth - 1]].items()} if inner and depth else {}
    )


def _style(entry: Entry) -> tuple[str, bool]:
    return entry.format, "." in entry.text


def _may_be_keys(entries: Sequence[Entry]) -> bool:
    """Whether figures are in order and without decimals, as ages, limits, codes and dates are."""
    if any("." in each.text for each in entries):
        return False
    numbers = [each.number for each in entries if each.number is not None]
    return numbers in (sorted(numbers), sorted(numbers, reverse=True))


def _at_headers(block: Block) -> Iterator[Block]:
    """A block cut before each row that may start another table, as where no blank row stands between."""
    starts, in_body = [0], False
    corner = next((block.stub(row) for row in block.rows if not block.is_label(row)), None)
    for at, row in enumerate(_without_ends(block, lambda _: False, block.is_label).rows):
        values, stub = block.values(row).values(), block.stub(row)
        has_value = any(each.is_value for each in values)
        stands_out = bool(values) and all(each.bold for each in block.lines[row].values())
        repeats = bool(stub and corner and stub.text == corner.text and at)
        if in_body and (block.is_label(row) or stands_out or repeats or (values and not has_value)):
            starts.append(at)
            in_body = False
        in_body = in_body or (has_value and not stands_out)
    for start, end in pairwise([*starts, len(block.rows)]):
        rows = block.rows[start:end]
        yield Block(block.grid, ((row, column) for row in rows for column in block.lines[row]))


def _add(part: Block, tables: list[Found], labels: Block) -> None:
    """Add a part to the table above it, with the labels between them, or else as a table of its own."""
    above = next((each for each in reversed(tables) if _overlap(each.block, part)), None)
    verdict: bool | None = False
    if above and _lines_up(above, part):
        top, bottom = above.block.bounds.bottom + 1, part.bounds.top
        columns = range(above.block.bounds.left, above.block.bounds.right + 1)
        between = [
            (row, at) for row in range(top, bottom) for at in labels.lines.get(row, ()) if at in columns
        ]
        if verdict := _continues(above, part, titled=bool(between)):
            had_body = bool(above.body)
            above.extend([*between, *part.places])
            above.depth = above.depth if had_body else max(above.depth, header_depth(above.block))
            if bottom - top - len({row for row, _ in between}) > _SPACER_LINES + bool(between):
                reason = f"the rows from {part.grid.address(part.places[0])} stand apart, with no header"
                above.doubts.append(("spacer", f"{reason}, and are read as more of the table above", bottom))
            return
    if above and verdict is None:
        reason = f"the rows from {part.grid.address(part.places[0])} are read as another table"
        above.doubts.append(("spacer", f"{reason}, but may be more of this", None))
    tables.append(Found(part, header_depth(part)))


def _overlap(one: Block, other: Block) -> bool:
    return one.bounds.left <= other.bounds.right and other.bounds.left <= one.bounds.right


def _lines_up(above: Found, part: Block) -> bool:
    """Whether a part keeps to the columns of the table above. A header may lack its corner."""
    upper = above.block
    if upper.bounds.bottom >= part.bounds.top:
        return False
    extra = set(part.columns) - set(upper.columns)
    if not above.body:
        return part.bounds.top - upper.bounds.bottom <= _SPACER_LINES + 1 and len(extra) <= len(upper.columns)
    filled = (each.is_value for column in extra for each in part.column(column))
    return not extra or (min(extra) > upper.columns[0] and not any(filled))


def _continues(above: Found, part: Block, *, titled: bool) -> bool | None:
    """Whether a part's first row is a row of the table above, and no header. None if unsure."""
    upper, row = above.block, part.rows[0]
    line, stub = part.lines[row], part.lines[row].get(above.block.columns[0])
    if not above.body:
        return header_depth(part) == 0
    head = upper.lines[upper.rows[above.depth - 1]] if above.depth else {}
    corners = {each.text for each in upper.column(upper.columns[0], upper.rows[: above.depth])}
    values = {column: each for column, each in line.items() if column != upper.columns[0]}
    if (stub and stub.text in corners) or all(
        at in head and head[at].text == each.text for at, each in values.items()
    ):
        return False
    stubs = upper.column(upper.columns[0], above.body)
    if stub and (stub.is_figure or any(stub.text == each.text for each in stubs)):
        return True
    is_bold = all(each.bold for each in values.values())
    if any(each.is_value for each in values.values()):
        if len(part.rows) == 1 or part.columns[0] != upper.columns[0] or not header_depth(part):
            return True
        lacks_corner = stub is None and len(stubs) == len(above.body)
        signs = signs_of_header(part, row)
        return False if lacks_corner or (signs > 1 and (titled or is_bold)) else None if titled else True
    if is_bold and len(part.rows) > 1:
        return False
    if head and all(each.bold for each in head.values()) and not (titled and len(part.rows) > 1):
        return True
    if any(each.text == other.text for at, each in values.items() for other in upper.column(at, above.body)):
        return True
    if stub and stubs and mostly(map(has_digit, stubs)):
        return has_digit(stub) and not titled
    if len(part.rows) == 1:
        return not titled and part.bounds.top == upper.bounds.bottom + 1
    own = part.column(upper.columns[0], part.rows[1:])
    names_figures = any(_NAMES_FIGURES.search(each.text) for each in values.values())
    shares_a_word = any(at in head and head[at].text == each.text for at, each in values.items())
    is_plain = titled or stub is None or names_figures or shares_a_word or mostly(map(has_digit, own))
    return False if is_plain or part.columns != upper.columns else None


def _without_remarks(found: Found) -> Found:
    """Without the last columns that have no header, and words beside only some of the rows."""
    block, last = found.block, found.block.columns[-1]
    remarks = block.column(last)
    is_headed = any(block.grid.at((row, last)) for row in block.rows[: found.depth])
    if not found.depth or is_headed or len(block.columns) < 3 or any(each.is_value for each in remarks):
        return found
    if len(remarks) == len(found.body):
        return found
    rest = Block(block.grid, (each for each in block.places if each[1] < last))
    return _without_remarks(Found(rest, found.depth, found.doubts))


def _is_table(found: Found) -> bool:
    lines = found.block.lines.values()
    return bool(found.body) and (
        len(lines) > 1 or any(each.number is not None for line in lines for each in line.values())
    )
