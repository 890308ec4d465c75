-- The block's specific rate change by deductible. Key: deductible.
{% from "rate_change.sql" import rate_change -%}
{{ rate_change("deductible", "The specific deductible.") }}
