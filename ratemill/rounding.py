"""Rounding as filings print it."""

import polars as pl


def round_half_away(value: pl.Expr, places: int) -> pl.Expr:
    """Round to `places` decimals, halves away from zero.

    Binary floats store 1.005 a hair under the half, and subtraction magnifies such errors. So a value
    within a hundred-millionth of the last place of a half, or within float precision of it, is the half.
    """
    nudged = value * (1 + 4e-15) + value.sign() * 10.0 ** -(places + 8)
    return nudged.round(places, mode="half_away_from_zero") + 0.0  # adding zero clears a negative zero
