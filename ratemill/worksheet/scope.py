"""The names that a step can use, and the columns that hold them."""

from dataclasses import dataclass, field, replace
from typing import Literal

import polars as pl

from ratemill.errors import ManualError, suggestion
from ratemill.manual.worksheet_spec import Formula
from ratemill.worksheet import formula, translate
from ratemill.worksheet.mistakes import UnknownName
from ratemill.worksheet.plan import Plan
from ratemill.worksheet.translate import Operand, Translator

Tier = str | None


@dataclass(frozen=True)
class Binding:
    column: str
    source: str | None = None
    """The input column to cite when the value rejects a row."""
    private: bool = False
    """It is a private column's value, or is computed from one. No message shows it."""


@dataclass(frozen=True)
class Peers:
    """The columns that tell which rows are rolled up together, and tell them apart."""

    parent: str
    columns: dict[str, str]
    """The rows' own, by name, in the order declared."""
    row: str
    """Its number in the file or table."""


@dataclass(frozen=True)
class Scope:
    constants: dict[str, float]
    tiers: tuple[str, ...] = ()
    prefix: str = ""
    """Starts the names of this scope's columns; empty at a worksheet's top level."""
    guard: pl.Expr | None = None
    """Where the steps apply. Elsewhere they reject nothing."""
    calls: tuple[str, ...] = ()
    """The worksheets being run, outermost first."""
    quiet: bool = False
    """Inside a called worksheet that has an output, and so raises its warnings in a run of its own."""
    rolled: tuple[str, ...] = ()
    """What is being rolled up, outermost first."""
    peers: Peers | None = None
    """Inside a roll-up."""
    split: dict[str, dict[str, str]] = field(default_factory=dict)
    """For each child that is being rolled up `by` keys: the column that holds each key."""
    bindings: dict[str, Binding] = field(default_factory=dict)
    tiered: set[str] = field(default_factory=set)
    """Names with a value for each tier, bound as `NAME_TIER`."""
    own: set[str] = field(default_factory=set)

    def inner(self, prefix: str, guard: pl.Expr | None) -> "Scope":
        """A scope that sees these names and may hide them with its own."""
        return replace(
            self, prefix=prefix, guard=guard, bindings=dict(self.bindings), tiered=set(self.tiered), own=set()
        )

    def bind(self, name: str, tier: Tier, binding: Binding) -> None:
        full = tier_name(name, tier)
        if name == "tier" and self.tiers:
            raise ManualError(
                f"the name 'tier' clashes with `tiers: [{', '.join(self.tiers)}]`, where it is the tier "
                "being rated: rename the column, key or step, or take `tiers` off the worksheet"
            )
        if {name, full} & (self.own | self.constants.keys()):
            user = "a constant" if {name, full} & self.constants.keys() else "a column or an earlier step"
            raise ManualError(f"the name '{name}' is already in use, by {user}: rename one of them")
        self.own.add(full)
        self.bindings[full] = binding
        (self.tiered.add if tier else self.tiered.discard)(name)

    def binding(self, name: str, tier: Tier) -> Binding:
        if name in self.tiered:
            if tier is None:
                raise ManualError(f"'{name}' has a value for each tier: pick one, as {name}_{self.tiers[0]}")
            name = tier_name(name, tier)
        if name not in self.bindings:
            known = [*self.bindings, *self.tiered, *self.constants]
            raise UnknownName(name, suggestion(name, known))
        return self.bindings[name]

    def tiers_of(self, *formulas: Formula | None) -> tuple[Tier, ...]:
        """The tiers for which these formulas are evaluated, or `(None,)` when one value serves all."""
        for each in formulas:
            if isinstance(each, dict):
                if set(each) != set(self.tiers):
                    raise ManualError(
                        f"give one formula for each tier: {', '.join(self.tiers) or 'there are none'}"
                    )
                return self.tiers
            if each is not None and self.tiers and {"tier", *self.tiered} & set(formula.names(each)):
                return self.tiers
        return (None,)

    def uses(self, each: Formula, tier: Tier) -> dict[str, Binding]:
        """The inputs and steps that a formula reads."""
        names = formula.names(for_tier(each, tier))
        return {name: self.binding(name, tier) for name in names if not self._is_fixed(name, tier)}

    def columns(self, each: Formula, tier: Tier) -> dict[str, str]:
        return {name: used.column for name, used in self.uses(each, tier).items()}

    def source(self, each: Formula, tier: Tier) -> str | None:
        return next((used.source for used in self.uses(each, tier).values() if used.source), None)

    def is_private(self, each: Formula, tier: Tier) -> bool:
        return any(used.private for used in self.uses(each, tier).values())

    def value(self, plan: Plan, name: str, tier: Tier) -> Operand:
        if self._is_fixed(name, tier):
            return translate.constant(tier if tier and name == "tier" else float(self.constants[name]))
        column = self.binding(name, tier).column
        return translate.column(column, plan.schema[column])

    def compile(
        self,
        plan: Plan,
        each: Formula,
        tier: Tier,
        what: str,
        where: pl.Expr | None,
        use: Literal["value", "step", "term", "output", "warning"] = "value",
    ) -> pl.Expr:
        """The formula's value. Of the rows that `where` picks, it rejects those for which it has none.

        `what` names it in their reason. A step checks its own result, the term of a sum or product is a
        number, and an output may be an integer. A warning's condition rejects nothing: it is false instead.
        """
        tree = formula.parse(for_tier(each, tier))
        translator = Translator(plan, lambda name: self.value(plan, name, tier), translate.TRANSLATIONS)
        with formula.in_formula(for_tier(each, tier)):
            value = (
                translator.unchecked(tree)
                if use == "step" and not plan.provenance
                else translator.checked(tree)
            )
        if use == "term":
            value = translator.number(value, tree)
        elif use == "output" and value.whole and value.kind == "number":
            value = translator.integer(value, tree)
        elif use == "warning" and value.fault is not None and value.kind == "condition":
            return value.fault.is_null() & value.expr
        if value.fault is not None and (where is None or not plan.never(where)):
            failed = value.fault.is_not_null()
            reason = pl.concat_str(pl.lit(f"{what} cannot be computed: "), value.fault)
            plan.fail(failed if where is None else where & failed, self.source(each, tier), None, reason)
        return value.expr

    def _is_fixed(self, name: str, tier: Tier) -> bool:
        return name in self.constants or (name == "tier" and tier is not None)


def tier_name(name: str, tier: Tier) -> str:
    return f"{name}_{tier}" if tier else name


def for_tier(each: Formula, tier: Tier) -> str:
    return each if isinstance(each, str) else each[tier or ""]
