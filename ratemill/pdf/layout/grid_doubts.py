"""Signs, in a table's own cells, that it was not laid out as the page shows it.

These read the finished table, and share no rule with the layout that they check.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from ratemill.pdf.layout import doubt_tolerances as tol
from ratemill.pdf.layout.patterns import FIGURE, LIST_MARKER, PLACEHOLDER
from ratemill.pdf.model import Cell, Doubt, Table

_NUMBER = re.compile(r"\(?[-+−–]?[$€£₹]?[-+−–]?\(?(\d[\d,]*(\.\d+)?|\.\d+)%?\)?%?[*†‡]*")
_THOUSANDS = re.compile(r"(?<![\d.,])\d{1,3}( \d{3})+(?!\d)")
_DETACHED = re.compile(r"(?<=[$€£₹]) | (?=%)")
_WORD = re.compile(r"[^\W\d]{3,}")
_UNKNOWN_IN_WORD = re.compile(r"\ufffd[\ufffd\d.]|\d\ufffd")  # a lone one is a bullet or a tick
_FIELD = re.compile(r"[^\W\d]:(\s+\D|\s*[$€£]|$)")
_READS_ON = re.compile(r"[a-z•(]")
_PERIOD = re.compile(r"(19|20)\d\d([-–/]\d+)?|\d\d?[-./]\d\d?[-./]\d{2,4}|\d+ ?[-–] ?\d+")
_AMOUNT = re.compile(r"[$€£]\s?\d|\d+%")  # opens a benefit, such as "$25 copay"
_RAISED_CENTS = re.compile(r"[$€£]\s?[\d,]+[⁰¹²³⁴-⁹]{2}")
_UNITS = re.compile(r"\D*000\D*")
_DIGITS = re.compile(r"\d[\d,]*")
_SIGNS = frozenset("-−–()")


def grid_doubts(table: Table) -> Iterator[Doubt]:
    numeric = figure_columns(table)
    yield from _two_figures(table)
    yield from _parted_signs(table, numeric)
    yield from _changes_of_type(table, numeric)
    yield from _second_headers(table, numeric)
    yield from _bare_columns(table, numeric)
    yield from _stray_columns(table)
    yield from _figures_in_header(table, numeric)
    yield from _header_in_body(table, numeric)
    yield from _odd_header(table)
    yield from _broken_rows(table, numeric)
    yield from _slipped_figures(table, numeric)
    for down, row in enumerate(table.rows):
        for across, cell in enumerate(row):
            if _UNKNOWN_IN_WORD.search(cell.text):
                yield Doubt("unknown_letter", "its font does not say what some letters are", down, across)
            if _RAISED_CENTS.fullmatch(cell.text):
                yield Doubt(
                    "two_figures", "its raised digits are taken as a note, but may be cents", down, across
                )


def is_figure(text: str) -> bool:
    return bool(FIGURE.fullmatch(text))


def is_number(text: str) -> bool:
    """One number, and not a range or a date."""
    return bool(_NUMBER.fullmatch(text.replace(" ", "")))


def figure_columns(table: Table) -> list[int]:
    """The columns whose body cells are mostly figures."""
    found = []
    for at in range(len(table.rows[0])):
        kinds = [is_figure(cell.text) for _, cell in filled(table, at)]
        if kinds and sum(kinds) >= tol.FIGURE_COLUMN_SHARE * len(kinds):
            found.append(at)
    return found


def filled(table: Table, column: int) -> list[tuple[int, Cell]]:
    """A column's body cells with their rows, but for blanks, placeholders and cells that span."""
    cells = ((at, row[column]) for at, row in enumerate(table.rows) if at >= table.header_rows)
    return [
        (at, cell)
        for at, cell in cells
        if cell.text and cell.span == 1 and not PLACEHOLDER.fullmatch(cell.text)
    ]


def _two_figures(table: Table) -> Iterator[Doubt]:
    """Numbers with only a space between them. A range, a list or a figure with a bracketed one is sound."""
    for down in range(table.header_rows, len(table.rows)):
        for across, cell in enumerate(table.rows[down]):
            if " " not in cell.text or _WORD.search(cell.text):
                continue
            parts = _THOUSANDS.sub("0", _DETACHED.sub("", cell.text)).split()
            if any(_are_apart(one, other) for one, other in pairwise(parts)):
                yield Doubt("two_figures", f"two figures stand in one cell: {cell.text!r}", down, across)


def _are_apart(one: str, other: str) -> bool:
    is_aside = other.startswith("(") and not one.startswith("(")
    is_range = other[0] in "-–" and one[0] not in "-–" and "." not in one
    return bool(
        _NUMBER.fullmatch(one)
        and _NUMBER.fullmatch(other)
        and not (one.endswith(",") or is_aside or is_range)
    )


