-- Aggregate: A/E by amount, as studies.ae. It also takes the column of squared amounts, and has no limits without a claim.
-- needs: studies.ae_of_totals
CREATE OR REPLACE MACRO studies.ae_by_amount(actual, expected, squared, z := 1.959963984540054, tolerance := 0.05) AS
studies.ae_of_totals(
    sum(CASE WHEN expected IS NOT NULL THEN actual END),
    sum(expected),
    nullif(sum(CASE WHEN expected IS NOT NULL THEN squared END), 0)
        / sum(CASE WHEN expected IS NOT NULL THEN actual END),
    z,
    tolerance
)
