-- The block's specific rate change by area. Key: area.
{% from "rate_change.sql" import rate_change -%}
{{ rate_change("area", "The manual's area.") }}
