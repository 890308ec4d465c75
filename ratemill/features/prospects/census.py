"""A prospect's census, spread over the plans that it asks for."""

import math
from collections.abc import Iterator
from dataclasses import replace

import polars as pl

from ratemill import formatting as fmt
from ratemill.findings import Finding
from ratemill.inputs import ROW, Rows
from ratemill.inputs.raw_sheet import cited
from ratemill.inputs.settings import as_written_remedy
from ratemill.manual import printed

OPEN_BAND_YEARS = 5
YOUNGEST_EMPLOYEE = 15
ANNUAL_PAY = (10_000, 1_000_000)
"""A workforce's average pay is within these. A full year at the minimum wage is above the first."""
MOST_ELECTED = 1.02
"""Shares that were each rounded may add up to this."""


def _ends(label: str) -> tuple[float | None, float | None]:
    """A band's first and last whole ages. An open end is None."""
    band = printed.band(label)
    if band is None:
        return None, None
    low = None if band.low is None else band.low + (band.ends[0] == "(")
    return low, None if band.high is None else band.high - (band.ends[1] == ")")


def middle_age(label: str) -> float | None:
    """The middle of a band of whole ages. An open band is taken to be five years wide: `<20` is 17."""
    low, high = _ends(label)
    if low is None and high is None:
        return None
    half = (OPEN_BAND_YEARS - 1) / 2
    middle = (high or 0) - half if low is None else low + half if high is None else (low + high) / 2
    return middle if 0 <= middle <= 120 else None


def _ages(census: Rows) -> pl.Expr:
    ages = {label: middle_age(label) for label in census.frame["age"].unique()}
    return pl.col("age").replace_strict(ages, default=None, return_dtype=pl.Float64)


def link(census: Rows, plans: Rows) -> tuple[Rows, Rows]:
    """Reject the plans of a prospect whose census is bad or empty: a part of it would misprice them."""
    prospect = pl.col("prospect_id")
    census = census.reject(_ages(census).is_null(), "age", "age is neither an age nor a band such as 20-24")
    census = census.reject_related(because="a part of the census would misprice the prospect")
    known = pl.concat([plans.frame["prospect_id"], plans.rejects["id"]])
    census = census.reject(
        ~prospect.is_in(known.implode()), "prospect_id", f"prospect_id is not in {plans.file}"
    )
    staffed = census.filled.filter(pl.sum_horizontal("^employee_.*$") > 0)["prospect_id"]
    plans = plans.reject(
        ~prospect.is_in(staffed.implode()), "prospect_id", f"{census.file} has no usable employees for it"
    )
    census = replace(census, findings=(*census.findings, *_under_age(census)))
    return census, plans.reject(pl.col("election") == 0, "election", "no exposure: election is zero")


def _under_age(census: Rows) -> Iterator[Finding]:
    young = census.filled.filter(_ages(census) < YOUNGEST_EMPLOYEE, pl.sum_horizontal("^employee_.*$") > 0)
    for prospect, rows in young.group_by("prospect_id", maintain_order=True).agg(ROW).iter_rows():
        message = (
            f"{census.file} {cited(rows)}: an age under "
            f"{YOUNGEST_EMPLOYEE} is priced as an employee's; correct ages of zero, and leave children out"
        )
        yield Finding("warning", census.table.name, "employees_under_age", message, id=prospect)


def overlapping_bands(census: Rows) -> Iterator[Finding]:
    """A warning for each prospect with a band that covers another of its sex, as a subtotal does.

    Bands that only share an end, such as 20-25 and 25-30, are taken to meet there.
    """
    ends = pl.DataFrame(
        [(label, *_ends(label)) for label in census.frame["age"].unique()],
        {"age": pl.String, "low": pl.Float64, "high": pl.Float64},
        orient="row",
    ).with_columns(pl.col("low").fill_null(0), pl.col("high").fill_null(math.inf))
    staffed = census.filled.filter(pl.sum_horizontal("^employee_.*$") > 0)
    bands = staffed.unique(["prospect_id", "sex", "age"], keep="first").join(ends, on="age")
    low, high, other_low, other_high = map(pl.col, ("low", "high", "low_right", "high_right"))
    covers = (low <= other_low) & (other_high <= high) & (high - low > other_high - other_low)
    crosses = (low < other_low) & (other_low < high)
    pairs = bands.join(bands, on=["prospect_id", "sex"]).filter(covers | crosses).sort(ROW, f"{ROW}_right")
    first = pairs.unique("prospect_id", keep="first", maintain_order=True)
    for prospect, row, age, other_row, other in first.select(
        "prospect_id", ROW, "age", f"{ROW}_right", "age_right"
    ).iter_rows():
        message = (
            f"{census.file} row {row}: age {age} overlaps {other} in row {other_row}, and both are priced. "
            f"Leave subtotals out, and count each employee once; {as_written_remedy('age')}"
        )
        yield Finding("warning", census.table.name, "overlapping_bands", message, id=prospect)


