"""The results of claim lines that rating and `explain` read."""

from ratemill.columns import figure
from ratemill.schema import Table, column

GROUP = column("text", "The group.")
MEMBER = column("text", "The member.")
MONTH = column("date", "First day of the month of service.")
_EXPOSURE = {
    "members": figure("Member months."),
    "subscribers": figure("Subscriber months; blank if the enrollment does not show who is one."),
    "with_dependents": figure("Those of subscribers who cover someone else; blank without subscriber_id."),
}

GROUP_MONTHS = Table(
    name="claims.group_months",
    description="Each group's exposure, claims and premium by month. claims.by_month has their ratios.",
    key=("group_id", "month"),
    columns={
        "group_id": GROUP,
        "month": MONTH,
        **_EXPOSURE,
        "paid": figure("Paid on the month's claims, through the last whole month of payments."),
        "incurred": figure(
            "The same, completed. Blank where the lines lack claims of the month, or paid dates."
        ),
        "premium": figure("Earned premium."),
        "allowed": figure("Allowed on the paid claims."),
        "lines": column("integer", "Claim lines."),
        "is_whole": column(
            "flag", "Whether the lines hold all of the month's claims that were paid by then."
        ),
    },
)

EXPERIENCE = Table(
    name="claims.experience",
    description="Each group's exposure and claims in the experience period, with its large claims pooled.",
    key=("group_id",),
    columns={
        "group_id": GROUP,
        "experience_start": column("date", "First day of the period."),
        "experience_end": column("date", "Its last day."),
        "member_months": figure("Member months in it."),
        "paid": figure("Paid on its claims, through the last whole month of payments."),
        "pooled_paid": figure("Each member's paid above the pooling point, within the group."),
        "total_claims": figure("Paid, completed. Blank where there are no paid dates to complete it by."),
        "pooled_claims": figure("Pooled paid, completed in the same proportion."),
        "subscriber_months": figure("Subscriber months in the period."),
        "premium": figure("Its premium; blank unless each month with members has one."),
        "loss_ratio": figure("Total claims over premium."),
        "paid_through": column("date", "Last day of the last whole month of payments.", optional=True),
        "pooling_point": figure("The pooling point."),
        "listed_from": figure("claims.claimant_months has every member who claimed more than this."),
        "current_members": figure("Members on the last day of the last month."),
        "current_subscribers": figure("Subscribers on that day."),
        "current_with_dependents": figure("Those of them who cover someone else."),
        "doubts": column("text", "The checks that warn of this group's figures.", optional=True),
    },
)

CLAIMANT_MONTHS = Table(
    name="claims.claimant_months",
    description="The larger claimants' paid claims by month of service and of payment, to pool at any terms.",
    key=("group_id", "member_id", "month", "paid_month"),
    columns={
        "group_id": GROUP,
        "member_id": MEMBER,
        "month": MONTH,
        "paid_month": column("date", "First day of the month of payment.", optional=True),
        "paid": figure("The amount paid."),
    },
)

SUBSCRIBERS = Table(
    name="claims.subscribers",
    description="The subscribers on the last day of the last month.",
    key=("group_id", "subscriber_id"),
    columns={
        "group_id": GROUP,
        "subscriber_id": column("text", "The subscriber."),
        "birth_date": column("date", "Date of birth.", optional=True),
        "sex": column("code", "M, F or U.", optional=True),
        "has_dependents": column("flag", "Whether they cover someone else.", optional=True),
    },
)

FOR_RATING = (GROUP_MONTHS, EXPERIENCE, CLAIMANT_MONTHS, SUBSCRIBERS)

FROM_CLAIMS = Table(
    name="rating.from_claims",
    description="What the claim lines give for the rated inputs, beside what the user gave.",
    key=("input", "group_id", "source_row", "column_name"),
    columns={
        "input": column("text", "The input, as LINE.NAME."),
        "source_row": column("integer", "Row of the input file; blank for all of a group's.", optional=True),
        "group_id": GROUP,
        "column_name": column("text", "The input's column."),
        "measure": column("code", "What the manual takes it to be."),
        "given": figure("The user's figure, which is used. Blank where the claim lines' is."),
        "from_claims": figure("The claim lines' figure."),
        "difference": figure("Given less from_claims."),
        "start_date": column("date", "First day of the period measured.", optional=True),
        "end_date": column("date", "Its last day.", optional=True),
        "paid_through": column("date", "Last day of the payments counted.", optional=True),
        "pooling_point": figure("The pooling point or deductible."),
        "run_in_months": column("integer", "Months of earlier claims that the period pays.", optional=True),
    },
)
