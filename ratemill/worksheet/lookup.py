"""Lookups as Polars expressions: exact, by band, and interpolated on any number of axes."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial, reduce
from operator import add

import polars as pl

from ratemill import formatting as fmt
from ratemill.errors import ManualError, suggestion
from ratemill.manual import Manual
from ratemill.manual.cell_text import rejection
from ratemill.manual.table_spec import Key, TableSpec
from ratemill.manual.worksheet_spec import Lookup
from ratemill.worksheet import graded, index
from ratemill.worksheet.arithmetic import divide
from ratemill.worksheet.formula import names
from ratemill.worksheet.plan import WITHHELD, Plan
from ratemill.worksheet.scope import Scope, Tier, for_tier

_PLACE, _NUMBER = pl.UInt32(), pl.Float64()
_KEY_PLACES = 9  # so that a computed 1.1 + 0.05 finds the printed 1.15


@dataclass(frozen=True)
class LookupResult:
    value: pl.Expr
    keys: dict[str, str]
    cells: tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class _Corner:
    node: pl.Expr
    weight: pl.Expr


def look_up(
    plan: Plan,
    manual: Manual,
    lookup: Lookup,
    scope: Scope,
    tier: Tier,
    applies: pl.Expr,
    *,
    what: str,
    optional: bool,
) -> LookupResult:
    """The table's value at the row's keys, matched first and then interpolated linearly, outermost first.

    An interpolated key x between the printed keys a and b gives (b - x) / (b - a) of the weight to a and the
    rest to b, and each of those is then searched for the next key. So a ragged table uses the neighbours
    printed under the outer keys, and a full grid gets multilinear interpolation. Within a band the value is
    flat. Nothing is extrapolated: a key that the table lacks, or an NA at any corner, rejects the row.

    Even an `optional` lookup rejects a row that two bands claim, or for which the manual refuses a value.
    """
    keys = _keys(manual, lookup)
    table, spec = manual.tables[lookup.table], manual.spec.tables[lookup.table]
    if plan.never(applies):
        return LookupResult(pl.lit(None, table["value"].dtype), {}, ())
    for name in lookup.layers:
        table = graded.stacked(table.with_columns(_refusals(table, spec).alias(graded.REFUSAL)), spec, name)
    tree = index.of(table, [(name, key, name in lookup.interpolate) for name, key in keys.items()])
    place = _place(manual, lookup.table) if plan.provenance else ""
    formulas = lookup.key_formulas
    columns = {name: plan.keep(scope.compile(plan, formulas[name], tier, what, applies)) for name in keys}
    needed = pl.lit(False) if optional else applies
    texts = {
        name: pl.lit(WITHHELD) if scope.is_private(formulas[name], tier) else plan.text(pl.col(column))
        for name, column in columns.items()
        if plan.provenance
    }
    levels = dict(zip(keys, tree.levels, strict=True))
    slots = {name: _slot(plan, columns[name], name, keys[name], level) for name, level in levels.items()}
    # Provenance takes the levels one by one, to tell which key the table lacks.
    skipped = [] if plan.provenance else [*keys][: tree.grid_levels]
    # A page would give away a private key, and layers have rows that are not printed.
    is_private = any(scope.is_private(formulas[name], tier) for name in keys)
    narrows = plan.provenance and manual.names_filings and not (is_private or lookup.layers)
    cited = pl.lit(place)
    corners = [_Corner(_through_grid(plan, tree, [slots[name][1] for name in skipped]), pl.lit(1.0))]
    for name, level in [*levels.items()][len(skipped) :]:
        position, slot = slots[name]
        interpolated = name in lookup.interpolate
        if narrows and len(corners) == 1:
            cited = _at(_places(manual, lookup.table, level), corners[0].node).fill_null(cited)
        if level.shared is not None:
            both = pl.coalesce(_at(level.shared, corner.node * level.slots + slot) for corner in corners)
            bands = pl.lit("of two bands") if scope.is_private(formulas[name], tier) else both
            remedy = pl.format("{}: say whose it is with the key's `edges`, or an erratum", cited)
            reason = pl.format("{} {} lies in both {}{}", pl.lit(name), texts.get(name, both), bands, remedy)
            source = scope.source(formulas[name], tier)
            plan.fail(applies & both.is_not_null(), source, pl.col(columns[name]), reason)
        corners = [
            each for corner in corners for each in _descend(plan, corner, level, position, slot, interpolated)
        ]
        if plan.provenance:
            not_found, given = (
                pl.any_horizontal(corner.node.is_null() for corner in corners),
                pl.col(columns[name]),
            )
            before = _for_keys({each: texts[each] for each in [*keys][: [*keys].index(name)]})
            why = _why_not_found(plan, keys[name], level, (given, position), before)
            why = pl.when(given.is_null()).then(pl.lit("is blank")).otherwise(pl.concat_str(texts[name], why))
            written = for_tier(formulas[name], tier)
            origin = f"; it is looked up as {written}" if names(written) not in ([], [written]) else ""
            reason = pl.concat_str(pl.lit(f"{name} "), why, cited, pl.lit(origin))
            plan.fail(needed & not_found, scope.source(formulas[name], tier), given, reason)
    if spec.value.rejects or lookup.layers:
        refusals = tree.leaves[graded.REFUSAL] if lookup.layers else _refusals(tree.leaves, spec)
        refusal = pl.coalesce(_at(refusals, corner.node) for corner in corners)
        reason = pl.concat_str(refusal, pl.lit("," * bool(texts)), _for_keys(texts), cited)
        plan.fail(applies & refusal.is_not_null(), None, None, reason)
    value, cells = _value(tree.leaves, lookup, corners, {name: each[0] for name, each in slots.items()})
    value = pl.col(plan.keep(value, table["value"].dtype))
    reason = pl.concat_str(pl.lit("the manual prints no value"), _for_keys(texts), cited)
    plan.fail(needed & value.is_null(), None, None, reason)
    return LookupResult(
        value,
        columns,
        tuple(
            (plan.keep(cell, pl.Int64()), plan.keep(weight, _NUMBER))
            for cell, weight in cells
            if plan.provenance
        ),
    )


def _keys(manual: Manual, lookup: Lookup) -> dict[str, Key]:
    """The table's keys in the order searched: those matched, then those interpolated."""
    if lookup.table not in manual.tables:
        raise ManualError(f"unknown table '{lookup.table}'{suggestion(lookup.table, manual.tables)}")
    spec = manual.spec.tables[lookup.table]
    given = [*lookup.match, *lookup.interpolate, *lookup.layers]
    if sorted(given) != sorted(spec.keys):
        raise ManualError(f"give each key of {lookup.table} once: {', '.join(spec.keys)}")
    if any("text" in (spec.keys[name].type, spec.value.type) for name in lookup.interpolate):
        raise ManualError(f"text cannot be interpolated in {lookup.table}")
    if lookup.layers and lookup.interpolate:
        raise ManualError("a lookup with `layers` cannot also interpolate: `match` its other keys")
    if any(spec.keys[name].type != "band" or spec.value.type == "text" for name in lookup.layers):
        raise ManualError(f"`layers` needs a key of the type band, and numbers as values, in {lookup.table}")
    return {name: spec.keys[name] for name in given}


