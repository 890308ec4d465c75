"""`ratemill draft`"""

import re
from pathlib import Path
from typing import Annotated

import typer

from ratemill.errors import ManualError
from ratemill.pipelines.terminal import progress_bars

_MOST_FINDINGS = 20


def draft(
    file: Annotated[Path, typer.Argument(help="The filing, as a PDF.")],
    directory: Annotated[Path, typer.Argument(metavar="DIR", help="The manual's new folder.")],
    line: Annotated[str, typer.Option(help="Line of business, in lower case.")] = "new_line",
    ocr: Annotated[bool, typer.Option("--ocr", help="Read scanned pages through OCR.")] = False,
) -> None:
    """Start a manual's folder from a PDF."""
    from ratemill import formatting as fmt
    from ratemill import pdf
    from ratemill.manual.cache import user_cache
    from ratemill.manual.draft import draft_tables, write_draft
    from ratemill.manual.locate import Filing

    if not re.fullmatch(r"[a-z][a-z0-9_]*", line):
        raise typer.BadParameter("use lower-case letters, digits and _", param_hint="--line")
    own = directory / "filing.pdf"
    in_the_way = [
        *directory.glob("*.yaml"),
        *([own] if own.exists() and own.resolve() != file.resolve() else []),
    ]
    if in_the_way:
        raise ManualError(f"{in_the_way[0]} exists already: draft into a new folder")
    with progress_bars():
        filing = Filing.of(pdf.read(file, cache=user_cache(), ocr=ocr))
        tables = draft_tables(filing)
    unread = list(filing.unread(ocr=ocr, remedy="Add --ocr"))
    if not tables:
        raise ManualError(" ".join([f"{file} has no tables that can be read.", *unread]))
    write_draft(directory, file, tables, name=directory.resolve().name, line=line, ocr=ocr)
    read = [each for each in tables if not each.problem]
    checks = sum(len(each.yaml["checks"]) for each in read)
    drafted = f"{fmt.number(len(read))} of {fmt.count(len(tables), 'table')}"
    print(f"Drafted {drafted} in {directory / 'tables.yaml'}, with {fmt.count(checks, 'check')}.")
    if len(read) < len(tables):
        print("The others are there as comments, to finish by hand.")
    findings = sorted((finding for each in read for finding in each.findings), key=lambda each: each.severity)
    for each in findings[:_MOST_FINDINGS]:
        print(f"Look at {each.table_name}, page {each.page}: {each.message}")
    if len(findings) > _MOST_FINDINGS:
        print(f"... and {fmt.number(len(findings) - _MOST_FINDINGS)} more.")
    print(
        *unread,
        f"Next: fill in the worksheet in manual.yaml, and run `ratemill check {directory}`.",
        sep="\n",
    )
