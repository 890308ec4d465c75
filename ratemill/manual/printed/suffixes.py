"""Suffixes that only a key's other labels explain: the K of `$1 - $25K`, and the M of `6M`."""

import re
from collections.abc import Iterable, Mapping

from ratemill import formatting as fmt
from ratemill.manual.printed.bands import BandReading, Units, undeclared_measures
from ratemill.manual.printed.described import UNIT_M
from ratemill.manual.printed.figures import CURRENCY
from ratemill.manual.printed.vocabulary import MULTIPLES

_BARE_M = re.compile(r"(?<=\d) ?M\b", re.IGNORECASE)
_LAST_FIGURE = re.compile(r"\d[\d.,]* ?[a-z]+(?!.*\d)", re.IGNORECASE)
_MOST_MONTHS = 480  # figures up to this, with an M, may be a term


def spelled_out(labels: list[str], readings: Mapping[str, BandReading], units: Units) -> dict[str, str]:
    """`6M` among months is `6 months`. Below `$26K - $50K`, `$1 - $25K` is `$1 - $25,000`."""
    spelled = {}
    if any("months" in undeclared_measures(each.wording, units) for each in readings.values()):
        spelled = {label: _BARE_M.sub(" months", label) for label in _with_bare_m(labels, units)}
    label = _starts_at_one(readings)
    has_peers = sum(len(each.limits) == 2 for each in readings.values()) > 1
    if label and has_peers and readings[label].borrowed == MULTIPLES["k"]:
        spelled[label] = _LAST_FIGURE.sub(fmt.significant(readings[label].limits[1]), label)
    return spelled


def suffix_doubts(readings: Mapping[str, BandReading], units: Units) -> dict[str, str]:
    """For a label that the others leave with two meanings: which is taken, and how to say so."""
    doubts = {}
    if label := _starts_at_one(readings):
        start, end = map(fmt.significant, readings[label].limits)
        doubts[label] = (
            f"it is read as starting at {start}, and may start at 1. "
            f"Name it `1 - {end}` or `{start} - {end}` under `labels`"
        )
    million = MULTIPLES["m"]
    limits = [limit for each in readings.values() for limit in each.limits]
    counts = [limit / million if limit >= million else limit for limit in limits]
    if all(count % 1 == 0 and count <= _MOST_MONTHS for count in counts):
        as_millions = [label for label, each in readings.items() if each.description != UNIT_M]
        for label in [each for each in _with_bare_m([*readings], units) if each in as_millions][:1]:
            doubts[label] = (
                "its M is read as millions, and may be months. "
                "Say which, with `units: {M: 1000000}` or `units: {M: 1}`"
            )
    return doubts


def suffix_faults(readings: Mapping[str, BandReading]) -> dict[str, str]:
    """Beside money or thousands, the m of `6m` may well be millions."""
    is_large = any(limit >= MULTIPLES["k"] for each in readings.values() for limit in each.limits)
    if not (is_large or _is_money(readings)):
        return {}
    fault = f"{UNIT_M!r} may be a unit or a multiple, so give its worth under `units`"
    return {label: fault for label, each in readings.items() if each.description == UNIT_M}


def _is_money(labels: Iterable[str]) -> bool:
    return any(re.search(CURRENCY, label, re.IGNORECASE) for label in labels)


def _with_bare_m(labels: list[str], units: Units) -> list[str]:
    """None if the key is of money, or says what an M is worth."""
    if _is_money(labels) or any(unit.match("m") for unit in units):
        return []
    return [label for label in labels if _BARE_M.search(label)]


def _starts_at_one(readings: Mapping[str, BandReading]) -> str | None:
    """The lowest band, if it opens with a bare 1, and no other lets one suffix serve both ends."""
    sharing = [label for label, each in readings.items() if each.borrowed]
    if len(sharing) != 1:
        return None
    own = readings[sharing[0]]
    others = (limit for each in readings.values() if each is not own for limit in each.limits)
    is_lowest = all(limit > own.limits[0] or not limit for limit in others)
    return sharing[0] if own.limits[0] == own.borrowed and is_lowest else None
