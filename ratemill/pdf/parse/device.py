"""Record what a page draws. It keeps runs of glyphs, where pdfplumber keeps some thirty facts for each."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise
from typing import Any, NamedTuple

from pdfminer.pdfdevice import PDFDevice
from pdfminer.pdffont import PDFFont
from pdfminer.pdfinterp import PDFGraphicState, PDFResourceManager, PDFTextState
from pdfminer.utils import MATRIX_IDENTITY, Matrix, Point, apply_matrix_pt, mult_matrix

from ratemill.pdf.marks import QUARTER_TURNS, Colour, Rectangle
from ratemill.pdf.model import Box
from ratemill.pdf.parse import tolerances as tol
from ratemill.pdf.parse.fonts import FontMetrics

_GREY: Colour = (0.5, 0.5, 0.5)

# Fixed by the PDF format.
_OUTLINE_MODES, _STROKED_MODES, _INVISIBLE_MODES = (1, 5), (2, 6), (3, 7)
_GLYPH_UNITS_PER_EM = 1000
_PERCENT = 100
_SPACE_CODE = ord(" ")


class GlyphRun(NamedTuple):
    """Letters drawn together, with no gap between them."""

    text: str
    box: Box
    size: float
    space: float
    """The width of a space in its font."""
    bold: bool
    quarter_turns: int | None
    """The clockwise turn that sets it upright; None if it is slanted."""
    colour: Colour
    invisible: bool
    instruction: int
    """Which of the page's instructions that show text drew it, from 0."""
    edges: Sequence[float]
    """Where each letter starts along the run, and where the last ends, in any unit."""
    after_space: bool = True
    """A space was typed between it and the run drawn before."""


class PageRecorder(PDFDevice):
    """The device on which pdfminer draws one page. It collects glyph runs, rectangles, curves and images."""

    def __init__(self, resources: PDFResourceManager, height: float) -> None:
        super().__init__(resources)
        self.flip: Matrix = (1, 0, 0, -1, 0, height)
        self.fonts: dict[PDFFont, FontMetrics] = {}
        self.runs: list[GlyphRun] = []
        self.instructions = 0
        """How many have shown text."""
        self.after_space = True
        self.rectangles: list[Rectangle] = []
        self.drawings: list[Box] = []
        self.images: list[tuple[Box, int]] = []
        """Each with the number of glyph runs drawn before it."""

    def _to_page(self) -> Matrix:
        return mult_matrix(self.ctm or MATRIX_IDENTITY, self.flip)

    @contextmanager
    def clipped(self, edges: Sequence[float]) -> Iterator[None]:
        """Forget the text that is drawn meanwhile outside a rectangle, whose edges are in user space."""
        corners = [apply_matrix_pt(self._to_page(), (x, y)) for x in edges[::2] for y in edges[1::2]]
        first = len(self.runs)
        yield
        if corners:
            x0, top, x1, bottom = _bounds(corners)
            self.runs[first:] = [
                run
                for run in self.runs[first:]
                if run.box.x1 > x0 and run.box.x0 < x1 and top < (run.box.top + run.box.bottom) / 2 < bottom
            ]

    def render_string(self, textstate: PDFTextState, seq: Any, ncs: Any, graphicstate: Any) -> None:
        """Record the glyph runs of one instruction that shows text, with their boxes on the page."""
        if (font := textstate.font) is None:
            return
        if font not in self.fonts:
            self.fonts[font] = FontMetrics(font)
        metrics = self.fonts[font]
        matrix = a, b, c, d, e, f = mult_matrix(textstate.matrix, self._to_page())
        em = textstate.fontsize
        size = abs(em) * math.hypot(c, d)
        if font.vscale != 1 / _GLYPH_UNITS_PER_EM:  # a Type 3 font, whose em is whatever its glyphs make it
            size *= _type3_scale(font)
        space = (
            metrics.space
            * size
            * math.hypot(a, b)
            / (math.hypot(c, d) or 1)
            * abs(textstate.scaling)
            / _PERCENT
        )
        if 0 < textstate.charspace < tol.LETTER_SPACING_EMS * em:  # it widens a space on both sides
            space += 2 * textstate.charspace * size / em
        angle = math.atan2(-b * em, a * em) / (math.pi / 2)
        turns = round(angle) % QUARTER_TURNS if abs(angle - round(angle)) < tol.SLANT_SHARE else None
        style = (size, space, metrics.bold or textstate.render in _STROKED_MODES, turns)
        is_outline = textstate.render in _OUTLINE_MODES
        paint = (graphicstate.scolor, graphicstate.scs) if is_outline else (graphicstate.ncolor, ncs)
        appearance = (_colour(*paint), textstate.render in _INVISIBLE_MODES)
        y = textstate.linematrix[1] + textstate.rise
        for text, edges in _split_at_gaps(textstate, metrics, seq):
            if not text:
                self.after_space = True
                continue
            start, end = edges[0], edges[-1]
            if turns == 0:
                x0, x1 = sorted((a * start + c * y + e, a * end + c * y + e))
                baseline = b * start + d * y + f
                box = Box(x0, baseline - tol.ASCENT_EMS * size, x1, baseline + tol.DESCENT_EMS * size)
            else:
                corners = [
                    (x, y + rise * em) for x in (start, end) for rise in (-tol.DESCENT_EMS, tol.ASCENT_EMS)
                ]
                box = _bounds([apply_matrix_pt(matrix, corner) for corner in corners])
            rest = (*style, *appearance, self.instructions, edges, self.after_space)
            self.runs.append(GlyphRun(text, box, *rest))
            self.after_space = False
        self.instructions += any(item for item in seq if isinstance(item, bytes))

    def render_image(self, name: str, stream: Any) -> None:
        corners = [apply_matrix_pt(self._to_page(), (x, y)) for x in (0, 1) for y in (0, 1)]
        self.images.append((_bounds(corners), len(self.runs)))

    def paint_path(
        self, graphicstate: PDFGraphicState, stroke: bool, fill: bool, evenodd: bool, path: Sequence[Any]
    ) -> None:
        """Record level and vertical lines, and boxes, as rectangles. Any other shape is a drawing."""
        for points, curved in _subpaths(path, self._to_page()):
            box = _bounds(points)
            sides = [(_bounds(pair), curve) for pair, curve in zip(pairwise(points), curved, strict=True)]
            upright = [
                side for side, curve in sides if not curve and _thickness(side) < tol.UPRIGHT_SIDE_POINTS
            ]
            bent = [side for side, curve in sides if curve or _thickness(side) >= tol.UPRIGHT_SIDE_POINTS]
            rounded = len(upright) >= tol.ROUNDED_BOX_SIDES and all(
                _thickness(side) < tol.ROUNDED_CORNER_POINTS for side in bent
            )
            boxlike = not bent or rounded or (fill and _thickness(box) < tol.THIN_SHAPE_POINTS)
            if not boxlike:
                self.drawings.append(box)
                continue
            if fill:
                self.rectangles.append(Rectangle(*box, _colour(graphicstate.ncolor, graphicstate.ncs)))
            if stroke:
                colour = _colour(graphicstate.scolor, graphicstate.scs)
                self.rectangles += [Rectangle(*side, colour) for side in upright]


