"""A block: the rows to rate, with the child rows that belong to them."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from ratemill import inputs
from ratemill.errors import InputError
from ratemill.inputs import ROW, Rows, Settings
from ratemill.manual import Manual
from ratemill.manual.worksheet_spec import InputSpec


@dataclass(frozen=True)
class Block:
    rows: Rows
    children: dict[str, Rows]


def declared_inputs(editions: Sequence[Manual]) -> dict[str, InputSpec]:
    """The inputs of all editions together. A column is required only if every edition requires it."""
    merged = {}
    for name in dict.fromkeys(name for edition in editions for name in edition.spec.inputs):
        specs = [edition.spec.inputs[name] for edition in editions if name in edition.spec.inputs]
        columns = {column: declared for spec in specs for column, declared in spec.columns.items()}
        for column, declared in columns.items():
            if not all(column in spec.columns and spec.columns[column].required for spec in specs):
                columns[column] = declared.model_copy(update={"optional": True})
        merged[name] = specs[-1].model_copy(update={"columns": columns})
    return merged


def read_block(folder: Path, specs: dict[str, InputSpec], name: str, settings: Settings) -> Block | None:
    """Read an input and its children from a line's folder; None if there are no such files."""
    family = {child: spec for child, spec in specs.items() if name in (child, spec.parent)}
    found = {
        each: rows
        for each, spec in family.items()
        if (rows := inputs.read(folder, spec.table(f"{folder.name}.{each}"), settings))
    }
    if not found:
        return None
    if missing := [
        each for each, spec in family.items() if each not in found and (each == name or not spec.optional)
    ]:
        present = next(iter(found.values())).file
        raise InputError(f"{present} needs {folder.name}/{missing[0]}.csv (or .xlsx or .parquet) beside it")
    return link(found.pop(name), found)


def link(rows: Rows, children: dict[str, Rows]) -> Block:
    """Reject child rows that have no parent, and parents with a bad child row: a part would misprice them."""
    key = rows.table.id or ""
    known = pl.concat([rows.frame[key].cast(pl.String), rows.rejects["id"]]).implode()
    linked = {}
    for name, child in children.items():
        first_bad = child.rejects.unique("id", keep="first", maintain_order=True).select(
            "id", "column_name", "value", reason=pl.format("{} row {}: {}", "file", "row", "reason")
        )
        ids = rows.frame.select(ROW, id=pl.col(key).cast(pl.String))
        rows = rows.without(ids.join(first_bad, on="id").drop("id"))
        parent = child.table.id or ""
        orphan = ~pl.col(parent).cast(pl.String).is_in(known)
        linked[name] = child.reject(orphan, parent, f"{parent} is not in {rows.file}")
    return Block(rows, linked)
