"""Settle the labels of a table's bands and periods, each by those printed with it."""

from collections.abc import Sequence

from ratemill.manual import printed
from ratemill.manual.cell_text import key_label, units_of
from ratemill.manual.check_spec import Label
from ratemill.manual.printed_values import KeyPlace, PrintedValue
from ratemill.manual.table_spec import TableSpec


def section_keys(name: str, spec: TableSpec) -> list[str]:
    """The keys under which a key's bands start afresh. A band of rows is the same in every column."""
    key = spec.keys[name]
    across = {"header"} if key.in_row else {"column", "stub"} if key.source == "header" else set()
    return [other for other, each in spec.keys.items() if other != name and each.source not in across]


def settle_ranges(printed_values: Sequence[PrintedValue], spec: TableSpec) -> dict[tuple[str, str], str]:
    """Complete the labels that lean on others, in place, and blank those that are not understood.

    Returns what is wrong with a label, or in doubt about it, by its key and its printed text.
    """
    faults = {}
    for name, key in spec.keys.items():
        if not key.is_range:
            continue
        printings = _printings(printed_values, name, spec)
        labels = [_label(under[0], name, spec) if under else "" for under in printings]
        if key.type == "period":
            settled = printed.periods_together(labels, key.dates)
        else:
            settled = printed.bands_together(labels, scale=key.scale, units=units_of(key))
        for under, (label, band, fault, doubt) in zip(printings, settled, strict=True):
            for each in under:
                each.keys[name] = label if band else None
            if under and (fault or doubt):
                faults[name, under[0].places[name].text] = fault or doubt
    return faults


def _label(value: PrintedValue, name: str, spec: TableSpec) -> str:
    return str(value.keys[name] or key_label(value.places[name].text, spec.keys[name]) or "")


def _printings(
    printed_values: Sequence[PrintedValue], name: str, spec: TableSpec
) -> list[list[PrintedValue]]:
    """The values under each printing of the key, in reading order, section by section.

    An empty list stands between sections, and where a sparse table may have passed over a layer.
    """
    others, sections = (
        section_keys(name, spec),
        dict[tuple[Label | None, ...], dict[KeyPlace, list[PrintedValue]]](),
    )
    for each in printed_values:
        if not each.dropped:
            section = sections.setdefault(tuple(each.keys[other] for other in others), {})
            section.setdefault(each.places[name], []).append(each)
    filled = {each.row for each in printed_values} if spec.sparse and spec.keys[name].in_row else None
    printings: list[list[PrintedValue]] = []
    for section in sections.values():
        before = None
        for place in sorted(section, key=lambda place: place[:3]):
            same_block = before is not None and before[:2] == place[:2]
            if before is None or (filled and same_block and (place.piece, place.row - 1) not in filled):
                printings.append([])
            printings.append(section[place])
            before = place
    return printings
