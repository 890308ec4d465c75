-- The block's cost and loss ratio in each month whose claims are all in the lines. Key: month.
-- needs: claims.group_months
-- month: First day of the month of service.
-- members: Member months.
-- paid: Paid so far.
-- incurred: Paid, completed.
-- paid_pmpm: Paid for each member month.
-- incurred_pmpm: Incurred for each member month.
-- premium: Earned premium.
-- loss_ratio: Incurred over premium, of the groups that have a premium.
SELECT month, sum(members) AS members, sum(paid) AS paid, sum(incurred) AS incurred,
    sum(paid) / nullif(sum(members), 0) AS paid_pmpm, sum(incurred) / nullif(sum(members), 0) AS incurred_pmpm,
    sum(premium) AS premium, sum(incurred) FILTER (premium IS NOT NULL) / nullif(sum(premium), 0) AS loss_ratio
FROM claims.group_months WHERE is_whole GROUP BY month ORDER BY month
