"""The files of a prospect quote."""

from ratemill.columns import SEX, figure
from ratemill.schema import Table, column

PROSPECT = column("text", "The prospect's id.")
PLAN = column("text", "The plan's name.")

CENSUS = Table(
    name="prospects.census",
    any_spelling=("prospect_id", "age"),
    description="Each prospect's employees and payroll, by age and sex.",
    id="prospect_id",
    columns={
        "prospect_id": PROSPECT,
        "age": column("text", "An age, or a band such as 20-24, <20 or 65+."),
        "sex": SEX,
        "employee_only": column("number", "Employees without dependents.", minimum=0),
        "employee_plus_spouse": column("number", "Employees with a spouse.", default=0, minimum=0),
        "employee_plus_children": column("number", "Employees with children.", default=0, minimum=0),
        "employee_plus_family": column(
            "number", "All other employees with dependents.", default=0, minimum=0
        ),
        "payroll": figure("The annual pay of all these employees.", minimum=0),
    },
)

PLANS = Table(
    name="prospects.plans",
    any_spelling=("cover",),
    description="The plans that each prospect asks for.",
    id="prospect_id",
    unique=("prospect_id", "plan"),
    columns={
        "prospect_id": PROSPECT,
        "plan": PLAN,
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
        "deductible": figure("Medical: the plan's deductible.", minimum=0),
        "age_sex_factor": figure("Medical: the composite factor.", minimum=0.2, maximum=10),
        "salary_multiple": figure("Life: cover as a multiple of pay.", minimum=0, usual=(0.25, 10)),
        "flat_amount": figure("Life: cover as a sum for each employee.", minimum=0, usual=(500, 1_000_000)),
        "benefit_share": column(
            "share", "LTD: benefit as a share of pay.", optional=True, minimum=0, maximum=1, usual=(0.2, 1)
        ),
        "elimination_months": figure("LTD: months before benefit starts."),
        "claim_years": figure("LTD: a new claim's value in years of benefit.", minimum=0, usual=(0.5, 25)),
        "retention": column(
            "share", "Life and LTD: expenses and profit over premium.", optional=True, minimum=0, maximum=0.9
        ),
    },
)
