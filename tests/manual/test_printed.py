from datetime import date
from decimal import Decimal

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ratemill.inputs import numbers
from ratemill.manual.printed import Band, band, contiguous_bands, last_place, number, period, plain
from ratemill.manual.table_spec import compiled


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("$ 5,000", 5000),
        ("(4.23)", -4.23),
        ("($1,200)", -1200),
        ("−0.5", -0.5),
        ("27.5%", 0.275),
        ("(2.5)%", -0.025),
        (".987", 0.987),
        ("1.05¹", 1.05),
        ("1.05*", 1.05),
        ("*1.05", 1.05),
        ("(a) 4.23", 4.23),
        ("† (4.23)", -4.23),
        ("Rs.5,00,000/-", 500_000),
        ("Rs. 1,00,00,000", 10_000_000),
        ("$-185,965", -185_965),
        ("1e-05", 0.00001),
    ],
)
def test_numbers_are_read_as_filings_print_them(text, value):
    assert number(text) == value


@pytest.mark.parametrize(
    "text",
    [
        "",
        "NA",
        "1.O5",
        "1,05",
        "0,950",
        "12 34",
        "1.2.3",
        "(4.23",
        "5-9",
        "nan",
        "(1) 4.23",
        "a4.23",
        "5,00,00",
        "1,000,00,000",
    ],
)
def test_damaged_numbers_are_not_guessed(text):
    assert number(text) is None


@given(st.integers(0, 10**11), st.integers(0, 4), st.sampled_from(["{}", "${}", "$ {}", "({})", "-{}"]))
def test_any_formatted_amount_reads_back(digits, places, dress):
    amount = Decimal(digits).scaleb(-places)
    assert number(dress.format(f"{amount:,f}")) == float(-amount if dress[0] in "(-" else amount)


COMMON_SPELLINGS = (
    "{0} {1} ${0} $_{0} +{1} -{0} −{0} -${0} $-{0} ({0}) (${0}) $({0}) {0}% -{0}% ({0}%) ({0})%"
)


@given(st.integers(0, 10**13), st.integers(0, 6))
def test_a_filing_and_an_input_file_give_a_common_spelling_the_same_value(digits, places):
    amount = Decimal(digits).scaleb(-places)
    texts = [
        form.replace("_", " ").format(f"{amount:,f}", f"{amount:f}") for form in COMMON_SPELLINGS.split()
    ]
    texts += [f"{amount:f}".removeprefix("0") or "0", f"{float(amount):.3e}"]
    in_files = pl.select(numbers.number(pl.lit(pl.Series(texts)), "point")).to_series().to_list()
    assert None not in in_files
    assert [number(text) for text in texts] == in_files


@pytest.mark.parametrize(
    ("text", "place"), [("5,000", 0), ("5.", 0), ("$5.20", 2), ("1.05¹", 2), ("80%", 2), ("(27.5)%", 3)]
)
def test_the_last_place_is_that_of_the_value(text, place):
    assert last_place(text) == place


def test_a_column_of_percentages_needs_no_sign_to_move_the_last_place():
    assert last_place("27.5", percent=True) == last_place("27.5%", percent=True) == 3


@given(st.text("0123456789.,-+$%()<>/ aejnrtoOuvd–¹", max_size=14))
def test_no_text_crashes_a_parser_or_gives_a_backward_range(text):
    assert number(text) == number(plain(text))
    for found in filter(None, (band(text), period(text))):
        assert found.bottom <= found.top


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("30 – 34", Band(30, 34)),
        ("Under 30", Band(None, 30, "[)")),
        ("Over 50", Band(50, None, "(]")),
        ("70 & Over", Band(70, None)),
        ("12+ months", Band(12, None)),
        ("25 or less", Band(None, 25)),
        ("90%-99%", Band(0.9, 0.99)),
        ("Except 0741 - 0742", Band(741, 742)),
        ("1 to < 2", Band(1, 2, "[)")),
        ("-10 to -5", Band(-10, -5)),
        ("34 - 30", None),
        ("All", None),
    ],
)
def test_bands_keep_their_open_and_closed_ends(text, expected):
    assert band(text) == expected


def test_a_unit_applies_to_the_numbers_before_it():
    miles = {compiled("mile"): 5280}
    assert band("2501 ft to < 1 mile", units=miles) == Band(2501, 5280, "[)")
    assert band("2 to 3 miles", units=miles) == Band(10560, 15840)


def test_a_period_runs_from_its_first_day_to_its_last():
    days = [(day - date(1970, 1, 1)).days for day in (date(1998, 1, 1), date(2000, 2, 29))]
    assert period("1/98-2/00") == period("January 1998 to Feb. 2000") == Band(*days)
    assert period("13/98") is None


@given(
    st.sets(st.integers(0, 50), min_size=2, max_size=8), st.sampled_from(["lower", "upper"]), st.floats(0, 1)
)
def test_bands_made_to_meet_hold_each_value_exactly_once(starts, edges, share):
    met = contiguous_bands({Band(10 * start, 10 * start + 4) for start in starts}, edges).values()
    between = 10 * min(starts) + share * 10 * (max(starts) - min(starts))
    for value in (between, *(10 * start + end for start in starts for end in (0, 4))):
        assert sum(each.holds(value) for each in met) == 1
