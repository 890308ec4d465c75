"""The inputs and results of a prospect quote."""

from ratemill.schema import Table, column

_PROSPECT = column("text", "The prospect's id.")
_PLAN = column("text", "The plan's name.")

CENSUS = Table(
    name="prospects.census",
    description="Each prospect's employees and payroll, by age and sex.",
    id="prospect_id",
    columns={
        "prospect_id": _PROSPECT,
        "age": column("text", "An age, or a band such as 20-24, <20 or 65+."),
        "sex": column("code", "M or F.", values={"M": ["Male"], "F": ["Female"]}),
        "employee_only": column("number", "Employees without dependents.", minimum=0),
        "employee_plus_spouse": column("number", "Employees with a spouse.", default=0, minimum=0),
        "employee_plus_children": column("number", "Employees with children.", default=0, minimum=0),
        "employee_plus_family": column(
            "number", "All other employees with dependents.", default=0, minimum=0
        ),
        "payroll": column("number", "The annual pay of all these employees.", optional=True, minimum=0),
    },
)

PLANS = Table(
    name="prospects.plans",
    description="The plans that each prospect asks for.",
    id="prospect_id",
    unique=("prospect_id", "plan"),
    columns={
        "prospect_id": _PROSPECT,
        "plan": _PLAN,
        "cover": column("text", "medical, life, ltd, or any other kind of cover."),
        "effective_date": column("date", "First day of cover."),
        "election": column("share", "Share of employees in the plan.", default=1, minimum=0, maximum=1),
        "dependent_share": column(
            "share",
            "Share of them with dependents; blank for the census's.",
            optional=True,
            minimum=0,
            maximum=1,
        ),
        "plan_type": column("code", "Medical: PPO, indemnity, HMO or another kind.", optional=True),
        "region": column("code", "Medical: the manual's region.", optional=True),
        "deductible": column("number", "Medical: the plan's deductible.", optional=True, minimum=0),
        "age_sex_factor": column("number", "Medical: the composite factor.", optional=True, minimum=0.01),
        "salary_multiple": column("number", "Life: cover as a multiple of pay.", optional=True, minimum=0),
        "flat_amount": column("number", "Life: cover as a sum for each employee.", optional=True, minimum=0),
        "benefit_share": column(
            "share", "LTD: benefit as a share of pay.", optional=True, minimum=0, maximum=1
        ),
        "elimination_months": column("number", "LTD: months before benefit starts.", optional=True),
        "claim_years": column(
            "number", "LTD: a new claim's value in years of benefit.", optional=True, minimum=0
        ),
        "retention": column(
            "share", "Life and LTD: expenses and profit over premium.", optional=True, minimum=0, maximum=0.9
        ),
    },
)

QUOTES = Table(
    name="prospects.quotes",
    description="What the manuals give for each plan. Figures cover the priced lives only.",
    columns={
        "prospect_id": _PROSPECT,
        "plan": _PLAN,
        "cover": column("text", "The kind of cover."),
        "manual": column("text", "The manual that priced it.", optional=True),
        "status": column("text", "priced, partly priced or not priced; prospects.gaps says why."),
        "lives": column("number", "Employees expected in the plan."),
        "priced_lives": column("number", "Those whom the manual could price."),
        "volume": column("number", "Life cover, or annual disability benefit, insured.", optional=True),
        "expected_claims": column("number", "Deaths or new disability claims a year.", optional=True),
        "annual_cost": column("number", "Claim cost a year; for LTD, the incidence cost.", optional=True),
        "annual_premium": column("number", "Gross premium, where expenses are known.", optional=True),
        "composite_rate": column("number", "Medical: monthly rate per employee.", optional=True),
        "employee_rate": column("number", "Medical: monthly rate for an employee alone.", optional=True),
        "family_rate": column("number", "Medical: monthly rate with dependents.", optional=True),
    },
)

GAPS = Table(
    name="prospects.gaps",
    description="What the manuals cannot price, and what a price leaves out.",
    columns={
        "prospect_id": _PROSPECT,
        "plan": _PLAN,
        "kind": column(
            "text", "unpriced: these lives are not in the quote. caveat: they are, with this limit."
        ),
        "lives": column("number", "Employees concerned."),
        "reason": column("text", "What is lacking."),
    },
)
