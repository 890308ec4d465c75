"""Join a page's words into phrases. Where a phrase ends, a cell may end."""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise
from math import inf

from ratemill.pdf.layout import tolerances as tol
from ratemill.pdf.layout.lines import Phrase, most
from ratemill.pdf.layout.patterns import BULLET, CONNECTING_WORDS, FIGURE, PLACEHOLDER
from ratemill.pdf.layout.rulings import Ruling, Rulings
from ratemill.pdf.marks import Word
from ratemill.pdf.parse.tolerances import DESCENT_EMS, SAME_SIZE_SHARE

_COMPLETE_NUMBER = re.compile(r"[-+−(]*[$€£]?(\d{1,3}(,\d{3})+(\.\d+)?%?|\d*\.\d+%?|\d+%)\)?")
_THOUSANDS = re.compile(r"\D*\d{1,3} \d{3}(?!\d).*")
_TYPED_RULING = re.compile(r"[-=_─━═—]{3,}")
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def word_lines(words: Iterable[Word]) -> list[list[Word]]:
    """Words grouped by baseline. A superscript or subscript goes to the line of the word that it touches."""
    lines: list[list[Word]] = []
    for word in sorted(words, key=_baseline):
        if lines and _baseline(word) - _baseline(lines[-1][0]) < tol.SAME_BASELINE_EMS * word.size:
            lines[-1].append(word)
        else:
            lines.append([word])
    for one, other in pairwise(lines):
        if one and _baseline(other[0]) - _baseline(one[0]) < tol.SCRIPT_OFFSET_EMS * max(
            one[0].size, other[0].size
        ):
            for source, target in ((one, other), (other, one)):
                for script in [word for word in source if any(_is_script_of(word, base) for base in target)]:
                    source.remove(script)
                    target.append(script)
    return [sorted(line, key=lambda word: word.x0) for line in lines if line]


def _baseline(word: Word) -> float:
    return word.bottom - DESCENT_EMS * word.size


def _is_script_of(script: Word, base: Word) -> bool:
    """Whether a word is small enough, and near enough, to be another's superscript or subscript."""
    gap = max(script.x0 - base.x1, base.x0 - script.x1)
    if script.size >= tol.SCRIPT_SIZE_EMS * base.size:  # in full size, only a number that touches a figure
        touching = abs(script.x0 - base.x1) < tol.TOUCHING_WORDS_EMS * base.size
        return touching and script.text.isdigit() and _is_note_mark(script, base, touching)
    return -tol.SCRIPT_OVERLAP_EMS * base.size < gap < tol.SCRIPT_GAP_EMS * base.size


def typed_rulings(line: Sequence[Word]) -> list[Ruling]:
    """The rulings that a line of nothing but dashes stands for."""
    if not all(_TYPED_RULING.fullmatch(word.text) for word in line):
        return []
    return [Ruling((word.top + word.bottom) / 2, word.x0, word.x1) for word in line]


def split_into_phrases(line: Sequence[Word], rulings: Rulings) -> list[Phrase]:
    """Break a line of words at vertical rulings, and at gaps wider than a space."""
    line = _without_spaced_leaders(line)
    gaps = [right.x0 - left.x1 for left, right in pairwise(line)]
    groups = [[word] for word in line[:1]]
    for index, (left, right) in enumerate(pairwise(line)):
        y, slack = (left.top + left.bottom) / 2, tol.RULING_INTO_WORD_EMS * left.size
        ruled = gaps[index] > tol.RULED_GAP_EMS * left.size and rulings.vertical_xs(
            left.x1 - slack, right.x0 + slack, y
        )
        parted = ruled or (right.unspaced and _is_next_cell(line, gaps, index))
        if not parted and (
            _continues_phrase(groups[-1], right)
            or _is_justified_space(line, gaps, index)
            or _is_double_space(left, right, rulings)
        ):
            groups[-1].append(right)
        else:
            groups.append([right])
    return [phrase_of(group) for group in groups]


def _is_next_cell(line: Sequence[Word], gaps: Sequence[float], index: int) -> bool:
    """Whether a gap with no space typed in it parts two cells: it is between numbers, or unlike a space."""
    left, right = line[index : index + 2]
    if abs(left.size - right.size) > SAME_SIZE_SHARE * left.size:
        return False
    if gaps[index] < tol.TOUCHING_WORDS_EMS * left.size or not (
        any(map(str.isalnum, left.text)) and any(map(str.isalnum, right.text))
    ):
        return False
    if FIGURE.fullmatch(left.text) and FIGURE.fullmatch(right.text):
        return not _THOUSANDS.fullmatch(f"{left.text} {right.text}")
    typed = [gaps[at] for at in (index - 1, index + 1) if 0 <= at < len(gaps) and not line[at + 1].unspaced]
    spaces = [gap for gap in typed if gap < tol.PHRASE_GAP_SPACES * left.space]
    return bool(spaces) and all(abs(gaps[index] - gap) > tol.UNLIKE_SPACE_SHARE * gap for gap in spaces)


