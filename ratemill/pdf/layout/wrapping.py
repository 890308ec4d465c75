"""Tell the next line of a wrapped cell from the next row, where no ruling does."""

import re
from collections.abc import Sequence
from itertools import chain, groupby, pairwise

from ratemill.pdf.layout import tolerances as tol
from ratemill.pdf.layout.body_lines import BodyLines
from ratemill.pdf.layout.drawing_order import goes_back
from ratemill.pdf.layout.lines import Phrase, TextLine, lines_of, phrases_of
from ratemill.pdf.layout.patterns import CONNECTING_WORDS, SECTION_END

_ITEM_NUMBER = re.compile(r"\(?(\d{1,3})[.)] ")


def split_by_wrapping(body: BodyLines, band: Sequence[TextLine]) -> list[list[TextLine]]:
    """A band's lines, row by row. With no figures to show the row spacing, its longer steps do."""
    steps = [lower.y - upper.y for upper, lower in pairwise(band)]
    full = sorted(step for step in steps if step > tol.TEXT_ROW_STEP_EMS * band[0].size)
    spacing = body.row_spacing or (full[-1 - int(tol.TEXT_ROW_LONGER_SHARE * len(full))] if full else 0)
    if not body.sweep_of:
        return _rows(body, band, spacing)
    by_sweep: dict[int, list[Phrase]] = {}
    for each in phrases_of(band):
        by_sweep.setdefault(body.sweep_of[each], []).append(each)
    rows: list[list[TextLine]] = []
    # Only a sweep that goes back up shows where its row starts. An author may wrap other cells by hand.
    for is_one_row, found in groupby((by_sweep[at] for at in sorted(by_sweep)), goes_back):
        for phrases in found if is_one_row else [list(chain(*found))]:
            lines = lines_of(phrases)
            before = rows.pop() if rows and not is_one_row and lines[0].y > rows[-1][-1].y else None
            rows += _rows(body, lines, spacing, before)
    return rows


def _rows(
    body: BodyLines, lines: Sequence[TextLine], spacing: float, before: list[TextLine] | None = None
) -> list[list[TextLine]]:
    """`before` is a row that the first lines may be more of."""
    rows = [before] if before else []
    for index, line in enumerate(lines):
        following = lines[index + 1 : index + tol.CELL_LINES]
        if rows and (
            _is_drawn_within(body, rows[-1], [line, *following])
            or _continues_row(body, rows[-1], line, spacing, following)
        ):
            rows[-1].append(line)
        else:
            rows.append([line])
    return rows


def _is_drawn_within(body: BodyLines, row: Sequence[TextLine], rest: Sequence[TextLine]) -> bool:
    """Whether some of a sweep's lower lines are drawn before the row above is finished."""
    return (
        bool(body.sweep_of)
        and min(each.order for each in phrases_of(rest)) < max(each.order for each in phrases_of(row))
        and not body.figure_columns(row) & body.figure_columns(rest[:1])
    )


def count_row_starts(body: BodyLines, band: Sequence[TextLine]) -> int:
    """How many lines run to the last column, like a row, under cells that they do not read on from."""
    count, above = 0, dict[int, Phrase]()
    for line in band:
        pairs = [(above[at], each) for each in line.phrases if (at := body.columns_of[each].start) in above]
        is_full = all(
            at in body.filled_columns([line]) for at in above if at > body.columns_of[line.phrases[0]].start
        )
        count += (
            len(pairs) > 1
            and is_full
            and not any(
                lower.drawn_after(upper)
                or is_unfinished(upper)
                or lower.text[0] == "("
                or (lower.text[0].islower() and not upper.text[0].islower())
                for upper, lower in pairs
            )
        )
        for each in line.phrases:
            at = body.columns_of[each].start
            is_rest = at in above and each.text[0].islower() and not above[at].text[0].islower()
            above[at] = above[at] if is_rest else each
    return count


def _continues_row(
    body: BodyLines, row: Sequence[TextLine], line: TextLine, spacing: float, following: Sequence[TextLine]
) -> bool:
    """Whether a line is more of the row above it.

    A figure under a figure starts a row. Otherwise the spacing decides, as wrapped text is set closer
    than rows are; failing that the order of drawing, and last the words themselves.
    """
    step, size = line.y - row[-1].y, line.size
    above = {body.columns_of[each].start: each for each in phrases_of(row)}
    pairs = [(above[at], each) for each in line.phrases if (at := body.columns_of[each].start) in above]
    if any(upper.is_figure and lower.is_figure and not is_unfinished(upper) for upper, lower in pairs):
        return False
    if step < tol.STAGGERED_LINE_EMS * size:
        return True
    if (
        (0 in body.filled_columns([line]) or line.phrases[0].is_text)
        and len(line) > 1
        and _is_new_labelled_row(body, row, line, pairs)
    ):
        return False
    if _is_next_item(row[0], line) or _starts_next_label(body, row, line, following):
        return False
    if any(_differ_in_type(*pair) for pair in pairs) or step > tol.NEW_ROW_EMS * size:
        return False
    if (
        step < tol.CELL_WRAP_SPACINGS * spacing
        and spacing < tol.TRUSTED_ROW_SPACING_EMS * size
        and (body.row_spacing or step < tol.TEXT_CELL_WRAP_EMS * size)
    ):
        return True
    if (
        spacing > tol.PADDED_ROW_SPACING_EMS * size
        and step > tol.PADDED_ROW_SPACINGS * spacing
        and not any(lower.text[0].islower() for _, lower in pairs)
    ):
        return False
    if body.figure_columns(row) and body.figure_columns([line]) and 0 in body.filled_columns([line]):
        return False
    if not pairs or _opens_next_row(body, line, step, following):
        return False
    last_drawn = max(each.words[-1].order for each in phrases_of(row))
    if all(lower.drawn_after(upper) for upper, lower in pairs) and pairs[0][1].words[0].order < last_drawn:
        return True
    return all(_reads_on(body, upper, lower, row, line, following) for upper, lower in pairs)


