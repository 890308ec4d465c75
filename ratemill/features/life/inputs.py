"""The files in `raw/life/`."""

from ratemill.actuarial.experience.coverage_periods import life_columns
from ratemill.actuarial.experience.tables import GROUP
from ratemill.columns import SEX
from ratemill.schema import Column, Table, column


def _amount(description: str) -> Column:
    return column("number", description, optional=True, minimum=0)


LIVES = Table(
    name="life.lives",
    description="Lives insured for group life: a row for each period of cover.",
    id="life_id",
    columns=life_columns(amount=column("number", "Amount of insurance.", minimum=0, usual=(2_000, 500_000)))
    | {"death_date": column("date", "Day of death; blank if alive.", blank=True, private=True)},
)

LIFE_KEYS = {
    "age": column("integer", "Age last birthday.", minimum=0, maximum=120),
    "sex": SEX,
    "group_id": GROUP,
}

GROUPED_KEYS = {
    "year": column("integer", "Calendar year.", optional=True, minimum=1900, maximum=2200),
    **LIFE_KEYS,
}

TOTALS = Table(
    name="life.grouped",
    description="Group life cover and claims, totalled by age and sex.",
    unique=tuple(sorted(GROUPED_KEYS)),
    columns={
        **GROUPED_KEYS,
        "months": column("number", "Months that the row covers.", default=12, minimum=0),
        "volume": column("number", "Average amount of insurance in force.", minimum=0),
        "claim_amount": _amount("Amount of the claims."),
        "claim_rate": _amount("Monthly claims per 1,000 of volume, in place of claim_amount."),
        "lives": _amount("Average number of lives."),
        "claims": _amount("Number of deaths."),
        "average_amount": _amount("Average amount on a life, from which to estimate absent counts."),
    },
)
