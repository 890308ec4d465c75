-- Each group's change in annual premium between any two as-of dates, by cause. Filter on both dates. Key: result, from_date, to_date, group_id.
-- result: The table of results, such as stop_loss.specific_rates.
-- from_date: The earlier as-of date.
-- to_date: The later as-of date.
-- group_id: The id of the rated row.
-- old_premium: Annual premium at the earlier date; blank if the group was not rated then.
-- new_premium: Annual premium at the later date; blank if the group was not rated then.
-- change: New less old premium: exactly census + plan + trend + manual + added + removed.
-- census: The effect of who is covered.
-- plan: The effect of the plan and of every other column of the group's row.
-- trend: The effect of the row's dates, such as a later effective date.
-- manual: The effect of the manual's rates and rules, or of a new edition.
-- added: Premium of a group when it came to be rated.
-- removed: Premium of a group when it left or was rejected, as a negative amount.
-- note: Why one cause may hold another, where they could not be told apart.
WITH dates AS (SELECT DISTINCT as_of FROM store.dates),
pairs AS NOT MATERIALIZED (
    SELECT earlier.as_of AS from_date, later.as_of AS to_date
    FROM dates AS earlier JOIN dates AS later ON earlier.as_of < later.as_of
),
amounts AS (
    SELECT result, from_date, to_date, group_id, 'old' AS cause, premium AS amount, NULL AS note
    FROM pairs JOIN history.premiums ON as_of = from_date
    UNION ALL
    SELECT result, from_date, to_date, group_id, 'new', premium, NULL
    FROM pairs JOIN history.premiums ON as_of = to_date
    UNION ALL
    SELECT result, pairs.from_date, pairs.to_date, group_id, cause, amount, note
    FROM pairs JOIN store.premium_steps AS steps
        ON steps.from_date >= pairs.from_date AND steps.to_date <= pairs.to_date
)
SELECT
    result,
    from_date,
    to_date,
    group_id,
    sum(amount) FILTER (cause = 'old') AS old_premium,
    sum(amount) FILTER (cause = 'new') AS new_premium,
    coalesce(new_premium, 0) - coalesce(old_premium, 0) AS change,
    sum(if(cause = 'census', amount, 0)) AS census,
    sum(if(cause = 'plan', amount, 0)) AS plan,
    sum(if(cause = 'trend', amount, 0)) AS trend,
    sum(if(cause = 'manual', amount, 0)) AS manual,
    sum(if(cause = 'added', amount, 0)) AS added,
    sum(if(cause = 'removed', amount, 0)) AS removed,
    min(note) AS note
FROM amounts
GROUP BY result, from_date, to_date, group_id
HAVING old_premium IS NOT NULL OR new_premium IS NOT NULL
