"""Gains and losses carried from year to year, for refunds and dividends alike."""

from collections.abc import Sequence

import polars as pl

from ratemill.rounding import round_half_away


def carry_forward(years: pl.DataFrame, account: Sequence[str], order: str) -> pl.DataFrame:
    """Add opening_balance, paid_out and closing_balance to each year of each account.

    A year's `gain` joins the balance, and what then exceeds `reserve_limit` is paid out. A deficit is carried
    until gains repay it, and nothing earns interest. `brought_forward` is the balance before the first year.

    Since no payment is taken back, all that has been paid by a year is the highest excess reached so far.
    """
    start = pl.col("brought_forward").first().fill_null(0)
    accumulated = start + pl.col("gain").cum_sum()
    paid_so_far = (accumulated - pl.col("reserve_limit")).cum_max().clip(lower_bound=0)
    closing = accumulated - paid_so_far
    figures = {
        "opening_balance": closing.shift().fill_null(start),
        "paid_out": paid_so_far - paid_so_far.shift(fill_value=0),
        "closing_balance": closing,
    }
    return years.sort(*account, order).with_columns(
        round_half_away(figure.over(account), 2).alias(name) for name, figure in figures.items()
    )
