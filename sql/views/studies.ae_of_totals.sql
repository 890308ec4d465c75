-- A/E with its limits and credibility, from totals and the size of a claim. studies.ae is the usual way in.
-- needs: studies.poisson_limit
CREATE OR REPLACE MACRO studies.ae_of_totals(actual, expected, size, z, tolerance) AS {
    'actual': actual,
    'expected': expected,
    'ae': actual / nullif(expected, 0),
    'ae_lower': size * studies.poisson_limit(actual / size, -z) / nullif(expected, 0),
    'ae_upper': size * studies.poisson_limit(actual / size, z) / nullif(expected, 0),
    'credibility': CASE WHEN actual / size >= 0 THEN least(sqrt(actual / size) * tolerance / z, 1) END
}
