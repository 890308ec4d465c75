"""A row's place among the rows that are rolled up with it."""

import polars as pl

from ratemill.errors import ManualError
from ratemill.manual.worksheet_spec import Rank
from ratemill.worksheet.plan import Plan, Ranking
from ratemill.worksheet.rollup import refuse_inexact_key
from ratemill.worksheet.scope import Scope, Tier, for_tier


def rank(plan: Plan, spec: Rank, scope: Scope, tier: Tier, applies: pl.Expr, *, what: str) -> Ranking:
    """1 for the first row, 2 for the next, among those with the same parent and the same values of `within`.

    Only rows to which the step applies take a place, and a blank value takes none. No two rows share one.
    Rows that tie go by their own columns, lowest first, so only rows that are alike in all of them, and so
    can change places with no effect, are left in the order of the file.
    """
    if scope.peers is None:
        raise ManualError("only the rows of a roll-up can be ranked: put this among the steps under `over`")
    columns = {
        for_tier(each, tier): plan.keep(scope.compile(plan, each, tier, what, applies))
        for each in spec.formulas
    }
    within = [columns[each] for each in spec.within]
    for each in spec.within:
        refuse_inexact_key(plan, columns[each], applies, each, scope.source(each, tier))
    ordered = [columns[for_tier(each.formula, tier)] for each in spec.orders]
    takes_part = plan.keep(
        applies & pl.all_horizontal(pl.col(each).is_not_null() for each in columns.values())
    )
    rivals = [*dict.fromkeys([scope.peers.parent, takes_part, *within])]

    descending = dict.fromkeys(rivals, False)
    for column, order in zip(ordered, spec.orders, strict=True):
        descending.setdefault(column, bool(order.highest))
    for column in (*scope.peers.columns.values(), scope.peers.row):
        descending.setdefault(column, False)
    # One sort of the whole block puts each set of rivals together, and in order.
    in_order = pl.arg_sort_by([*descending], descending=[*descending.values()], nulls_last=True)
    position = pl.col(plan.keep(in_order.arg_sort().cast(pl.Float64), pl.Float64()))
    place = pl.when(takes_part).then(position - position.min().over(rivals) + 1)
    tied = None
    if plan.provenance:
        alike = pl.len().over([*dict.fromkeys([*rivals, *ordered])])
        tied = plan.keep(pl.col(takes_part) & (alike > 1), pl.Boolean())
    return Ranking(plan.keep(place, pl.Float64()), columns, tied, scope.peers.columns, _worded(spec, tier))


def _worded(spec: Rank, tier: Tier) -> str:
    orders = (
        f"{'highest' if each.highest else 'lowest'} {for_tier(each.formula, tier)}" for each in spec.orders
    )
    return f"place by {', then '.join(orders)}" + (
        f", within {', '.join(spec.within)}" if spec.within else ""
    )
