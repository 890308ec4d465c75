"""Put an amendment's cells in the place of the earlier edition's, and say what that did."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from operator import eq

from ratemill import formatting as fmt
from ratemill import pdf
from ratemill.errors import ManualError, suggestion
from ratemill.findings import Finding, Severity
from ratemill.manual import printed
from ratemill.manual.amendments import cells
from ratemill.manual.amendments.spec import Change, Scope
from ratemill.manual.check_spec import Label
from ratemill.manual.errata import as_key
from ratemill.manual.printed_values import KeyPlace, PrintedValue
from ratemill.manual.table_spec import TableSpec

AMENDMENT = "amendment"
"""The name of its findings."""
_FAR_LARGER = 10  # times; halfway from a share to its figure in percent


@dataclass
class AmendedTable:
    name: str
    spec: TableSpec
    values: list[PrintedValue]
    account: list[str] = field(default_factory=list)
    """A sentence for each thing that was done to it."""
    findings: list[Finding] = field(default_factory=list)

    def reprint(self, new: Sequence[PrintedValue], scope: Scope | None) -> None:
        """A printed cell replaces the one with its keys.

        The earlier pages that hold those cells may have others, which the new pages lack. They may be
        withdrawn, or just not printed again: it is an error unless `scope` says which.
        """
        identify = cells.identifier_of(self.spec)
        old, fresh = cells.by_keys(self.values, self.spec), cells.by_keys(new, self.spec)
        touched = {
            cells.home_of(each) for each in self.values if cells.rates(each) and identify(each.keys) in fresh
        }
        others = [each for each in self.values if identify(each.keys) not in fresh]
        on_pages = [each for each in others if cells.home_of(each) in touched]
        if scope in (None, "pages") and not touched:
            self._ask(
                f"none of its keys, such as {cells.listed_keys(new[:1])}, is in the earlier edition",
                new[0],
                "table",
            )
        elif scope is None and (lacking := [*filter(cells.rates, on_pages)]):
            what = f"{fmt.count(len(lacking), 'cell')} of {cells.listed_homes(lacking, cells.home_of)}"
            self._ask(
                f"it does not print {what}, which it replaces in part: {cells.listed_keys(lacking)}",
                new[0],
                "pages",
            )
        gone = others if scope == "table" else on_pages if scope == "pages" else []
        pairs = [(old[keys], each) for keys, each in fresh.items() if keys in old]
        changed = [(was, now) for was, now in pairs if _differs(was, now)]
        self._tell(f"{cells.listed_homes(new)} prints {fmt.count(len(fresh), 'cell')}")
        self._tell(f"{fmt.number(len(changed))} changed", cells.listed_changes(changed))
        self._tell_of("added", [each for keys, each in fresh.items() if keys not in old])
        self._tell_of("withdrawn", [*filter(cells.rates, gone)])
        withdrawn = set(map(id, gone))
        if kept := [each for each in others if id(each) not in withdrawn and cells.rates(each)]:
            self._tell(f"{fmt.number(len(kept))} kept from {cells.listed_homes(kept)}")
        self.values = (
            [*new] if scope == "table" else self._merged(new, withdrawn, keeps_pages=scope == "cells")
        )

    def _merged(
        self, new: Sequence[PrintedValue], withdrawn: set[int], *, keeps_pages: bool
    ) -> list[PrintedValue]:
        """Each new cell stands where the one that it replaces stood. The rest follow."""
        identify = cells.identifier_of(self.spec)
        waiting: dict[object, list[PrintedValue]] = {}
        for each in new:
            waiting.setdefault(identify(each.keys) if cells.rates(each) else None, []).append(each)
        merged, replaced = [], set(waiting)
        for old in self.values:
            if (keys := identify(old.keys)) in replaced:
                home = cells.home_of(old) if keeps_pages else None
                merged += [replace(each, keys=old.keys, home=home) for each in waiting.pop(keys, ())]
            elif id(old) not in withdrawn:
                merged.append(old)
        return cells.in_key_order([*merged, *(each for rest in waiting.values() for each in rest)], self.spec)

    def _ask(self, fault: str, at: PrintedValue, wider: Scope) -> None:
        remedy = (
            f"If the earlier cells still hold, say `replaces: {{{self.name}: cells}}` in manual.yaml; "
            f"if they are withdrawn, `replaces: {{{self.name}: {wider}}}`"
        )
        self.findings.append(finding_at(at, "error", self.name, f"{fault}. {remedy}"))

    def change(self, change: Change, line: int) -> None:
        """Apply an entry of `changes`, which stands on this line of manual.yaml."""
        identify = cells.identifier_of(self.spec)
        keys = {
            name: as_key(change.keys[name], key)
            for name, key in self.spec.keys.items()
            if name in change.keys
        }
        wanted = identify(keys)
        found = [
            each
            for each in self.values
            if cells.rates(each) and identify({name: each.keys[name] for name in keys}) == wanted
        ]
        if bool(found) == bool(change.add):
            raise ManualError(
                f"{self.name} already has {fmt.cell_keys(keys)}: leave out `add`"
                if found
                else self._lacks(keys, change)
            )
        if any(each.filing == cells.STATED for each in found):
            raise ManualError(f"{fmt.cell_keys(keys)} is changed twice: keep one")
        reason, gone = f" ({change.reason})" if change.reason else "", set(map(id, found))
        if change.drop:
            self.values = [each for each in self.values if id(each) not in gone]
            if not any(map(cells.rates, self.values)):
                raise ManualError(f"this withdraws every cell of {self.name}")
            self._tell(f"{fmt.number(len(found))} withdrawn{reason}", cells.listed_keys(found))
        elif found:
            new = self._stated(change, line, found[0].keys, found[0])
            self.values = [
                new if each is found[0] else each
                for each in self.values
                if each is found[0] or id(each) not in gone
            ]
            self._tell(f"1 changed{reason}", cells.listed_changes([(found[0], new)]))
        else:
            near = max(self.values, key=lambda each: sum(map(eq, identify(each.keys), wanted)))
            new = self._stated(change, line, keys, near)
            self.values = cells.in_key_order([*self.values, new], self.spec)
            self._tell(f"1 added{reason}", f"{fmt.cell_keys(keys)} at {new.cell.text}")

    def _stated(self, change: Change, line: int, keys: cells.Keys, near: PrintedValue) -> PrintedValue:
        """A cell whose source is a line of manual.yaml. It belongs to the page of the cell `near` it."""
        text = (
            change.value
            if isinstance(change.value, str)
            else fmt.significant(change.value or 0, 15, thousands=False)
        )
        value = text if self.spec.value.type == "text" else printed.number(text)
        if _lacks_percent_sign(text, value, near):
            raise ManualError(
                f"the table has {near.cell.text} there, and {text} is {fmt.label(100 * float(value or 0))}%: "
                "write the value with its % sign"
            )
        address = f"line {line}"
        places = {
            name: KeyPlace(*near.places[name][:3], None, fmt.label(label), address=address)
            for name, label in keys.items()
        }
        cell = pdf.Cell(text, address=address)
        new = PrintedValue(dict(keys), places, cell, value, None, (0, line), filing=cells.STATED)
        was = near.value if near.replaced is None else near.replaced
        return replace(new, home=cells.home_of(near), replaced=None if change.add else was)

    def _lacks(self, keys: dict[str, Label | None], change: Change) -> str:
        identify, hint = cells.identifier_of(self.spec), ""
        for name, label in keys.items():
            held = dict.fromkeys(each.keys[name] for each in self.values if cells.rates(each))
            if identify({name: label}) not in {identify({name: each}) for each in held}:
                labels = [fmt.label(each) for each in held]
                hint = (
                    suggestion(fmt.label(label), labels)
                    or f"; its {name} is one of {fmt.first_few(labels, 8, '; ')}."
                )
        return (
            f"{self.name} has no {fmt.cell_keys(keys)}{hint or '.'}"
            + " For a new cell, say `add: true`" * (not change.drop)
        )

    def _tell(self, what: str, examples: str = "") -> None:
        self.account.append(f"{what}: {examples}" if examples else what)

    def _tell_of(self, what: str, values: Sequence[PrintedValue]) -> None:
        if values:
            self._tell(f"{fmt.number(len(values))} {what}", cells.listed_keys(values))


def finding_at(at: PrintedValue, severity: Severity, table: str, message: str) -> Finding:
    return Finding(severity, table, AMENDMENT, message, at.page, filing=at.filing, address=at.cell.address)


def _lacks_percent_sign(text: str, value: float | str | None, near: PrintedValue) -> bool:
    """Whether `12` seems to be meant as 12%, to judge by the cell that it replaces or joins."""
    if (
        "%" in text
        or "%" not in near.cell.text
        or not isinstance(value, float)
        or isinstance(near.value, str)
    ):
        return False
    return abs(value) > max(1, _FAR_LARGER * abs(near.value or 0))


def _differs(old: PrintedValue, new: PrintedValue) -> bool:
    return old.value != new.value or (new.value is None and old.cell.text != new.cell.text)
