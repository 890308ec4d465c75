"""A tidy table as arrays for the checks: each key is an axis, and each cell has a place along it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ratemill import formatting as fmt
from ratemill.findings import Finding
from ratemill.manual import printed
from ratemill.manual.cell_text import read_range, rejection
from ratemill.manual.check_spec import BaseCheck, Label, Selection, Span
from ratemill.manual.model import Manual
from ratemill.manual.printed_values import KeyPlace
from ratemill.manual.table_spec import Key, TableSpec

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
_MOST_IDS = 2**31  # past this, ids are numbered afresh, so that one more key cannot overflow them


@dataclass(frozen=True)
class Axis:
    """The labels of one key, in order."""

    key: Key
    labels: list[Label]
    positions: Floats
    """Where each label lies: its number, its band's lower end, or for text its rank."""
    codes: Ints
    """By row of the table: its label."""
    ranges: dict[Label, printed.Band | None] = field(default_factory=dict)
    """What each printed label of a band or period was read as."""

    def find(self, label: Label) -> int | None:
        """The label's code. A number also finds the narrowest band that holds it."""
        if label in self.labels:
            return self.labels.index(label)
        for code, own in enumerate(self.labels):
            if printed.same_label(label, own):
                return code
        if not self.key.is_range:
            return None
        bands = [self.band(code) for code in range(len(self.labels))]
        if isinstance(label, str):
            wanted = read_range(label, self.key)
            return bands.index(wanted) if wanted in bands else None
        holding = [(band.width, code) for code, band in enumerate(bands) if band.holds(label)]
        return min(holding)[1] if holding else None

    def band(self, code: int) -> printed.Band:
        """A label's range as printed, before any `edges`."""
        label = self.labels[code]
        return self.ranges.get(label) or read_range(str(label), self.key) or printed.Band(None, None)

    def select(self, wanted: Label | Sequence[Label] | Span) -> Mask:
        """By row: whether its label is among those wanted."""
        if isinstance(wanted, Span):
            low = -np.inf if wanted.start is None else wanted.start
            high = np.inf if wanted.end is None else wanted.end
            return ((self.positions >= low) & (self.positions <= high))[self.codes]
        labels = [wanted] if isinstance(wanted, str | float | int) else wanted
        return np.isin(self.codes, [code for each in labels if (code := self.find(each)) is not None])


