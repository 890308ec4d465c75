"""Add a worksheet's steps to a plan."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Literal

import polars as pl

from ratemill import formatting as fmt
from ratemill.errors import ManualError, suggestion
from ratemill.manual import Manual
from ratemill.manual.worksheet_spec import (
    Calculation,
    Call,
    Formula,
    Keep,
    Rollup,
    Rule,
    WorksheetSpec,
    WorksheetStep,
)
from ratemill.rounding import round_half_away
from ratemill.worksheet.formula import in_formula, names
from ratemill.worksheet.lookup import look_up
from ratemill.worksheet.mistakes import WorksheetError
from ratemill.worksheet.plan import WITHHELD, Condition, Plan, RowWarning, WorksheetLine
from ratemill.worksheet.rank import rank
from ratemill.worksheet.rollup import open_rows
from ratemill.worksheet.scope import Binding, Scope, Tier, for_tier, tier_name
from ratemill.worksheet.totals import needs_rows, total

MAX_STEPS = 5_000
"""Of one worksheet, counting a called worksheet's at each call."""
MAX_CALL_DEPTH = 20
_PLACEHOLDER = re.compile(r"\{(\w+)(:%)?\}")


def worksheet_named(manual: Manual, name: str) -> WorksheetSpec:
    if name not in manual.spec.worksheets:
        raise ManualError(f"unknown worksheet '{name}'{suggestion(name, manual.spec.worksheets)}")
    return manual.spec.worksheets[name]


def _condition(
    plan: Plan, scope: Scope, each: Formula, tier: Tier, what: str, *, warns: bool = False
) -> pl.Expr:
    condition = scope.compile(plan, each, tier, what, scope.guard, "warning" if warns else "value")
    if plan.dtype(condition) != pl.Boolean:
        with in_formula(for_tier(each, tier)):
            raise ManualError(f"`{for_tier(each, tier)}` is not a condition: compare it, as with `> 0`")
    return condition


def _where(plan: Plan, scope: Scope, when: Formula | None, tier: Tier, what: str) -> pl.Expr | None:
    """Where a step applies: the scope's guard, narrowed by the step's own condition."""
    if when is None:
        return scope.guard
    condition = _condition(plan, scope, when, tier, f"the condition of {what}").fill_null(False)
    column = plan.keep(condition if scope.guard is None else scope.guard & condition, pl.Boolean())
    plan.conditions[column] = _as_written(scope, when, tier)
    return pl.col(column)


def _as_written(scope: Scope, each: Formula, tier: Tier) -> Condition:
    guard = None if scope.guard is None else scope.guard.meta.output_name()
    return Condition(for_tier(each, tier), tier, scope.columns(each, tier), guard)


def _require_known(plan: Plan, scope: Scope, when: str, tier: Tier, what: str) -> None:
    """Reject the rows for which a step's condition is blank."""
    test = f"({when}) IS NOT NULL"
    blank = ~_condition(plan, scope, test, tier, what) & (True if scope.guard is None else scope.guard)
    for name, used in scope.uses(when, tier).items() if plan.provenance else ():
        reason = pl.lit(f"{what} needs {name}, which is blank")
        plan.fail(blank & pl.col(used.column).is_null(), used.source, None, reason)
    plan.fail(blank, scope.source(when, tier), None, pl.lit(f"the condition of {what} has no value"))
    plan.rules.append(_as_written(scope, test, tier))


def _message(plan: Plan, text: str, scope: Scope, tier: Tier) -> pl.Expr:
    """A rule's message, with each placeholder's value in its place unless that is private."""
    first, *rest = _PLACEHOLDER.split(text)
    parts = [pl.lit(first)]
    for name, percent, after in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
        value = scope.value(plan, name, tier).expr
        shown = pl.format("{}%", plan.text((value * 100).round(2))) if percent else plan.text(value)
        parts += [pl.lit(WITHHELD) if scope.is_private(name, tier) else shown, pl.lit(after)]
    return pl.concat_str(parts)


def _refuse_unknown_steps(step: Call, called: Scope) -> None:
    for name in step.take.values():
        if name not in called.bindings and name not in called.tiered:
            hint = suggestion(name, called.own | called.tiered) or "; `take` reads {new_name: its_step}"
            raise ManualError(f"worksheet {step.call} has no step '{name}'{hint}")


