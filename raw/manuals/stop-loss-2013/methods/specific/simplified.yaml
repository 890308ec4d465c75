# Section I, alternative calculation methods: two short cuts to the tabular rate, set beside the rate itself.
inputs:
  simplified:
    description: Groups for which the filing's simplified manuals are compared with the full one.
    refers: [groups]
    columns:
      group_id: {type: text, description: The group's id.}

tables:
  specific_contract_ratios:
    description: Rates of other contracts, relative to Type II paid in 12 months with a three-month run-in.
    find: {header: [^Contract$, Actively at Work, Adjustment Factor]}
    sparse: true  # two rows head the others and have no value
    keys:
      underwriting_type: {column: Actively at Work, pattern: 'Type (I+)'}
      paid: {labels: {"true": run-in limit, "false": ^Paid in \d}}
      months: {type: band}
    value: {column: Adjustment Factor}
    checks:
      - count: 22
      - between: [0.6, 1.2]
      - {increasing: months, strict: true}
      - {proportional: [underwriting_type, months], within: 0.005}

  specific_deductible_ratios:
    description: Rates at other deductibles, relative to $50,000.
    find: {title: Ratio of Rates for Specific Deductible, header: [^Deductible$, Adjustment Factor]}
    keys: {deductible: {type: number}}
    checks:
      - count: 18
      - between: [0.05, 5]
      - {decreasing: deductible, strict: true}
      - {smooth: deductible, within: 0.06}

constants:
  specific_base_deductible: 50000

worksheets:
  simplified:
    description: Tabular net rates from the filing's two simplified manuals, and from the full one.
    input: simplified
    tiers: [employee, dependent]
    steps:
      - call: specific_basis
      - {call: specific_contract_rate, given: {contract_months: 12}, take: {tabular: contract_rate}}
      - {line: 1, name: full_rate, label: Rate in the full manual, formula: tabular, round: 2}

      - {name: underwritten, formula: underwriting_type <> 'III'}
      - call: specific_contract_rate
        when: underwritten
        given: {underwriting_type: "'II'", run_in_months: 3, run_out_months: 0, contract_months: 12}
        take: {base_contract: contract_rate}
      - line: 2
        name: contract_ratio
        when: underwritten
        lookup:
          table: specific_contract_ratios
          match:
            underwriting_type: underwriting_type
            paid: run_in_months > 0
            months: CASE WHEN run_in_months > 0 THEN run_in_months ELSE 12 + run_out_months END
      - {line: 3, name: by_contract, label: Rate from the Type II paid contract, when: underwritten, formula: base_contract * contract_ratio, round: 2}

      - call: specific_contract_rate
        given: {deductible: specific_base_deductible, contract_months: 12}
        take: {base_deductible: contract_rate}
      - {line: 4, name: deductible_ratio, lookup: {table: specific_deductible_ratios, interpolate: {deductible: deductible}}, round: 3}
      - {line: 5, name: by_deductible, label: "Rate from the $50,000 deductible", formula: base_deductible * deductible_ratio, round: 2}

    output:
      table: simplified_rates
      columns:
        full_employee: {value: full_rate_employee, description: "Tabular employee rate, with its run-in or run-out."}
        full_dependent: {value: full_rate_dependent, description: The same for dependents.}
        by_contract_employee: {value: by_contract_employee, description: "Employee rate from the Type II paid contract; blank for Type III."}
        by_contract_dependent: {value: by_contract_dependent, description: The same for dependents.}
        by_deductible_employee: {value: by_deductible_employee, description: "Employee rate from the $50,000 deductible."}
        by_deductible_dependent: {value: by_deductible_dependent, description: The same for dependents.}
