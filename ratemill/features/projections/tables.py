"""The tables of a block projection."""

from ratemill.columns import figure
from ratemill.schema import Table, View, column

_LINE = column("text", "The line of business: stop_loss (specific cover) or medical.")
_COHORT = column("integer", "Numbers the groups of a line that share their factors.")
_GROUP = column("text", "The group's id.")
_KEYS = {
    "line": _LINE,
    "scenario": column("text", "The scenario's name."),
    "year": column("integer", "Contract years from today: 0 is the year rated, 1 the next renewal."),
}

BLOCK = Table(
    name="projections.block",
    description="Each group's annual figures today, from which the projection starts.",
    key=("line", "group_id"),
    columns={
        "line": _LINE,
        "group_id": _GROUP,
        "cohort": _COHORT,
        "premium": column("number", "Today's annual premium."),
        "claims": column("number", "Today's expected annual claims."),
        "expenses": column("number", "Today's annual expenses, at the share of premium that was rated."),
    },
)

FACTORS = Table(
    name="projections.factors",
    description="What each cohort's figures of today are multiplied by.",
    key=(*_KEYS, "cohort"),
    columns={
        **_KEYS,
        "cohort": _COHORT,
        "increase": column("number", "The rate increase at this renewal; 0.05 is 5%."),
        "persistency": column("number", "The chance that a group is still in force."),
        "premium_factor": column("number", "Expected premium over today's."),
        "claims_factor": column("number", "Expected claims over today's."),
        "expense_ratio": figure("The assumed share of premium; blank if as rated."),
    },
)

RENEWALS = View(
    name="projections.renewals",
    description="Each group's expected premium and claims at each renewal, allowing for its chance of lapse.",
    key=(*_KEYS, "group_id"),
    columns={
        **_KEYS,
        "group_id": _GROUP,
        "premium": column("number", "Expected annual premium."),
        "claims": column("number", "Expected annual claims."),
        "expenses": column("number", "Expected annual expenses."),
        "increase": FACTORS.columns["increase"],
        "persistency": FACTORS.columns["persistency"],
    },
    query="""
        SELECT line, scenario, year, group_id,
            premium * premium_factor AS premium,
            claims * claims_factor AS claims,
            coalesce(premium * expense_ratio, expenses) * premium_factor AS expenses,
            increase, persistency
        FROM projections.block JOIN projections.factors USING (line, cohort)
    """,
)

SUMMARY = Table(
    name="projections.summary",
    description="Each line's totals under each scenario, from today on.",
    key=tuple(_KEYS),
    columns={
        **_KEYS,
        "groups": column("number", "Groups expected to be in force."),
        "premium": column("number", "Annual premium."),
        "claims": column("number", "Annual claims."),
        "expenses": column("number", "Annual expenses."),
        "margin": column("number", "Premium less claims and expenses."),
        "loss_ratio": column("number", "Claims over premium."),
        "margin_ratio": column("number", "Margin over premium."),
        "increase": figure("Rate increase, weighted by last year's premium."),
        "lapse": figure("Share of last year's premium that lapses."),
    },
)

BRIDGE = Table(
    name="projections.bridge",
    description="Last year's premium and each cause of change. A year's amounts add up to its premium.",
    key=(*_KEYS, "position"),
    columns={
        **_KEYS,
        "position": column("integer", "The order in which the causes apply."),
        "cause": column("text", "The opening premium, or what changes it."),
        "amount": column("number", "The opening premium, or the change."),
        "running": column("number", "Premium after this cause; the last is the year's premium."),
    },
)

TARGETS = Table(
    name="projections.targets",
    description="The increase, the same for all groups, that meets the target loss ratio at each renewal.",
    key=tuple(_KEYS),
    columns={
        **_KEYS,
        "target_loss_ratio": column("number", "The loss ratio to meet."),
        "increase": figure("The increase that meets it; blank if none does."),
        "within_limits": column("flag", "Whether the rate cap and floor allow it.", optional=True),
    },
)

STATEMENTS = Table(
    name="projections.statements",
    description="Projected income statements for each line and scenario.",
    key=(*_KEYS, "position"),
    columns={
        **_KEYS,
        "position": column("integer", "The item's place in the statement."),
        "item": column("text", "The item's title."),
        "amount": column("number", "The amount for the year."),
        "ratio_to_premium": column("number", "The amount over the year's premium."),
    },
)
