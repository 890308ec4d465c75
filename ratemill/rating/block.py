"""A block: the rows to rate, with the child rows that belong to them."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace

import polars as pl

from ratemill import formatting as fmt
from ratemill.audit import FINDINGS
from ratemill.inputs import ROW, Rows, child_warnings
from ratemill.manual import ManualSpec
from ratemill.manual.worksheet_spec import InputSpec, children_of, referred, with_referred_columns
from ratemill.outcome import Outcome
from ratemill.rating.files import BlockFiles


@dataclass(frozen=True)
class Block:
    rows: Rows
    children: dict[str, Rows]
    referred_children: dict[str, pl.DataFrame] = field(default_factory=dict)
    """Children of the inputs that the rows refer to. They are counted and stored with their own parents."""

    @property
    def child_frames(self) -> dict[str, pl.DataFrame]:
        """All that a worksheet may roll up."""
        return self.referred_children | {name: child.frame for name, child in self.children.items()}


def declared_inputs(editions: Iterable[ManualSpec]) -> dict[str, InputSpec]:
    """The inputs of all editions together, given oldest first.

    A column is required only if every edition requires it, and private if any edition says so.
    """
    by_name: dict[str, list[InputSpec]] = {}
    for edition in editions:
        for name, spec in edition.inputs.items():
            by_name.setdefault(name, []).append(spec)
    merged = {}
    for name, specs in by_name.items():
        columns = {column: declared for spec in specs for column, declared in spec.columns.items()}
        for column, declared in columns.items():
            versions = [spec.columns.get(column) for spec in specs]
            optional = declared.optional or not all(each and each.required for each in versions)
            private = any(each and each.private for each in versions)
            columns[column] = declared.model_copy(update={"optional": optional, "private": private})
        merged[name] = specs[-1].model_copy(update={"columns": columns})
    return merged


def inputs_read(specs: Mapping[str, InputSpec], rated: Collection[str]) -> list[str]:
    """The inputs that are rated, those that they refer to, and the children of both."""
    read = {each for name in rated for each in (name, *specs[name].refers, *children_of(specs, name))}
    return [name for name in specs if name in read]


def read_block(files: BlockFiles, specs: Mapping[str, InputSpec]) -> Block:
    """Type an input and its children, and put beside each row the columns that it refers to."""
    found = {name: file.read() for name, file in files.opened.items()}
    block = link(found.pop(files.name), found, optional=[each for each in found if specs[each].optional])
    for other, spec in referred(specs, files.name).items():
        other_files = files.referred.get(other)
        ids = block.rows.frame[spec.id].cast(pl.String)
        other_block = read_block(other_files.only(ids), specs) if other_files else None
        block = _join_referred(block, other_block, spec, f"{files.line}/{other}")
    return replace(
        block,
        rows=replace(block.rows, table=with_referred_columns(specs, files.name).table(block.rows.table.name)),
    )


def add_child_warnings(outcome: Outcome, files: BlockFiles) -> None:
    """Warn under each id whose child rows are in doubt. The files must be whole, not a shard."""
    for child in files.children.values():
        outcome.add(FINDINGS, child_warnings(files.opened[files.name], child))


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
        orphans = runs.to_frame("id").join(known, on="id", how="anti").to_series()
        if orphans.is_empty():
            linked[name] = child
            continue
        orphan = pl.col(parent).cast(pl.String).is_in(orphans.implode())
        cause = f"{parent} is not in {rows.file}"
        linked[name] = (
            _warn_ignored(child, parent, orphan, cause, private=key in rows.table.private)
            if name in optional
            else child.reject(orphan, parent, cause)
        )
    return Block(rows, linked)


def _join_referred(block: Block, other: Block | None, spec: InputSpec, file: str) -> Block:
    """Put the other input's columns beside each row. Rows that it lacks are set aside, with one warning."""
    rows, key = block.rows, spec.id
    other_rows = other.rows.frame if other else spec.table(file).empty()
    if other:
        rows, file = rows.reject_related(other.rows, key=key), other.rows.file
    absent = ~pl.col(key).is_in(other_rows[key].implode()).fill_null(False)
    rows = _warn_ignored(
        rows, key, absent, f"{key} is not in {file}", private=key in spec.table(file).private
    )
    added = [column for column in spec.columns if column not in rows.frame]
    frame = rows.frame.join(other_rows.select(key, *added), on=key, maintain_order="left")
    rows = replace(rows, frame=frame, rows_in=rows.rows_in - rows.frame.filter(absent).height)
    return Block(rows, block.children, block.referred_children | (other.child_frames if other else {}))


def _warn_ignored(rows: Rows, key: str, orphan: pl.Expr, cause: str, *, private: bool) -> Rows:
    """Name the ignored rows by their `key`, or by their numbers if it is private here or where it points."""
    ignored = rows.frame.filter(orphan)
    if ignored.is_empty():
        return rows
    if private or key in rows.table.private:
        named = f"{'row' if ignored.height == 1 else 'rows'} {fmt.first_few(ignored[ROW])}"
    else:
        named = fmt.first_few(ignored[key].cast(pl.String).fill_null("(blank)").unique(maintain_order=True))
    counted = fmt.count(ignored.height, "row is", "rows are")
    return rows.warn("ignored_rows", f"{counted} ignored, as the {cause}: {named}")
