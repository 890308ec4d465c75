{# The specific stop loss block's rate change by one column, or by the expression in a `call` block. -#}
{% macro rate_change(name, description, order="1") -%}
-- needs: stop_loss.specific_rates
-- {{ name }}: {{ description }}
-- groups: Groups rated.
-- employees: Their employees.
-- annual_premium: Annual premium at manual rates.
-- current_premium: Annual premium at current rates, for the groups that have them.
-- rate_change: Manual over current premium, less one, for those groups.
SELECT
    {{ caller() if caller else name }} AS {{ name }},
    count(*) AS groups,
    sum(employees) AS employees,
    sum(annual_premium) AS annual_premium,
    sum(current_premium) AS current_premium,
    sum(annual_premium) FILTER (current_premium > 0) / nullif(sum(current_premium), 0) - 1 AS rate_change
FROM stop_loss.specific_rates
GROUP BY 1
ORDER BY {{ order }}
{%- endmacro %}
