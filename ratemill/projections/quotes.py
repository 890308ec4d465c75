"""Quote a prospect's plans from the manuals at hand, and say what they cannot price.

A cover is priced by the worksheet `COVER_quote` of any manual that has one: for each age and sex of the
census if the worksheet's input has an `age` column, and otherwise for the plan as a whole.
"""

from collections.abc import Sequence
from pathlib import Path

import polars as pl

from ratemill.errors import InputError
from ratemill.inputs import ROW, InputFolder, Rows, Settings
from ratemill.manual import Manual, printed
from ratemill.outcome import Outcome, skipped
from ratemill.projections.quote_tables import CENSUS, GAPS, PLANS, QUOTES
from ratemill.projections.worksheets import offering, work
from ratemill.rounding import round_half_away

OPEN_BAND_YEARS = 5
_DATE = "effective_date"
_PLAN = ("prospect_id", "plan")
_COSTS = ("annual_cost", "annual_premium")
_MEASURES = ("volume", "expected_claims")
_RATES = ("composite_rate", "employee_rate", "family_rate")


def quote_prospects(folder: Path, manuals: Sequence[Manual], settings: Settings) -> Outcome:
    census, plans = (InputFolder(folder, settings).read(table) for table in (CENSUS, PLANS))
    if census is None and plans is None:
        return skipped("Prospect quotes", f"{folder.name}/plans file")
    if census is None or plans is None:
        raise InputError(
            f"{folder.name}/ needs both a census and a plans file: add the other, or remove both"
        )
    census, plans = _linked(census, plans)
    cells = _cells(census, plans)
    covers = cells.partition_by("cover", as_dict=True, maintain_order=True)
    priced = [_price(rows, str(cover), manuals) for (cover,), rows in covers.items()]

    outcome = Outcome()
    quotes = pl.concat([QUOTES.empty(), *(QUOTES.conform(each) for each, _ in priced)]).sort(_PLAN)
    outcome.add(QUOTES, quotes)
    outcome.add(GAPS, pl.concat([GAPS.empty(), *(GAPS.conform(each) for _, each in priced)]).sort(_PLAN))
    plans.record_counts(outcome, used=quotes.height)
    census.record_counts(outcome)
    counts = quotes["status"].value_counts().sort("status", descending=True)
    statuses = ", ".join(f"{count:,} {status}" for status, count in counts.iter_rows())
    outcome.notes.append(
        f"Prospect quotes: {statuses or 'no plans'}; see prospects.gaps for what is left out."
    )
    return outcome


def middle_age(label: str) -> float | None:
    """The middle of a band of whole ages. An open band is taken to be five years wide: `<20` is 17."""
    band = printed.band(label)
    if band is None:
        return None
    low = None if band.low is None else band.low + (band.ends[0] == "(")
    high = None if band.high is None else band.high - (band.ends[1] == ")")
    half = (OPEN_BAND_YEARS - 1) / 2
    middle = (high or 0) - half if low is None else low + half if high is None else (low + high) / 2
    return middle if 0 <= middle <= 120 else None


def _ages(census: Rows) -> pl.Expr:
    ages = {label: middle_age(label) for label in census.frame["age"].unique()}
    return pl.col("age").replace_strict(ages, default=None, return_dtype=pl.Float64)


def _linked(census: Rows, plans: Rows) -> tuple[Rows, Rows]:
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
    return census, plans.reject(pl.col("election") == 0, "election", "no exposure: election is zero")


def _cells(census: Rows, plans: Rows) -> pl.DataFrame:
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


def _whole_plans(cells: pl.DataFrame) -> pl.DataFrame:
    counted = ("lives", "lives_with_dependents", "payroll")
    return cells.group_by(_PLAN, maintain_order=True).agg(
        pl.exclude(*counted, "age", "sex").first(), *(_total(name).round(6) for name in counted)
    )


def _price(cells: pl.DataFrame, cover: str, manuals: Sequence[Manual]) -> tuple[pl.DataFrame, pl.DataFrame]:
    """One cover's quotes and gaps."""
    worksheet = f"{cover}_quote"
    editions = offering(manuals, worksheet)
    if not editions:
        plans = _whole_plans(cells).select(*_PLAN, "cover", "lives")
        return (
            plans.with_columns(status=pl.lit("not priced"), priced_lives=0),
            plans.with_columns(kind=pl.lit("unpriced"), reason=pl.lit(f"no manual at hand prices {cover}")),
        )
    spec = editions[-1].spec
    by_age = "age" in spec.inputs[spec.worksheets[worksheet].input or ""].columns
    rows = (cells if by_age else _whole_plans(cells)).with_columns(pl.int_range(pl.len()).alias(ROW))
    in_force = pl.any_horizontal(
        pl.col(_DATE).is_between(each.spec.effective.start, each.spec.effective.end) for each in editions
    )
    undated = rows.filter(~in_force).select(
        ROW,
        reason=pl.format("no manual that prices {} is in force on the effective_date, {}", "cover", _DATE),
    )
    worked = work(
        editions, worksheet, rows.filter(in_force), date=_DATE, steps=_COSTS, optional=_MEASURES + _RATES
    )
    rows = rows.select(ROW, *_PLAN, "cover", "lives")

    reasons = pl.concat(
        [
            undated.with_columns(kind=pl.lit("unpriced")),
            worked.faults.select(ROW, "reason", kind=pl.lit("unpriced")),
            worked.warnings.select(ROW, reason="message", kind=pl.lit("caveat")),
        ]
    )
    gaps = reasons.join(rows, on=ROW, maintain_order="left").group_by(
        *_PLAN, "kind", "reason", maintain_order=True
    )
    return _quotes(rows.join(worked.values, on=ROW, how="left")), gaps.agg(pl.col("lives").sum().round(6))


def _quotes(worked: pl.DataFrame) -> pl.DataFrame:
    priced = pl.col("manual").is_not_null()
    status = pl.when(priced.all()).then(pl.lit("priced")).when(priced.any()).then(pl.lit("partly priced"))
    return worked.group_by(_PLAN).agg(
        pl.col("cover", "manual", *(name for name in _RATES if name in worked)).first(ignore_nulls=True),
        *(
            round_half_away(_total(name, among=priced), 6 if name == "expected_claims" else 2)
            for name in _COSTS + _MEASURES
            if name in worked
        ),
        status=status.otherwise(pl.lit("not priced")),
        lives=pl.col("lives").sum().round(6),
        priced_lives=pl.col("lives").filter(priced).sum().round(6),
    )


def _total(name: str, among: pl.Expr | None = None) -> pl.Expr:
    """A sum that is blank if it has no terms, or a blank one."""
    terms = pl.col(name) if among is None else pl.col(name).filter(among)
    return pl.when((terms.len() > 0) & terms.is_not_null().all()).then(terms.sum()).alias(name)
