# Where an example states no date, loading or cover, the figures compared do not depend on the one given here.
examples:
  - name: Aggregate example 1, 6% margin
    worksheet: aggregate
    row: &refunds
      <<: &low {effective_date: 2013-07-01, cost_area: low, loading: 0.4}
      employees: 300
      expected_claims: 1500000
      specific_deductible: 50000
      attachment: 1.15
      claim_margin: 0.06
      refund_retention: 0.08
      refund_risk_charge: 0.02
      deficit_limit: 0.10
    printed:
      refund_premium: "1,766,667"
      pooling_charge: "343,500"
      retained: "176,667"
      available: "1,246,500"
      unpooled_claims: "1,156,500"
      margin_ratio: "1.078"
      carry_forward: "176,667"
      recovery_ratio: "1.231"
      charge_without_recovery: "38,550"
      charge_with_recovery: "5,250"
      risk_charge: "15,750"
      needed_risk_charge: "1%"

  - name: Aggregate example 1, 10% margin
    worksheet: aggregate
    row: {<<: *refunds, attachment: 1.2, claim_margin: 0.10, refund_risk_charge: 0.01, deficit_limit: 0.15}
    printed:
      refund_premium: "1,813,187"
      retained: "163,187"
      available: "1,306,500"
      margin_ratio: "1.130"
      carry_forward: "271,978"
      recovery_ratio: "1.365"
      charge_without_recovery: "21,450"
      charge_with_recovery: "450"
      risk_charge: "8,100"
      needed_risk_charge: "0.45%"

  - name: Aggregate example 2, at 120%
    worksheet: aggregate
    row: {<<: &two {<<: *low, employees: 500, expected_claims: 5000000, specific_deductible: 100000}, attachment: 1.2}
    printed: {claims_under_specific: "4,345,000", attachment_point: "5,214,000", risk_charge: "27,000"}
  - name: Aggregate example 2, at 125%
    worksheet: aggregate
    row: {<<: *two, attachment: 1.25}
    printed: {attachment_point: "5,431,250", risk_charge: "11,000"}
  - name: Aggregate example 2, at 130%
    worksheet: aggregate
    row: {<<: *two, attachment: 1.3}
    printed: {attachment_point: "5,648,500", risk_charge: "4,500"}
  - name: Aggregate example 2, at 135%
    worksheet: aggregate
    row: {<<: *two, attachment: 1.35}
    printed: {attachment_point: "5,865,750", risk_charge: "1,500"}
  - name: Aggregate example 2, at 140%
    worksheet: aggregate
    row: {<<: *two, attachment: 1.4}
    printed: {attachment_point: "6,083,000", risk_charge: "500"}
  - name: Aggregate example 2, at $5,750,000
    worksheet: aggregate
    row: {<<: *two, attachment_amount: 5750000}
    printed: {risk_charge_ratio: ".0006"}
  - name: Aggregate example 2, at $6,000,000
    worksheet: aggregate
    row: {<<: *two, attachment_amount: 6000000}
    printed: {risk_charge_ratio: ".0002"}

  - name: Aggregate example 3, employer's outlay
    worksheet: aggregate
    row:
      <<: *low
      employees: 25
      expected_claims: 200000
      specific_deductible: 15000
      attachment: 1.25
      administration: 26600
      insurer_profit: 12800
      commission: 0.10
    printed:
      claims_under_specific: "108,200"
      claims_over_specific: "91,800"
      attachment_point: "135,250"
      risk_charge: "2,560"
      fully_insured_premium: "266,000"
      self_funded_premium: "148,622"
      maximum_outlay: "283,872"
      probable_outlay: "256,822"
      maximum_to_insured: "106.7%"
      attachment_chance: "9.3%"

  - name: Aggregate example 4, aggregating specific
    worksheet: aggregate
    row: {<<: *two, expected_claims: 4000000, attachment: 1.25, aggregating_deductible: 50000}
    printed: {claims_under_specific: "3,476,000", attachment_point: "4,345,000", aggregating_factor: "1.018", risk_charge: "8,958"}

  - name: Aggregate example 5, credibility
    worksheet: aggregate
    row: &five
      <<: &cover {<<: *low, specific_deductible: 50000, attachment: 1.25}
      employees: 215
      annual_trend: 0.12
      manual_monthly_cost: 700
    children:
      aggregate_experience:
        - &first {experience_start: 2011-01-01, experience_end: 2011-12-31, average_employees: 180, claims: 1100000}
        - &second {experience_start: 2012-01-01, experience_end: 2012-12-31, average_employees: 205, claims: 1050000}
    printed:
      experience_cost: "585.51"
      employee_years: "385"
      credibility: ".546"
      experience_part: "319.69"
      manual_part: "317.80"
      blended_cost: "637.49"
      total_claims: "1,644,724"
  - name: Aggregate example 5, the later year weighted twice
    worksheet: aggregate
    row: *five
    children: {aggregate_experience: [*first, {<<: *second, weight: 2}]}
    printed: {experience_cost: "557.81", employee_years: "385"}

  - name: Aggregate example 6A, nine months paid with a run-in
    worksheet: aggregate
    row: *five
    children: {aggregate_experience: [{<<: *second, experience_end: 2012-09-30, claims: 250000, run_in_months: 3}]}
    printed: {monthly_claims: "29,105"}
  - name: Aggregate example 6B, eight months paid, for a 15/12 contract
    worksheet: aggregate
    row: {<<: *five, run_in_months: 3}
    children: {aggregate_experience: [{<<: *second, experience_end: 2012-08-31, claims: 200000, run_in_months: 0}]}
    printed: {monthly_claims: "34,294", contract_monthly_claims: "33,121"}
  - name: Aggregate example 6C, twelve months incurred, for a 12/18 contract
    worksheet: aggregate
    row: {<<: *five, run_out_months: 6}
    children: {aggregate_experience: [{<<: *second, claims: 300000, run_out_months: 2}]}
    printed: {monthly_claims: "26,638", contract_monthly_claims: "26,420"}

  - name: Aggregate example 7, gross premium
    worksheet: aggregate
    row: &seven {<<: *low, employees: 500, expected_claims: 4000000, specific_deductible: 75000, attachment: 1.25}
    printed:
      specific_ratio: ".832"
      attachment_point: "4,160,000"
      monthly_attachment: "693.33"
      risk_charge: "6,800"
      gross_premium: "11,333"
      monthly_premium: "1.89"

  - name: Aggregate, PPO share of claims under $50,000
    worksheet: aggregate
    row: {<<: *seven, specific_deductible: 50000, ppo_cost_ratio: 0.9, ppo_excess_savings: 0.204}
    printed: {specific_ratio: ".797"}
  - name: Aggregate, minimum attachment point
    worksheet: aggregate
    row: {<<: *two, expected_claims: 3500000, attachment_amount: 3600000, specific_deductible: 50000, minimum_attachment: 0.95}
    printed: {monthly_attachment: "600", minimum_attachment_point: "3,420,000"}
  - name: Aggregate, margin from a lower attachment
    worksheet: aggregate
    row: {<<: *seven, specific_deductible: 50000, pricing_attachment: 1.2}
    printed: {risk_charge_ratio: ".0035", risk_charge: "14,000"}
