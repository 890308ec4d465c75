-- The block's specific rate change by industry. Key: industry.
{% from "rate_change.sql" import rate_change -%}
{{ rate_change("industry", "The manual's industry.") }}
