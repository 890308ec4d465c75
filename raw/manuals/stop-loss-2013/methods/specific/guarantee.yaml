# Section I, multi-year rate guarantees. The filing gives its steps no numbers, so these are in order.
constants:
  guarantee_flat_factor: 0.99  # the short cut that replaces the interest calculation
  guarantee_run_in_months: 12  # a 12/12 or paid contract renews as 24/12

inputs:
  guarantees:
    description: Groups quoted a specific rate that holds for two years.
    refers: [groups]
    columns:
      group_id: {type: text, description: The group's id.}
      interest_rate: {type: share, optional: true, minimum: 0, description: "Annual interest on the first year's surplus; blank for the filing's flat 1% credit."}
      renewal_margin: {type: share, optional: true, minimum: 0, description: "Rate the second year as Type II with this margin; blank for Type III."}

worksheets:
  guarantee:
    description: Specific rates guaranteed for two years.
    input: guarantees
    tiers: [employee, dependent]
    steps:
      - {require: contract_months = 12, message: "a two-year guarantee needs contract years of 12 months, not {contract_months}"}
      - call: specific
        take:
          rating_area: rating_area
          units: units
          first_net: net
          first_adjusted: adjusted_net_rate
          first_extension: extended_benefits
          first_terminal: terminal_liability_factor
      - {call: specific_contract_rate, take: {first_tabular: contract_rate, trend_a_month: tabular_trend}}
      - call: specific_contract_rate
        given:
          underwriting_type: CASE WHEN renewal_margin IS NULL THEN 'III' ELSE 'II' END
          run_in_months: CASE WHEN run_out_months > 0 THEN 0 ELSE guarantee_run_in_months END
        take: {renewal_tabular: contract_rate}
      - {name: renewal_extension, when: extended_benefits_covered, otherwise: 0, round: 3,
         lookup: {table: specific_extended_benefits, match: {first_year: "FALSE"}, interpolate: {deductible: deductible}}}

      - {line: 1, name: first_year, label: First year net premium, formula: first_net}
      - {line: 2, name: renewal_rate, label: Tabular rate of the renewal contract, formula: renewal_tabular}
      - {line: 3, name: annual_trend, label: Leveraged trend, formula: 1 + 12 * trend_a_month, round: 3}
      # The group's own adjustments carry into the second year in proportion. Terminal liability goes by the contract.
      - line: 4
        name: group_factor
        label: Line 22 over the first year's tabular rate and terminal liability factor
        formula: first_adjusted / first_terminal / first_tabular
      - line: II.D
        name: renewal_terminal
        label: Terminal liability factor of the renewal contract
        when: terminal_liability  # never with a run-out, so the renewal is a paid contract
        lookup: {table: specific_terminal_liability, match: {contract: "'paid'"}}
        otherwise: 1
      - name: second_adjusted
        formula: renewal_rate * annual_trend * group_factor * renewal_terminal * (1 + COALESCE(renewal_margin, 0))
        round: 2
      - line: 5
        name: second_year
        label: Second year net premium
        formula: second_adjusted * (1 + renewal_extension) - first_extension
        round: 2
      - {line: 6, name: average, label: Average net premium, formula: (first_year + second_year) / 2, round: 2}
      - line: 7
        name: interest_credit
        when: interest_rate IS NOT NULL
        formula: interest_rate * (average - first_year) / 2
        otherwise: average * (1 - guarantee_flat_factor)
        round: 2
      - {line: 8, name: net_rate, label: Guaranteed net premium, formula: average - interest_credit, round: 2}
      - {call: specific_gross_rate, take: {gross: gross_rate, annual_premium: premium}}

    output:
      table: guarantee_rates
      premium: annual_premium
      columns:
        net_employee: {value: net_rate_employee, description: Net monthly rate per employee in both years.}
        net_dependent: {value: net_rate_dependent, description: Net monthly rate per employee with dependents.}
        gross_employee: {value: gross_employee, description: Gross monthly rate per employee.}
        gross_dependent: {value: gross_dependent, description: Gross monthly rate per employee with dependents.}
        annual_premium: {value: annual_premium, description: Gross premium for each of the two years.}
