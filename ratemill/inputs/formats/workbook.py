"""Excel workbooks: which sheets are read, and what became of the others."""

import zipfile
import zlib
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from xml.etree.ElementTree import ParseError

from ratemill.errors import InputError
from ratemill.inputs import limits
from ratemill.inputs.formats.workbook_cells import typed_cells
from ratemill.inputs.formats.workbook_file import Sheet, WorkbookFile
from ratemill.inputs.formats.workbook_likeness import continues
from ratemill.inputs.formats.workbook_table import SheetTable
from ratemill.inputs.headers import SEARCHED_ROWS, simplified, spellings
from ratemill.inputs.raw_sheet import RawSheet, Remark
from ratemill.inputs.settings import Settings
from ratemill.ledger import LedgerEntry, Level

_ENOUGH_NAMES = 3
"""Where no column is required, a sheet with this many expected headers may be the input."""
_DAMAGED = (
    zipfile.BadZipFile,
    zlib.error,
    ParseError,
    LookupError,
    ValueError,
    EOFError,
    NotImplementedError,
)


def read_workbook(
    path: Path, file: str, expected: Collection[str], settings: Settings, required: Collection[str] = ()
) -> list[RawSheet]:
    """The sheets that the settings name, or the one named like the file, or the only one that fits.

    `expected` are the spellings of all the input's columns, and `required` the names of those that it needs.
    """
    with opened(path, file) as book:
        needed = [spellings([name], settings) for name in required]
        return _Workbook(book, file, expected, needed).read(settings)


@contextmanager
def opened(path: Path, file: str) -> Iterator[WorkbookFile]:
    """A workbook within the limits. Damage that is met while it is open becomes an `InputError`."""
    try:
        with zipfile.ZipFile(path) as archive:
            _check_expansion(archive, path, file)
            yield WorkbookFile(archive)
    except InputError:
        raise
    except _DAMAGED as error:
        raise InputError(
            f"{file} is not a readable .xlsx workbook; is it damaged or password-protected? "
            "Open it, and save it again as .xlsx with no password."
        ) from error


def _check_expansion(archive: zipfile.ZipFile, path: Path, file: str) -> None:
    size = sum(part.file_size for part in archive.infolist())
    limit = min(limits.WORKBOOK_BYTES, max(20 * limits.MB, limits.WORKBOOK_EXPANSION * path.stat().st_size))
    if size > limit:
        raise InputError(
            f"{file} expands to {limits.megabytes(size)}, past the limit of {limits.megabytes(limit)} "
            "for a workbook of its size: save it as CSV or Parquet"
        )


