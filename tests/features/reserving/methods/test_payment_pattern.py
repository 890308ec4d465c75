from math import prod, sqrt

import polars as pl
import pytest


def test_averages_and_selections_give_the_factors_calculated_by_hand(run, long):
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
    assert "at 1 months is not used" in run(long(), "methods: {m: {factors: {1: 1.5}}}").messages()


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
    assert "no tail can be fitted" in result.messages()


def test_a_zero_is_a_value(run, long):
    assert run(long([[0, 50], [100, 150], [10]])).total() == pytest.approx(10 * (200 / 100 - 1))


def test_a_factor_from_nothing_is_a_finding_on_its_own_triangle(run, long, unpaid):
    result = run(pl.concat([long([[0, 50, 60], [0, 40], [10]]), long(name="b")]))
    assert result("factors", triangle="a").select("factor", "basis").row(0) == (1, "not estimable")
    assert "cannot be estimated for months 12-24" in result.messages(id="a")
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
    assert "interpolated at 6, 18 months" in result.messages()


def test_a_triangle_of_one_age_does_not_pass_for_settled(run, long):
    result = run(long([[5], [7]]))
    assert result.total("status") == "warning"
    assert "no development is seen" in result.messages()
