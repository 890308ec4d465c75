"""A general study's proposed rates, as a manual's table."""

import polars as pl

from ratemill.features.general_study.tables import GENERAL


def proposed_table(cells: pl.DataFrame) -> pl.DataFrame:
    """One study's rows of `studies.general` as a table. Without a basis, its rates are those observed."""
    own = [name for name in cells.columns if name not in GENERAL.columns and not name.startswith("expected_")]
    keys = [
        "period_start" if cells["period_start"].count() else "period",
        *(key for key in own if cells[key].count()),
    ]
    value = "proposed_rate" if cells["proposed_rate"].count() else "rate"
    return (
        cells.select(*keys, value=value)
        .drop_nulls("value")
        .sort(keys)
        .with_columns(pl.col(pl.String).fill_null("(blank)"))
    )
