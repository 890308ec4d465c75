"""The rows of a roll-up, each joined to its parent."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import prod

import polars as pl

from ratemill import formatting as fmt
from ratemill.errors import ManualError, suggestion
from ratemill.inputs import ROW
from ratemill.manual import Manual
from ratemill.manual.model import filing_column
from ratemill.manual.worksheet_spec import Keep, Rollup
from ratemill.schema import Column
from ratemill.worksheet.plan import FAULT, Plan
from ratemill.worksheet.scope import Binding, Peers, Scope

PARENT = "#parent"
"""Position of the row being rated; a roll-up's rows carry it too."""
MAX_TABLE_ROWS = 100_000
"""That roll-ups over tables, one inside another, may visit for each row."""
_EXACT_BELOW = 2.0**53  # from here on, two whole numbers may be the same float


@dataclass(frozen=True)
class RolledRows:
    plan: Plan
    scope: Scope
    applies: pl.Expr | None
    """Which parents are rolled up."""
    parent_key: str | None
    """The column that ties each row to its parent; None when there are known to be no rows."""


def input_columns(columns: Mapping[str, Column], prefix: str = "") -> list[pl.Expr]:
    """An input's columns as steps see them: blanks take their default, and every number is a float."""
    found = []
    for name, declared in columns.items():
        value = pl.col(name)
        if declared.default is not None:
            value = value.fill_null(pl.lit(declared.default).cast(declared.dtype))
        found.append((value.cast(pl.Float64) if declared.dtype.is_numeric() else value).alias(prefix + name))
    return found


def open_rows(
    plan: Plan,
    step: Rollup,
    scope: Scope,
    applies: pl.Expr | None,
    manual: Manual,
    children: Mapping[str, pl.LazyFrame],
) -> RolledRows:
    """The rows of a child input or of a table, each beside its parent's values.

    With `by`, there is one for each key. Inside such a roll-up, the same child has only that key's rows.
    """
    over, outer_keys = step.over, scope.split.get(step.over, {})
    _check(over, scope, manual, children)
    _check_keys(step, scope, manual, children)
    prefix = f"{scope.prefix}{over}{len(plan.rollups)}/"
    split = {child: keys for child, keys in scope.split.items() if child != over}
    if step.by:
        split[over] = outer_keys | {name: prefix + name for name in step.by}
    inner = replace(scope.inner(prefix, None), rolled=(*scope.rolled, over), split=split)
    no_rows = (applies is not None and plan.never(applies)) or (
        over in children and children[over].head(1).collect().is_empty()
    )
    parent_key = prefix + PARENT if scope.rolled else PARENT
    if no_rows:
        parents = pl.LazyFrame(schema=plan.schema)
    else:
        if scope.rolled:  # several of these rows may belong to one row being rated
            plan.frame, plan.schema[parent_key] = plan.frame.with_row_index(parent_key), pl.UInt32()
        plan.frame = plan.frame.cache()
        parents = plan.frame if applies is None else plan.frame.filter(applies)

    if over in children:
        spec = manual.spec.inputs[over]
        names = [*step.by] or [name for name in spec.columns if name != spec.id]
        own = children[over].select(*input_columns(spec.columns, prefix), pl.col(ROW).alias(prefix + ROW))
        private = spec.table(over).private
        key = manual.spec.inputs[spec.parent or over].id
        shared = [prefix + name for name in (spec.id, *outer_keys)]
        if step.by:  # each key is known by its first row
            keys = [*shared, *(prefix + name for name in step.by)]
            own = own.group_by(keys).agg(pl.col(prefix + ROW).min()).sort(prefix + ROW)
        frame = own.join(
            parents,
            left_on=shared,
            right_on=[key, *outer_keys.values()],
            maintain_order="left",
            coalesce=False,
        )
    else:
        table = manual.tables[over]
        names = table.columns[: table.columns.index("value") + 1]
        private = set()
        own = _once(table, names, filing_column(manual.spec.tables[over])).select(
            pl.col(*names, "cell").name.prefix(prefix)
        )
        frame = parents.join(own, how="cross")
    for name in names:
        inner.bind(name, None, Binding(prefix + name, name if over in children else None, name in private))

    rows = Plan(frame.drop(FAULT), plan.schema | dict(own.collect_schema()), provenance=plan.provenance)
    rows.fixed |= plan.fixed
    for name in step.by:
        rows.fail(pl.col(prefix + name).is_null(), name, None, pl.lit(f"{name} is blank: fill it in"))
        refuse_inexact_key(rows, prefix + name, pl.lit(True), name, name)
    row = prefix + (ROW if over in children else "cell")
    peers = Peers(PARENT if no_rows else parent_key, {name: prefix + name for name in names}, row)
    inner = replace(inner, peers=peers)
    if no_rows:  # the steps are still added, for their names and types, but they look nothing up
        inner = replace(inner, guard=rows.put(f"{prefix}#never", pl.lit(False)))
    return RolledRows(rows, inner, applies, None if no_rows else parent_key)


def _once(table: pl.DataFrame, names: list[str], filing: str) -> pl.LazyFrame:
    """Without the rows that another filing has given already, as a second copy of a file does."""
    if filing not in table or table[filing].n_unique() < 2:
        return table.lazy()
    return table.filter(pl.col(filing).eq_missing(pl.col(filing).first().over(names))).lazy()


def refuse_inexact_key(plan: Plan, column: str, applies: pl.Expr, name: str, source: str | None) -> None:
    """Reject a key that is a number too long to be told from its neighbours."""
    if plan.schema[column].is_float():
        reason = pl.lit(f"{name} has too many digits for a number: declare it as text")
        plan.fail(applies & (pl.col(column).abs() >= _EXACT_BELOW), source, None, reason)


def _check(over: str, scope: Scope, manual: Manual, children: Mapping[str, pl.LazyFrame]) -> None:
    known = [*children, *manual.tables]
    if over not in known:
        raise ManualError(f"'{over}' is neither a child of the input nor a table{suggestion(over, known)}")
    if over in children and over in scope.rolled and over not in scope.split:
        raise ManualError(f"{over} is rolled up inside its own roll-up: total it beforehand")
    if (
        prod(len(manual.tables[name]) for name in (*scope.rolled, over) if name not in children)
        > MAX_TABLE_ROWS
    ):
        most = fmt.count(MAX_TABLE_ROWS, "row")
        raise ManualError(f"the roll-up visits more than {most} of tables for each row")


def _check_keys(step: Rollup, scope: Scope, manual: Manual, children: Mapping[str, pl.LazyFrame]) -> None:
    if step.over not in children:
        if step.by:
            raise ManualError(f"`by` splits a child input, and {step.over} is a table: take `by` out")
        return
    spec = manual.spec.inputs[step.over]
    used = [spec.id, *scope.split.get(step.over, ())]
    for name in step.by:
        if name not in spec.columns:
            hint = suggestion(name, spec.columns) or f"; `by` takes its columns: {', '.join(spec.columns)}"
            raise ManualError(f"{step.over} has no column '{name}'{hint}")
        if name in used:
            raise ManualError(f"the rows of {step.over} are already split by {name}: take it out of `by`")
        used.append(name)
    for other, keys in scope.split.items():
        shared = [name for name in keys if other != step.over and name in spec.columns]
        if shared and not any(isinstance(each, Keep) for each in step.steps):
            raise ManualError(
                f"only {other} is split by {shared[0]} here, so this would take the rows of {step.over} of "
                f"every {shared[0]}: copy the key to a step above, and `keep` the rows that match it"
            )
