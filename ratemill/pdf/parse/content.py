"""Run a page's content stream, with a tokenizer several times faster than pdfminer's own."""

import re
import zlib
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any

from pdfminer.pdfinterp import PDFPageInterpreter
from pdfminer.pdftypes import LITERALS_FLATE_DECODE, PDFStream, stream_value
from pdfminer.psparser import LIT

MAX_CONTENT_BYTES = 32 * 2**20
"""Of one page's drawing instructions. A dense table takes a hundredth of this."""

_REGULAR = rb"[^\x00\s()<>\[\]{}/%]"
_TOKEN = re.compile(
    rb"([-+]?(?:\d+\.?\d*|\.\d+))"  # 1: number
    rb"|([A-Za-z'\"][A-Za-z*]*(?:(?<=\bd)[01])?)"  # 2: operator
    rb"|\(([^()\\]*)\)"  # 3: string without escapes or brackets
    rb"|<([0-9A-Fa-f\s]*)>"  # 4: hexadecimal string
    rb"|(\[|<<)|(\]|>>)"  # 5, 6: array or dictionary
    rb"|/(" + _REGULAR + rb"*)"  # 7: name
    rb"|(\()"  # 8: any other string
    rb"|%[^\r\n]*"
)
_STRING_PART = re.compile(rb"\\([0-7]{1,3})|\\(\r\n|.)|([()])|[^()\\]+", re.DOTALL)
_ESCAPES = {b"n": b"\n", b"r": b"\r", b"t": b"\t", b"b": b"\b", b"f": b"\f"}
_NAME_ESCAPE = re.compile(rb"#([0-9A-Fa-f]{2})")
_IMAGE_END = re.compile(rb"(?:\s|~>)EI(?=\s[\s!-~]{0,8}(?:[\s!-~]{8}|\Z)|\Z)")


class Interpreter(PDFPageInterpreter):
    """pdfminer's interpreter, fed by `operations`."""

    def execute(self, streams: Sequence[object]) -> None:
        own = [each for each in map(stream_value, streams) if each.objid not in self.parent_stream_ids]
        self.stream_ids = {each.objid for each in own if each.objid is not None}
        for operator, operands in operations(b"\n".join(map(_data, own))):
            if operator == b"ID":
                self.device.render_image("inline", PDFStream({}, b""))
            elif handler := _handler(operator):
                method, count = handler
                self.argstack = operands
                if len(operands) >= count:
                    method(self, *self.pop(count))

    def do_Do(self, xobjid_arg: Any) -> None:
        super().do_Do(xobjid_arg)
        self.device.set_ctm(self.ctm)  # pdfminer leaves the form's matrix on the device


@cache
def _handler(operator: bytes) -> tuple[Callable[..., None], int] | None:
    name = operator.decode().replace("*", "_a").replace('"', "_w").replace("'", "_q")
    method = getattr(Interpreter, f"do_{name}", None)
    return (method, method.__code__.co_argcount - 1) if method else None


def _data(stream: PDFStream) -> bytes:
    """A stream's bytes. pdfminer passes over a corrupt stream, which would lose rows without a word."""
    filters = [name for name, _ in stream.get_filters()]
    if stream.rawdata and filters and filters[0] in LITERALS_FLATE_DECODE:
        packed = stream.rawdata
        if stream.decipher and stream.objid is not None:
            packed = stream.decipher(stream.objid, stream.genno or 0, packed, stream.attrs)
        if len(zlib.decompressobj().decompress(packed, MAX_CONTENT_BYTES + 1)) > MAX_CONTENT_BYTES:
            raise ValueError(f"its content is over the limit of {MAX_CONTENT_BYTES // 2**20} MB a page")
    return stream.get_data()


def operations(data: bytes) -> Iterator[tuple[bytes, list[Any]]]:
    """Each operator with its operands. A dictionary comes as a list, as nothing here reads one."""
    operands: list[Any] = []
    outer: list[list[Any]] = []
    position: int | None = 0
    while position is not None:
        tokens, position = _TOKEN.finditer(data, position), None
        for token in tokens:
            kind = token.lastindex
            if kind == 1:
                operands.append(float(token[1]))
            elif kind == 2 and token[2] not in (b"true", b"false", b"null"):
                yield token[2], operands
                operands, outer = [], []
                if token[2] == b"ID":
                    end = _IMAGE_END.search(data, token.end())
                    position = end.end() if end else None
                    break
            elif kind == 3:
                operands.append(token[3])
            elif kind == 4:
                digits = b"".join(token[4].split()).decode()
                operands.append(bytes.fromhex(digits + "0" * (len(digits) % 2)))
            elif kind == 5:
                outer.append(operands)
                operands = []
            elif kind == 6 and outer:
                outer[-1].append(operands)
                operands = outer.pop()
            elif kind == 7:
                operands.append(_name(token[7]))
            elif kind == 8:
                string, position = _string(data, token.end())
                operands.append(string)
                break


def _name(raw: bytes) -> object:
    name = _NAME_ESCAPE.sub(lambda found: bytes([int(found[1], 16)]), raw)
    try:
        return LIT(name.decode())
    except UnicodeDecodeError:
        return LIT(name)


def _string(data: bytes, start: int) -> tuple[bytes, int]:
    """The string whose opening bracket ends at `start`, and where it ends."""
    parts, depth = list[bytes](), 1
    for part in _STRING_PART.finditer(data, start):
        octal, escaped, bracket = part.groups()
        if bracket:
            depth += 1 if bracket == b"(" else -1
            if not depth:
                return b"".join(parts), part.end()
        if octal:
            parts.append(bytes([int(octal, 8) % 256]))
        elif escaped:
            parts.append(_ESCAPES.get(escaped, escaped.strip(b"\r\n")))
        else:
            parts.append(part[0])
    return b"".join(parts), len(data)
