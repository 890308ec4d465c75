"""A printed table's column headers, and whether they continue those of the piece before."""

import re
from collections.abc import Iterator, Sequence

from ratemill import pdf
from ratemill.manual import printed, sections
from ratemill.manual.sections import Row
from ratemill.manual.table_spec import TableSpec

Headers = tuple[str, ...]
"""Each column's header cells, top to bottom, a line each."""
_LATE_HEADER_ROWS = 3  # rows below the page's own header that are tried as more of it


def headers_of(table: pdf.Table, depth: int) -> tuple[str, ...]:
    lines: list[list[str]] = [[] for _ in table.rows[0]]
    for row in table.rows[:depth]:
        for index, cell in enumerate(row):
            for covered in lines[index : index + cell.span] if cell.text else ():
                covered.append(printed.plain(cell.text))
    return tuple("\n".join(column) for column in lines)


def list_columns(headers: Headers) -> str:
    return "the columns are " + ", ".join(repr(" ".join(header.split())) for header in headers)


def header_candidates(table: pdf.Table, as_set: Headers, spec: TableSpec) -> Iterator[tuple[Headers, int]]:
    """The headers as the page sets them, then with further rows that hold no number; and their depth."""
    depth = table.header_rows
    # A section row just under the header is set like it, but belongs to the body.
    if depth and sections.in_row(table.rows[depth - 1], spec):
        depth -= 1
    headers = as_set if depth == table.header_rows else headers_of(table, depth)
    stub = _stub_header_below(table, depth, headers, spec)
    yield ((stub, *headers[1:]), depth + 1) if stub else (headers, depth)
    for deeper, row in enumerate(table.rows[depth : depth + _LATE_HEADER_ROWS], depth + 1):
        if any(printed.number(cell.text) is not None for cell in row):
            return
        yield headers_of(table, deeper), deeper


def _stub_header_below(table: pdf.Table, depth: int, headers: Sequence[str], spec: TableSpec) -> str | None:
    """The first column's header, where it is printed on a row of its own below the others."""
    if not 0 < depth < len(table.rows) or headers[0]:
        return None
    first, *rest = row = table.rows[depth]
    is_stub = not (
        any(cell.text for cell in rest) or sections.in_row(row, spec) or re.search(r"\d", first.text)
    )
    carried = any(key.carry for key in spec.keys.values())
    return printed.plain(first.text) if is_stub and not carried else None


def continues(headers: Headers, earlier: Headers) -> bool:
    """Whether each column repeats its earlier header, or has none."""
    return len(headers) == len(earlier) and all(
        own in ("", other) for own, other in zip(headers, earlier, strict=True)
    )


def repeats_top(headers: Headers, earlier: Headers, body: Sequence[Row]) -> bool:
    """Whether only the upper lines of the earlier headers are repeated, right above a row of numbers."""
    if len(headers) != len(earlier) or not body:
        return False
    tops = all(
        not own or f"{other}\n".startswith(f"{own}\n") for own, other in zip(headers, earlier, strict=True)
    )
    return tops and all(printed.number(cell.text) is not None for cell in body[0][1:])


def with_unseen_columns(
    headers: Headers, before: pdf.Table, table: pdf.Table, spec: TableSpec
) -> Headers | None:
    """The headers for a piece that fills a column which was blank, and so unseen, on the page before.

    Each earlier column must stand in line with just one of the piece's. A key that is in the first column
    by default must stay there.
    """
    if table.page != before.page + 1:
        return None
    theirs, ours = _extents(before), _extents(table)
    places = [
        [at for at, (low, high) in enumerate(ours) if low < end and start < high] for start, end in theirs
    ]
    moved = {found[0]: header for found, header in zip(places, headers, strict=True) if len(found) == 1}
    by_place = any(key.source == "column" and key.column is None for key in spec.keys.values())
    if len(moved) < len(headers) or (by_place and places[0] != [0]):
        return None
    return tuple(moved.get(at, "") for at in range(len(ours)))


def _extents(table: pdf.Table) -> list[tuple[float, float]]:
    """Where each column starts and ends across the page, going by the rows that fill several."""
    rows = [row for row in table.rows[table.header_rows :] if sum(bool(cell.text) for cell in row) > 1]
    columns = ([row[at].box for row in rows if row[at].span == 1] for at in range(len(table.rows[0])))
    return [
        (min((box.x0 for box in boxes if box), default=0), max((box.x1 for box in boxes if box), default=0))
        for boxes in columns
    ]
