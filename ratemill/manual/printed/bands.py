"""The range of numbers that one label stands for."""

import re
from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal
from itertools import chain
from typing import NamedTuple

from ratemill.manual.printed.figures import CURRENCY, DIGITS, number, unmarked
from ratemill.manual.printed.grammar import UnclearLabelError, Wording, read_wording
from ratemill.manual.printed.ranges import Band
from ratemill.manual.printed.vocabulary import ALSO_UNITS, MEASURES, MULTIPLES, NUMBER_WORDS

Units = Mapping[re.Pattern[str], float]

_YEARS = range(1800, 2200)
_FIGURE = re.compile(
    rf"(?P<open>\( ?)?(?:(?P<money>{CURRENCY}) ?)?(?P<sign>(?<![\w%.)])[-+] ?)?"
    rf"(?:{CURRENCY} ?)?(?P<digits>{DIGITS})(?!\d|,\d)(?:(?:st|nd|rd|th)\b)?(?: ?/-)?"
    r"(?P<percent> ?(?:%|per ?cent\b|pct\b))?(?(open)(?P<close> ?\))?)",
    re.IGNORECASE,
)
_SPELLED = re.compile(rf"\b(?:{'|'.join(NUMBER_WORDS)})\b", re.IGNORECASE)
_INTERVAL = re.compile(r"(?=.*[\[\]])([\[(])([^;]+?)(?:, |; ?|,(?!\d{3}))([^;]+)([\])])")
_BEFORE_LIMIT = re.compile(
    r"(?:[-~<>=≤≥&]|\b(?:to|upto|through|thru|and|than|over|under|above|below|least|most"
    r"|exceed(?:s|ing)?)) ?$"
)


class _Figure(NamedTuple):
    value: Decimal
    is_percent: bool
    multiple: int | None
    """What a suffix such as K or lakh multiplies it by."""


class BandReading(NamedTuple):
    """A label as read alone. A layer such as `Next 5,000` has no band until the one before it is known."""

    wording: Wording
    limits: list[float]
    step: float
    """The worth of the last digit printed."""
    borrowed: int | None = None
    """What the first figure is multiplied by, if only the second prints that suffix."""
    description: str = ""
    """Words after the range that were passed over without being understood."""

    @property
    def band(self) -> Band | None:
        form, limits = self.wording.form, self.limits
        if form in ("N#", "R"):
            return None
        if form == "1#":
            return Band(0.0, limits[0])
        if form == "N#>#":
            return Band(limits[1], float(Decimal(str(limits[0])) + Decimal(str(limits[1]))), "(]")
        if not self.wording.comparisons:
            return Band(limits[0], limits[-1])
        stated = dict(zip(self.wording.comparisons, limits, strict=True))
        ends = ("(" if ">" in stated else "[") + (")" if "<" in stated else "]")
        return Band(stated.get(">", stated.get("≥")), stated.get("<", stated.get("≤")), ends)


def band(text: str, *, scale: float = 1, units: Units | None = None) -> Band | None:
    """The range of `30 - 34`, `Not over $25K`, `1 to < 2 miles` or `8111`; None if it is not understood."""
    with suppress(UnclearLabelError):
        return read_band(text, scale=scale, units=units).band
    return None


def amount(text: str, *, scale: float = 1) -> float | None:
    """A number, which may have a suffix: `5,000`, `$5K` or `5 lakhs`."""
    if (found := number(text, scale=scale)) is not None:
        return found
    with suppress(UnclearLabelError):
        wording, limits, *_ = read_band(text, scale=scale)
        if wording == ("#", ((), ())) and re.search(r"\d ?[a-z]+\.?$", unmarked(text), re.IGNORECASE):
            return limits[0]
    return None


def read_band(text: str, *, scale: float = 1, units: Units | None = None) -> BandReading:
    """Raises `UnclearLabelError` unless every word and sign is understood.

    A suffix such as K states the figure's size, so `scale` does not apply to it as well.
    """
    skeleton, figures = _figures(_in_digits(unmarked(text)), units or {})
    wording = read_wording(_by_age(skeleton, figures))
    worths = _worths(wording, units or {})
    suffixes = _multiples(figures, wording)
    multiples = [each or Decimal(str(scale)) for each in suffixes]
    percent = 100 if any(each.is_percent for each in figures) else 1
    sizes = [multiple * worth / percent for multiple, worth in zip(multiples, worths, strict=True)]
    limits = [float(figure.value * size) + 0.0 for figure, size in zip(figures, sizes, strict=True)]
    steps = (
        size.scaleb(int(each.value.as_tuple().exponent)) for each, size in zip(figures, sizes, strict=True)
    )
    borrowed = suffixes[0] if figures and not figures[0].multiple else None
    reading = BandReading(wording, limits, float(min(steps, default=1)), borrowed)
    if wording.form in ("#&#", "#|#") and figures[1].value - figures[0].value != 1:
        raise UnclearLabelError("it lists two figures, and may not mean those between them")
    if (found := reading.band) and not (found.bottom < found.top or found.holds(found.top)):
        raise UnclearLabelError("its lower limit is not below its upper limit")
    return reading


