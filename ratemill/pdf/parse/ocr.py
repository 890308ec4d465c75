"""Read scanned and garbled pages through OCRmyPDF and Tesseract."""

import os
import shutil
import subprocess
import sys
from collections.abc import Container, Iterable, Iterator
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import numpy as np
import pypdfium2
from numpy.typing import NDArray
from PIL import Image

from ratemill.errors import PdfError
from ratemill.pdf.marks import BLACK, PageMarks, Rectangle, Word
from ratemill.pdf.parse import tolerances as tol
from ratemill.pdf.parse.source import read_marks

_POINTS_PER_INCH = 72
_WHITE_PIXEL = 255
_OPTIONS = ("--output-type", "pdf", "--optimize", "0", "--tesseract-pagesegmode", "6", "--quiet")


def with_ocr(path: Path, pages: Iterable[PageMarks], wanted: Container[int]) -> Iterator[PageMarks]:
    """The same pages, with each that is unreadable and wanted read again by OCR."""
    for page in pages:
        yield _read_by_ocr(path, page) if page.unreadable and page.number in wanted else page


def _read_by_ocr(path: Path, page: PageMarks) -> PageMarks:
    """Rulings come out of the image first: Tesseract reads them as letters, and the layout needs them."""
    _require_tools(path, page)
    scale = min(tol.OCR_DPI / _POINTS_PER_INCH, (tol.OCR_PIXELS / (page.width * page.height)) ** (1 / 2))
    with pypdfium2.PdfDocument(path) as document:
        image = document[page.number - 1].render(scale=scale, grayscale=True).to_pil().convert("L")
    pixels = np.array(image.rotate(_skew(image), Image.Resampling.BICUBIC, fillcolor=_WHITE_PIXEL))
    rulings = _remove_rulings(pixels, scale)
    with TemporaryDirectory() as folder:
        scan, result = Path(folder, "scan.png"), Path(folder, "read.pdf")
        dpi = scale * _POINTS_PER_INCH
        Image.fromarray(pixels).save(scan, dpi=(dpi, dpi), compress_level=1)
        command = [sys.executable, "-P", "-m", "ocrmypdf", *_OPTIONS, str(scan), str(result)]
        environment = os.environ | {"OMP_THREAD_LIMIT": "1"}  # on a busy machine its threads stall each other
        try:
            subprocess.run(
                command,
                check=True,
                capture_output=True,
                text=True,
                timeout=tol.OCR_PAGE_SECONDS,
                env=environment,
            )
        except (subprocess.CalledProcessError, subprocess.TimeoutExpired) as error:
            cause = str(error.stderr or "").strip()[-tol.OCR_ERROR_LETTERS :] or "it did not finish"
            raise PdfError(f"{path}: OCR failed on page {page.number}: {cause}") from error
        (read,) = read_marks(result, [1], ocr=True)
    if not read.words:
        return replace(page, unreadable=f"{page.unreadable}, and OCR found no text")
    return replace(read, number=page.number, words=_with_even_sizes(read.words), rectangles=rulings)


def _require_tools(path: Path, page: PageMarks) -> None:
    needs = f"{path}: page {page.number} needs OCR, but"
    if not find_spec("ocrmypdf"):
        raise PdfError(f"{needs} OCRmyPDF is not installed; run: pip install 'ratemill[ocr]'")
    if not shutil.which("tesseract"):
        raise PdfError(f"{needs} the program tesseract is not installed (Debian: apt install tesseract-ocr)")


def _skew(image: Image.Image) -> float:
    """The small turn, in degrees, that best gathers the dark pixels into level lines."""
    ys, xs = np.nonzero(np.array(image.reduce(tol.SKEW_SAMPLE_PIXELS)) < tol.SKEW_DARK_LEVEL)

    def sharpness(degrees: float) -> float:
        rows = np.rint(ys - xs * np.tan(np.radians(degrees))).astype(int) + image.width
        return float(np.square(np.bincount(rows), dtype=float).sum())

    steps = tol.SKEW_DEGREES * tol.SKEW_STEPS_PER_DEGREE
    return max(
        sorted((step / tol.SKEW_STEPS_PER_DEGREE for step in range(-steps, steps + 1)), key=abs),
        key=sharpness,
    )


def _remove_rulings(pixels: NDArray[np.uint8], scale: float) -> list[Rectangle]:
    """Whiten the long, thin, straight strokes of an image, and return them in points."""
    from scipy import ndimage

    dark, length, rulings = pixels < tol.RULING_DARK_LEVEL, int(tol.SCANNED_RULING_POINTS * scale) | 1, []
    for axis in (1, 0):
        strokes = ndimage.maximum_filter1d(ndimage.minimum_filter1d(dark, length, axis), length, axis)
        for ys, xs in ndimage.find_objects(ndimage.label(strokes)[0]):
            if min(ys.stop - ys.start, xs.stop - xs.start) < tol.SCANNED_RULING_THICKNESS_POINTS * scale:
                edge = tol.SCANNED_RULING_EDGE_PIXELS
                pixels[max(ys.start - edge, 0) : ys.stop + edge, max(xs.start - edge, 0) : xs.stop + edge] = (
                    _WHITE_PIXEL
                )
                rulings.append(
                    Rectangle(xs.start / scale, ys.start / scale, xs.stop / scale, ys.stop / scale, BLACK)
                )
    return rulings


def _with_even_sizes(words: list[Word]) -> list[Word]:
    """OCR guesses a size for each line, and boxes words tightly. Even the sizes, and widen the spaces."""
    usual = median(word.size for word in words)
    evened = []
    for word in words:
        size = (
            usual if tol.OCR_SMALLEST_USUAL_EMS < word.size / usual < tol.OCR_LARGEST_USUAL_EMS else word.size
        )
        baseline = word.bottom - tol.DESCENT_EMS * word.size
        top, bottom = baseline - tol.ASCENT_EMS * size, baseline + tol.DESCENT_EMS * size
        evened.append(word._replace(top=top, bottom=bottom, size=size, space=tol.OCR_SPACE_EMS * size))
    return evened
