"""Each line's ratio to premium and its growth, and the stated ratios that differ."""

import polars as pl

from ratemill import formatting as fmt
from ratemill.features.statements.inputs import PERIOD
from ratemill.frames import ratio
from ratemill.rounding import round_half_away

PREMIUM = "premium"
"""The line by which a statement's amounts are divided."""


def ratios(lines: pl.DataFrame) -> pl.DataFrame:
    """A common-size statement, with growth.

        ratio_to_premium = amount / the same statement's line `premium` in the same year
        growth           = amount / the same line's amount a year before - 1

    The ratio is blank where premium is absent or zero, and growth where the earlier amount is absent or not
    above zero. Amounts are taken as stated, whether or not they foot.

    The sample's statements are Tables C-1, C-2, MM-1, GLD-1 and GLD-3 of the Society of Actuaries' Course 8
    Health, Group Life, and Managed Care Case Study (2000, and its 2002 extension).
    """
    amount = pl.col("amount")
    is_premium = pl.col("line").str.to_lowercase() == PREMIUM
    line = pl.col("line").filter(is_premium).max()  # of several spellings, the one in lower case
    premium = amount.filter(pl.col("line") == line).first().over(PERIOD)
    before = lines.select("statement", "line", pl.col("year") + 1, before="amount")
    return lines.join(before, on=[*PERIOD, "line"], how="left", maintain_order="left").with_columns(
        position=pl.int_range(1, pl.len() + 1).over(PERIOD),
        ratio_to_premium=pl.when(premium != 0).then(amount / premium),
        growth=ratio(amount, pl.col("before")) - 1,
    )


def ratio_messages(results: pl.DataFrame, tolerance: float) -> pl.DataFrame:
    """One message for each statement, with its worst ratio."""
    miss = (pl.col("ratio_to_premium") - pl.col("stated_ratio")).abs()
    stated, true = (
        fmt.exact_text(round_half_away(100 * pl.col(name), 2))
        for name in ("stated_ratio", "ratio_to_premium")
    )
    worst = pl.format("{} in {} is stated as {}% and works out to {}%", "line", "year", stated, true)
    return (
        results.filter(miss > tolerance + 1e-9)
        .group_by("statement", maintain_order=True)
        .agg(count=pl.len(), worst=worst.get(miss.arg_max()))
        .select(
            id="statement",
            message=pl.format(
                "stated ratios that are not amount over premium: {}. At worst, {}", "count", "worst"
            ),
        )
    )
