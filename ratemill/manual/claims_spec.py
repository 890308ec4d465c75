"""How a manual says which of an input's columns the claim lines can give."""

from typing import Literal, Self

from pydantic import Field, model_validator

from ratemill.manual.table_spec import Name
from ratemill.schema import Model

Term = Literal["start", "end", "paid_through", "pooling_point", "run_in_months", "run_out_months"]
"""What is measured. A row may state each, and otherwise has the usual one."""
Figure = Literal[
    "incurred",
    "pooled",
    "pooled_paid",
    "member_months",
    "subscriber_months",
    "average_subscribers",
    "current_members",
    "current_subscribers",
    "current_alone",
    "current_with_dependents",
]
OfSubscriber = Literal["birth_date", "sex", "has_dependents", "count"]


class FromClaims(Model):
    """Where a row leaves these columns blank, they come from `raw/claims/`."""

    columns: dict[Name, Term | Figure | OfSubscriber]
    """What each column holds."""
    rows: Literal["contract_years", "subscribers"] | None = None
    """For a child: the rows that are made for a parent that has none."""
    parent_columns: dict[Name, Name] = {}
    """For such rows: the parent's column that each of these takes."""
    run_out_months: int = Field(default=0, ge=0, le=120)
    """Where a row gives neither `paid_through` nor its own run-out: the months of payments after its end."""

    @model_validator(mode="after")
    def _once_each(self) -> Self:
        measures = list(self.columns.values())
        if twice := [each for each in measures if measures.count(each) > 1]:
            raise ValueError(f"two columns hold {twice[0]}: keep one")
        return self

    @property
    def by_measure(self) -> dict[str, str]:
        return {measure: name for name, measure in self.columns.items()}