@dataclass(frozen=True)
class Compiler:
    manual: Manual
    children: Mapping[str, pl.LazyFrame]
    _added: Iterator[int] = field(default_factory=count)

    def add(self, plan: Plan, steps: Sequence[WorksheetStep], scope: Scope, *, rolled: bool = False) -> Scope:
        """Returns the scope after the last step. A `keep` narrows it, and needs steps that are `rolled`."""
        for step in steps:
            try:
                if next(self._added) >= MAX_STEPS:
                    raise ManualError(
                        f"with its calls, the worksheet has more than {fmt.number(MAX_STEPS)} steps"
                    )
                match step:
                    case Calculation():
                        self._calculate(plan, step, scope)
                    case Rule():
                        self._require(plan, step, scope)
                    case Rollup():
                        self._roll_up(plan, step, scope)
                    case Keep() if rolled:
                        scope = self._keep(plan, step, scope)
                    case Keep():
                        raise ManualError(
                            "`keep` picks the rows of a roll-up: put it among the steps under `over`, "
                            "or use `when` or `require` here"
                        )
                    case Call():
                        self._call(plan, step, scope)
            except WorksheetError:
                raise
            except ManualError as error:
                raise WorksheetError(self.manual.spec, scope.calls[-1], step, error) from error
        return scope

    def _calculate(self, plan: Plan, step: Calculation, scope: Scope) -> None:
        bindings = {tier: self._line(plan, step, scope, tier) for tier in scope.tiers_of(*step.formulas)}
        for tier, binding in bindings.items():
            scope.bind(step.name, tier, binding)

    def _line(self, plan: Plan, step: Calculation, scope: Scope, tier: Tier) -> Binding:
        what = f"line {step.line} ({step.name})" if step.line else step.name
        where = _where(plan, scope, step.when, tier, what)
        applies = None if where is None else plan.keep(where, pl.Boolean())
        active = pl.col(applies) if applies else pl.lit(True)
        found = ranking = None
        if step.lookup:
            found = look_up(
                plan, self.manual, step.lookup, scope, tier, active, what=what, optional=step.optional
            )
            value = found.value
        elif step.rank:
            if step.when is not None:  # a row that dropped out unnoticed would move the others up
                _require_known(plan, scope, for_tier(step.when, tier), tier, what)
            ranking = rank(plan, step.rank, scope, tier, active, what=what)
            value = pl.col(ranking.place)
        else:  # beside an `otherwise` that is text, an infinity would not show in the result
            use: Literal["value", "step"] = "value" if step.otherwise else "step"
            value = scope.compile(plan, step.formula or "", tier, what, active, use)
        if step.when is not None:
            elsewhere = ~active if scope.guard is None else scope.guard & ~active
            otherwise = scope.compile(plan, step.otherwise or "NULL", tier, what, elsewhere)
            value = pl.when(active).then(value).otherwise(otherwise)
        if scope.guard is not None:
            value = pl.when(scope.guard).then(value)
        dtype = plan.dtype(value)
        if numeric := dtype.is_numeric():
            value, dtype = value.cast(pl.Float64), pl.Float64()
        elif step.round is not None:
            raise ManualError("only a number can be rounded: take `round` out")
        if step.round is not None:
            value = round_half_away(pl.col(plan.keep(value, dtype)), step.round)
        column = scope.prefix + tier_name(step.name, tier)
        result = plan.put(column, value, dtype)

        uses = {name: used for each in step.formulas for name, used in scope.uses(each, tier).items()}
        source = next((used.source for used in uses.values() if used.source), None)
        if step.otherwise is not None:
            active = pl.lit(True) if scope.guard is None else scope.guard
        if numeric:
            plan.fail(active & ~result.is_finite(), source, None, pl.lit(f"{what} is not a finite number"))
        if not step.optional:
            for name, used in uses.items() if plan.provenance else ():
                blank = active & result.is_null() & pl.col(used.column).is_null()
                plan.fail(blank, used.source, None, pl.lit(f"{what} needs {name}, which is blank"))
            plan.fail(active & result.is_null(), source, None, pl.lit(f"{what} has no value"))
        columns = {name: used.column for name, used in uses.items()}
        # A number that is looked up is the manual's own. Text may be the key under another name.
        keys = step.lookup.key_formulas.values() if step.lookup and not numeric else ()
        shown = (step.formula, step.otherwise, *keys, *(step.rank.formulas if step.rank else ()))
        private = any(scope.is_private(each, tier) for each in shown if each)
        line = WorksheetLine(step, tier, column, columns, applies, private=private, ranking=ranking)
        plan.lines.append(replace(line, keys=found.keys, cells=found.cells) if found else line)
        return Binding(column, source, private)

    def _keep(self, plan: Plan, step: Keep, scope: Scope) -> Scope:
        """The scope of the steps below, which apply only to the rows that are kept."""
        guard = _where(plan, scope, step.keep, None, "a `keep`")
        flag = Calculation(name=step.name or "keep", line=step.line, label=step.label, formula=step.keep)
        own = scope if step.name else scope.inner(f"{scope.prefix}{len(plan.schema)}/", scope.guard)
        binding = self._line(plan, flag, own, None)
        plan.lines[-1] = replace(plan.lines[-1], keep=step)
        if step.name:
            scope.bind(step.name, None, binding)
        return replace(scope, guard=guard)

    def _require(self, plan: Plan, rule: Rule, scope: Scope) -> None:
        if rule.severity == "warning" and scope.quiet:
            return
        for tier in scope.tiers_of(rule.require, *(name for name, _ in _PLACEHOLDER.findall(rule.message))):
            what = f"the rule {rule.name}" if rule.name else "a rule"
            condition = _condition(plan, scope, rule.require, tier, what, warns=rule.severity == "warning")
            broken = ~condition if scope.guard is None else scope.guard & ~condition
            message = _message(plan, rule.message, scope, tier)
            if rule.severity == "warning":
                plan.warnings.append(RowWarning(rule.name, plan.keep(broken), message))
            else:
                cited = next((used for used in scope.uses(rule.require, tier).values() if used.source), None)
                value = pl.col(cited.column) if cited else None
                plan.fail(broken, cited.source if cited else None, value, message)
                plan.rules.append(_as_written(scope, rule.require, tier))

    def _roll_up(self, plan: Plan, step: Rollup, scope: Scope) -> None:
        where = _where(plan, scope, step.when, None, f"the roll-up over {step.over}")
        applies = None if where is None else pl.col(plan.keep(where))
        rows = open_rows(plan, step, scope, applies, self.manual, self.children)
        rows = replace(rows, scope=self.add(rows.plan, step.steps, rows.scope, rolled=True))
        if rows.plan.warnings:
            raise ManualError(
                "a warning cannot stand inside a roll-up: total the condition, and warn on that"
            )
        empty = total(plan, step, scope, rows)
        if not (scope.quiet or scope.rolled) and needs_rows(step, self.manual):
            message = f"{step.over} has no rows for it, so it is rated on none; add them, or see to their ids"
            if not any(each.message.meta.eq(pl.lit(message)) for each in plan.warnings):
                plan.warnings.append(RowWarning("no_child_rows", plan.keep(empty), pl.lit(message)))

    def _call(self, plan: Plan, step: Call, scope: Scope) -> None:
        called = worksheet_named(self.manual, step.call)
        if step.call in scope.calls:
            raise ManualError(f"worksheet {step.call} calls itself: move the shared steps to another")
        if len(scope.calls) > MAX_CALL_DEPTH:
            raise ManualError(f"calls are nested more than {MAX_CALL_DEPTH} deep")
        if called.tiers and scope.tiers and called.tiers != scope.tiers:
            raise ManualError(f"worksheet {step.call} has other tiers than its caller: give both the same")
        where = _where(plan, scope, step.when, None, f"the call of {step.call}")
        guard = None if where is None else pl.col(plan.keep(where))
        scope = replace(scope, quiet=scope.quiet or called.output is not None)  # the copy shares its names
        tiers, calls = called.tiers or scope.tiers, (*scope.calls, step.call)
        if not step.take:
            self.add(plan, called.steps, replace(scope, guard=guard, tiers=tiers, calls=calls))
            if not scope.tiers:
                scope.tiered.clear()
            return
        prefix = f"{scope.prefix}{step.call}{len(plan.schema)}/"
        outer = replace(scope.inner(prefix, guard), tiers=tiers)
        inner = replace(outer.inner(prefix, guard), calls=calls)
        applies = None if guard is None else plan.keep(guard)
        for name, each in step.given.items():
            if (
                tiers != scope.tiers
                and "tier" in scope.bindings
                and isinstance(each, str)
                and "tier" in names(each)
            ):
                raise ManualError(
                    f"in `given`, the name 'tier' clashes with the `tiers` of {step.call}: "
                    "copy it to a step of another name first, and give that"
                )
            for tier in outer.tiers_of(each):
                column = prefix + tier_name(name, tier)
                plan.put(column, outer.compile(plan, each, tier, name, guard))
                given = Calculation(name=name, formula=each)
                uses = outer.columns(each, tier)
                plan.lines.append(WorksheetLine(given, tier, column, uses, applies, passed=True))
                inner.bind(
                    name, tier, Binding(column, outer.source(each, tier), outer.is_private(each, tier))
                )
        self.add(plan, called.steps, inner)
        _refuse_unknown_steps(step, inner)
        for name, theirs in step.take.items():
            for tier in scope.tiers if scope.tiers and theirs in inner.tiered else (None,):
                taken, column = inner.binding(theirs, tier), scope.prefix + tier_name(name, tier)
                plan.put(column, pl.col(taken.column) if guard is None else pl.when(guard).then(taken.column))
                copy = Calculation(name=name, formula=theirs)
                uses = {theirs: taken.column}
                plan.lines.append(
                    WorksheetLine(copy, tier, column, uses, applies, private=taken.private, passed=True)
                )
                scope.bind(name, tier, replace(taken, column=column))
