import polars as pl


def visit_cost(visits: pl.DataFrame, discount: float) -> pl.DataFrame:
    """Cost is the sum of a group's fees, times one less the discount."""
    return visits.group_by("group_id").agg(cost=pl.col("fee").sum() * (1 - discount))
