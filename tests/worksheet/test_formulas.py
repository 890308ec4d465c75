"""What a formula computes, and what it may not do."""

import json
import math
from datetime import date
from decimal import ROUND_HALF_UP, Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from worksheet.toy import Rated, manual

from ratemill.errors import ManualError
from ratemill.worksheet import formula

quick = settings(max_examples=40)


def evaluated(text, *rows, **options):
    return Rated(
        manual(json.dumps([{"name": "v", "formula": text, **options}]), constants={"c": -2.5}), *rows
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 / 2", 0.5),
        ("x - -y * 2", 14),
        ("x - c", 10.5),
        ("POWER(2, -1) + SQRT(x + 1)", 3.5),
        ("LN(EXP(y))", 3),
        ("LOG10(1000) + x % y", 5),
        ("ABS(c) + FLOOR(c) + CEIL(c) + SIGN(c)", -3.5),
        ("LEAST(x, y, z) * GREATEST(x, 9.5)", 28.5),
        ("COALESCE(z, NULLIF(x, 8), y)", 3),
        ("CASE WHEN z > 1 THEN 1 WHEN x BETWEEN 1 AND 8 AND y IN (2, 3) THEN 2 END", 2),
        ("CASE code WHEN 'x' THEN 1 WHEN '20001' THEN 2 END", 2),
        ("CAST(LEFT(code, 3) AS DOUBLE) + LENGTH(code)", 205),
        ("UPPER('a' || RIGHT(code, 2) || 'b')", "A01B"),
        ("10000 * YEAR(day) + 100 * MONTH(day) + DAY(day)", 20131231),
        ("2 * MONTHS_BETWEEN(day, other_day)", 2 * (23 + 30 / 31)),
        ("'x' || 3", "x3"),
        ("'x' || y || '/' || c", "x3/-2.5"),
        ("FLOOR(LOG10(1000))", 3),
        ("100000 * 100000", 1e10),
        ("-x % y + 1 % 0.1", -2),
        ("day - other_day", 730),
        ("day > '2013-12-30' AND day = CAST('31/12/2013' AS DATE)", True),
        ("COALESCE(CAST('n/a' AS DOUBLE), 1)", 1),
        ("TRY_CAST(code AS DATE) IS NULL", True),
        ("z IS NULL AND NOT x < y", True),
        ("'it''s; -- text'", "it's; -- text"),
    ],
)
def test_a_formula_gives_what_arithmetic_by_hand_gives(text, expected):
    row = {"x": 8, "y": 3, "code": "20001", "day": date(2013, 12, 31), "other_day": date(2012, 1, 1)}
    assert evaluated(text, row)["v"] == [pytest.approx(expected)]


arithmetic = st.recursive(
    st.sampled_from(["x", "y", "c", "2", "7", "0.1", "1.25"]),
    lambda inner: (
        st.builds("{} {} {}".format, inner, st.sampled_from("+-*/"), inner) | inner.map("-({})".format)
    ),
    max_leaves=8,
)


@quick
@given(arithmetic)
def test_arithmetic_agrees_with_python(text):
    try:
        expected = eval(text, {"x": 8.3, "y": -3.7, "c": -2.5})
    except ZeroDivisionError:
        return
    assert evaluated(text, {"x": 8.3, "y": -3.7})["v"] == [pytest.approx(expected, abs=1e-9)]


@quick
@given(st.dates(date(1920, 1, 1), date(2013, 1, 1)), st.dates(date(2013, 1, 1), date(2016, 12, 31)))
def test_whole_years_between_dates_are_the_age_last_birthday(born, today):
    age = today.year - born.year - ((today.month, today.day) < (born.month, born.day))
    birthday = born.replace(year=born.year + 40)
    rows = [{"day": today, "other_day": born}, {"day": birthday, "other_day": born}]
    assert evaluated("FLOOR(MONTHS_BETWEEN(day, other_day) / 12)", *rows)["v"] == [age, 40]


@quick
@given(st.lists(st.tuples(st.integers(-(10**8), 10**8), st.integers(1, 2000)), min_size=1), st.integers(0, 3))
def test_a_step_rounds_as_exact_decimals_do_with_halves_away_from_zero(pairs, places):
    exact = [(Decimal(amount) / 1000, Decimal(factor) / 100) for amount, factor in [(1005, 100), *pairs]]
    rated = evaluated("x * y", *({"x": float(x), "y": float(y)} for x, y in exact), round=places)
    assert rated["v"] == [float((x * y).quantize(Decimal(10) ** -places, ROUND_HALF_UP)) for x, y in exact]


