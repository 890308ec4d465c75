import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import TypeAdapter, ValidationError

from ratemill.inputs.numbers import number
from ratemill.shares import Rate, Share


@given(st.decimals(-999, 999, places=4))
def test_a_percentage_is_the_same_float_as_its_fraction_in_settings_and_in_files(percent):
    expected = float(percent / 100)
    assert TypeAdapter(Rate).validate_python(f"{percent}%") == expected
    assert pl.select(number(pl.lit(f"{percent}%"), "point")).item() == expected


@pytest.mark.parametrize("value", [True, False, "yes", "%", "6%%", "six%", "nan%", ".inf", 6, "101%", "-1%"])
def test_what_is_no_share_is_refused(value):
    with pytest.raises(ValidationError):
        TypeAdapter(Share).validate_python(value)
