from datetime import date, timedelta

import polars as pl
import pytest

from ratemill.actuarial.experience.reporting_lag import lag_distribution


def test_the_lag_distribution_allows_for_claims_too_recent_to_have_been_reported():
    first, through = date(2020, 1, 1), date(2020, 4, 9)
    rows = [
        (first + timedelta(day), first + timedelta(day + lag)) for day in range(100) for lag in (0, 0, 0, 60)
    ]
    lags = lag_distribution(pl.DataFrame(rows, ["disability_date", "report_date"], orient="row"), through)
    assert lags.gather([0, 59, 60]).to_list() == pytest.approx([0.75, 0.75, 1])
