"""Run a page's content stream, with a tokenizer several times faster than pdfminer's own.

tests/pdf/test_tokenizer.py holds it to the results of pdfminer's `PDFContentParser`.
"""

import re
import zlib
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any

from pdfminer.pdfinterp import PDFPageInterpreter
from pdfminer.pdftypes import LITERALS_FLATE_DECODE, PDFStream, stream_value
from pdfminer.psparser import LIT

from ratemill.pdf.parse import tolerances as tol

_REGULAR = rb"[^\x00\s()<>\[\]{}/%]"
_TOKEN = re.compile(
    rb"([-+]?(?:\d+\.?\d*|\.\d+))"  # number
    rb"|([A-Za-z'\"][A-Za-z*]*(?:(?<=\bd)[01])?)"  # operator
    rb"|\(([^()\\]*)\)"  # string without escapes or brackets
    rb"|<([0-9A-Fa-f\s]*)>"  # hexadecimal string
    rb"|(\[|<<)|(\]|>>)"  # start and end of an array or dictionary
    rb"|/(" + _REGULAR + rb"*)"  # name
    rb"|(\()"  # start of any other string
    rb"|%[^\r\n]*"  # comment
)
_NUMBER, _OPERATOR, _PLAIN_STRING, _HEX_STRING, _OPEN, _CLOSE, _NAME, _STRING_START = range(
    1, _TOKEN.groups + 1
)
_STRING_PART = re.compile(rb"\\([0-7]{1,3})|\\(\r\n|.)|([()])|[^()\\]+", re.DOTALL)
_ESCAPES = {b"n": b"\n", b"r": b"\r", b"t": b"\t", b"b": b"\b", b"f": b"\f"}
_BYTE_VALUES = 256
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
    """The interpreter's method for an operator, and its number of operands."""
    name = operator.decode().replace("*", "_a").replace('"', "_w").replace("'", "_q")
    method = getattr(Interpreter, f"do_{name}", None)
    return (method, method.__code__.co_argcount - 1) if method else None


def _data(stream: PDFStream) -> bytes:
    """A stream's bytes. pdfminer passes over a corrupt stream, which would lose rows silently."""
    filters = [name for name, _ in stream.get_filters()]
    if stream.rawdata and filters and filters[0] in LITERALS_FLATE_DECODE:
        packed = stream.rawdata
        if stream.decipher and stream.objid is not None:
            packed = stream.decipher(stream.objid, stream.genno or 0, packed, stream.attrs)
        if len(zlib.decompressobj().decompress(packed, tol.MAX_CONTENT_BYTES + 1)) > tol.MAX_CONTENT_BYTES:
            from ratemill import formatting as fmt  # here, as it imports Polars, which a worker does not need

            limit = fmt.number(tol.MAX_CONTENT_BYTES / tol.MEGABYTE)
            raise ValueError(f"its content is over the limit of {limit} MB a page")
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
            if kind == _NUMBER:
                operands.append(float(token[_NUMBER]))
            elif kind == _OPERATOR and token[_OPERATOR] not in (b"true", b"false", b"null"):
                yield token[_OPERATOR], operands
                operands, outer = [], []
                if token[_OPERATOR] == b"ID":
                    end = _IMAGE_END.search(data, token.end())
                    position = end.end() if end else None
                    break
            elif kind == _PLAIN_STRING:
                operands.append(token[_PLAIN_STRING])
            elif kind == _HEX_STRING:
                digits = b"".join(token[_HEX_STRING].split()).decode()
                operands.append(bytes.fromhex(digits + "0" * (len(digits) % 2)))
            elif kind == _OPEN:
                outer.append(operands)
                operands = []
            elif kind == _CLOSE and outer:
                outer[-1].append(operands)
                operands = outer.pop()
            elif kind == _NAME:
                operands.append(_name(token[_NAME]))
            elif kind == _STRING_START:
                string, position = _string(data, token.end())
                operands.append(string)
                break


def _name(raw: bytes) -> object:
    name = _NAME_ESCAPE.sub(lambda found: bytes.fromhex(found[1].decode()), raw)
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
            parts.append(bytes([int(octal, base=8) % _BYTE_VALUES]))
        elif escaped:
            parts.append(_ESCAPES.get(escaped, escaped.strip(b"\r\n")))
        else:
            parts.append(part[0])
    return b"".join(parts), len(data)
