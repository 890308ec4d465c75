# The filing gives these groups' factors but no census or industry, so those are made up to have the same factors.
examples:
  - name: Two-year guarantee
    worksheet: guarantee
    row:
      <<: &plain {effective_date: 2013-07-01, sic: "2711", net_to_underwriter: 1, retention: 0}
      area: C
      underwriting_type: II
      deductible: 25000
      interest_rate: 5%
    children: &two_hundred_lives
      census:  # an employee factor of 1, and half cover dependents
        - {age: 42, sex: F, has_dependents: Y, count: 100}
        - {age: 42, sex: F, has_dependents: N, count: 100}
    printed:
      first_year_employee: "130.79"
      annual_trend: "1.156"
      second_year_employee: "216.19"
      average_employee: "173.49"
      interest_credit_employee: "1.07"
      net_rate_employee: "172.42"

  - name: Claim frequency, deductible for 300 lives
    worksheet: claim_study
    row:
      <<: &renewal {<<: *plain, area: E, underwriting_type: III, deductible: 50000, run_out_months: 3}
      new_employees: 300
    children: *two_hundred_lives
    printed: {group_frequency: "429.87", annual_claims: "8.60", target_frequency: "286.67", equivalent_deductible: "68,803"}

  - name: Claim frequency, two years
    worksheet: claim_study
    row: {<<: *renewal, years: 2}
    children: *two_hundred_lives
    printed: {expected_count: "17.2"}

  - name: Experience rating, example 1
    worksheet: specific_experience
    row:
      <<: &rated {<<: *plain, effective_date: 2013-01-01, area: E, underwriting_type: II, deductible: 60000}
      run_in_months: 12
    children:
      census: &young  # factors of 0.8 and 1, and 40% cover dependents
        - {age: 37, sex: M, has_dependents: Y, count: 80}
        - {age: 42, sex: M, has_dependents: N, count: 80}
        - {age: 42, sex: F, has_dependents: N, count: 40}
      specific_periods:
        - <<: &first {start_date: 2010-01-01, end_date: 2010-12-31, period_type: I, period_deductible: 40000, claims: 200000, average_employees: 200}
          paid_through: 2010-12-31
        - <<: &second {start_date: 2011-01-01, end_date: 2011-12-31, period_type: II, period_deductible: 50000, claims: 190000, average_employees: 210}
          paid_through: 2011-12-31
          period_run_in_months: 3
        - <<: &third {start_date: 2012-01-01, end_date: 2012-12-31, period_type: II, period_deductible: 55000, claims: 125000, average_employees: 205}
          paid_through: 2012-08-31
          period_run_in_months: 6
    printed:
      rating_period_rate_employee: "104.74"
      rating_period_rate_dependent: "222.31"
      composite_experience: "110.62"
      employee_years: "547"
      credibility_weight: 14.8%
      manual_rate_employee: "76.75"
      manual_rate_dependent: "203.64"
      composite_manual: "158.21"
      experience_rate_employee: "53.66"
      experience_rate_dependent: "142.38"
      blended_employee: "73.33"
      blended_dependent: "194.57"

  - name: Experience rating, example 2
    worksheet: specific_experience
    row: {<<: *rated, run_out_months: 6}
    children:
      census: *young
      specific_periods:
        - {<<: *first, paid_through: 2011-06-30}
        - {<<: *second, paid_through: 2012-06-30}
        - {<<: *third, paid_through: 2012-08-31}
    printed:
      rating_period_rate_employee: "103.73"
      rating_period_rate_dependent: "220.17"
      composite_experience: "108.78"
      credibility_weight: 14.8%
      manual_rate_employee: "76.01"
      manual_rate_dependent: "201.68"
      composite_manual: "156.68"
      experience_rate_employee: "52.77"
      experience_rate_dependent: "140.02"
      blended_employee: "72.57"
      blended_dependent: "192.55"
