"""The columns that the studies' cells share, and the tables to which several studies add rows."""

from ratemill.columns import SEX, figure, optional
from ratemill.schema import Column, Table, column

GROUP = column("text", "The group.", optional=True)
ELIMINATION = column("integer", "Elimination period, in months.", minimum=0, maximum=1200)
QUARTER = column("date", "First day of the calendar quarter.")
INCURRAL_QUARTER = column("date", "First day of the calendar quarter of disablement.")
STUDY = column("text", "The study: the name of its table of cells.")

LTD_CLASSES = {"sex": SEX, "elimination_months": ELIMINATION, "group_id": GROUP}
"""What every disability study is by, besides age and time."""


def measure_columns(unit: str, events: str, amount: str) -> dict[str, Column]:
    return {
        "exposure": figure(f"Exposure, in {unit}. Every figure is blank in a cell with no expected rate."),
        "actual": figure(f"Actual {events}."),
        "expected": figure(f"Expected {events} on the first basis; blank where it has no rate."),
        "exposure_amount": figure(f"Exposure weighted by {amount}."),
        "actual_amount": figure(f"The {amount} of the actual {events}."),
        "expected_amount": figure(f"The {amount} of the expected {events}."),
        "actual_amount_squared": figure(f"Sum of the squares of each event's {amount}, for intervals."),
        "exposure_ceded": figure("The reinsurer's part of exposure_amount."),
        "actual_ceded": figure("The reinsurer's part of actual_amount."),
        "expected_ceded": figure("The reinsurer's part of expected_amount."),
    }


COMPLETION_COLUMNS = {
    "reported_share": figure(
        "Share of the quarter's claims taken to be reported; blank if the lag is unknown."
    ),
    "immature": column(
        "flag", "Whether too few claims are reported yet. The headline leaves such cells out."
    ),
    "actual_completed": figure("Actual claims, with those not yet reported; blank if that cannot be known."),
    "actual_amount_completed": figure("The same, by monthly benefit."),
}

INCIDENCE_COLUMNS = {
    "quarter": QUARTER,
    "age": column("integer", "Age last birthday."),
    **LTD_CLASSES,
    **measure_columns("life-years", "new claims", "monthly benefit"),
    **COMPLETION_COLUMNS,
}
INCIDENCE_KEY = ("quarter", "age", *LTD_CLASSES)

SUMMARY = Table(
    name="studies.summary",
    description="A/E with its interval and credibility, for each study in all and by each dimension.",
    key=("study", "basis", "is_first_basis", "measure", "dimension", "level"),
    columns={
        "study": STUDY,
        "basis": column("text", "The source of expected rates."),
        "is_first_basis": column("flag", "Whether this is the basis of the study's `expected`."),
        "measure": column("code", "count or amount."),
        "dimension": column("text", "What the row is by; `all` for the whole study."),
        "level": column("text", "The dimension's value.", optional=True),
        "place": column("integer", "The level's place in its dimension's order, from 1."),
        "exposure": figure("Exposure of the cells that the basis covers."),
        "actual": figure("Actual, in those cells."),
        "expected": figure("Expected, in those cells."),
        "actual_uncovered": figure("Actual in the cells that the basis lacks. It is in no ratio."),
        "actual_rate": figure("Actual over exposure."),
        "ae": figure("Actual over expected."),
        "ae_lower": figure("Lower confidence limit of A/E."),
        "ae_upper": figure("Upper confidence limit of A/E."),
        "ae_completed": figure("A/E with claims not yet reported, over the quarters that can be completed."),
        "credibility": figure("Limited-fluctuation credibility, from 0 to 1."),
        "ae_credible": figure("A/E weighted by its credibility, and 1 by the rest."),
        "actual_immature": figure("Actual in immature quarters. Only rows by quarter or year count it."),
        "expected_immature": figure("Expected in those quarters."),
    },
)

REINSURANCE = Table(
    name="studies.reinsurance",
    description="Each study by amount, gross, ceded and net, over the cells of its headline.",
    key=("study", "year", "share"),
    columns={
        "study": STUDY,
        "year": column(
            "integer", "Calendar year of exposure; for termination, of disablement.", optional=True
        ),
        "share": column("code", "gross, ceded or net."),
        "exposure": figure("Exposure weighted by the share's amount."),
        "actual": figure("The share of the actual amount."),
        "expected": figure("The share of the expected amount."),
        "ae": figure("Actual over expected."),
    },
)

PROPOSED = Table(
    name="studies.proposed_rates",
    description="Each study's first basis, adjusted by credibility-weighted A/E. Blank keys do not apply.",
    key=("study", "table_name", "sex", "elimination_months", "age", "duration_month", "duration_year"),
    columns={
        "study": STUDY,
        "table_name": column("text", "The name that such a table has in a manual."),
        "sex": optional(SEX),
        "elimination_months": optional(ELIMINATION),
        "age": figure("Age, as the table gives it."),
        "duration_month": column("integer", "Month of duration.", optional=True),
        "duration_year": column("integer", "Year of duration.", optional=True),
        "current": figure(
            "The basis's rate: incidence a year per 1,000, mortality a month per 1,000, or a probability."
        ),
        "ae": figure("A/E of the rate's segment."),
        "credibility": figure("Credibility of that A/E."),
        "value": figure("The proposed rate, in the same unit."),
        "factor": figure("What multiplies the rate: its segment's credible A/E, balanced to the study's."),
        "ages": column("code", "points or bands: how the rates run between their ages.", optional=True),
    },
)

INCIDENCE_CHANGE = Table(
    name="studies.ltd_incidence_change",
    description="The change in incidence from each mature period to the next, split into mix and rate.",
    key=("study", "figure", "dimension", "grain", "period"),
    columns={
        "study": STUDY,
        "figure": column("code", "What changed: ae, or actual_rate (claims for each life-year)."),
        "dimension": column("text", "The dimension whose mix is measured."),
        "grain": column("code", "year or quarter."),
        "previous_period": column("date", "First day of the earlier period."),
        "period": column("date", "First day of the later period."),
        "previous": figure("The figure in the earlier period."),
        "current": figure("The figure in the later period."),
        "change": figure("Current less previous, which is mix plus rate."),
        "mix": figure("The part due to business moving between the dimension's levels."),
        "rate": figure("The part due to changes within each level."),
    },
)

STUDY_TABLES = (SUMMARY, REINSURANCE, PROPOSED)
"""What a `Study` makes, besides its cells."""
