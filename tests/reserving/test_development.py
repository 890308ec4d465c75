from math import prod, sqrt

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from polars.testing import assert_frame_equal

from ratemill.reserving.methods import fit
from ratemill.reserving.model import Triangles
from ratemill.reserving.results import totals
from ratemill.reserving.settings import Development


def test_averages_and_selections_give_the_factors_worked_by_hand(run, long):
    cells = long([[100, 110], [100, 300], [200, 280], [100, 120], [400, 600], [50]], range(2018, 2024))
    methods = {
        "{}": 1410 / 900,
        "{average: simple}": (1.1 + 3 + 1.4 + 1.2 + 1.5) / 5,
        "{last: 2}": 720 / 500,
        "{exclude_high_low: true}": 1000 / 700,
        "{average: simple, last: 4, exclude_high_low: true}": 1.45,
        "{average: simple, last: 2, exclude_high_low: true}": 1.35,
        "{factors: {12: 1.25}}": 1.25,
    }
    result = run(cells, "methods:\n" + "\n".join(f"  '{each}': {each}" for each in methods))
    for method, factor in methods.items():
        assert result.total(method=method) == pytest.approx(50 * (factor - 1)), method


def test_a_selection_at_an_age_that_the_triangle_lacks_is_pointed_out(run, long):
    assert "at 1 months is not used" in run(long(), "methods: {m: {factors: {1: 1.5}}}").said()


def test_chain_ladder_can_be_defined_anew_for_some_triangles(run, long, unpaid):
    result = run(pl.concat([long(), long(name="b")]), "methods: {chain_ladder: {triangles: b, tail: 1.1}}")
    assert result.total(triangle="a") == unpaid
    assert result.total("ultimate", triangle="b") == pytest.approx(
        result.total("ultimate", triangle="a") * 1.1
    )


@pytest.mark.parametrize(
    ("curve", "growth"), [("exponential", lambda k: 0.5**k), ("inverse_power", lambda k: k**-3)]
)
def test_a_fitted_tail_continues_an_exact_curve(run, long, curve, growth):
    row = [100 * prod(1 + growth(k) for k in range(1, age + 1)) for age in range(4)]
    result = run(long([row, row[:3], row[:2], row[:1]]), f"methods: {{m: {{tail: {curve}}}}}")
    tail = result("factors", method="m", basis="tail")["factor"].item()
    assert tail == pytest.approx(prod(1 + growth(k) for k in range(4, 104)))


def test_rising_factors_give_no_tail(run, long):
    result = run(long([[100, 110, 150], [100, 110], [100]]), "methods: {m: {tail: exponential}}")
    assert result.total(method="m") is None
    assert "no tail can be fitted" in result.said()


def test_a_zero_is_a_value(run, long):
    assert run(long([[0, 50], [100, 150], [10]])).total() == pytest.approx(10 * (200 / 100 - 1))


def test_a_factor_from_nothing_is_a_finding_on_its_own_triangle(run, long, unpaid):
    result = run(pl.concat([long([[0, 50, 60], [0, 40], [10]]), long(name="b")]))
    assert result("factors", triangle="a").select("factor", "basis").row(0) == (1, "not estimable")
    assert "cannot be estimated for months 12-24" in result.said(id="a")
    assert result("totals").select("status", "unpaid").rows() == [
        ("warning", pytest.approx(10)),
        ("ok", unpaid),
    ]
    assert result.total("std_error", triangle="a") is None


def test_a_lone_diagonal_gives_no_total(run, long):
    result = run(long([[None, None, 60], [None, 40], [10]]))
    assert result("ultimates")["ultimate"].to_list() == [60, None, None]
    assert result.total() is None


def test_a_part_year_diagonal_after_year_ends_is_interpolated(run):
    cells = (
        "origin,development,paid\n2020,12,50\n2020,24,100\n2020,30,100\n2021,12,60\n2021,18,90\n2022,6,10\n"
    )
    result = run(cells)
    assert result("ultimates")["ultimate"].to_list() == pytest.approx(
        [100, 90 / 0.75, 10 / (0.5 * (1 - sqrt(0.5)))]
    )
    assert "interpolated at 6, 18 months" in result.said()


def test_exposure_methods_give_the_reserves_worked_by_hand(run, long):
    cells = long([[50, 100], [70]]).with_columns(exposure=pl.Series([None, 200, 300]))
    methods = """methods:
      bf: {kind: bornhuetter_ferguson, expected_ratio: 0.6}
      each: {kind: bornhuetter_ferguson, expected_ratio: {2021: 0.8}}
      cape: {kind: cape_cod}
      trended: {kind: cape_cod, trend: 0.1}"""
    result = run(pl.concat([cells, long(name="bare")], how="diagonal"), methods)
    expected = {"bf": 0.6, "each": 0.8, "cape": 170 / 350, "trended": (110 + 70) / 350}
    for method, ratio in expected.items():
        assert result.total(method=method) == pytest.approx(300 * ratio * 0.5), method
    assert result.said(id="bare") == "bf, each, cape, trended: skipped: no exposure"


