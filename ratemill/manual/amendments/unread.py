"""The pages of an amendment that no table reads. Each was sent to change something."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from os.path import normpath
from pathlib import Path

from ratemill import formatting as fmt
from ratemill import pdf, sheets
from ratemill.findings import Finding, Severity
from ratemill.manual import printed
from ratemill.manual.amendments.cells import cells_of, place_of
from ratemill.manual.amendments.overlay import AMENDMENT
from ratemill.manual.locate import Filing, TableInContext
from ratemill.manual.model import Manual
from ratemill.manual.printed_values import PrintedValue
from ratemill.manual.spec import ManualSpec
from ratemill.manual.table_spec import compiled
from ratemill.pdf.reader import page_numbers

_FIGURES_OF_A_TABLE = 2  # fewer, under no header, may be a letterhead or a block of fields


@dataclass(frozen=True)
class EarlierSheets:
    """The earlier edition's workbooks. What an amendment repeats from them changes nothing."""

    folder: Path
    manual: Manual

    def has(self, page: pdf.Page, block: pdf.Table | pdf.Text) -> bool:
        return bool(page.sheet) and (page.sheet, _words(block)) in self._blocks

    @cached_property
    def _blocks(self) -> set[object]:
        files = {each.filing or "" for table in self.manual.tables for each in cells_of(self.manual, table)}
        books = (sheets.read(normpath(self.folder / file)) for file in files if sheets.is_workbook(file))
        return {(page.sheet, _words(each)) for book in books for page in book.pages for each in page.blocks}


def _words(block: pdf.Table | pdf.Text) -> object:
    return (
        block.text if isinstance(block, pdf.Text) else tuple(cell.text for row in block.rows for cell in row)
    )


def unread_pages(
    filings: Sequence[Filing], read: Iterable[PrintedValue], spec: ManualSpec, earlier: EarlierSheets
) -> Iterator[Finding]:
    """An error for each table that nothing reads, and a warning for each page with only text.

    On a sheet that is read in part, each is listed by its range, so that listing one hides no other.
    """
    used, is_alone = set(map(place_of, read)), len(filings) == 1
    for file, page in ((each.name or "", page) for each in filings for page in each.pages.values()):
        number = None if page.sheet else page.number
        unread = [
            table
            for table in page.tables
            if used.isdisjoint((file, number, cell.box or cell.address) for row in table.rows for cell in row)
        ]
        is_read = len(unread) < len(page.tables)
        by_range = is_read and bool(page.sheet)
        if not by_range and any(_lists(each, file, page, is_alone=is_alone) for each in spec.unread_pages):
            continue
        unlisted = [table for table in unread if not _lists_range(spec.unread_pages, file, table)]
        for table in _to_tell(page, unlisted, earlier, is_read=is_read):
            address = table.address if table else page.sheet
            entry = address if by_range else page.sheet or (number if is_alone else f"{file} page {number}")
            message = f'{_cause(page, table, spec)}, say `unread_pages: ["{entry}"]`'
            severity: Severity = "error" if table or page.unreadable else "warning"
            yield Finding(severity, None, AMENDMENT, message, number, filing=file, address=address)


def _to_tell(
    page: pdf.Page, unread: Sequence[pdf.Table], earlier: EarlierSheets, *, is_read: bool
) -> Sequence[pdf.Table | None]:
    """Each table that may hold new rates. For a page that nothing reads: the first, or else None."""
    missed = [table for table in unread if _may_hold_rates(table) and not earlier.has(page, table)]
    if is_read or missed:
        return missed if is_read else missed[:1]
    is_new = not all(earlier.has(page, each) for each in page.blocks[bool(page.sheet) :])
    return [None] if page.unreadable or is_new else []


def _may_hold_rates(table: pdf.Table) -> bool:
    figures = sum(printed.number(cell.text) is not None for row in table.rows for cell in row)
    return figures >= _FIGURES_OF_A_TABLE or bool(table.header_rows)


def _lists(entry: str, file: str, page: pdf.Page, *, is_alone: bool) -> bool:
    """Whether an entry names the page, or its file. A bare number does so only where there is one file."""
    rest = entry.casefold().removeprefix(file.casefold()).strip()
    if rest in ("", (page.sheet or "").casefold()):
        return True
    if not page.sheet and (is_alone or rest != entry.casefold().strip()):
        with suppress(ValueError):
            return page.number in page_numbers(rest.removeprefix("pages").removeprefix("page"))
    return False


def _lists_range(entries: Iterable[str], file: str, table: pdf.Table) -> bool:
    ranges = (sheets.reference(each.casefold().removeprefix(file.casefold())) for each in entries)
    return table.address is not None and sheets.reference(table.address.casefold()) in ranges


def _cause(page: pdf.Page, table: pdf.Table | None, spec: ManualSpec) -> str:
    if page.unreadable:
        return "it cannot be read, and may hold rates: set `ocr: true`. If it holds none"
    if table is None:
        return "no table reads it. Once manual.yaml has all that it changes"
    headers = TableInContext(table, ()).headers
    alike = [
        name
        for name, each in spec.tables.items()
        if each.find.header and all(any(map(compiled(word).search, headers)) for word in each.find.header)
    ]
    first = fmt.first_few([repr(cell.text) for cell in table.rows[0] if cell.text], 2)
    where = f"sheet: {page.sheet}" if page.sheet else f"pages: {page.number}"
    entry = f"{alike[0] if len(alike) == 1 else 'TABLE'}: {{find: {{{where}}}}}"
    return (
        f"nothing reads the table that starts {first}"
        + (f", which has the headers of {fmt.first_few(alike, 8)}" if alike else "")
        + f". If it replaces a table, say `replaces: {{{entry}}}`. "
        "If it is new, add it to `tables`. If nothing rates by it"
    )
