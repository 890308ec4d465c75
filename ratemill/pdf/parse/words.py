"""Join a page's glyph runs into words, in the order of drawing."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, groupby, pairwise
from statistics import median
from typing import Any

from pdfplumber.utils.text import LIGATURES, WordExtractor

from ratemill.pdf.marks import Word
from ratemill.pdf.model import Box
from ratemill.pdf.parse import tolerances as tol
from ratemill.pdf.parse.device import GlyphRun
from ratemill.pdf.parse.fonts import UNKNOWN_LETTER

_CONTROL_CHARACTERS = [chr(code) for code in range(ord(" "))]
_REPLACEMENTS = str.maketrans(
    {**LIGATURES, "\xad": "-", **dict.fromkeys(_CONTROL_CHARACTERS, UNKNOWN_LETTER)}
)
_DOT_LEADER = re.compile(r"[.…·]{4,}|…{2,}")


def words_of(runs: Sequence[GlyphRun]) -> Iterator[Word]:
    groups = chain.from_iterable(
        _level_words(list(group)) if is_level else _turned_words(list(group))
        for is_level, group in groupby(_printed_once(runs), lambda run: run.quarter_turns == 0)
    )
    has_spaces = any(run.after_space for run in runs[1:])
    instruction = None
    for order, parts in enumerate(groups):
        first, turned = parts[0], parts[0].quarter_turns != 0
        text = "".join(part.text for part in parts).translate(_REPLACEMENTS)
        x0, top, x1, bottom = first.box
        space = first.space
        if len(parts) > 1:
            lefts, tops, rights, bottoms = zip(*(part.box for part in parts), strict=True)
            x1 = max(rights)
            if turned:
                x0, top, bottom = min(lefts), min(tops), max(bottoms)
            elif len(parts) >= tol.SPACED_LETTERS and text.isalpha():
                space += 2 * max(median(map(_gap, parts, parts[1:])), 0)
        unspaced = has_spaces and not first.after_space and first.instruction != instruction
        instruction = parts[-1].instruction
        style = (first.size, space, first.bold, order, turned, unspaced)
        for piece, left, right in _without_leaders(text, x0, x1, space):
            yield Word(piece, left, top, right, bottom, *style)


def _printed_once(runs: Sequence[GlyphRun]) -> Iterator[GlyphRun]:
    """Text that is printed twice, to look bold, is read once."""
    seen: dict[tuple[str, int], list[Box]] = {}
    offsets = range(-tol.DOUBLE_PRINT_HEIGHT_POINTS, tol.DOUBLE_PRINT_HEIGHT_POINTS + 1)
    for run in runs:
        x0, top, x1, bottom = run.box
        shift = tol.DOUBLE_PRINT_SHIFT_SHARE * min(x1 - x0, run.size)
        near = [box for offset in offsets for box in seen.get((run.text, round(top) + offset), ())]
        if run.quarter_turns != 0:  # a double letter, on its side, is no further down than a second print
            near = [box for box in near if abs(box.top - top) < tol.DOUBLE_PRINT_SHIFT_SHARE * (bottom - top)]
        if not any(abs(box.x0 - x0) < shift for box in near):
            seen.setdefault((run.text, round(top)), []).append(run.box)
            yield run


def _gap(left: GlyphRun, right: GlyphRun) -> float:
    return right.box.x0 - left.box.x1


def _level_words(runs: Sequence[GlyphRun]) -> Iterator[list[GlyphRun]]:
    extractor = WordExtractor(x_tolerance_ratio=tol.WORD_GAP_EMS, y_tolerance=tol.WORD_LEVEL_POINTS)
    pieces: list[dict[str, Any]] = [
        {"text": run.text, "size": run.size, "run": run, **run.box._asdict()} for run in runs
    ]
    words = ([each["run"] for each in word] for word in extractor.iter_chars_to_words(pieces, "ltr"))
    for is_letter, group in groupby(words, lambda word: len(word) == 1 == len(word[0].text)):
        found = list(group)
        joined = _spaced_letters([word[0] for word in found]) if is_letter else found
        yield from chain.from_iterable(map(_apart_from_marks, joined))


def _spaced_letters(letters: Sequence[GlyphRun]) -> Iterator[list[GlyphRun]]:
    """Lone letters, a little apart with no space typed between them, are a word that is spaced out."""
    groups = [[letters[0]]]
    for left, right in pairwise(letters):
        if (
            not right.after_space
            and (left.text + right.text).isalpha()
            and 0 < _gap(left, right) < tol.LETTER_SPACING_EMS * left.size
            and abs(left.box.top - right.box.top) < tol.WORD_LEVEL_POINTS
        ):
            groups[-1].append(right)
        else:
            groups.append([right])
    is_spaced_out = max(map(len, groups)) >= tol.SPACED_LETTERS
    yield from groups if is_spaced_out else ([letter] for letter in letters)


def _turned_words(runs: Sequence[GlyphRun]) -> list[list[GlyphRun]]:
    """Many programs place each letter of turned or slanted text by itself."""
    words = [[runs[0]]]
    for before, run in pairwise(runs):
        one, other = before.box, run.box
        apart = max(other.x0 - one.x1, one.x0 - other.x1, other.top - one.bottom, one.top - other.bottom)
        in_line = min(abs(one.x0 - other.x0), abs(one.top - other.top)) < tol.WORD_LEVEL_POINTS
        overlaps = min(one.x1, other.x1) - max(one.x0, other.x0) > tol.WORD_GAP_EMS * run.size
        if (
            run.quarter_turns == before.quarter_turns
            and not run.after_space
            and apart < tol.WORD_GAP_EMS * run.size
            and (run.quarter_turns is None or (in_line and (overlaps or not run.quarter_turns % 2)))
        ):
            words[-1].append(run)
        else:
            words.append([run])
    return words


def _apart_from_marks(parts: list[GlyphRun]) -> Iterator[list[GlyphRun]]:
    """Part a word between digits of different sizes: a small raised mark may be level with their top."""
    start = 0
    for at in range(1, len(parts)):
        left, right = parts[at - 1], parts[at]
        is_resized = abs(left.size - right.size) > tol.SAME_SIZE_SHARE * left.size
        if is_resized and right.text[0].isdigit() and not left.text[-1].isalpha():
            yield parts[start:at]
            start = at
    yield parts[start:]


def _without_leaders(text: str, x0: float, x1: float, space: float) -> list[tuple[str, float, float]]:
    """The text on each side of the dots in "Total......12", with its edges. A dot is as wide as a space."""
    if not (leader := _DOT_LEADER.search(text)):
        return [(text, x0, x1)]
    before, after = text[: leader.start()], text[leader.end() :].lstrip(".…")
    letter = min(
        max(tol.LEADER_LETTER_SPACES * space, 0),
        (x1 - x0 - space * len(leader[0])) / max(len(before + after), 1),
    )
    sides = [(before, x0, x0 + letter * len(before)), (after, x1 - letter * len(after), x1)]
    return [side for side in sides if side[0]]
