"""The figures of a rate change. Money is counted in whole cents, so that every split adds up exactly."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import polars as pl

from ratemill import formatting as fmt
from ratemill.rounding import round_half_away

LIMITS = "cap and floor"
MOVERS = 10
_EDGES = (-0.2, -0.1, -0.05, 0.0, 0.05, 0.1, 0.2)


@dataclass(frozen=True)
class Limits:
    """The most and the least that one group's premium may change; 0.1 is 10%."""

    cap: float | None = None
    floor: float | None = None


def cents(dollars: pl.Expr) -> pl.Expr:
    return round_half_away(dollars * 100, 0).cast(pl.Int64)


@dataclass(frozen=True)
class Impact:
    worksheet: str
    premiums: pl.DataFrame
    """id, and the current and proposed annual premium in cents, of each group that both editions rate."""
    causes: dict[str, int]
    """The change in cents that each table or constant makes."""
    cells: pl.DataFrame
    left_out: pl.DataFrame
    """id, edition (current or proposed) and reason, for each group that is in no figure."""

    def figures(self, limits: Limits) -> dict[str, Any]:
        """The fields of a SERFF rate filing, after any cap and floor, and what lies behind them.

        A group is charged its proposed premium, held between current x (1 + floor) and current x (1 + cap).
        What a cap gives up is not spread over the other groups.
        """
        groups = _limited(self.premiums, limits)
        difference, relief = pl.col("charged") - pl.col("current"), pl.col("proposed") - pl.col("charged")
        sums = groups.select(
            written=pl.col("current").sum(),
            change=difference.sum(),
            affected=(difference != 0).sum(),
            most=pl.col("change").max(),
            least=pl.col("change").min(),
            capped=(relief > 0).sum(),
            floored=(relief < 0).sum(),
            given_up=relief.clip(lower_bound=0).sum(),
            kept=-relief.clip(upper_bound=0).sum(),
        ).row(0, named=True)
        causes = self.causes | ({LIMITS: sums["kept"] - sums["given_up"]} if limits != Limits() else {})
        movers = (
            groups.filter(difference != 0).sort(-pl.col("change").abs(), "id", nulls_last=True).head(MOVERS)
        )
        return {
            "rate_impact": sums["change"] / sums["written"] if sums["written"] else None,
            "premium_change": sums["change"] / 100,
            "written_premium": sums["written"] / 100,
            "groups_affected": sums["affected"],
            "max_change": sums["most"],
            "min_change": sums["least"],
            "worksheet": self.worksheet,
            "groups": groups.height,
            "cap": limits.cap,
            "floor": limits.floor,
            "groups_capped": sums["capped"],
            "groups_floored": sums["floored"],
            "premium_given_up": sums["given_up"] / 100,
            "premium_kept": sums["kept"] / 100,
            "by_table": [{"table": name, "premium_change": amount / 100} for name, amount in causes.items()],
            "dislocation": _dislocation(groups).to_dicts(),
            "largest_movers": movers.select(
                "id", current=pl.col("current") / 100, proposed=pl.col("charged") / 100, change="change"
            ).to_dicts(),
            "changed_cells": self.cells.to_dicts(),
            "left_out": self.left_out.to_dicts(),
        }


def _limited(premiums: pl.DataFrame, limits: Limits) -> pl.DataFrame:
    """Limits are rounded inward to the cent, so that no group passes them."""
    current, charged = pl.col("current"), pl.col("proposed")
    if limits.cap is not None:
        charged = pl.min_horizontal(charged, (current * (1 + limits.cap)).round(4).floor().cast(pl.Int64))
    if limits.floor is not None:
        charged = pl.max_horizontal(charged, (current * (1 + limits.floor)).round(4).ceil().cast(pl.Int64))
    return premiums.with_columns(
        charged=charged, change=pl.when(current != 0).then((charged - current) / current)
    )


def _dislocation(groups: pl.DataFrame) -> pl.DataFrame:
    """Groups by the size of their change. A band includes its edge that is farther from zero."""
    edges = [fmt.percent(edge, 0, signed=True) for edge in _EDGES]
    labels = [
        f"below {edges[0]}",
        *(f"{low} to {high}" for low, high in pairwise(edges)),
        f"above {edges[-1]}",
    ]
    labels.insert(_EDGES.index(0) + 1, "no change")
    change = (pl.col("charged") - pl.col("current")) / pl.col("current").clip(lower_bound=1)
    place = pl.sum_horizontal(
        change >= 0, *(change >= edge if edge < 0 else change > edge for edge in _EDGES)
    )
    sums = groups.group_by(place=place.cast(pl.UInt32)).agg(
        groups=pl.len(),
        written_premium=pl.col("current").sum() / 100,
        premium_change=(pl.col("charged") - pl.col("current")).sum() / 100,
    )
    bands = pl.DataFrame({"band": labels}).with_row_index("place")
    return bands.join(sums, on="place", how="left", maintain_order="left").drop("place").fill_null(0)
