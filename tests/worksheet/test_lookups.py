"""Lookups of every kind, against searches written in plain Python."""

from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from worksheet.toy import Rated, interpolated, manual

from ratemill.errors import ManualError

quick = settings(max_examples=15)
values = st.integers(-1000, 1000).map(lambda cents: cents / 100)
points = st.integers(0, 12).map(float)


def looked_up(lookup, keys, table, rows):
    toy = manual(f"[{{name: found, lookup: {{table: t, {lookup}}}}}]", tables={"t": (keys, table)})
    return Rated(toy, *rows)


def assert_agree(rated, expected):
    assert rated["found"] == pytest.approx(expected, abs=1e-9)
    assert [reason is None for reason in rated.reasons] == [value is not None for value in expected]


@quick
@given(st.dictionaries(st.tuples(st.sampled_from("ABC"), points), values | st.none(), min_size=1))
def test_an_exact_lookup_finds_only_printed_keys_in_any_letter_case(table):
    asked = [(code, x / 2) for code in "abCD" for x in range(26)]
    rated = looked_up(
        "match: {a: code, b: x}",
        {"a": "text", "b": "number"},
        [(*keys, value) for keys, value in table.items()],
        [{"code": code, "x": x} for code, x in asked],
    )
    assert_agree(rated, [table.get((code.upper(), x)) for code, x in asked])


@quick
@given(st.lists(points, min_size=2, unique=True).map(sorted), st.sampled_from(["[)", "(]"]), st.data())
def test_a_band_holds_only_the_ends_that_belong_to_it(edges, ends, data):
    edges = [*data.draw(st.sampled_from([[], [None]])), *edges, *data.draw(st.sampled_from([[], [None]]))]
    bands = [(edges[at], edges[at + 1], ends) for at in range(len(edges) - 1)]
    bands = data.draw(st.lists(st.sampled_from(bands), min_size=1, unique=True))  # leaves gaps

    def holds(low, high, ends, x):
        above = low is None or x > low or (x == low and ends[0] == "[")
        return above and (high is None or x < high or (x == high and ends[1] == "]"))

    asked = [x / 2 for x in range(-2, 27)]
    table = [(band, float(place)) for place, band in enumerate(bands)]
    rated = looked_up("match: {a: x}", {"a": "band"}, table, [{"x": x} for x in asked])
    assert_agree(rated, [next((value for band, value in table if holds(*band, x)), None) for x in asked])


@quick
@given(st.permutations([(0, 40), (5, 20), (8, 9), (12, 12), (30, 40), (50, 60), (50, 51)]), st.integers(1, 7))
def test_an_exception_wins_over_its_range_in_any_printed_order(ranges, count):
    table = [((low, high, "[]"), float(100 * low + high)) for low, high in ranges[:count]]

    def narrowest(x):
        holders = [(high - low, value) for (low, high, _), value in table if low <= x <= high]
        return min(holders)[1] if holders else None

    rated = looked_up("match: {a: x}", {"a": "band"}, table, [{"x": x} for x in range(62)])
    assert_agree(rated, [narrowest(x) for x in range(62)])


@pytest.mark.parametrize("axes", ["x", "xy", "xyz"])
@quick
@given(data=st.data())
def test_interpolation_on_a_ragged_grid_agrees_with_plain_python(axes, data):
    grid = st.sampled_from([0.0, 1.0, 3.0, 4.0])
    cells = st.dictionaries(
        st.tuples(*[grid] * len(axes)), values | values | st.none(), min_size=3 ** len(axes)
    )
    table = data.draw(cells)
    asked = data.draw(
        st.lists(st.tuples(*[st.integers(-1, 17).map(lambda n: n / 4)] * len(axes)), max_size=30)
    )
    asked += list(table)
    rated = looked_up(
        f"interpolate: {{{', '.join(f'{axis}: {axis}' for axis in axes)}}}",
        dict.fromkeys(axes, "number"),
        [(*keys, value) for keys, value in table.items()],
        [dict(zip(axes, at, strict=True)) for at in asked],
    )
    assert_agree(rated, [interpolated(table, at) for at in asked])


