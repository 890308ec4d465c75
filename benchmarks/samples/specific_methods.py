"""Made-up inputs for the methods that build on a specific quote."""

from datetime import date

import numpy as np
import polars as pl

GROUPS = 24
"""Enough that one bad row is a small share of any file."""


def demo_groups(groups: pl.DataFrame, census: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Groups that every method's tables cover, under ids that a user's own groups will not have."""
    sizes = census.group_by("group_id").agg(employees=pl.col("count").sum())
    suitable = groups.join(sizes, on="group_id", maintain_order="left").filter(
        pl.col("employees").is_between(100, 500),
        pl.col("deductible").is_between(40_000, 125_000) & (pl.col("deductible") < 400 * pl.col("employees")),
        pl.col("underwriting_type") != "I",
        pl.col("ppo_factor").fill_null(1) >= 0.7,
        pl.all_horizontal(pl.col("contract_months", "out_of_pocket", "employees_with_dependents").is_null()),
    )
    ids = {old: f"DEMO-{at:02}" for at, old in enumerate(suitable["group_id"].head(GROUPS), 1)}
    groups, census = (
        frame.filter(pl.col("group_id").is_in(ids)).with_columns(pl.col("group_id").replace(ids))
        for frame in (groups, census)
    )
    return groups, census


def files(groups: pl.DataFrame, census: pl.DataFrame, seed: int = 2011) -> dict[str, pl.DataFrame]:
    random = np.random.default_rng(seed)
    sizes = census.group_by("group_id").agg(
        employees=pl.col("count").sum(), families=pl.col("count").filter(has_dependents="Y").sum()
    )
    groups = groups.join(sizes, on="group_id", maintain_order="left")
    place, employees, families = pl.int_range(pl.len()), pl.col("employees"), pl.col("families")
    aggregating = groups.select(
        "group_id",
        aggregating_deductible=25_000 + 5_000 * (place % 6),
        reduction_limit=pl.when(place % 3 == 0).then(0.95),
    )
    jones = pl.DataFrame({"group_id": "JONES-MGU", "aggregating_deductible": 50_000})
    return {
        "plans": _plans(groups.head(GROUPS // 2)),
        "aggregating": pl.concat([jones, aggregating], how="diagonal_relaxed"),
        "guarantees": groups.select(
            "group_id",
            interest_rate=pl.when(place % 4 > 0).then(0.05),
            renewal_margin=pl.when(place % 5 == 4).then(0.075),
        ),
        "dependent_tiers": groups.select(
            "group_id",
            spouse_only=families // 3,
            children_only=families // 5,
            spouse_and_children=families - families // 3 - families // 5,
        ),
        "simplified": groups.select("group_id"),
        "specific_experience": groups.select("group_id", credibility=pl.when(place % 8 == 7).then(0.25)),
        "specific_periods": _periods(groups, random),
        "claim_studies": groups.select(
            "group_id", years=2, new_employees=pl.when(place % 4 == 0).then(employees * 3 // 2)
        ),
        "large_claims": _large_claims(groups, random),
    }


def _plans(groups: pl.DataFrame) -> pl.DataFrame:
    tiers = pl.DataFrame(
        {
            "network_tier": ["in-network", "out-of-network"],
            "utilization": [0.85, 0.15],
            "plan_deductible": [500, 1000],
            "coinsurance": [0.9, 0.7],
            "corridor": [10_000, 20_000],
            "office_visit_copay": [20, None],
            "generic_copay": [10, None],
        }
    )
    return groups.select("group_id").join(tiers, how="cross", maintain_order="left_right")


def _periods(groups: pl.DataFrame, random: np.random.Generator) -> pl.DataFrame:
    """Two whole years and eight months, with claims of about the manual's size."""
    years = pl.DataFrame(
        {
            "start_date": [date(year, 1, 1) for year in (2010, 2011, 2012)],
            "end_date": [date(year, 12, 31) for year in (2010, 2011, 2012)],
            "paid_through": [date(2011, 3, 31), date(2012, 3, 31), date(2012, 8, 31)],
            "level": [0.65, 0.75, 0.35],
        }
    )
    periods = groups.join(years, how="cross", maintain_order="left_right")
    luck = pl.Series(random.gamma(4, 0.25, periods.height))
    claims = pl.col("level") * pl.col("employees") * 2200 * (50_000 / pl.col("deductible")) ** 0.7 * luck
    return periods.select(
        "group_id",
        "start_date",
        "end_date",
        "paid_through",
        period_type=pl.lit("II"),
        period_deductible="deductible",
        claims=claims.cast(pl.Int64),
        average_employees=pl.col("employees") + pl.Series(random.integers(-10, 10, periods.height)),
    )


def _large_claims(groups: pl.DataFrame, random: np.random.Generator) -> pl.DataFrame:
    """Two years of claimants above $40,000, with a Pareto tail."""
    counts = random.poisson(2 * 0.043 * groups["employees"].to_numpy())
    total = int(counts.sum())
    return pl.DataFrame(
        {
            "group_id": groups["group_id"].gather(np.repeat(np.arange(groups.height), counts)),
            "claimant_id": [f"C{at:04}" for at in range(1, total + 1)],
            "paid": np.minimum(40_000 * (1 + random.pareto(1.45, total)), 1_500_000).astype(np.int64),
        }
    )
