"""Part the cells of close columns, which stand so near each other that they were read as one phrase."""

from collections.abc import Sequence
from functools import partial
from itertools import groupby, pairwise

from ratemill.pdf.layout import tolerances as tol
from ratemill.pdf.layout.columns import Columns
from ratemill.pdf.layout.lines import Phrase, TextLine, phrases_of
from ratemill.pdf.layout.phrases import phrase_of
from ratemill.pdf.marks import Word


def with_labels_parted(header: Sequence[TextLine], columns: Columns) -> list[TextLine]:
    """A label that has others under it may head their columns, so it parts only on both signs."""
    parted: list[TextLine] = []
    for line in reversed(header):
        below, phrases = phrases_of(parted), []
        for each in line.phrases:
            parts = _by_column(each, columns)
            signs = _are_flush(parts, columns), _are_set_off(parts)
            phrases += parts if all(signs) or (any(signs) and not any(map(each.overlaps, below))) else [each]
        parted.append(TextLine(phrases))
    return parted[::-1]


def with_figures_parted(body: Sequence[TextLine], columns: Columns) -> list[TextLine]:
    """In the body it takes both signs, and a figure or a placeholder in each part after the first."""

    def parted(phrase: Phrase) -> list[Phrase]:
        parts = _by_column(phrase, columns)
        values = len(parts) > 1 and not any(each.is_text for each in parts[1:])
        return parts if values and _are_flush(parts[1:], columns) and _are_set_off(parts) else [phrase]

    lines = ([part for each in line.phrases for part in parted(each)] for line in body)
    return [line if len(new) == len(line) else TextLine(new) for line, new in zip(body, lines, strict=True)]


def _by_column(phrase: Phrase, columns: Columns) -> list[Phrase]:
    """The words in each column that a phrase covers, or the whole phrase if they do not keep to them."""
    if len(phrase.words) == 1 or len(spanned := columns.under(phrase.x0, phrase.x1)) == 1:
        return [phrase]
    for place in (_nearest_column, _column_by_right_edge):
        groups = groupby(phrase.words, partial(place, columns=columns))
        parts = [phrase_of(list(words)) for _, words in groups]
        if [columns.under(each.x0, each.x1) for each in parts] == [range(at, at + 1) for at in spanned] and (
            _are_set_off(parts) or _are_flush(parts, columns)
        ):
            return parts
    return [phrase]


def _nearest_column(word: Word, columns: Columns) -> int:
    return columns.at((word.x0 + word.x1) / 2)


def _column_by_right_edge(word: Word, columns: Columns) -> int:
    """Where columns are flush right, a long label reaches back to the end of the column before."""
    return sum(x1 + tol.FLUSH_LABEL_POINTS < word.x1 for _, x1 in columns.extents[:-1])


def _are_flush(parts: Sequence[Phrase], columns: Columns) -> bool:
    edges = (columns.extents[columns.under(each.x0, each.x1).start] for each in parts)
    return all(
        min(abs(each.x0 - x0), abs(each.x1 - x1)) < tol.FLUSH_LABEL_POINTS
        for each, (x0, x1) in zip(parts, edges, strict=True)
    )


def _are_set_off(parts: Sequence[Phrase]) -> bool:
    """Whether the gaps between the parts are wider than a space, or the parts are drawn apart."""
    is_typed = any(not word.unspaced for each in parts for word in each.words[1:])
    if len(parts) > 1 and all(
        (is_typed and right.words[0].unspaced) or not right.drawn_after(left)
        for left, right in pairwise(parts)
    ):
        return True
    inner = (right.x0 - left.x1 for each in parts for left, right in pairwise(each.words))
    space = max(inner, default=parts[0].words[0].space)
    return all(right.x0 - left.x1 > tol.CLOSE_LABEL_SPACES * space for left, right in pairwise(parts))
