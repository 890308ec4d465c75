"""Checks that no cell is missing: `complete`, `has` and `count`."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from math import prod

import numpy as np

from ratemill import formatting as fmt
from ratemill.findings import Finding
from ratemill.manual import check_spec as spec
from ratemill.manual.checks.keyed_table import Ints, KeyedTable
from ratemill.manual.checks.keys import MisprintedKey, printed_lines

Codes = tuple[int, ...]
"""One label of each key."""
_MOST_CELLS = 2_000_000  # more combinations of keys than this are not listed
_MOST_FINDINGS = 10  # of one check; the last takes in all further blocks
_MOST_LABELS = 4  # a longer run of labels is given by its first and last
_RARE_SHARE = 0.5  # a label printed on under this share of the lines of a missing one may be its misprint
_OFF_ROW, _OFF_SECTION = 1, 3  # distance of another row, and of another column or section, in citing a page


class MissingCells:
    """One table's missing cells. Each is reported once, whichever check meets it first."""

    def __init__(self, table: KeyedTable) -> None:
        self.table = table
        self.misprints: list[MisprintedKey] = []
        self.missing: set[Codes] = set()

    def check(self, check: spec.Complete | spec.Has) -> Iterator[Finding]:
        """A misprinted key both takes a cell away and adds one, and is reported as itself."""
        keys = list(check.axes or self.table.axes)
        listed = self._listed(check) if isinstance(check, spec.Has) else {}
        if isinstance(check, spec.Has) and (check.per is not None or self.table.spec.sparse):
            yield from self._unprinted_labels(check, listed)
            return
        for key in keys:
            view = self.table.restricted_to(check.where, check.unless)
            if self._absent(view, keys, listed):
                for misprint in list(self._misprints(view, key, keys, listed.get(key))):
                    self._repair(misprint)
                    yield misprint.finding(self.table, check)
        view = self.table.restricted_to(check.where, check.unless)
        absent = self._absent(view, keys, listed)
        if absent is None:
            message = f"the keys {', '.join(keys)} are far from forming a grid"
            yield view.finding(check, message)
            return
        blocks = list(_blocks(absent - self.missing))
        self.missing |= absent
        if len(blocks) > _MOST_FINDINGS:
            blocks[_MOST_FINDINGS - 1 :] = [set().union(*blocks[_MOST_FINDINGS - 1 :])]
        yield from (self._missing(view, block, check) for block in blocks)

    def _listed(self, check: spec.Has) -> dict[str, list[int]]:
        """The codes of the labels that must be there. One that is printed nowhere joins its axis."""
        listed: dict[str, list[int]] = {}
        for key, wanted in check.has.items():
            axis = self.table.axes[key]
            known = {label: code for code, label in enumerate(axis.labels)}
            labels, positions = [*axis.labels], [*axis.positions]
            for label in wanted.labels if isinstance(wanted, spec.Steps) else wanted:
                if (code := known.get(label)) is None and (code := axis.find(label)) is None:
                    code = len(labels)
                    labels.append(label)
                    positions.append(
                        label if isinstance(label, float) and axis.key.type != "text" else np.nan
                    )
                listed.setdefault(key, []).append(code)
            longer = replace(axis, labels=labels, positions=np.array(positions))
            self.table = replace(self.table, axes=self.table.axes | {key: longer})
        return listed

    def _unprinted_labels(self, check: spec.Has, listed: dict[str, list[int]]) -> Iterator[Finding]:
        """The listed labels that are printed nowhere, for each combination of the `per` keys."""
        view = self.table.restricted_to(check.where, check.unless)
        groups = view.group_ids(check.per or ())[view.rows]
        for rows in (view.rows[groups == group] for group in np.unique(groups)):
            part = "".join(f"{key} {fmt.label(view.keys_of(rows[0])[key])}, " for key in check.per or ())
            for key, codes in listed.items():
                axis = view.axes[key]
                if lost := [fmt.label(axis.labels[code]) for code in np.setdiff1d(codes, axis.codes[rows])]:
                    message = (
                        f"{part}{key} {_label_range(lost)}: missing from the table at {view.source(rows[0])}"
                    )
                    yield view.finding(check, message, rows[0])

    def _absent(
        self, view: KeyedTable, keys: Sequence[str], listed: dict[str, list[int]]
    ) -> set[Codes] | None:
        """The combinations that should be printed and are not; None if there are too many to list."""
        absent, rows = set[Codes](), view.distinct().rows
        for along in [[key] for key in listed] or [[*keys]]:
            lines = np.unique(view.line_ids(*along)[rows], return_inverse=True)[1]
            if listed:
                wanted = np.unique(listed[along[0]])
                full = np.bincount(lines, np.isin(view.axes[along[0]].codes[rows], wanted)) == len(wanted)
            else:
                sizes = [_distinct(lines, view.axes[key].codes[rows]) for key in along]
                full = np.bincount(lines) == np.prod(sizes, axis=0, dtype=float)
            for line in np.flatnonzero(~full):
                present = {key: axis.codes[rows[lines == line]].tolist() for key, axis in view.axes.items()}
                sides = [
                    set(listed.get(key, codes) if key in along else codes) for key, codes in present.items()
                ]
                if prod(map(len, sides)) > _MOST_CELLS:
                    return None
                absent |= set(product(*sides)) - set(zip(*present.values(), strict=True))
        return absent

    def _misprints(
        self, view: KeyedTable, key: str, keys: Sequence[str], listed: list[int] | None
    ) -> Iterator[MisprintedKey]:
        """Keys that are repeated or rare, and stand where a line lacks a label that most lines have."""
        axis, groups = view.axes[key], view.line_ids(*keys)
        lines = [(groups[line[0].rows[0]], line) for line in printed_lines(view, key)]
        support = Counter((group, code) for group, line in lines for code in {each.code for each in line})
        labels: dict[int, list[int]] = {}
        for group, code in support:
            labels.setdefault(group, []).append(code)
        seen = set()
        for group, line in lines:
            counts = Counter(each.code for each in line)
            for lacking in (code for code in listed or labels[group] if code not in counts):
                candidates = [
                    at
                    for at, each in enumerate(line)
                    if counts[each.code] > 1
                    or (
                        each.code not in listed
                        if listed
                        else support[group, each.code] < _RARE_SHARE * support[group, lacking]
                    )
                ]
                along = axis.positions[[each.code for each in line]]
                fitting = [at for at in candidates if _fits(axis.positions[lacking], along.tolist(), at)]
                is_text = axis.key.type == "text" or np.isnan(axis.positions[lacking])
                chosen = fitting or (candidates if is_text and len(candidates) == 1 else [])
                if chosen and line[chosen[0]].place not in seen:
                    seen.add(line[chosen[0]].place)
                    yield MisprintedKey(key, line[chosen[0]], lacking)

    def _repair(self, misprint: MisprintedKey) -> None:
        """Put the cells under their right label, so that they are not reported as missing too."""
        right = misprint.printed.code if misprint.right is None else misprint.right
        axis = self.table.axes[misprint.key]
        codes = axis.codes.copy()
        codes[misprint.rows(self.table)] = right
        self.table = replace(self.table, axes=self.table.axes | {misprint.key: replace(axis, codes=codes)})
        self.misprints.append(misprint)

    def _missing(self, view: KeyedTable, block: set[Codes], check: spec.BaseCheck) -> Finding:
        """The finding for a block of missing cells, on the page of the nearest cell that is printed."""
        parts, nearness = [], np.zeros(len(view.cells))
        for (key, axis), codes in zip(view.axes.items(), zip(*block, strict=True), strict=True):
            lost = sorted(set(codes), key=lambda code: np.nan_to_num(axis.positions[code], nan=np.inf))
            names = [fmt.label(axis.labels[code]) for code in lost]
            if len(lost) < len(axis.labels) or len(lost) == 1:
                parts.append(f"{key} {_label_range(names)}")
            rank = np.argsort(np.argsort(axis.positions))
            away = np.abs(rank[axis.codes] - rank[lost[0]]) / len(rank)
            nearness -= away + (away > 0) * (_OFF_ROW if axis.key.in_row else _OFF_SECTION)
        near = view.rows[nearness[view.rows].argmax()] if len(view.rows) else 0
        cells = "the cell is" if len(block) == 1 else f"{fmt.number(len(block))} cells are"
        message = f"{', '.join(parts) or 'here and there'}: {cells} missing, near {view.source(near)}"
        return view.finding(check, message, near)


