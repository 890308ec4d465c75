# The quote around each plan is not the filing's. None of the figures compared depends on it.
examples:
  - name: Base medical worksheet, lines 1 to 51
    worksheet: medical_plan_cost
    row: &abc {area: E, deductible: 200, corridor: 4800, annual_maximum: 2000000, admission_deductible: 500, precertification: N}
    printed:
      coinsurance_adjustment_employee: "200.82"
      maximum_adjustment_employee: "6.34"
      extended_care_spouse: "3.14"
      extended_care_retiree: "15.05"
      hospital_copay_composite: "-3.75"
      unadjusted_cost_employee: "836.50"
      unadjusted_cost_spouse: "872.54"
      unadjusted_cost_children: "689.18"
      unadjusted_cost_composite: "1,279.00"
      unadjusted_cost_retiree: "1,473.63"
  - name: Base medical worksheet, line 59
    worksheet: aggregate
    row:
      <<: &quote {effective_date: 2013-07-01, employees: 72, cost_area: medium, specific_deductible: 50000, attachment: 1.25, loading: 0.35}
      effective_date: 2013-04-01
      employees_with_dependents: 35
    children: {medical_plans: [*abc]}
    printed:
      combined_cost_employee: "850.54"
      combined_cost_spouse: "887.19"
      combined_cost_children: "700.75"
      combined_cost_composite: "1,300.47"
      combined_cost_retiree: "1,498.36"

  - name: Base medical, 70% coinsurance and limits on inpatient days
    worksheet: medical_plan_cost
    row: {area: E, deductible: 200, coinsurance: 0.7, corridor: 9800, mental_health_days: 30, substance_abuse_days: 30}
    printed:
      coinsurance_adjustment_employee: "125.59"
      coinsurance_adjustment_composite: "153.52"
      coinsurance_adjustment_retiree: "256.32"
      inpatient_mental_health_employee: "-3.52"
      inpatient_substance_abuse_employee: "-1.41"
  - name: Base medical, copays
    worksheet: medical_plan_cost
    row: {area: E, deductible: 200, coinsurance: 0.85, corridor: 4800, emergency_copay: 100, surgery_copay: 300, imaging_copay: 200}
    printed: {emergency_room_employee: "-1.00", outpatient_copays_employee: "-5.31"}

  - name: PPO plan, composite discounts
    worksheet: medical_plan_cost
    row: &discounts
      <<: &ppo {area: E, deductible: 200, corridor: 10000, drugs: card, generic_copay: 10, formulary_copay: 15}
      share: 0.7
      coinsurance: 0.9
      office_copay: 15
      well_care: in_full
      inpatient_discount: 0.3
      outpatient_discount: 0.2
      surgical_discount: 0.3
      radiology_discount: 0.1
      pathology_discount: 0.15
      medicine_discount: 0.25
    printed: {discount_employee: "22.23%", discount_children: "22.27%"}
    differs:
      discount_employee: >-
        The filing seems to weight the services by more decimals than it prints. The 0.01% is worth 7 cents
        on the in-network cost, so the next examples start from the printed composite discounts.
  - name: PPO plan, in network
    worksheet: medical_plan_cost
    row: &in_network {<<: *discounts, adult_discount: 0.2223, child_discount: 0.2227}
    printed:
      leveraged_deductible: "257"
      first_level: "13,116"
      discount_value_employee: "-122.60"
      discount_value_spouse: "-128.93"
      discount_value_children: "-112.07"
      coinsurance_adjustment_employee: "141.36"
      coinsurance_adjustment_spouse: "149.22"
      coinsurance_adjustment_children: "111.20"
      office_visits_employee: "0.88"
      office_visits_children: "5.20"
      unadjusted_cost_employee: "576.82"
      unadjusted_cost_spouse: "607.48"
      unadjusted_cost_children: "505.58"
  - name: PPO plan, out of network
    worksheet: medical_plan_cost
    row: &out_of_network {<<: *ppo, share: 0.3, coinsurance: 0.7, well_care: excluded}
    printed:
      coinsurance_adjustment_employee: "114.92"
      coinsurance_adjustment_spouse: "122.81"
      coinsurance_adjustment_children: "50.62"
      unadjusted_cost_employee: "658.81"
      unadjusted_cost_spouse: "695.83"
      unadjusted_cost_children: "531.14"
  - name: PPO plan with a drug card, combined
    worksheet: aggregate
    row: {<<: *quote, employees_with_dependents: 35}
    children: {medical_plans: [*in_network, *out_of_network]}
    printed: {combined_cost_employee: "688.84", combined_cost_spouse: "721.40", combined_cost_children: "572.58"}
    differs:
      combined_cost_spouse: The filing's own 694.90 and 783.25 give exactly 721.405, which it prints rounded down.

  - name: Age and gender I, dependents by formula
    worksheet: aggregate
    row: {<<: *quote, dependent_method: formula}
    children: &group
      medical_plans: [*abc]
      medical_census:  # the filing prints age bands; each age here stands for its band
        - {age: 25, sex: M, has_dependents: Y, count: 6}
        - {age: 25, sex: M, has_dependents: N, count: 4}
        - {age: 25, sex: F, has_dependents: Y, count: 3}
        - {age: 25, sex: F, has_dependents: N, count: 12}
        - {age: 32, sex: M, has_dependents: Y, count: 3}
        - {age: 32, sex: M, has_dependents: N, count: 2}
        - {age: 32, sex: F, has_dependents: Y, count: 2}
        - {age: 32, sex: F, has_dependents: N, count: 4}
        - {age: 37, sex: M, has_dependents: Y, count: 5}
        - {age: 37, sex: M, has_dependents: N, count: 2}
        - {age: 37, sex: F, has_dependents: Y, count: 2}
        - {age: 37, sex: F, has_dependents: N, count: 2}
        - {age: 42, sex: M, has_dependents: Y, count: 2}
        - {age: 42, sex: M, has_dependents: N, count: 2}
        - {age: 42, sex: F, has_dependents: Y, count: 1}
        - {age: 42, sex: F, has_dependents: N, count: 2}
        - {age: 47, sex: M, has_dependents: Y, count: 5}
        - {age: 47, sex: M, has_dependents: N, count: 1}
        - {age: 47, sex: F, has_dependents: Y, count: 1}
        - {age: 47, sex: F, has_dependents: N, count: 1}
        - {age: 52, sex: M, has_dependents: Y, count: 2}
        - {age: 52, sex: M, has_dependents: N, count: 1}
        - {age: 52, sex: F, has_dependents: N, count: 1}
        - {age: 57, sex: M, has_dependents: Y, count: 1}
        - {age: 57, sex: M, has_dependents: N, count: 1}
        - {age: 57, sex: F, has_dependents: Y, count: 1}
        - {age: 57, sex: F, has_dependents: N, count: 1}
        - {age: 62, sex: M, has_dependents: Y, count: 1}
        - {age: 67, sex: M, has_dependents: N, count: 1}
    printed: {age_gender_factor_employee: "0.765", age_gender_factor_spouse: "0.789", age_gender_factor_composite: "0.883"}
  - name: Age and gender II, IV and X, employees with dependents
    worksheet: aggregate
    row: *quote
    children: *group
    printed:
      age_gender_factor_spouse: "0.861"
      age_gender_factor_children: "1.020"
      age_gender_factor_composite: "0.929"
      maternity_factor_employee: ".585"
      maternity_factor_spouse: ".997"
      maternity_factor_composite: "1.013"
  - name: Age and gender III and V, employees with dependents, unisex
    worksheet: aggregate
    row: {<<: *quote, unisex: Y}
    children: *group
    printed: {age_gender_factor_spouse: "0.796", age_gender_factor_children: "1.020", age_gender_factor_composite: "0.890"}
  - name: Age and gender VI and VIII, all employees
    worksheet: aggregate
    row: {<<: *quote, dependent_method: all_employees}
    children: *group
    printed: {age_gender_factor_spouse: "0.765", age_gender_factor_children: "1.000", age_gender_factor_composite: "0.864"}
  - name: Age and gender VII and IX, all employees, unisex
    worksheet: aggregate
    row: {<<: *quote, dependent_method: all_employees, unisex: Y}
    children: *group
    printed: {age_gender_factor_spouse: "0.769", age_gender_factor_children: "1.000", age_gender_factor_composite: "0.867"}
  - name: Age and gender XI, retirees
    worksheet: aggregate
    row: *quote
    children: &retirees
      medical_plans: [*abc]
      medical_census:
        - {status: retiree, age: 52, sex: M, has_children: Y, count: 2}
        - {status: retiree, age: 52, sex: F, has_children: N, count: 3}
        - {status: retiree, age: 57, sex: M, has_children: Y, count: 1}
        - {status: retiree, age: 57, sex: M, has_children: N, count: 3}
        - {status: retiree, age: 57, sex: F, has_children: N, count: 3}
        - {status: retiree, age: 62, sex: M, has_children: N, count: 7}
        - {status: retiree, age: 62, sex: F, has_children: N, count: 3}
    printed: {age_gender_factor_retiree: "0.995", age_gender_factor_children: "0.867"}
  - name: Age and gender XII, retirees, unisex
    worksheet: aggregate
    row: {<<: *quote, unisex: Y}
    children: *retirees
    printed: {age_gender_factor_retiree: "0.987", age_gender_factor_children: "0.867"}
