"""Infer a printed table's keys and values from its cells."""

import re
from collections.abc import Collection, Sequence
from typing import Any

from ratemill.errors import ManualError
from ratemill.manual import printed
from ratemill.manual.draft.pieces import literal
from ratemill.manual.locate import Headers, TablePiece
from ratemill.manual.model import RESERVED

Yaml = dict[str, Any]
_NUMERIC_SHARE = 0.8  # of a column's filled cells, for it to be read as numbers
_SHORT_LIST = 8  # labels, at most
_REPEAT_SHARE = 0.02  # of rows, that may repeat their keys and be taken for misprints
_TABLE_WORDS, _KEY_WORDS, _LABEL_WORDS = 6, 4, 10  # the most words in each kind of name
_BAND_WORDS = re.compile(
    r"\b(to|and|or|through|under|over|less|more|than|above|below|up|older|greater|prior|later|at least)\b"
)
_LOWER, _UPPER = (
    re.compile(rf"\b({words})\b", re.I) for words in ("min|minimum|from|low", "max|maximum|to|high")
)


def slug(text: str, taken: Collection[str], fallback: str, words: int = _TABLE_WORDS) -> str:
    """A name for YAML that is not yet taken."""
    name = "_".join(re.findall(r"[a-z0-9]+", text.lower())[:words])
    name = name if name[:1].isalpha() else f"{fallback}_{name}".strip("_")
    numbered = (f"{name}_{number}" for number in range(2, len(taken) + 3))
    return next(each for each in (name, *numbered) if each not in taken)


def infer(pieces: Sequence[TablePiece], *, as_text: bool = False) -> Yaml:
    """A table's `keys`, `value` and `sparse`. Raises ManualError where it has no such shape."""
    headers, rows, sections = _stacked(pieces)
    if not rows:
        raise ManualError("it has no rows")
    columns = list(zip(*rows, strict=True))
    sectioned = len(set(sections)) > 1 and _key_width(columns, [""] * len(rows)) != _key_width(
        columns, sections
    )
    width = _key_width(columns, sections if sectioned else [""] * len(rows))
    if width is None:
        raise ManualError("no first columns tell its rows apart")
    keys: Yaml = {}
    if sectioned:
        pattern = "|".join(map(literal, dict.fromkeys(filter(None, sections))))
        keys["section"] = {"from": "section", "pattern": f"^(?:{pattern})$"} | (
            {} if sections[0] else {"default": "none"}
        )
    paired = 0 < width < len(headers) - 1 and _is_pair(headers[width - 1], headers[width])
    for at in range(width):
        name = slug(
            _LOWER.sub("", headers[at]) if paired else headers[at], {*keys, *RESERVED}, "key", _KEY_WORDS
        )
        keys[name] = _row_key(headers, at, columns[at], pieces[0].headers)
        if paired and at == width - 1:
            keys[name] |= {"up_to": _pattern(headers, width), "type": "band"}
    filled = [at for at in range(width + paired, len(headers)) if any(columns[at])]
    numeric = [] if as_text else [at for at in filled if _mostly_numbers(columns[at])]
    chosen, value = numeric or filled, {} if numeric else {"type": "text"}
    if len(chosen) < len(headers) - width - paired:
        value["column"] = "|".join(_pattern(headers, at) for at in chosen)
    if len(chosen) > 1:
        shared, key = _header_key(headers, chosen)
        keys[slug(shared or "column", {*keys, *RESERVED}, "column", _KEY_WORDS)] = key
    cells = [text for at in chosen for text in columns[at]]
    if (
        numeric
        and all("%" in columns[at][0] for at in chosen)
        and not all("%" in text for text in cells if text)
    ):
        value["type"] = "percent"
    sparse = any(not text or (numeric and printed.NOT_AVAILABLE.fullmatch(text)) for text in cells)
    return {name: part for name, part in (("keys", keys), ("value", value), ("sparse", sparse)) if part}


