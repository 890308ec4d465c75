"""The inputs and results of a plan renewal."""

from ratemill.schema import Table, column

_PLAN = column("text", "The plan's name.")
_YEAR = column("integer", "The plan year.", minimum=1900, maximum=2200)
_CARRIER = column("text", "The insurer or administrator.")
_TIER = {
    "plan": _PLAN,
    "option": column("text", "The benefit option."),
    "tier": column("text", "The coverage tier."),
}
_EXPERIENCE = {
    "premium": column("number", "Earned premium.", minimum=0),
    "claims": column("number", "Incurred claims."),
    "expenses": column("number", "All the carrier's other charges."),
}
_GAIN = {
    "gain": column("number", "Premium less claims and expenses."),
    "gain_ratio": column("number", "The gain over premium.", optional=True),
}
_COMPONENT = {
    "plan": _PLAN,
    "year": _YEAR,
    "carrier": _CARRIER,
    "component": column("text", "The part of the carrier's benefit.", default="all"),
}

EXPERIENCE = Table(
    name="plans.experience",
    description="Each carrier's experience, by component and year.",
    id="plan",
    unique=tuple(_COMPONENT),
    columns={
        **_COMPONENT,
        **_EXPERIENCE,
        "loss_brought_forward": column(
            "number", "On a carrier's first year: earlier losses not yet repaid.", optional=True, minimum=0
        ),
    },
)

GAINS = Table(
    name="plans.gains",
    description="Gain or loss by carrier and component.",
    columns=_COMPONENT | _EXPERIENCE | _GAIN,
)

DIVIDENDS = Table(
    name="plans.dividends",
    description="Each carrier's gain, less the earlier losses that it must repay.",
    columns={
        "plan": _PLAN,
        "year": _YEAR,
        "carrier": _CARRIER,
        **_EXPERIENCE,
        **_GAIN,
        "loss_brought_forward": column("number", "Earlier losses not yet repaid."),
        "dividend": column("number", "What is left of the gain for the plan."),
        "loss_carried_forward": column("number", "Losses left for later years to repay."),
    },
)

RATES = Table(
    name="plans.rates",
    description="This year's monthly rates, and the dividend to credit against next year's.",
    id="plan",
    unique=tuple(_TIER),
    columns={
        **_TIER,
        "gross_rate": column("number", "The monthly rate that the carriers charge.", minimum=0.01),
        "net_rate": column(
            "number", "The monthly rate billed; blank for the gross.", optional=True, minimum=0.01
        ),
        "dividend_credit": column("number", "Next year's monthly credit.", optional=True, minimum=0),
        "enrollment": column("number", "Contracts in force.", optional=True, minimum=0),
    },
)

TRENDS = Table(
    name="plans.trends",
    description="The change in gross rates under each scenario. The most specific row applies.",
    id="plan",
    unique=("plan", "scenario", "option", "tier"),
    columns={
        "plan": _PLAN,
        "scenario": column("text", "The scenario's name."),
        "option": column("text", "The benefit option; blank for all.", optional=True),
        "tier": column("text", "The coverage tier; blank for all.", optional=True),
        "trend": column("share", "The change in the gross rate.", minimum=-0.5, maximum=1),
    },
)

RENEWAL_RATES = Table(
    name="plans.renewal_rates",
    description="Next year's monthly gross and net rates, by option, tier and scenario.",
    columns={
        **_TIER,
        "scenario": TRENDS.columns["scenario"],
        "current_gross_rate": column("number", "This year's gross rate."),
        "gross_rate": column("number", "Next year's gross rate."),
        "gross_change": column("number", "Its change; 0.05 is 5%."),
        "dividend_credit": column("number", "The dividend credited each month."),
        "current_net_rate": column("number", "This year's net rate."),
        "net_rate": column("number", "Next year's gross rate less the credit."),
        "net_change": column("number", "Its change; 0.05 is 5%."),
        "enrollment": RATES.columns["enrollment"],
    },
)

HISTORY = Table(
    name="plans.history",
    description="Past monthly rates.",
    id="plan",
    unique=(*_TIER, "year"),
    columns={
        **_TIER,
        "year": _YEAR,
        "gross_rate": RATES.columns["gross_rate"],
        "net_rate": column("number", "The monthly rate billed.", optional=True, minimum=0.01),
    },
)

_BASIS = {"basis": column("text", "gross or net.")}

RATE_CHANGES = Table(
    name="plans.rate_changes",
    description="Each year's rate, and its change on the year before.",
    columns={
        **_TIER,
        **_BASIS,
        "year": _YEAR,
        "rate": column("number", "The monthly rate."),
        "change": column("number", "Blank where the year before is not given.", optional=True),
    },
)

RATE_AVERAGES = Table(
    name="plans.rate_averages",
    description="Average annual changes in each rate, up to its last year.",
    columns={
        **_TIER,
        **_BASIS,
        "period": column("text", "from inception, or last N years."),
        "from_year": column("integer", "The year of the rate that the first change starts from."),
        "to_year": column("integer", "The last year."),
        "arithmetic": column(
            "number", "The mean of the yearly changes; blank if one is unknown.", optional=True
        ),
        "compound": column(
            "number", "The constant yearly change that leads from the first rate to the last."
        ),
    },
)
