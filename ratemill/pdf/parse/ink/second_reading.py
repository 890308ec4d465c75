"""Keep the text that a reader of the page sees, and doubt the places where text and ink disagree."""

from collections.abc import Iterator, Sequence
from statistics import median
from typing import NamedTuple

from ratemill.pdf.marks import PlacedDoubt, Rectangle
from ratemill.pdf.model import Box
from ratemill.pdf.parse import tolerances as tol
from ratemill.pdf.parse.annotations import Annotations
from ratemill.pdf.parse.device import GlyphRun
from ratemill.pdf.parse.ink import unread
from ratemill.pdf.parse.ink.overflow import overflowing
from ratemill.pdf.parse.ink.pictures import pictured_tables
from ratemill.pdf.parse.ink.rendering import Rendering
from ratemill.pdf.parse.ink.runs import baseline, cores_of, has_digit, overlapping_pairs, split, touching
from ratemill.pdf.parse.ink.strikes import without_struck
from ratemill.pdf.parse.ink.visibility import measure
from ratemill.pdf.parse.ink.watermarks import watermarks
from ratemill.pdf.parse.upright import Drawn


class Seen(NamedTuple):
    runs: list[GlyphRun]
    rectangles: list[Rectangle]
    """Without the lines that strike text out."""
    doubts: list[PlacedDoubt]


def as_seen(page: Drawn, instructions: int, annotations: Annotations, rendering: Rendering) -> Seen:
    """What shows of a page and its annotations. `instructions` is the number that show text on the page."""
    added = annotations.drawn
    runs, hidden, lost, doubts = _inked_text(page.runs, instructions, rendering)
    typed = [run for run in added.runs if not run.invisible and rendering.has_outline(run.box)]
    typed += [run for run in annotations.trusted if not run.invisible]
    doubts += annotations.doubts
    doubts += [
        PlacedDoubt(run.box, "annotation", "its text is in an annotation or a form field, not in the page")
        for run in typed
    ]
    runs += typed
    if not runs:
        return Seen([], page.rectangles, doubts)
    size, cores = median(run.size for run in runs), cores_of(runs)
    for run, core in zip(hidden, cores_of(hidden).tolist(), strict=True):
        box = Box(*core)
        if not touching(cores, box) and (
            rendering.has_outline(box) or (has_digit(run) and rendering.is_black(box))
        ):
            doubts.append(unread.unread_ink(box))
    if typed:
        doubts += _overprinted(runs, list(overlapping_pairs(cores)))
    shapes = ([*page.drawings, *added.drawings], [*page.images, *added.images])
    doubts += map(unread.unread_ink, unread.unread_shapes(*shapes, cores, size, rendering))
    doubts += pictured_tables(shapes[1], cores, rendering)
    rectangles = [*page.rectangles, *added.rectangles]
    scraps = [each.box for each in rectangles if _is_scrap(each, size)]
    large = [box for box in shapes[0] if box.bottom - box.top >= tol.SHAPE_HEIGHT_EMS * size]
    doubts += unread.crossed_figures(runs, cores, [*large, *scraps], rendering)
    runs, struck, strikes = without_struck(runs, rectangles, annotations.struck, rendering)
    lines = [each.box for each in rectangles if each not in strikes]
    dashes = list(unread.lone_dashes(lines, cores, size, rendering))
    runs, signs = unread.with_minus_signs(runs, [*dashes, *lost])
    return Seen(runs, [each for each in page.rectangles if each not in strikes], [*doubts, *struck, *signs])


def _is_scrap(shape: Rectangle, size: float) -> bool:
    """A piece of a wavy or dotted line, or a strip that a pattern may fill with one. No straight line is."""
    height = shape.bottom - shape.top
    return height < size and (height > tol.THIN_SHAPE_POINTS or shape.x1 - shape.x0 < tol.SCRAP_EMS * size)


def _inked_text(
    drawn: Sequence[GlyphRun], instructions: int, rendering: Rendering
) -> tuple[list[GlyphRun], list[GlyphRun], list[Box], list[PlacedDoubt]]:
    """The runs that show, less watermarks; those that do not; ink with no run; and doubts on the first."""
    runs, hidden = [run for run in drawn if not run.invisible], [run for run in drawn if run.invisible]
    if not runs:
        return [], hidden, [], []
    cores = cores_of(runs)
    pairs = list(overlapping_pairs(cores))
    ink = measure(runs, cores, pairs, instructions, rendering)
    marks = watermarks(runs, ink.strengths, pairs, rendering)
    blank = {
        index
        for index, strength in enumerate(ink.strengths)
        if strength < tol.INK_LEVELS and runs[index].box.x0 < runs[index].box.x1
    }
    if blank:
        blank -= overflowing(runs, blank, pairs)
    shown, doubts, whole = [], [], set()
    if rendering.instructions < instructions:  # pdfium lost its way, so a lack of ink proves nothing
        reason = "its text is in the file, but the page is damaged and may not show it"
        doubts += [PlacedDoubt(runs[index].box, "not_rendered", reason) for index in sorted(blank)]
        blank.clear()
    for index, run in enumerate(runs):
        if index in marks:
            continue
        if index in blank:
            hidden.append(run)
        elif index in ink.gaps:
            shown += [piece for shows, piece in split(run, ink.gaps[index]) if shows]
            reason = f'part of "{run.text}" cannot be seen, and is left out'
            doubts.append(PlacedDoubt(run.box, "partly_hidden", reason))
        else:
            shown.append(run)
            whole.add(index)
    doubts += _overprinted(runs, [pair for pair in pairs if whole.issuperset(pair)])
    inked = [run for index, run in enumerate(runs) if index not in blank]
    return shown, hidden, unread.lost_glyphs(ink.of_text, inked, rendering), doubts


def _overprinted(runs: Sequence[GlyphRun], pairs: Sequence[tuple[int, int]]) -> Iterator[PlacedDoubt]:
    """A figure with other text printed over it. The same text twice is only bold."""
    for one, other in ((runs[first], runs[second]) for first, second in map(sorted, pairs)):
        if (
            one.quarter_turns == other.quarter_turns == 0
            and abs(baseline(one) - baseline(other)) < tol.OVERPRINT_LEVEL_EMS * one.size
            and not (one.text in other.text or other.text in one.text)
            and not any(map(str.isalpha, one.text + other.text))
            and (has_digit(one) or has_digit(other))
        ):
            yield PlacedDoubt(one.box, "overprinted", f'"{other.text}" is printed over "{one.text}"')
