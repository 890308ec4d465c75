"""From the printed values of a manual's tables to the manual."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

from ratemill import formatting as fmt
from ratemill.findings import Finding
from ratemill.manual.cell_text import listed, read_key
from ratemill.manual.doubts import TableDoubts
from ratemill.manual.errata import Erratum, Review, correct
from ratemill.manual.model import Manual
from ratemill.manual.printed_values import PrintedValue
from ratemill.manual.range_keys import settle_ranges
from ratemill.manual.spec import ManualSpec
from ratemill.manual.table_spec import TableSpec
from ratemill.manual.tidy import tidy


def assemble(
    manual_id: str,
    spec: ManualSpec,
    found: Mapping[str, Sequence[PrintedValue]],
    errata: Sequence[Erratum] = (),
    reviews: Sequence[Review] = (),
    cite: Callable[[str, str], str] = lambda _table, _key: "",
) -> Manual:
    """Apply the errata, number the cells, and make the tidy tables. `cite` ends a message about a key."""
    findings: list[Finding] = []
    for name, printed_values in found.items():
        table = spec.tables[name]
        findings += correct(printed_values, table, [erratum for erratum in errata if erratum.table == name])
        remarks = settle_ranges(printed_values, table)
        for key, finding in (
            *_unreadable_keys(name, table, printed_values, remarks),
            *_doubted_keys(name, printed_values, remarks),
        ):
            findings.append(replace(finding, message=finding.message + cite(name, key)))
    manual = numbered(manual_id, spec, found, reviews)
    return replace(manual, findings=(*findings, *manual.findings))


def numbered(
    manual_id: str, spec: ManualSpec, found: Mapping[str, Sequence[PrintedValue]], reviews: Sequence[Review]
) -> Manual:
    """The manual of values that are final, with its doubts."""
    tables, left_out, findings = {}, {}, list[Finding]()
    by_cell: dict[int, PrintedValue] = {}
    doubted = []
    for name, printed_values in found.items():
        table = spec.tables[name]
        cells = dict(enumerate(printed_values, len(by_cell)))
        if (doubts := TableDoubts(name, cells)).is_open(reviews):
            doubted.append(doubts)
            findings += [*doubts.findings(), *doubts.scanned()]
        unused = {
            cell: replace(each, value=None)
            for cell, each in cells.items()
            if each.dropped or None in each.keys.values()
        }
        tables[name] = tidy({cell: each for cell, each in cells.items() if cell not in unused}, table)
        if unused:
            left_out[name] = tidy(unused, table)
        by_cell |= cells
    return Manual(manual_id, spec, tables, left_out, by_cell, tuple(findings), tuple(doubted))


def _doubted_keys(
    name: str, printed_values: Sequence[PrintedValue], remarks: Mapping[tuple[str, str], str]
) -> Iterator[tuple[str, Finding]]:
    """One warning for each key with labels that are read, but may mean something else."""
    doubted: dict[str, dict[str, PrintedValue]] = {}
    for each in printed_values if remarks else ():
        for key, place in each.places.items():
            if (key, place.text) in remarks and each.keys[key] is not None and not each.dropped:
                doubted.setdefault(key, {}).setdefault(place.text, each)
    for key, labels in doubted.items():
        (text, first), *_ = labels.items()
        label, *others = (repr(" ".join(each.split())) for each in labels)
        message = f"the key {key} {label}: {remarks[key, text]}"
        message += f". Look at {fmt.first_few(others)} too" if others else ""
        finding = Finding("warning", name, "label", message, first.page, text, filing=first.filing)
        yield key, replace(finding, address=first.places[key].address or first.cell.address)


def _unreadable_keys(
    name: str, table: TableSpec, printed_values: Sequence[PrintedValue], faults: Mapping[tuple[str, str], str]
) -> Iterator[tuple[str, Finding]]:
    """One finding for each text that is no key, on each page."""
    lost: dict[tuple[str, str | None, int | None, str], list[PrintedValue]] = {}
    for each in printed_values:
        for key, label in each.keys.items():
            if label is None and not each.dropped:
                lost.setdefault((key, each.filing, each.page, each.places[key].text), []).append(each)
    for (key, filing, page, text), cells in lost.items():
        declared = table.keys[key]
        kind = "one of its labels" if declared.labels and declared.type == "text" else f"a {declared.type}"
        row = f"{filing or table.file} row {cells[0].row[1]}: " if table.is_whole_file else ""
        address = cells[0].places[key].address or cells[0].cell.address
        remedy = "Correct it with an erratum, or `skip` it"
        if declared.type == "number" and read_key(text, declared.model_copy(update={"type": "band"})):
            remedy = (
                "If it is a range, give the key `type: band`. Or correct it with an erratum, or `skip` it"
            )
        if why := faults.get((key, text)):
            remedy = (
                f"{why[0].upper()}{why[1:]}. Say what it means under `labels`, take the range out of it with "
                "`pattern`, correct it with an erratum, or `skip` it"
            )
        if not (text or declared.in_row):
            remedy = f"No {declared.source} gives it: correct its `from` or `pattern`, or give it a `default`"
        if len(parts := listed(text)) > 1 and all(read_key(part, declared) is not None for part in parts):
            remedy = "If it lists several keys that share the values, give the key `listed: true`"
        message = (
            f"{row}cannot read {' '.join(text.split())!r} as {kind} for the key {key}, so the cells under it "
            f"({cells[0].cell.text!r}, {fmt.number(len(cells))} in all) are left out. {remedy}"
        )
        yield key, Finding("error", name, "readable", message, page, text, filing=filing, address=address)
