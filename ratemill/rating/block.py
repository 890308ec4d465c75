"""A block: the rows to rate, with the child rows that belong to them."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import polars as pl

from ratemill import inputs
from ratemill.audit import FINDINGS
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
    """Read an input and its children from a line's folder; None if only optional children are there."""
    family = {child: spec for child, spec in specs.items() if name in (child, spec.parent)}
    found = {
        each: rows
        for each, spec in family.items()
        if (rows := inputs.read(folder, spec.table(f"{folder.name}.{each}"), settings))
    }
    if not is_complete(folder, specs, name, {each: rows.file for each, rows in found.items()}):
        return None
    return link(found.pop(name), found, optional=[each for each, spec in family.items() if spec.optional])


def is_complete(folder: Path, specs: Mapping[str, InputSpec], name: str, files: Mapping[str, str]) -> bool:
    """Whether the inputs that have `files` make a block. Optional children alone do not; half is an error."""
    needed = [name, *(child for child, spec in specs.items() if spec.parent == name and not spec.optional)]
    present = [files[each] for each in needed if each in files]
    if present and (missing := [each for each in needed if each not in files]):
        raise InputError(
            f"{present[0]} needs {folder.name}/{missing[0]}.csv (or .xlsx or .parquet) beside it"
        )
    return bool(present)


def link(rows: Rows, children: dict[str, Rows], *, optional: Collection[str] = ()) -> Block:
    """Reject child rows that have no parent, and parents with a bad child row: a part would misprice them.

    In an `optional` child, rows that have no parent stay, to be rolled up by nothing, and raise one warning.
    """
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
        cause = f"{parent} is not in {rows.file}"
        linked[name] = (
            _ignore(child, orphan, cause) if name in optional else child.reject(orphan, parent, cause)
        )
    return Block(rows, linked)


def _ignore(child: Rows, orphan: pl.Expr, cause: str) -> Rows:
    ids = child.frame.select(pl.col(child.table.id or "").filter(orphan).cast(pl.String)).to_series()
    if ids.is_empty():
        return child
    distinct = ids.unique(maintain_order=True)
    named = ", ".join(distinct.head(3)) + (f" and {len(distinct) - 3:,} more" if len(distinct) > 3 else "")
    count = "1 row is" if len(ids) == 1 else f"{len(ids):,} rows are"
    finding = {
        "severity": "warning",
        "table_name": child.table.name,
        "check_name": "ignored_rows",
        "message": f"{child.file}: {count} ignored, as the {cause}: {named}",
    }
    return replace(child, findings=pl.concat([child.findings, FINDINGS.conform(pl.DataFrame([finding]))]))
