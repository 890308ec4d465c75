"""Disability incidence from counts by quarter, where there is no file of lives."""

from collections.abc import Sequence
from datetime import date

import polars as pl

from ratemill.inputs import Rows
from ratemill.outcome import Outcome
from ratemill.schema import Table, column
from ratemill.studies import completion
from ratemill.studies.basis import Basis, as_rates
from ratemill.studies.cells import ELIMINATION, GROUP, SEX, optional, with_expected
from ratemill.studies.incidence import INCIDENCE_CELLS, incidence_results
from ratemill.studies.quarterly import QUARTER_FORMS, until, with_quarters
from ratemill.studies.reinsurance import ceded
from ratemill.studies.settings import IncidenceSettings
from ratemill.studies.statistics import ratio

_KEYS = {
    "age": column("integer", "Age, at which the table is read.", optional=True, minimum=0, maximum=120),
    "sex": optional(SEX),
    "elimination_months": optional(ELIMINATION),
    "group_id": GROUP,
}

COUNTS = Table(
    name="ltd_grouped.incidence",
    description="Lives and new disability claims by quarter, which may be split further.",
    id="quarter",
    columns={
        "quarter": column("text", f"The calendar quarter: {QUARTER_FORMS}."),
        **_KEYS,
        "lives": column("number", "Average number of lives covered in the quarter.", minimum=0),
        "claims": column("number", "Claims incurred in the quarter and reported so far.", minimum=0),
        "expected_per_1000": column(
            "number",
            "Expected claims a year per 1,000 lives, in place of the table.",
            optional=True,
            minimum=0,
        ),
        "reported_share": column(
            "share", "Share of the quarter's claims reported.", optional=True, minimum=0, maximum=1
        ),
        "covered_benefit": column(
            "number", "Total monthly benefit of those lives.", optional=True, minimum=0
        ),
        "claim_benefit": column("number", "Total monthly benefit of those claims.", optional=True, minimum=0),
    },
)

GROUPED_CELLS = Table(
    name="studies.ltd_incidence_grouped",
    description="Actual and expected new disability claims, from counts by quarter.",
    columns=INCIDENCE_CELLS.columns | _KEYS,
)


def study_grouped_incidence(
    rows: Rows, bases: Sequence[Basis], settings: IncidenceSettings, valuation_date: date
) -> Outcome:
    """A quarter is a quarter of a year. By amount, a row's claims are taken to be of equal size."""
    lives, claims, covered, claimed = map(pl.col, ("lives", "claims", "covered_benefit", "claim_benefit"))
    rows = with_quarters(rows, "quarter", ["quarter", *_KEYS])
    rows = rows.reject(claims > lives, "claims", "there are more claims than lives")
    rows = rows.reject(
        covered.is_null() != claimed.is_null(), "claim_benefit", "give both benefits, or neither"
    )
    outcome = Outcome()
    share = pl.col("reported_share")
    if settings.reported_shares:
        share = share.fill_null(completion.stated_share(settings.reported_shares, valuation_date))
    cells = until(rows, pl.col("quarter"), valuation_date, outcome).with_columns(
        share,
        exposure=lives / 4,
        actual=claims,
        exposure_amount=covered / 4,
        actual_amount=claimed,
        actual_amount_squared=pl.when(claimed == 0).then(0.0).otherwise(ratio(claimed**2, claims)),
        exposure_ceded=ceded(covered, settings.reinsurance, grouped=True) / 4,
        actual_ceded=ceded(claimed, settings.reinsurance, grouped=True),
    )
    cells = with_expected(cells, bases, given=pl.col("expected_per_1000") / 1000).drop("expected_per_1000")
    if rows.frame["expected_per_1000"].count():
        bases = [_stated(rows.frame), *bases[1:]]
    done = completion.completed(cells.sort("quarter", *_KEYS).lazy(), valuation_date, settings.mature_at)
    outcome.merge(incidence_results(GROUPED_CELLS, "Grouped LTD incidence", done, bases, settings))
    rows.record_counts(outcome)
    return outcome


def _stated(rows: pl.DataFrame) -> Basis:
    """The file's own expected rates as the basis to adjust: the latest for each age, sex and period."""
    keys = ["age", "sex", "elimination_months"]
    latest = rows.drop_nulls("expected_per_1000").sort("quarter").unique(keys, keep="last")
    rates = latest.select(
        *keys, rate=pl.col("expected_per_1000") / 1000, months=12, source=pl.lit("expected_per_1000")
    )
    return Basis("stated", as_rates(rates))