def _parted_signs(table: Table, numeric: Sequence[int]) -> Iterator[Doubt]:
    """A figure with half a pair of brackets, or beside a rare dash that has no column, may be negative."""
    header, body = table.rows[: table.header_rows], table.rows[table.header_rows :]
    for at in numeric:
        figures = filled(table, at)
        after = [row[at + 1].text for row in body if at + 1 < len(row) and row[at + 1].text]
        has_signs = (
            bool(header)
            and _SIGNS.issuperset(after)
            and len(after) < tol.RANGE_ROWS_SHARE * len(figures)
            and not any(cell.text for row in header for cell in row[at + 1 : at + 2])
        )
        for down, cell in figures:
            is_signed = has_signs and any(each.text for each in table.rows[down][at + 1 : at + 2])
            is_open = cell.text.count("(") != cell.text.count(")") and not LIST_MARKER.fullmatch(cell.text)
            if (is_signed or is_open) and is_number(cell.text):
                yield Doubt("parted_sign", f"{cell.text!r} may have lost a bracket or a minus", down, at)


def _second_headers(table: Table, numeric: Sequence[int]) -> Iterator[Doubt]:
    """A later row that repeats the row labels' header, or has the only years, may head other figures."""
    names = {row[0].text for row in table.rows[: table.header_rows] if _WORD.search(row[0].text)}
    values = [at for at in numeric if at]
    periods = {
        at: [down for down, cell in filled(table, at) if _PERIOD.fullmatch(cell.text)] for at in values
    }
    for down in range(table.header_rows + 1, len(table.rows) - 1):
        row = table.rows[down]
        if (
            len(values) >= tol.HEADER_WORDS
            and all(row[at].text for at in values)
            and (row[0].text in names or all(periods[at] == [down] for at in values))
        ):
            text = " ".join(cell.text for cell in row if cell.text)
            yield Doubt("changes_type", f"the row {text!r} may be the header of the rows under it")


def _changes_of_type(table: Table, numeric: Sequence[int]) -> Iterator[Doubt]:
    """A row of words across columns of figures is another table's header, or a note."""
    values = [at for at in numeric if at]
    for down in range(max(table.header_rows, 1), len(table.rows)):
        row = table.rows[down]
        words = [row[at].text for at in values if _WORD.search(row[at].text) and row[at].span == 1]
        is_header = len(set(words)) >= max(tol.HEADER_WORDS, tol.HEADER_WORDS_SHARE * len(values))
        if is_header and not any(is_figure(row[at].text) or _AMOUNT.match(row[at].text) for at in values):
            yield Doubt("changes_type", "a row of words, like a header, stands among the figures", down)
    for across in range(1, len(table.rows[0])):
        cells = filled(table, across)
        runs = [
            at for (_, one), (at, other) in pairwise(cells) if is_figure(one.text) != is_figure(other.text)
        ]
        if len(runs) == 1:
            before = sum(at < runs[0] for at, _ in cells)
            words = [cell.text for _, cell in cells if not _DIGITS.search(cell.text)]
            if min(before, len(cells) - before, len(set(words))) >= tol.CHANGED_RUN_CELLS:
                yield Doubt("changes_type", "the column changes between figures and words", runs[0], across)


def _bare_columns(table: Table, numeric: Sequence[int]) -> Iterator[Doubt]:
    """Columns of figures that no header cell covers. Row labels, on the left, often have none."""
    covered = {
        at
        for row in table.rows[: table.header_rows]
        for start, cell in enumerate(row)
        if cell.text
        for at in range(start, start + cell.span)
    }
    for across in numeric:
        is_label = not any(at < across for at in covered.intersection(numeric))
        is_amount = all(_NUMBER.fullmatch(cell.text) for _, cell in filled(table, across))
        if covered and across not in covered and (not is_label or (is_amount and across > min(covered))):
            yield Doubt("no_header", "no header stands over this column of figures", None, across)


def _stray_columns(table: Table) -> Iterator[Doubt]:
    """A few cells with no label of their own, each in a row that lacks a cell beside it, may belong there."""
    header, body = table.rows[: table.header_rows], table.rows[table.header_rows :]
    width = len(table.rows[0])
    for at in range(width) if header else ():
        rows = [
            row
            for row in body
            if row[at].text and row[at].span == 1 and sum(bool(cell.text) for cell in row) > 1
        ]
        if (
            0 < len(rows) < tol.STRAY_SHARE * len(body)
            and not any(row[at].text for row in header)
            and any(not any(row[near].text for row in rows) for near in (at - 1, at + 1) if 0 <= near < width)
        ):
            yield Doubt("no_header", "the few cells of this column may belong to the next", None, at)


def _figures_in_header(table: Table, numeric: Sequence[int]) -> Iterator[Doubt]:
    """A header's last row that is set out like the figures below it is likely the first of them."""
    if not 0 < table.header_rows < len(table.rows):
        return
    last, first = table.rows[table.header_rows - 1 : table.header_rows + 1]
    alike = [at for at in numeric if "." in first[at].text and shape(last[at].text) == shape(first[at].text)]
    if alike and len(alike) > len(numeric) / 2:
        yield Doubt(
            "figures_in_header", "the header's last row looks like a row of figures", table.header_rows - 1
        )


