"""Bands of age and of claim duration, as labels such as 40-44."""

import polars as pl

AGE_BAND = pl.format("{}-{}", pl.col("age") // 5 * 5, pl.col("age") // 5 * 5 + 4)

_DURATION_BANDS = {"1-12": 12, "13-24": 24, "25-60": 60}
"""Each band's last month. Later months are in `_LAST_BAND`."""
_LAST_BAND = f"{max(_DURATION_BANDS.values()) + 1}+"
_MONTH = pl.col("duration_month")

DURATION_BAND = pl.coalesce(
    *(pl.when(_MONTH.le(last)).then(pl.lit(band)) for band, last in _DURATION_BANDS.items()),
    pl.when(_MONTH.is_not_null()).then(pl.lit(_LAST_BAND)),
)
DURATION_BAND_SQL = "\n    ".join(
    [
        "CASE",
        *(f"WHEN duration_month <= {last} THEN '{band}'" for band, last in _DURATION_BANDS.items()),
        f"WHEN duration_month IS NOT NULL THEN '{_LAST_BAND}' END",
    ]
)
