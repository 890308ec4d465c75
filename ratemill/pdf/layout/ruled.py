"""Find the tables that rulings mark out in both directions. A border is a set of rulings that touch."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from ratemill.pdf.layout import tolerances as tol
from ratemill.pdf.layout.data_rows import opens_with_data
from ratemill.pdf.layout.fields import is_field_line
from ratemill.pdf.layout.line_kinds import has_columns, is_data_row
from ratemill.pdf.layout.lines import Phrase, TextLine, lines_of, phrases_of
from ratemill.pdf.layout.patterns import CAPTION, NOTE
from ratemill.pdf.layout.rulings import Ruling, Rulings
from ratemill.pdf.model import Box

Border = tuple[set[Ruling], list[Ruling]]
"""Its horizontal rulings, and its vertical ones."""


def ruled_areas(rulings: Rulings, phrases: Sequence[Phrase]) -> list[tuple[Box, Rulings]]:
    """The box and rulings of each border that is more than a plain rectangle. Its edges may be open.

    The smallest comes first, so that a table is read before a border that goes round the whole page.
    """
    found = []
    for horizontal, vertical in _joined_blocks(_joined_across_sections(_borders(rulings), phrases), phrases):
        x0, top, x1, bottom = _extent(horizontal, vertical)
        inset = tol.INNER_RULING_POINTS
        if len(horizontal) >= tol.RULED_TABLE_RULINGS or any(
            x0 + inset < ruling.at < x1 - inset for ruling in vertical
        ):
            level = rulings.between(top - tol.BORDER_SLACK_POINTS, bottom + tol.BORDER_SLACK_POINTS)
            inner = [ruling for ruling in level if ruling.start < x1 and ruling.end > x0]
            found.append((Box(x0, top, x1, bottom), Rulings(inner, vertical, rulings.shades)))
    return sorted(found, key=lambda area: (area[0].x1 - area[0].x0) * (area[0].bottom - area[0].top))


def _borders(rulings: Rulings) -> Iterator[Border]:
    """Each set of vertical rulings that horizontal ones connect."""
    borders: list[Border] = []
    slack = tol.TOUCHING_RULINGS_POINTS
    for ruling in rulings.vertical:
        met = {
            each
            for each in rulings.between(ruling.start - slack, ruling.end + slack)
            if each.covers(ruling.at, slack)
        }
        touching = [border for border in borders if not met.isdisjoint(border[0])]
        borders = [border for border in borders if met.isdisjoint(border[0])]
        vertical = [ruling, *(each for border in touching for each in border[1])]
        borders.append((met.union(*(border[0] for border in touching)), vertical))
    return (border for border in borders if border[0])


def _extent(horizontal: set[Ruling], vertical: Sequence[Ruling]) -> Box:
    xs = [
        *(x for ruling in horizontal for x in (ruling.start, ruling.end)),
        *(ruling.at for ruling in vertical),
    ]
    ys = [
        *(y for ruling in vertical for y in (ruling.start, ruling.end)),
        *(ruling.at for ruling in horizontal),
    ]
    return Box(min(xs), min(ys), max(xs), max(ys))


def _joined_across_sections(borders: Iterable[Border], phrases: Sequence[Phrase]) -> list[Border]:
    """Join the parts of a border that a section row cuts, or that box each group of rows by itself.

    A part that has a header is another table.
    """
    joined: list[Border] = []
    for horizontal, vertical in sorted(borders, key=lambda border: _extent(*border).top):
        box = _extent(horizontal, vertical)
        at = next(
            (at for at in reversed(range(len(joined))) if _is_just_above(_extent(*joined[at]), box)), None
        )
        if at is not None:
            upper = _extent(*joined[at])
            between = lines_of(inside(phrases, Box(box.x0, upper.bottom, box.x1, box.top)))
            lines = lines_of(inside(phrases, box))
            tight = box.top - upper.bottom < sum(tol.SECTION_ROW_HEIGHT_EMS * line.size for line in between)
            section = tight and lines and not lines[0].bold
            room = tol.ROW_GROUP_GAP_EMS + tol.SECTION_ROW_HEIGHT_EMS * len(between)
            group = (
                lines
                and box.top - upper.bottom < room * lines[0].size
                and not any(CAPTION.match(line.text) for line in between)
                and opens_with_data(lines, lines_of(inside(phrases, upper)))
            )
            if (section or group) and all(len(line) == 1 for line in between):
                joined[at] = (joined[at][0] | horizontal, joined[at][1] + vertical)
                continue
        joined.append((horizontal, vertical))
    return joined


def _is_just_above(upper: Box, lower: Box) -> bool:
    same_width = abs(upper.x0 - lower.x0) + abs(upper.x1 - lower.x1) < tol.SAME_WIDTH_POINTS
    return same_width and 0 < lower.top - upper.bottom < tol.SECTION_GAP_POINTS


def _joined_blocks(borders: Iterable[Border], phrases: Sequence[Phrase]) -> list[Border]:
    """Join the borders, side by side, of one table's repeated column blocks."""
    joined: list[tuple[Box, Border]] = []  # each with the box of its last block
    for horizontal, vertical in sorted(borders, key=lambda border: _extent(*border).x0):
        box = _extent(horizontal, vertical)
        at = next((at for at, (left, _) in enumerate(joined) if _is_next_block(left, box, phrases)), None)
        if at is None:
            joined.append((box, (horizontal, vertical)))
        else:
            joined[at] = box, (joined[at][1][0] | horizontal, joined[at][1][1] + vertical)
    return [border for _, border in joined]


