"""The files that a manual's tables are printed in: find them in its folder, and read what its tables need."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from glob import escape
from pathlib import Path

from ratemill import formatting as fmt
from ratemill import pdf
from ratemill.errors import ManualError
from ratemill.files import visible_files
from ratemill.findings import Finding
from ratemill.manual.definition import in_file, is_inside
from ratemill.manual.locate import Filing
from ratemill.manual.model import Manual, filing_column
from ratemill.manual.spec import ManualSpec
from ratemill.manual.table_spec import DEFAULT_FILING, WORKBOOK_ENDINGS, Find
from ratemill.manual.workbooks import Workbook
from ratemill.pdf.reader import count_pages

ENDINGS = (".pdf", *WORKBOOK_ENDINGS)
_UNREAD = "unread_filing"
"""The name of the warning."""


def read_filing(
    path: Path, name: str | None, spec: ManualSpec, pages: Sequence[int] | None, cache: Path | None
) -> Filing:
    """The one place where a filing's path becomes pages: those that are needed, or None for all."""
    if path.suffix.lower() in WORKBOOK_ENDINGS:
        return Workbook.read(path, name or path.name)
    if pages is not None:  # a page past the end is left for its table to report
        last = count_pages(path)
        pages = [page for page in pages if page <= last]
    return Filing.of(pdf.read(path, pages=pages, cache=cache, ocr=spec.ocr), name)


def read_filings(folder: Path, spec: ManualSpec, cache: Path | None = None) -> list[Filing]:
    """Each filing that some table looks in. Where all those tables name `pages`, no other page is read."""
    finds = [table.find for table in spec.tables.values() if table.file is None]
    names = filing_names(folder, spec)
    if finds and not names:
        found = [*other_filings(folder, spec)]
        patterns = ", ".join(sorted({f'"*{Path(name).suffix.lower()}"' for name in found}))
        remedy = (
            found and f"the folder holds {fmt.first_few(found)}: add `filings: [{patterns}]` to manual.yaml"
        )
        raise ManualError(f"{folder / DEFAULT_FILING}: no such file; {remedy or 'put the filing there'}")
    filings = []
    for name in names:
        if looking := [find for find in finds if find.looks_in(name)]:
            called = None if names == [DEFAULT_FILING] else name
            filings.append(read_filing(folder / name, called, spec, _pages_needed(looking), cache))
    return filings


def _pages_needed(finds: Sequence[Find]) -> list[int] | None:
    if any(find.pages is None for find in finds):
        return None
    return sorted({page for find in finds for page in find.page_numbers})


def filing_names(folder: Path, spec: ManualSpec) -> list[str]:
    """The manual's filings within its folder: in the order of `filings`, then of their names."""
    if spec.filings is None and spec.amends:
        if (names := _matches(folder, "**/*")) and (fault := _fault(folder, "**/*")):
            raise ManualError(f"a link in {folder} {fault}")
        return names
    if spec.filings is None:
        return _matches(folder, DEFAULT_FILING)[:1]
    names = []
    for number, pattern in enumerate(spec.filings):
        if fault := _fault(folder, pattern):
            raise ManualError(f"{in_file(folder / 'manual.yaml', ('filings', number))}: '{pattern}' {fault}")
        names += _matches(folder, pattern)
    return [*dict.fromkeys(names)]


def other_filings(folder: Path, spec: ManualSpec) -> Iterator[str]:
    """The files in the folder that could be filings, and that the manual does not name."""
    named = {*filing_names(folder, spec), *(table.file for table in spec.tables.values())}
    return (name for name in _matches(folder, "**/*") if name not in named)


def unused_filings(folder: Path, manual: Manual) -> dict[str, str]:
    """Why each file gives no cell, in a manual that lists its `filings`."""
    if manual.spec.filings is None:
        return {}
    used = set(manual.cells["filing"])
    unnamed = "no entry of `filings` matches it. Add it there, or move it out of the folder"
    unfound = "no table is found in it. Look at it with `ratemill extract`, or move it out of the folder"
    unused = {name: unfound for name in filing_names(folder, manual.spec) if name not in used}
    return unused | dict.fromkeys(other_filings(folder, manual.spec), unnamed)


def filing_warnings(folder: Path, manual: Manual, unused: Mapping[str, str]) -> Iterator[Finding]:
    """For each unused file, and each table that is not in all the files that its `find.filing` names."""
    for name, why in unused.items():
        yield Finding("warning", None, _UNREAD, f"nothing is read from {name}: {why}")
    names = [name for name in filing_names(folder, manual.spec) if name not in unused]
    for table, spec in manual.spec.tables.items():
        used = set(manual.tables[table][filing_column(spec)]) if spec.find.filing else names
        if lacking := [each for each in names if spec.find.looks_in(each) and each not in used]:
            message = (
                f"the table is not found in {fmt.first_few(lacking)}, which '{spec.find.filing}' matches: "
                "look at the pages with `ratemill extract`, or narrow `find.filing`"
            )
            yield Finding("warning", table, _UNREAD, message)


def _fault(folder: Path, pattern: str) -> str | None:
    path = Path(pattern)
    outside = "is outside the manual's folder: copy the file into it"
    if not path.parts or path.is_absolute() or ".." in path.parts:
        return outside
    if found := _matches(folder, pattern):
        return None if all(is_inside(folder / name, folder) for name in found) else outside
    if (folder / pattern).is_file():
        return f"is not a filing: its name must end in {' or '.join(ENDINGS)}"
    held = fmt.first_few(_matches(folder, "**/*"), 6)
    return f"matches no filing: {f'the folder holds {held}' if held else f'put the files in {folder}'}"


def _matches(folder: Path, pattern: str) -> list[str]:
    """A name that holds brackets is first tried as it stands."""
    readable = {path for path in visible_files(folder) if path.suffix.lower() in ENDINGS}
    for each in (escape(pattern), pattern):
        any_case = re.sub(r"\.\w+$", lambda end: "".join(map(_either_case, end[0])), each)
        with suppress(ValueError):  # not a pattern
            if paths := readable.intersection(folder.glob(any_case)):
                return sorted(path.relative_to(folder).as_posix() for path in paths)
    return []


def _either_case(letter: str) -> str:
    return f"[{letter.lower()}{letter.upper()}]"