def _refusals(table: pl.DataFrame, spec: TableSpec) -> pl.Series:
    """By row: the manual's reason for giving no value. It comes from the print, which the warehouse keeps."""
    words = table.select(pl.when(pl.col("value").is_null()).then("printed")).to_series()
    reasons = {word: rejection(word, spec) for word in words.drop_nulls().unique()}
    return words.replace_strict(reasons, default=None, return_dtype=pl.String)


def _value(
    leaves: pl.DataFrame, lookup: Lookup, corners: list[_Corner], positions: dict[str, pl.Expr]
) -> tuple[pl.Expr, Iterable[tuple[pl.Expr, pl.Expr]]]:
    """The result, and the cells of which it is a weighted sum."""
    for name in lookup.layers:
        sought = leaves, name, corners[0].node, positions[name]
        return graded.total(*sought), graded.parts(*sought)
    values = [_at(leaves["value"], corner.node) for corner in corners]
    cells = [(_at(leaves["cell"], corner.node), corner.weight) for corner in corners]
    if not lookup.interpolate:
        return values[0], cells
    return reduce(add, (each * corner.weight for each, corner in zip(values, corners, strict=True))), cells


def _at(values: pl.Series, position: pl.Expr) -> pl.Expr:
    return pl.lit(values).gather(position)


