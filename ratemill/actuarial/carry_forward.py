"""Gains and losses carried from year to year, for refunds and dividends alike."""

from collections.abc import Sequence

import polars as pl

from ratemill.rounding import round_half_away


def carry_forward(years: pl.DataFrame, account: Sequence[str], order: str) -> pl.DataFrame:
    """Add opening_balance, paid_out and closing_balance to each year of each account.

    An experience account with deficit carry-forward. For each year, in the order of the column `order`:

        paid_out        = max(0, opening_balance + gain - reserve_limit)
        closing_balance = opening_balance + gain - paid_out

    The closing balance opens the next year, and the first year opens with `brought_forward`, or zero. A
    negative balance is a deficit, carried until gains repay it: it never expires, no payment is taken back,
    and nothing earns interest. The three figures are rounded to the cent.

    It needs no loop, as all that has been paid by a year is the highest excess over the limit reached so far.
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
