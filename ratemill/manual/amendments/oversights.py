"""Warnings of what an amendment does, or leaves undone, that its author is unlikely to mean."""

from collections.abc import Hashable, Iterator, Sequence
from math import isclose

from ratemill import formatting as fmt
from ratemill import sheets
from ratemill.errors import suggestion
from ratemill.findings import Finding
from ratemill.manual import printed
from ratemill.manual.amendments import cells
from ratemill.manual.amendments.overlay import AMENDMENT, AmendedTable, finding_at
from ratemill.manual.printed_values import PrintedValue
from ratemill.manual.spec import ManualSpec
from ratemill.manual.table_spec import TableSpec

_ROUNDING = 0.005  # the share of a total by which its printed parts may miss it
Warnings = Iterator[tuple[PrintedValue, str]]


def in_table(table: AmendedTable, old: Sequence[PrintedValue], new: Sequence[PrintedValue]) -> list[Finding]:
    """`old` are its cells in the earlier edition, and `new` those on the amendment's pages."""
    if not table.account:
        return []
    found = (*_misprinted_again(table.spec, old, new), *_undone(table, old), *_stale_totals(table, old))
    return [finding_at(at, "warning", table.name, f"{fmt.cell_keys(at.keys)}: {text}") for at, text in found]


def misnamed_tables(spec: ManualSpec, base: ManualSpec) -> Iterator[Finding]:
    """A new table that no step reads, with a name much like an earlier table's, was meant to replace it."""
    rules = spec.model_dump_json(include={"worksheets"})
    for name in (each for each in spec.tables if each not in base.tables):
        if (hint := suggestion(name, base.tables)) and f'"table":"{name}"' not in rules:
            message = (
                f"the earlier edition has no such table, so it replaces none, and no step reads it{hint}"
            )
            yield Finding("warning", name, AMENDMENT, message)


def _misprinted_again(spec: TableSpec, old: Sequence[PrintedValue], new: Sequence[PrintedValue]) -> Warnings:
    """An erratum stays with its own edition's print."""
    identify = cells.identifier_of(spec)
    corrected = {
        (identify(each.keys), printed.plain(each.cell.text)): each for each in old if each.is_corrected
    }
    for each in new if corrected else ():
        was = corrected.get((identify(each.keys), printed.plain(each.cell.text)))
        if was and not each.is_corrected:
            message = (
                f"{each.cell.text!r} is printed again, and is rated as printed, though an erratum of the "
                f"earlier edition corrects it ({was.erratum}). If it is still a misprint, copy the erratum "
                "to this folder's errata.yaml"
            )
            yield each, message


def _undone(table: AmendedTable, old: Sequence[PrintedValue]) -> Warnings:
    """A page that is revised from the last print knows nothing of the `changes` made since."""
    now = cells.by_keys(table.values, table.spec)
    for keys, was in cells.by_keys(old, table.spec).items():
        each = now.get(keys)
        if (
            each
            and each.filing != cells.STATED
            and was.replaced is not None
            and was.replaced == each.value != was.value
        ):
            message = (
                f"{each.cell.text!r} is printed again, and is rated as printed, though {was.filing} "
                f"{was.cell.address} changed it to {was.cell.text}. Say which holds, under `changes`"
            )
            yield each, message


def _stale_totals(table: AmendedTable, old: Sequence[PrintedValue]) -> Warnings:
    """A total that is kept is not worked out again, even if a formula gave it."""
    for key in (name for name, each in table.spec.keys.items() if each.type == "text"):
        totals = [each for each in table.values if sheets.is_total(str(each.keys[key])) and _is_number(each)]
        if not totals:
            continue
        before, after = (_sums(values, table.spec, key) for values in (old, table.values))
        identify, kept = cells.identifier_of(table.spec), {*map(cells.place_of, old)}
        for total in totals:
            line = identify({name: label for name, label in total.keys.items() if name != key})
            was, now = before.get(line, 0), after.get(line, 0)
            added_up = isclose(was, float(total.value or 0), rel_tol=_ROUNDING)
            if cells.place_of(total) in kept and added_up and not isclose(was, now):
                message = (
                    f"it is still {total.cell.text}, though its parts now add up to {fmt.label(now)}. "
                    "Give the total under `changes` too"
                )
                yield total, message


def _sums(values: Sequence[PrintedValue], spec: TableSpec, key: str) -> dict[Hashable, float]:
    """For each mix of the other keys, the sum along this one, without its totals."""
    identify, sums = cells.identifier_of(spec), dict[Hashable, float]()
    for each in filter(_is_number, cells.by_keys(values, spec).values()):
        if not sheets.is_total(str(each.keys[key])):
            line = identify({name: label for name, label in each.keys.items() if name != key})
            sums[line] = sums.get(line, 0) + float(each.value or 0)
    return sums


def _is_number(cell: PrintedValue) -> bool:
    return cells.rates(cell) and isinstance(cell.value, float)