def _split_at_gaps(
    state: PDFTextState, metrics: FontMetrics, sequence: Any
) -> Iterator[tuple[str, list[float]]]:
    """Each run's text and its letters' edges, in text space. A space is a run with no text.

    It moves the text position past the string.
    """
    x, y = state.linematrix
    scaling = state.scaling / _PERCENT
    em, spacing = state.fontsize * scaling, state.charspace * scaling
    word_spacing = 0 if metrics.font.is_multibyte() else state.wordspace * scaling
    gap, text, edges, end = abs(tol.WORD_GAP_EMS * em), "", [x], x
    for item in sequence:
        if isinstance(item, int | float):
            x -= item * em / _GLYPH_UNITS_PER_EM
        elif isinstance(item, bytes):
            for code in metrics.codes(item):
                letter, width = metrics[code]
                blank = letter.isspace()
                if text and (blank or abs(x - end) > gap):
                    yield text, edges
                    text = ""
                if blank:
                    yield "", edges
                else:
                    if not text:
                        edges = [x]
                    text += letter
                    end = x + width * em
                    if len(letter) == 1:
                        edges.append(end)
                    else:  # a ligature
                        edges += [x + (end - x) * (at + 1) / len(letter) for at in range(len(letter))]
                x += width * em + spacing + (word_spacing if code == _SPACE_CODE else 0)
    if text:
        yield text, edges
    state.linematrix = (x, y)


def _type3_scale(font: PDFFont) -> float:
    """The true size of a Type 3 font over its stated size, judged by the width of its median glyph."""
    widths = sorted(width for width in font.widths.values() if isinstance(width, int | float) and width)
    median = abs(widths[len(widths) // 2] * font.hscale) if widths else tol.TYPICAL_GLYPH_EMS
    return 1 if tol.NARROWEST_GLYPH_EMS < median < tol.WIDEST_GLYPH_EMS else median / tol.TYPICAL_GLYPH_EMS


def _subpaths(path: Sequence[Any], matrix: Matrix) -> list[tuple[list[Point], list[bool]]]:
    """The corners of each connected part of a path, and whether each side between them is a curve."""
    parts: list[tuple[list[Point], list[bool]]] = []
    for operator, *numbers in path:
        if operator == "m":
            parts.append(([apply_matrix_pt(matrix, (numbers[0], numbers[1]))], []))
        elif parts:
            points, curved = parts[-1]
            points.append(apply_matrix_pt(matrix, (numbers[-2], numbers[-1])) if numbers else points[0])
            curved.append(operator in "cvy")
    return [part for part in parts if part[1]]


def _bounds(points: Sequence[Point]) -> Box:
    xs, ys = zip(*points, strict=True)
    return Box(min(xs), min(ys), max(xs), max(ys))


def _thickness(box: Box) -> float:
    return min(box.x1 - box.x0, box.bottom - box.top)


def _colour(value: Any, space: Any) -> Colour:
    """As red, green and blue. Colours are only compared, so a spot colour or pattern is some grey."""
    parts = value if isinstance(value, tuple | list) else (value,)
    if not all(isinstance(part, int | float) for part in parts):
        return _GREY
    name = getattr(space, "name", "")
    match parts:
        case [red, green, blue]:
            return (red, green, blue)
        case [cyan, magenta, yellow, black]:
            red, green, blue = ((1 - part) * (1 - black) for part in (cyan, magenta, yellow))
            return (red, green, blue)
        case [level] if name != "Indexed":
            grey = 1 - level if name in ("Separation", "DeviceN") else level
            return (grey, grey, grey)
    return _GREY
