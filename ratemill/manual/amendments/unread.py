"""The pages of an amendment that no table reads. Each was sent to change something."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from ratemill import formatting as fmt
from ratemill import pdf
from ratemill.findings import Finding, Severity
from ratemill.manual import printed
from ratemill.manual.amendments.cells import place_of
from ratemill.manual.amendments.overlay import AMENDMENT
from ratemill.manual.locate import Filing, TableInContext
from ratemill.manual.printed_values import PrintedValue
from ratemill.manual.spec import ManualSpec
from ratemill.manual.table_spec import compiled
from ratemill.pdf.reader import page_numbers

_FIGURES_OF_A_TABLE = 2  # fewer, under no header, may be a letterhead or a block of fields


def unread_pages(
    filings: Sequence[Filing], read: Iterable[PrintedValue], spec: ManualSpec
) -> Iterator[Finding]:
    """An error for each page with a table that nothing reads, and a warning for each with only text."""
    used, is_alone = set(map(place_of, read)), len(filings) == 1
    for filing in filings:
        file = filing.name or ""
        for page in filing.pages.values():
            number = None if page.sheet else page.number
            unread = [
                table
                for table in page.tables
                if used.isdisjoint(
                    (file, number, cell.box or cell.address) for row in table.rows for cell in row
                )
            ]
            missed = next(filter(_may_hold_rates, unread), None)
            is_idle = len(unread) == len(page.tables) and len(page.blocks) > bool(page.sheet)
            is_listed = any(_lists(each, file, page, is_alone=is_alone) for each in spec.unread_pages)
            if (missed or page.unreadable or is_idle) and not is_listed:
                entry = page.sheet or (str(number) if is_alone else f"{file} page {number}")
                message = f'{_cause(page, missed, spec)}, say `unread_pages: ["{entry}"]`'
                severity: Severity = "error" if missed or page.unreadable else "warning"
                address = missed.address if missed else page.sheet
                yield Finding(severity, None, AMENDMENT, message, number, filing=file, address=address)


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