def _is_next_block(left: Box, right: Box, phrases: Sequence[Phrase]) -> bool:
    """It has the same header, level rows with other labels, and no title of its own."""
    if abs(left.top - right.top) > tol.SAME_WIDTH_POINTS or left.x1 > right.x0:
        return False
    theirs, ours = (lines_of(inside(phrases, box)) for box in (left, right))
    if not 1 < len(ours) <= len(theirs) or len(ours[0]) <= 1 or ours[0].text != theirs[0].text:
        return False
    size = ours[0].size
    above = inside(phrases, right._replace(top=right.top - tol.BLOCK_TITLE_EMS * size, bottom=right.top))
    labels = [{line.phrases[0].text for line in side if is_data_row(line)} for side in (theirs, ours)]
    return (
        not any(each.x0 > left.x1 for each in above)
        and all(
            abs(one.y - other.y) < tol.SPLIT_LEVEL_EMS * size
            for one, other in zip(theirs, ours, strict=False)
        )
        and bool(labels[1])
        and labels[0].isdisjoint(labels[1])
    )


def inside(phrases: Sequence[Phrase], box: Box) -> list[Phrase]:
    """The phrases whose centres are in a box."""
    return [each for each in phrases if box.x0 < each.x < box.x1 and box.top < each.y < box.bottom]


def table_lines(box: Box, rulings: Rulings, phrases: Sequence[Phrase]) -> list[TextLine]:
    """The lines in a ruled area, without the title or notes that it encloses. Empty if it holds no table."""
    lines = lines_of(phrases)
    x0, x1 = box.x0 + tol.INNER_RULING_POINTS, box.x1 - tol.INNER_RULING_POINTS
    divided = [at for at, line in enumerate(lines) if rulings.vertical_xs(x0, x1, line.y)]
    if len(divided) <= 1:
        return lines if _is_one_column(lines, rulings) else []
    first, last = divided[0], max(divided[-1], *(at for at, line in enumerate(lines) if len(line) > 1), 0)
    while first and (
        _belongs_above(lines[:first], lines[first:])
        or _heads_values(lines[first - 1], lines[first:], rulings)
    ):
        first -= 1
    # A section row may be the last to fit on the page.
    rest = lines[last + 1 :]
    if len(rest) <= tol.LAST_SECTION_LINES and all(
        (line.bold or line.text.isupper()) and not NOTE.match(line.text) for line in rest
    ):
        last += len(rest)
    return lines[first : last + 1]


