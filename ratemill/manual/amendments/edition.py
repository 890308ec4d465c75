"""Make an amendment's edition from the earlier one and its own folder."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path

from ratemill import formatting as fmt
from ratemill.errors import ManualError
from ratemill.files import visible_files
from ratemill.findings import Finding
from ratemill.inputs import line_of
from ratemill.manual.amendments import cells, oversights, pages
from ratemill.manual.amendments.overlay import AMENDMENT, AmendedTable
from ratemill.manual.amendments.spec import Replacement
from ratemill.manual.amendments.unread import EarlierSheets, unread_pages
from ratemill.manual.assemble import numbered
from ratemill.manual.definition import in_file
from ratemill.manual.doubts import DOUBT, OCR
from ratemill.manual.errata import Errata
from ratemill.manual.filings import filing_names, other_filings, read_filing
from ratemill.manual.locate import Filing
from ratemill.manual.model import Manual
from ratemill.manual.spec import ManualSpec
from ratemill.manual.table_spec import Find, TableSpec

Reader = Callable[[Path, ManualSpec, Errata, Sequence[Filing]], Manual]
"""Reads some tables from the filings of a folder."""


def amended(
    folder: Path,
    spec: ManualSpec,
    errata: Errata,
    earlier: Path,
    base: Manual,
    read: Reader,
    cache: Path | None,
) -> Manual:
    """The cells of `base`, from the folder `earlier`, keep their errata and reviews.

    `errata` correct this folder's pages.
    """
    name = spec.base_name or ""
    defined = {
        table
        for table, each in spec.tables.items()
        if table not in base.tables or each.keys != base.spec.tables[table].keys
    }
    filings = [read_filing(folder / each, each, spec, None, cache) for each in filing_names(folder, spec)]
    printed = _printed_tables(folder, spec, filings)
    try:
        own = read(folder, spec.model_copy(update={"tables": printed}), Errata(errata=errata.errata), filings)
    except ManualError as error:
        remedy = (
            "Under `replaces`, an amendment may give a table another `find`, or `keys` that its pages lack."
        )
        raise ManualError(f"{error}\n{remedy}") from error
    new = {table: cells.cells_of(own, table) for table in printed}
    old = {table: cells.inherited_cells(base, name, table) for table in spec.tables if table not in defined}
    pages.refuse_shared_cells(new, old, [table for table, each in spec.replaces.items() if each.find])
    tables = {
        table: AmendedTable(table, each, old.get(table) or new[table]) for table, each in spec.tables.items()
    }
    for table, values in new.items():
        if table in defined:
            verb = "replaced" if table in base.tables else "added"
            tables[table].account.append(
                f"{verb} by {fmt.count(len(values), 'cell')} of {cells.listed_homes(values)}"
            )
        else:
            tables[table].reprint(values, stated.scope if (stated := spec.replaces.get(table)) else None)
    _apply_changes(folder / "manual.yaml", spec, tables)
    manual = numbered(own.id, spec, {table: each.values for table, each in tables.items()}, errata.reviewed)
    findings = (
        *(_inherited(each, name) for each in base.findings if each.severity == "error"),
        *(replace(each, cell=None) for each in own.findings if each.check_name not in (DOUBT, OCR)),
        *unread_pages(filings, chain(*new.values()), spec, EarlierSheets(earlier, base)),
        *_left_aside(folder, spec, errata, printed),
        *(finding for each in tables.values() for finding in each.findings),
        *(
            each
            for table in old
            for each in oversights.in_table(tables[table], old[table], new.get(table, ()))
        ),
        *oversights.misnamed_tables(spec, base.spec),
        *manual.findings,
    )
    account = (*_account(spec, base.spec, tables),)
    return replace(manual, findings=findings, misshapen=own.misshapen | base.misshapen, changes=account)


def _printed_tables(folder: Path, spec: ManualSpec, filings: Sequence[Filing]) -> dict[str, TableSpec]:
    """The tables that have cells in the amendment's folder, as they are to be found there."""
    found = {}
    for name, table in spec.tables.items():
        stated = spec.replaces.get(name) or _stated_for_twin(table, spec)
        if stated and stated.scope == "nothing":
            continue
        if sought := pages.as_reprinted(name, table, stated, folder, filings):
            found[name] = sought
            if not (sought.file or filings):
                raise ManualError(
                    f"{folder} holds no PDF or workbook in which to find the table {name}: put its pages "
                    "there, or give the new values under `changes`"
                )
    return found


def _stated_for_twin(table: TableSpec, spec: ManualSpec) -> Replacement | None:
    """Tables with the same `find` read the same pages, so a new `find` for one holds for the others."""
    for name, stated in spec.replaces.items():
        if stated.find not in (None, table.find) and spec.tables[name].find == table.find != Find():
            return Replacement(find=stated.find, keys=stated.keys)
    return None


def _apply_changes(path: Path, spec: ManualSpec, tables: dict[str, AmendedTable]) -> None:
    faults = []
    for number, change in enumerate(spec.changes):
        try:
            tables[change.table].change(change, line_of(path, ("changes", number)))
        except ManualError as error:
            faults.append(f"{in_file(path, ('changes', number))}: {error}")
    if faults:
        raise ManualError("\n".join(faults))


def _inherited(finding: Finding, name: str) -> Finding:
    filing = cells.beside(name, finding.filing) if finding.page or finding.filing else None
    return replace(finding, message=f"in {name}: {finding.message}", filing=filing, cell=None)


def _left_aside(
    folder: Path, spec: ManualSpec, errata: Errata, printed: dict[str, TableSpec]
) -> Iterator[Finding]:
    """Errors for the files and errata that change nothing, though they were put there to."""
    read = {folder / table.file for table in printed.values() if table.file}
    csv = (
        path.relative_to(folder).as_posix()
        for path in visible_files(folder)
        if path.suffix.lower() == ".csv" and path not in read
    )
    for file in (*csv, *(each for each in other_filings(folder, spec) if folder / each not in read)):
        remedy = (
            "name it under `filings`, or as a table's `file` under `replaces`, or move it out of the folder"
        )
        yield Finding("error", None, AMENDMENT, f"no table reads {file}: {remedy}")
    for table in dict.fromkeys(each.table for each in errata.errata if each.table not in printed):
        message = (
            "an erratum corrects this table, which the amendment does not print. Move it to the edition that "
            "does, or give the new value under `changes`"
        )
        yield Finding("error", table, "erratum", message)


def _account(spec: ManualSpec, base: ManualSpec, tables: dict[str, AmendedTable]) -> Iterator[str]:
    for name, value in spec.constants.items():
        if (old := base.constants.get(name)) != value:
            how = "added as" if old is None else f"from {fmt.label(old)} to"
            yield f"constant {name}: {how} {fmt.label(value)}"
    for name, table in tables.items():
        if name in base.tables and table.spec.checks != base.tables[name].checks:
            yield f"table {name}: new checks"
        yield from (f"table {name}: {each}" for each in table.account)
    for noun, ours, theirs in (
        ("input", spec.inputs, base.inputs),
        ("worksheet", spec.worksheets, base.worksheets),
    ):
        for name in ours:
            if ours[name] != theirs.get(name):
                yield f"{noun} {name}: {'replaced' if name in theirs else 'added'}"
