"""Set paragraphs aside, so that columns of prose are not taken for a table or for part of one."""

from collections.abc import Sequence

from ratemill.pdf.layout import tolerances as tol
from ratemill.pdf.layout.lines import Phrase, lines_of, most
from ratemill.pdf.layout.patterns import FIGURE, LIST_MARKER
from ratemill.pdf.layout.rulings import Rulings


def paragraphs(phrases: Sequence[Phrase], page_width: float, rulings: Rulings) -> list[list[Phrase]]:
    """The phrases of each paragraph: long lines, one under another, that fill one width and read on."""
    candidates: list[list[Phrase]] = []
    for each in sorted(phrases, key=lambda each: each.y):
        if not each.is_text:
            continue
        above = (
            lines for lines in reversed(candidates[-tol.OPEN_PARAGRAPHS :]) if _is_next_line(lines, each)
        )
        if paragraph := next(above, None):
            paragraph.append(each)
        elif (
            len(each.words) >= tol.PROSE_LINE_WORDS and each.x1 - each.x0 > tol.PROSE_WIDTH_SHARE * page_width
        ):
            candidates.append([each])
    found = [lines for lines in candidates if _reads_as_prose(lines) and not _is_row_labels(lines, phrases)]
    return [lines for lines in found if not _is_cell(lines, phrases, rulings)]


def _is_cell(lines: Sequence[Phrase], phrases: Sequence[Phrase], rulings: Rulings) -> bool:
    """A paragraph is a table's if it is drawn in turn with two cells beside it, or one within a frame."""
    first = lines[0]
    level = [each for each in phrases if each.x1 < first.x0 and first.top < each.y < lines[-1].bottom]
    if any(
        first.drawn_after(one)
        and one.drawn_after(other)
        and other.x1 < one.x0
        and len(one.words) < tol.PROSE_LINE_WORDS
        for one in level
        for other in level
    ):
        return True
    for other in phrases if len(rulings.horizontal) >= tol.FRAME_RULINGS else ():
        if (
            first.top < other.y < lines[-1].bottom
            and not (other.overlaps(first) or LIST_MARKER.fullmatch(other.text))
            and any(
                each.drawn_after(other) if other.x < each.x else other.drawn_after(each) for each in lines
            )
        ):
            over = [each for each in rulings.horizontal if each.covers(other.x) and each.covers(first.x)]
            below = next((each for each in over if each.at > first.y), None)
            frame = [each for each in over if below and each.is_as_wide_as(below)]
            if len(frame) >= tol.FRAME_RULINGS and frame[0].at < first.y:
                return True
    return False


def _is_next_line(paragraph: Sequence[Phrase], phrase: Phrase) -> bool:
    """Whether a phrase is one line below a paragraph, in the same type and about the same margins."""
    last, size = paragraph[-1], phrase.size
    return (
        tol.PROSE_MIN_SPACING_EMS * size < phrase.y - last.y < tol.PROSE_MAX_SPACING_EMS * size
        and abs(last.size - size) < tol.PROSE_SIZE_CHANGE_EMS * size
        and abs(phrase.x0 - last.x0) < tol.PROSE_INDENT_EMS * size
        and phrase.x1 < max(each.x1 for each in paragraph) + tol.PROSE_RAGGED_EMS * size
    )


def _reads_as_prose(lines: Sequence[Phrase]) -> bool:
    """Most lines fill the width, and many start in lower case, in the middle of a sentence."""
    width = max(each.x1 - each.x0 for each in lines)
    full = sum(
        each.x1 - each.x0 > tol.PROSE_FULL_WIDTH_SHARE * width and len(each.words) >= tol.PROSE_LINE_WORDS
        for each in lines
    )
    lower_case = sum(each.text[0].islower() for each in lines[1:])
    filled = full >= max(tol.PROSE_FULL_LINES, tol.PROSE_FULL_LINES_SHARE * len(lines))
    return filled and lower_case >= max(tol.PROSE_LOWER_CASE_LINES, tol.PROSE_LOWER_CASE_SHARE * len(lines))


def _is_row_labels(lines: Sequence[Phrase], phrases: Sequence[Phrase]) -> bool:
    """Long wrapped labels read like a paragraph, but the cells beside them are exactly level."""
    beside = [each for each in phrases if lines[0].top < each.y < lines[-1].bottom and each not in lines]
    others = lines_of(beside)
    valued = most(bool(FIGURE.fullmatch(line.phrases[-1].words[-1].text)) for line in others)
    rows = [line for line in others if valued or len(line.phrases[0].words) < tol.PROSE_LINE_WORDS]
    level = sum(
        any(abs(row.y - each.y) < tol.EXACTLY_LEVEL_EMS * each.size for each in lines) for row in rows
    )
    return bool(rows) and level >= tol.ROW_LABELS_LEVEL_SHARE * len(rows)
