"""Find each of a manual's tables in its filings or its file, or say why it cannot be read."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

from ratemill import formatting as fmt
from ratemill.errors import InputError, ManualError, suggestion
from ratemill.manual.definition import in_manual
from ratemill.manual.filings import filing_names
from ratemill.manual.locate import Filing, TableError, TablePiece
from ratemill.manual.not_found import no_cell, no_key, no_table
from ratemill.manual.printed_values import PrintedValue
from ratemill.manual.shapes import with_column_doubts
from ratemill.manual.spec import ManualSpec
from ratemill.manual.stated import all_pieces
from ratemill.manual.table_files import by_name, file_path, file_pieces
from ratemill.manual.table_spec import DEFAULT_FILING, TableSpec
from ratemill.manual.workbooks import Workbook, read_values

_MOST_NAMED = 8


def find_tables(
    folder: Path, spec: ManualSpec, filings: Sequence[Filing]
) -> tuple[dict[str, Sequence[TablePiece]], dict[str, list[PrintedValue]]]:
    """Each table's pieces, and its values. The tables that cannot be read are all named in one error."""
    pieces, found, faults = dict[str, Sequence[TablePiece]](), {}, []
    workbook = cache(Workbook.read)
    for name, table in spec.tables.items():
        try:
            if table.is_whole_file:
                pieces[name] = [*file_pieces(folder, table)]
            else:
                own = [workbook(file_path(folder, table), table.file)] if table.file else filings
                pieces[name] = _filed_pieces(folder, spec, table, own)
            found[name] = _printed_values(folder, table, pieces[name])
        except (ManualError, InputError) as error:
            faults.append((name, error))
    if faults:
        named = [
            f"{in_manual(folder, ('tables', name, *getattr(fault, 'at', ())))}: table {name}: {fault}"
            for name, fault in faults[:_MOST_NAMED]
        ]
        if more := len(faults) - len(named):
            named.append(f"... and {fmt.count(more, 'more table')}. Is this the right filing?")
        named += [
            f"On page {page.number} of {filing.name or 'the filing'}, {doubt.reason}."
            for filing in filings
            for page in filing.pages.values()
            for doubt in page.doubts
        ][:_MOST_NAMED]
        raise ManualError("\n".join([*named, *unread_pages(filings, spec)]))
    return pieces, found


def unread_pages(filings: Sequence[Filing], spec: ManualSpec) -> list[str]:
    return [sentence for filing in filings for sentence in filing.unread(ocr=spec.ocr)]


def _printed_values(folder: Path, table: TableSpec, pieces: Sequence[TablePiece]) -> list[PrintedValue]:
    if not pieces:
        raise ManualError(f"not found in {folder / (table.file or '')}: it has no rows")
    source = folder / (table.file or pieces[0].filing or DEFAULT_FILING)
    values = read_values(pieces, by_name(table, pieces[0]) if table.file else table)
    if not values:
        raise no_cell(source, table, pieces[0])
    for name, key in table.keys.items():
        if all(each.keys[name] is None for each in values):
            raise no_key(source, name, key, pieces[values[0].row[0]], values[0].places[name].text)
    return values


def _filed_pieces(
    folder: Path, spec: ManualSpec, table: TableSpec, filings: Sequence[Filing]
) -> Sequence[TablePiece]:
    find, named = table.find, {each.name or DEFAULT_FILING: each for each in filings}
    searched = {name: each for name, each in named.items() if find.looks_in(name)}
    if not searched and (find.sheet or find.range):
        raise TableError(
            "a `sheet` or `range` needs a workbook: name one under `filings`, or with `file`", "find"
        )
    if not searched:
        names = filing_names(folder, spec)
        known = suggestion(find.filing or "", names) or f"; they are {fmt.first_few(names, _MOST_NAMED)}"
        raise TableError(f"'{find.filing}' is none of the files under `filings`{known}", "find", "filing")
    for name, filing in searched.items():
        if absent := [page for page in find.page_numbers if page not in filing.pages]:
            raise TableError(
                f"{name} has no page {absent[0]}: count `pages` from 1, as a PDF viewer does", "find", "pages"
            )
    if pieces := [piece for filing in searched.values() for piece in all_pieces(filing, table)]:
        return with_column_doubts(pieces, table)
    where = folder / next(iter(searched)) if len(searched) == 1 else fmt.first_few(searched)
    raise no_table(str(where), filings, find)
