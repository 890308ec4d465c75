"""Quote a prospect's plans from the manuals at hand, and say what they cannot price."""

from collections.abc import Sequence

import polars as pl

from ratemill import formatting as fmt
from ratemill.features.prospects.census import cells_by_plan, link
from ratemill.features.prospects.tables import GAPS, QUOTES
from ratemill.frames import sum_if_all_known
from ratemill.inputs import ROW, Rows
from ratemill.manual import Manual
from ratemill.outcome import Outcome
from ratemill.rating import evaluate_rows
from ratemill.rating.editions import editions_with_worksheet
from ratemill.rounding import round_half_away

_DATE = "effective_date"
_PLAN = ("prospect_id", "plan")
_COSTS = ("annual_cost", "annual_premium")
_MEASURES = ("volume", "expected_claims")
_RATES = ("composite_rate", "employee_rate", "family_rate")


def quote_prospects(census: Rows, plans: Rows, manuals: Sequence[Manual]) -> Outcome:
    """Manual rating: a plan's cost and premium are the sums of those of its lives.

    A cover is priced by the worksheet `COVER_quote` of a manual in force on the plan's effective_date. It
    runs for each row of the census if its input has an `age` column, and otherwise for the plan as a whole.
    The rates and formulas are the worksheet's. It is given:

        lives                 = the census's employees x election
        payroll               = the census's payroll x election
        lives_with_dependents = lives x dependent_share, or else the census's own x election
        age                   = the middle of the age band

    So every age and sex elects a plan alike, with no selection between plans. Lives that the worksheet
    rejects are left out of the sums, which are not scaled up for them, and are listed in `prospects.gaps`.
    A sum with a blank term is blank. Money is rounded to the cent. A prospect's own claims are not used.

    The sample follows Table BI-1 of the Society of Actuaries' Course 8 Health, Group Life, and Managed Care
    Case Study (2000), which gives a prospect's census and plans.
    """
    census, plans = link(census, plans)
    cells = cells_by_plan(census, plans)
    covers = cells.partition_by("cover", as_dict=True, maintain_order=True)
    priced = [_price(rows, str(cover), manuals) for (cover,), rows in covers.items()]

    outcome = Outcome()
    quotes = pl.concat([QUOTES.empty(), *(QUOTES.conform(each) for each, _ in priced)]).sort(_PLAN)
    outcome.add(QUOTES, quotes)
    outcome.add(GAPS, pl.concat([GAPS.empty(), *(GAPS.conform(each) for _, each in priced)]).sort(_PLAN))
    plans.record_counts(outcome, used=quotes.height)
    counts = quotes["status"].value_counts().sort("status", descending=True)
    statuses = ", ".join(f"{fmt.number(count)} {status}" for status, count in counts.iter_rows())
    outcome.notes.append(
        f"Prospect quotes: {statuses or 'no plans'}; see prospects.gaps for what is left out."
    )
    return outcome


def _whole_plans(cells: pl.DataFrame) -> pl.DataFrame:
    counted = ("lives", "lives_with_dependents", "payroll")
    return cells.group_by(_PLAN, maintain_order=True).agg(
        pl.exclude(*counted, "age", "sex").first(),
        *(sum_if_all_known(pl.col(name)).round(6) for name in counted),
    )


def _price(cells: pl.DataFrame, cover: str, manuals: Sequence[Manual]) -> tuple[pl.DataFrame, pl.DataFrame]:
    """One cover's quotes and gaps."""
    worksheet = f"{cover}_quote"
    editions = editions_with_worksheet(manuals, worksheet)
    if not editions:
        plans = _whole_plans(cells).select(*_PLAN, "cover", "lives")
        return (
            plans.with_columns(status=pl.lit("not priced"), priced_lives=0),
            plans.with_columns(kind=pl.lit("unpriced"), reason=pl.lit(f"no manual at hand prices {cover}")),
        )
    spec = editions[-1].spec
    by_age = "age" in spec.inputs[spec.worksheets[worksheet].input or ""].columns
    rows = (cells if by_age else _whole_plans(cells)).with_columns(pl.int_range(pl.len()).alias(ROW))
    evaluated = evaluate_rows(editions, worksheet, rows, date=_DATE, conform=True, keep_all=True)
    figures = evaluated.steps(_COSTS, optional=_MEASURES + _RATES)
    uncovered = evaluated.uncovered.select(
        ROW,
        reason=pl.format("no manual that prices {} is in force on the effective_date, {}", "cover", _DATE),
    )
    rows = rows.select(ROW, *_PLAN, "cover", "lives")

    reasons = pl.concat(
        [
            uncovered.with_columns(kind=pl.lit("unpriced")),
            evaluated.faults.select(ROW, "reason", kind=pl.lit("unpriced")),
            evaluated.warnings.select(ROW, reason="message", kind=pl.lit("caveat")),
        ]
    )
    gaps = reasons.join(rows, on=ROW, maintain_order="left").group_by(
        *_PLAN, "kind", "reason", maintain_order=True
    )
    return _quotes(rows.join(figures, on=ROW, how="left")), gaps.agg(pl.col("lives").sum().round(6))


def _quotes(rows: pl.DataFrame) -> pl.DataFrame:
    """Each plan's totals over its priced rows."""
    priced = pl.col("manual").is_not_null()
    status = pl.when(priced.all()).then(pl.lit("priced")).when(priced.any()).then(pl.lit("partly priced"))

    def total(name: str) -> pl.Expr:
        return pl.when(priced.any()).then(sum_if_all_known(pl.col(name).filter(priced)))

    return rows.group_by(_PLAN).agg(
        pl.col("cover", "manual", *(name for name in _RATES if name in rows)).first(ignore_nulls=True),
        *(
            round_half_away(total(name), 6 if name == "expected_claims" else 2).alias(name)
            for name in _COSTS + _MEASURES
            if name in rows
        ),
        status=status.otherwise(pl.lit("not priced")),
        lives=pl.col("lives").sum().round(6),
        priced_lives=pl.col("lives").filter(priced).sum().round(6),
    )
