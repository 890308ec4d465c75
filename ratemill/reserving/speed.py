"""Claim inventory and processing speed, as a sign that the payment lag has shifted."""

import polars as pl

from ratemill.reserving.model import finite, warn
from ratemill.reserving.settings import SpeedCheck

_MEASURES = {
    "inventory_days": "the claim inventory, in days of receipts,",
    "days_to_process": "the time to process",
}
_DAYS_IN_MONTH = 365.25 / 12


def claim_speed(months: pl.DataFrame, check: SpeedCheck) -> tuple[pl.DataFrame, list[pl.DataFrame]]:
    """Each month's recent averages against those of the months before, with warnings about the latest.

    Faster processing means that recent months are more complete than the factors say, and IBNR too high.
    """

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
    unbalanced = months.filter(pl.col("unexplained").abs() > 0.01 * inventory)
    message = "the inventory of {} is not the month before's, plus claims received, less claims paid"
    warnings = [warn(unbalanced, "inventory", message, "month")]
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
            warnings.append(warn(latest.filter(sign * change > check.tolerance), "lag_shift", message, size))
    return months, warnings
