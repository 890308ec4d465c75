-- Aggregate: A/E by count with limits and credibility, for any GROUP BY. Use as unnest(studies.ae(actual, expected)).
-- needs: studies.ae_of_totals
CREATE OR REPLACE MACRO studies.ae(actual, expected, z := 1.959963984540054, tolerance := 0.05) AS
studies.ae_of_totals(sum(CASE WHEN expected IS NOT NULL THEN actual END), sum(expected), 1, z, tolerance)
