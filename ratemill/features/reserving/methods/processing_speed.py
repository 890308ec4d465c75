"""Claim inventory and processing speed, as a sign that the payment lag has shifted.

    inventory_days = month-end inventory / mean monthly receipts of the last twelve months x 365.25 / 12
    change = the mean of the `recent_months` / the mean of the `base_months` before them - 1

The change is found for inventory_days and for the days to process, and needs every month of both windows. If
either of the latest month's is beyond `tolerance`, there is a warning. Faster processing means that recent
months are more complete than the factors say, and IBNR too high. The reserve is not changed.

The statistics are those of Table MM-5 in the Society of Actuaries' Course 8 group medical case study (2000).
"""

import polars as pl

from ratemill.actuarial.periods import first_day
from ratemill.features.reserving.findings import triangle_warnings
from ratemill.features.reserving.settings import SpeedCheck
from ratemill.frames import finite

_MEASURES = {
    "inventory_days": "the claim inventory, in days of receipts,",
    "days_to_process": "the time to process",
}
_DAYS_IN_MONTH = 365.25 / 12
_ROLL_FORWARD_TOLERANCE = 0.01  # as a share of the month-end inventory


def claim_speed(months: pl.DataFrame, check: SpeedCheck) -> tuple[pl.DataFrame, list[pl.DataFrame]]:
    """Each month's recent averages against those of the months before, with warnings about the latest."""

    def mean(value: str, length: int, back: int = 0) -> pl.Expr:
        window = pl.col(value).rolling_mean_by("start", f"{length + back}i", min_samples=length + back)
        if not back:
            return window.over("triangle")
        return (window.over("triangle") * (length + back) - mean(value, back) * back) / length

    inventory, recent = pl.col("inventory"), check.recent_months
    months = months.sort("start")
    receipts = pl.col("claims_received").rolling_mean_by("start", "12i").over("triangle")
    opening = pl.when(pl.col("start").diff() == 1).then(inventory.shift()).over("triangle")
    months = months.with_columns(
        inventory_days=finite(inventory / receipts * _DAYS_IN_MONTH),
        unexplained=inventory - opening - pl.col("claims_received") + pl.col("claims_paid"),
    ).with_columns(
        finite(mean(name, recent) / mean(name, check.base_months, recent) - 1).alias(f"{name}_change")
        for name in _MEASURES
    )
    latest = months.unique("triangle", keep="last", maintain_order=True)
    unbalanced = months.filter(pl.col("unexplained").abs() > _ROLL_FORWARD_TOLERANCE * inventory)
    message = "the inventory of {} is not the month before's, plus claims received, less claims paid"
    warnings = [triangle_warnings(unbalanced, "inventory", message, "month")]
    for name, words in _MEASURES.items():
        change = pl.col(f"{name}_change")
        size = pl.format("{}%", (change.abs() * 100).round().cast(pl.Int64))
        for sign, moved, speed, error in (
            (-1, "down", "faster", "overstate"),
            (1, "up", "slower", "understate"),
        ):
            message = (
                f"{words} is {moved} {{}} in the last {recent} months on the {check.base_months} before: "
                f"claims are paid {speed}, so completion factors may {error} IBNR"
            )
            warnings.append(
                triangle_warnings(latest.filter(sign * change > check.tolerance), "lag_shift", message, size)
            )
    months, undated = (
        months.with_columns(month_start=first_day(pl.col("start"))),
        pl.col("month_start").is_null(),
    )
    message = "the inventory's months have no year, so reserving.claim_speed does not list them"
    return months.filter(~undated), [
        *warnings,
        triangle_warnings(months.filter(undated), "inventory", message),
    ]
