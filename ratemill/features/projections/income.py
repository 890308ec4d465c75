"""Income statements from a projection's totals."""

import polars as pl

from ratemill.features.projections.settings import Assumptions
from ratemill.rounding import round_half_away


def income_statements(summary: pl.DataFrame, assumptions: Assumptions) -> pl.DataFrame:
    """One statement for each year.

        operating margin      = premium - claims - expenses
        earnings before taxes = operating margin + investment_income x premium
        taxes                 = tax_rate x earnings before taxes

    Each item is rounded to the cent, so all foot. A loss earns a tax credit in the same year. There is no
    balance sheet: investment income is a share of premium, not a yield on reserves or surplus.
    """
    premium, margin = pl.col("premium"), pl.col("margin")
    investment_income = round_half_away(premium * assumptions.investment_income, 2)
    before_taxes = margin + investment_income
    taxes = round_half_away(before_taxes * assumptions.tax_rate, 2)
    items = {
        "Premium income": premium,
        "Claims expense": pl.col("claims"),
        "Gross margin": premium - pl.col("claims"),
        "Expenses": pl.col("expenses"),
        "Operating margin": margin,
        "Investment income": investment_income,
        "Earnings before taxes": before_taxes,
        "Taxes": taxes,
        "Earnings after taxes": before_taxes - taxes,
    }
    return (
        summary.select("year", "premium", **{item: round_half_away(each, 2) for item, each in items.items()})
        .unpivot(index=["year", "premium"], variable_name="item", value_name="amount")
        .with_columns(
            position=pl.int_range(1, pl.len() + 1).over("year"), ratio_to_premium=pl.col("amount") / premium
        )
        .sort("year", "position")
    )
