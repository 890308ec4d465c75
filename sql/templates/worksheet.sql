SELECT {keys}, steps.line, steps.label, steps.tier, lines."#value" AS value, steps.position
FROM {wide} UNPIVOT ("#value" FOR "#column" IN ({columns})) AS lines
JOIN manual.steps
    ON steps.manual = lines.manual AND steps.column_name = lines."#column" AND steps.worksheet = {worksheet}
