-- The block's specific rate change by size. Key: size.
{% from "rate_change.sql" import rate_change -%}
{% call rate_change("size", "Band of employees.", order="min(specific_rates.employees)") %}
    CASE
        WHEN employees <= 50 THEN 'up to 50'
        WHEN employees <= 100 THEN '51 to 100'
        WHEN employees <= 250 THEN '101 to 250'
        WHEN employees <= 500 THEN '251 to 500'
        WHEN employees <= 1000 THEN '501 to 1,000'
        ELSE 'over 1,000'
    END
{% endcall %}