def odd_payrolls(census: Rows) -> Iterator[Finding]:
    """A warning for each prospect whose payroll is too small or too large to be a year's, or is by the head.

    A row's payroll grows in step with its employees. An average salary does not grow with them at all.
    """
    lives, payroll = pl.sum_horizontal("^employee_.*$"), pl.col("payroll")
    paid = census.filled.filter(payroll.is_not_null(), lives > 0).with_columns(lives=lives)
    lives, size, pay = pl.col("lives"), pl.col("lives").log(), payroll.clip(1).log()
    growth = pl.cov(size, pay) / size.var()
    error = ((pay.var() / size.var() - growth**2).clip(0) / (pl.len() - 2)).sqrt()
    is_flat = (pl.len() >= 6) & (lives.n_unique() > 2) & (growth < 0.5) & (growth + 5 * error < 1)
    found = paid.group_by("prospect_id", maintain_order=True).agg(
        ROW, pay=payroll.sum() / lives.sum(), is_flat=is_flat
    )
    doubted = found.filter(~pl.col("pay").is_between(*ANNUAL_PAY) | pl.col("is_flat"))
    for prospect, rows, average, flat in doubted.iter_rows():
        message = (
            f"{census.file} {cited(rows)}: payroll comes to {fmt.dollars(average)} a year for each employee"
            f"{', and is no larger on rows with more of them' * bool(flat)}. "
            f"Give the whole row's annual pay, in dollars; {as_written_remedy('payroll')}"
        )
        yield Finding("warning", census.table.name, "other_unit", message, id=prospect)


def odd_elections(plans: Rows) -> Iterator[Finding]:
    """A warning for each prospect whose employees would be in more than one medical plan.

    Plans that all leave `election` blank are alternatives, each quoted for everyone.
    """
    election = pl.col("election")
    medical = plans.frame.filter(pl.col("cover").str.to_lowercase() == "medical")
    offers = medical.group_by("prospect_id", "effective_date", maintain_order=True)
    totals = offers.agg(ROW, total=election.fill_null(1).sum(), is_shared=(election < 1).any())
    over = totals.filter("is_shared", pl.col("total") > MOST_ELECTED)
    for prospect, rows, total in over.select("prospect_id", ROW, "total").iter_rows():
        message = (
            f"{plans.file} {cited(rows)}: the medical plans' elections add up to {fmt.whole_percent(total)}, "
            f"with a blank as 100%. Give each plan's share; {as_written_remedy('election')}"
        )
        yield Finding("warning", plans.table.name, "elections_over_all", message, id=prospect)


def cells_by_plan(census: Rows, plans: Rows) -> pl.DataFrame:
    """Each plan beside each row of its prospect's census, scaled to the employees who elect it."""
    lives = census.filled.select(
        "prospect_id",
        "sex",
        "payroll",
        age=_ages(census),
        lives=pl.sum_horizontal("^employee_.*$"),
        lives_with_dependents=pl.sum_horizontal("^employee_plus_.*$"),
    ).filter(pl.col("lives") > 0)
    return (
        plans.filled.drop(ROW)
        .join(lives, on="prospect_id", maintain_order="left_right")
        .with_columns(
            pl.col("lives", "lives_with_dependents", "payroll") * pl.col("election"),
            pl.col("cover").str.to_lowercase().str.replace_all(r"\W+", "_"),
        )
        .with_columns(
            lives_with_dependents=pl.coalesce(
                pl.col("lives") * pl.col("dependent_share"), "lives_with_dependents"
            )
        )
    )
