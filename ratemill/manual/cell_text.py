"""Read the text of one key or one value, as its table declares it."""

import re
from collections.abc import Sequence

from ratemill.manual import printed
from ratemill.manual.check_spec import Label
from ratemill.manual.table_spec import Key, TableSpec, compiled


def read_value(text: str, spec: TableSpec) -> float | str | None:
    text, declared = printed.plain(text), spec.value
    for number, pattern in declared.labels.items():
        if compiled(pattern).search(text):
            return number
    text = _taken(text, declared.pattern)
    if declared.type == "text":
        return text or None
    return printed.number(text, scale=declared.scale, percent=declared.type == "percent")


def read_key(text: str, key: Key) -> Label | None:
    label = key_label(text, key) or key.default
    if label is None or (key.is_range and read_range(label, key) is None):
        return None
    return printed.number(label, scale=key.scale) if key.type == "number" else label


def read_range(label: str, key: Key) -> printed.Band | None:
    if key.type == "period":
        return printed.period(label)
    units = {compiled(word): worth for word, worth in key.units.items()}
    return printed.band(label, scale=key.scale, units=units)


def key_label(text: str, key: Key) -> str | None:
    """The key's own text. A printed number or band that no label names stands for itself."""
    for label, pattern in key.labels.items():
        if compiled(pattern).search(text):
            return label
    if key.labels and key.type == "text":
        return None
    return " ".join(_taken(text, key.pattern).split()) or None


def _taken(text: str, pattern: str | None) -> str:
    """The pattern's first group that matches, or else its whole match."""
    if pattern is None:
        return text
    found = compiled(pattern).search(text)
    return next(filter(None, found.groups()), "" if found.groups() else found[0]) if found else ""


def joined(cells: Sequence[str], key: Key) -> str:
    """The text of a key that is printed in several cells of its row."""
    texts = [printed.plain(cell) for cell in cells]
    if not key.up_to or not any(texts):
        return " ".join(filter(None, texts))
    low, high = texts
    if re.search(r"\d", low) and re.search(r"\d", high):
        return f"{low} - {high}"
    return f"{low} and over" if re.search(r"\d", low) else f"up to {high}"
