"""Checks on keys as they are printed: `sorted` and `bands`."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import inf
from statistics import median

import numpy as np

from ratemill import formatting as fmt
from ratemill.findings import Finding
from ratemill.manual import check_spec as spec
from ratemill.manual import printed
from ratemill.manual.checks.keyed_table import Axis, KeyedTable
from ratemill.manual.checks.relations import FLOAT_SLACK
from ratemill.manual.printed_values import KeyPlace


@dataclass(frozen=True)
class PrintedKey:
    """One printing of a label, which `code` finds on its axis."""

    place: KeyPlace
    code: int
    rows: list[int]
    """The cells of one line that stand under it."""


@dataclass(frozen=True)
class MisprintedKey:
    key: str
    printed: PrintedKey
    right: int | None = None
    """The code of the label that belongs there, if it is known."""

    def rows(self, table: KeyedTable) -> list[int]:
        """Every cell that stands under the misprint."""
        same = np.flatnonzero(table.axes[self.key].codes == self.printed.code)
        return [row for row in same.tolist() if table.key_place(row, self.key) == self.printed.place]

    def finding(self, table: KeyedTable, check: spec.BaseCheck, fault: str = "") -> Finding:
        place, row = self.printed.place, self.printed.rows[0]
        right = None if self.right is None else table.axes[self.key].labels[self.right]
        fault = fault or f"stands where {fmt.label(right)} belongs"
        beside = f"{table.source(row)}, for the value {table.record(row)['printed']!r}"
        message = f"the key {self.key} {' '.join(place.text.split())!r} ({beside}) {fault}"
        suggested = right if isinstance(right, float) else None
        finding = table.finding(check, message, row)
        return replace(
            finding,
            page=place.page,
            printed=place.text,
            suggested=suggested,
            address=place.address or finding.address,
        )


def printed_lines(view: KeyedTable, key: str) -> list[list[PrintedKey]]:
    """For each combination of the other keys: this key's labels, in the order printed."""
    lines, codes = view.line_ids(key).tolist(), view.axes[key].codes.tolist()
    found: dict[int, dict[KeyPlace, PrintedKey]] = {}
    for row in view.rows.tolist():
        place = view.key_place(row, key)
        found.setdefault(lines[row], {}).setdefault(place, PrintedKey(place, codes[row], [])).rows.append(row)
    return [[line[place] for place in sorted(line, key=lambda place: place[:3])] for line in found.values()]


def misprinted(check: spec.Sorted | spec.Bands, view: KeyedTable) -> Iterator[tuple[MisprintedKey, Finding]]:
    """The keys that fail a `sorted` or `bands` check, each with its finding."""
    return _out_of_order(check, view) if isinstance(check, spec.Sorted) else _bad_bands(check, view)


def _out_of_order(check: spec.Sorted, view: KeyedTable) -> Iterator[tuple[MisprintedKey, Finding]]:
    """The fewest keys without which the rest are in order."""
    positions, seen = view.axes[check.sorted].positions, set()
    for line in printed_lines(view, check.sorted):
        along = positions[[each.code for each in line]]
        in_order = max(_longest_run(along.tolist()), _longest_run((-along).tolist()), key=len)
        for at, each in enumerate(line):
            if at not in in_order and each.place not in seen:
                seen.add(each.place)
                around = [
                    repr(other.place.text) for other in line[max(at - 1, 0) : at + 2] if other is not each
                ]
                misprint = MisprintedKey(check.sorted, each)
                yield (
                    misprint,
                    misprint.finding(view, check, f"is out of order beside {' and '.join(around)}"),
                )


def _longest_run(numbers: Sequence[float]) -> set[int]:
    """The places of a longest subsequence that never falls, by patience sorting."""
    tops: list[int] = []
    before: dict[int, int | None] = {}
    for at, number in enumerate(numbers):
        pile = bisect_right(tops, number, key=numbers.__getitem__)
        before[at] = tops[pile - 1] if pile else None
        tops[pile : pile + 1] = [at]
    run: set[int] = set()
    last = tops[-1] if tops else None
    while last is not None:
        run.add(last)
        last = before[last]
    return run


def _bad_bands(check: spec.Bands, view: KeyedTable) -> Iterator[tuple[MisprintedKey, Finding]]:
    """Of two bands that do not meet, name the one in more such pairs, or else of the less usual width."""
    axis, seen = view.axes[check.bands], set[KeyPlace]()
    bands = [axis.band(code) for code in range(len(axis.labels))]
    step = _last_digit_unit(axis) if check.step is None else check.step
    usual = median([band.width for band in bands if band.width < inf] or [0])
    width_error = [abs(band.width - usual) if band.width < inf else 0 for band in bands]
    for line in printed_lines(view, check.bands):
        distinct = sorted(
            {each.code: each for each in line}.values(),
            key=lambda each: (bands[each.code].bottom, -bands[each.code].top),
        )
        faults = list(_band_faults(distinct, bands, step, check, shared_edges=bool(axis.key.edges)))
        counts = Counter(each.code for *pair, _ in faults for each in pair)
        for *pair, fault in faults:
            if seen.isdisjoint(each.place for each in pair):
                other, suspect = sorted(pair, key=lambda each: (counts[each.code], width_error[each.code]))
                seen.add(suspect.place)
                misprint = MisprintedKey(check.bands, suspect)
                yield (
                    misprint,
                    misprint.finding(view, check, f"{fault} {' '.join(other.place.text.split())!r}"),
                )


def _band_faults(
    line: Sequence[PrintedKey],
    bands: Sequence[printed.Band],
    step: float,
    check: spec.Bands,
    *,
    shared_edges: bool,
) -> Iterator[tuple[PrintedKey, PrintedKey, str]]:
    """Two bands may share an edge, as in `0-50` and `50-250`, only if the key's `edges` says whose it is."""
    reaching: list[PrintedKey] = []
    for each in line:
        band, ended = bands[each.code], None
        while reaching and _ends_before(bands[reaching[-1].code], band, shared_edges):
            ended = reaching.pop()
        if reaching:
            if not (check.nested and band.top <= bands[reaching[-1].code].top):
                yield reaching[-1], each, "overlaps"
        elif ended and not check.gaps and band.bottom - bands[ended.code].top > step + FLOAT_SLACK:
            yield ended, each, "leaves a gap to"
        reaching.append(each)


def _ends_before(band: printed.Band, later: printed.Band, shared_edges: bool) -> bool:
    if band.top == later.bottom:
        return shared_edges or not (band.holds(band.top) and later.holds(band.top))
    return band.top < later.bottom


def _last_digit_unit(axis: Axis) -> float:
    """The worth of the last digit that the bands print; a day, for periods."""
    if axis.key.type == "period":
        return 1
    return axis.key.scale * 10.0 ** -max(printed.last_place(str(label)) for label in axis.labels)
