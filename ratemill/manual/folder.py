"""Read a manual's folder."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache as cached
from os.path import normpath
from pathlib import Path

from ratemill import formatting as fmt
from ratemill.errors import InputError, ManualError, RatemillError, suggestion
from ratemill.findings import Finding
from ratemill.inputs import load_yaml
from ratemill.manual.assemble import assemble
from ratemill.manual.cell_text import key_label, why_unclear
from ratemill.manual.definition import in_file, in_manual, load_spec
from ratemill.manual.errata import Errata
from ratemill.manual.filings import (
    UNREAD_FILING,
    filing_names,
    filings_without_table,
    read_filings,
    unused_filings,
)
from ratemill.manual.locate import Filing, TablePiece, find_pieces, why_not_found
from ratemill.manual.mistakes import errata_mistakes
from ratemill.manual.model import Manual
from ratemill.manual.printed_values import PrintedValue
from ratemill.manual.spec import ManualSpec
from ratemill.manual.table_files import by_name, file_path, file_pieces
from ratemill.manual.table_spec import DEFAULT_FILING, TableSpec
from ratemill.manual.workbooks import Workbook, read_values

_MOST_TABLES_NAMED = 8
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
    paths |= {folder / table.file for table in spec.tables.values() if table.file}
    paths |= {folder / name for name in filing_names(folder, spec)}
    return sorted(Path(normpath(path.relative_to(folder))).as_posix() for path in paths)


def read_manual(folder: Path, cache: Path | None = None) -> Manual:
    """Find and type every table of the manual, and apply its errata. `cache` keeps the parsed PDFs."""
    spec = load_spec(folder)
    errata = load_errata(folder, spec)
    filings = read_filings(folder, spec, cache)
    found = find_tables(folder, spec, *filings)
    manual = assemble(folder.resolve().name, spec, found, errata.errata, errata.reviewed)
    unread = (Finding("warning", None, "unreadable_page", each) for each in _unread(filings, spec))
    unused = unused_filings(folder, spec, found)
    told = (
        Finding("warning", None, UNREAD_FILING, f"nothing is read from {name}: {why}")
        for name, why in unused.items()
    )
    lacking = filings_without_table(folder, spec, found, unused)
    return replace(manual, findings=(*unread, *told, *lacking, *manual.findings), unread_filings=unused)


def _unread(filings: Sequence[Filing], spec: ManualSpec) -> list[str]:
    return [sentence for filing in filings for sentence in filing.unread(ocr=spec.ocr)]


def load_errata(folder: Path, spec: ManualSpec) -> Errata:
    path = folder / "errata.yaml"
    errata = load_yaml(path, Errata, ManualError) if path.exists() else Errata()
    if faults := [f"{in_file(path, location)}: {cause}" for location, cause in errata_mistakes(errata, spec)]:
        raise ManualError("\n".join(faults))
    return errata


def find_tables(folder: Path, spec: ManualSpec, *filings: Filing) -> dict[str, list[PrintedValue]]:
    """Each table's printed values. The tables that cannot be read are all named in one error."""
    found, faults, workbook = {}, {}, cached(Workbook.read)
    for name, table in spec.tables.items():
        try:
            found[name] = _printed_values(folder, spec, table, filings, workbook)
        except (ManualError, InputError) as error:
            faults[name] = f"table {name}: {error}"
    if faults:
        listed = [*faults.items()][:_MOST_TABLES_NAMED]
        named = [f"{in_manual(folder, ('tables', name))}: {fault}" for name, fault in listed]
        if more := len(faults) - len(named):
            named.append(f"... and {fmt.count(more, 'more table')}. Is this the right filing?")
        raise ManualError("\n".join([*named, *_unread(filings, spec)]))
    return found


def _printed_values(
    folder: Path,
    spec: ManualSpec,
    table: TableSpec,
    filings: Sequence[Filing],
    workbook: Callable[[Path, str], Filing],
) -> list[PrintedValue]:
    if table.file and not table.is_whole_file:
        filings = [workbook(file_path(folder, table), table.file)]
    pieces = (
        [*file_pieces(folder, table)] if table.is_whole_file else _filed_pieces(folder, spec, table, filings)
    )
    if not pieces:
        raise ManualError(f"not found in {folder / (table.file or '')}: it has no rows")
    source = folder / (table.file or pieces[0].filing or DEFAULT_FILING)
    printed_values = read_values(pieces, by_name(table, pieces[0]) if table.file else table)
    if not printed_values:
        first = pieces[0]
        raise ManualError(
            f"no cell at {first.where} of {source} fits its `keys` and `value`; {first.columns}"
        )
    for name, key in table.keys.items():
        if all(each.keys[name] is None for each in printed_values):
            text = printed_values[0].places[name].text
            why = f", and {unclear}" if (unclear := why_unclear(key_label(text, key) or "", key)) else ""
            raise ManualError(
                f"cannot read the key {name} from the {key.source} in {source}: at {pieces[0].where} "
                f"its text is {text!r}{why}. Look at its `type`, `pattern` and `labels`"
            )
    return printed_values


def _filed_pieces(
    folder: Path, spec: ManualSpec, table: TableSpec, filings: Sequence[Filing]
) -> list[TablePiece]:
    find, named = table.find, {each.name or DEFAULT_FILING: each for each in filings}
    searched = {name: each for name, each in named.items() if find.looks_in(name)}
    if not searched and (find.sheet or find.range):
        raise ManualError("a `sheet` or `range` needs a workbook: name one under `filings`, or with `file`")
    if not searched:
        names = filing_names(folder, spec)
        known = (
            suggestion(find.filing or "", names) or f"; they are {fmt.first_few(names, _MOST_TABLES_NAMED)}"
        )
        raise ManualError(f"'{find.filing}' is none of the files under `filings`{known}")
    for name, filing in searched.items():
        if absent := [page for page in find.page_numbers if page not in filing.pages]:
            raise ManualError(f"{name} has no page {absent[0]}: count `pages` from 1, as a PDF viewer does")
    pieces = [piece for filing in searched.values() for piece in find_pieces(filing, table)]
    if not pieces:
        where = folder / next(iter(searched)) if len(searched) == 1 else fmt.first_few(searched)
        on = f" on {fmt.noun_for(len(find.page_numbers), 'page')} {find.pages}" if find.pages else ""
        raise ManualError(f"not found in {where}{on}: {why_not_found(filings, find)}")
    return pieces
