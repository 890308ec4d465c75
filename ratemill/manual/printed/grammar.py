"""The wording of a range, whether of numbers or of dates.

A label comes with `#` in place of each figure. Its phrases become symbols, and the symbols must spell one
of a few forms, with nothing left over but nouns:

    < ≤ > ≥ =   comparisons        ~  to       &  and, but     |  or       !  not      +  and up
    B  between      F  from        1  first    N  next         R  the remainder
"""

import re
from typing import NamedTuple

from ratemill.manual.printed.vocabulary import LEADING_QUALIFIERS, MEASURES, NOUNS, PHRASES, QUALIFIERS

_TOKEN = re.compile(
    "|".join(rf"(?<![^\W\d])({phrase})(?![^\W\d])" for phrase, _ in PHRASES)
    + r"|(?P<word>[^\W\d]+(?:[-'’/][^\W\d]+)*)|(?P<sign>\S)"
)
_SIGNS = {"-": "~", "⩽": "≤", "≦": "≤", "⩾": "≥", "≧": "≥", "∞": "+"} | {sign: sign for sign in "#<>≤≥=~&+"}
_PUNCTUATION = "().:,;$'’\""
_COMPARISONS = (*"<≤>≥",)
_BETWEEN_NOUNS = re.compile(r"\b(?P<left>[a-z]+) (?:to|from|and|or) (?=(?P<right>[a-z]+))")
_REWRITES = (
    (r"<\|?=|=\|?<", "≤"),
    (r">\|?=|=\|?>", "≥"),
    (r"!>", "≤"),
    (r"!<", "≥"),
    (r"[~≤]<", "~<"),
    (r"^F?#(?:~?[&|]>(?!#)|~>$|~?[&|]?\+$|[&|]\+)", "≥#"),
    (r"^#~?[&|]<$", "≤#"),
    (r"^#\+(?=.)", ">#"),
    (r"^#<(?=[<≤]#)", ">#"),
    (r"^#≤(?=[<≤]#)", "≥#"),
    (r"^B#[&~]#$", "#~#"),
    (r"^F(?=[>≥])|^=|^~(?=<)", ""),
    (r"^F", "≥"),
    (r"^~", "≤"),
    (r"^#(?=[~&]?[<≤]#|~#)", "≥#"),
    (r"(?<=#)(?:[~&](?=[<≤]))", ""),
    (r"(?<=#)~(?=#)", "≤"),
)
FORMS = re.compile(r"#|[<≤>≥1N]#|[>≥]#[<≤]#|[<≤]#&?[>≥]#|#[&|]#|N#>#|R|R>#")
"""A point; one limit; two limits in either order; a pair; and layers, alone or with what lies below them."""


class UnclearLabelError(ValueError):
    """A label that is not wholly understood. The message says why."""


class Wording(NamedTuple):
    form: str
    """One of `FORMS`."""
    words: tuple[tuple[str, ...], ...]
    """The nouns before the first figure, and after each figure."""

    @property
    def comparisons(self) -> list[str]:
        """For each figure, how the range compares with it. Empty if the form states no limit."""
        return re.findall(r"([<≤>≥])#", self.form)


def read_wording(text: str) -> Wording:
    """The form and nouns of a label in lower case, which has `#` for each figure."""
    symbols, words = "", [list[str]()]
    text = _spaced(text)
    for token in _TOKEN.finditer(text):
        if word := token["word"]:
            _vet(word, symbols, text[token.end() :])
            words[-1].append(word)
        elif (sign := token["sign"]) is None:
            symbols += PHRASES[(token.lastindex or 1) - 1][1]
        elif sign == "-" and (len(words) > 2 or (words[0] and not symbols) or symbols in _COMPARISONS):
            continue  # it only parts the range from a noun, or a comparison from its figure
        elif sign in _SIGNS and (symbols or sign != "-"):
            symbols += _SIGNS[sign]
            words += [[]] * (sign == "#")
        elif sign not in _PUNCTUATION:
            raise UnclearLabelError(f"{sign!r} is not understood")
    for pattern, replacement in _REWRITES:
        symbols = re.sub(pattern, replacement, symbols)
    if not FORMS.fullmatch(symbols):
        raise UnclearLabelError("it does not state one range" if "#" in symbols else "it has no figure")
    return Wording(symbols, tuple(map(tuple, words)))


def is_noun(word: str) -> bool:
    return word in NOUNS or word.removeprefix("non-").removesuffix("s") in NOUNS


def _spaced(text: str) -> str:
    """With the hyphens, slashes and commas that stand for spaces or words spelled out."""
    text = re.sub(r"(?<=#)-(?=[a-z]{2})(?!(?:over|under|up|above|below|less)\b)", " ", text)
    text = re.sub(r"\b(pre|post|under|over|and|or)-", r"\1 ", re.sub(r"& ?(?=[a-z])", " and ", text))
    text = re.sub(
        r"([a-z]+)[-/](?=[a-z])", lambda word: f"{word[1]} " if word[1] in MEASURES else word[0], text
    )
    text = re.sub(r"(?<=#) ?/(?= ?[a-z]{2})", " per ", text)
    text = " ".join(re.sub(r"(?<=#)\s*,\s*(?=#)", " and ", text).split())
    return _BETWEEN_NOUNS.sub(_without_link, text) if text.count("#") == 2 else text


def _without_link(link: re.Match[str]) -> str:
    """Outside a range's two figures, `loan to value` and `miles from the coast` are only nouns."""
    inside = link.string.count("#", 0, link.start()) == 1
    tokens = (_TOKEN.match(link.string, link.start(side)) for side in ("left", "right"))
    return link[0] if inside or not all(each and each["word"] for each in tokens) else f"{link['left']} "


def _vet(word: str, symbols: str, rest: str) -> None:
    """Only a known noun may part a comparison from its figure, as in `under age 30`."""
    stray = "#" in rest and symbols.endswith(_COMPARISONS) and not is_noun(word)
    on_figure = "#" in rest or not rest
    if word in QUALIFIERS or stray or (on_figure and word in LEADING_QUALIFIERS):
        raise UnclearLabelError(f"the word {word!r} may change its meaning")
