# Claim costs for a prospect, worked for each age and sex of its census. The tables hold no expenses.
inputs:
  quoted_lives:
    description: A prospect's employees of one age and sex, with the plan to quote.
    id: prospect_id
    columns:
      prospect_id: {type: text, description: The prospect's id.}
      age: {type: number, description: "Age, or the middle of the age band."}
      sex: {type: code, description: M or F.}
      lives: {type: number, description: Employees covered.}
      payroll: {type: number, optional: true, description: Their annual pay in all.}
      salary_multiple: {type: number, optional: true, description: Life cover as a multiple of pay.}
      flat_amount: {type: number, optional: true, description: Life cover as a sum for each employee.}
      benefit_share: {type: share, optional: true, description: Disability benefit as a share of pay.}
      elimination_months: {type: number, optional: true, description: Months of disability before benefit starts.}
      claim_years: {type: number, optional: true, description: "The value of a new claim, in years of benefit."}
      retention: {type: share, optional: true, description: Expenses and profit as a share of premium.}

worksheets:
  life_quote:
    description: Expected group life claims for a year.
    input: quoted_lives
    steps:
      - {require: salary_multiple IS NOT NULL OR flat_amount IS NOT NULL, message: give a salary_multiple or a flat_amount}
      - {require: salary_multiple IS NULL OR payroll IS NOT NULL, message: the census gives no payroll}
      - {name: volume, formula: "COALESCE(salary_multiple * payroll, 0) + COALESCE(flat_amount * lives, 0)"}
      # Each printed age opens a five-year band: 20 stands for 20 to 24.
      - {name: monthly_rate, lookup: {table: life_rates, match: {sex: sex, age: 5 * FLOOR(age / 5)}}}
      - {name: expected_claims, formula: 12 * monthly_rate / 1000 * lives}
      - {name: annual_cost, formula: 12 * monthly_rate / 1000 * volume}
      - &premium {name: annual_premium, formula: annual_cost / (1 - retention), optional: true}
      - &no_expenses
        name: no_expenses
        require: retention IS NOT NULL
        message: "there is no premium, as the manual prints no expenses: give retention"
        severity: warning

  ltd_quote:
    description: Expected new disability claims in a year, and the benefit that they start.
    input: quoted_lives
    steps:
      - {require: benefit_share IS NOT NULL, message: give a benefit_share}
      - {require: payroll IS NOT NULL, message: the census gives no payroll}
      - {name: volume, label: Annual benefit insured, formula: benefit_share * payroll}
      # Each printed age is the middle of a five-year band, so the table reaches from 20 to 64.
      - {require: age >= 20 AND age < 65, message: "the incidence table covers ages 20 to 64"}
      - name: incidence
        lookup:
          table: incidence_rates
          match: {sex: sex, elimination_months: elimination_months}
          interpolate: {age: "LEAST(GREATEST(age, 22), 62)"}
      - {name: expected_claims, formula: incidence / 1000 * lives}
      - {name: annual_cost, formula: "incidence / 1000 * volume * COALESCE(claim_years, 1)"}
      - {<<: *premium, when: claim_years IS NOT NULL}
      - name: no_duration
        require: claim_years IS NOT NULL
        message: >-
          the cost is one year of benefit on each new claim, before offsets, and so no premium: the manual's
          termination rates cover only men after a six-month wait. Give claim_years to value whole claims
        severity: warning
      - *no_expenses
