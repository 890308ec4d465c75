examples:
  - name: Specific worksheet, MGU retention
    worksheet: specific
    row: &jones
      name: Jones Office Supplies
      effective_date: 2013-04-01
      area: E
      sic: "0811"
      underwriting_type: II
      deductible: 50000
      contract_months: 18
      run_out_months: 6
      out_of_pocket: 1500
      annual_maximum: 2000000
      transplants_covered: N
      family_deductible_multiple: 2
      dependent_participation: 0.85
      ppo_factor: 0.75
      net_to_underwriter: 0.87
      retention: 0.275
    children: &jones_census
      census:  # the filing prints age bands; each age here stands for its band
        - {age: 25, sex: M, has_dependents: Y, count: 6}
        - {age: 25, sex: M, has_dependents: N, count: 8}
        - {age: 25, sex: F, has_dependents: Y, count: 5}
        - {age: 25, sex: F, has_dependents: N, count: 7}
        - {age: 32, sex: M, has_dependents: Y, count: 10}
        - {age: 32, sex: M, has_dependents: N, count: 3}
        - {age: 32, sex: F, has_dependents: Y, count: 4}
        - {age: 32, sex: F, has_dependents: N, count: 5}
        - {age: 37, sex: M, has_dependents: Y, count: 10}
        - {age: 37, sex: M, has_dependents: N, count: 2}
        - {age: 37, sex: F, has_dependents: Y, count: 4}
        - {age: 37, sex: F, has_dependents: N, count: 5}
        - {age: 42, sex: M, has_dependents: Y, count: 9}
        - {age: 42, sex: M, has_dependents: N, count: 1}
        - {age: 42, sex: F, has_dependents: Y, count: 3}
        - {age: 42, sex: F, has_dependents: N, count: 2}
        - {age: 47, sex: M, has_dependents: Y, count: 6}
        - {age: 47, sex: M, has_dependents: N, count: 1}
        - {age: 47, sex: F, has_dependents: Y, count: 2}
        - {age: 47, sex: F, has_dependents: N, count: 2}
        - {age: 52, sex: M, has_dependents: Y, count: 4}
        - {age: 52, sex: M, has_dependents: N, count: 1}
        - {age: 52, sex: F, has_dependents: Y, count: 2}
        - {age: 52, sex: F, has_dependents: N, count: 2}
        - {age: 57, sex: M, has_dependents: Y, count: 4}
        - {age: 57, sex: F, has_dependents: Y, count: 2}
        - {age: 57, sex: F, has_dependents: N, count: 1}
        - {age: 62, sex: M, has_dependents: Y, count: 3}
        - {age: 62, sex: F, has_dependents: Y, count: 2}
        - {age: 67, sex: M, has_dependents: Y, count: 1}
        - {age: 67, sex: F, has_dependents: N, count: 1}
        - {age: 67, sex: M, has_dependents: Y, medicare_primary: Y, count: 1}
        - {age: 67, sex: F, has_dependents: N, medicare_primary: Y, count: 1}
    printed:
      base_rate_employee: "113.78"
      base_rate_dependent: "238.00"
      adjusted_base_rate_employee: "113.35"
      adjusted_base_rate_dependent: "237.19"
      subtotal_employee: "111.65"
      subtotal_dependent: "232.66"
      age_gender_factor_employee: "1.044"
      age_gender_factor_dependent: "1.068"
      net_employee: "101.45"
      net_dependent: "207.50"
      gross_employee: "160.84"
      gross_dependent: "328.98"

  - name: Specific worksheet, direct writer
    worksheet: specific
    row: {<<: *jones, net_to_underwriter: 1.0, retention: 0.325}
    children: *jones_census
    printed: {gross_employee: "150.30", gross_dependent: "307.41"}

  - name: Aggregating specific worksheet
    worksheet: aggregating
    row: {<<: *jones, aggregating_deductible: 50000}
    children: *jones_census
    printed:
      adjustment_factor: "1.105"
      lower_premium: "283,590"
      lower_share: 16.8%
      lower_reduction: "47,643"
      higher_premium: "567,180"
      higher_share: 9.5%
      higher_reduction: "50,000"
      net_reduction: "48,114"
      net_premium: "340,308"
      reduction_share: 14.1%
      premium_before: "539,535"
      gross_reduction: "76,074"
      premium_after: "463,461"
      rate_reduction_employee: "22.68"
      rate_reduction_dependent: "46.39"
