# The short examples in Sections I and II and Appendix II.C. Where the filing gives no census or industry,
# these are made up to have factors of 1.
examples:
  - name: Trend
    worksheet: specific
    row:
      <<: &plain {effective_date: 2013-07-01, sic: "2711", net_to_underwriter: 1, retention: 0}
      effective_date: 2013-06-01
      area: C
      underwriting_type: III
      deductible: 25000
      run_in_months: 3
    children: &neutral
      census: &neutral_census
        - {age: 37, sex: M, has_dependents: Y, count: 25}
        - {age: 42, sex: F, has_dependents: N, count: 40}
        - {age: 47, sex: M, has_dependents: N, count: 35}
    printed: {base_rate_employee: "179.82", trend_factor: ".987", net_employee: "177.48", net_dependent: "354.81"}

  - name: Case management, example 1
    worksheet: specific
    row: &unmanaged {<<: *plain, area: A, underwriting_type: II, deductible: 25000, run_in_months: 3, case_management: N}
    children: *neutral
    printed: {base_rate_employee: "130.93", case_management_adjustment_employee: "2.13"}

  - name: Case management, example 2
    worksheet: specific
    row: {<<: *unmanaged, deductible: 200000}
    children: *neutral
    printed: {base_rate_employee: "21.24", case_management_adjustment_employee: "1.06"}

  - name: Transplant limit, example 1
    worksheet: specific
    row: &limited {<<: *plain, area: E, underwriting_type: II, deductible: 25000, run_out_months: 3, transplant_limit: 100000}
    children: *neutral
    printed: {transplant_adjustment_employee: "(3.68)"}

  - name: Transplant limit, example 2
    worksheet: specific
    row: {<<: *limited, deductible: 150000}
    children: *neutral
    printed: {transplant_adjustment_employee: "(3.12)"}

  - name: Out-of-pocket, example 1
    worksheet: specific
    row: {<<: *plain, area: A, underwriting_type: I, deductible: 20000, run_out_months: 3, out_of_pocket: 600}
    children: *neutral
    printed: {adjusted_base_rate_employee: "141.62"}

  - name: Out-of-pocket, example 2
    worksheet: specific
    row: {<<: *plain, area: A, underwriting_type: III, deductible: 50000, run_in_months: 3, out_of_pocket: 2000}
    children: *neutral
    printed: {adjusted_base_rate_employee: "91.79"}

  - name: Out-of-pocket, example 3
    worksheet: specific
    row: &paid {<<: *plain, area: E, underwriting_type: II, deductible: 25000, run_in_months: 3}
    children:
      census: *neutral_census
      plans:
        - plan_deductible: 200
          coinsurance: 90%
          corridor: 5000
          office_visit_copay: 10
          generic_copay: 5
          formulary_copay: 15
          non_formulary_copay: 25
    printed: {plan_out_of_pocket: "1,023.22"}

  - name: Non-standard contract year
    worksheet: specific
    row: {<<: *paid, deductible: 50000, contract_months: 14}
    children: *neutral
    printed: {contract_year_factor: 105%}

  - name: Extended benefits
    worksheet: specific
    row: {<<: *paid, deductible: 30000, extended_benefits_covered: Y}
    children: *neutral
    printed: {extension_share: 15%}

  - name: Appendix II.C
    worksheet: specific
    row: {<<: *paid, annual_maximum: 2000000}
    children:
      census: *neutral_census
      plans:
        - {network_tier: in-network, utilization: 80%, plan_deductible: 500, coinsurance: 90%, corridor: 10000}
        - {network_tier: out-of-network, utilization: 20%, plan_deductible: 500, coinsurance: 70%, corridor: 50000}
    printed:
      base_rate_employee: "186.97"
      out_of_pocket_adjustment_employee: "-10.77"
      adjusted_base_rate_employee: "176.20"
      maximum_benefit_adjustment_employee: "-0.81"
