"""From one year's premium to the next, cause by cause."""

import polars as pl

from ratemill.features.projections.renewal import Renewal
from ratemill.rounding import round_half_away


def bridge(renewed: pl.DataFrame, renewal: Renewal) -> pl.DataFrame:
    """position, cause, amount and running, for cohorts that have just renewed.

    A sequential attribution. Each cause acts on the premium that the ones before it leave, and so takes its
    interaction with them. The running premium, summed over cohorts, is:

        opening premium       last year's premium
        lapse                 opening x (1 - base lapse)
        lapse from increases  opening x (1 - lapse)
        enrollment            that x (1 + enrollment_change)
        trend                 the premium after enrollment x (1 + priced trend)
        rate correction       the premium after enrollment x (1 + the increase asked for)
        caps and floors       the premium after enrollment x (1 + the increase given): the year's premium

    The running totals are rounded to the cent and the amounts are their differences, so the amounts add up
    to the year's premium with no remainder. Claims and margin are not bridged.
    """
    opening = pl.col("opening")
    staying = opening * (1 - pl.col("lapse"))
    enrolled = staying * renewal.growth
    premium_after = {
        "opening premium": opening,
        "lapse": opening * (1 - renewal.base_lapse),
        "lapse from increases": staying,
        "enrollment": enrolled,
        "trend": enrolled * (1 + renewal.priced_trend),
        "rate correction": enrolled * (1 + pl.col("asked")),
        "caps and floors": pl.col("premium") * pl.col("premium_factor"),
    }
    totals = renewed.select(
        round_half_away(each.sum(), 2).alias(name) for name, each in premium_after.items()
    )
    running = pl.col("running")
    return (
        totals.unpivot(variable_name="cause", value_name="running")
        .with_columns(amount=round_half_away(running - running.shift(fill_value=0), 2))
        .with_row_index("position", 1)
    )
