"""Significance tests for periods or segments that have too few events for their exposure.

Given the total, the events of a part are binomial, with the part's share of the expected events. Real rates
vary, so the hypothesis is not that the part's rate equals the rest's, but that it is at least a stated share
of it. The level is divided among the parts that are tried (Bonferroni).
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy.special import betainc, betaln, ndtr

Floats = NDArray[np.float64]

LEVEL = 0.05
"""The chance of a false alarm if real rates sat on the limits below. Rates inside them make it far less."""
LOWEST_PERIOD = 0.5
"""Cycles and epidemics may put a stretch's real rate at this share of the rest's..."""
YEARLY_TREND = 0.05
"""...and a trend may lower it by this much more, for each year between the two."""
LOWEST_SEGMENT = 1 / 3
"""Groups differ more than periods do."""
LOWEST_UNRATED = 0.02
"""Ages and durations differ far more, where the basis does not allow for them."""
YEARLY_FALL = 0.02
"""Where there is other cause for doubt, a real rate is allowed to fall only as fast as mortality improves."""
FALLING_LEVEL = 0.005
"""The chance of a false alarm if it did."""
FEWEST_OTHERS = 5
"""Fewer events than this set no rate to compare with: each may end the very exposure that it falls in."""
NEARLY_NONE = 0.1
"""A segment with more than this share of its due has a low rate, and not a missing file."""
THIN_EXPOSURE = 0.5
"""A high rate is laid to the exposure only where a period has under this share of the others' exposure."""
STEADY_EVENTS = 0.25
"""Nor is it if the others have under this share of its events: then it is they that lack events."""
SPIKE_QUANTILE = 0.9
"""Rates above this quantile are cut to it, so that one mass exit does not make other periods look empty."""


@dataclass(frozen=True)
class Stretch:
    """Periods `first` to `last`, both included, with their events and those `due` at the others' rate."""

    first: int
    last: int
    place: Literal["start", "middle", "end"]
    actual: float
    due: float


def chance_of_so_few(actual: Floats, weight: Floats, total: float, whole: float, lowest: Floats) -> Floats:
    """P(no more than `actual` of `total` events), if the part's rate is `lowest` times the rest's."""
    rest, others = np.maximum(whole - weight, 0), total - actual
    testable = (others >= FEWEST_OTHERS) & (weight > 0) & (rest > 0)
    share = rest / np.where(testable, rest + lowest * weight, 1)
    return np.where(testable, betainc(np.where(testable, others, 1), actual + 1, share.clip(0, 1)), 1.0)


def chance_of_so_small_a_share(events: int, trials: int, other_events: int, other_trials: int) -> float:
    """P(no more than `events` in `trials`), if the others have the same rate: Fisher's exact test."""

    def log_ways(size: int, chosen: NDArray[np.int64] | int) -> Floats:
        return np.asarray(-np.log(size + 1) - betaln(size - chosen + 1, chosen + 1))

    total = events + other_events
    few = np.arange(max(total - other_trials, 0), events + 1)
    ways = log_ways(trials, few) + log_ways(other_trials, total - few)
    return float(np.exp(ways - log_ways(trials + other_trials, total)).sum())


def empty_stretch(actual: Floats, weight: Floats, years: Floats, level: float = LEVEL) -> Stretch | None:
    """The run of periods whose lack of events is most significant, if any is.

    `weight` is in proportion to the expected events, and `years` places each period in time.
    """
    size = actual.size
    if size < 2 or not actual.any() or not weight.any():
        return None
    first, stop = np.triu_indices(size + 1, 1)
    capped = without_spikes(actual, weight)
    events, weights, moments = (_sums(each, first, stop) for each in (capped, weight, weight * years))
    lowest = LOWEST_PERIOD * _trend(weights, moments, weight, years)
    chance = chance_of_so_few(events, weights, capped.sum(), weight.sum(), lowest)
    at_edge = (first == 0) | (stop == size)
    adjusted = chance * np.where(at_edge, at_edge.sum(), (~at_edge).sum())
    best = np.lexsort((events - weights * capped.sum() / weight.sum(), adjusted))[0]
    if adjusted[best] >= level:
        return None
    low, high = int(first[best]), int(stop[best])
    while low > 0 and not actual[low - 1]:
        low -= 1
    while high < size and not actual[high]:
        high += 1
    return _stretch(actual, weight, low, high)


