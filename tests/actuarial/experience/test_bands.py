import duckdb
import polars as pl

from ratemill.actuarial.experience.bands import DURATION_BAND, DURATION_BAND_SQL


def test_polars_and_sql_put_each_month_in_the_same_band():
    months = pl.DataFrame({"duration_month": [1, 12, 13, 24, 25, 60, 61, None]})
    bands = ["1-12", "1-12", "13-24", "13-24", "25-60", "25-60", "61+", None]
    assert months.select(DURATION_BAND).to_series().to_list() == bands
    assert duckdb.sql(f"SELECT {DURATION_BAND_SQL} FROM months").pl().to_series().to_list() == bands