@dataclass(frozen=True)
class _Workbook:
    book: WorkbookFile
    file: str
    expected: Collection[str]
    required: Sequence[set[str]]
    """The spellings of each required column."""

    def read(self, settings: Settings) -> list[RawSheet]:
        stated = self._stated(settings)
        tables = {sheet: self._table(sheet) for sheet in stated or self._worth_reading()}
        tables = {sheet: table for sheet, table in tables.items() if table.headers}
        if not tables:
            raise InputError(f"{self.file} is empty: it needs at least a header row")
        fitting = [] if stated else self._fitting(tables)
        chosen = [*tables] if stated else [self._choose(tables, fitting)]
        first = tables[chosen[0]]
        entries = [self._entry(sheet, chosen, fitting, bool(stated), first) for sheet in self.book.sheets]
        sheets: list[RawSheet] = []
        for sheet in chosen:
            raw = tables[sheet].raw_sheet(self.file, sheet.name if len(self.book.sheets) > 1 else None)
            ledger = (*(() if sheets else entries), *raw.ledger)
            sheets.append(replace(raw, ledger=ledger, remarks=[Remark("the sheet's name", sheet.name)]))
        return sheets

    @property
    def _stem(self) -> PurePosixPath:
        """The input's path in its folder, such as `groups` or `triangles/auto`."""
        return PurePosixPath(self.file.partition("/")[2] or self.file).with_suffix("")

    def _called(self, sheet: Sheet) -> str:
        return f"{self.file} sheet '{sheet.name}'" if len(self.book.sheets) > 1 else self.file

    def _table(self, sheet: Sheet) -> SheetTable:
        return SheetTable(self.book, sheet, self._called(sheet), self.expected)

    def _stated(self, settings: Settings) -> list[Sheet]:
        """The sheets that the settings name for this file, or else for the folder of parts that it is in."""
        stated = {simplified(stem): names for stem, names in settings.sheets.items()}
        keys = (simplified(str(each)) for each in (self._stem, self._stem.name, self._stem.parent))
        sheets = {sheet.name.strip().casefold(): sheet for sheet in self.book.sheets}
        names = next((stated[key] for key in keys if key in stated), ())
        for name in names:
            if name.strip().casefold() not in sheets:
                raise InputError(
                    f"{self.file} has no sheet '{name}', only {_listed(self.book.sheets)}: "
                    "correct `sheets` in settings.yaml"
                )
        return [*dict.fromkeys(sheets[name.strip().casefold()] for name in names)]

    def _named_like_file(self, sheet: Sheet) -> bool:
        return not sheet.hidden and simplified(sheet.name) == simplified(self._stem.name)

    def _worth_reading(self) -> list[Sheet]:
        """The sheets whose first rows show that they may be the input. No other is loaded."""
        sheets = [sheet for sheet in self.book.sheets if self.required or not sheet.hidden]
        if len(sheets) > 1 and self.required:
            likely = [sheet for sheet in sheets if self._named_like_file(sheet) or self._may_fit(sheet)]
            return likely or [sheet for sheet in sheets if not sheet.hidden]
        return sheets

    def _may_fit(self, sheet: Sheet) -> bool:
        texts = self.book.read(sheet, self._called(sheet), SEARCHED_ROWS).cells["value"].drop_nulls()
        words = {simplified(text) for text in texts}
        halves = {word + other for word in words & self._starts(words) for other in words}
        return all(spelled & (words | halves) for spelled in self.required)

    def _starts(self, words: set[str]) -> set[str]:
        """The words that may be the upper half of a header of two rows."""
        return {word for word in words if any(name.startswith(word) for name in self.expected)}

    def _names(self, table: SheetTable) -> set[str]:
        return {*table.names.values()}

    def _fitting(self, tables: dict[Sheet, SheetTable]) -> list[Sheet]:
        names = {sheet: self._names(table) for sheet, table in tables.items()}
        if self.required:
            return [sheet for sheet in tables if all(spelled & names[sheet] for spelled in self.required)]
        enough = min(_ENOUGH_NAMES, max(map(len, names.values())))
        fitting = [sheet for sheet in tables if len(names[sheet]) >= enough]
        grids = [sheet for sheet in fitting if tables[sheet].records["column"].n_unique() > 1]
        return fitting if enough else grids or fitting  # lines of notes are no table

    def _choose(self, tables: dict[Sheet, SheetTable], fitting: Sequence[Sheet]) -> Sheet:
        named = next(filter(self._named_like_file, tables), None)
        if named and (named in fitting or not (fitting and self.required)):
            return named
        if len(fitting) > 1:
            first, second = (f'"{sheet.name}"' for sheet in fitting[:2])
            raise InputError(
                f"{self.file}: the sheets {_listed(fitting)} could each be the input. In settings.yaml, "
                f"choose one with `sheets: {{{self._stem}: {second}}}`, or join them with "
                f"`sheets: {{{self._stem}: [{first}, {second}]}}`. Or name one sheet '{self._stem.name}'."
            )
        return fitting[0] if fitting else max(tables, key=lambda sheet: len(self._names(tables[sheet])))

    def _entry(
        self, sheet: Sheet, chosen: Sequence[Sheet], fitting: Sequence[Sheet], stated: bool, table: SheetTable
    ) -> LedgerEntry:
        level: Level | None = None
        if sheet in chosen:
            detail = None
            if sheet.hidden and not stated:
                detail = (
                    "it is hidden, and no visible sheet has the columns; unhide it, or name it in `sheets`"
                )
                level = "warning"
        elif stated:
            detail = "`sheets` in settings.yaml leaves it out"
        elif sheet in fitting and self.required:
            detail = (
                f"it has the columns of '{chosen[0].name}'; choose or join them with the setting `sheets`"
            )
            level = "warning"
        elif (top := self.book.read(sheet, self._called(sheet), SEARCHED_ROWS)).cells.is_empty():
            detail = f"its first {SEARCHED_ROWS} rows are empty"
        elif self.required and continues(
            table.records,
            table.names,
            set().union(*self.required),
            typed_cells(self.book, top, self._called(sheet)),
        ):
            detail = (
                f"it looks like more rows of '{chosen[0].name}'. Give it the same headers and join them with "
                f'`sheets: {{{self._stem}: ["{chosen[0].name}", "{sheet.name}"]}}` in settings.yaml, '
                "or name the one sheet there"
            )
            level = "warning"
        else:
            detail, level = f"the input is on the sheet '{chosen[0].name}'", "note"
        return LedgerEntry(
            file=self.file,
            part="sheet",
            name=sheet.name,
            status="used" if sheet in chosen else "not_read",
            detail=detail,
            level=level,
        )


def _listed(sheets: Sequence[Sheet]) -> str:
    *others, last = (f"'{sheet.name}'{' (hidden)' * sheet.hidden}" for sheet in sheets)
    return f"{', '.join(others)} and {last}" if others else last
