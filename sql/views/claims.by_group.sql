-- Each group's cost and loss ratio by calendar year, in the months whose claims are all in the lines. Key: group_id, year.
-- needs: claims.group_months
-- group_id: The group.
-- year: The year of service.
-- members: Member months.
-- paid: Paid so far.
-- incurred: Paid, completed.
-- paid_pmpm: Paid for each member month.
-- incurred_pmpm: Incurred for each member month.
-- premium: Earned premium.
-- loss_ratio: Incurred over premium, of the months that have a premium.
SELECT group_id, year(month) AS year, sum(members) AS members, sum(paid) AS paid, sum(incurred) AS incurred,
    sum(paid) / nullif(sum(members), 0) AS paid_pmpm, sum(incurred) / nullif(sum(members), 0) AS incurred_pmpm,
    sum(premium) AS premium, sum(incurred) FILTER (premium IS NOT NULL) / nullif(sum(premium), 0) AS loss_ratio
FROM claims.group_months WHERE is_whole GROUP BY 1, 2 ORDER BY 1, 2
