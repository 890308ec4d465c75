"""Checks that no cell is missing: `complete` and `has`."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import product
from math import prod
from typing import Any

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


def by_label(check: spec.Complete | spec.Has, table: KeyedTable) -> bool:
    """Whether the check asks only that labels be printed somewhere, and not for a cell under each."""
    return isinstance(check, spec.Has) and (check.per is not None or table.spec.sparse)


def listing(check: spec.Complete | spec.Has, table: KeyedTable) -> tuple[KeyedTable, dict[str, list[int]]]:
    """The codes of the labels that must be there. One that is printed nowhere joins its axis in the table."""
    codes: dict[str, list[int]] = {}
    for key, wanted in check.has.items() if isinstance(check, spec.Has) else ():
        axis = table.axes[key]
        known = {label: code for code, label in enumerate(axis.labels)}
        labels, positions = [*axis.labels], [*axis.positions]
        for label in wanted.labels if isinstance(wanted, spec.Steps) else wanted:
            if (code := known.get(label)) is None and (code := axis.find(label)) is None:
                code = len(labels)
                labels.append(label)
                positions.append(label if isinstance(label, float) and axis.key.type != "text" else np.nan)
            codes.setdefault(key, []).append(code)
        longer = replace(axis, labels=labels, positions=np.array(positions))
        table = replace(table, axes=table.axes | {key: longer})
    return table, codes


def absent(check: spec.Complete | spec.Has, view: KeyedTable) -> list[dict[str, int]] | None:
    """The combinations of labels that should be printed and are not; None if there are too many to list."""
    view, wanted = listing(check, view)
    if isinstance(check, spec.Has) and by_label(check, view):
        return list(_absent_labels(view, check.per or (), wanted))
    cells = _absent_cells(view, list(check.axes or view.axes), wanted)
    return None if cells is None else [dict(zip(view.axes, each, strict=True)) for each in cells]


def _absent_labels(
    view: KeyedTable, per: Sequence[str], wanted: dict[str, list[int]]
) -> Iterator[dict[str, int]]:
    """Each has the `per` keys first, and then the key whose label is absent."""
    groups = view.group_ids(per)[view.rows]
    for rows in (view.rows[groups == group] for group in np.unique(groups)):
        part = {key: int(view.axes[key].codes[rows[0]]) for key in per}
        for key, codes in wanted.items():
            yield from (part | {key: int(code)} for code in np.setdiff1d(codes, view.axes[key].codes[rows]))


def _absent_cells(view: KeyedTable, keys: Sequence[str], listed: dict[str, list[int]]) -> set[Codes] | None:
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
            sides = [set(listed.get(key, codes) if key in along else codes) for key, codes in present.items()]
            if prod(map(len, sides)) > _MOST_CELLS:
                return None
            absent |= set(product(*sides)) - set(zip(*present.values(), strict=True))
    return absent


class MissingCells:
    """Explains the cells that a table's expectations miss. Each is reported once, by the first to miss it."""

    def __init__(self, table: KeyedTable) -> None:
        self.table = table
        self.misprints: list[MisprintedKey] = []
        self.missing: set[Codes] = set()

    def check(
        self, check: spec.Complete | spec.Has, validate: Callable[[KeyedTable], Any]
    ) -> Iterator[Finding]:
        """A misprinted key both takes a cell away and adds one, and is reported as itself.

        `validate` gives the expectation's result for a table. It is asked again once a key is put right.
        """
        self.table, wanted = listing(check, self.table)
        keys, lost = list(check.axes or self.table.axes), self._lost(check, validate(self.table))
        if by_label(check, self.table):
            yield from self._unprinted_labels(check, lost or [])
            return
        for key in keys:
            view = self.table.restricted_to(check.where, check.unless)
            if lost and (misprints := list(self._misprints(view, key, keys, wanted.get(key)))):
                for misprint in misprints:
                    self._repair(misprint)
                    yield misprint.finding(self.table, check)
                lost = self._lost(check, validate(self.table))
        view = self.table.restricted_to(check.where, check.unless)
        if lost is None:
            yield view.finding(check, f"the keys {', '.join(keys)} are far from forming a grid")
            return
        cells = {tuple(each[key] for key in view.axes) for each in lost}
        blocks = list(_blocks(cells - self.missing))
        self.missing |= cells
        if len(blocks) > _MOST_FINDINGS:
            blocks[_MOST_FINDINGS - 1 :] = [set().union(*blocks[_MOST_FINDINGS - 1 :])]
        yield from (self._missing(view, block, check) for block in blocks)

    def _lost(self, check: spec.BaseCheck, verdict: Any) -> list[dict[str, int]] | None:
        """What the expectation's result lists as missing. None if it found too much to list."""
        if labels := verdict.result.get("partial_missing_list"):
            key = check.axes[0]
            return [{key: code} for code, own in enumerate(self.table.axes[key].labels) if str(own) in labels]
        too_many = not verdict.success and "observed_value" in verdict.result
        return None if too_many else list(verdict.result.get("missing_keys", ()))

    def _unprinted_labels(self, check: spec.BaseCheck, lost: Sequence[dict[str, int]]) -> Iterator[Finding]:
        """The listed labels that are printed nowhere, for each combination of the `per` keys."""
        view = self.table.restricted_to(check.where, check.unless)
        names: dict[tuple[tuple[tuple[str, int], ...], str], list[str]] = {}
        for *per, (key, code) in (each.items() for each in lost):
            names.setdefault((tuple(per), key), []).append(fmt.label(view.axes[key].labels[code]))
        for (part, key), labels in names.items():
            rows = view.rows
            for name, code in part:
                rows = rows[view.axes[name].codes[rows] == code]
            row = rows[0] if len(rows) else view.rows[0]
            start = "".join(f"{name} {fmt.label(view.axes[name].labels[code])}, " for name, code in part)
            message = f"{start}{key} {_label_range(labels)}: missing from the table at {view.source(row)}"
            yield view.finding(check, message, row)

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
