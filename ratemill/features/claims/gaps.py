"""Warn of months in which payments, claims or members are missing, or too many. No figure changes."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import polars as pl

from ratemill import formatting as fmt
from ratemill.actuarial.periods import month_number
from ratemill.actuarial.triangles.rhythm import long_waits
from ratemill.features.claims.completion import MATURE, Completed
from ratemill.features.claims.cover import END, START, Cover
from ratemill.features.claims.doubts import Doubts
from ratemill.features.claims.exposure import Grid, long_form, sum_at
from ratemill.features.claims.lines import AMOUNT, PAID_ON
from ratemill.features.claims.mix import quotient
from ratemill.features.claims.totals import Totals
from ratemill.features.claims.window import Window, month_of, opening
from ratemill.inputs import ROW

NEIGHBOURS = 6
TOO_FEW, TOO_MANY = 0.55, 1.75
"""Seasons and the number of payment runs move a month's lines by less."""
CLUSTER = 3
"""A claim has several lines, so their count varies this many times as much as Poisson's."""
DEVIATIONS, EMPTY_LINES = 3.5, 12
"""Beyond chance; and so many lines are due before a month without any is a gap."""
RAMP_MONTHS = 3
"""The first months of payments have few earlier claims to pay."""
GROUP_LINES, GROUP_SHARE = 40, 0.15
"""A group in which so many lines are due has a gap if it has under this share of them."""
JUMP, JUMP_MEMBERS = 1.35, 20
_MONTH = pl.col("month")


@dataclass(frozen=True)
class _OddMonth:
    kind: str
    """Whether claims are `paid` or `incurred` in it."""
    month: int
    share: float
    """Of the lines that are due."""
    facts: str

    def explains(self, other: "_OddMonth") -> bool:
        """Claims that are missing from one month are missing from the next months' payments too."""
        if self.kind == other.kind:
            return self.month == other.month
        paid, incurred = (self, other) if self.kind == "paid" else (other, self)
        return 0 <= paid.month - incurred.month < RAMP_MONTHS


def _odd_in(
    called: str, categories: list[Completed], lags: pl.DataFrame, members: Grid, months: range
) -> Iterator[_OddMonth]:
    own = lags.filter(pl.col("category").is_in([each.totals.name for each in categories]))
    paid_in = own.select(month_number(pl.col("paid_month")) - months[0]).to_series().to_numpy()
    paid = [sum_at(paid_in, own[each], len(months))[: len(months)] for each in ("lines", "paid")]
    paying = np.convolve(members, np.ones(RAMP_MONTHS))[: len(months)] * (
        np.arange(len(months)) >= RAMP_MONTHS
    )
    served = [
        np.sum([each.totals.lines.sum(axis=0) for each in categories], axis=0),
        np.sum([each.paid for each in categories], axis=0),
    ]
    shares = [np.nan_to_num(each.shares, nan=1) for each in categories]
    share = np.average(shares, axis=0, weights=[each.totals.lines.sum() + 1 for each in categories])
    for kind, (lines, amounts), base in (
        ("paid", paid, paying),
        ("incurred", served, members * share * (share >= MATURE)),
    ):
        for at, due, usual in _unlike_neighbours(lines, amounts, base):
            facts = (
                f"claims{called} {kind} in {opening(months[at]):%Y-%m} are {fmt.count(lines[at], 'line')} of "
                f"{fmt.dollars(amounts[at])}, where about {fmt.number(due)} of {fmt.dollars(usual)} are due"
            )
            yield _OddMonth(kind, months[at], lines[at] / due, facts)


def _unlike_neighbours(lines: Grid, amounts: Grid, members: Grid) -> Iterator[tuple[int, float, float]]:
    """Each month with far fewer or more lines a member than those near it, and the lines and amount due."""
    rates, live = quotient(lines, members), np.flatnonzero(members > 0)
    for at in live:
        near = live[np.argsort(abs(live - at), kind="stable")[1 : NEIGHBOURS + 1]]
        near = near[lines[near] > 0]
        if len(near) < RAMP_MONTHS:
            continue
        due = np.median(rates[near]) * members[at]
        noise = max(np.sqrt(CLUSTER * max(due, EMPTY_LINES)), np.std(rates[near]) * members[at])
        beyond_chance = abs(lines[at] - due) > DEVIATIONS * noise
        is_far = not TOO_FEW * due <= lines[at] <= TOO_MANY * due
        if (beyond_chance and is_far) or (not lines[at] and due >= EMPTY_LINES):
            yield int(at), due, np.median(amounts[near] / members[near]) * members[at]


def warn_of_months(
    categories: list[Completed],
    lags: pl.DataFrame,
    days: pl.DataFrame,
    members: Grid,
    window: Window,
    doubts: Doubts,
) -> None:
    """Each category is searched apart, as each may come in files of its own, and so is the whole."""
    parts = [
        ("", categories),
        *((f" in {each.totals.name}", [each]) for each in categories if len(categories) > 1),
    ]
    found = [odd for called, own in parts for odd in _odd_in(called, own, lags, members, window.months)]
    said: list[_OddMonth] = []
    for odd in sorted(found, key=lambda each: each.share):
        if not any(each.explains(odd) for each in said):
            said.append(odd)
            _warn(odd.facts, odd.kind, odd.share < 1, doubts)
    paid_days = days.drop_nulls("paid_date").group_by(day=PAID_ON).agg(pl.sum("rows"), AMOUNT.sum())
    for _, since, until in long_waits(paid_days.with_columns(triangle=pl.lit(""))).rows():
        if not any(month_of(since) <= each.month <= month_of(until) for each in said):
            _warn(f"nothing is paid from {since} to {until}", "paid", True, doubts)


