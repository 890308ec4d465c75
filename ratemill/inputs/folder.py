"""A folder of a user's files: what a step reads, where each file's rows went, and what was never read."""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import Generic, TypeVar

from ratemill.errors import InputError
from ratemill.expectations.spec import InputCheck
from ratemill.files import visible_files
from ratemill.inputs import limits
from ratemill.inputs.beside.remarks import scale_entries
from ratemill.inputs.cells import Cells, text_cells
from ratemill.inputs.checks.whole_input import checked, partly_searched
from ratemill.inputs.files import FORMATS, find_file, find_parts, open_file
from ratemill.inputs.folder_checks import FolderChecks
from ratemill.inputs.joining import joined
from ratemill.inputs.mappings import mapping_entries
from ratemill.inputs.opened import OpenFile, match_columns
from ratemill.inputs.parts import Part, PartNames
from ratemill.inputs.rows import Rows
from ratemill.inputs.settings import SETTINGS_FILE, Settings
from ratemill.ledger import LedgerEntry
from ratemill.outcome import Outcome, RowCounts
from ratemill.schema import Table

S_co = TypeVar("S_co", bound=Settings, covariant=True)
More = Callable[[Sequence[OpenFile]], OpenFile | None]
"""Is given an input's files, and may make one more part of it from elsewhere."""


