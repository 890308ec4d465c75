import duckdb
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ratemill.spreadsheet import inert, inert_frame, inert_sql


@pytest.mark.parametrize("text", ["=1+1", " =1", "@SUM(A1)", "+A1", "-2+3", "-1-2", "\tx", "\r=1", "\n=1"])
def test_a_formula_gets_an_apostrophe(text):
    assert inert(text) == f"'{text}"


@pytest.mark.parametrize("text", ["", "G-1", "a=b", "-1.50", "+5%", "-$1,200", "-", "--", "0811"])
def test_plain_text_and_signed_figures_are_left_alone(text):
    assert inert(text) == text


@given(st.lists(st.none() | st.text("=+-@ \t\r\n$€%,.1a'", max_size=5), min_size=1, max_size=30))
def test_python_polars_and_duckdb_agree(texts):
    frame = pl.DataFrame({"=text": texts}, {"=text": pl.String})
    expected = [text and inert(text) for text in texts]
    assert inert_frame(frame)["'=text"].to_list() == expected
    query = f"SELECT {inert_sql('text')} FROM unnest(?::VARCHAR[]) AS cells(text)"
    assert [each for (each,) in duckdb.execute(query, [texts]).fetchall()] == expected
