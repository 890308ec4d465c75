"""Rates and shares as settings and options state them: 0.06 or 6%."""

from decimal import Decimal, InvalidOperation
from typing import Annotated

from pydantic import BeforeValidator, Field


def as_fraction(value: object) -> object:
    """`1.1%` as the very float that `0.011` is. YAML reads `no` as false, which must not pass for a zero."""
    if isinstance(value, bool):
        raise ValueError("give a fraction such as 0.06, or a percentage such as 6%")
    if not (isinstance(value, str) and value.strip().endswith("%")):
        return value
    try:
        return float(Decimal(value.strip().removesuffix("%")).scaleb(-2))
    except InvalidOperation:
        raise ValueError(f"'{value}' is not a percentage such as 6%") from None


Rate = Annotated[float, Field(allow_inf_nan=False), BeforeValidator(as_fraction)]
"""A rate, ratio or factor of any size. A setting adds its own bounds."""
Share = Annotated[Rate, Field(ge=0, le=1)]
"""A part of a whole, or a probability."""
