"""A roll-up: join rows to their parents, and once their steps are added, total them."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from math import prod

import polars as pl

from ratemill import formatting as fmt
from ratemill.errors import ManualError, suggestion
from ratemill.inputs import ROW
from ratemill.manual import Manual
from ratemill.manual.worksheet_spec import Calculation, Rollup
from ratemill.schema import Column
from ratemill.worksheet.plan import FAULT, Plan, RollupPlan, Total
from ratemill.worksheet.scope import Binding, Scope, for_tier, tier_name

PARENT = "#parent"
"""Position of the row being rated; a roll-up's rows carry it too."""
MAX_TABLE_ROWS = 100_000
"""That roll-ups over tables, one inside another, may visit for each row."""
_COUNT = "#rows"
_OF_NO_ROWS = {"sum": 0.0, "product": 1.0, "min": None, "max": None}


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
    over: str,
    scope: Scope,
    applies: pl.Expr | None,
    manual: Manual,
    children: Mapping[str, pl.LazyFrame],
) -> RolledRows:
    """The rows of a child input or of a table, each beside its parent's values."""
    _check(over, scope, manual, children)
    prefix = f"{scope.prefix}{over}{len(plan.rollups)}/"
    inner = replace(scope.inner(prefix, None), rolled=(*scope.rolled, over))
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
        names = [name for name in spec.columns if name != spec.id]
        own = children[over].select(*input_columns(spec.columns, prefix), pl.col(ROW).alias(prefix + ROW))
        private = spec.table(over).private
        key = manual.spec.inputs[spec.parent or over].id
        frame = own.join(
            parents, left_on=prefix + spec.id, right_on=key, maintain_order="left", coalesce=False
        )
    else:
        table = manual.tables[over]
        names = table.columns[: table.columns.index("value") + 1]
        private = set()
        own = table.lazy().select(pl.col(*names, "cell").name.prefix(prefix))
        frame = parents.join(own, how="cross")
    for name in names:
        inner.bind(name, None, Binding(prefix + name, name if over in children else None, name in private))

    rows = Plan(frame.drop(FAULT), plan.schema | dict(own.collect_schema()), provenance=plan.provenance)
    rows.fixed |= plan.fixed
    if no_rows:  # the steps are still added, for their names and types, but they look nothing up
        inner = replace(inner, guard=rows.put(f"{prefix}#never", pl.lit(False)))
    return RolledRows(rows, inner, applies, None if no_rows else parent_key)


def _check(over: str, scope: Scope, manual: Manual, children: Mapping[str, pl.LazyFrame]) -> None:
    known = [*children, *manual.tables]
    if over not in known:
        raise ManualError(f"'{over}' is neither a child of the input nor a table{suggestion(over, known)}")
    if over in children and over in scope.rolled:
        raise ManualError(f"{over} is rolled up inside its own roll-up: total it beforehand")
    if (
        prod(len(manual.tables[name]) for name in (*scope.rolled, over) if name not in children)
        > MAX_TABLE_ROWS
    ):
        most = fmt.count(MAX_TABLE_ROWS, "row")
        raise ManualError(f"the roll-up visits more than {most} of tables for each row")


def needs_rows(step: Rollup, manual: Manual) -> bool:
    """Whether a roll-up is over a required child, and no formula asks if its totals are zero or blank."""
    child = manual.spec.inputs.get(step.over)
    if child is None or child.optional or not child.parent:
        return False
    name = rf"\b(?:{'|'.join(each for method in _OF_NO_ROWS for each in getattr(step, method))})"
    tiers = "|".join({tier for each in manual.spec.worksheets.values() for tier in each.tiers})
    name += rf"(?:_(?:{tiers}))?\b"
    asks = rf"(?i){name}\s*(?:(?:[<>!]?=|<?>)\s*0(?![.\d])|(?:<|>=)\s*1(?![.\d])|IS\b)|COALESCE\(\s*{name}"
    formulas = (
        str(formula)
        for worksheet in manual.spec.worksheets.values()
        for each in worksheet.steps
        for formula in (each.formulas if isinstance(each, Calculation) else [getattr(each, "when", "")])
    )
    return not any(re.search(asks, formula) for formula in formulas)


def total(plan: Plan, step: Rollup, scope: Scope, rows: RolledRows) -> pl.Expr:
    """Give each parent its totals, and the first fault among its rows. Returns whether it has no rows."""
    totals = [*_totals(step, scope, rows)]
    prefix = rows.scope.prefix
    if rows.parent_key:
        fault = pl.col(FAULT)
        if plan.provenance and prefix + ROW in rows.plan.schema:
            cited = pl.format(f"{step.over} row {{}}: {{}}", prefix + ROW, pl.field("reason")).alias("reason")
            fault = pl.col(rows.plan.keep(pl.when(fault.is_not_null()).then(fault.struct.with_fields(cited))))
        grouped = rows.plan.frame.group_by(rows.parent_key).agg(
            *(getattr(pl.col(each.term), each.method)().alias(each.column) for each in totals),
            fault.first(ignore_nulls=True).alias(prefix + FAULT),
            pl.len().alias(prefix + _COUNT),
        )
        plan.frame = plan.frame.join(grouped, on=rows.parent_key, how="left", maintain_order="left")
        plan.schema[prefix + _COUNT] = pl.UInt32()
        plan.inherit(pl.col(prefix + FAULT))
    for each in totals:
        dtype = plan.schema[each.column] = rows.plan.schema[each.term]
        value = pl.lit(_OF_NO_ROWS[each.method], dtype)
        if rows.parent_key:
            value = pl.col(each.column).fill_null(value)
        result = plan.put(each.column, value if rows.applies is None else pl.when(rows.applies).then(value))
        if rows.parent_key and each.method in ("sum", "product"):
            plan.fail(~result.is_finite(), None, None, pl.lit(f"{each.name} is not a finite number"))
        # The least or greatest value is one row's own. A sum or product is the group's.
        private = each.method in ("min", "max") and rows.scope.is_private(each.formula, each.tier)
        scope.bind(each.name, each.tier, Binding(each.column, private=private))
    plan.totals += totals
    in_call = bool(scope.prefix) and not scope.rolled
    applies = None if rows.applies is None else rows.applies.meta.output_name()
    plan.rollups.append(RollupPlan(step.over, prefix, rows.plan, in_call, applies))
    empty = pl.col(prefix + _COUNT).is_null() if rows.parent_key else pl.lit(True)
    return empty if rows.applies is None else rows.applies & empty


def _totals(step: Rollup, scope: Scope, rows: RolledRows) -> Iterator[Total]:
    plan, inner = rows.plan, rows.scope
    for method, of_no_rows in _OF_NO_ROWS.items():
        for name, each in getattr(step, method).items():
            for tier in inner.tiers_of(each):
                term = plan.keep(
                    inner.compile(
                        plan, each, tier, name, inner.guard, "value" if of_no_rows is None else "term"
                    )
                )
                if of_no_rows is not None:  # a blank term would drop out of the total unnoticed
                    reason = pl.lit(f"{name} has no value")
                    plan.fail(pl.col(term).is_null(), inner.source(each, tier), None, reason)
                column = scope.prefix + tier_name(name, tier)
                yield Total(
                    name, tier, column, method, for_tier(each, tier), plan, term, inner.columns(each, tier)
                )
