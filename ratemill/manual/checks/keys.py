"""Checks on keys as they are printed: `sorted` and `bands`."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from math import inf
from statistics import median

import numpy as np

from ratemill import formatting as fmt
from ratemill.findings import Finding
from ratemill.manual import check_spec as spec
from ratemill.manual import printed
from ratemill.manual.cell_text import last_digit_worth
from ratemill.manual.checks import band_faults
from ratemill.manual.checks.keyed_table import Axis, KeyedTable
from ratemill.manual.printed_values import KeyPlace
from ratemill.manual.range_keys import section_keys

_STRAY_SHARE = 0.2
"""With more of its keys out of order than this, a list was not meant to be sorted."""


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


def printed_lines(view: KeyedTable, key: str, under: Sequence[str] | None = None) -> list[list[PrintedKey]]:
    """For each mix of the other keys, or of those `under`: this key's labels, in the order printed."""
    ids = view.line_ids(key) if under is None else view.group_ids(under)
    lines, codes = ids.tolist(), view.axes[key].codes.tolist()
    found: dict[int, dict[KeyPlace, PrintedKey]] = {}
    for row in view.rows.tolist():
        place = view.key_place(row, key)
        found.setdefault(lines[row], {}).setdefault(place, PrintedKey(place, codes[row], [])).rows.append(row)
    return [[line[place] for place in sorted(line, key=lambda place: place[:3])] for line in found.values()]


def misprinted(check: spec.Sorted | spec.Bands, view: KeyedTable) -> Iterator[tuple[MisprintedKey, Finding]]:
    """The keys that fail a `sorted` or `bands` check, each with its finding."""
    if isinstance(check, spec.Sorted):
        return _out_of_order(check, check.sorted, view, printed_lines(view, check.sorted))
    if isinstance(check, spec.UndeclaredBands):
        return _doubtful_bands(check, view)
    axis = view.axes[check.bands]
    step = last_digit_worth(axis.labels, axis.key) if check.step is None else check.step
    faults = partial(band_faults.declared, check=check, step=step, shared_edges=bool(axis.key.edges))
    return _bad_bands(check, view, printed_lines(view, check.bands), faults)


def undeclared(table: KeyedTable) -> Iterator[spec.UndeclaredBands]:
    """A check for each banded key that has no `bands` check of its own."""
    if table.has_unread_keys:
        return  # they leave gaps
    declared = {check.bands for check in table.spec.checks if isinstance(check, spec.Bands)}
    for name, axis in table.axes.items():
        if axis.key.is_range and len(axis.labels) > 1 and name not in declared:
            yield spec.UndeclaredBands(bands=name)


def _doubtful_bands(check: spec.UndeclaredBands, view: KeyedTable) -> Iterator[tuple[MisprintedKey, Finding]]:
    """Lists of codes have gaps and no order, and so may any list that is far from sorted."""
    key, axis = check.bands, view.axes[check.bands]
    lines, codes = printed_lines(view, key, section_keys(key, view.spec)), band_faults.are_codes(axis.labels)
    step = None if codes or axis.key.edges else last_digit_worth(axis.labels, axis.key)
    faults = partial(band_faults.undeclared, key=key, step=step, shared_edges=bool(axis.key.edges))
    found = [*_bad_bands(check, view, lines, faults)]
    yield from found
    if not (found or codes or any(getattr(each, "sorted", None) == key for each in view.spec.checks)):
        firsts = ([*{each.code: each for each in reversed(line)}.values()] for line in lines)
        firsts = (sorted(line, key=lambda each: each.place[:3]) for line in firsts)
        nearly = [line for line in firsts if _is_nearly_sorted(axis, line)]
        yield from _out_of_order(check, key, view, nearly)


def _is_nearly_sorted(axis: Axis, line: Sequence[PrintedKey]) -> bool:
    """An exception may be printed anywhere, so bands that lie inside others have no order."""
    bands = sorted((axis.band(each.code) for each in line), key=lambda band: (band.bottom, -band.top))
    strays = len(line) - len(_in_order(axis, line))
    return strays <= max(1, len(line) * _STRAY_SHARE) and not any(a.contains(b) for a, b in pairwise(bands))


def _in_order(axis: Axis, line: Sequence[PrintedKey]) -> set[int]:
    along = axis.positions[[each.code for each in line]]
    return max(_longest_run(along.tolist()), _longest_run((-along).tolist()), key=len)


def _out_of_order(
    check: spec.BaseCheck, key: str, view: KeyedTable, lines: Iterable[Sequence[PrintedKey]]
) -> Iterator[tuple[MisprintedKey, Finding]]:
    """The fewest keys without which the rest are in order."""
    seen = set()
    for line in lines:
        in_order = _in_order(view.axes[key], line)
        for at, each in enumerate(line):
            if at not in in_order and each.place not in seen:
                seen.add(each.place)
                around = [
                    repr(other.place.text) for other in line[max(at - 1, 0) : at + 2] if other is not each
                ]
                misprint = MisprintedKey(key, each)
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


def _bad_bands(
    check: spec.Bands,
    view: KeyedTable,
    lines: Iterable[Sequence[PrintedKey]],
    faults_of: Callable[[Sequence[printed.Band]], Iterable[band_faults.Fault]],
) -> Iterator[tuple[MisprintedKey, Finding]]:
    """Of two bands that do not meet, name the one in more such pairs, or else of the less usual width."""
    axis, seen = view.axes[check.bands], set[KeyPlace]()
    bands = [axis.band(code) for code in range(len(axis.labels))]
    usual = median([band.width for band in bands if band.width < inf] or [0])
    width_error = [abs(band.width - usual) if band.width < inf else 0 for band in bands]
    for line in lines:
        distinct = sorted(
            {each.code: each for each in line}.values(),
            key=lambda each: (
                bands[each.code].bottom,
                bands[each.code].ends[0] == "(",
                -bands[each.code].top,
            ),
        )
        faults = list(faults_of([bands[each.code] for each in distinct]))
        counts = Counter(distinct[at].code for fault in faults for at in fault.pair)
        for fault in faults:
            pair = [distinct[at] for at in fault.pair]
            if seen.isdisjoint(each.place for each in pair):
                other, suspect = sorted(pair, key=lambda each: (counts[each.code], width_error[each.code]))
                seen.add(suspect.place)
                misprint = MisprintedKey(check.bands, suspect)
                beside = " ".join(other.place.text.split())
                finding = misprint.finding(view, check, f"{fault.verb} {beside!r}{fault.remedy}")
                yield misprint, replace(finding, severity="warning") if fault.is_slight else finding