def test_matched_keys_choose_the_line_to_interpolate_on():
    table = [("A", 0, 0), ("A", 10, 100), ("B", 0, 50), ("B", 4, 10)]
    rows = [{"code": "A", "x": 3}, {"code": "B", "x": 3}, {"code": "B", "x": 5}]
    rated = looked_up("match: {a: code}, interpolate: {b: x}", {"a": "text", "b": "number"}, table, rows)
    assert_agree(rated, [30, 20, None])


def test_interpolation_is_flat_within_a_band_and_linear_between_bands():
    table = [((None, 50, "[]"), 86), ((55, 55, "[]"), 87), ((60, None, "[]"), 89)]
    rated = looked_up("interpolate: {a: x}", {"a": "band"}, table, [{"x": x} for x in (10, 52.5, 57.5, 900)])
    assert_agree(rated, [86, 86.5, 88, 89])


def test_a_date_finds_its_period():
    table = [
        ((date(2013, 1, 1), date(2013, 1, 31), "[]"), 1),
        ((date(2013, 2, 1), date(2013, 2, 28), "[]"), 2),
    ]
    days = [date(2012, 12, 31), date(2013, 1, 31), date(2013, 2, 1), date(2013, 3, 1)]
    rated = looked_up("match: {a: day}", {"a": "period"}, table, [{"day": day} for day in days])
    assert_agree(rated, [None, 1, 2, None])


@pytest.mark.parametrize("key", ["1.15", "1.1 + 0.05", "x + 0.05", "limit"])
def test_a_written_or_computed_decimal_finds_the_printed_one(key):
    steps = f"[{{name: found, lookup: {{table: t, match: {{a: {key}}}}}}}]"
    toy = manual(steps, tables={"t": ({"a": "number"}, [(1.15, 1), (115, 2)])}, constants={"limit": 1.15})
    assert Rated(toy, {"x": 1.1})["found"] == [1]


def test_a_reject_names_the_key_the_table_and_the_page():
    table = [(5000, 1), (10000, None), (20000, 3)]
    rated = looked_up(
        "interpolate: {x: x}", {"x": "number"}, table, [{"x": x} for x in (2500, 30000, 7000, None)]
    )
    assert rated.reasons == [
        "x 2,500 is below the manual's lowest, 5,000 (t, page 7)",
        "x 30,000 is above the manual's highest, 20,000 (t, page 7)",
        "the manual prints no value for x 7,000 (t, page 7)",
        "x is blank (t, page 7)",
    ]


@pytest.mark.parametrize("option", ["optional: true", "when: x < 5"])
def test_a_lookup_that_is_optional_or_does_not_apply_rejects_nothing(option):
    steps = f"[{{name: found, lookup: {{table: t, match: {{a: x}}}}, {option}}}]"
    rated = Rated(manual(steps, tables={"t": ({"a": "number"}, [(1, 10)])}), {"x": 1}, {"x": 9})
    assert (rated["found"], rated.reasons) == ([10, None], [None, None])


@pytest.mark.parametrize(
    ("lookup", "complaint"),
    [
        ("{table: rate, match: {a: code, b: x}}", "did you mean 'rates'"),
        ("{table: rates, match: {a: code}}", "give each key of rates once: a, b"),
        ("{table: rates, match: {b: x}, interpolate: {a: code}}", "text cannot be interpolated"),
        ("{table: rates, match: {a: code, b: day}}", "cannot be looked up by Date"),
    ],
)
def test_a_lookup_that_does_not_fit_its_table_is_the_manuals_error(lookup, complaint):
    toy = manual(
        f"[{{name: v, lookup: {lookup}}}]", tables={"rates": ({"a": "text", "b": "number"}, [("A", 1, 1)])}
    )
    with pytest.raises(ManualError, match=complaint):
        Rated(toy, {})
