"""A block: the rows to rate, with the child rows that belong to them."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

import polars as pl

from ratemill.formatting import count, first_few
from ratemill.inputs import Rows
from ratemill.manual import Manual
from ratemill.manual.worksheet_spec import InputSpec, referred, with_referred_columns
from ratemill.rating.files import BlockFiles


@dataclass(frozen=True)
class Block:
    rows: Rows
    children: dict[str, Rows]
    borrowed: dict[str, pl.DataFrame] = field(default_factory=dict)
    """Children of the inputs that the rows refer to. They are counted and stored with their own parents."""

    @property
    def family(self) -> dict[str, pl.DataFrame]:
        """All that a worksheet may roll up."""
        return self.borrowed | {name: child.frame for name, child in self.children.items()}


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


def read_block(files: BlockFiles, specs: Mapping[str, InputSpec]) -> Block:
    """Type an input and its children, and put beside each row the columns that it refers to."""
    found = {each: source.read() for each, source in files.sources.items()}
    block = link(found.pop(files.name), found, optional=[each for each in found if specs[each].optional])
    for other, spec in referred(specs, files.name).items():
        theirs = files.referred.get(other)
        wanted = read_block(theirs.only(block.rows.frame[spec.id].cast(pl.String)), specs) if theirs else None
        block = _refer(block, wanted, spec, f"{files.line}/{other}")
    return replace(
        block,
        rows=replace(block.rows, table=with_referred_columns(specs, files.name).table(block.rows.table.name)),
    )


def link(rows: Rows, children: dict[str, Rows], *, optional: Collection[str] = ()) -> Block:
    """Reject child rows that have no parent, and parents with a bad child row: a part would misprice them.

    In an `optional` child, rows that have no parent stay, to be rolled up by nothing, and raise one warning.
    """
    if not children:
        return Block(rows, {})
    key = rows.table.id or ""
    known = pl.concat([rows.frame[key].cast(pl.String), rows.rejects["id"]]).to_frame("id")
    linked = {}
    for name, child in children.items():
        rows = rows.reject_related(child, key=key)
        parent = child.table.id or ""
        ids = child.frame[parent].cast(pl.String)
        runs = ids.filter((ids != ids.shift()).fill_null(True))  # one group's rows mostly stand together
        strays = runs.to_frame("id").join(known, on="id", how="anti").to_series()
        if strays.is_empty():
            linked[name] = child
            continue
        orphan = pl.col(parent).cast(pl.String).is_in(strays.implode())
        cause = f"{parent} is not in {rows.file}"
        linked[name] = (
            _warn_ignored(child, parent, orphan, cause)
            if name in optional
            else child.reject(orphan, parent, cause)
        )
    return Block(rows, linked)


def _refer(block: Block, other: Block | None, spec: InputSpec, file: str) -> Block:
    """Put the other input's columns beside each row. Rows that it lacks are set aside, with one warning."""
    rows, key = block.rows, spec.id
    theirs = other.rows.frame if other else spec.table(file).empty()
    if other:
        rows, file = rows.reject_related(other.rows, key=key), other.rows.file
    absent = ~pl.col(key).is_in(theirs[key].implode()).fill_null(False)
    rows = _warn_ignored(rows, key, absent, f"{key} is not in {file}")
    added = [column for column in spec.columns if column not in rows.frame]
    frame = rows.frame.join(theirs.select(key, *added), on=key, maintain_order="left")
    rows = replace(rows, frame=frame, rows_in=rows.rows_in - rows.frame.filter(absent).height)
    return Block(rows, block.children, block.borrowed | (other.family if other else {}))


def _warn_ignored(rows: Rows, key: str, orphan: pl.Expr, cause: str) -> Rows:
    ids = rows.frame.filter(orphan)[key].cast(pl.String).fill_null("(blank)")
    if ids.is_empty():
        return rows
    named = first_few(ids.unique(maintain_order=True))
    counted = count(len(ids), "row is", "rows are")
    return rows.warn("ignored_rows", f"{counted} ignored, as the {cause}: {named}")
