"""Text and numbers as filings print them."""

import re
import unicodedata
from decimal import Decimal
from functools import lru_cache

DIGITS = r"(?:[1-9]\d{0,2}(?:,\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3}|\d+)(?:\.\d*)?|\.\d+"
"""With commas after thousands, as in 1,500,000, or after lakhs and crores, as in 15,00,000."""
CURRENCY = r"(?:(?<![a-z])(?:US\$|USD|INR|Rs\.?)|[$₹£€])"
NOT_AVAILABLE = re.compile(r"N/?A|[-‐‑‒–—―−]+|xx+", re.IGNORECASE)

_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—―−", "-"))
_NUMBER = re.compile(
    rf"{CURRENCY}?(?P<open>\()?(?P<sign>[-+])?{CURRENCY}?(?P<digits>(?:{DIGITS})(?:e[-+]\d\d?)?)"
    r"(?:/-|(?P<percent>%))?(?(open)\))(?P<late>%)?",
    re.IGNORECASE,
)
_FOOTNOTE = re.compile(r"[*†‡§]+\s*$|[¹²³⁰⁴-⁹]")
_MARK = r"(?:[*†‡§¶]|\([a-h]\)|\[[a-h]\])"
_MARKS_AT_ENDS = re.compile(rf"^(?:{_MARK} ?)+|(?: ?{_MARK})+$")
_MARKS_BEFORE_CODE = re.compile(rf"^(?:{_MARK} ?)+(?=[A-Z]?\d[\w.-]*$)")
_RAISED_MARKS = re.compile(r"⁽[^⁾]*⁾|[ᵃᵇᶜᵈᵉᶠᵍʰ]")
_RUPEES_POINT = re.compile(r"\b(Rs)\.", re.IGNORECASE)


@lru_cache(maxsize=1 << 16)  # a key's text is read once for each value beside it
def plain(text: str) -> str:
    """Text without footnote marks, and with ordinary dashes, letters and spaces."""
    return " ".join(unicodedata.normalize("NFKC", _FOOTNOTE.sub("", text)).translate(_DASHES).split())


def unmarked(text: str) -> str:
    """A figure or band without the marks, such as `*` and `(a)`, that stand before or after it.

    A bare letter and a digit in brackets stay, since they may as well be part of the figure.
    """
    return _MARKS_AT_ENDS.sub("", plain(_RAISED_MARKS.sub("", text)))


def unmarked_code(text: str) -> str:
    """A code such as `*8810` without its marks. Other text keeps what stands before it."""
    return _MARKS_BEFORE_CODE.sub("", text)


def number(text: str, *, scale: float = 1, percent: bool = False) -> float | None:
    """The value of `$ 5,000`, `(1.23)`, `Rs. 5,00,000/-` or `27.5%`; None if the text is anything else."""
    text = _RUPEES_POINT.sub(r"\1", unmarked(text))
    found = None if re.search(r"[\d.,] [\d.,]", text) else _NUMBER.fullmatch(text.replace(" ", ""))
    if not found:
        return None
    value = _scaled(found["digits"], scale, percent or bool(found["percent"] or found["late"]))
    return -value if value and (found["open"] or found["sign"] == "-") else value


def last_place(text: str, *, percent: bool = False) -> int:
    """The decimal place of a printed figure's last digit: 2 for `5.20`, and 3 for `27.5%`, which is 0.275.

    With `percent`, a figure without the sign is a percentage too.
    """
    found = re.search(r"\.(\d*)", _RUPEES_POINT.sub("", text))
    return (len(found[1]) if found else 0) + (2 if percent or "%" in text else 0)


def same_label(one: float | str, other: float | str) -> bool:
    """Whether two keys are the same number, or the same text in any letter case and spacing."""
    if isinstance(one, str) and isinstance(other, str):
        return plain(one).replace(" ", "").casefold() == plain(other).replace(" ", "").casefold()
    first, second = (number(each) if isinstance(each, str) else each for each in (one, other))
    return first == second


def _scaled(digits: str, scale: float, percent: bool) -> float:
    return float(Decimal(digits.replace(",", "")) * Decimal(str(scale)) / (100 if percent else 1))
