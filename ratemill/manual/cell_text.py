"""Read the text of one key or one value, as its table declares it."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress

from ratemill.manual import printed
from ratemill.manual.check_spec import Label
from ratemill.manual.printed.bands import Units
from ratemill.manual.printed.described import read_described
from ratemill.manual.printed.figures import unmarked_code
from ratemill.manual.printed.grammar import UnclearLabelError
from ratemill.manual.printed.periods import read_period
from ratemill.manual.table_spec import Key, TableSpec, compiled

_TRAILING_TO = re.compile(r" ?(?:(?<!/)-|\bto)$", re.IGNORECASE)
_LEADING_TO = re.compile(r"^(?:-|to) ", re.IGNORECASE)
_LIST_MARK = re.compile(
    r"(?:,(?!\d)|(?<!\d),|;)(?: ?and\b)?|(?:&| and )(?! ?(?:over|above|up|under|below|older|later)\b)",
    re.IGNORECASE,
)


def read_value(text: str, spec: TableSpec) -> float | str | None:
    if rejection(text, spec):
        return None
    text, declared = printed.plain(text), spec.value
    for number, pattern in declared.labels.items():
        if compiled(pattern).search(text):
            return number
    text = _taken(text, declared.pattern)
    if declared.type == "text":
        return text or None
    return printed.number(text, scale=declared.scale, percent=declared.type == "percent")


def rejection(text: str, spec: TableSpec) -> str | None:
    """The manual's reason for giving no value where a cell prints this."""
    for pattern, reason in spec.value.rejects.items():
        if any(compiled(pattern).search(each) for each in (" ".join(text.split()), printed.plain(text))):
            return reason
    return None


def read_key(text: str, key: Key) -> Label | None:
    """A band or period that is read here may still need the labels beside it: see `range_keys`."""
    label = key_label(text, key) or key.default
    if label is None or key.type == "text":
        return label
    if key.type == "number":
        return printed.amount(label, scale=key.scale)
    return None if why_unclear(label, key) else label


def why_unclear(label: str, key: Key) -> str | None:
    """What is not understood in the label of a band or period."""
    try:
        if key.type == "period":
            read_period(label, key.dates)
        elif key.type == "band":
            read_described(label, scale=key.scale, units=units_of(key))
    except UnclearLabelError as unclear:
        return str(unclear)
    return None


def read_range(label: str, key: Key) -> printed.Band | None:
    if key.type == "period":
        return printed.period(label, key.dates)
    with suppress(UnclearLabelError):
        return read_described(label, scale=key.scale, units=units_of(key)).band
    return None


def last_digit_worth(labels: Iterable[Label], key: Key) -> float:
    """The least step that a key's bands print: 1 for `0-20`, 1,000 for `$26K - $50K`, a day for periods."""
    steps = []
    for label in labels if key.type == "band" else ():
        with suppress(UnclearLabelError):
            steps.append(read_described(str(label), scale=key.scale, units=units_of(key)).step)
    return min(steps, default=1)


def units_of(key: Key) -> Units:
    return {compiled(word): worth for word, worth in key.units.items()}


def key_label(text: str, key: Key) -> str | None:
    """The key's own text. A printed number or band that no label names stands for itself."""
    for label, pattern in key.labels.items():
        if compiled(pattern).search(text):
            return label
    if key.labels and key.type == "text":
        return None
    return unmarked_code(" ".join(_taken(text, key.pattern).split())) or None


def _taken(text: str, pattern: str | None) -> str:
    """The pattern's first group that matches, or else its whole match."""
    if pattern is None:
        return text
    found = compiled(pattern).search(text)
    return next(filter(None, found.groups()), "" if found.groups() else found[0]) if found else ""


def listed(text: str) -> list[str]:
    """The labels of a list. The commas of `5,00,000` and the `and` of `65 and over` do not part it."""
    parts = [part for each in _LIST_MARK.split(printed.plain(text)) if (part := each.strip())]
    return [
        each for part in parts for each in ([part] if printed.band(part) else part.split(",")) if each
    ] or [text]


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def joined(cells: Sequence[str], key: Key) -> str:
    """The text of a key that is printed in several cells of its row.

    Of two columns of limits, one that is blank leaves its end open. A word in either is read with the rest.
    """
    texts = [printed.plain(cell) for cell in cells]
    two_limits = key.is_range and key.source == "column" and [*map(_has_digit, texts)] == [True, True]
    if not (key.up_to or two_limits) or not any(texts):
        return " ".join(filter(None, texts))
    low, high = ("" if printed.NOT_AVAILABLE.fullmatch(text) else text for text in texts)
    if low and high:
        if not _has_digit(low):
            return f"{low} {high}"
        return f"{_TRAILING_TO.sub('', low)} - {_LEADING_TO.sub('', high)}"
    if not (alone := low or high):
        return " ".join(filter(None, texts))
    opened = f"{_TRAILING_TO.sub('', low)} and over" if low else f"up to {high}"
    return alone if read_key(opened, key) is None and read_key(alone, key) is not None else opened
