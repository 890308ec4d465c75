"""A range with a description after it that the grammar does not follow: `8810 - Clerical Office`."""

import re
from contextlib import suppress

from ratemill.manual.printed.bands import BandReading, Units, read_band
from ratemill.manual.printed.figures import CURRENCY, unmarked
from ratemill.manual.printed.grammar import UnclearLabelError
from ratemill.manual.printed.vocabulary import LIMIT_WORDS, MEASURES, MULTIPLES, QUALIFIERS

UNIT_M = "m"
"""It may be months, metres or a sex. It is passed over unless the other labels suggest millions."""
_UNIT_M = re.compile(rf"{UNIT_M}$", re.IGNORECASE)
_DESCRIBED = re.compile(
    rf"(?P<range>.*\d[%+]?(?: (?:{'|'.join(MEASURES)})\b\.?)?(?: or (?:less|more))?)"
    r" (?P<dash>- )?(?P<words>[a-z(@][^\d<>≤≥=+]*)",
    re.IGNORECASE,
)
_CODE = re.compile(r"\d{4,}(?: ?- ?\d{4,})?")
_CHANGE_THE_RANGE = frozenset([*LIMIT_WORDS, *MULTIPLES, "up", "not", "thru", "each", "every"])


def read_described(text: str, *, scale: float = 1, units: Units | None = None) -> BandReading:
    """As `read_band`, but passes over a description that ends in a noun, and names no limit or multiple."""
    try:
        return read_band(text, scale=scale, units=units)
    except UnclearLabelError:
        with suppress(UnclearLabelError):
            if not re.search(CURRENCY, text, re.IGNORECASE):
                as_unit = read_band(text, scale=scale, units={**(units or {}), _UNIT_M: 1})
                return as_unit._replace(description=UNIT_M)
        if found := _DESCRIBED.fullmatch(unmarked(text)):
            with suppress(UnclearLabelError):
                reading = read_band(found["range"], scale=scale, units=units)
                if reading.band and _only_describes(found, reading, units or {}):
                    return reading._replace(description=found["words"])
        raise


def _only_describes(found: re.Match[str], reading: BandReading, units: Units) -> bool:
    words = re.findall(r"[^\W\d]+", found["words"].lower())
    if not words or words[0] in ("and", "or") or words[-1] in QUALIFIERS - {"none", "other"}:
        return False
    if _CHANGE_THE_RANGE & {*words} or any(unit.match(word) for unit in units for word in words):
        return False
    may_end_it = found["dash"] or {"to", "until", "till"} & {*words}  # as in `18 years to life`
    return bool(not may_end_it or reading.wording.comparisons or _CODE.fullmatch(found["range"]))
