"""The files in `raw/disability/`."""

from ratemill.actuarial.experience.coverage_periods import life_columns
from ratemill.actuarial.experience.elimination import WRITTEN_ELIMINATION
from ratemill.schema import Table, column

LIVES = Table(
    name="disability.lives",
    description="Lives insured for long-term disability: a row for each period of cover.",
    id="life_id",
    columns=life_columns(
        elimination_months=WRITTEN_ELIMINATION,
        monthly_benefit=column("number", "Monthly benefit.", minimum=0, usual=(300, 15_000)),
    ),
)

CLAIMS = Table(
    name="disability.claims",
    description="Long-term disability claims, open and closed.",
    id="claim_id",
    columns={
        "claim_id": column("text", "The claim. One that was reopened may have several rows.", private=True),
        "life_id": column("text", "The life, as in the file of lives.", private=True),
        "disability_date": column("date", "Day of disablement."),
        "report_date": column("date", "Day on which the claim was reported.", optional=True),
        "end_date": column("date", "Last day of the claim; blank while it is open.", optional=True),
        "end_reason": column(
            "code",
            "Why it ended.",
            optional=True,
            values={
                "recovery": ("recovered",),
                "death": ("died", "deceased"),
                "expiry": ("expired",),
                "settlement": ("settled",),
            },
        ),
        "offset": column("number", "Other income taken off the monthly benefit.", optional=True, minimum=0),
        "benefit_end_date": column("date", "Last day of benefit, if not by the plan's rule.", optional=True),
        "diagnosis": column(
            "text", "The cause of disablement, or its category.", optional=True, private=True
        ),
    },
)