def _is_one_column(lines: Sequence[TextLine], rulings: Rulings) -> bool:
    """A label ruled off from one or more figures below it."""
    if len(lines) <= 1 or any(len(line) > 1 for line in lines):
        return False
    return lines[-1].phrases[0].is_figure and rulings.divides(lines[0].y, lines[-1].y, lines[-1].phrases[0].x)


def _belongs_above(above: Sequence[TextLine], table: Sequence[TextLine]) -> bool:
    """Whether the last of the lines across the top of a ruled area is part of its table."""
    line = above[-1]
    if len(line) > 1 and is_field_line(line):
        return is_field_line(table[0])
    if _is_staggered_label(line, table[0]):
        return True
    return (len(line) > 1 and not _is_run_on(line, table)) or not _is_title(above, table[0])


def _heads_values(line: TextLine, table: Sequence[TextLine], rulings: Rulings) -> bool:
    """A line is a label, and no title, if the ruling under it leaves out the row labels."""
    row_label = max(reversed(table), key=len).phrases[0]
    under = rulings.between(line.y, table[0].y)
    return any(each.covers(line.phrases[0].x) for each in under) and not any(
        each.covers(row_label.x) for each in under
    )


def _is_staggered_label(line: TextLine, below: TextLine) -> bool:
    """A bold label that stands just above others and beside them, as one centred in a tall header does."""
    return (
        line.bold
        and below.bold
        and below.y - line.y < tol.LABEL_WRAP_EMS * min(line.size, below.size)
        and (line.x1 < below.x0 or below.x1 < line.x0)
    )


def _is_run_on(line: TextLine, table: Sequence[TextLine]) -> bool:
    """A few phrases so close together that they are one title, such as "Interest at" and "2.2 Percent"."""
    return len(line) <= tol.RUN_ON_COLUMNS_SHARE * max(map(len, table)) and all(
        right.x0 - left.x1 < tol.RUN_ON_GAP_EMS * line.size for left, right in pairwise(line.phrases)
    )


def _is_title(above: Sequence[TextLine], first: TextLine) -> bool:
    """Text across the top of a ruled area is its title, unless it is a section row straight over data."""
    return (
        len(above) > tol.OPENING_SECTION_LINES or not is_data_row(first) or bool(CAPTION.match(above[0].text))
    )


def with_labels_beside(lines: list[TextLine], box: Box, others: Sequence[Phrase]) -> list[TextLine]:
    """Add the text on either side of a ruled area, if it is level with the rows and is not prose."""
    level = [each for each in others if box.top < each.y < box.bottom]
    taken = phrases_of(lines)
    for side in (
        [each for each in level if each.x1 <= box.x0],
        [each for each in level if each.x0 >= box.x1],
    ):
        beside = lines_of(side)
        matched = sum(
            any(abs(one.y - line.y) < tol.SIDE_LABEL_LEVEL_EMS * line.size for line in lines)
            for one in beside
        )
        enough = max(
            tol.SIDE_LABELS_LEVEL_SHARE * len(beside),
            tol.SIDE_LABELLED_ROWS_SHARE * (sum(map(_has_figures, lines)) or len(lines)),
            tol.SIDE_LABEL_LINES,
        )
        near = any(
            max(box.x0 - one.x1, one.x0 - box.x1) < tol.SIDE_LABEL_GAP_EMS * one.size for one in beside
        )
        prose = sum(
            one.text[0].islower() and len(one.phrases[0].words) >= tol.SIDE_PROSE_WORDS for one in beside
        )
        if near and matched >= enough and prose < tol.SIDE_PROSE_SHARE * len(beside):
            taken += side
    return lines_of(taken)


