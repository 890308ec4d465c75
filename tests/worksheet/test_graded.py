"""Layers, shared edges and cells that refuse a row, against arithmetic done by hand."""

from fractions import Fraction
from itertools import accumulate

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from worksheet.toy import Rated, manual

from ratemill.errors import ManualError

DISCOUNTS = [
    ((0, 10_000, "[]"), 0.0),
    ((10_001, 200_000, "[]"), 0.051),
    ((200_001, 1_750_000, "[]"), 0.065),
    ((1_750_000, None, "(]"), 0.075),
]


def rated(table, *amounts, how="layers", more=""):
    steps = f"[{{name: found, lookup: {{table: t, {how}: {{size: x}}}}{more}}}]"
    return Rated(manual(steps, tables={"t": ({"size": "band"}, table)}), *({"x": x} for x in amounts))


def test_each_layer_takes_its_own_part_of_the_amount():
    found = rated(DISCOUNTS, 0, 10_000, 10_000.5, 200_000, 2_000_000)["found"]
    assert found == [0, 0, 0.0255, 9_690, 9_690 + 100_750 + 18_750]


@settings(max_examples=10)
@given(st.lists(st.tuples(st.integers(1, 9), st.integers(-99, 99)), min_size=1, max_size=5), st.randoms())
def test_a_graded_total_is_the_sum_over_each_unit_in_any_printed_order(layers, random):
    tops = [0, *accumulate(width for width, _ in layers)]
    table = [("A", (tops[at], tops[at + 1], "(]"), rate / 100) for at, (_, rate) in enumerate(layers)]
    table += [("B", (0, 3, "[]"), 1.0), table[0]]
    random.shuffle(table)
    steps = "[{name: found, lookup: {table: t, match: {plan: code}, layers: {size: x}}}]"
    toy = manual(steps, tables={"t": ({"plan": "text", "size": "band"}, table)})
    found = Rated(toy, *({"code": "a", "x": x} for x in range(tops[-1] + 2)))["found"]
    units = [Fraction(rate, 100) for width, rate in layers for _ in range(width)]
    assert found == pytest.approx([0, *map(float, accumulate(units)), None], abs=1e-12)


def test_an_amount_that_reaches_a_gap_a_blank_or_the_end_is_rejected():
    gap = rated([DISCOUNTS[0], DISCOUNTS[2]], 10_000, 10_001, 300_000, more=", optional: true")
    assert gap["found"] == [0, None, None]
    assert "no layer between 10,000 and 200,001" in gap.reasons[1] and gap.reasons[2]
    blank = rated([DISCOUNTS[0], (DISCOUNTS[1][0], None), DISCOUNTS[2]], 300_000)
    assert "prints no value in the layer" in blank.reasons[0]
    below, above = rated(DISCOUNTS[:2], -1, 200_001).reasons
    assert "below the manual's lowest, 0" in below and "above the manual's highest, 200,000" in above
    assert "no layer between 0 and 10,001" in rated(DISCOUNTS[1:], 20_000).reasons[0]


def test_layers_that_overlap_or_are_no_bands_are_refused():
    with pytest.raises(ManualError, match="overlaps"):
        rated([((0, 10, "[]"), 1.0), ((5, 20, "[]"), 2.0)], 1)
    steps = "[{name: found, lookup: {table: t, layers: {size: x}}}]"
    with pytest.raises(ManualError, match="needs a key of the type band"):
        Rated(manual(steps, tables={"t": ({"size": "number"}, [(1.0, 1.0)])}), {"x": 1})


@pytest.mark.parametrize(("how", "more"), [("match", ""), ("match", ", optional: true"), ("interpolate", "")])
def test_a_value_that_two_bands_claim_is_rejected(how, more):
    table = [((0, 50, "[]"), 1.0), ((50, 99, "[]"), 2.0), ((90, 120, "[]"), 3.0), ((95, 95, "[]"), 4.0)]
    found = rated(table, 49, 50, 51, 92, 95, 100, how=how, more=more)
    assert found["found"] == [1, None, 2, None, 4, 3]
    assert "size 50 lies in both" in found.reasons[1] and "`edges`" in found.reasons[1]


def test_of_bands_open_at_one_end_the_innermost_wins():
    table = [
        ((None, 50, "[]"), 1.0),
        ((None, 100, "[]"), 2.0),
        ((100, None, "(]"), 3.0),
        ((200, None, "(]"), 4.0),
    ]
    assert rated(table, 50, 51, 200, 201, how="match")["found"] == [1, 2, 3, 4]