def _is_next_item(upper: TextLine, lower: TextLine) -> bool:
    """Whether two lines are numbered in turn, as "37." and "38." are, and the lower has several cells."""
    one, other = (_ITEM_NUMBER.match(line.text) for line in (upper, lower))
    return bool(one and other and int(other[1]) == int(one[1]) + 1) and len(lower) > 1


def _starts_next_label(
    body: BodyLines, row: Sequence[TextLine], line: TextLine, following: Sequence[TextLine]
) -> bool:
    """A lone line under a finished row, with a capital, that the next row of figures reads on from."""
    if (
        len(line) > 1
        or not following
        or not (body.figure_columns(row[-1:]) and body.figure_columns(following[:1]))
    ):
        return False
    label, rest = line.phrases[0], following[0].phrases[0]
    return (
        label.text[0].isupper()
        and rest.text[0].islower()
        and label.overlaps(rest)
        and not is_unfinished(row[-1].phrases[0])
    )


def _differ_in_type(upper: Phrase, lower: Phrase) -> bool:
    smaller = lower.size < tol.NOTE_SIZE_EMS * upper.size and lower.text[0].isupper()
    return upper.bold != lower.bold or smaller


def _is_new_labelled_row(
    body: BodyLines, row: Sequence[TextLine], line: TextLine, pairs: Sequence[tuple[Phrase, Phrase]]
) -> bool:
    """A line with a label starts a row under a dash that stands for a figure, or under "Outlays:"."""
    if len(row[-1]) == 1 and SECTION_END.search(row[-1].text) and not line.phrases[-1].is_text:
        return True
    if (
        body.figure_columns(row)
        and body.figure_columns([line])
        and any(
            not body.columns_of[lower].start
            and lower.text[0].isupper()
            and not (lower.drawn_after(upper) or is_unfinished(upper))
            for upper, lower in pairs
        )
    ):
        return True
    return any(
        not (upper.is_text or lower.is_text or is_unfinished(upper) or lower.text.startswith("("))
        for upper, lower in pairs
    )


def _opens_next_row(body: BodyLines, line: TextLine, step: float, following: Sequence[TextLine]) -> bool:
    """Whether a line of text is nearer to the row of figures below it than to the one above."""
    for upper, lower in pairwise([line, *following]):
        if body.figure_columns([upper]) or lower.y - upper.y >= tol.CELL_WRAP_SPACINGS * step:
            break
        if body.figure_columns([lower]):
            return True
    return False


def _reads_on(
    body: BodyLines,
    upper: Phrase,
    lower: Phrase,
    row: Sequence[TextLine],
    line: TextLine,
    following: Sequence[TextLine],
) -> bool:
    """Whether the words themselves show that a phrase carries on from the one above.

    The signs are an upper line with no room for the next word, a start in lower case or an indent, and
    a line that fills other columns than its row does.
    """
    if upper.text.endswith(":") or upper.is_figure:
        return False
    x0, x1 = body.columns.extents[body.columns_of[upper].start]
    first = lower.words[0]
    full = upper.x1 - upper.x0 + first.x1 - first.x0 + first.space > tol.FULL_CELL_SHARE * (x1 - x0)
    filled = len(body.filled_columns(row))
    partial = len(body.filled_columns([line])) < filled or filled < len(line)
    if is_unfinished(upper) or (lower.text[0].islower() and not upper.text[0].islower()):
        return partial or full
    if lower.text[0].islower() or lower.text[0] == "(":
        return full and (partial or len(upper.words) >= tol.WRAPPED_CELL_WORDS)
    if not full or len(upper.words) == 1 or len(line) >= filled:
        return False
    if body.columns_of[lower].start:
        return 0 not in body.filled_columns([line])
    indent = tol.ROW_LABEL_INDENT_EMS * lower.size
    indented = lower.x0 > upper.x0 + indent
    opens_section = bool(following) and following[0].x0 > lower.x0 + indent
    return len(line) == 1 and not opens_section and (indented or lower.drawn_after(upper))


def is_unfinished(phrase: Phrase) -> bool:
    """It stops where no cell would: at a comma, a dash or a connecting word. "1.50-" is a negative figure."""
    broken = phrase.text.endswith((",", "-", "/", "–")) and any(map(str.isalnum, phrase.text))
    return (broken and not re.fullmatch(r"[\d,]*\.\d+-", phrase.text)) or (
        len(phrase.words) > 1 and phrase.words[-1].text in CONNECTING_WORDS
    )