def _stacked(pieces: Sequence[TablePiece]) -> tuple[Headers, list[list[str]], list[str]]:
    """Headers, rows and each row's section. Blocks printed side by side are put end to end."""
    headers = pieces[0].headers
    size = len(headers)
    width = next(
        (each for each in range(2, size) if any(headers) and headers == headers[:each] * (size // each)), size
    )
    rows, sections, section = [], [], ""
    for piece in pieces:
        for start in range(0, size, width):
            for row in piece.body:
                texts = [printed.plain(cell.text) for cell in row[start : start + width]]
                filled = [text for text in texts if text]
                if len(filled) == 1 and width > 1 and printed.number(filled[0]) is None:
                    section = filled[0]
                elif filled:
                    rows.append(texts)
                    sections.append(section)
    return headers[:width], rows, sections


def _key_width(columns: Sequence[Sequence[str]], sections: Sequence[str]) -> int | None:
    """How many columns it takes to tell the rows apart. One row needs only its words."""
    if len(sections) == 1:
        return next((at for at, column in enumerate(columns) if _mostly_numbers(column)), 0)
    for width in range(1, len(columns)):
        distinct = set(zip(sections, *map(_carried, columns[:width]), strict=True))
        if len(distinct) >= len(sections) * (1 - _REPEAT_SHARE):
            return width
    return None


def _carried(column: Sequence[str]) -> list[str]:
    last = ""
    return [last := text or last for text in column]


def _is_pair(lower: str, upper: str) -> bool:
    return bool(_LOWER.search(lower) and _UPPER.search(upper))


def _mostly_numbers(column: Sequence[str]) -> bool:
    texts = [text for text in column if text and not printed.NOT_AVAILABLE.fullmatch(text)]
    return bool(texts) and sum(printed.number(text) is not None for text in texts) >= _NUMERIC_SHARE * len(
        texts
    )


def _row_key(headers: Headers, at: int, column: Sequence[str], printed_headers: Headers) -> Yaml:
    key: Yaml = {"column": _pattern(headers, at)} if at or headers != printed_headers else {}
    texts = [text for text in column if text]
    aside = sorted(
        {text for text in texts if printed.NOT_AVAILABLE.fullmatch(text) or text.lower() == "total"}
    )
    kind = _type_of([text for text in texts if text not in aside])
    # In a short list, N/A is one more choice with a factor of its own.
    if kind != "text" and not (
        len(set(texts)) <= _SHORT_LIST and any(map(printed.NOT_AVAILABLE.fullmatch, aside))
    ):
        key |= {"type": kind} | ({"skip": f"^({'|'.join(map(literal, aside))})$"} if aside else {})
    if len(texts) < len(column):
        key |= {"carry": True} | ({} if column[0] else {"default": "none"})
    return key


def _header_key(headers: Headers, chosen: Sequence[int]) -> tuple[str, Yaml]:
    """The words that the value columns share, and the key that tells them apart."""
    lines = [headers[at].splitlines() for at in chosen]
    if len({headers[at] for at in chosen}) < len(chosen) or not all(lines):
        raise ManualError("its headers do not tell its columns apart")
    shared = [line for line in lines[0] if all(line in each for each in lines)]
    lasts = [each[-1] for each in lines]
    if len(set(lasts)) == len(lasts) and (kind := _type_of(lasts)) != "text":
        last_line = {"pattern": r".+\Z"} if any(len(each) > 1 for each in lines) else {}
        return " ".join(shared), {"from": "header", **last_line, "type": kind}
    labels: Yaml = {}
    for at, each in zip(chosen, lines, strict=True):
        own = " ".join(line for line in each if line not in shared)
        labels[slug(own, labels, "column", _LABEL_WORDS)] = _pattern(headers, at)
    return " ".join(shared), {"from": "header", "labels": labels}


def _pattern(headers: Headers, at: int) -> str:
    """A pattern for one column's header and no other's."""
    own = headers[at]
    if not own or headers.count(own) > 1:
        raise ManualError("its headers do not tell its columns apart")
    inside_another = any(f"\n{own}\n".lower() in f"\n{other}\n".lower() for other in headers if other != own)
    return rf"\A{literal(own)}\Z" if inside_another else f"^{literal(own)}$"


def _type_of(texts: Sequence[str]) -> str:
    """Codes with a leading zero are text. So are bands in more than one unit, which need `units`."""
    if not texts:
        return "text"
    if all(printed.number(text) is not None for text in texts):
        return "text" if any(re.match(r"0\d", text) for text in texts) else "number"
    if all(printed.period(text) and not re.search(r"\d+/\d+/", text) for text in texts) and any(
        re.search(r"\d{4}", text) for text in texts
    ):
        return "period"
    rest = [_BAND_WORDS.sub("", text.lower()) for text in texts]
    units = {word.rstrip("s") for text in rest for word in re.findall(r"[a-z]+", text)}
    coded = any(re.search(r"^\W*[a-z]|\d[a-z/]", text) for text in rest)
    bands = [printed.band(text) for text in set(texts)]
    return (
        "band" if all(bands) and len(set(bands)) == len(bands) and len(units) <= 1 and not coded else "text"
    )
