"""Read a key's labels together, since some mean nothing alone.

A label that leans on others is completed, so that it reads alone from then on: `Next $190,000` becomes
`Next $190,000 (over 10,000)`, and `07/01/2017` beside `06/30/2017` becomes `07/01/2017 (month first)`.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple, TypeVar

from ratemill.inputs.dates import Order
from ratemill.manual.printed.bands import BandReading, Units, mixed_measures, read_band, undeclared_measures
from ratemill.manual.printed.figures import unmarked
from ratemill.manual.printed.grammar import UnclearLabelError, Wording, is_noun
from ratemill.manual.printed.periods import ORDERS, read_period
from ratemill.manual.printed.ranges import Band

Reading = TypeVar("Reading")


class Settled(NamedTuple):
    """A label that reads alone and its range, or else why it has none."""

    label: str
    band: Band | None
    fault: str = ""


def bands_together(labels: Sequence[str], *, scale: float = 1, units: Units | None = None) -> list[Settled]:
    """Each of a key's labels, given in the order printed.

    A label may stand twice, as `Next 5,000` does. An empty one ends a run of layers.
    """
    units = units or {}
    readings, faults = _read_each(labels, lambda label: read_band(label, scale=scale, units=units))
    faults |= _lone_words({label: each.wording for label, each in readings.items()}, units)
    faults |= _odd_measures(readings, units) | _lone_exceptions(readings)
    settled: list[Settled] = []
    for label in labels:
        if label in faults:
            settled.append(Settled(label, None, faults[label]))
        elif band := readings[label].band:
            settled.append(Settled(label, band))
        elif settled and (below := settled[-1].band) and below.high is not None:
            settled.append(_layer(label, below.high, scale, units))
        else:
            settled.append(Settled(label, None, "no band with an upper limit is printed before it"))
    return settled


def periods_together(labels: Sequence[str], order: Order | None = None) -> list[Settled]:
    """Unless `order` is given, it is the only one that fits all the labels."""
    readings, faults = _read_each(labels, lambda label: read_period(label, order))
    faults |= _lone_words({label: wording for label, (wording, _) in readings.items()}, {})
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

    return [settle(label) for label in labels]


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


def _lone_words(wordings: dict[str, Wording], units: Units) -> dict[str, str]:
    """An unknown word beside a single figure may be a limit, as `Undr 30` is.

    It is taken for a noun only if another label has it too, or it is a plural that follows the figure.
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
    return {
        label: f"the word {word!r} may change its meaning"
        for label, wording in wordings.items()
        for word in unknown(wording)
        if wording.form.count("#") == 1 and uses[word.removesuffix("s")] == 1
    }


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