@pytest.mark.parametrize(
    ("text", "row", "reason"),
    [
        ("1 / x", {"x": 0}, "v cannot be computed: `1 / x` divides by zero"),
        ("SQRT(x)", {"x": -1}, "v cannot be computed: `SQRT(x)` is of a negative number"),
        ("x + y", {"x": 1}, "v needs y, which is blank"),
        ("CASE WHEN x > 1 THEN 1 END", {"x": 0}, "v has no value"),
        ("CAST(code AS DOUBLE)", {"code": "abc"}, "v has no value"),
    ],
)
def test_a_row_without_a_finite_result_is_rejected_alone(text, row, reason):
    rated = evaluated(text, row, {"x": 4, "y": 1, "code": "5"})
    assert rated.reasons == [reason, None]
    assert math.isfinite(rated["v"][1])


@pytest.mark.parametrize(
    "text",
    [
        "(SELECT max(a) FROM read_csv('{file}'))",
        "x IN (SELECT a FROM read_csv('{file}'))",
        "x IN (SELECT a FROM '{file}')",
        "EXISTS (SELECT 1 FROM read_parquet('{file}'))",
        "COALESCE(z, (SELECT 1))",
        "read_csv('{file}')",
        "SELECT x",
        "x; DROP TABLE groups",
        "SUM(x)",
        "x - LAG(x) OVER (ORDER BY y)",
        "COLUMNS('.*')",
        "*",
        "groups.x",
        '"#fault"',
        "x AS y",
        "CAST(x AS INT[])",
        "REPEAT(code, 1000000000)",
        "RANDOM()",
        "CURRENT_DATE",
        "ROUND(x, 2)",
        "LOG(x)",
        "CEIL(x, 1)",
        "x BETWEEN SYMMETRIC 2 AND 1",
        "x--y",
        "x /* y */",
        "x +",
        "",
    ],
)
def test_anything_but_arithmetic_on_named_values_is_refused(text, tmp_path):
    file = tmp_path / "other.csv"
    file.write_text("a\n1\n")
    with pytest.raises(ManualError, match="worksheet main, step v"):
        evaluated(text.format(file=file), {"x": 1, "y": 1})


@pytest.mark.parametrize(
    "text",
    [
        "(" * 101 + "x" + ")" * 101,
        "(" * 4000 + "x" + ")" * 4000,
        " + ".join("x" * 150),
        "NOT " * 2000 + "TRUE",
    ],
    ids=["brackets", "very many brackets", "a long sum", "negations"],
)
def test_a_formula_nested_too_deeply_is_refused(text):
    with pytest.raises(ManualError, match="nested too deeply"):
        formula.parse(text)


def test_a_sum_just_within_the_depth_limit_is_evaluated():
    assert evaluated(" + ".join("x" * 90), {"x": 2})["v"] == [180]


def test_a_formula_that_is_too_long_is_refused():
    with pytest.raises(ManualError, match="longer than 10,000 characters"):
        formula.parse("1" * 10_001)


def test_steps_cannot_double_a_text_without_end():
    steps = [{"name": "t0", "formula": "code"}]
    steps += [{"name": f"t{at + 1}", "formula": f"t{at} || t{at}"} for at in range(15)]
    assert Rated(manual(json.dumps(steps)), {"code": "ab"})["t15"] == ["ab" * 500]


@quick
@given(st.text("xy1. ()+-*/,'<=|\"SELECT", max_size=12))
def test_any_text_is_evaluated_or_refused_as_the_manuals_error(text):
    try:
        rated = evaluated(text, {"x": 1, "y": 2})
    except ManualError as error:
        assert "worksheet main, step v" in str(error)
    else:
        assert (rated["v"] == [None]) == (rated.reasons != [None])


@pytest.mark.parametrize(
    ("text", "options", "complaint"),
    [
        ("cod", {}, "unknown name 'cod'; did you mean 'code'"),
        ("v + 1", {}, "unknown name 'v'"),
        ("code", {"round": 2}, "only a number can be rounded"),
        ("code * 2", {}, "step v: `code . 2` needs a number where it has a text"),
        ("day > CAST('01/02/2013' AS DATE)", {}, "'01/02/2013' is not a date, or could be two"),
        ("day > '2013-02-30'", {}, "step v: '2013-02-30' is not a date"),
        ("1 + from", {}, 'If from is a name, write it in double quotes: "from"'),
        ("1", {"when": "x"}, "not a condition"),
    ],
)
def test_a_mistake_in_a_formula_names_its_step(text, options, complaint):
    with pytest.raises(ManualError, match=complaint):
        evaluated(text, {}, **options)