def count(check: spec.Count, view: KeyedTable) -> Iterator[Finding]:
    if (found := len(view.keep(view.frame["value"].is_not_null().to_numpy()).distinct().rows)) < check.count:
        message = (
            f"the table has {fmt.count(found, 'value')}, and should have at least {fmt.number(check.count)}: "
            "some may be lost"
        )
        yield view.finding(check, message)


def _distinct(groups: Ints, codes: Ints) -> Ints:
    """For each group, the number of different codes in it."""
    size = codes.max(initial=0) + 1
    return np.bincount(np.unique(groups * size + codes) // size)


def _label_range(names: Sequence[str]) -> str:
    return " / ".join(names) if len(names) <= _MOST_LABELS else f"{names[0]} ... {names[-1]}"


def _fits(position: float, along: list[float], at: int) -> bool:
    """Whether a label would be in order, rising or falling, in place of the one printed at `at`."""
    others = along[:at] + along[at + 1 :]
    sign = -1 if len(others) > 1 and np.median(np.diff(others)) < 0 else 1
    after_last = at == 0 or sign * along[at - 1] < sign * position
    return bool(after_last and (at == len(along) - 1 or sign * position < sign * along[at + 1]))


def _blocks(cells: set[Codes]) -> Iterator[set[Codes]]:
    """Split cells into blocks, each of which is all combinations of some labels."""
    sides = [set(side) for side in zip(*cells, strict=True)]
    if prod(map(len, sides)) == len(cells):
        yield cells
    elif cells:
        incomplete = [
            at
            for at, side in enumerate(sides)
            if len(side) * len({(*each[:at], *each[at + 1 :]) for each in cells}) > len(cells)
        ]
        at = min(incomplete, key=lambda at: len(sides[at]))
        for code in sorted(sides[at]):
            yield from _blocks({each for each in cells if each[at] == code})