def _through_grid(plan: Plan, tree: index.Index, slots: list[pl.Expr]) -> pl.Expr:
    """The node that the first keys lead to. Fixed keys come last, so that tiers share the rest."""
    if not slots:
        return pl.lit(0, pl.UInt32)
    sizes = [level.slots for level in tree.levels[: len(slots)]]
    terms = [slot * math.prod(sizes[place + 1 :]) for place, slot in enumerate(slots)]
    varying = [term for term in terms if term.meta.root_names()[0] not in plan.fixed]
    fixed = [term for term in terms if term.meta.root_names()[0] in plan.fixed]
    shared = [pl.col(plan.keep(reduce(add, varying), _PLACE))] if varying else []
    return pl.col(plan.keep(_at(tree.grid, reduce(add, [*fixed, *shared])), _PLACE))


def _slot(plan: Plan, column: str, name: str, key: Key, level: index.Level) -> tuple[pl.Expr, pl.Expr]:
    """The key as the table compares it, and its slot."""
    given, dtype = pl.col(column), plan.schema[column]
    if (key.type == "period") != (dtype == pl.Date):
        raise ManualError(f"the key {name} is a {key.type}, and cannot be looked up by {dtype}")
    if key.type == "text":
        text = plan.text(given, thousands=False) if dtype.is_float() else given.cast(pl.String)
        slot = text.map_batches(partial(_label_slots, level.cuts), pl.UInt32, is_elementwise=True)
        return text, pl.col(plan.keep(slot, _PLACE, identity=(column, *level.cuts.to_list())))
    number = pl.col(plan.keep(given.to_physical().cast(pl.Float64, strict=False).round(_KEY_PLACES), _NUMBER))
    slot = pl.when(number.is_finite()).then(pl.lit(level.cuts).search_sorted(number, side="right"))
    return number, pl.col(plan.keep(slot, _PLACE))


def _label_slots(labels: pl.Series, text: pl.Series) -> pl.Series:
    """Each text's place among the labels, in any letter case. Changing case is slow, and seldom needed."""
    known = pl.Enum(labels)
    places = text.cast(known, strict=False)
    if places.null_count() > text.null_count():
        places = text.str.to_uppercase().cast(known, strict=False)
    return places.to_physical().cast(pl.UInt32)


def _descend(
    plan: Plan, corner: _Corner, level: index.Level, position: pl.Expr, slot: pl.Expr, interpolated: bool
) -> list[_Corner]:
    place = corner.node * level.slots + slot
    below = pl.col(plan.keep(_at(level.below, place), _PLACE))
    if not interpolated:
        return [_Corner(below, corner.weight)]
    above = pl.col(plan.keep(_at(level.above, place), _PLACE))
    start, end = _at(level.high, below), _at(level.low, above)
    share = pl.col(
        plan.keep(pl.when(below == above).then(0.0).otherwise(divide(position - start, end - start)), _NUMBER)
    )
    return [_Corner(below, corner.weight * (1 - share)), _Corner(above, corner.weight * share)]


def _for_keys(texts: dict[str, pl.Expr]) -> pl.Expr:
    """The keys as a message lists them."""
    if not texts:
        return pl.lit("")
    keys = (pl.concat_str(pl.lit(f"{name} "), text) for name, text in texts.items())
    return pl.concat_str(pl.lit(" for "), pl.concat_str(keys, separator=", "))


def _why_not_found(
    plan: Plan, key: Key, level: index.Level, sought: tuple[pl.Expr, pl.Expr], before: pl.Expr
) -> pl.Expr:
    """`sought` is the key as given and as compared. `before` lists the keys that were found."""
    given, position = sought
    why = pl.concat_str(pl.lit(" is not in the manual"), before)
    if key.type in ("number", "band") and plan.dtype(given).is_numeric():
        lowest, highest = level.low.to_numpy().min(), level.high.to_numpy().max()
        why = (
            pl.when(position < lowest)
            .then(pl.lit(f" is below the manual's lowest, {fmt.significant(lowest)}"))
            .when(position > highest)
            .then(pl.lit(f" is above the manual's highest, {fmt.significant(highest)}"))
            .otherwise(why)
        )
    return why


def _place(manual: Manual, table: str) -> str:
    return f" ({', '.join(filter(None, [table, manual.pages_of(table)]))})"


def _places(manual: Manual, table: str, level: index.Level) -> pl.Series:
    """By node: where the rows under it are printed, so that a reject cites the pages of its own keys."""
    rows = manual.tables[table].group_by(level.nodes).agg(manual.pages_cited(table).alias("#pages"))
    return rows.sort(level.nodes.name).select(pl.format(" ({}, {})", pl.lit(table), "#pages")).to_series()
