"""Polars expressions and scans that many methods share."""

from pathlib import Path

import polars as pl


def ratio(numerator: pl.Expr, denominator: pl.Expr) -> pl.Expr:
    """Null, not infinite, unless the denominator is above zero."""
    return pl.when(denominator > 0).then(numerator / denominator)


def finite(value: pl.Expr) -> pl.Expr:
    """Null in place of an infinity or NaN."""
    return pl.when(value.is_finite()).then(value)


def sum_of_known(values: pl.Expr) -> pl.Expr:
    """A sum that, as in SQL, passes over nulls, and is null when every value is."""
    return pl.when(values.count() > 0).then(values.sum())


def sum_if_all_known(values: pl.Expr) -> pl.Expr:
    """A sum that is null when any value is, since a part would pass for the whole."""
    return pl.when(values.null_count() == 0).then(values.sum())


def scan_parquet(paths: Path | list[Path]) -> pl.LazyFrame:
    """Files by their exact names. Polars would otherwise read a path's `[1]` or `a=b` as more than a name."""
    return pl.scan_parquet(paths, glob=False, hive_partitioning=False)
