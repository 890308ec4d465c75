"""The result of retrospective rating."""

from ratemill.schema import Table, column

REFUNDS = Table(
    name="medical.refunds",
    description="Each contract year of the groups on retrospective rating, from premium to refund.",
    key=("group_id", "period_start"),
    columns={
        "group_id": column("text", "The group's id."),
        "period_start": column("date", "First day of the contract year."),
        "period_end": column("date", "Last day of the contract year."),
        "manual": column("text", "The manual whose charges apply."),
        "eligible": column("flag", "Whether the year counts. If not, the balance passes through unchanged."),
        "premium": column("number", "Premium earned."),
        "charged_claims": column("number", "Claims less their pooled part."),
        "pooling_charge": column("number", "The charge for pooled claims."),
        "expenses": column("number", "Administrative fee and commission."),
        "risk_charge": column("number", "The risk and profit load."),
        "gain": column("number", "Premium less all charges; zero in a year that does not count."),
        "opening_balance": column("number", "Reserve brought forward, or a deficit as a negative."),
        "refund": column("number", "Paid to the group."),
        "reserve": column("number", "The rate stabilization reserve at the year's end."),
        "deficit": column("number", "The deficit carried forward."),
    },
)
