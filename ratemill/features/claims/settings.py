"""What `claims/settings.yaml` may say."""

from datetime import date, timedelta
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from ratemill.actuarial.triangles.pattern import LinkRatios
from ratemill.inputs import Settings
from ratemill.inputs.settings import as_list

CountingRule = Literal["days", "first_day", "mid_month", "last_day", "any_day"]
Check = Literal[
    "amounts_step",
    "enrollment_jump",
    "few_claims",
    "missing_claims",
    "missing_payments",
    "missing_premium",
    "no_cover",
    "no_dependent_claims",
    "odd_premium",
    "other_group",
    "overlap_differs",
    "repeated_premium",
    "still_developing",
    "too_many_payments",
    "two_groups",
    "two_ids",
    "unsigned_reversals",
]
"""The warnings whose cause may be meant."""


def _starts_month(day: date) -> date:
    if day.day != 1:
        raise ValueError(f"claims are totalled by month, so give a month's first day, such as {day:%Y-%m}-01")
    return day


def _ends_month(day: date) -> date:
    if (day + timedelta(1)).day != 1:
        raise ValueError("claims are totalled by month, so give a month's last day")
    return day


FirstDay = Annotated[date, AfterValidator(_starts_month)]
LastDay = Annotated[date, AfterValidator(_ends_month)]


class ClaimsSettings(Settings):
    paid_through: date | None = None
    """The last day of payments that the lines cover. By default it is inferred."""
    incurred_from: FirstDay | None = None
    """The first day from which the lines hold every claim. By default it is inferred."""
    incurred_through: LastDay | None = None
    """The last such day, for lines that run on for payments only. By default it is inferred."""
    experience_start: FirstDay | None = None
    experience_end: LastDay | None = None
    """By default, the experience is the latest twelve mature months."""
    pooling_point: float = Field(default=50_000, gt=0)
    listed_from: float | None = Field(default=None, ge=0)
    """Members who claim more than this in all are listed by month. No lower deductible can be priced."""
    member_months: CountingRule = "days"
    repeated_spans: Literal["closed", "open"] | None = None
    """Which holds where a span is given both with an end and without. Unset, the open one, with a warning."""
    completion: LinkRatios = LinkRatios()
    fully_paid: bool = False
    """Lines that have no paid dates are complete, and need no completion."""
    line_amounts: Literal["own", "claim"] | None = None
    """Whether each line has its own amount or repeats its claim's. By default each category shows which."""
    equal_lines: Literal["payments"] | None = None
    """Equal lines within one file are all true payments, even where a whole stretch comes twice."""
    manual_terms: dict[str, str] = {}
    """The terms at which a manual prices the excess cost, such as its area."""
    accept: Annotated[tuple[Check, ...], BeforeValidator(as_list)] = ()

    @model_validator(mode="after")
    def _run_forward(self) -> Self:
        for first, last in (("experience_start", "experience_end"), ("incurred_from", "incurred_through")):
            if (getattr(self, first) or date.min) > (getattr(self, last) or date.max):
                raise ValueError(f"{first} is after {last}")
        return self
