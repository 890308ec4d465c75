from math import sqrt

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ratemill.actuarial.triangles.model import Triangles
from ratemill.features.reserving.methods import fit
from ratemill.features.reserving.results import totals
from ratemill.features.reserving.settings import Development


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


@settings(max_examples=25)
@given(triangles_of(st.integers(1, 1000)), st.sampled_from([("weighted", 1), ("simple", 0)]))
def test_standard_errors_agree_with_macks_recursion(rows, how):
    origins = fitted(rows, average=how[0]).origins.sort("start")
    ours = [*origins["std_error"], totals(origins)["std_error"].item()]
    assert ours == pytest.approx(mack_by_recursion(rows, how[1]), rel=1e-6, abs=1e-4)


@settings(max_examples=40)
@given(triangles_of(st.integers(-2, 3)), st.booleans())
def test_zeros_and_negatives_never_give_an_infinity(rows, trimmed):
    origins = fitted(rows, exclude_high_low=trimmed).origins
    assert origins["ultimate"].is_finite().sum() == len(rows)
    assert origins["std_error"].is_finite().all()
