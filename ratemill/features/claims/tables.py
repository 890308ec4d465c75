"""The results made from claim lines and enrollment."""

from ratemill.claims_tables import GROUP, MEMBER, MONTH
from ratemill.columns import figure, optional
from ratemill.features.claims.inputs import ENROLLMENT, LINES
from ratemill.schema import Table, column

_CATEGORY = column("text", "The category of service; `all` for the whole.")
_PLACE = {
    "file": column("text", "The input file, relative to the raw folder."),
    "row": column("integer", "Row of the file as a spreadsheet shows it."),
}

COVER = Table(
    name="claims.cover",
    description="Who covered each member on each day: the enrollment, joined up and without overlaps.",
    key=("member_id", "start_date"),
    columns={name: ENROLLMENT.columns[name] for name in ("member_id", "group_id", "start_date", "end_date")},
)

LINE_RECORDS = Table(
    name="claims.lines",
    description="The valid claim lines, and whether each counts. Of a long file, only those of pooled "
    "claimants and those with no cover.",
    key=("file", "row"),
    columns={
        **_PLACE,
        **{name: optional(each) for name, each in LINES.columns.items()},
        "group_id": column("text", "The group that covered the member on the day of service.", optional=True),
        "status": column("text", "counted, or why not: an item of claims.control_totals."),
    },
)

LAGS = Table(
    name="claims.lags",
    description="The lag triangles: what was paid in each month on each month's claims.",
    key=("category", "month", "paid_month"),
    columns={
        "category": column("text", "The category of service."),
        "month": MONTH,
        "paid_month": column("date", "First day of the month of payment."),
        "lag": column("integer", "Months from service to payment."),
        "paid": figure("Paid in that month."),
    },
)

COMPLETION = Table(
    name="claims.completion",
    description="Each month's claims by category, completed. The sum of unpaid is the reserve.",
    key=("category", "month"),
    columns={
        "category": column("text", "The category of service."),
        "month": MONTH,
        "lag": column("integer", "Months of payments since then.", optional=True),
        "pattern": column("text", "Whose lag triangle completes it: its own, or `all`.", optional=True),
        "members": figure("Member months of the whole block."),
        "paid": figure("Paid through the last whole month."),
        "completion_factor": figure("The share that the chain ladder takes to be paid."),
        "chain_ladder": figure("Paid over the completion factor."),
        "expected": figure("The cost expected from the month's members, season and trend."),
        "incurred": figure("Paid, and the blend of the two for what is not."),
        "unpaid": figure("Incurred less paid."),
    },
)

TREND = Table(
    name="claims.trend",
    description="Yearly trend in completed cost a member month, apart from season, mix and large claims.",
    key=("category",),
    columns={
        "category": _CATEGORY,
        "annual_trend": figure("0.07 is 7% a year. Blank with too few mature months."),
        "low": figure("Lower end of its 95% interval."),
        "high": figure("Upper end of its 95% interval."),
        "months": column("integer", "The mature months that it rests on."),
        "unadjusted": figure(
            "The same fit to plain cost per member month, with mix and large claims left in."
        ),
    },
)

CLAIMANTS = Table(
    name="claims.claimants",
    description="The members who passed half the pooling point in the experience period.",
    key=("group_id", "member_id"),
    columns={
        "group_id": GROUP,
        "member_id": MEMBER,
        "paid": figure("Paid on the period's claims."),
        "pooled_paid": figure("The part above the pooling point."),
        "lines": column("integer", "Claim lines."),
        "diagnosis": column("text", "The diagnosis on which most was paid.", optional=True),
        "is_current": column(
            "flag", "Whether the group still covered the member at the end of the last month."
        ),
    },
)

DISTRIBUTION = Table(
    name="claims.distribution",
    description="Claimants by the size of their claims in the twelve months to the experience's end.",
    key=("above",),
    columns={
        "above": figure("The band holds amounts above this. The first has no lower end."),
        "up_to": figure("And up to this. The last has no upper end."),
        "claimants": column("integer", "Members with claims of that size, within one group."),
        "paid": figure("Their paid claims."),
        "start_date": column("date", "First day of the months counted."),
        "end_date": column("date", "Their last day."),
    },
)

EXCESS = Table(
    name="claims.excess",
    description="The cost above each deductible in claims.distribution, beside a manual's rate.",
    key=("deductible",),
    columns={
        "deductible": figure("The deductible for each member and year."),
        "claimants": column("integer", "Members whose paid claims pass it."),
        "excess_paid": figure("Paid above it."),
        "excess_claims": figure("The same, completed as all claims of those months are."),
        "per_member_month": figure("Completed, for each member month."),
        "per_subscriber_month": figure("Completed, for each subscriber month."),
        "manual_rate": figure(
            "The manual's net rate for each subscriber month, with the block's dependents."
        ),
        "actual_to_manual": figure("per_subscriber_month over manual_rate."),
        "manual": column("text", "The manual that gives the rate.", optional=True),
        "basis": column(
            "text", "The terms and date of the manual's rate, or why there is none.", optional=True
        ),
    },
)

CONTROL_TOTALS = Table(
    name="claims.control_totals",
    description="From the files' totals to those of claims.group_months. A difference blocks publishing.",
    key=("measure", "item"),
    columns={
        "measure": column("code", "paid, member_months or premium."),
        "position": column("integer", "The item's place, from the files to the results."),
        "item": column("text", "in files, what was taken off, in results, or difference."),
        "rows": column("integer", "Rows of the files.", optional=True),
        "amount": figure("Dollars, or member months."),
    },
)
