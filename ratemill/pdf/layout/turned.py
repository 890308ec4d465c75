"""Text that is set on its side, such as the labels of narrow columns."""

from collections.abc import Sequence
from dataclasses import replace

from ratemill.pdf.layout import tolerances as tol
from ratemill.pdf.layout.lines import Phrase, bounds
from ratemill.pdf.layout.phrases import phrase_of
from ratemill.pdf.marks import Word


def turned_phrases(words: Sequence[Word]) -> list[Phrase]:
    """Phrases of the words that are set on their side, such as a narrow column's header."""
    groups: list[list[Word]] = []
    for word in words:
        last = groups[-1][-1] if groups else None
        if (
            last
            and abs(word.x0 - last.x0) < tol.TURNED_LINE_POINTS
            and max(word.top - last.bottom, last.top - word.bottom) < tol.TURNED_GAP_EMS * word.size
        ):
            groups[-1].append(word)
        else:
            groups.append([word])
    found = [phrase_of(group) for group in groups]
    for each in found:
        each.x0, each.x1 = min(word.x0 for word in each.words), max(word.x1 for word in each.words)
        each.top, each.bottom = min(word.top for word in each.words), max(word.bottom for word in each.words)
        each.y = (each.top + each.bottom) / 2
    return found


def turned_labels(turned: Sequence[Phrase], level: Sequence[Phrase]) -> list[Phrase]:
    """The turned text that stands in a row with other labels, each label as one phrase at its foot."""
    wrapped: list[list[Phrase]] = []
    for each in sorted(turned, key=lambda each: each.order):
        last = wrapped[-1][-1] if wrapped else None
        if last and each.drawn_after(last) and abs(each.x - last.x) < tol.LABEL_WRAP_EMS * each.size:
            wrapped[-1].append(each)
        else:
            wrapped.append([each])
    labels = [_as_one(lines) for lines in wrapped]
    words = [each for each in level if each.is_text]
    found = []
    for label in labels:
        reach = tol.TURNED_ROW_EMS * label.size
        feet = [each.y for each in labels if abs(each.bottom - label.bottom) < reach]
        beside = [each.y for each in words if abs(each.y - label.y) < reach]
        if len(feet) > 1 or (beside and label.bottom - label.top < tol.TURNED_LABEL_EMS * label.size):
            found.append(replace(label, y=max(beside or feet)))
    return found


def _as_one(lines: Sequence[Phrase]) -> Phrase:
    x0, top, x1, bottom = bounds(lines)
    text, words = " ".join(each.text for each in lines), [word for each in lines for word in each.words]
    first = lines[0]
    y, is_figure = bottom - first.size / 2, first.is_figure and len(lines) == 1
    return Phrase(text, x0, top, x1, bottom, (x0 + x1) / 2, y, first.size, first.bold, is_figure, words)