def _without_spaced_leaders(line: Sequence[Word]) -> Sequence[Word]:
    """Leave out the spaced dots between a label and its figures, as in "Total . . . . 12"."""
    in_leader = [
        left.text[-1] == "."
        and not right.text.strip(".")
        and right.x0 - left.x1 < tol.LEADER_GAP_EMS * left.size
        for left, right in pairwise(line)
    ]
    if not any(in_leader):
        return line
    kept = [
        word._replace(text=word.text.rstrip(".")) if before or after else word
        for word, before, after in zip(line, [False, *in_leader], [*in_leader, False], strict=True)
    ]
    return [word for word in kept if word.text]


def _continues_phrase(group: Sequence[Word], right: Word) -> bool:
    """Whether a word follows the words on its left at the distance of a space.

    A currency sign or a bullet may stand much further off. Two complete numbers part even at one space, since
    the columns of a dense table are no further apart.
    """
    left = group[-1]
    gap, space = right.x0 - left.x1, max(left.space, right.space)
    if gap < -tol.OVERPRINT_EMS * left.size:
        return False
    if len(group) == 1 and left.text in ("$", "€", "£", "$(", "($", "-$"):
        return gap < tol.CURRENCY_GAP_EMS * left.size and bool(
            FIGURE.fullmatch(right.text) or PLACEHOLDER.fullmatch(right.text)
        )
    if len(group) == 1 and BULLET.fullmatch(left.text):
        return gap < tol.BULLET_GAP_EMS * left.size and right.text[0].isalnum()
    if gap < tol.PHRASE_GAP_SPACES * space:
        return gap < tol.NUMBER_GAP_SPACES * space or not (
            _COMPLETE_NUMBER.fullmatch(left.text) and _COMPLETE_NUMBER.fullmatch(right.text)
        )
    after_clause = left.text[-1] in ".:;,?" and right.text[0].isalpha() and len(group) >= tol.CLAUSE_WORDS
    return gap < tol.PUNCTUATION_GAP_SPACES * space and (after_clause or right.text in ("%", ")"))


def _is_double_space(left: Word, right: Word, rulings: Rulings) -> bool:
    """Whether two words are a little more than a space apart, in a line of a grid."""
    return (
        right.x0 - left.x1 < tol.DOUBLE_SPACE_EMS * left.size
        and left.text[-1].isalpha()
        and right.text[0].isalpha()
        and len(rulings.vertical_xs(-inf, inf, (left.top + left.bottom) / 2)) >= tol.GRID_LINE_RULINGS
    )


def _is_justified_space(line: Sequence[Word], gaps: Sequence[float], index: int) -> bool:
    """Whether a wide gap is a space of justified prose: one of several alike, among words that read on."""
    gap, size = gaps[index], line[index].size
    if gap > tol.JUSTIFIED_GAP_EMS * size:
        return False
    first = last = index
    while first and abs(gaps[first - 1] - gap) < tol.JUSTIFIED_VARIATION_EMS * size:
        first -= 1
    while last + 1 < len(gaps) and abs(gaps[last + 1] - gap) < tol.JUSTIFIED_VARIATION_EMS * size:
        last += 1
    words = line[first : last + 2]
    lower_case = sum(word.text[0].islower() for word in words)
    reads_on = all(word.text[0].isalpha() or word.text[0] == "(" for word in words) and any(
        word.text in CONNECTING_WORDS or word.text[-1] == "," for word in words[1:-1]
    )
    return len(words) >= tol.JUSTIFIED_WORDS and (
        reads_on or lower_case >= tol.JUSTIFIED_LOWER_CASE_SHARE * len(words)
    )


def phrase_of(words: Sequence[Word]) -> Phrase:
    """Words as one phrase, which takes its height and size from the word in the largest type."""
    main, text = words[0], words[0].text
    for left, right in pairwise(words):
        touching = (
            right.x0 - left.x1 < tol.TOUCHING_WORDS_EMS * max(left.size, right.size) and not right.turned
        )
        # A footnote's number must never read as one more digit of the figure beside it.
        added = right.text.translate(_SUPERSCRIPTS) if _is_note_mark(right, left, touching) else right.text
        if touching and text.isdigit() and right.text[0].isdigit() and _is_note_mark(left, right, touching):
            text = text.translate(_SUPERSCRIPTS)
        text += added if touching else f" {added}"
        main = right if right.size > tol.MAIN_WORD_SIZE_EMS * main.size else main
    x0, x1 = words[0].x0, max(word.x1 for word in words)
    centre = ((x0 + x1) / 2, (main.top + main.bottom) / 2)
    bold = main.bold if len(words) == 1 else most(word.bold for word in words)
    return Phrase(
        text, x0, main.top, x1, main.bottom, *centre, main.size, bold, bool(FIGURE.fullmatch(text)), words
    )


def _is_note_mark(mark: Word, figure: Word, touching: bool) -> bool:
    """Whether a word beside a figure is set apart from it, by smaller type or by being raised."""
    if not (figure.text[-1].isdigit() or (touching and FIGURE.fullmatch(figure.text))):
        return False
    rise = (_baseline(figure) - _baseline(mark)) / figure.size
    if mark.size < tol.SCRIPT_SIZE_EMS * figure.size:
        return touching or rise > tol.SMALL_MARK_RISE_EMS
    is_smaller = mark.size < (1 - SAME_SIZE_SHARE) * figure.size
    return touching and rise > (tol.SMALL_MARK_RISE_EMS if is_smaller else tol.FULL_SIZE_MARK_RISE_EMS)
