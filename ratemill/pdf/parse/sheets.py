"""One pdfplumber page to its marks."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from pdfplumber.page import Page
from pdfplumber.utils.text import LIGATURES, WordExtractor

from ratemill.pdf.marks import WHITE, Paint, Sheet, Word, turn
from ratemill.pdf.model import Box
from ratemill.pdf.parse.content import Interpreter
from ratemill.pdf.parse.device import UNKNOWN, WORD_GAP, Recorder, Run
from ratemill.pdf.parse.legibility import fault

_SPELLING = str.maketrans({**LIGATURES, "\xad": "-", **dict.fromkeys(map(chr, range(32)), UNKNOWN)})
_LEADER = re.compile(r"[.…·]{4,}|…{2,}")


def read_sheet(page: Page, *, ocr: bool = False) -> Sheet:
    """`ocr` says that the page's hidden text is our own OCR's, and is to be read."""
    width, height = float(page.width), float(page.height)
    drawn = Recorder(page.pdf.rsrcmgr, height)
    Interpreter(page.pdf.rsrcmgr, drawn).process_page(page.page_obj)
    if not ocr and (reason := fault(drawn, width, height)):
        return Sheet(page.page_number, width, height, [], [], [], unreadable=reason)
    runs = [run for run in drawn.runs if ocr or _visible(run, drawn, width, height)]
    letters: Counter[int] = Counter()
    for run in runs:
        letters[run.quarter_turns or 0] += len(run.text)
    turns = max(letters, key=letters.__getitem__, default=0)

    def upright(box: Box) -> Box:
        return turn(box, turns, width, height)

    if turns:
        runs = [run._replace(box=upright(run.box)) for run in runs]
    return Sheet(
        page.page_number,
        *((height, width) if turns % 2 else (width, height)),
        words=list(_words(runs, turns)),
        paints=[Paint(*upright(Box(*paint[:4])), paint.colour) for paint in drawn.paints],
        drawings=list(map(upright, drawn.drawings)),
        quarter_turns=turns,
        ocr=ocr,
    )


def _visible(run: Run, page: Recorder, width: float, height: float) -> bool:
    """Not off the page, slanted like a watermark, or white on white."""
    x, y = (run.box.x0 + run.box.x1) / 2, (run.box.top + run.box.bottom) / 2
    if run.invisible or not (0 <= x <= width and 0 <= y <= height) or run.size < 0.5:
        return False
    if run.quarter_turns is None and run.size > 20:
        return False
    if run.colour != WHITE:
        return True
    grounds = [paint[:4] for paint in page.paints if paint.colour != WHITE]
    grounds += [*page.drawings, *(box for box, _ in page.images)]
    return any(x0 <= x <= x1 and top <= y <= bottom for x0, top, x1, bottom in grounds)


def _words(runs: list[Run], turns: int) -> Iterator[Word]:
    """Join runs into words, in the order of drawing. Text printed twice over, to look bold, is read once."""
    extractor = WordExtractor(x_tolerance_ratio=WORD_GAP, y_tolerance=0.5)
    seen: dict[tuple[str, int], list[float]] = {}
    pieces: list[dict[str, Any]] = []
    for run in runs:
        x0, top, x1, bottom = run.box
        near = [x for row in (-1, 0, 1) for x in seen.get((run.text, round(top) + row), ())]
        if not any(abs(x - x0) < 0.3 * min(x1 - x0, run.size) for x in near):
            seen.setdefault((run.text, round(top)), []).append(x0)
            edges = {"x0": x0, "top": top, "x1": x1, "bottom": bottom}
            pieces.append({"text": run.text, "size": run.size, "run": run, **edges})
    for order, parts in enumerate(extractor.iter_chars_to_words(pieces, "ltr")):
        first = parts[0]["run"]
        text = "".join(part["text"] for part in parts).translate(_SPELLING)
        x0, top, x1, bottom = first.box._replace(x1=max(part["x1"] for part in parts))
        style = (first.size, first.space, first.bold, order, first.quarter_turns != turns)
        for piece, left, right in _without_leaders(text, x0, x1, first.space):
            yield Word(piece, left, top, right, bottom, *style)


def _without_leaders(text: str, x0: float, x1: float, dot: float) -> list[tuple[str, float, float]]:
    """The text on each side of a row of dots that leads the eye to a figure."""
    if not (leader := _LEADER.search(text)):
        return [(text, x0, x1)]
    before, after = text[: leader.start()], text[leader.end() :].lstrip(".…")
    letter = min(max(1.7 * dot, 0), (x1 - x0 - dot * len(leader[0])) / max(len(before + after), 1))
    sides = [(before, x0, x0 + letter * len(before)), (after, x1 - letter * len(after), x1)]
    return [side for side in sides if side[0]]
