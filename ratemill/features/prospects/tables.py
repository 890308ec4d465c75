"""The results of a prospect quote."""

from ratemill.columns import figure
from ratemill.features.prospects.inputs import PLAN, PROSPECT
from ratemill.schema import Table, column

QUOTES = Table(
    name="prospects.quotes",
    description="What the manuals give for each plan. Figures cover the priced lives only.",
    key=("prospect_id", "plan"),
    columns={
        "prospect_id": PROSPECT,
        "plan": PLAN,
        "cover": column("text", "The kind of cover."),
        "manual": column("text", "The manual that priced it.", optional=True),
        "status": column("text", "priced, partly priced or not priced; prospects.gaps says why."),
        "lives": column("number", "Employees expected in the plan."),
        "priced_lives": column("number", "Those whom the manual could price."),
        "volume": figure("Life cover, or annual disability benefit, insured."),
        "expected_claims": figure("Deaths or new disability claims a year."),
        "annual_cost": figure("Claim cost a year; for LTD, the incidence cost."),
        "annual_premium": figure("Gross premium, where expenses are known."),
        "composite_rate": figure("Medical: monthly rate per employee."),
        "employee_rate": figure("Medical: monthly rate for an employee alone."),
        "family_rate": figure("Medical: monthly rate with dependents."),
    },
)

GAPS = Table(
    name="prospects.gaps",
    description="What the manuals cannot price, and what a price leaves out.",
    key=("prospect_id", "plan", "kind", "reason"),
    columns={
        "prospect_id": PROSPECT,
        "plan": PLAN,
        "kind": column(
            "text", "unpriced: these lives are not in the quote. caveat: they are, with this limit."
        ),
        "lives": column("number", "Employees concerned."),
        "reason": column("text", "What is lacking."),
    },
)