def _header_in_body(table: Table, numeric: Sequence[int]) -> Iterator[Doubt]:
    """A first row whose cells, such as units or years, are unlike all those below may be more header."""
    values = [cells for at in numeric if at and len(cells := filled(table, at)) > tol.UNLIKE_ROWS]
    firsts = [
        (_kind(cells[0][1].text), {_kind(cell.text) for _, cell in cells[1:]})
        for cells in values
        if cells[0][0] == table.header_rows
    ]
    unlike = sum(kind not in below for kind, below in firsts)
    if unlike >= max(tol.HEADER_WORDS, tol.HEADER_WORDS_SHARE * len(firsts)):
        reason = "the first row is unlike the figures below it, and may be part of the header"
        yield Doubt("changes_type", reason, table.header_rows)


def _kind(text: str) -> str:
    if _PERIOD.fullmatch(text):
        return "period"
    return "figure" if _DIGITS.search(text) and not _UNITS.fullmatch(text) else "word"


def _odd_header(table: Table) -> Iterator[Doubt]:
    """Signs that the header has taken in a title, or that its cells stand over the wrong columns."""
    header, body = table.rows[: table.header_rows], table.rows[table.header_rows :]
    spans = [
        (down, set(range(at, at + cell.span)))
        for down, row in enumerate(header)
        for at, cell in enumerate(row)
        if cell.text
    ]
    for down, columns in spans:
        if any(
            above < down and columns & other and not columns <= other and len(other) > 1
            for above, other in spans
        ):
            yield Doubt("odd_header", "this header cell straddles the one above it", down, min(columns))
    for down, row in enumerate(header[:-1]):
        for at, cell in enumerate(row):
            if _FIELD.search(cell.text) and not all(
                each.text.endswith(":") for each in header[-1] if each.text
            ):
                yield Doubt("odd_header", f"{cell.text!r} looks like a title, and not a header", down, at)
    used = {at for row in body for at, cell in enumerate(row) if cell.text}
    own = {min(columns) for _, columns in spans if len(columns) == 1}
    for at in sorted(own - used) if body else ():
        if any(near in used - own and near for near in (at - 1, at + 1)):
            yield Doubt(
                "odd_header", "this header has no cells, and the column beside it no header", None, at
            )
    unnamed = used.difference(*(columns for _, columns in spans))
    if body and own - used and any(at > min(own - used) + 1 for at in unnamed):
        yield Doubt(
            "odd_header", "one header has no cells and a later column no header, so all may be shifted"
        )


def _broken_rows(table: Table, numeric: Sequence[int]) -> Iterator[Doubt]:
    """A row with no label and no figure, is likely part of the one above if it reads on, or is rare."""
    body = table.rows[table.header_rows :]
    unlabelled = [row for row in body if not row[0].text]
    is_rare = len(unlabelled) < tol.STRAY_SHARE * len(body) and all(row[0].row_span == 1 for row in body)
    for down in range(table.header_rows + 1, len(table.rows)):
        above, row = table.rows[down - 1 : down + 1]
        texts = [(at, cell.text) for at, cell in enumerate(row) if cell.text]
        if not texts or row[0].text or any(is_figure(row[at].text) for at in numeric):
            continue
        if all(above[at].text for at, _ in texts) and (
            any(_READS_ON.match(text) for _, text in texts)
            or (is_rare and len(texts) == 1 == row[texts[0][0]].span)
        ):
            yield Doubt("broken_row", "this row seems to be the rest of the row above", down, texts[0][0])


def _slipped_figures(table: Table, numeric: Sequence[int]) -> Iterator[Doubt]:
    """The one row with no label, whose figures just fill the gaps of the row above, has slipped from it."""
    unlabelled = [down for down in range(table.header_rows, len(table.rows)) if not table.rows[down][0].text]
    if len(unlabelled) >= tol.STRAY_SHARE * (len(table.rows) - table.header_rows):
        return
    for down in unlabelled:
        above, row = table.rows[down - 1 : down + 1] if down > table.header_rows else ((), ())
        ours, theirs = ({at for at in numeric if at and each and each[at].text} for each in (row, above))
        if ours and theirs and ours.isdisjoint(theirs) and above[0].row_span == 1:
            for at in sorted(ours):
                yield Doubt("broken_row", "this column's figures may have slipped from their rows", None, at)


def shape(text: str) -> tuple[bool, int, bool]:
    """What the figures of one column share: being figures, their decimals, and a percent sign."""
    decimals = re.search(r"\.(\d+)", text)
    return is_figure(text), len(decimals[1]) if decimals else 0, "%" in text
