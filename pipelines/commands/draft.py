"""`ratemill draft`"""

import re
from pathlib import Path
from typing import Annotated

import typer

from ratemill.errors import ManualError
from ratemill.pipelines.terminal import progress_bars


def draft(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="The filings: PDFs and workbooks.")],
    directory: Annotated[Path, typer.Argument(metavar="DIR", help="The manual's new folder.")],
    pages: Annotated[
        str | None, typer.Option(help="Pages to read in each file, such as 3-9 or 1,4,10-12.")
    ] = None,
    line: Annotated[str, typer.Option(help="Line of business, in lower case.")] = "new_line",
    ocr: Annotated[bool, typer.Option("--ocr", help="Read scanned pages through OCR.")] = False,
) -> None:
    """Start a manual's folder from its filings, and say which tables are ready. Exits 1 if none loads."""
    from ratemill import formatting as fmt
    from ratemill.manual.cache import user_cache
    from ratemill.manual.draft import Status, draft_tables, names_in_folder, read_sources, report, write_draft
    from ratemill.pdf.reader import page_numbers

    if not re.fullmatch(r"[a-z][a-z0-9_]*", line):
        raise typer.BadParameter("use lower-case letters, digits and _", param_hint="--line")
    try:
        numbers = None if pages is None else sorted(set(page_numbers(pages)))
    except ValueError as error:
        raise typer.BadParameter(str(error), param_hint="--pages") from error
    named = names_in_folder(files, directory)
    with progress_bars():
        filings = read_sources(named, numbers, user_cache(), ocr=ocr)
        tables = draft_tables(*filings, by_pages=pages is not None)
    unread = [sentence for each in filings for sentence in each.unread(ocr=ocr, remedy="Add --ocr")]
    if all(each.status is Status.PROSE for each in tables):
        where = f"{fmt.first_few(files)}{f' pages {pages}' if pages else ''}"
        raise ManualError(" ".join([f"{where} has no tables of figures that can be read.", *unread]))
    write_draft(directory, named, tables, name=directory.resolve().name, line=line, ocr=ocr)
    print(*report(tables, filings), *unread, sep="\n")
    if not any(each.loads for each in tables):
        raise ManualError(f"no table loads as drafted: finish those in {directory / 'tables.yaml'} by hand")
    print(
        f"Next: read {directory / 'tables.yaml'}, fill in manual.yaml, and run `ratemill check {directory}`."
    )