@dataclass(frozen=True)
class KeyedTable:
    """A view of a table. Arrays are by row of the whole, and `rows` lists those in view."""

    name: str
    spec: TableSpec
    manual: Manual
    axes: dict[str, Axis]
    cells: Ints
    values: Floats
    """NaN for text, and where there is no number."""
    rows: Ints

    @classmethod
    def of(cls, manual: Manual, name: str) -> "KeyedTable":
        spec, frame = manual.spec.tables[name], manual.tables[name]
        axes = {key: _axis(frame[key], declared) for key, declared in spec.keys.items()}
        numeric = spec.value.type != "text"
        values = frame["value"].to_numpy() if numeric else np.full(frame.height, np.nan)
        return cls(name, spec, manual, axes, frame["cell"].to_numpy(), values, np.arange(frame.height))

    @property
    def frame(self) -> pl.DataFrame:
        return self.manual.tables[self.name]

    @property
    def has_unread_keys(self) -> bool:
        """Whether cells are left out because a key cannot be read, which is an error already."""
        left_out = self.manual.left_out.get(self.name)
        return left_out is not None and left_out["erratum"].has_nulls()

    def keep(self, mask: Mask) -> "KeyedTable":
        return replace(self, rows=self.rows[mask[self.rows]])

    def whole(self) -> "KeyedTable":
        return replace(self, rows=np.arange(len(self.cells)))

    def with_values(self) -> "KeyedTable":
        return self.keep(self.frame["value"].is_not_null().to_numpy())

    def needing_values(self) -> "KeyedTable":
        """Without the cells that the manual allows to hold no value."""
        blank, text = self.frame["value"].is_null(), self.frame["printed"]
        allowed = [
            each
            for each in text.filter(blank).drop_nulls().unique()
            if (self.spec.sparse and printed.NOT_AVAILABLE.fullmatch(each)) or rejection(each, self.spec)
        ]
        return self.keep(~(blank & text.is_in(allowed).fill_null(False)).to_numpy())

    def restricted_to(self, where: Selection, unless: Selection | None = None) -> "KeyedTable":
        """The rows that a check's `where` and `unless` choose."""
        if not (where or unless):
            return self

        def meets(selection: Selection) -> Mask:
            masks = [self.axes[key].select(wanted) for key, wanted in selection.items()]
            return np.asarray(np.all([np.ones(len(self.cells), bool), *masks], axis=0))

        return self.keep(meets(where) & ~meets(unless) if unless else meets(where))

    def group_ids(self, keys: Sequence[str]) -> Ints:
        """By row: a number that is the same wherever these keys are."""
        ids, size = np.zeros(len(self.cells), np.int64), 1
        for axis in (self.axes[key] for key in keys):
            if size > _MOST_IDS:
                ids, size = np.unique(ids, return_inverse=True)[1], len(ids)
            ids, size = ids * len(axis.labels) + axis.codes, size * len(axis.labels)
        return ids

    def line_ids(self, *along: str) -> Ints:
        """By row: a number that is the same wherever all other keys are."""
        return self.group_ids([key for key in self.axes if key not in along])

    def distinct(self) -> "KeyedTable":
        """One row for each combination of keys: the first that holds a number, as a lookup takes."""
        ranked = self.rows[np.argsort(np.isnan(self.values[self.rows]), kind="stable")]
        first = np.unique(self.line_ids()[ranked], return_index=True)[1]
        return replace(self, rows=np.sort(ranked[first]))

    def next_along(self, key: str, rank: Ints | None = None) -> Ints:
        """By row: the row that follows it along a key, or -1. `rank` gives the labels another order."""
        codes, lines = self.axes[key].codes, self.line_ids(key)
        order = codes if rank is None else rank[codes]
        rows = self.rows[np.lexsort((order[self.rows], lines[self.rows]))]
        following = np.full(len(self.cells) + 1, -1)  # one longer, so that -1 leads to -1
        joined = lines[rows[:-1]] == lines[rows[1:]]
        following[rows[:-1][joined]] = rows[1:][joined]
        return following

    def keys_of(self, row: int) -> dict[str, Label]:
        return {key: axis.labels[axis.codes[row]] for key, axis in self.axes.items()}

    def record(self, row: int) -> dict[str, Any]:
        return self.frame.row(int(row), named=True)

    def key_place(self, row: int, key: str) -> KeyPlace:
        """Where a row's key is printed."""
        if printed_value := self.manual.printed_values.get(int(self.cells[row])):
            return printed_value.places[key]
        return KeyPlace(0, 0, int(row), self.record(row)["page"], fmt.label(self.keys_of(row)[key]))

    def source(self, row: int) -> str:
        """The page or address of a row's cell, or its file and row."""
        record = self.record(row)
        if record["page"] or self.manual.address_of(self.name, record):
            return self.manual.citation(self.name, record)
        return self._file_and_row(row)

    def _file_and_row(self, row: int) -> str:
        printed_value = self.manual.printed_values.get(int(self.cells[row]))
        file = (printed_value and printed_value.filing) or self.spec.file or ""
        return f"{file} row {printed_value.row[1]}" if printed_value else file

    def finding(self, check: BaseCheck, message: str, row: int = 0) -> Finding:
        """A finding on the page of a row's cell."""
        record, name = self.record(row), self.name
        filing, address = self.manual.filing_of(name, record), self.manual.address_of(name, record)
        return Finding(
            check.severity, name, check.name, message, record["page"], filing=filing, address=address
        )

    def overall_finding(self, check: BaseCheck, message: str, row: int = 0) -> Finding:
        """A finding on no one cell. It cites the page or sheet of a row."""
        finding = self.finding(check, message, row)
        return replace(finding, address=finding.address and finding.address.rsplit("!", 1)[0])

    def describe(self, row: int) -> str:
        keys = fmt.cell_keys(self.keys_of(row))
        return f"{self._file_and_row(row)}, {keys}" if self.spec.is_whole_file else keys


def find_cell(tables: Mapping[str, KeyedTable], cell: int) -> tuple[KeyedTable, int]:
    """The table that holds a cell, and the cell's row in it."""
    table = next(table for table in tables.values() if table.cells[0] <= cell <= table.cells[-1])
    return table, int(np.searchsorted(table.cells, cell))


def _axis(column: pl.Series, key: Key) -> Axis:
    labels: list[Label] = column.unique(maintain_order=True).to_list()
    identity: dict[Label, Any] = {label: label for label in labels}
    ranges = {label: read_range(str(label), key) for label in labels if key.is_range}
    if key.type == "text":
        declared = [label.upper() for label in key.labels]
        ranks = list(dict.fromkeys([*declared, *(str(label).upper() for label in labels)]))
        rank_of = {label: rank for rank, label in enumerate(ranks)}
        identity = {label: rank_of[str(label).upper()] for label in labels}
    elif key.is_range:
        identity = {label: _band_order(ranges[label]) for label in labels}
    ordered = sorted(set(identity.values()))
    code_of = {each: code for code, each in enumerate(ordered)}
    spelt = {identity[label]: label for label in reversed(labels)}
    own = {label: code_of[identity[label]] for label in labels}
    codes = np.fromiter(map(own.__getitem__, column.to_list()), np.int64, len(column))
    positions = np.array([each[0] if key.is_range else each for each in ordered], np.float64)
    return Axis(key, [spelt[each] for each in ordered], positions, codes, ranges)


def _band_order(band: printed.Band | None) -> tuple[float, float, str]:
    """By lower end, then widest first. A band with no lower end lies just below its upper end."""
    low, high, ends = band or (None, None, "")
    if low is None:
        return float(np.nextafter(high or 0, -np.inf)), -np.inf, ends
    start = float(np.nextafter(low, np.inf)) if ends[0] == "(" else low
    return start, -np.inf if high is None else -high, ends
