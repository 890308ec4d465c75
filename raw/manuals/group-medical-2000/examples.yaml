# The case study prints the inputs of these six groups (Table MM-3) but no renewal rates, and the copy at hand has
# lost its age and sex factors. So each composite rate below is computed, not printed: it was worked out apart from
# this worksheet, by the manual's rules, with an age and sex factor of 1.0. It guards against a change in the tables
# or the steps; it is not the publisher's confirmation of them.
examples:
  - name: MM-3 group 1 (rate computed, not printed)
    worksheet: renewal
    row:
      <<: &period {experience_start: 1998-07-01, experience_end: 1999-06-30, age_sex_factor: 1.0}
      renewal_date: 2000-01-01
      employee_only: 15
      employee_plus_dependents: 10
      region: 1
      deductible: 500
      total_claims: 34000
      pooled_claims: 0
    printed: {composite_rate: "203.81"}

  - name: MM-3 group 2 (rate computed, not printed)
    worksheet: renewal
    row:
      <<: *period
      renewal_date: 2000-02-01
      employee_only: 50
      employee_plus_dependents: 50
      region: 2
      deductible: 250
      total_claims: 207000
      pooled_claims: 21000
    printed: {composite_rate: "256.42"}

  - name: MM-3 group 3 (rate computed, not printed)
    worksheet: renewal
    row:
      <<: *period
      renewal_date: 2000-03-01
      employee_only: 100
      employee_plus_dependents: 200
      region: 1
      deductible: 250
      total_claims: 644000
      pooled_claims: 77000
    printed: {composite_rate: "258.52"}

  - name: MM-3 group 4 (rate computed, not printed)
    worksheet: renewal
    row:
      <<: *period
      renewal_date: 2000-01-01
      employee_only: 1000
      employee_plus_dependents: 500
      region: 4
      deductible: 500
      total_claims: 2831000
      pooled_claims: 311000
    printed: {composite_rate: "233.11"}

  - name: MM-3 group 5 (rate computed, not printed)
    worksheet: renewal
    row:
      <<: *period
      renewal_date: 2000-02-01
      employee_only: 1500
      employee_plus_dependents: 1000
      region: 3
      deductible: 100
      total_claims: 7371000
      pooled_claims: 1106000
    printed: {composite_rate: "325.86"}

  - name: MM-3 group 6 (rate computed, not printed)
    worksheet: renewal
    row:
      <<: *period
      renewal_date: 2000-03-01
      employee_only: 1500
      employee_plus_dependents: 1500
      region: 2
      deductible: 250
      total_claims: 6503000
      pooled_claims: 845000
    printed: {composite_rate: "260.36"}
