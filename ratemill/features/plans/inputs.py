"""The files of a plan renewal."""

from ratemill.columns import figure
from ratemill.schema import Table, column

MONTHLY_RATE = (1, 4_000)
PLAN = column("text", "The plan's name.")
YEAR = column("integer", "The plan year.", minimum=1900, maximum=2200)
CARRIER = column("text", "The insurer or administrator.")
TIER = {
    "plan": PLAN,
    "option": column("text", "The benefit option."),
    "tier": column("text", "The coverage tier."),
}
AMOUNTS = {
    "premium": column("number", "Earned premium.", minimum=0),
    "claims": column("number", "Incurred claims."),
    "expenses": column("number", "All the carrier's other charges."),
}
COMPONENT = {
    "plan": PLAN,
    "year": YEAR,
    "carrier": CARRIER,
    "component": column("text", "The part of the carrier's benefit.", default="all"),
}

EXPERIENCE = Table(
    name="plans.experience",
    description="Each carrier's experience, by component and year.",
    id="plan",
    unique=tuple(COMPONENT),
    columns={
        **COMPONENT,
        **AMOUNTS,
        "loss_brought_forward": figure(
            "On a carrier's first year: earlier losses not yet repaid.", minimum=0
        ),
    },
)

RATES = Table(
    name="plans.rates",
    description="This year's monthly rates, and the dividend to credit against next year's.",
    id="plan",
    unique=tuple(TIER),
    columns={
        **TIER,
        "gross_rate": column(
            "number", "The monthly rate that the carriers charge.", minimum=0.01, usual=MONTHLY_RATE
        ),
        "net_rate": figure("The monthly rate billed; blank for the gross.", minimum=0.01, usual=MONTHLY_RATE),
        "dividend_credit": figure("Next year's monthly credit.", minimum=0),
        "enrollment": figure("Contracts in force.", minimum=0),
    },
)

TRENDS = Table(
    name="plans.trends",
    description="The change in gross rates under each scenario. The most specific row applies.",
    id="plan",
    unique=("plan", "scenario", "option", "tier"),
    columns={
        "plan": PLAN,
        "scenario": column("text", "The scenario's name."),
        "option": column("text", "The benefit option; blank for all.", optional=True),
        "tier": column("text", "The coverage tier; blank for all.", optional=True),
        "trend": column("share", "The change in the gross rate.", minimum=-0.5, maximum=1),
    },
)

HISTORY = Table(
    name="plans.history",
    description="Past monthly rates.",
    id="plan",
    unique=(*TIER, "year"),
    columns={
        **TIER,
        "year": YEAR,
        "gross_rate": RATES.columns["gross_rate"],
        "net_rate": figure("The monthly rate billed.", minimum=0.01, usual=MONTHLY_RATE),
    },
)
