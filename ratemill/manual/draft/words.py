"""Turn printed words into names and patterns."""

import re
from collections.abc import Collection, Iterable
from typing import Any

from ratemill.manual.model import RESERVED

Yaml = dict[str, Any]
CAPTION = re.compile(r"(exhibit|table|appendix|schedule|rule|page|sheet|attachment|example)\b", re.I)
"""How a line starts that numbers a table or a page."""
LIKE = 0.4
"""The `likeness` of lines that say the same of different things, as "Area A" and "Area B" do."""
VALUE_NOUNS = "rate|factor|premium|charge|cost|fee|ratio|relativity|relativitie|credit|discount|load|price"
_TABLE_WORDS, _KEY_WORDS = 7, 4  # the most words in each kind of name
_FILLERS = {"a", "an", "and", "at", "by", "for", "in", "of", "on", "or", "per", "the", "to", "with"}
_NUMBERING = re.compile(
    rf"^(\(?\d+\)|\d+\.|[IVX]+\.|[A-Z]\.|(?i:{CAPTION.pattern}) (\S*\d\S*|[A-Z]+(?= -))( -)?) "
)
_SUM = re.compile(r"^= [^A-Za-z]*")  # as in "(3) = (1) x (2) Premium"


def literal(text: str) -> str:
    """A pattern for the text, with no more backslashes than it needs."""
    return re.sub(r"[\\.^$*+?{}\[\]|()]", r"\\\g<0>", " ".join(text.split()))


def any_of(texts: Iterable[str]) -> str:
    """A pattern for a line that is one of the texts."""
    each = [*map(literal, dict.fromkeys(texts))]
    return f"^{each[0]}$" if len(each) == 1 else f"^(?:{'|'.join(each)})$"


def slug(text: str, taken: Collection[str], fallback: str, most_words: int = _TABLE_WORDS) -> str:
    """A name for YAML that is not yet taken. It leaves out numbering, and ends on no word such as "of"."""
    text = _SUM.sub("", unnumbered(" ".join(text.split())))
    words = re.findall(r"[a-z0-9]+", text.lower().replace("%", " percent "))
    if len(words) > most_words:
        words = [word for word in words if word not in _FILLERS][:most_words]
    name = "_".join(words)
    return unused(name if name[:1].isalpha() else f"{fallback}_{name}".strip("_"), taken)


def unnumbered(line: str) -> str:
    """Without a start such as "3." or "Table 3A"."""
    return _NUMBERING.sub("", line)


def unused(name: str, taken: Collection[str]) -> str:
    numbered = (f"{name}_{number}" for number in range(2, len(taken) + 3))
    return next(each for each in (name, *numbered) if each not in taken)


def key_name(text: str, keys: Collection[str], fallback: str) -> str:
    """A name for a key, which is none of the columns that ratemill adds."""
    ends = {f"{key}_{end}" for key in keys for end in ("low", "high", "ends")}
    return slug(text, {*keys, *ends, *RESERVED}, fallback, _KEY_WORDS)


def is_caption(line: str) -> bool:
    """Whether a line only numbers a table or a page, as "Exhibit 3" does."""
    return bool(CAPTION.match(line)) and len(line.split()) <= 2


def likeness(line: str, other: str) -> float:
    """The share of the longer line's words that the two have in common."""
    ours, theirs = set(line.split()), set(other.split())
    return len(ours & theirs) / max(len(ours), len(theirs), 1)
