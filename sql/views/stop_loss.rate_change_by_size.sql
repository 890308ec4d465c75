-- The block's specific rate change by size.
-- needs: stop_loss.specific_rates
-- size: Band of employees.
-- groups: Groups rated.
-- employees: Their employees.
-- annual_premium: Annual premium at manual rates.
-- current_premium: Annual premium at current rates, for the groups that have them.
-- rate_change: Manual over current premium, less one, for those groups.
SELECT
    CASE
        WHEN employees <= 50 THEN 'up to 50'
        WHEN employees <= 100 THEN '51 to 100'
        WHEN employees <= 250 THEN '101 to 250'
        WHEN employees <= 500 THEN '251 to 500'
        WHEN employees <= 1000 THEN '501 to 1,000'
        ELSE 'over 1,000'
    END AS size,
    count(*) AS groups,
    sum(employees) AS employees,
    sum(annual_premium) AS annual_premium,
    sum(current_premium) AS current_premium,
    sum(annual_premium) FILTER (current_premium > 0) / nullif(sum(current_premium), 0) - 1 AS rate_change
FROM stop_loss.specific_rates
GROUP BY 1
ORDER BY min(specific_rates.employees)
