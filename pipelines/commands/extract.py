"""`ratemill extract`"""

import io
import shutil
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Annotated

import typer

from ratemill.errors import PdfError

if TYPE_CHECKING:
    from ratemill.pdf import Doubt, Page, Table


_MOST_TABLES_NAMED = 20


class Format(StrEnum):
    JSON = "json"
    CSV = "csv"
    XLSX = "xlsx"


def extract(
    file: Annotated[Path, typer.Argument(help="The PDF or .xlsx workbook to read.", metavar="FILE")],
    pages: Annotated[
        str | None, typer.Option(help="Pages, or sheets by number, such as 3-9 or 1,4,10-12.")
    ] = None,
    format: Annotated[
        Format | None, typer.Option(help="Defaults to the ending of --output, or else to json.")
    ] = None,
    output: Annotated[Path | None, typer.Option(help="Write to this file rather than to stdout.")] = None,
    ocr: Annotated[bool, typer.Option("--ocr", help="Read scanned and garbled pages through OCR.")] = False,
) -> None:
    """Print the tables of a PDF or a workbook, with each cell's text as printed."""
    from ratemill.files import replacing
    from ratemill.pipelines.terminal import progress_bars

    numbers = None if pages is None else _page_numbers(pages)
    ending = output.suffix[1:].lower() if output else ""
    format = format or (Format(ending) if ending in tuple(Format) else Format.JSON)
    if output and (output.is_dir() or output.resolve() == file.resolve()):
        raise typer.BadParameter(
            "give the name of a file to write, other than the one that is read", param_hint="--output"
        )
    if format is Format.XLSX and not output and sys.stdout.isatty():
        raise typer.BadParameter("a workbook needs --output", param_hint="--format")
    summary = _Summary()
    with TemporaryDirectory() as folder:  # so that a failure leaves no half-written result
        result = Path(folder, "result")
        with progress_bars():
            _write(summary.record(_read(file, numbers, ocr=ocr)), format, result)
        summary.report(file, ocr=ocr)
        if output and (output.is_file() or not output.exists()):
            with replacing(output.resolve()) as private:
                shutil.copyfile(result, private)
        else:
            with result.open("rb") as source, output.open("wb") if output else _stdout() as target:
                shutil.copyfileobj(source, target)


def _read(file: Path, numbers: list[int] | None, *, ocr: bool) -> Iterable["Page"]:
    from ratemill import pdf

    if file.suffix.lower() != ".pdf":
        from ratemill import sheets  # slow to import

        if sheets.is_workbook(file):
            return sheets.read(file, pages=numbers).pages
    return pdf.read_pages(file, pages=numbers, ocr=ocr)


def _stdout() -> io.BufferedWriter:
    return open(sys.stdout.fileno(), "wb", closefd=False)


def _page_numbers(text: str) -> list[int]:
    from ratemill.pdf.reader import page_numbers

    try:
        return page_numbers(text)
    except ValueError as error:
        raise typer.BadParameter(str(error), param_hint="--pages") from error


def _write(pages: Iterable["Page"], format: Format, path: Path) -> None:
    from ratemill.pdf import export

    if format is Format.XLSX:
        export.write_xlsx(export.titled_tables(pages), path)
        return
    with path.open("w", encoding="utf-8", newline="") as file:
        (export.write_json if format is Format.JSON else export.write_csv)(export.titled_tables(pages), file)


@dataclass
class _Summary:
    """What was read and what was not, for stderr."""

    pages: int = 0
    noun: str = "page"
    tables: int = 0
    by_ocr: list[int] = field(default_factory=list)
    unreadable: dict[str, list[int]] = field(default_factory=dict)
    partly_read: dict[str, list[int]] = field(default_factory=dict)
    missed: dict[str, list[int]] = field(default_factory=dict)
    doubted: list[str] = field(default_factory=list)
    """The first doubt about each table, but for that of OCR."""

    def record(self, pages: Iterable["Page"]) -> Iterator["Page"]:
        """Pass the pages on, and count them as they go."""
        from ratemill.pdf.export import all_doubts

        for page in pages:
            self.pages += 1
            self.noun = "sheet" if page.sheet else "page"
            self.tables += len(page.tables)
            if page.unreadable:
                self.unreadable.setdefault(page.unreadable, []).append(page.number)
            for doubt in page.doubts:
                self.missed.setdefault(doubt.reason, []).append(page.number)
            if page.partly_read:
                self.partly_read.setdefault(page.partly_read, []).append(page.number)
            for table in page.tables:
                if doubts := [doubt for doubt in all_doubts(table) if doubt.kind != "ocr"]:
                    self.doubted.append(_first_doubt(table, doubts))
            if any(cell.ocr for table in page.tables for row in table.rows for cell in row):
                self.by_ocr.append(page.number)
            yield page

    def report(self, file: Path, *, ocr: bool) -> None:
        """Warn of pages left unread. If none could be read, that is an error."""
        from ratemill import formatting as fmt

        problems = [
            f"{fmt.page_ranges(numbers)} not read: {reason}" for reason, numbers in self.unreadable.items()
        ]
        advice = "" if ocr else "; add --ocr to read it by OCR"
        if sum(map(len, self.unreadable.values())) == self.pages:
            raise PdfError(f"{file}: {'; '.join(problems)}{advice}")
        for problem in problems:
            typer.echo(f"warning: {file}: {problem}{advice}", err=True)
        for reason, numbers in self.missed.items():
            typer.echo(f"warning: {file}: {fmt.page_ranges(numbers)}: {reason}", err=True)
        for reason, numbers in self.partly_read.items():
            typer.echo(f"warning: {file}: {fmt.page_ranges(numbers)} only partly read: {reason}", err=True)
        for doubt in self.doubted[:_MOST_TABLES_NAMED]:
            typer.echo(f"warning: {file}: {doubt}", err=True)
        if self.by_ocr:
            typer.echo(
                f"warning: {file}: {fmt.page_ranges(self.by_ocr)} read by OCR; check every figure", err=True
            )
        read = f"{fmt.count(self.tables, 'table')} on {fmt.count(self.pages, self.noun)}"
        doubted = f", {fmt.number(len(self.doubted))} in doubt: JSON and XLSX list every doubt"
        typer.echo(read + doubted * bool(self.doubted), err=True)


def _first_doubt(table: "Table", doubts: list["Doubt"]) -> str:
    from ratemill import formatting as fmt

    first, more = doubts[0], len(doubts) - 1
    places = {"row": first.row, "column": first.column}
    place = "".join(f", {name} {at + 1}" for name, at in places.items() if at is not None)
    where = f"the table at {table.address}" if table.address else f"a table on page {table.page}{place}"
    if place and (cell := table.rows[-1 if first.row is None else first.row][first.column or 0]).address:
        where = cell.address or where
    rest = f" (and {fmt.count(more, 'more doubt')})" if more else ""
    return f"{where}: {first.reason}{rest}"
