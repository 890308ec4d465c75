"""Read a manual's folder."""

import functools
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from os.path import normpath, sep
from pathlib import Path

from ratemill.errors import ManualError, RatemillError
from ratemill.findings import Finding
from ratemill.inputs import load_yaml
from ratemill.manual.amendments.edition import amended
from ratemill.manual.amendments.inherit import base_folder
from ratemill.manual.assemble import assemble
from ratemill.manual.definition import in_file, in_manual, load_spec
from ratemill.manual.errata import Errata
from ratemill.manual.filings import (
    filing_names,
    filing_warnings,
    read_filings,
    unused_filings,
)
from ratemill.manual.find_tables import find_tables, unread_pages
from ratemill.manual.locate import Filing
from ratemill.manual.mistakes import Location, errata_mistakes
from ratemill.manual.model import Manual
from ratemill.manual.shapes import misshapen
from ratemill.manual.skipped_pages import skipped_pages
from ratemill.manual.slips import slips, without_unknown_premiums
from ratemill.manual.spec import ManualSpec

EXAMPLE_FILES = ("examples.yaml", "examples/*.yaml")


def manual_folders(raw: Path) -> list[Path]:
    return sorted(path.parent for path in raw.glob("manuals/*/manual.yaml"))


def readable_specs(raw: Path) -> dict[str, ManualSpec]:
    """Each manual's YAML, by its id. One that cannot be read is left for its own step to report."""
    specs = {}
    for folder in manual_folders(raw):
        with suppress(RatemillError):
            specs[folder.name] = load_spec(folder)
    return specs


def manual_files(folder: Path, spec: ManualSpec) -> list[str]:
    """The files that a manual is made of, within its folder."""
    patterns = ["manual.yaml", "errata.yaml", *EXAMPLE_FILES, *spec.include]
    paths = {path for pattern in patterns for path in folder.glob(pattern)}
    named = [each.file for each in spec.tables.values()] + [each.file for each in spec.replaces.values()]
    paths |= {folder / file for file in named if file and (folder / file).exists()}
    paths |= {folder / name for name in filing_names(folder, spec)}
    return sorted(Path(normpath(path.relative_to(folder))).as_posix() for path in paths)


def read_manual(folder: Path, cache: Path | None = None, raw: Path | None = None) -> Manual:
    """Find and type every table of the manual, and apply its errata. `cache` keeps the parsed PDFs.

    `raw` is the project in which a proposal finds the edition that it amends.
    """
    spec = load_spec(folder, raw)
    errata = load_errata(folder, spec)
    if spec.amends:
        earlier = base_folder(folder, spec.amends, raw)
        base = read_manual(earlier, cache, raw)
        return _with_slips(folder, amended(folder, spec, errata, earlier, base, manual_from, cache))
    manual = _with_slips(folder, manual_from(folder, spec, errata, read_filings(folder, spec, cache)))
    unused = unused_filings(folder, manual)
    return replace(
        manual, findings=(*filing_warnings(folder, manual, unused), *manual.findings), unread_filings=unused
    )


def manual_from(folder: Path, spec: ManualSpec, errata: Errata, filings: Sequence[Filing]) -> Manual:
    """The manual, from filings that have been read."""
    pieces, found = find_tables(folder, spec, filings)
    cite = functools.cache(lambda table, key: _line(folder, ("tables", table, "keys", key)))
    manual = assemble(folder.resolve().name, spec, found, errata.errata, errata.reviewed, cite)
    read = {id(piece.body[-1]) for each in pieces.values() for piece in each if piece.body}
    shapes = [each for name, table in spec.tables.items() for each in misshapen(name, table, found[name])]
    wrong = {each.table_name for each in shapes}
    for name, table in spec.tables.items():
        shapes += (
            skipped_pages(name, table, pieces[name], filings, read)
            if not (table.file or table.find.range or table.find.text)
            else ()
        )
    findings = (
        *(Finding("warning", None, "unreadable_page", each) for each in unread_pages(filings, spec)),
        *(_with_line(folder, each) for each in shapes),
        *(each for each in manual.findings if each.table_name not in wrong or each.check_name == "erratum"),
    )
    return replace(manual, findings=findings, misshapen=frozenset(filter(None, wrong)))


def _with_line(folder: Path, finding: Finding) -> Finding:
    return replace(finding, message=finding.message + _line(folder, ("tables", finding.table_name or "")))


def _line(folder: Path, location: Location) -> str:
    return f" ({in_manual(folder, location).removeprefix(f'{folder}{sep}')})"


def _with_slips(folder: Path, manual: Manual) -> Manual:
    """With a warning for each slip in its worksheets, and without the premiums that name no column."""
    warnings = (
        Finding("warning", None, "worksheet", cause + _line(folder, at)) for at, cause in slips(manual.spec)
    )
    findings = (*manual.findings, *warnings)
    return replace(manual, spec=without_unknown_premiums(manual.spec), findings=findings)


def load_errata(folder: Path, spec: ManualSpec) -> Errata:
    path = folder / "errata.yaml"
    errata = load_yaml(path, Errata, ManualError) if path.exists() else Errata()
    if faults := [f"{in_file(path, location)}: {cause}" for location, cause in errata_mistakes(errata, spec)]:
        raise ManualError("\n".join(faults))
    return errata