def _has_figures(line: TextLine) -> bool:
    return any(each.is_figure for each in line.phrases)


def header_above(
    lines: Sequence[TextLine], above: Sequence[TextLine], box: Box, rulings: Rulings
) -> Sequence[TextLine]:
    """Those of the lines above a ruled area that are its header, though they stand outside the border.

    It climbs from the table. The header starts at a line that has columns, and stops at a gap, a caption,
    larger type, or text that runs across the table's vertical rulings as a title does.
    """
    size, row_label = lines[0].size, max(lines, key=len).phrases[0]
    start, lower = len(above), lines[0]
    if (
        len(above) == 1
        and is_data_row(lower)
        and abs(above[0].size - size) < tol.OPENING_SECTION_SIZE_POINTS
        and lower.y - above[0].y < tol.OPENING_SECTION_GAP_EMS * size
    ):
        return above  # a section row that opens the page
    for index in reversed(range(max(len(above) - tol.OUTSIDE_HEADER_LINES, 0), len(above))):
        line, begun = above[index], start < len(above)
        widest_step = tol.OUTSIDE_HEADER_GAP_EMS if lower is lines[0] else tol.OUTSIDE_HEADER_SPACING_EMS
        caption = (CAPTION.match(line.text) and len(line) < tol.CAPTION_LIKE_HEADER_PHRASES) or (
            len(line) > 1 and (is_field_line(line) or _is_run_on(line, lines))
        )
        if min(lower.y, box.top + size) - line.y > widest_step * size or caption:
            break
        overhang = tol.OUTSIDE_HEADER_OVERHANG_EMS * size
        crosses = any(
            rulings.vertical_xs(each.x0 + overhang, each.x1 - overhang, lines[0].y) for each in line.phrases
        )
        if crosses and not (begun and (has_columns(line) or line.x0 > row_label.x1)):
            break
        if begun and len(line) == 1 and line.size > tol.OUTSIDE_TITLE_SIZE_EMS * lower.size:
            break
        if begun or has_columns(line) or _starts_label(line.phrases[0], lower):
            start = index
        lower = line
    return above[start:]


def _starts_label(phrase: Phrase, line: TextLine) -> bool:
    return any(
        each.drawn_after(phrase)
        and each.misalignment(phrase) < tol.LABEL_END_ALIGNED_POINTS
        and each.y - phrase.y < tol.BOXED_LABEL_WRAP_EMS * each.size
        for each in line.phrases[1:]
    )


def stacked_tables(lines: Sequence[TextLine]) -> Iterator[Sequence[TextLine]]:
    """The lines of each table in one border, without the titles between them."""
    start = 0
    for at, line in enumerate(lines):
        if at > start and line.bold and _names_other_columns(line, lines[start:at], lines[at + 1 :]):
            end = at
            while len(lines[end - 1]) == 1 and lines[end - 1].bold:
                end -= 1
            yield lines[start:end]
            start = at
    yield lines[start:]


def _names_other_columns(line: TextLine, above: Sequence[TextLine], below: Sequence[TextLine]) -> bool:
    """Whether a line of words stands between rows of figures, and is not the bold header above again."""
    rows = [each for each in above if len(each) > 1]
    if len(line) <= 1 or not below or len(rows) <= 1 or not all(each.is_text for each in line.phrases):
        return False
    named = {each.text for row in rows if row.bold for each in row.phrases}
    figures = [each for each in rows[-1].phrases[1:] if each.is_figure]
    return (
        rows[0].bold
        and is_data_row(below[0])
        and any(map(line.phrases[-1].overlaps, figures))
        and any(is_data_row(row) for row in rows)
        and len({each.text for each in line.phrases}) == len(line) >= len(below[0])
        and not named.issuperset(each.text for each in line.phrases)
        and not (len(line) == len(rows[0]) and named.issuperset(each.text for each in line.phrases[1:]))
    )
