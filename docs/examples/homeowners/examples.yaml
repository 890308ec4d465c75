# The filing prints no example. These risks are made up, and their premiums are model-labelled: computed apart
# from ratemill, with factors read off the page images (tests/manual/homeowners_premiums.py).
examples:
  - name: Inland house
    worksheet: peril_premium
    row: &house
      effective_date: 2025-09-01
      form: HO3
      policy_tier: 100
      zip: "06001"
      coverage_a: 300000
      coverage_b: 30000
      coverage_c: 150000
      coverage_d: 90000
      coverage_e: 300000
      coverage_f: 1000
      deductible: 1000
      hurricane_deductible: 1000
      wind_hail_deductible: 1000
      feet_to_coast: 200000
      protection_class: "03"
      year_built: 2000
    printed: {final_peril_premium: "1258.47"}

  - name: New house on the shore
    worksheet: peril_premium
    row:
      {<<: *house, policy_tier: 85, zip: "06830", coverage_a: 500000, coverage_b: 100000, coverage_c: 350000,
       coverage_d: 150000, coverage_e: 500000, coverage_f: 5000, deductible: 2500, hurricane_deductible: 0.02,
       wind_hail_deductible: 2500, feet_to_coast: 400, year_built: 2020, account: Y, roof: Metal,
       fire_alarm: Central Station, pool: "Yes", umbrella_limit: 1000000, hurricane_shutters: "Yes",
       years_loss_free: 7}
    printed: {final_peril_premium: "817.10"}

  - name: Old seasonal house between two printed limits
    worksheet: peril_premium
    row:
      {<<: *house, policy_tier: 140, zip: "06010", coverage_a: 255000, coverage_b: 25500, coverage_c: 127500,
       coverage_d: 76500, deductible: 500, hurricane_deductible: 500, wind_hail_deductible: 500,
       protection_class: "05", year_built: 1925, usage: Seasonal, roof_rating: -1, fireplace: "Yes",
       oil_tank: Underground, prior_claims: 1, experience_factor: 0.9}
    printed: {final_peril_premium: "4156.13"}

  - name: Tenant
    worksheet: peril_premium
    row:
      {<<: *house, form: HO4, policy_tier: 110, zip: "06002", coverage_a: null, coverage_c: 30000,
       coverage_d: 12000, coverage_e: 100000, deductible: 500}
    printed: {final_peril_premium: "154.76"}

  - name: Condominium on the shore
    worksheet: peril_premium
    row:
      {<<: *house, form: HO6, policy_tier: 95, zip: "06830", coverage_a: 50000, coverage_c: 60000,
       coverage_d: 30000, feet_to_coast: 300, burglar_alarm: Local, years_loss_free: 3}
    printed: {final_peril_premium: "278.44"}
