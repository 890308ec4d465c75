"""A folder of a user's files: what a step reads, where each file's rows went, and what was never read."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from typing import Generic, TypeVar

from ratemill.errors import InputError
from ratemill.files import visible_files
from ratemill.inputs.files import FORMATS, find_file, open_file
from ratemill.inputs.mappings import mapping_entries
from ratemill.inputs.reader import Cells, OpenFile, match_columns, text_cells
from ratemill.inputs.rows import Rows
from ratemill.inputs.settings import SETTINGS_FILE, Settings
from ratemill.ledger import LedgerEntry
from ratemill.outcome import Outcome, RowCounts
from ratemill.schema import Table

S_co = TypeVar("S_co", bound=Settings, covariant=True)


@dataclass(frozen=True)
class InputFolder(Generic[S_co]):
    """A file is asked for by its `stem`, such as `groups` or `triangles/auto`: by default, its table's name.

    An absent file is None, and so is every file of an absent folder.
    """

    path: Path
    settings: S_co
    tables_read: set[str] = field(default_factory=set, init=False)
    _latest: dict[str, Rows] = field(default_factory=dict, init=False)
    _taken: set[str] = field(default_factory=set, init=False)
    _absent: dict[str, None] = field(default_factory=dict, init=False)
    _ledger: dict[str, Sequence[LedgerEntry]] = field(default_factory=dict, init=False)
    _headers: dict[str, tuple[Collection[str], Collection[str]]] = field(default_factory=dict, init=False)

    @property
    def name(self) -> str:
        return self.path.name

    def find(self, stem: str) -> Path | None:
        inner = PurePosixPath(stem)
        path = find_file(self.path / inner.parent, inner.name, (self.name / inner.parent).as_posix())
        if path is None and self.path.is_dir():
            self._absent[f"{self.name}/{stem}"] = None
        return path

    def stems(self, stem: str) -> list[str]:
        """For an input that may come in parts: the file of this name, and each file in a folder of it."""
        parts = (
            path for path in visible_files(self.path / stem, deep=False) if path.suffix.lower() in FORMATS
        )
        names = dict.fromkeys(f"{stem}/{path.name.partition('.')[0]}" for path in parts)
        return [each for each in (stem, *names) if self.find(each)]

    def open(self, table: Table, stem: str | None = None) -> OpenFile | None:
        """A file with its columns matched, and its rows not yet typed."""
        if (path := self.find(stem or _stem(table))) is None:
            return None
        self.tables_read.add(table.name)
        file = self._called(path)
        sheet = open_file(path, file, table.columns, self.settings)
        opened = match_columns(sheet, table, file, self.settings)
        self._ledger[file], self._headers[file] = opened.ledger, (table.columns, sheet.headers)
        return replace(opened, on_change=self._keep)

    def read(self, table: Table, stem: str | None = None) -> Rows | None:
        opened = self.open(table, stem)
        return None if opened is None else opened.read()

    def read_together(self, *tables: Table) -> list[Rows] | None:
        """Files that are of no use apart: all of them, or None if there is none."""
        found = [self.read(table) for table in tables]
        present = [rows for rows in found if rows]
        if present and None in found:
            raise self.lacks(_stem(tables[found.index(None)]), beside=present[0].file)
        return present or None

    def lacks(self, stem: str, *, beside: str) -> InputError:
        """The error for half of a pair."""
        wanted = f"{self.name}/{stem}.csv (or .xlsx or .parquet)"
        return InputError(f"{beside} needs {wanted} beside it: add that, or remove both")

    def read_cells(self, stem: str, expected: tuple[str, ...] = ()) -> Cells | None:
        """A file whose columns are not known in advance. It counts as read once its rows are counted."""
        if (path := self.find(stem)) is None:
            return None
        file = self._called(path)
        sheet = open_file(path, file, expected, self.settings)
        cells = text_cells(sheet, file, self.settings, expected)
        columns = (
            LedgerEntry(file=file, part="column", name=name, status="used")
            for name in cells.frame.columns[1:]
        )
        self._ledger[file], self._headers[file] = (*sheet.ledger, *columns), (expected, sheet.headers)
        return cells

    def take(self, name: str) -> Path:
        """The path of a file that is no table, such as a basis that the settings name. It counts as read."""
        if Path(name).is_absolute() or ".." in Path(name).parts:
            raise InputError(f"{name} is outside {self.name}/: copy it there")
        self._taken.add(self._called(self.path / name))
        return self.path / name

    def record_counts(self, outcome: Outcome) -> None:
        """When a step ends: count each file that it read and has not counted, and add to the ledger.

        A file's rejects are those of the last `Rows` made from it.
        """
        counted = {counts.file for counts in outcome.row_counts}
        for file, rows in self._latest.items():
            if file not in counted:
                rows.record_counts(outcome)
        self._latest.clear()
        for counts in outcome.row_counts:
            outcome.ledger += [*_row_entries(counts), *self._ledger.get(counts.file, ())]
        outcome.ledger += [LedgerEntry(file=file, part="file", status="used") for file in sorted(self._taken)]
        detail = "the file that it goes with is absent"
        outcome.ledger += [
            LedgerEntry(file=file, part="file", status="not_read", detail=detail, level="warning")
            for file in sorted(self._ledger.keys() - {counts.file for counts in outcome.row_counts})
        ]
        outcome.ledger += [LedgerEntry(file=file, part="file", status="absent") for file in self._absent]
        if (path := self.path / SETTINGS_FILE).exists():
            outcome.ledger.append(LedgerEntry(file=self._called(path), part="file", status="used"))
            if self._headers:
                outcome.ledger += mapping_entries(self.settings, self._called(path), self._headers)

    def _keep(self, rows: Rows) -> None:
        self._latest[rows.file] = rows

    def _called(self, path: Path) -> str:
        """A file as messages and the audit tables name it."""
        return f"{self.name}/{path.relative_to(self.path).as_posix()}"


def _row_entries(counts: RowCounts) -> Iterator[LedgerEntry]:
    yield LedgerEntry(file=counts.file, part="file", status="used", rows=counts.rows_in)
    yield LedgerEntry(file=counts.file, part="rows", status="used", rows=counts.used)
    if counts.rejected:
        detail = "audit.rejects has each one's cause"
        yield LedgerEntry(
            file=counts.file, part="rows", status="rejected", rows=counts.rejected, detail=detail
        )


def _stem(table: Table) -> str:
    return table.name.rpartition(".")[2]
