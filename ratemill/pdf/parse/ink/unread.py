"""Find ink that no text accounts for: a drawn minus, a figure that is a picture, a glyph with no letter."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from ratemill.pdf.marks import UNREAD_INK, PlacedDoubt
from ratemill.pdf.model import Box
from ratemill.pdf.parse import tolerances as tol
from ratemill.pdf.parse.device import GlyphRun
from ratemill.pdf.parse.ink.rendering import Pixels, Rendering
from ratemill.pdf.parse.ink.runs import Boxes, baseline, boxes_of, has_digit, touching

_FIGURE_STARTS = frozenset("0123456789.$€£")


def unread_ink(box: Box) -> PlacedDoubt:
    return PlacedDoubt(box, UNREAD_INK, "the page shows a mark here that is not in its text")


def lost_glyphs(text_ink: Pixels, runs: Sequence[GlyphRun], rendering: Rendering) -> list[Box]:
    """The patches of text ink that lie outside every run, as where a font calls its minus a space."""
    left = text_ink >= tol.LOST_GLYPH_LEVELS
    margins = np.outer([run.size for run in runs], tol.RUN_MARGINS_EMS)
    margins[[run.text[0].isalpha() for run in runs], 0] *= tol.LETTER_OVERHANG_MARGINS
    margins[[run.text[-1].isalpha() for run in runs], 2] *= tol.LETTER_OVERHANG_MARGINS
    scales = (rendering.x_scale, rendering.y_scale) * 2
    windows = np.maximum((boxes_of([run.box for run in runs]) + margins) * scales + (0, 0, 1, 1), 0)
    for x0, top, x1, bottom in windows.astype(int).tolist():
        left[top:bottom, x0:x1] = False
    return [
        Box(*(float(edge / scale) for edge, scale in zip((x0, top + y0, x1, top + y1), scales, strict=True)))
        for top, bottom in stretches(left.any(axis=1))
        for x0, x1 in stretches(left[top:bottom].any(axis=0))
        for y0, y1 in stretches(left[top:bottom, x0:x1].any(axis=1))
        if left[top + y0 : top + y1, x0:x1].sum() >= tol.LOST_GLYPH_PIXELS
    ]


def stretches(flags: NDArray[np.bool_] | np.bool_) -> list[list[int]]:
    """The start and stop of each stretch of true values."""
    changes = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    found: list[list[int]] = changes.reshape(-1, 2).tolist()
    return found


def lone_dashes(rectangles: Sequence[Box], cores: Boxes, size: float, rendering: Rendering) -> Iterator[Box]:
    """The short level lines that can be seen, and are no underline, tick, or part of a rule."""
    margin, reach = tol.LINE_MARGIN_POINTS, tol.DASH_CLEARANCE_EMS * size
    for box in dict.fromkeys(each for each in rectangles if _is_dash(each, size)):
        x0, top, x1, bottom = box._replace(top=box.top - margin, bottom=box.bottom + margin)
        ends = (Box(x0 - reach, top, x0 - margin, bottom), Box(x1 + margin, top, x1 + reach, bottom))
        sides = (Box(x0 - margin / 2, y, x1 + margin / 2, y + margin / 2) for y in (top - margin / 2, bottom))
        middle = (x0 + x1) / 2
        if (
            not any(rendering.has_outline(end, upright=False) for end in ends)
            and not any(rendering.has_outline(side, level=False) for side in sides)
            and rendering.has_outline(Box(x0, top, x1, bottom), upright=False)
            and not touching(cores, Box(middle, box.top - tol.UNDERLINE_DEPTH_EMS * size, middle, box.bottom))
        ):
            yield box


def _is_dash(box: Box, size: float) -> bool:
    width, height = box.x1 - box.x0, box.bottom - box.top
    return (
        tol.SHORTEST_DASH_EMS * size < width < tol.LONGEST_DASH_EMS * size
        and height < tol.STRIKE_THICKNESS_EMS * size
    )


def with_minus_signs(runs: list[GlyphRun], marks: Sequence[Box]) -> tuple[list[GlyphRun], list[PlacedDoubt]]:
    """Read each mark that is a dash just before a figure as its minus. Every mark gives a doubt."""
    runs, doubts = list(runs), []
    boxes = boxes_of([run.box for run in runs] if marks else [])
    for mark in marks:
        near = touching(boxes, mark._replace(x1=np.inf))
        index = min(near, key=lambda at: runs[at].box.x0, default=None)
        if index is not None and _is_minus_of(mark, run := runs[index]):
            runs[index] = run._replace(text=f"-{run.text}", box=run.box._replace(x0=mark.x0))
            reason = f'the dash before "{run.text}" is not in the page\'s text, and is read as a minus'
            doubts.append(PlacedDoubt(run.box, "drawn_minus", reason))
        else:
            doubts.append(unread_ink(mark))
    return runs, doubts


def _is_minus_of(mark: Box, run: GlyphRun) -> bool:
    height = baseline(run) - (mark.top + mark.bottom) / 2
    return (
        run.quarter_turns == 0
        and run.text[0] in _FIGURE_STARTS
        and _is_dash(mark, run.size)
        and tol.STRIKE_LOWEST_EMS * run.size < height < tol.STRIKE_HIGHEST_EMS * run.size
        and -tol.WORD_GAP_EMS * run.size < run.box.x0 - mark.x1 < tol.MINUS_GAP_EMS * run.size
    )


def crossed_figures(
    runs: Sequence[GlyphRun], cores: Boxes, shapes: Sequence[Box], rendering: Rendering
) -> Iterator[PlacedDoubt]:
    """Figures that one of the shapes draws a line through, as a cross over rows or a wavy strike does."""
    under = sorted({index for box in dict.fromkeys(shapes) for index in touching(cores, box)})
    for index in under:
        if has_digit(run := runs[index]) and rendering.has_outline(Box(*cores[index].tolist())):
            yield PlacedDoubt(run.box, "struck", f'a line crosses "{run.text}", which may be struck out')


def unread_shapes(
    drawings: Sequence[Box], images: Sequence[Box], cores: Boxes, size: float, rendering: Rendering
) -> Iterator[Box]:
    """The pictures, and the shapes no taller than a line or two, that show something beside or across text.

    One that lies behind text is a background, unless it is small and has an outline among the letters.
    """
    margin = tol.LINE_MARGIN_POINTS
    tallest, thinnest = tol.SHAPE_HEIGHT_EMS * size, tol.SHAPE_THICKNESS_EMS * size
    for box in dict.fromkeys([*(each for each in drawings if each.bottom - each.top < tallest), *images]):
        x0, top, x1, bottom = box
        if min(x1 - x0, bottom - top) < thinnest:
            continue
        if not (behind := touching(cores, box)):
            if rendering.has_outline(Box(x0 - margin, top - margin, x1 + margin, bottom + margin)):
                yield box
        elif bottom - top < tallest:
            crossed = (Box(*cores[index].tolist()) for index in behind)
            yield from filter(rendering.has_outline, crossed)
