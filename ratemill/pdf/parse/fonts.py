"""What a font says of each character code: its letter and its width."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from pdfminer.cmapdb import CMapBase
from pdfminer.pdffont import PDFCIDFont, PDFFont, PDFUnicodeNotDefined
from pdfminer.pdfinterp import PDFResourceManager
from pdfminer.pdftypes import PDFStream, resolve1

from ratemill.pdf.parse import tolerances as tol

UNKNOWN_LETTER = "\ufffd"
_BOLD = re.compile(r"bold|black|heavy|demi|cmbx|sfbx|cmssbx|-bd|-medi$", re.IGNORECASE)
_SECTION = re.compile(rb"begin(codespacerange|cidrange|cidchar)(.*?)end\1", re.DOTALL)
_ENTRY = re.compile(rb"<((?:[0-9A-Fa-f]{2})+)>\s*(?:<((?:[0-9A-Fa-f]{2})+)>)?\s*(\d*)")


class EmbeddedEncoding(CMapBase):
    """An encoding that the PDF spells out in a stream. pdfminer drops all the text of such a font."""

    def __init__(self, stream: bytes) -> None:
        super().__init__()
        self.spaces: list[tuple[bytes, bytes]] = []
        """The lowest and highest of each range of codes."""
        self.glyphs: list[tuple[int, int, int]] = []
        """Ranges of codes, each with the number of its first glyph."""
        for kind, entries in _SECTION.findall(stream):
            for low, high, glyph in _ENTRY.findall(entries):
                if kind == b"codespacerange" and len(low) == len(high):
                    self.spaces.append((bytes.fromhex(low.decode()), bytes.fromhex(high.decode())))
                elif glyph:
                    self.glyphs.append((int(low, 16), int(high or low, 16), int(glyph)))

    def decode(self, code: bytes) -> Iterator[int]:
        """The character codes of a string, by which the font's letters are looked up."""
        at = 0
        while at < len(code):
            lengths = (
                len(low)
                for low, high in self.spaces
                if all(a <= byte <= b for a, byte, b in zip(low, code[at:], high, strict=False))
            )
            length = next(lengths, len(self.spaces[0][0]))
            yield int.from_bytes(code[at : at + length])
            at += length

    def glyph(self, code: int) -> int:
        return next((first + code - low for low, high, first in self.glyphs if low <= code <= high), code)


class Resources(PDFResourceManager):
    """pdfminer's fonts, with their embedded encodings."""

    def get_font(self, objid: object, spec: Mapping[str, Any]) -> PDFFont:
        font = super().get_font(objid, spec)
        if isinstance(font, PDFCIDFont) and not isinstance(font.cmap, EmbeddedEncoding):
            stream = resolve1(spec.get("Encoding"))
            if isinstance(stream, PDFStream) and (encoding := EmbeddedEncoding(stream.get_data())).spaces:
                font.cmap = encoding
        return font


class FontMetrics(dict[int, tuple[str, float]]):
    """A font's letters and their widths in ems, by character code."""

    def __init__(self, font: PDFFont) -> None:
        self.font = font
        self.bold = bool(_BOLD.search(str(font.fontname)))
        widths = [width * font.hscale for width in font.widths.values() if isinstance(width, int | float)]
        widths = [width for width in widths if width] or [font.default_width * font.hscale]
        monospaced = (
            max(widths) - min(widths) < tol.MONOSPACED_VARIATION_EMS and widths[0] > tol.MONOSPACED_WIDTH_EMS
        )
        self.space = min(widths[0], tol.MONOSPACED_SPACE_EMS) if monospaced else tol.PROPORTIONAL_SPACE_EMS

    def codes(self, string: bytes) -> Iterable[int]:
        """A string that the font cannot decode is one unknown letter, so that it is not lost in silence."""
        return tuple(self.font.decode(string)) or (-1,) * bool(string)

    def __missing__(self, code: int) -> tuple[str, float]:
        try:
            letter = self.font.to_unichr(code) if code >= 0 else UNKNOWN_LETTER
        except PDFUnicodeNotDefined:
            letter = UNKNOWN_LETTER
        encoding = getattr(self.font, "cmap", None)
        width = self.font.char_width(encoding.glyph(code) if isinstance(encoding, EmbeddedEncoding) else code)
        self[code] = (letter or (UNKNOWN_LETTER if width else ""), width)
        return self[code]