def _warn(facts: str, kind: str, is_short: bool, doubts: Doubts) -> None:
    if is_short:
        check = "missing_payments" if kind == "paid" else "missing_claims"
        cause = "A file may be missing, which understates claims, or a category may have been renamed"
        doubts.warn(check, f"{facts}. {cause}", harms_all=True)
    else:
        message = f"{facts}. Lines may have been sent again under other ids or dates"
        doubts.warn("too_many_payments", message, harms_all=True)


def warn_of_groups(totals: Totals, members: Grid, groups: pl.Series, window: Window, doubts: Doubts) -> None:
    """Groups that have members and hardly a claim or payment, throughout or for a stretch."""
    earlier = np.pad(members, ((0, 0), (RAMP_MONTHS, 0)))[:, :-RAMP_MONTHS]
    kinds = {
        "incurred": (totals.lines[:, -len(window.months) :], members),
        "paid": (totals.payments, np.minimum(members, earlier)),
    }
    count, due = pl.col("lines"), pl.col("due")
    own_level = (count.sum() / due.sum()).over("id")
    is_gap = (own_level < GROUP_SHARE) | (count <= GROUP_SHARE * own_level * due)
    found = []
    for kind, (lines, base) in kinds.items():
        expected = base * quotient((lines * (base > 0)).sum(axis=0), base.sum(axis=0))
        rows = long_form(groups.alias("id"), window.months, lines=lines, due=expected).filter(due > 0)
        runs = rows.with_columns(is_gap=is_gap).with_columns(run=pl.struct("id", "is_gap").rle_id())
        message = pl.format(
            "the group has members from {} to {}, and {} claim lines {} then, where its size suggests {}. "
            "Its claims may be missing, or its cover may have ended",
            *(each.dt.strftime("%Y-%m") for each in (_MONTH.min(), _MONTH.max())),
            fmt.exact_text(count.sum()),
            pl.lit(kind),
            fmt.exact_text(due.sum().round()),
        )
        gaps = (
            runs.filter("is_gap").group_by("id", "run", maintain_order=True).agg(due.sum(), message=message)
        )
        found.append(gaps.filter(due >= GROUP_LINES))
    doubts.warn_each(
        "few_claims", pl.concat(found).sort("id", -due).unique("id", keep="first", maintain_order=True)
    )


def warn_of_dependents(people: pl.DataFrame, cover: Cover, doubts: Doubts) -> None:
    """`people` has the `most` that each `person` claimed."""
    marked = people.join(cover.spans.select("person", "is_self").drop_nulls().unique("person"), on="person")
    claimed, is_self = pl.col("most") > 0, pl.col("is_self")
    due = (~is_self).sum() * claimed.filter(is_self).mean()
    groups = marked.group_by("group").agg(
        due=due, found=claimed.filter(~is_self).sum(), dependents=(~is_self).sum()
    )
    lacking = cover.named(groups.filter(pl.col("due") >= GROUP_LINES, found=0).sort("group"))
    message = pl.format(
        "none of its {} dependents has a claim. Their lines may be missing, or be under the subscriber's "
        "id, which pools a family as one member",
        "dependents",
    )
    doubts.warn_each("no_dependent_claims", lacking.with_columns(id="group_id", message=message))


def warn_of_jumps(cover: Cover, file: str, members: Grid, months: range, doubts: Doubts) -> None:
    """A group's first and last months may be parts, and its start and end are no jump."""
    count, before = pl.col("members"), pl.col("before")
    live = _MONTH.filter(count > 0)
    rows = long_form(cover.groups.alias("id"), months, members=members).with_columns(
        before=count.shift().over("id")
    )
    after_start = (_MONTH.shift() > live.min()) | (live.min() == opening(months[0]))
    before_end = (live.max() > _MONTH) | (live.max() == opening(months[-1]))
    rows = rows.filter((after_start & before_end).over("id"))
    ratio = pl.max_horizontal(count, before) / pl.min_horizontal(count, before)
    jumps = (
        rows.filter(ratio > JUMP, (count - before).abs() >= JUMP_MEMBERS)
        .unique("id", keep="first")
        .sort("id")
    )
    if jumps.is_empty():
        return
    spans = cover.named(cover.spans.select("group", ROW, START, END)).join(
        jumps, left_on="group_id", right_on="id"
    )
    edge = pl.when(count > before).then(START).otherwise(END)
    moved = spans.filter(edge.is_between(_MONTH.dt.offset_by("-1mo"), _MONTH.dt.month_end()))
    first_rows = moved.group_by(id="group_id").agg(pl.col(ROW).sort_by((edge - _MONTH).abs(), ROW).first())
    message = pl.format(
        "members go from {} to {} in {} (such as {} row {}). Enrollment may be missing or doubled",
        *(fmt.exact_text(each.round()) for each in (before, count)),
        _MONTH.dt.strftime("%Y-%m"),
        pl.lit(file),
        ROW,
    )
    doubts.warn_each(
        "enrollment_jump",
        jumps.join(first_rows, on="id", maintain_order="left").with_columns(message=message),
    )
