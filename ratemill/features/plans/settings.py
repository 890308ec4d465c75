"""What `plans/settings.yaml` may say."""

from typing import Annotated

from pydantic import Field

from ratemill.inputs import Settings


class PlanSettings(Settings):
    dividend_applied: dict[str, Annotated[float, Field(ge=0, allow_inf_nan=False)]] = {}
    """By plan: dollars to credit against next year's rates, where `dividend_credit` is blank."""
    average_years: tuple[Annotated[int, Field(ge=1, le=100)], ...] = (10, 5)
    """The recent periods over which rate changes are averaged."""
