"""Part a table from the title, fields or prose that were first read as the top of its header."""

import re
from collections.abc import Sequence

from ratemill.pdf.layout import tolerances as tol
from ratemill.pdf.layout.fields import is_field_line
from ratemill.pdf.layout.line_kinds import has_columns, is_data_row
from ratemill.pdf.layout.lines import Phrase, TextLine
from ratemill.pdf.layout.patterns import CAPTION, UNIT_NOTE
from ratemill.pdf.layout.rulings import Ruling, Rulings
from ratemill.pdf.layout.table import TableLayout

_NUMBERED_TITLE = re.compile(r"(table|figure) [A-Z]?[-\d.]+[:.] \w", re.IGNORECASE)


def caption_depth(table: TableLayout, rulings: Rulings) -> int:
    """How many first lines are no part of the table. Its columns must be named below them."""
    in_body = min((each.y for row in table.body for cell in row for each in cell.phrases), default=0)
    header = [line for line in table.lines if line.y < in_body - tol.SAME_LINE_EMS * line.size]
    for depth in reversed(range(1, len(header))):
        named = max(header[depth:], key=len)
        if len(named) > 1 and (
            _is_caption(header[depth - 1], named, table) or _is_over_top_ruling(header, depth, table, rulings)
        ):
            return depth
    return 0


def _is_over_top_ruling(header: Sequence[TextLine], depth: int, table: TableLayout, rulings: Rulings) -> bool:
    """Whether like rulings enclose the rest of the header, and the line above keeps to no column."""
    line, first = header[depth - 1], header[depth]
    if not table.body or any(each.covers(line.y) and each.covers(first.y) for each in rulings.vertical):
        return False
    slack = tol.TOP_RULING_OVERHANG_EMS * line.size
    named = max(header[depth:], key=len)
    foot = rulings.between(header[-1].y, table.body[0][0].phrases[0].y)
    return any(
        top.covers(named.x0, slack)
        and top.covers(named.x1, slack)
        and any(abs(top.start - each.start) + abs(top.end - each.end) < slack for each in foot)
        and (
            not (top.covers(line.x0, slack) and top.covers(line.x1, slack))
            or (
                line.x0 < top.start + slack
                and sum(map(line.phrases[0].overlaps, table.lines[-1].phrases)) > 1
            )
        )
        for top in rulings.between(line.y, first.y)
    )


def _are_panels(named: TextLine, table: TableLayout) -> bool:
    """Whether all the labels, from the first, repeat in blocks. What one line says over them is a title."""
    names = [each.text for each in named.phrases]
    return len(names) == len(table.columns) and any(
        names == names[:size] * (len(names) // size) for size in range(2, len(names) // 2 + 1)
    )


def _starts_label(phrase: Phrase, named: TextLine, table: TableLayout) -> bool:
    """It keeps to one column, and is one line above that column's label."""
    return len(table.columns.under(phrase.x0, phrase.x1)) == 1 and any(
        each.misalignment(phrase) < tol.LABEL_END_ALIGNED_POINTS
        and each.y - phrase.y < tol.LABEL_WRAP_EMS * each.size
        for each in named.phrases
    )


def _is_caption(line: TextLine, named: TextLine, table: TableLayout) -> bool:
    """`named` is the fullest line of the header below it."""
    spans = [table.columns.under(each.x0, each.x1) for each in line.phrases]
    if any(
        span.start == 0 and len(span) > 1 and len(each.words) >= tol.CAPTION_PROSE_WORDS
        for each, span in zip(line.phrases, spans, strict=True)
    ):
        return True
    if len(line) >= len(named) or line.size < named.size * tol.NOTE_SIZE_EMS:
        return False
    if len(line) == 1 and _are_panels(named, table) and not _starts_label(line.phrases[0], named, table):
        return True
    at_left = spans[0].start == 0
    larger = line.size > tol.CAPTION_SIZE_EMS * named.size
    return (
        (at_left and len(line) > 1 and is_field_line(line))
        or (at_left and bool(CAPTION.match(line.text)) and (larger or len(spans[0]) > 1))
        or (larger and ((at_left and len(line) == 1) or bool(UNIT_NOTE.fullmatch(line.phrases[-1].text))))
    )


def frame_break(lines: Sequence[TextLine], rulings: Rulings) -> int:
    """Where some lines part at a table's top or bottom ruling, as what lies beyond is no part of it. Or 0.

    Such text is a caption, or runs past the ruling's ends. The table's other rulings are as wide.
    """
    size = lines[0].size
    slack = tol.TOP_RULING_OVERHANG_EMS * size
    near = rulings.between(lines[0].y - tol.FRAME_REACH_EMS * size, lines[-1].y + tol.FRAME_REACH_EMS * size)
    for top in {(round(each.start), round(each.end)): each for each in near}.values():
        frame = [each for each in near if each.is_as_wide_as(top)]
        start, stop = (sum(line.y < each.at for line in lines) for each in (frame[0], frame[-1]))

        def sticks_out(line: TextLine, top: Ruling = top) -> bool:
            return not (top.covers(line.x0, slack) and top.covers(line.x1, slack))

        inner = lines[start:stop]
        if len(frame) < tol.FRAME_RULINGS or sum(map(has_columns, inner)) <= 1 or any(map(sticks_out, inner)):
            continue
        for at, beyond in ((start, lines[:start][::-1]), (stop, lines[stop:])):
            for line in beyond[: tol.FRAME_LINES]:
                if _NUMBERED_TITLE.match(line.text) or (sticks_out(line) and not is_data_row(line)):
                    return at
                if has_columns(line):
                    break
    return 0
