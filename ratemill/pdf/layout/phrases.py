"""Words to phrases, and phrases to lines. A phrase is one line of one cell, or of prose."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from ratemill.pdf.layout.rules import Rule, Rules
from ratemill.pdf.marks import Word
from ratemill.pdf.model import Box

_FIGURE = re.compile(r"[-+−–<>≤≥±=~(\[$€£#*\s]*\.?\d[-+−–\d.,/:%$€£()\[\]*†‡§¶⁰-⁹¹²³⁽⁾\s]*[A-Za-z]?")
_WHOLE_NUMBER = re.compile(r"[-+−(]*[$€£]?(\d{1,3}(,\d{3})+(\.\d+)?%?|\d*\.\d+%?|\d+%)\)?")
_BLANK = re.compile(r"[-–—−_.*†‡#x×+=✓]+|n\.?/?a\.?|none|nil|\(\w{1,2}\)", re.IGNORECASE)
_BULLET = re.compile("[•●○◦▪■□❖➢►‣∙·\ue000-\uf8ff\ufffd]")
MARKER = re.compile(rf"{_BULLET.pattern}|[-–—*†‡§¶o]+|\(?(\d{{1,2}}|[A-Za-z]|[ivxIVX]+)[.)]|\d(\.\d+)+\.")
"""What opens an item of a list, or a footnote."""
_TYPED_RULE = re.compile(r"[-=_─━═—]{3,}")
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(slots=True, eq=False)
class Phrase:
    text: str
    x0: float
    top: float
    x1: float
    bottom: float
    x: float
    y: float
    """`x` and `y` are its centre."""
    size: float
    bold: bool
    figure: bool
    """A number, amount, share, date or range of them."""
    words: Sequence[Word]

    @property
    def wordy(self) -> bool:
        """Neither a figure nor a mark that stands for a missing one."""
        return not self.figure and not _BLANK.fullmatch(self.text)

    def overlaps(self, other: "Phrase") -> bool:
        return self.x0 < other.x1 and other.x0 < self.x1

    def drawn_after(self, other: "Phrase") -> bool:
        return self.words[0].order == other.words[-1].order + 1


class Line:
    """Phrases at one height, from left to right."""

    def __init__(self, phrases: Iterable[Phrase]) -> None:
        self.phrases = sorted(phrases, key=lambda phrase: phrase.x0)
        main = max(self.phrases, key=lambda phrase: phrase.size)
        self.y, self.size = main.y, main.size
        self.x0, self.x1 = self.phrases[0].x0, max(phrase.x1 for phrase in self.phrases)
        self.bold = all(phrase.bold for phrase in self.phrases)

    def __len__(self) -> int:
        return len(self.phrases)

    @property
    def text(self) -> str:
        return " ".join(phrase.text for phrase in self.phrases)


def bounds(phrases: Iterable[Phrase]) -> Box:
    x0, top, x1, bottom = zip(*((each.x0, each.top, each.x1, each.bottom) for each in phrases), strict=True)
    return Box(min(x0), min(top), max(x1), max(bottom))


def phrases_of(lines: Iterable[Line]) -> list[Phrase]:
    return [phrase for line in lines for phrase in line.phrases]


def lines_of(phrases: Iterable[Phrase]) -> list[Line]:
    groups: list[list[Phrase]] = []
    for phrase in sorted(phrases, key=lambda phrase: phrase.y):
        if groups and phrase.y - groups[-1][0].y < 0.4 * max(phrase.size, groups[-1][0].size):
            groups[-1].append(phrase)
        else:
            groups.append([phrase])
    return [Line(group) for group in groups]


def pitch(lines: Sequence[Line]) -> float:
    """The usual distance from one line to the next."""
    steps = sorted(b.y - a.y for a, b in pairwise(lines) if b.y - a.y > 0.85 * b.size)
    return steps[len(steps) // 2] if steps else 1.5 * lines[0].size


def word_lines(words: Iterable[Word]) -> list[list[Word]]:
    """Words that share a baseline. Small raised or lowered marks join the word that they touch."""
    lines: list[list[Word]] = []
    for word in sorted(words, key=_baseline):
        if lines and _baseline(word) - _baseline(lines[-1][0]) < 0.22 * word.size:
            lines[-1].append(word)
        else:
            lines.append([word])
    for one, other in pairwise(lines):
        if one and _baseline(other[0]) - _baseline(one[0]) < 0.6 * max(one[0].size, other[0].size):
            for source, target in ((one, other), (other, one)):
                for mark in [word for word in source if any(_marks(word, base) for base in target)]:
                    source.remove(mark)
                    target.append(mark)
    return [sorted(line, key=lambda word: word.x0) for line in lines if line]


def _baseline(word: Word) -> float:
    return word.bottom - 0.2 * word.size


def _marks(mark: Word, base: Word) -> bool:
    gap = max(mark.x0 - base.x1, base.x0 - mark.x1)
    return mark.size < 0.9 * base.size and -0.2 * base.size < gap < 0.4 * base.size


def typed_rules(line: Sequence[Word]) -> list[Rule]:
    """The rules that a line of nothing but dashes stands for."""
    if not all(_TYPED_RULE.fullmatch(word.text) for word in line):
        return []
    return [Rule((word.top + word.bottom) / 2, word.x0, word.x1) for word in line]


def split(line: Sequence[Word], rules: Rules) -> list[Phrase]:
    """Break a line at vertical rules, and at gaps wider than a space."""
    line = _without_spaced_leaders(line)
    gaps = [right.x0 - left.x1 for left, right in pairwise(line)]
    groups = [[word] for word in line[:1]]
    for index, (left, right) in enumerate(pairwise(line)):
        y, slack = (left.top + left.bottom) / 2, 0.2 * left.size
        walled = gaps[index] > 0.1 * left.size and rules.walls(left.x1 - slack, right.x0 + slack, y)
        if not walled and (_belong(groups[-1], right) or _justified(line, gaps, index)):
            groups[-1].append(right)
        else:
            groups.append([right])
    return [phrase(group) for group in groups]


def _without_spaced_leaders(line: Sequence[Word]) -> Sequence[Word]:
    """Leave out the spaced dots that lead the eye from a label to its figures."""
    leading = [
        left.text[-1] == "." and not right.text.strip(".") and right.x0 - left.x1 < left.size
        for left, right in pairwise(line)
    ]
    if not any(leading):
        return line
    kept = [
        word._replace(text=word.text.rstrip(".")) if before or after else word
        for word, before, after in zip(line, [False, *leading], [*leading, False], strict=True)
    ]
    return [word for word in kept if word.text]


def _belong(group: Sequence[Word], right: Word) -> bool:
    left = group[-1]
    gap, space = right.x0 - left.x1, max(left.space, right.space)
    if gap < -0.5 * left.size:
        return False
    if len(group) == 1 and left.text in ("$", "€", "£", "$(", "($", "-$"):
        return gap < 12 * left.size and bool(_FIGURE.fullmatch(right.text) or _BLANK.fullmatch(right.text))
    if len(group) == 1 and _BULLET.fullmatch(left.text):
        return gap < 3 * left.size and right.text[0].isalnum()
    if gap < 1.45 * space:
        return gap < 0.3 * space or not (
            _WHOLE_NUMBER.fullmatch(left.text) and _WHOLE_NUMBER.fullmatch(right.text)
        )
    after_stop = left.text[-1] in ".:;,?" and right.text[0].isalpha() and len(group) > 2
    return gap < 2.3 * space and (after_stop or right.text in ("%", ")"))


def _justified(line: Sequence[Word], gaps: Sequence[float], index: int) -> bool:
    """Stretched spaces are all alike, and stand between the words of a sentence."""
    gap, size = gaps[index], line[index].size
    if gap > 1.5 * size:
        return False
    first = last = index
    while first and abs(gaps[first - 1] - gap) < 0.06 * size:
        first -= 1
    while last + 1 < len(gaps) and abs(gaps[last + 1] - gap) < 0.06 * size:
        last += 1
    words = line[first : last + 2]
    return len(words) > 3 and sum(word.text[0].islower() for word in words) >= 0.4 * len(words)


def phrase(words: Sequence[Word]) -> Phrase:
    main, text = words[0], words[0].text
    for left, right in pairwise(words):
        touching = right.x0 - left.x1 < 0.12 * max(left.size, right.size) and not right.turned
        raised = right.size < 0.9 * left.size and _baseline(right) < _baseline(left) - 0.15 * left.size
        # A footnote's number must never read as one more digit of the figure before it.
        added = right.text.translate(_RAISED) if raised and left.text[-1].isdigit() else right.text
        if left.size < 0.9 * right.size and touching and text.isdigit() and right.text[0].isdigit():
            text = text.translate(_RAISED)
        text += added if touching else f" {added}"
        main = right if right.size > 1.1 * main.size else main
    x0, x1 = words[0].x0, max(word.x1 for word in words)
    centre = ((x0 + x1) / 2, (main.top + main.bottom) / 2)
    bold = main.bold if len(words) == 1 else 2 * sum(word.bold for word in words) > len(words)
    return Phrase(text, x0, main.top, x1, main.bottom, *centre, main.size, bold, is_figure(text), words)


def is_figure(text: str) -> bool:
    return bool(_FIGURE.fullmatch(text))


def turned_phrases(words: Sequence[Word]) -> list[Phrase]:
    """Text on its side, such as a narrow column's header, in the order of drawing."""
    groups: list[list[Word]] = []
    for word in words:
        last = groups[-1][-1] if groups else None
        if (
            last
            and abs(word.x0 - last.x0) < 1
            and max(word.top - last.bottom, last.top - word.bottom) < word.size
        ):
            groups[-1].append(word)
        else:
            groups.append([word])
    found = [phrase(group) for group in groups]
    for each in found:
        each.top, each.bottom = min(word.top for word in each.words), max(word.bottom for word in each.words)
        each.y = (each.top + each.bottom) / 2
    return found