def _in_digits(text: str) -> str:
    """With `five` as 5, and `[0, 10)` in comparisons."""
    if found := _INTERVAL.fullmatch(text):
        text = f"{'>' if found[1] == '(' else '≥'} {found[2]} {'<' if found[4] == ')' else '≤'} {found[3]}"
    return _SPELLED.sub(lambda word: str(NUMBER_WORDS.index(word[0].lower())), text)


def _figures(text: str, units: Units) -> tuple[str, list[_Figure]]:
    """The label in lower case with `#` for each figure, and the figures."""
    skeleton, figures = "", list[_Figure]()
    text = re.sub(r"^([^-]*\d) ?(?:--+|\.\.+)", r"\1 - ", text.replace("#", " "))
    has_money = bool(re.search(rf"{CURRENCY}|/-", text, re.IGNORECASE))
    while found := _FIGURE.search(text):
        skeleton += text[: found.start()].lower()
        sign, text = (found["sign"] or "").strip(), text[found.end() :]
        after_noun = re.search(r"[^\W\d]\.? ?$", skeleton) and not _BEFORE_LIMIT.search(skeleton)
        if found["close"] and (after_noun or re.match(r" ?(?!(?:to|and|or|through|thru)\b)[^\W\d]", text)):
            raise UnclearLabelError(f"{found[0]!r} may be negative, or a note")
        is_sign = _is_sign(found, skeleton)
        negative = found["close"] or (is_sign and sign == "-")
        skeleton += " #" if is_sign or not sign else f" {sign} #"
        multiple, text = _suffix(text, units, has_money=has_money)
        value = Decimal(found["digits"].replace(",", ""))
        figures.append(_Figure(-value if negative else value, bool(found["percent"]), multiple))
    return skeleton + text.lower(), figures


def _is_sign(figure: re.Match[str], before: str) -> bool:
    """Whether a mark before a figure is its sign, and not the dash of `30 -34` or `Age - 30`."""
    if figure["money"] or not before.strip():
        return True
    if figure["sign"] == "- " and before.rstrip()[-1].isalpha():
        return False
    return "#" not in before or bool(_BEFORE_LIMIT.search(before))


def _suffix(text: str, units: Units, *, has_money: bool) -> tuple[int | None, str]:
    """What the start of the text after a figure multiplies it by, and the rest. `units` has the last word."""
    found = re.match(r" ?([A-Za-z]+)\b\.?(?: ?/-)?", text)
    if not found or found[1].lower() not in MULTIPLES or any(unit.match(found[1]) for unit in units):
        return None, text
    if ALSO_UNITS.fullmatch(text[: found.end(1)]) and not has_money:
        raise UnclearLabelError(f"{found[1]!r} may be a unit or a multiple, so give its worth under `units`")
    return MULTIPLES[found[1].lower()], text[found.end() :]


def _by_age(skeleton: str, figures: list[_Figure]) -> str:
    """Older is a higher age, but an earlier year: `1990 and older`."""
    if figures and all(each.value in _YEARS for each in figures):
        return re.sub(r"\b(?:newer|younger)\b", "later", re.sub(r"\bolder\b", "earlier", skeleton))
    return re.sub(r"\bnewer\b", "younger", skeleton)


def _multiples(figures: list[_Figure], wording: Wording) -> list[int | None]:
    """One suffix serves both ends of `10 - 25K` and `10K - 25`, but not of `500 - 10K` or `10K - 24,999`."""
    if len(figures) == 2 and wording.form[0] != "N":
        low, high = figures
        if low.multiple is None and low.value <= high.value:
            return [high.multiple] * 2
        if high.multiple is None and low.multiple and low.value <= high.value < low.value * low.multiple:
            return [low.multiple] * 2
    return [each.multiple for each in figures]


def _worths(wording: Wording, units: Units) -> list[Decimal]:
    """What each figure's unit is worth. A unit after the second figure is that of a bare first one too."""
    after = [words or wording.words[-1] for words in wording.words[1:]]
    declared = [
        next((worth for unit, worth in units.items() if unit.match("".join(words))), None) for words in after
    ]
    for word in chain(*wording.words):
        is_code = word in ("b", "l") or (len(word) == 1 and word in wording.words[0])
        if word in MULTIPLES and not is_code and not any(unit.match(word) for unit in units):
            raise UnclearLabelError(f"the word {word!r} may change its meaning")
    if len(mixed := undeclared_measures(wording, units)) > 1:
        raise UnclearLabelError(mixed_measures(mixed))
    return [Decimal(str(1 if worth is None else worth)) for worth in declared]


def undeclared_measures(wording: Wording, units: Units) -> set[str]:
    """The units of time, length or weight that follow its figures, and whose worth is not given."""
    first_words = (words[0] for words in wording.words[1:] if words)
    return {
        MEASURES[word]
        for word in first_words
        if word in MEASURES and not any(unit.match(word) for unit in units)
    }


def mixed_measures(measures: set[str]) -> str:
    return f"{' and '.join(sorted(measures))} are mixed, so give their worth under `units`"
