"""Total the rows of a roll-up for their parents, once their steps are added."""

import re
from collections.abc import Iterator
from typing import Literal

import polars as pl

from ratemill.inputs import ROW
from ratemill.manual import Manual
from ratemill.manual.worksheet_spec import Calculation, Rollup
from ratemill.worksheet.plan import FAULT, WITHHELD, Plan, RollupPlan, Total
from ratemill.worksheet.rollup import RolledRows
from ratemill.worksheet.scope import Binding, Scope, for_tier, tier_name

OF_NO_ROWS = {"sum": 0.0, "product": 1.0, "min": None, "max": None}
_COUNT = "#rows"


def needs_rows(step: Rollup, manual: Manual) -> bool:
    """Whether a roll-up is over a required child, and no formula asks if its totals are zero or blank."""
    child = manual.spec.inputs.get(step.over)
    if child is None or child.optional or not child.parent:
        return False
    name = rf"\b(?:{'|'.join(each for method in OF_NO_ROWS for each in getattr(step, method))})"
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
            cited = _cited(step, rows).alias("reason")
            fault = pl.col(rows.plan.keep(pl.when(fault.is_not_null()).then(fault.struct.with_fields(cited))))
        in_any_order = bool(step.by or scope.split) or any(
            line.ranking or line.keep for line in rows.plan.lines
        )
        grouped = rows.plan.frame.group_by(rows.parent_key).agg(
            *(_totalled(each, in_any_order=in_any_order) for each in totals),
            fault.first(ignore_nulls=True).alias(prefix + FAULT),
            pl.len().alias(prefix + _COUNT),
        )
        plan.frame = plan.frame.join(grouped, on=rows.parent_key, how="left", maintain_order="left")
        plan.schema[prefix + _COUNT] = pl.UInt32()
        plan.inherit(pl.col(prefix + FAULT))
    for each in totals:
        dtype = plan.schema[each.column] = rows.plan.schema[each.term]
        value = pl.lit(OF_NO_ROWS[each.method], dtype)
        if rows.parent_key:
            value = pl.col(each.column).fill_null(value)
        result = plan.put(each.column, value if rows.applies is None else pl.when(rows.applies).then(value))
        if rows.parent_key and each.method in ("sum", "product"):
            plan.fail(~result.is_finite(), None, None, pl.lit(f"{each.name} is not a finite number"))
        # The least or greatest value is one row's own. A sum is the group's, but one key may be one person.
        personal = each.method in ("min", "max") or step.over in scope.split
        private = personal and rows.scope.is_private(each.formula, each.tier)
        scope.bind(each.name, each.tier, Binding(each.column, private=private))
    plan.totals += totals
    applies = None if rows.applies is None else rows.applies.meta.output_name()
    within = tuple(scope.split.get(step.over, ()))
    plan.rollups.append(RollupPlan(step.over, prefix, rows.plan, rows.parent_key, step.by, within, applies))
    empty = pl.col(prefix + _COUNT).is_null() if rows.parent_key else pl.lit(True)
    return empty if rows.applies is None else rows.applies & empty


def _totalled(total: Total, *, in_any_order: bool) -> pl.Expr:
    """The last bit of a sum or product depends on the order of its terms, unless they are sorted first."""
    terms = pl.col(total.term)
    if in_any_order and total.method in ("sum", "product"):  # Polars would drop a sort before a plain sum
        running = terms.sort().cum_sum() if total.method == "sum" else terms.sort().cum_prod()
        return running.last().alias(total.column)
    totalled: pl.Expr = getattr(terms, total.method)()
    return totalled.alias(total.column)


def _cited(step: Rollup, rows: RolledRows) -> pl.Expr:
    """A fault's reason, after its row. A key is cited by its first row, unless the fault is one row's own."""
    reason, start = pl.field("reason"), f"{step.over} row "
    place = [pl.lit(start), pl.col(rows.scope.prefix + ROW).cast(pl.String)]
    for name in step.by:
        key = rows.scope.bindings[name]
        value = pl.lit(WITHHELD) if key.private else rows.plan.text(pl.col(key.column), thousands=False)
        place.append(pl.when(pl.col(key.column).is_null()).then(pl.lit("")).otherwise(f", {name} " + value))
    cited = pl.concat_str(*place, pl.lit(": "), reason)
    return pl.when(reason.str.starts_with(start)).then(reason).otherwise(cited) if step.by else cited


def _totals(step: Rollup, scope: Scope, rows: RolledRows) -> Iterator[Total]:
    plan, inner = rows.plan, rows.scope
    kept = plan.keep(inner.guard) if inner.guard is not None and rows.parent_key else None
    for method, of_no_rows in OF_NO_ROWS.items():
        for name, each in getattr(step, method).items():
            for tier in inner.tiers_of(each):
                use: Literal["value", "term"] = "value" if of_no_rows is None else "term"
                value = inner.compile(plan, each, tier, name, inner.guard, use)
                term = plan.keep(pl.when(kept).then(value).otherwise(of_no_rows) if kept else value)
                if of_no_rows is not None:  # a blank term would drop out of the total unnoticed
                    reason = pl.lit(f"{name} has no value")
                    plan.fail(pl.col(term).is_null(), inner.source(each, tier), None, reason)
                column = scope.prefix + tier_name(name, tier)
                uses = inner.columns(each, tier)
                yield Total(name, tier, column, method, for_tier(each, tier), plan, term, uses, kept)
