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
from ratemill.pdf.marks import Paint, Sheet, Word
from ratemill.pdf.parse.source import read_sheets

DPI = 300
MAX_PIXELS = 50_000_000
SECONDS_A_PAGE = 600
SHORTEST_RULE = 20
"""In points: a straight stroke this long is a rule, not part of a letter."""
_OPTIONS = ("--output-type", "pdf", "--optimize", "0", "--tesseract-pagesegmode", "6", "--quiet")

Ink = NDArray[np.bool_]


def with_ocr(path: Path, sheets: Iterable[Sheet], wanted: Container[int]) -> Iterator[Sheet]:
    for sheet in sheets:
        yield _recognised(path, sheet) if sheet.unreadable and sheet.number in wanted else sheet


def _recognised(path: Path, sheet: Sheet) -> Sheet:
    """Rules are lifted from the image first: Tesseract reads them as letters, and the layout needs them."""
    _require_tools(path, sheet)
    scale = min(DPI / 72, (MAX_PIXELS / (sheet.width * sheet.height)) ** 0.5)
    with pypdfium2.PdfDocument(path) as document:
        image = document[sheet.number - 1].render(scale=scale, grayscale=True).to_pil().convert("L")
    pixels = np.array(image.rotate(_skew(image), Image.Resampling.BICUBIC, fillcolor=255))
    paints = _lift_rules(pixels, scale)
    with TemporaryDirectory() as folder:
        scan, result = Path(folder, "scan.png"), Path(folder, "read.pdf")
        Image.fromarray(pixels).save(scan, dpi=(scale * 72, scale * 72), compress_level=1)
        command = [sys.executable, "-P", "-m", "ocrmypdf", *_OPTIONS, str(scan), str(result)]
        environment = os.environ | {"OMP_THREAD_LIMIT": "1"}  # on a busy machine its threads stall each other
        try:
            subprocess.run(
                command, check=True, capture_output=True, text=True, timeout=SECONDS_A_PAGE, env=environment
            )
        except (subprocess.CalledProcessError, subprocess.TimeoutExpired) as error:
            cause = str(error.stderr or "").strip()[-300:] or "it did not finish"
            raise PdfError(f"{path}: OCR failed on page {sheet.number}: {cause}") from error
        (read,) = read_sheets(result, [1], ocr=True)
    if not read.words:
        return replace(sheet, unreadable=f"{sheet.unreadable}, and OCR found no text")
    return replace(read, number=sheet.number, words=_evened(read.words), paints=paints)


def _require_tools(path: Path, sheet: Sheet) -> None:
    needs = f"{path}: page {sheet.number} needs OCR, but"
    if not find_spec("ocrmypdf"):
        raise PdfError(f"{needs} OCRmyPDF is not installed; run: pip install 'ratemill[ocr]'")
    if not shutil.which("tesseract"):
        raise PdfError(f"{needs} the program tesseract is not installed (Debian: apt install tesseract-ocr)")


def _skew(image: Image.Image) -> float:
    """The turn, within two degrees, that best gathers the ink into level lines."""
    ys, xs = np.nonzero(np.array(image.reduce(2)) < 128)

    def sharpness(degrees: float) -> float:
        rows = np.rint(ys - xs * np.tan(np.radians(degrees))).astype(int) + image.width
        return float(np.square(np.bincount(rows), dtype=float).sum())

    return max(sorted((step / 20 for step in range(-40, 41)), key=abs), key=sharpness)


def _lift_rules(pixels: NDArray[np.uint8], scale: float) -> list[Paint]:
    """Whiten the long, thin, straight strokes of an image, and return them in points."""
    from scipy import ndimage

    ink, length, paints = pixels < 170, int(SHORTEST_RULE * scale) | 1, []
    for axis in (1, 0):
        strokes = ndimage.maximum_filter1d(ndimage.minimum_filter1d(ink, length, axis), length, axis)
        for ys, xs in ndimage.find_objects(ndimage.label(strokes)[0]):
            if min(ys.stop - ys.start, xs.stop - xs.start) < 3 * scale:
                pixels[max(ys.start - 1, 0) : ys.stop + 1, max(xs.start - 1, 0) : xs.stop + 1] = 255
                paints.append(
                    Paint(xs.start / scale, ys.start / scale, xs.stop / scale, ys.stop / scale, (0, 0, 0))
                )
    return paints


def _evened(words: list[Word]) -> list[Word]:
    """OCR guesses a size for each line, and boxes only the ink. Even the sizes, and widen the spaces."""
    usual = median(word.size for word in words)
    evened = []
    for word in words:
        size = usual if 0.7 < word.size / usual < 1.35 else word.size
        base = word.bottom - 0.2 * word.size
        evened.append(
            word._replace(top=base - 0.8 * size, bottom=base + 0.2 * size, size=size, space=0.45 * size)
        )
    return evened
