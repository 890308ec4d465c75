from datetime import date

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ratemill.inputs.dates import dates
from ratemill.inputs.period_labels import printed_months, quarter_start, read_together


@pytest.mark.parametrize(
    "text", ["Prior", "2019 & prior", "<2019", "2019Q5", "2019-13", "2019-02-30", "-2019", ""]
)
def test_what_is_no_period_is_not_read(text):
    assert read_together([text]) == {}


@given(st.lists(st.text() | st.text("0123456789-/QMFY .", max_size=12), max_size=4))
def test_any_text_is_read_or_left_out(labels):
    assert set(read_together(labels)) <= set(labels)


@given(
    st.integers(1970 * 12, 2050 * 12),
    st.sampled_from(["%Y-%m", "%b-%y", "%m/%d/%Y", "%d/%m/%Y", "%Y%m", "%m/%y"]),
)
def test_a_run_of_months_is_read_back(first, spelling):
    months = list(range(first, first + 5))
    labels = [date(month // 12, month % 12 + 1, 1).strftime(spelling) for month in months]
    assert [period.month for period in read_together(labels).values()] == months


@pytest.mark.parametrize(
    ("digits", "years_from", "years"),
    [
        (39, None, (2039, 2039, 2039)),
        (45, None, (1945, 2045, 2045)),
        (55, None, (1955, 1955, 2055)),
        (60, None, (1960, 1960, 1960)),
        (45, 1940, (1945, 1945, 1945)),
        (69, 1970, (2069, 2069, 2069)),
    ],
)
def test_dates_quarters_and_origins_keep_their_own_century_until_one_is_stated(digits, years_from, years):
    dated = dates(pl.Series([f"1/15/{digits}"]), "month_first", years_from).item()
    quarter = pl.select(quarter_start(pl.lit(f"1Q{digits}"), years_from)).item()
    [origin] = read_together([f"AY{digits}"], years_from).values()
    assert (dated.year, quarter.year, origin.month // 12) == years


def test_a_manuals_two_digit_years_run_from_1950():
    assert printed_months("1/50 to Dec. 49") == [(1950, 1), (2049, 12)]


@pytest.mark.parametrize("text", ["1999", "19993", "1999.3", "3/99", "Mar-99", "99Q1", "FY99 Q1", "36250"])
def test_a_label_that_needs_its_neighbours_to_be_understood_is_no_quarter_alone(text):
    assert read_together([text])
    assert pl.select(quarter_start(pl.lit(text))).item() is None


@settings(max_examples=25)
@given(st.dates(date(1950, 1, 1), date(2049, 12, 31)))
def test_every_spelling_of_a_quarter_gives_its_first_day(day):
    quarter = (day.month + 2) // 3
    spellings = [f"{quarter}Q{day:%y}", f"q{quarter} {day.year}", f"{day.year}-Q{quarter}", str(day)]
    found = pl.select(quarter_start(pl.lit(pl.Series([*spellings, f"5Q{day:%y}"])))).to_series()
    assert found.to_list() == [date(day.year, 3 * quarter - 2, 1)] * 4 + [None]
