"""Rates and shares as settings, options and manuals state them: 0.06 or 6%."""

from decimal import Decimal, InvalidOperation
from typing import Annotated

from pydantic import BeforeValidator, Field


def as_fraction(value: object) -> object:
    """`1.1%` as the very float that `0.011` is. Any other value is left as it is."""
    if not (isinstance(value, str) and value.strip().endswith("%")):
        return value
    try:
        return float(Decimal(value.strip().removesuffix("%")).scaleb(-2))
    except InvalidOperation:
        raise ValueError(f"'{value}' is not a percentage such as 6%") from None


def _not_yes_or_no(value: object) -> object:
    """YAML reads `no` as false, which must not pass for a zero."""
    if isinstance(value, bool):
        raise ValueError("give a fraction such as 0.06, or a percentage such as 6%")
    return value


Number = Annotated[float, BeforeValidator(as_fraction)]
"""A number in a manual. It may be a percentage, `.inf`, or `true` for 1."""
Rate = Annotated[
    float, Field(allow_inf_nan=False), BeforeValidator(as_fraction), BeforeValidator(_not_yes_or_no)
]
"""A rate, ratio or factor of any size. A setting adds its own bounds."""
Share = Annotated[Rate, Field(ge=0, le=1)]
"""A part of a whole, or a probability."""
