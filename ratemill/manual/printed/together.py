"""Read a key's labels together, since some mean nothing alone.

A label that leans on others is completed, so that it reads alone from then on: `Next $190,000` becomes
`Next $190,000 (over 10,000)`, and `07/01/2017` beside `06/30/2017` becomes `07/01/2017 (month first)`.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from difflib import get_close_matches
from functools import partial
from typing import NamedTuple, TypeVar

from ratemill.inputs.dates import Order
from ratemill.manual.printed.bands import BandReading, Units, mixed_measures, read_band, undeclared_measures
from ratemill.manual.printed.described import UNIT_M, read_described
from ratemill.manual.printed.figures import unmarked
from ratemill.manual.printed.grammar import UnclearLabelError, Wording, is_noun
from ratemill.manual.printed.periods import ORDERS, read_period
from ratemill.manual.printed.ranges import Band
from ratemill.manual.printed.suffixes import spelled_out, suffix_doubts, suffix_faults
from ratemill.manual.printed.vocabulary import LIMIT_WORDS

_MISSPELT = 0.82  # how alike two words must be, as difflib measures it: `ovr` is `over`, `order` not `older`
Reading = TypeVar("Reading")


class Settled(NamedTuple):
    """A label that reads alone and its range, or else why it has none."""

    label: str
    band: Band | None
    fault: str = ""
    doubt: str = ""
    """Why its range may be another, and how to settle that."""


def bands_together(labels: Sequence[str], *, scale: float = 1, units: Units | None = None) -> list[Settled]:
    """Each of a key's labels, given in the order printed.

    A label may stand twice, as `Next 5,000` does. An empty one ends a run of layers.
    """
    units = units or {}
    read = partial(read_described, scale=scale, units=units)
    readings, faults = _read_each(labels, read)
    if spelled := spelled_out([*dict.fromkeys(labels)], readings, units) if scale == 1 else {}:
        labels = [spelled.get(label, label) for label in labels]
        readings, faults = _read_each(labels, read)
    limits, doubts = _lone_words({label: each.wording for label, each in readings.items()}, units)
    doubts |= {label: _passed_over(each.description) for label, each in readings.items() if each.description}
    doubts |= suffix_doubts(readings, units) if scale == 1 else {}
    faults |= limits | suffix_faults(readings) | _odd_measures(readings, units) | _lone_exceptions(readings)
    settled: list[Settled] = []
    for label in labels:
        if label in faults:
            settled.append(Settled(label, None, faults[label]))
        elif band := readings[label].band:
            settled.append(Settled(label, band, doubt=doubts.get(label, "")))
        elif settled and (below := settled[-1].band) and below.high is not None:
            settled.append(_layer(label, below.high, scale, units))
        else:
            settled.append(Settled(label, None, "no band with an upper limit is printed before it"))
    return settled


def periods_together(labels: Sequence[str], order: Order | None = None) -> list[Settled]:
    """Unless `order` is given, it is the only one that fits all the labels."""
    readings, faults = _read_each(labels, lambda label: read_period(label, order))
    limits, doubts = _lone_words({label: wording for label, (wording, _) in readings.items()}, {})
    faults |= limits
    fitting = [each for each in ORDERS if all(each in days for _, days in readings.values())]

    def settle(label: str) -> Settled:
        if label in faults:
            return Settled(label, None, faults[label])
        days = readings[label][1]
        if len(set(days.values())) == 1 and (fitting or len(days) == len(ORDERS)):
            return Settled(label, next(iter(days.values())))
        if len(fitting) == 1:
            return Settled(f"{label} ({fitting[0].replace('_', ' ')})", days[fitting[0]])
        why = "the day or the month may come first" if fitting else "the dates differ on which comes first"
        return Settled(label, None, f"{why}, so give the key `dates: month_first` or `dates: day_first`")

    return [settle(label)._replace(doubt=doubts.get(label, "")) for label in labels]


def _read_each(
    labels: Sequence[str], read: Callable[[str], Reading]
) -> tuple[dict[str, Reading], dict[str, str]]:
    readings, faults = {}, {}
    for label in dict.fromkeys(labels):
        try:
            readings[label] = read(label)
        except UnclearLabelError as unclear:
            faults[label] = str(unclear)
    return readings, faults


def _layer(label: str, start: float, scale: float, units: Units) -> Settled:
    """The start is written in the measure that the label's figures are read in."""
    sign = "%" * ("%" in label)
    try:
        worth = read_band(f"{unmarked(label)} (over 1)", scale=scale, units=units).limits[-1]
        whole = f"{unmarked(label)} (over {Decimal(f'{start / (worth or 1):.15g}'):,f}{sign})"
        return Settled(whole, read_band(whole, scale=scale, units=units).band)
    except UnclearLabelError as unclear:
        return Settled(label, None, str(unclear))


def _lone_words(wordings: dict[str, Wording], units: Units) -> tuple[dict[str, str], dict[str, str]]:
    """An unknown word beside a single figure is a doubt, or a fault if it is like a limit: `Undr 30`.

    It is neither if another label has it too, or it is a plural that follows the figure.
    """

    def unknown(wording: Wording) -> Iterator[str]:
        for figures_before, words in enumerate(wording.words):
            for word in words:
                counted = figures_before and (word.endswith("s") or any(unit.match(word) for unit in units))
                if not (is_noun(word) or counted):
                    yield word

    uses = Counter(
        stem
        for wording in wordings.values()
        for stem in {word.removesuffix("s") for words in wording.words for word in words}
    )
    faults, doubts = {}, {}
    for label, wording in wordings.items():
        for word in unknown(wording):
            if wording.form.count("#") != 1 or uses[word.removesuffix("s")] != 1:
                continue
            if get_close_matches(word, LIMIT_WORDS, cutoff=_MISSPELT):
                faults[label] = f"the word {word!r} may change its meaning"
            else:
                doubts[label] = _passed_over(word)
    return faults, doubts


def _passed_over(words: str) -> str:
    if words == UNIT_M:
        return (
            "its m is read as a unit, and may be millions. Say which, with `units: {m: 1}` or `{m: 1000000}`"
        )
    return (
        f"{words!r} is passed over, and may change its meaning. "
        "Take the range out of it with `pattern`, or say what it means under `labels`"
    )


def _odd_measures(readings: dict[str, BandReading], units: Units) -> dict[str, str]:
    """Labels in another unit than most are, as `1 year` is among months."""
    measures = {label: undeclared_measures(each.wording, units) for label, each in readings.items()}
    uses = Counter(measure for found in measures.values() for measure in found)
    usual = {measure for measure, _ in uses.most_common(1)}
    return {label: mixed_measures(found | usual) for label, found in measures.items() if found - usual}


def _lone_exceptions(readings: dict[str, BandReading]) -> dict[str, str]:
    """`Except 8062 - 8069` is a range with a value of its own, but only inside another range."""
    bands = {label: band for label, each in readings.items() if (band := each.band)}
    return {
        label: "it is an exception, but to no other band"
        for label, band in bands.items()
        if any("except" in words for words in readings[label].wording.words)
        and not any(other.contains(band) for other in bands.values() if other != band)
    }
