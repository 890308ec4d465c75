"""Corrections to printed cells. Each applies only while the filing still prints what it quotes."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from ratemill import formatting as fmt
from ratemill.findings import Finding
from ratemill.manual import printed
from ratemill.manual.cell_text import read_key
from ratemill.manual.check_spec import Label
from ratemill.manual.printed_values import PrintedValue
from ratemill.manual.table_spec import Key, TableSpec
from ratemill.schema import Model

_MOST_QUOTED = 12  # texts that the warning for a stale erratum lists


def _quoted(given: object) -> object:
    texts = given if isinstance(given, list | tuple) else [given]
    if not all(isinstance(text, str) for text in texts):
        raise ValueError('put the text in quotes, exactly as it is printed: "25.20"')
    return texts


class Erratum(Model):
    """One correction. Give exactly one of `value`, `rekey` and `drop`."""

    table: str
    keys: dict[str, Label] = {}
    """The cell's keys as printed. Some may be left out, so long as only one printed row fits."""
    printed: Annotated[
        tuple[str, ...], BeforeValidator(_quoted, json_schema_input_type=str | list[str]), Field(min_length=1)
    ]
    """The cell's text, or that of several cells of one row. `""` is a blank."""
    value: Label | None = None
    """The cell's right value."""
    rekey: dict[str, Label] = {}
    """The right keys, for every cell that stands under the same misprinted key."""
    drop: Literal[True] | None = None
    """The cells do not belong in the table."""
    reason: str = Field(min_length=1)

    @model_validator(mode="after")
    def _does_one_thing(self) -> Self:
        if (self.value is not None) + bool(self.rekey) + bool(self.drop) != 1:
            raise ValueError("give exactly one of value, rekey and drop")
        if self.value is not None and len(self.printed) > 1:
            raise ValueError("a value corrects one cell, so give one printed text")
        return self


class Review(Model):
    """A table that has been compared with its pages, which ends the reader's doubts about it."""

    table: str
    content: str
    """As the warning gives it. The review lapses when the table changes."""


class Errata(Model):
    """`errata.yaml`"""

    errata: tuple[Erratum, ...] = ()
    reviewed: tuple[Review, ...] = ()


def correct(
    printed_values: Sequence[PrintedValue], spec: TableSpec, errata: Sequence[Erratum]
) -> Iterator[Finding]:
    """Apply one table's errata to its printed values, and yield a finding for each that cannot be applied.

    All are matched against the print before any is applied, so their order does not matter.
    """
    for erratum, (near, rows) in [(each, _matches(printed_values, spec, each)) for each in errata]:
        if len(rows) == 1 and (erratum.value is None or len(rows[0]) == 1):
            _apply(erratum, rows[0], printed_values, spec)
        else:
            yield _not_applied(erratum, near, ambiguous=bool(rows))


def _matches(
    printed_values: Sequence[PrintedValue], spec: TableSpec, erratum: Erratum
) -> tuple[list[PrintedValue], list[list[PrintedValue]]]:
    """The values with the erratum's keys, and the quoted cells of each row that prints all its texts."""
    near = [
        each
        for each in printed_values
        if all(_is_key(label, each, name, spec.keys[name]) for name, label in erratum.keys.items())
    ]
    quoted, rows = set(map(printed.plain, erratum.printed)), dict[tuple[int, int], list[PrintedValue]]()
    for each in near:
        if printed.plain(each.cell.text) in quoted:
            rows.setdefault(each.row, []).append(each)
    whole = [row for row in rows.values() if {printed.plain(each.cell.text) for each in row} == quoted]
    if erratum.drop and len(whole) > 1 and all(_same_print(row, whole[0]) for row in whole):
        return near, whole[-1:]
    return near, whole


def _same_print(row: Sequence[PrintedValue], other: Sequence[PrintedValue]) -> bool:
    return [each.keys for each in row] == [each.keys for each in other]


def _is_key(label: Label, value: PrintedValue, name: str, key: Key) -> bool:
    held = value.keys[name]
    return printed.same_label(label, value.places[name].text if held is None else held) or (
        held is not None and held == as_key(label, key)
    )


def as_key(label: Label, key: Key) -> Label | None:
    """A label from YAML as the table holds it; None if it cannot be a key of this type."""
    if key.type == "number" and isinstance(label, float):
        return label
    text = label if isinstance(label, str) else fmt.significant(label, thousands=False)
    return read_key(text, key.model_copy(update={"labels": {}, "pattern": None}))


def _apply(
    erratum: Erratum, cells: Sequence[PrintedValue], printed_values: Sequence[PrintedValue], spec: TableSpec
) -> None:
    for name, label in erratum.rekey.items():
        places = {cell.places[name] for cell in cells}
        for each in printed_values:
            if each.places[name] in places:
                each.keys[name], each.erratum = as_key(label, spec.keys[name]), erratum.reason
                key_cell = (each.places[name].row, each.places[name].column)
                each.doubts = tuple(doubt for doubt in each.doubts if (doubt.row, doubt.column) != key_cell)
    for cell in () if erratum.rekey else cells:
        cell.erratum, cell.dropped = erratum.reason, bool(erratum.drop)
        cell.value, cell.is_corrected = erratum.value, True
        if spec.value.type == "text" and isinstance(erratum.value, float):
            cell.value = fmt.significant(erratum.value, thousands=False)


def _not_applied(erratum: Erratum, near: Sequence[PrintedValue], *, ambiguous: bool) -> Finding:
    quoted = ", ".join(map(repr, erratum.printed))
    start = f"the erratum for {quoted} at {fmt.cell_keys(erratum.keys)}"
    if ambiguous:
        message = f"{start} fits more than one cell, and is not applied: give more of its keys"
    else:
        texts = fmt.first_few([repr(each.cell.text) for each in near], _MOST_QUOTED)
        now = f"the filing now prints {texts} there" if near else "the filing has no such cell"
        message = f"{start} is stale, and is not applied: {now}. Update or remove it in errata.yaml"
    page, filing = (near[0].page, near[0].filing) if near else (None, None)
    return Finding(
        "error" if ambiguous else "warning",
        erratum.table,
        "erratum",
        message,
        page,
        erratum.printed[0],
        filing=filing,
        address=near[0].cell.address if near else None,
    )
