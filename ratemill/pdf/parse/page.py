"""One pdfplumber page to its marks."""

from itertools import chain

import pypdfium2
from pdfplumber.page import Page

from ratemill.pdf.marks import WHITE, PageMarks
from ratemill.pdf.model import Box
from ratemill.pdf.parse import tolerances as tol
from ratemill.pdf.parse.annotations import read_annotations
from ratemill.pdf.parse.content import draw
from ratemill.pdf.parse.device import GlyphRun, PageRecorder
from ratemill.pdf.parse.ink.rendering import Rendering
from ratemill.pdf.parse.ink.second_reading import Seen, as_seen
from ratemill.pdf.parse.legibility import HIDDEN_TEXT, why_unreadable
from ratemill.pdf.parse.upright import Frame, crop_to_display
from ratemill.pdf.parse.words import words_of


def page_marks(page: Page, rendered: pypdfium2.PdfPage | None = None, *, ocr: bool = False) -> PageMarks:
    """A page's visible words and shapes, turned so that most of its letters are upright.

    `rendered` is the same page in pdfium, for the second reading. `ocr` says that the page's hidden text is
    our own OCR's, and is to be read.
    """
    crop_to_display(page)
    frame = Frame(float(page.width), float(page.height))
    recorded, partly_read = draw(page)
    if not ocr and (reason := why_unreadable(recorded, frame.width, frame.height)):
        return PageMarks(page.page_number, frame.width, frame.height, [], [], [], unreadable=reason)
    runs = recorded.runs if ocr else list(filter(frame.holds, recorded.runs))
    likely = runs if ocr else [run for run in runs if _seems_visible(run, recorded)]
    frame = frame.turned_for(likely or runs)
    drawn = frame.drawn(recorded, likely if rendered is None else runs)
    seen = Seen(drawn.runs, drawn.rectangles, [])
    if rendered is not None:
        rendering = Rendering(rendered, frame.quarter_turns, *frame.upright_size)
        seen = as_seen(drawn, recorded.instructions, read_annotations(page, frame), rendering)
        if (
            likely
            and not seen.runs
            and not seen.doubts
            and rendering.has_outline(Box(0, 0, *frame.upright_size))
        ):
            return PageMarks(page.page_number, frame.width, frame.height, [], [], [], unreadable=HIDDEN_TEXT)
    return PageMarks(
        page.page_number,
        *frame.upright_size,
        words=list(words_of(seen.runs)),
        rectangles=seen.rectangles,
        drawings=drawn.drawings,
        quarter_turns=frame.quarter_turns,
        ocr=ocr,
        doubts=tuple(seen.doubts),
        partly_read=partly_read,
    )


def _seems_visible(run: GlyphRun, page: PageRecorder) -> bool:
    """As far as can be told without rendering: not hidden, slanted like a watermark, or white on white."""
    if run.invisible or (run.quarter_turns is None and run.size > tol.WATERMARK_TYPE_POINTS):
        return False
    if run.colour != WHITE:
        return True
    x, y = (run.box.x0 + run.box.x1) / 2, (run.box.top + run.box.bottom) / 2
    shades = (each.box for each in page.rectangles if each.colour != WHITE)
    backgrounds = chain(shades, page.drawings, (box for box, _ in page.images))
    return any(x0 <= x <= x1 and top <= y <= bottom for x0, top, x1, bottom in backgrounds)
