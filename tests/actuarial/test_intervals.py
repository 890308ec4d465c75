import polars as pl
import pytest
from scipy.stats import binom, chi2

from ratemill.actuarial.credibility import CredibilityStandard
from ratemill.actuarial.intervals import binomial_interval, poisson_interval


@pytest.mark.parametrize("claims", [0, 1, 5, 100, 10_000])
def test_poisson_limits_are_within_a_fortieth_of_a_claim_of_the_exact_ones(claims):
    lower, upper = poisson_interval(pl.lit(float(claims)), CredibilityStandard())
    exact = (chi2.ppf(0.025, 2 * claims) / 2 if claims else 0, chi2.ppf(0.975, 2 * claims + 2) / 2)
    assert pl.select(lower=lower, upper=upper).row(0) == pytest.approx(exact, abs=0.025)


@pytest.mark.parametrize("confidence", [0.5, 0.9, 0.95])
def test_binomial_limits_equal_scipys_quantiles(confidence):
    edges = [(claims, exposure) for exposure in range(1, 20) for claims in range(exposure + 1)]
    cases = [*edges, (0, 0.2), (1, 2.6), (3, 3.4), (7, 653.57), (500, 2e6)]
    claims, exposure = (pl.Series(each, dtype=pl.Float64) for each in zip(*cases, strict=True))
    lower, upper = binomial_interval(claims, exposure, CredibilityStandard(confidence))
    trials, rate = exposure.round().to_numpy(), (claims / exposure).to_numpy()
    assert lower.to_list() == list(binom.ppf((1 - confidence) / 2, trials, rate))
    assert upper.to_list() == list(binom.ppf((1 + confidence) / 2, trials, rate))
