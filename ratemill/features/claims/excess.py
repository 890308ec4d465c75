"""The block's cost above each deductible, beside the rate of a manual that prices such cover."""

import polars as pl

from ratemill import formatting as fmt
from ratemill.claims_tables import GROUP_MONTHS
from ratemill.errors import InputError, suggestion
from ratemill.feature import StepContext
from ratemill.features.claims.settings import ClaimsSettings
from ratemill.features.claims.tables import DISTRIBUTION, EXCESS
from ratemill.frames import ratio, sum_if_all_known
from ratemill.inputs import ROW, typed
from ratemill.manual import Manual
from ratemill.outcome import Outcome
from ratemill.rating.editions import editions_with_worksheet
from ratemill.rating.evaluation import evaluate_rows

WORKSHEET = "excess_cost"
"""Its input has `deductible`, `start_date` and `dependent_ratio`. It has the steps `rate` and `basis`."""
LOWEST_DEDUCTIBLE = 5_000
_DEDUCTIBLE, _PAID = pl.col("deductible"), pl.col("paid")


def excess_costs(context: StepContext[ClaimsSettings]) -> Outcome:
    """Excess = the paid claims of those above the deductible, less the deductible for each of them."""
    sizes, months = context.table(DISTRIBUTION.name), context.table(GROUP_MONTHS.name)
    outcome = Outcome()
    if sizes is None or months is None:
        return outcome
    bands = sizes.collect()
    start, end = bands.select("start_date", "end_date").row(0)
    figures = ("members", "subscribers", "with_dependents", "paid", "incurred")
    year = months.filter(pl.col("month").is_between(start, end))
    sums = year.select(sum_if_all_known(pl.col(name)).alias(f"all_{name}") for name in figures).collect()
    rows = (
        bands.select(pl.col("claimants", "paid").cum_sum(reverse=True), deductible="above")
        .filter(_DEDUCTIBLE >= LOWEST_DEDUCTIBLE)
        .join(sums, how="cross")
        .with_columns(excess_paid=(_PAID - _DEDUCTIBLE * pl.col("claimants")).round(2))
        .with_columns(
            excess_claims=(pl.col("excess_paid") * ratio(pl.col("all_incurred"), pl.col("all_paid"))).round(2)
        )
        .with_columns(
            per_member_month=ratio(pl.col("excess_claims"), pl.col("all_members")),
            per_subscriber_month=ratio(pl.col("excess_claims"), pl.col("all_subscribers")),
            dependent_ratio=ratio(pl.col("all_with_dependents"), pl.col("all_subscribers")),
            start_date=start,
        )
        .with_row_index(ROW)
        .cast({ROW: pl.Int64})
    )
    lines = sorted({each.spec.line for each in context.manuals() if WORKSHEET in each.spec.worksheets})
    if lines:
        editions = editions_with_worksheet(context.manuals(lines[0]), WORKSHEET)
        rates = _manual_rates(editions, rows, context.settings)
        rows = rows.join(rates, on=ROW, how="left", maintain_order="left")
        rows = rows.with_columns(
            actual_to_manual=ratio(pl.col("per_subscriber_month"), pl.col("manual_rate"))
        )
    outcome.add(EXCESS, rows)
    return outcome


def _manual_rates(editions: list[Manual], rows: pl.DataFrame, settings: ClaimsSettings) -> pl.DataFrame:
    spec = editions[-1].spec
    table = spec.inputs[spec.worksheets[WORKSHEET].input or ""].table("claims.excess")
    given = ("deductible", "start_date", "dependent_ratio")
    terms = [name for name in table.columns if name not in given]
    for name in settings.manual_terms.keys() - terms:
        raise InputError(
            f"claims/settings.yaml: manual_terms has {name}, which {editions[-1].id} does not take"
            f"{suggestion(name, terms)}. It takes {fmt.first_few(terms, 10)}"
        )
    cells = rows.select(ROW, *given, **{name: pl.lit(value) for name, value in settings.manual_terms.items()})
    asked = typed(cells, table, "claims/settings.yaml")
    if asked.rejects.height:
        raise InputError(f"claims/settings.yaml: manual_terms: {asked.rejects['reason'][0]}")
    rated = evaluate_rows(
        editions, WORKSHEET, asked.frame, date="start_date", nearest_edition=True, keep_all=True
    )
    rates = rated.steps(["rate", "basis"]).rename({"rate": "manual_rate"})
    return pl.concat([rates, rated.faults.select(ROW, basis="reason")], how="diagonal")
