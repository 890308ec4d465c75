"""Pictures of the part of a page round some cells, with the cells marked."""

import base64
import io
from collections.abc import Sequence
from pathlib import Path

import pypdfium2
from PIL import ImageDraw

from ratemill.pdf.model import Box

_SCALE = 2
_ABOVE, _BELOW, _PAD = 70, 36, 2.5
"""Points of the page kept above and below the cells, and between a cell and its mark."""


def crop(path: Path, page: int, boxes: Sequence[Box]) -> str:
    """A PNG as a `data:` address. It spans the page, so that it shows each row's key."""
    with pypdfium2.PdfDocument(path) as document:
        image = document[page - 1].render(scale=_SCALE).to_pil().convert("RGB")
    pen = ImageDraw.Draw(image, "RGBA")
    for box in boxes:
        edges = (box.x0 - _PAD, box.top - _PAD / 2, box.x1 + _PAD, box.bottom + _PAD / 2)
        pen.rectangle(
            [edge * _SCALE for edge in edges], fill=(255, 200, 0, 60), outline=(200, 30, 30), width=_SCALE
        )
    top = max(0, min(box.top for box in boxes) - _ABOVE) * _SCALE
    bottom = min(image.height, (max(box.bottom for box in boxes) + _BELOW) * _SCALE)
    png = io.BytesIO()
    image.crop((0, top, image.width, max(bottom, top + 1))).quantize(32).save(png, "PNG")
    return "data:image/png;base64," + base64.b64encode(png.getvalue()).decode()
