"""Tell a picture of a table from a logo, a photograph or a chart, by how its ink falls into lines."""

from collections.abc import Iterator, Sequence

import numpy as np

from ratemill.pdf.marks import PICTURE, PlacedDoubt
from ratemill.pdf.model import Box
from ratemill.pdf.parse import tolerances as tol
from ratemill.pdf.parse.ink.rendering import Rendering
from ratemill.pdf.parse.ink.runs import Boxes, touching
from ratemill.pdf.parse.ink.unread import stretches


def pictured_tables(images: Sequence[Box], cores: Boxes, rendering: Rendering) -> Iterator[PlacedDoubt]:
    """A picture with text over it is a background."""
    for box in dict.fromkeys(images):
        if (
            box.x1 - box.x0 > tol.PICTURE_WIDTH_POINTS
            and len(touching(cores, box)) < tol.PICTURE_ROWS
            and _has_rows_and_columns(box, rendering)
        ):
            yield PlacedDoubt(box, PICTURE, "a picture looks like a table, and is not read")


def _has_rows_and_columns(box: Box, rendering: Rendering) -> bool:
    """Without its rulings, most of its ink is in lines as tall as type, which a gutter runs through."""
    levels = rendering.other_ink[rendering.window(box)].astype(np.int16)
    if min(levels.shape) <= 1:
        return False
    ink = np.abs(np.diff(levels, axis=1)) >= tol.PICTURE_INK_LEVELS
    ink[:, ink.mean(axis=0) > tol.PICTURE_RULING_SHARE] = False
    low, high = (points * rendering.y_scale for points in tol.PICTURE_LINE_POINTS)
    inked = ink.sum(axis=1) > tol.PICTURE_STRAY_SHARE * ink.shape[1]
    lines = [ink[top:bottom] for top, bottom in stretches(inked) if low <= bottom - top <= high]
    if len(lines) < tol.PICTURE_ROWS or sum(map(len, lines)) < tol.PICTURE_LINES_SHARE * inked.sum():
        return False
    word = np.ones(min(map(len, lines)))  # it bridges the gaps between letters
    crossing = np.mean([np.convolve(line.any(axis=0), word) > 0 for line in lines], axis=0)
    filled = np.flatnonzero(crossing > tol.PICTURE_COLUMN_SHARE)
    if not filled.size:
        return False
    gutters = stretches(crossing[filled[0] : filled[-1]] <= 1 - tol.PICTURE_COLUMN_SHARE)
    return any(stop - start > len(word) / 2 for start, stop in gutters)
