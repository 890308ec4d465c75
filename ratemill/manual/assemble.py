"""From the entries of a manual's tables to the manual."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from ratemill.findings import Finding
from ratemill.manual.entries import Entry
from ratemill.manual.errata import Erratum, correct
from ratemill.manual.model import Manual
from ratemill.manual.spec import ManualSpec
from ratemill.manual.table_spec import TableSpec
from ratemill.manual.tidy import tidy


def assemble(
    manual_id: str, spec: ManualSpec, found: Mapping[str, Sequence[Entry]], errata: Sequence[Erratum] = ()
) -> Manual:
    """Apply the errata, number the cells, and make the tidy tables."""
    tables, left_out, findings = {}, {}, list[Finding]()
    numbered: dict[int, Entry] = {}
    for name, entries in found.items():
        table = spec.tables[name]
        findings += correct(entries, table, [erratum for erratum in errata if erratum.table == name])
        findings += _unreadable_keys(name, table, entries)
        findings += _scanned(name, entries)
        cells = dict(enumerate(entries, len(numbered)))
        unused = {
            cell: replace(entry, value=None)
            for cell, entry in cells.items()
            if entry.dropped or None in entry.keys.values()
        }
        tables[name] = tidy({cell: entry for cell, entry in cells.items() if cell not in unused}, table)
        if unused:
            left_out[name] = tidy(unused, table)
        numbered |= cells
    return Manual(manual_id, spec, tables, left_out, numbered, tuple(findings))


def _unreadable_keys(name: str, table: TableSpec, entries: Sequence[Entry]) -> Iterator[Finding]:
    """One finding for each text that is no key, on each page."""
    lost: dict[tuple[str, int | None, str], list[Entry]] = {}
    for entry in entries:
        for key, label in entry.keys.items():
            if label is None and not entry.dropped:
                lost.setdefault((key, entry.page, entry.places[key].text), []).append(entry)
    for (key, page, text), cells in lost.items():
        declared = table.keys[key]
        kind = "one of its labels" if declared.labels and declared.type == "text" else f"a {declared.type}"
        row = f"{table.file} row {cells[0].row[1]}: " if table.file else ""
        message = (
            f"{row}cannot read {' '.join(text.split())!r} as {kind} for the key {key}, so the cells under it "
            f"({cells[0].cell.text!r}, {len(cells)} in all) are left out. "
            "Correct it with an erratum, or `skip` it"
        )
        yield Finding("error", name, "readable", message, page, text)


def _scanned(name: str, entries: Sequence[Entry]) -> Iterator[Finding]:
    pages = [entry.page for entry in entries if entry.cell.ocr]
    for page in dict.fromkeys(pages):
        message = f"{pages.count(page):,} cells on page {page} were read by OCR: compare them with the page"
        yield Finding("warning", name, "ocr", message, page)
