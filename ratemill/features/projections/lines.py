"""The lines of business that are projected, and all that differs between them."""

from collections.abc import Mapping
from typing import Literal

import polars as pl

LineName = Literal["stop_loss", "medical"]
RATES: dict[LineName, str] = {"stop_loss": "stop_loss.specific_rates", "medical": "medical.renewal_rates"}
"""The table of results from which each line is projected."""

FILED_LEVERAGE: dict[float, float] = {
    0: 1.75,
    20_001: 1.88,
    50_001: 2.02,
    100_001: 2.15,
    150_001: 2.28,
    200_001: 2.41,
    300_001: 2.54,
    450_001: 2.67,
    550_001: 2.80,
    650_001: 2.92,
    750_001: 3.04,
}
"""By the lowest deductible of each band. At 8% trend these powers give 14.4%, 15.6%, ... 26.4% a year.

Those are twelve times the monthly steps of "Trend Factor Adjustments for Specific Deductibles", in the 2013
Towers Watson specific stop loss manual (SERFF filing FRCS-129415321). The filing itself states no powers.
"""


def required_columns(line: LineName) -> set[str]:
    """Of a line's rates. `expenses` and `current_premium` are used where present."""
    return {"group_id", "annual_premium", "expected_claims", *["deductible"] * (line == "stop_loss")}


def leverage(line: LineName, bands: Mapping[float, float]) -> pl.Expr:
    """The power to which one plus trend is raised: 1 for medical, and by deductible for stop loss."""
    power = pl.lit(1.0)
    if line == "stop_loss":
        for lowest, each in sorted(bands.items()):
            power = pl.when(pl.col("deductible") >= lowest).then(each).otherwise(power)
    return power