def unexposed_edge(actual: Floats, weight: Floats, years: Floats, exposure: Floats) -> Stretch | None:
    """The first or last periods, if they have little exposure and far too many events for it."""
    size = actual.size
    if size < 2 or not weight.any():
        return None
    cuts = np.arange(1, size)
    first, stop = np.append(0 * cuts, cuts), np.append(cuts, 0 * cuts + size)
    events, weights, moments, exposed = (
        _sums(each, first, stop) for each in (actual, weight, weight * years, exposure)
    )
    total, whole, length = actual.sum(), weight.sum(), stop - first
    lowest = LOWEST_SEGMENT * _trend(weights, moments, weight, years)
    chance = chance_of_so_few(total - events, whole - weights, total, whole, lowest)
    thin = exposed / length < THIN_EXPOSURE * (exposure.sum() - exposed) / (size - length)
    steady = (total - events) / (size - length) >= STEADY_EVENTS * events / length
    chance = np.where(thin & steady, chance, 1)
    best = np.lexsort((-length, chance))[0]
    if chance[best] * chance.size >= LEVEL:
        return None
    return _stretch(actual, weight, int(first[best]), int(stop[best]))


def falling_rate(actual: Floats, weight: Floats, years: Floats) -> Stretch | None:
    """The periods with the later half of the weight, if the rate falls faster than `YEARLY_FALL`.

    This is the score test for trend: the events' mean time, against the one that such a fall would give.
    """
    events = without_spikes(actual, weight)
    if actual.size < 2 or events.sum() < FEWEST_OTHERS or not weight.any():
        return None
    time = years - years[0]
    shares = weight * np.exp(-YEARLY_FALL * time)
    time = time - np.average(time, weights=shares)
    spread = np.sqrt(events.sum() * np.average(time**2, weights=shares))
    if not spread or ndtr(events @ time / spread) >= FALLING_LEVEL:
        return None
    half = int(np.searchsorted(weight.cumsum(), weight.sum() / 2))
    return _stretch(actual, weight, max(half, 1), actual.size)


def empty_segments(actual: Floats, weight: Floats, lowest: float = LOWEST_SEGMENT) -> Floats:
    """The events due at the others' rate, in each segment that lacks nearly all of them; 0 in the rest."""
    total, whole = actual.sum(), weight.sum()
    due = weight * (total - actual) / np.where(whole > weight, whole - weight, np.inf)
    chance = chance_of_so_few(actual, weight, total, whole, np.full(actual.size, lowest))
    return np.where((chance * actual.size < LEVEL) & (actual <= NEARLY_NONE * due), due, 0.0)


def _sums(values: Floats, first: NDArray[np.intp], stop: NDArray[np.intp]) -> Floats:
    running = np.append(0.0, values.cumsum())
    return np.asarray(running[stop] - running[first])


def _trend(weights: Floats, moments: Floats, weight: Floats, years: Floats) -> Floats:
    """What `YEARLY_TREND` does between the middle of each stretch and the middle of the rest."""
    inside = moments / np.maximum(weights, 1e-12)
    outside = (weight @ years - moments) / np.maximum(weight.sum() - weights, 1e-12)
    return np.asarray(np.exp(-YEARLY_TREND * np.abs(inside - outside).clip(max=np.ptp(years))))


def without_spikes(actual: Floats, weight: Floats) -> Floats:
    """Each period's events, cut to the rate at `SPIKE_QUANTILE` of the periods that have any."""
    seen = (actual > 0) & (weight > 0)
    if not seen.any():
        return actual
    highest = np.quantile(actual[seen] / weight[seen], SPIKE_QUANTILE, method="lower")
    return np.minimum(actual, np.ceil(highest * weight))


def _stretch(actual: Floats, weight: Floats, first: int, stop: int) -> Stretch:
    events, share = float(actual[first:stop].sum()), float(weight[first:stop].sum())
    due = share * (actual.sum() - events) / max(weight.sum() - share, 1e-12)
    place: Literal["start", "middle", "end"] = (
        "start" if first == 0 else "end" if stop == actual.size else "middle"
    )
    return Stretch(first, stop - 1, place, events, float(due))