@dataclass(frozen=True)
class InputFolder(Generic[S_co]):
    """A file is asked for by its `stem`, such as `groups` or `triangles/auto`: by default, its table's name.

    An input may come in parts: the files in a folder of its name, besides the file of that name.
    An absent file is None, and so is every file of an absent folder.
    """

    path: Path
    settings: S_co
    tables_read: set[str] = field(default_factory=set, init=False)
    parts: PartNames = field(default_factory=PartNames, init=False)
    _latest: dict[str, Rows] = field(default_factory=dict, init=False)
    _taken: set[str] = field(default_factory=set, init=False)
    _absent: dict[str, None] = field(default_factory=dict, init=False)
    _ledger: dict[str, Sequence[LedgerEntry]] = field(default_factory=dict, init=False)
    _headers: dict[str, tuple[Collection[str], Collection[str]]] = field(default_factory=dict, init=False)

    @property
    def name(self) -> str:
        return self.path.name

    @cached_property
    def checks(self) -> FolderChecks:
        return FolderChecks(self.path, self.settings)

    def find(self, stem: str) -> Path | None:
        """The input's file, or the first of its parts."""
        return next(iter(self._paths(stem)), None)

    def _paths(self, stem: str, *, alone: bool = False) -> list[Path]:
        inner = PurePosixPath(stem)
        place = self.path / inner.parent, inner.name, (self.name / inner.parent).as_posix()
        paths = [*filter(None, [find_file(*place)]), *(() if alone else find_parts(*place))]
        if not paths and self.path.is_dir():
            self._absent[f"{self.name}/{stem}"] = None
        return paths

    def stems(self, stem: str) -> list[str]:
        """For an input whose files are read one by one: the file of this name, and each in a folder of it."""
        parts = (
            path for path in visible_files(self.path / stem, deep=False) if path.suffix.lower() in FORMATS
        )
        names = dict.fromkeys(f"{stem}/{path.name.partition('.')[0]}" for path in parts)
        return [each for each in (stem, *names) if self._paths(each, alone=True)]

    def open(
        self,
        table: Table,
        stem: str | None = None,
        checks: Sequence[InputCheck] = (),
        more: More | None = None,
    ) -> OpenFile | None:
        """An input with its columns matched, and its rows not yet typed. A `stem` names one file alone.

        It is validated against `checks`, and against those in the folder's settings.
        """
        opened = self._open(self._paths(stem or _stem(table), alone=bool(stem)), table, more)
        return None if opened is None else self.checks.validated(opened, stem or _stem(table), checks)

    def open_apart(self, table: Table, *stems: str) -> Iterator[OpenFile]:
        """Each file of these stems on its own, for an input that is too long to hold at once.

        As in any input, only the first rows are searched for stand-ins and spellings.
        """
        rows = 0
        for stem in stems:
            for path in self._paths(stem):
                if opened := self._open([path], table, search=rows < limits.SEARCHED_ROWS):
                    rows += opened.height
                    yield self.checks.validated(opened, stem)

    def _open(
        self, paths: Sequence[Path], table: Table, more: More | None = None, *, search: bool = True
    ) -> OpenFile | None:
        found = [each for path in paths for each in self._open_sheets(path, table)]
        name = self._called(paths[0]) if len(paths) == 1 else f"{self.name}/{_stem(table)}"
        if added := more and more([file for _, file in found]):
            found.append((Part(0, added.reader.file), added))
            self._ledger[added.reader.file] = ()
        if not found:
            return None
        self.tables_read.add(table.name)
        if len(found) == 1:
            return self._checked(found[0][1], found) if search else replace(found[0][1], on_change=self._keep)
        parts = [(self.parts.add(name, part.file, part.sheet), opened) for part, opened in found]
        return self._checked(joined(name, sorted(parts, key=lambda each: each[0].number)), found)

    def _checked(self, whole: OpenFile, parts: Sequence[tuple[Part, OpenFile]]) -> OpenFile:
        if whole.height > limits.SEARCHED_ROWS:
            file = parts[0][0].file
            self._ledger[file] = [*self._ledger[file], partly_searched(file)]
        return replace(checked(whole), on_change=self._keep)

    def _open_sheets(self, path: Path, table: Table) -> list[tuple[Part, OpenFile]]:
        file = self._called(path)
        required = [name for name, declared in table.columns.items() if declared.required]
        expected = [*table.columns, *(each for names in table.other_names.values() for each in names)]
        sheets = open_file(path, file, expected, self.settings, required)
        parts = [Part(0, file, sheet.sheet if len(sheets) > 1 else None) for sheet in sheets]
        found = []
        for part, sheet in zip(parts, sheets, strict=True):
            with _naming(part.name, Part(0, file, sheet.sheet).name):
                found.append((part, match_columns(sheet, table, part.name, self.settings)))
        self._ledger[file] = [
            entry.model_copy(update={"file": file}) for _, each in found for entry in each.ledger
        ]
        self._headers[file] = table.columns, [header for sheet in sheets for header in sheet.headers]
        return found

    def read(self, table: Table, stem: str | None = None, checks: Sequence[InputCheck] = ()) -> Rows | None:
        opened = self.open(table, stem, checks)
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
        if not (paths := self._paths(stem, alone=True)):
            return None
        path, file = paths[0], self._called(paths[0])
        self.checks.refuse(stem, file)
        sheet, *others = open_file(path, file, expected, self.settings)
        if others:
            raise InputError(
                f"{file}: the sheets of a table in this layout cannot be joined. Name one under `sheets` in "
                "settings.yaml, and save each other as a file of its own."
            )
        with _naming(file, Part(0, file, sheet.sheet).name):
            cells = text_cells(sheet, file, self.settings, expected)
        columns = (
            LedgerEntry(file=file, part="column", name=name, status="used")
            for name in cells.frame.columns[1:]
        )
        self._ledger[file] = (*sheet.ledger, *columns, *scale_entries(sheet, file, self.settings))
        self._headers[file] = expected, sheet.headers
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
        counted = {counts.part_of or counts.file for counts in outcome.row_counts}
        for file, rows in self._latest.items():
            if file not in counted:
                rows.record_counts(outcome)
        self._latest.clear()
        self.parts.locate(outcome)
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
            outcome.ledger += self.checks.entries([*self._ledger, *self._taken], self._absent)
            if self._headers:
                outcome.ledger += mapping_entries(self.settings, self._called(path), self._headers)

    def _keep(self, rows: Rows) -> None:
        self._latest[rows.file] = rows

    def _called(self, path: Path) -> str:
        """A file as messages and the audit tables name it."""
        return f"{self.name}/{path.relative_to(self.path).as_posix()}"


@contextmanager
def _naming(file: str, sheet: str) -> Iterator[None]:
    """A refusal names the sheet that was read, where the workbook has others."""
    try:
        yield
    except InputError as error:
        if sheet == file:
            raise
        raise InputError(str(error).replace(file, sheet, 1)) from error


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
