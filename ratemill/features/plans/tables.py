"""The results of a plan renewal."""

from ratemill.columns import figure
from ratemill.features.plans.inputs import AMOUNTS, CARRIER, COMPONENT, PLAN, RATES, TIER, TRENDS, YEAR
from ratemill.schema import Table, column

_GAIN = {
    "gain": column("number", "Premium less claims and expenses."),
    "gain_ratio": figure("The gain over premium."),
}

GAINS = Table(
    name="plans.gains",
    description="Gain or loss by carrier and component.",
    key=tuple(COMPONENT),
    columns=COMPONENT | AMOUNTS | _GAIN,
)

DIVIDENDS = Table(
    name="plans.dividends",
    description="Each carrier's gain, less the earlier losses that it must repay.",
    key=("plan", "year", "carrier"),
    columns={
        "plan": PLAN,
        "year": YEAR,
        "carrier": CARRIER,
        **AMOUNTS,
        **_GAIN,
        "loss_brought_forward": column("number", "Earlier losses not yet repaid."),
        "dividend": column("number", "What is left of the gain for the plan."),
        "loss_carried_forward": column("number", "Losses left for later years to repay."),
    },
)

RENEWAL_RATES = Table(
    name="plans.renewal_rates",
    description="Next year's monthly gross and net rates, by option, tier and scenario.",
    key=(*TIER, "scenario"),
    columns={
        **TIER,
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

_BASIS = {"basis": column("text", "gross or net.")}

RATE_CHANGES = Table(
    name="plans.rate_changes",
    description="Each year's rate, and its change on the year before.",
    key=(*TIER, "basis", "year"),
    columns={
        **TIER,
        **_BASIS,
        "year": YEAR,
        "rate": column("number", "The monthly rate."),
        "change": figure("Blank where the year before is not given."),
    },
)

RATE_AVERAGES = Table(
    name="plans.rate_averages",
    description="Average annual changes in each rate, up to its last year.",
    key=(*TIER, "basis", "period"),
    columns={
        **TIER,
        **_BASIS,
        "period": column("text", "from inception, or last N years."),
        "from_year": column("integer", "The year of the rate that the first change starts from."),
        "to_year": column("integer", "The last year."),
        "arithmetic": figure("The mean of the yearly changes; blank if one is unknown."),
        "compound": column(
            "number", "The constant yearly change that leads from the first rate to the last."
        ),
    },
)