def test_the_back_test_refits_without_the_diagonals_held_out(run, long):
    rows = run(long(), "backtest_diagonals: 2")("backtest")
    assert rows.select("held_out", "origin", "actual", "expected").rows() == [
        (1, "2021", 40, pytest.approx(350 * (160 / 150 - 1))),
        (1, "2022", 100, pytest.approx(200 * (500 / 300 - 1))),
    ]
    trapezium = long(
        [[10, 20, 30], [10, 20, 30], [10, 20, 30], [10, 30, 50], [10, 20], [10]], range(2018, 2024)
    )
    twice = run(trapezium, "backtest_diagonals: 2")("backtest", held_out=2)
    assert twice.select("origin", "actual", "expected").rows() == [
        ("2020", 10, 10),
        ("2021", 40, pytest.approx(20)),
    ]


def mack_by_recursion(rows, alpha):
    """Mack (1999), cell by cell: each origin's standard error, then the total's."""
    size, factors, variances, weights = len(rows), [], [], []
    for age in range(size - 1):
        pairs = [(row[age] ** alpha, row[age + 1] / row[age]) for row in rows if len(row) > age + 1]
        weights.append(sum(weight for weight, _ in pairs))
        factors.append(sum(weight * ratio for weight, ratio in pairs) / weights[-1])
        if len(pairs) > 1:
            variances.append(sum(w * (ratio - factors[-1]) ** 2 for w, ratio in pairs) / (len(pairs) - 1))
        else:
            a, b = variances[-2:]
            variances.append(min(b * b / a, a, b) if a else 0)
    paid, errors, total = [row[-1] for row in rows], [0.0] * size, 0.0
    for age, (factor, variance, weight) in enumerate(zip(factors, variances, weights, strict=True)):
        developing = range(size - 1 - age, size)
        total = total * factor**2 + sum(paid[i] for i in developing) ** 2 * variance / weight
        for i in developing:
            process = variance * paid[i] ** (2 - alpha)
            errors[i] = errors[i] * factor**2 + process + paid[i] ** 2 * variance / weight
            total, paid[i] = total + process, paid[i] * factor
    return [sqrt(each) for each in (*errors, total)]


def triangles_of(amounts):
    return st.integers(4, 6).flatmap(
        lambda size: st.tuples(*(st.lists(amounts, min_size=n, max_size=n) for n in range(size, 0, -1)))
    )


def fitted(rows, **method):
    cells = [
        ("a", str(i), 12 * i, 12, 12 * k + 12, paid)
        for i, row in enumerate(rows)
        for k, paid in enumerate(row)
    ]
    frame = pl.DataFrame(cells, ["triangle", "origin", "start", "span", "development", "paid"], orient="row")
    return fit(Triangles.of(frame), Development(**method))


@settings(derandomize=True, deadline=None, max_examples=25)
@given(triangles_of(st.integers(1, 1000)), st.sampled_from([("weighted", 1), ("simple", 0)]))
def test_standard_errors_agree_with_macks_recursion(rows, how):
    origins = fitted(rows, average=how[0]).origins.sort("start")
    ours = [*origins["std_error"], totals(origins)["std_error"].item()]
    assert ours == pytest.approx(mack_by_recursion(rows, how[1]), rel=1e-6, abs=1e-4)


@settings(derandomize=True, deadline=None, max_examples=40)
@given(triangles_of(st.integers(-2, 3)), st.booleans())
def test_zeros_and_negatives_never_give_an_infinity(rows, trimmed):
    origins = fitted(rows, exclude_high_low=trimmed).origins
    assert origins["ultimate"].is_finite().sum() == len(rows)
    assert origins["std_error"].is_finite().all()


def test_working_in_batches_changes_nothing(run, long, monkeypatch):
    cells = pl.concat(long([[n, 3 * n + 1, 4 * n], [7, 9], [n]], name=f"t{n}") for n in range(1, 8))
    whole = run(cells, "backtest_diagonals: 1")
    monkeypatch.setattr("ratemill.reserving.model._BATCH_CELLS", 14)
    batched = run(cells, "backtest_diagonals: 1")
    for name in ("ultimates", "totals", "factors", "backtest"):
        assert_frame_equal(batched(name), whole(name), rel_tol=1e-12, abs_tol=1e-12)


def test_a_triangle_of_one_age_does_not_pass_for_settled(run, long):
    result = run(long([[5], [7]]))
    assert result.total("status") == "warning"
    assert "no development is seen" in result.said()
