"""Record what a page draws. It keeps runs of letters, where pdfplumber keeps some thirty facts a letter."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from pdfminer.pdfdevice import PDFDevice
from pdfminer.pdffont import PDFFont, PDFUnicodeNotDefined
from pdfminer.pdfinterp import PDFGraphicState, PDFResourceManager, PDFTextState
from pdfminer.utils import MATRIX_IDENTITY, Matrix, Point, apply_matrix_pt, mult_matrix

from ratemill.pdf.marks import Colour, Paint
from ratemill.pdf.model import Box

WORD_GAP = 0.15
"""In ems: letters further apart than this are in different words."""
ASCENT, DESCENT = 0.8, 0.2
"""In ems. Fonts state their own, but too often wrongly."""
UNKNOWN = "\ufffd"
_BOLD = re.compile(r"bold|black|heavy|demi|cmbx|-bd|-medi$", re.IGNORECASE)
_STROKED, _INVISIBLE = 2, 3


class Run(NamedTuple):
    """Letters drawn together, with no gap between them."""

    text: str
    box: Box
    size: float
    space: float
    bold: bool
    quarter_turns: int | None
    """The clockwise turn that sets it upright; None if it is slanted."""
    colour: Colour
    invisible: bool


class Typeface(dict[int, tuple[str, float]]):
    """A font's letters and their widths in ems, by code."""

    def __init__(self, font: PDFFont) -> None:
        self.font = font
        self.bold = bool(_BOLD.search(str(font.fontname)))
        widths = [width * font.hscale for width in font.widths.values() if isinstance(width, int | float)]
        widths = [width for width in widths if width] or [font.default_width * font.hscale]
        fixed = max(widths) - min(widths) < 0.01 and widths[0] > 0.58
        self.space = min(widths[0], 0.62) if fixed else 0.28

    def __missing__(self, code: int) -> tuple[str, float]:
        try:
            letter = self.font.to_unichr(code)
        except PDFUnicodeNotDefined:
            letter = UNKNOWN
        self[code] = (letter, self.font.char_width(code))
        return self[code]


class Recorder(PDFDevice):
    """Collects one page's runs, paints, drawings and images."""

    def __init__(self, resources: PDFResourceManager, height: float) -> None:
        super().__init__(resources)
        self.flip: Matrix = (1, 0, 0, -1, 0, height)
        self.faces: dict[PDFFont, Typeface] = {}
        self.runs: list[Run] = []
        self.paints: list[Paint] = []
        self.drawings: list[Box] = []
        self.images: list[tuple[Box, int]] = []
        """Each with the number of runs drawn before it."""

    def _to_page(self) -> Matrix:
        return mult_matrix(self.ctm or MATRIX_IDENTITY, self.flip)

    def render_string(self, textstate: PDFTextState, seq: Any, ncs: Any, graphicstate: Any) -> None:
        if (font := textstate.font) is None:
            return
        if font not in self.faces:
            self.faces[font] = Typeface(font)
        face = self.faces[font]
        matrix = a, b, c, d, e, f = mult_matrix(textstate.matrix, self._to_page())
        em = textstate.fontsize
        size = abs(em) * math.hypot(c, d)
        if font.vscale != 0.001:  # a Type 3 font, whose em is whatever its glyphs make it
            size *= _type3_scale(font)
        space = face.space * size * math.hypot(a, b) / (math.hypot(c, d) or 1) * abs(textstate.scaling) / 100
        angle = math.atan2(-b * em, a * em) / (math.pi / 2)
        turns = round(angle) % 4 if abs(angle - round(angle)) < 0.06 else None
        style = (size, space, face.bold or textstate.render == _STROKED, turns)
        ink = (_colour(graphicstate.ncolor, ncs), textstate.render == _INVISIBLE)
        y = textstate.linematrix[1] + textstate.rise
        for text, start, end in _runs(textstate, face, seq):
            if turns == 0:
                x0, x1 = sorted((a * start + c * y + e, a * end + c * y + e))
                base = b * start + d * y + f
                box = Box(x0, base - ASCENT * size, x1, base + DESCENT * size)
            else:
                corners = [(x, y + rise * em) for x in (start, end) for rise in (-DESCENT, ASCENT)]
                box = _bounds([apply_matrix_pt(matrix, corner) for corner in corners])
            self.runs.append(Run(text, box, *style, *ink))

    def render_image(self, name: str, stream: Any) -> None:
        corners = [apply_matrix_pt(self._to_page(), (x, y)) for x in (0, 1) for y in (0, 1)]
        self.images.append((_bounds(corners), len(self.runs)))

    def paint_path(
        self, graphicstate: PDFGraphicState, stroke: bool, fill: bool, evenodd: bool, path: Sequence[Any]
    ) -> None:
        for points, curved in _subpaths(path, self._to_page()):
            box = _bounds(points)
            sides = [(_bounds(pair), bend) for pair, bend in zip(pairwise(points), curved, strict=True)]
            upright = [side for side, bend in sides if not bend and _thickness(side) < 1]
            bent = [side for side, bend in sides if bend or _thickness(side) >= 1]
            rounded = len(upright) >= 4 and all(_thickness(side) < 15 for side in bent)
            boxlike = not bent or rounded or (fill and _thickness(box) < 3)
            if not boxlike:
                self.drawings.append(box)
                continue
            if fill:
                self.paints.append(Paint(*box, _colour(graphicstate.ncolor, graphicstate.ncs)))
            if stroke:
                colour = _colour(graphicstate.scolor, graphicstate.scs)
                self.paints += [Paint(*side, colour) for side in upright]


def _runs(state: PDFTextState, face: Typeface, sequence: Any) -> Iterator[tuple[str, float, float]]:
    """Split a shown string at spaces and gaps, in text space, and move the text position past it."""
    x, y = state.linematrix
    scaling = state.scaling / 100
    em, spacing = state.fontsize * scaling, state.charspace * scaling
    word_spacing = 0 if face.font.is_multibyte() else state.wordspace * scaling
    gap, text, start, end = abs(WORD_GAP * em), "", x, x
    for item in sequence:
        if isinstance(item, float):
            x -= item * em / 1000
        elif isinstance(item, bytes):
            for code in face.font.decode(item):
                letter, width = face[code]
                blank = letter.isspace()
                if text and (blank or abs(x - end) > gap):
                    yield text, start, end
                    text = ""
                if not blank:
                    if not text:
                        start = x
                    text += letter
                    end = x + width * em
                x += width * em + spacing + (word_spacing if code == 32 else 0)
    if text:
        yield text, start, end
    state.linematrix = (x, y)


def _type3_scale(font: PDFFont) -> float:
    widths = sorted(width for width in font.widths.values() if isinstance(width, int | float) and width)
    typical = abs(widths[len(widths) // 2] * font.hscale) if widths else 0.5
    return 1 if 0.25 < typical < 1.1 else typical / 0.5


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
        return (0.5, 0.5, 0.5)
    if len(parts) == 3:
        return (parts[0], parts[1], parts[2])
    if len(parts) == 4:
        red, green, blue = ((1 - part) * (1 - parts[3]) for part in parts[:3])
        return (red, green, blue)
    name = getattr(space, "name", "")
    if len(parts) != 1 or name == "Indexed":
        return (0.5, 0.5, 0.5)
    grey = 1 - parts[0] if name in ("Separation", "DeviceN") else parts[0]
    return (grey, grey, grey)
