"""Gaps and overlaps in one run of bands, which come sorted by their lower limits, the wider first."""

import re
from collections.abc import Iterable, Iterator, Sequence
from math import inf
from typing import NamedTuple

from ratemill.manual import check_spec as spec
from ratemill.manual.checks.relations import FLOAT_SLACK
from ratemill.manual.printed import Band

_UNBROKEN_SHARE = 0.9
"""Single figures leave gaps by design, as deductibles do, unless this share of them follow on, as ages do."""
_CODE_DIGITS = 3
_GAP, _OVERLAP = "leaves a gap to", "overlaps"


class Fault(NamedTuple):
    pair: tuple[int, int]
    """The two bands, by their places in the run."""
    verb: str
    remedy: str = ""
    is_slight: bool = False
    """Only the edge between them is in neither, as 30 is between `Under 30` and `31-40`."""


def declared(bands: Sequence[Band], check: spec.Bands, step: float, *, shared_edges: bool) -> Iterator[Fault]:
    """Two bands may share an edge, as in `0-50` and `50-250`, only if the key's `edges` says whose it is."""
    for at, next_at, overlap in _neighbours(bands, shared_edges):
        band, later = bands[at], bands[next_at]
        if overlap and not (check.nested and later.top <= band.top):
            yield Fault((at, next_at), _OVERLAP)
        elif not (overlap or check.gaps) and later.bottom - band.top > step + FLOAT_SLACK:
            yield Fault((at, next_at), _GAP)
        elif (
            not (overlap or check.gaps or shared_edges) and check.step is None and _is_gap(band, later, step)
        ):
            yield Fault((at, next_at), _GAP, is_slight=True)


def undeclared(bands: Sequence[Band], key: str, step: float | None, *, shared_edges: bool) -> Iterator[Fault]:
    """Only what a sound table seldom does. With no `step`, gaps are not looked for."""
    pairs = [*_neighbours(bands, shared_edges)]
    joints = [(at, next_at) for at, next_at, overlap in pairs if not overlap]
    gaps = [(at, to) for at, to in joints if step is not None and _is_gap(bands[at], bands[to], step)]
    for at, next_at, overlap in pairs:
        band, later = bands[at], bands[next_at]
        if overlap and not (band.contains(later) or later.contains(band)):
            how = "`edges`" if band.top == later.bottom else "an erratum"
            yield Fault(
                (at, next_at), _OVERLAP, f". `match` rejects a value in both: say whose it is with {how}"
            )
        elif overlap and band.width == inf and 0 < later.width < inf:
            yield Fault((at, next_at), _OVERLAP, _if_meant(key, "nested"))
    unbroken = len(joints) - len(gaps) >= _UNBROKEN_SHARE * len(joints)
    for at, next_at in gaps:
        if unbroken or (bands[at].width and bands[next_at].width):
            yield Fault((at, next_at), _GAP, _if_meant(key, "gaps"))


def are_codes(labels: Iterable[object]) -> bool:
    """Whether every limit has the same number of digits, as ZIP and industry codes do."""
    limits = [limit for label in labels for limit in re.findall(r"[\d,.$%+<>]+", str(label))]
    return len({*map(len, limits)}) == 1 and len(limits[0]) >= _CODE_DIGITS and all(map(str.isdigit, limits))


def _if_meant(key: str, option: str) -> str:
    return f". If that is meant, add the check `{{bands: {key}, {option}: true}}`"


def _neighbours(bands: Sequence[Band], shared_edges: bool) -> Iterator[tuple[int, int, bool]]:
    """Each band after the innermost one that reaches it, which it overlaps, or else after the last to end."""
    reaching: list[int] = []
    for at, band in enumerate(bands):
        ended = None
        while reaching and _ends_before(bands[reaching[-1]], band, shared_edges):
            ended = reaching.pop()
        if reaching:
            yield reaching[-1], at, True
        elif ended is not None:
            yield ended, at, False
        reaching.append(at)


def _ends_before(band: Band, later: Band, shared_edges: bool) -> bool:
    if band.top == later.bottom:
        return shared_edges or not (band.holds(band.top) and later.holds(band.top))
    return band.top < later.bottom


def _is_gap(band: Band, later: Band, step: float) -> bool:
    """Whether a figure with the printed digits lies between them."""
    open_ends = (band.ends[1] == ")") + (later.ends[0] == "(")
    return later.bottom - band.top + open_ends * step > step + FLOAT_SLACK
