# The rate that claims.excess sets beside a block's own cost above each deductible.
inputs:
  excess_levels:
    description: The deductibles at which a block's claims are compared. The other terms come from claims/settings.yaml.
    id: deductible
    columns:
      deductible: {type: number, description: The specific deductible.}
      start_date: {type: date, description: First day of the year compared.}
      dependent_ratio: {type: number, optional: true, description: Share of the employees who cover dependents.}
      area: {type: code, default: E, description: The cost area; E is the average.}
      underwriting_type: {type: code, default: III, description: "I, II or III. A block that renews without underwriting is III."}

worksheets:
  excess_cost:
    description: The tabular net rate of a 12/15 contract for each employee, with dependents.
    input: excess_levels
    tiers: [employee, dependent]
    steps:
      - {require: dependent_ratio IS NOT NULL, message: the enrollment does not show who covers dependents}
      - name: tabular
        lookup:
          table: net_rates
          match: {underwriting_type: underwriting_type, area: area, contract: "'12/15'", tier: tier}
          interpolate: {deductible: deductible}
      - {name: trend_factor, lookup: {table: trend, match: {month: start_date, deductible: deductible}}, optional: true}
      - {name: rate, formula: "(tabular_employee + dependent_ratio * tabular_dependent) * COALESCE(trend_factor, 1)", round: 2}
      - name: basis
        formula: >-
          'Type ' || underwriting_type || ', area ' || area || ', 12/15, with no factors for age, sex, industry or network, '
          || CASE WHEN trend_factor IS NULL THEN 'for a year from July 2013, as its trend does not reach these claims'
          ELSE 'trended to the year of the claims' END
