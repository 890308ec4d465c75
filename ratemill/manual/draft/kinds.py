"""What a column's texts are: numbers, bands, periods or words."""

import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise

from ratemill.manual import printed

_NUMERIC_SHARE = 0.8  # of a column's filled cells, for it to be read as numbers
_MOST_WORDS = 3  # different texts with no digit, which may stand among any number of figures
_KEPT_TEXTS = 1 << 16
_DATED = re.compile(r"[a-z]{3}\W*\d\d|\d[/-]\d{4}|\d{4}-\d\d\b|\d/\d\d ?(-|to|/)|q[1-4]", re.I)

number = lru_cache(_KEPT_TEXTS)(printed.number)


def has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def is_missing(text: str) -> bool:
    return not text or bool(printed.NOT_AVAILABLE.fullmatch(text))


def mostly_numbers(column: Iterable[str]) -> bool:
    """Whether a column holds figures, but for a few damaged ones and a word such as "Refer"."""
    texts = [text for text in column if not is_missing(text)]
    others = [text for text in texts if number(text) is None]
    if len({text for text in others if not has_digit(text)}) <= _MOST_WORDS:
        texts, others = [*filter(has_digit, texts)], [*filter(has_digit, others)]
    return bool(texts) and len(others) <= (1 - _NUMERIC_SHARE) * len(texts)


def type_of(labels: Iterable[str]) -> str:
    """A key's type, from its labels in the order printed. Codes such as 007, HO3 and Area 1 are text."""
    return _type_of(tuple(dict.fromkeys(labels)))


@lru_cache(_KEPT_TEXTS)
def _type_of(texts: tuple[str, ...]) -> str:
    if not texts or not all(map(has_digit, texts)):
        return "text"
    if all(number(text) is not None for text in texts):
        is_code = any(re.match(r"0\d|\(", text) for text in texts)
        mixes_units = all(any(sign in text for text in texts) for sign in "$%")
        return "text" if is_code or mixes_units else "number"
    if all(_DATED.search(text) for text in texts):
        periods = [None if each.doubt else each.band for each in printed.periods_together(texts)]
        if all(periods) and any(each and each.width for each in periods):
            return "period"
    bands = [None if each.doubt else each.band for each in printed.bands_together(texts)]
    are_points = all(each and not each.width for each in bands)
    if not all(bands) or (
        are_points and any(re.search(r"^\W*[a-z]|^0\d|\d[a-z]\b", text, re.I) for text in texts)
    ):
        return "text"
    return "text" if len(set(bands)) < len(bands) and are_points else "band"


def overlap(labels: Iterable[str]) -> bool:
    """Whether two bands cross, as the pairs of limits 100-300 and 250-500 do. One may hold another."""
    bands = sorted(filter(None, map(printed.band, set(labels))), key=lambda band: (band.bottom, -band.top))
    return any(above.bottom < below.top < above.top for below, above in pairwise(bands))


def is_unordered(numbers: list[float]) -> bool:
    return numbers not in (sorted(numbers), sorted(numbers, reverse=True))


def is_item_number(text: str) -> bool:
    return bool(re.fullmatch(r"\(\w{1,2}\)|\w{1,2}[.)]", text))


def is_filler(text: str) -> bool:
    """A sign or a word that only links the cells beside it."""
    return text.lower() in ("$", "%", "=", "to")
