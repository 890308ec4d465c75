-- projections.renewals at every as-of date.
-- needs: projections.block, projections.factors
-- as_of: The run's as-of date.
-- line: The line of business.
-- scenario: The scenario's name.
-- year: Contract years from the one rated; 1 is the next renewal.
-- group_id: The group's id.
-- premium: Expected annual premium.
-- claims: Expected annual claims.
-- expenses: Expected annual expenses.
-- increase: The rate increase at this renewal; 0.05 is 5%.
-- persistency: The chance that the group is still in force.
SELECT
    as_of, line, scenario, year, group_id,
    premium * premium_factor AS premium,
    claims * claims_factor AS claims,
    coalesce(premium * expense_ratio, expenses) * premium_factor AS expenses,
    increase, persistency
FROM history.projections_block
JOIN history.projections_factors USING (as_of, line, cohort)
