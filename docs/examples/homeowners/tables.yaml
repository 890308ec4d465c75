# Exhibits 1 to 48, from `ratemill draft`, with shorter names. The worksheet sets aside the rows printed "N/A"
# in a column of numbers: their factors are all 1.
tables:
  base_rate:
    description: Exhibit 1. Base Rates.
    find: {title: ^Base Rates$}
    keys:
      peril: &peril
        from: header
        labels:
          fire: ^Fire$
          water_non_weather: ^Water Non- Weather$
          water_weather: ^Water Weather$
          wind_hail: ^Wind/Hail$
          hurricane: ^Hurricane$
          liability: ^Liability$
          other: ^Other$
          theft: ^Theft$
    checks:
      - has: {peril: [fire, water_non_weather, water_weather, wind_hail, hurricane, liability, other, theft]}
      - between: [4, 390]

  policy_type:
    description: Exhibit 2. Policy Type Factor.
    find: {title: ^Policy Type Factor$}
    keys:
      form: {column: ^Policy Form$}
      peril: *peril
    checks:
      - complete: true
      - has: {form: [HO3, HO4, HO6]}
      - between: [0.0024, 1.3]

  tier:
    description: Exhibit 3. Policy Tier Factor.
    find: {title: ^Policy Tier Factor$}
    keys:
      tier: {type: number}
      form: {column: ^Policy Form$}
      peril: *peril
    checks:
      - complete: true
      - has: {tier: {from: 1, to: 500, step: 1}, form: [HO3, HO4, HO6]}
      - sorted: tier
      - between: [0.008, 6.3]
      - increasing: tier
      - {smooth: tier, within: 0.002}
      - {proportional: [tier, form], within: 0.002}

  amount_ho3:
    description: Exhibit 4. Amount of Insurance / Deductible HO3 Factor.
    find: {title: ^Amount of Insurance / Deductible HO3 Factor$}
    keys:
      form: {column: ^Policy Form$}
      limit: {column: ^Coverage A Limit$, type: number, skip: N/A}
      deductible: {column: ^Coverage Deductible$, type: number, skip: N/A}
      peril: *peril
    checks:
      - complete: true
      - has: {form: [HO3], deductible: [500, 750, 1000, 1250, 1500, 2500, 5000, 7500, 10000]}
      - count: 10224
      - sorted: limit
      - sorted: deductible
      - between: [0.1, 99]
      - increasing: limit
      - {decreasing: deductible, severity: warning}
      - {smooth: limit, within: 0.05}

  amount_ho4_ho6:
    description: Exhibit 5. Amount of Insurance / Deductible HO4/HO6 Factor.
    find: {title: ^Amount of Insurance / Deductible HO4/HO6 Factor$}
    keys:
      form: {column: ^Policy Form$}
      limit: {column: ^Coverage C Limit$, type: number, skip: N/A}
      deductible: {column: ^Coverage Deductible$, type: number, skip: N/A}
      peril: *peril
    checks:
      - complete: true
      - has: {form: [HO4, HO6], deductible: [500, 750, 1000, 1250, 1500, 2500, 5000, 7500, 10000]}
      - count: 10224
      - sorted: limit
      - sorted: deductible
      - between: [0.032, 36]
      - increasing: limit
      - decreasing: deductible
      - {smooth: deductible, within: 0.1}
      - {smooth: limit, within: 0.15}
      - {proportional: [form, peril], within: 0.002}

  hurricane_deductible:
    description: Exhibit 6. Hurricane Deductible Factor.
    find: {title: ^Hurricane Deductible Factor$}
    keys:
      form: {column: ^Policy Form$}
      limit: {column: ^Coverage A Limit$, type: number, skip: N/A}
      deductible: {column: ^Applicable Hurricane Deductible$, type: number, skip: N/A}
      peril: *peril
    checks:
      - count: 10616
      - sorted: limit
      - sorted: deductible
      - between: [0.019, 47]
      - increasing: limit
      - {smooth: deductible, within: 0.1}

  wind_hail_deductible:
    description: Exhibit 7. Wind / Hail Deductible Factor.
    find: {title: ^Wind / Hail Deductible Factor$}
    keys:
      form: {column: ^Policy Form$}
      limit: {column: ^Coverage A Limit$, type: number, skip: N/A}
      deductible: {column: ^Applicable Wind/Hail Deductible$, type: number, skip: N/A}
      peril: *peril
    checks:
      - count: 10616
      - sorted: limit
      - sorted: deductible
      - between: [0.017, 43]
      - {increasing: limit, severity: warning}

  territory:
    description: Exhibit 8. Territory Factor.
    find: {title: ^Territory Factor$}
    keys:
      form: {column: ^Policy Form$}
      zip: {column: ^Zip Code$}
      peril: *peril
    checks:
      - complete: true
      - has: {form: [HO3, HO4, HO6]}
      - count: 10800
      - between: [0.25, 3.8]

  coast:
    description: Exhibit 9. Distance to Coast Factor.
    find: {title: ^Distance to Coast Factor$}
    keys:
      form: {column: ^Policy Form$}
      feet: {column: ^Distance to Coast$, type: band, units: {mile: 5280}, skip: N/A}
      peril: *peril
    checks:
      - complete: true
      - has: {form: [HO3, HO4, HO6]}
      - bands: feet
      - between: [0.8, 2.4]

  protection_class:
    description: Exhibit 10. Protection Class Factor.
    find: {title: ^Protection Class Factor$}
    keys:
      form: {column: ^Policy Form$}
      answer: {column: ^Protection Class$}
      peril: *peril
    checks:
      - complete: true
      - has: {form: [HO3, HO4, HO6]}
      - count: 696
      - between: [0.8, 2.4]

  home_age:
    description: Exhibit 11. Age of Home Factor.
    find: {title: ^Age of Home Factor$}
    keys:
      form: {column: ^Policy Form$}
      age: {column: ^Home Age$, type: band}
      peril: *peril
    checks:
      - complete: true
      - has: {form: [HO3, HO4, HO6]}
      - count: 3624
      - bands: age
      - sorted: age
      - between: [0.061, 2.7]

  year_built:
    description: Exhibit 12. Year Built Factor.
    find: {title: ^Year Built Factor$}
    keys:
      form: {column: ^Policy Form$}
      year: {column: ^Year Built$, type: band}
      peril: *peril
    checks:
      - complete: true
      - has: {form: [HO3, HO4, HO6]}
      - count: 2304
      - bands: year
      - sorted: year
      - between: [0.57, 1.3]

  account:
    description: Exhibit 13. Account Discount.
    find: {title: ^Account Discount$}
    keys:
      form: {column: ^Policy Form$}
      answer: {column: ^Account Indicator$}
      peril: *peril
    checks:
      - complete: true
      - has: {form: [HO3, HO4, HO6], answer: [N, Y]}
      - between: [0.6, 1.3]

  roof_type:
    description: Exhibit 14. Roof Type Factor.
    find: {title: ^Roof Type Factor$}
    keys:
      form: {column: ^Policy Form$}
      answer: {column: ^Roof Cover$}
      peril: *peril
    checks:
      - complete: true
      - has: {form: [HO3, HO4, HO6], answer: [Asphalt/Fiberglass, Metal, Other, Slate, Spanish/Clay Tile, Concrete Tile, Flat Roof, Wood Shake/Shingles, N/A]}
      - between: [0.72, 1.5]

  usage:
    description: Exhibit 15. Dwelling Usage Factor.
    find: {title: ^Dwelling Usage Factor$}
    keys:
      form: {column: ^Policy Form$}
      answer: {column: ^Dwelling Usage$}
      peril: *peril
    checks:
      - complete: true
      - has: {form: [HO3, HO4, HO6], answer: [Primary, Seasonal, Secondary, N/A]}
      - between: [0.8, 1.4]
      - {proportional: [form, answer], within: 0.002}

  coverage_a:
    description: Exhibit 16. Increased Limit Factors - Coverage A Factor.
    find: {title: ^Increased Limit Factors - Coverage A Factor$}
    keys:
      form: {column: ^Policy Form$}
      limit: {column: ^Coverage A Limit$, type: number, skip: N/A}
      peril: *peril
    checks:
      - complete: true
      - has: {form: [HO6]}
      - count: 1248
      - sorted: limit
      - between: [0.8, 37]
      - increasing: limit
      - {smooth: limit, within: 0.005}
      - {proportional: [limit, peril], within: 0.002}

  coverage_b:
    description: Exhibit 17. Increased Limit Factors - Coverage B Factor.
    find: {title: ^Increased Limit Factors - Coverage B Factor$}
    keys:
      form: {column: ^Policy Form$}
      percent: {column: Minimum$, up_to: Maximum$, type: band, edges: upper}
      peril: *peril
    checks:
      - count: 96
      - bands: percent
      - sorted: percent
      - between: [0.8, 1.3]
      - increasing: percent
      - {smooth: percent, within: 0.002}
      - {proportional: [form, peril], within: 0.002}

  coverage_c:
    description: Exhibit 18. Increased Limit Factors - Coverage C Factor.
    find: {title: ^Increased Limit Factors - Coverage C Factor$}
    keys:
      form: {column: ^Policy Form$}
      percent: {column: Minimum$, up_to: Maximum$, type: band, edges: upper}
      peril: *peril
    checks:
      - count: 64
      - bands: percent
      - sorted: percent
      - between: [0.8, 1.5]
      - increasing: percent
      - {smooth: percent, within: 0.002}
      - {proportional: [form, peril], within: 0.002}

  coverage_d:
    description: Exhibit 19. Increased Limit Factors - Coverage D Factor.
    find: {title: ^Increased Limit Factors - Coverage D Factor$}
    keys:
      form: {column: ^Policy Form$}
      percent: {column: Minimum$, up_to: Maximum$, type: band, edges: upper}
      peril: *peril
    checks:
      - count: 248
      - bands: percent
      - sorted: percent
      - between: [0.8, 2.8]
      - increasing: percent
      - {smooth: percent, within: 0.01}
      - {proportional: [form, percent], within: 0.1}

  coverage_e:
    description: Exhibit 20. Increased Limit Factors - Coverage E Factor.
    find: {title: ^Increased Limit Factors - Coverage E Factor$}
    keys:
      form: {column: ^Policy Form$}
      limit: {column: ^Coverage E Limit$, type: number}
      peril: *peril
    checks:
      - complete: true
      - has: {form: [HO3, HO4, HO6], limit: [100000, 200000, 300000, 400000, 500000, 1000000]}
      - sorted: limit
      - between: [0.8, 2.8]
      - increasing: limit
      - {smooth: limit, within: 0.05}

  coverage_f:
    description: Exhibit 21. Increased Limit Factors - Coverage F Factor.
    find: {title: ^Increased Limit Factors - Coverage F Factor$}
    keys:
      form: {column: ^Policy Form$}
      limit: {column: ^Coverage F Limit$, type: number}
      peril: *peril
    checks:
      - complete: true
      - has: {form: [HO3, HO4, HO6], limit: {from: 0, to: 5000, step: 1000}}
      - between: [0.8, 1.4]
      - increasing: limit
      - {smooth: limit, within: 0.01}
      - {proportional: [limit, peril], within: 0.005}

  fire_alarm:
    description: Exhibit 22. Protective Device - Fire Alarm Factor.
    find: {title: ^Protective Device - Fire Alarm Factor$}
    keys:
      form: {column: ^Policy Form$}
      answer: {column: ^Fire Alarm Type$}
      peril: *peril
    checks:
      - complete: true
      - has: {form: [HO3, HO4, HO6], answer: [None, Local, Central Station]}
      - between: [0.77, 1.3]
      - {proportional: [form, answer], within: 0.02}

  burglar_alarm:
    description: Exhibit 23. Protective Device - Burglar Alarm Factor.
    find: {title: ^Protective Device - Burglar Alarm Factor$}
    keys:
      form: {column: ^Policy Form$}
      answer: {column: ^Burglar Alarm Type$}
      peril: *peril
    checks:
      - complete: true
      - has: {form: [HO3, HO4, HO6], answer: [None, Local, Central Station]}
      - between: [0.77, 1.3]
      - {proportional: [form, answer], within: 0.02}

  sprinklers:
    description: Exhibit 24. Protective Device - Sprinkler System Factor.
    find: {title: ^Protective Device - Sprinkler System Factor$}
    keys:
      form: {column: ^Policy Form$}
      answer: {column: ^Sprinkler System$}
      peril: *peril
    checks:
      - complete: true
      - has: {form: [HO3, HO4, HO6], answer: ['No', 'Yes']}
      - between: [0.76, 1.3]
      - {proportional: [form, answer], within: 0.05}

  lightning_protection:
    description: Exhibit 25. Protective Device - Lightning Protection Factor.
    find: {title: ^Protective Device - Lightning Protection Factor$}
    keys:
      form: {column: ^Policy Form$}
      answer: {column: ^Lightning Protection$}
      peril: *peril
    checks:
      - complete: true
      - has: {form: [HO3, HO4, HO6], answer: ['No', 'Yes']}
      - between: [0.77, 1.3]
      - {proportional: [form, answer], within: 0.03}

  gated_community:
    description: Exhibit 26. Protective Device - Gated Community Factor.
    find: {title: ^Protective Device - Gated Community Factor$}
    keys:
      form: {column: ^Policy Form$}
      answer: {column: ^Gated Community$}
      peril: *peril
    checks:
      - complete: true
      - has: {form: [HO3, HO4, HO6], answer: ['No', 'Yes']}
      - between: [0.77, 1.3]
      - {proportional: [form, answer], within: 0.03}

  affinity:
    description: Exhibit 27. Affinity Discount.
    find: {title: ^Affinity Discount$}
    keys:
      form: {column: ^Policy Form$}
      answer: {column: ^Affinity Discount Code$}
      peril: *peril
    checks:
      - complete: true
      - has: {form: [HO3, HO4, HO6], answer: [N, AF08]}
      - between: [0.72, 1.3]
      - {proportional: [form, answer], within: 0.002}

  association:
    description: Exhibit 28. Association Discount.
    find: {title: ^Association Discount$}
    keys:
      form: {column: ^Policy Form$}
      answer: {column: ^Association Discount Code$}
      peril: *peril
    checks:
      - complete: true
      - has: {form: [HO3, HO4, HO6], answer: [N, AS01]}
      - between: [0.76, 1.3]
      - {proportional: [form, answer], within: 0.002}

  pool:
    description: Exhibit 29. Pool Factor.
    find: {title: ^Pool Factor$}
    keys:
      form: {column: ^Policy Form$}
      answer: {column: ^Pool Rating$}
      peril: *peril
    checks:
      - count: 32
      - between: [0.8, 1.6]
      - {proportional: [form, peril], within: 0.002}

  trampoline:
    description: Exhibit 30. Trampoline Factor.
    find: {title: ^Trampoline Factor$}
    keys:
      form: {column: ^Policy Form$}
      answer: {column: ^Trampoline Presence$}
      peril: *peril
    checks:
      - count: 32
      - between: [0.8, 1.4]
      - {proportional: [form, peril], within: 0.002}

  roof_condition:
    description: Exhibit 31. Roof Condition Factor.
    find: {title: ^Roof Condition Factor$}
    keys:
      form: {column: ^Policy Form$}
      answer: {column: ^Roof Rating$}
      peril: *peril
    checks:
      - count: 64
      - between: [0.47, 4.2]

  tree_overhang:
    description: Exhibit 32. Tree Overhang Factor.
    find: {title: ^Tree Overhang Factor$}
    keys:
      form: {column: ^Policy Form$}
      answer: {column: ^Tree Overhang$}
      peril: *peril
    checks:
      - count: 64
      - between: [0.8, 2.7]
      - {proportional: [form, peril], within: 0.002}

  solar_panels:
    description: Exhibit 33. Solar Panel Factor.
    find: {title: ^Solar Panel Factor$}
    keys:
      form: {column: ^Policy Form$}
      answer: {column: ^Solar Panel$}
      peril: *peril
    checks:
      - count: 48
      - between: [0.8, 1.5]
      - {proportional: [form, peril], within: 0.002}

  yard_debris:
    description: Exhibit 34. Yard Debris Factor.
    find: {title: ^Yard Debris Factor$}
    keys:
      form: {column: ^Policy Form$}
      answer: {column: ^Yard Debris$}
      peril: *peril
    checks:
      - count: 40
      - between: [0.8, 2.7]
      - {proportional: [form, peril], within: 0.002}

  umbrella:
    description: Exhibit 35. Umbrella Coverage Factor.
    find: {title: ^Umbrella Coverage Factor$}
    keys:
      form: {column: ^Policy Form$}
      limit: {column: ^Coverage Limit$, type: number}
      peril: *peril
    checks:
      - complete: true
      - has: {form: [HO3, HO4, HO6], limit: {from: 0, to: 5000000, step: 1000000}}
      - sorted: limit
      - between: [0.8, 2.2]
      - increasing: limit

  fireplace:
    description: Exhibit 36. Secondary Heating Source Factor.
    find: {title: ^Secondary Heating Source Factor$}
    keys:
      form: {column: ^Policy Form$}
      answer: {column: ^Fireplace$}
      peril: *peril
    checks:
      - complete: true
      - has: {form: [HO3, HO4, HO6], answer: ['No', 'Yes']}
      - between: [0.8, 1.6]

  oil_tank:
    description: Exhibit 37. Oil Tank Factor.
    find: {title: ^Oil Tank Factor$}
    keys:
      form: {column: ^Policy Form$}
      answer: {column: ^Oil Tank Code$}
      peril: *peril
    checks:
      - complete: true
      - has: {form: [HO3, HO4, HO6], answer: [None, Underground, Above ground on masonry, Other above ground, Underground Decommissioned]}
      - between: [0.8, 1.8]

  truss_bracing:
    description: Exhibit 38. Windstorm Mitigation Truss Bracing Factor.
    find: {title: ^Windstorm Mitigation Truss Bracing Factor$}
    keys:
      form: {column: ^Policy Form$}
      answer: {column: ^Truss Bracing$}
      peril: *peril
    checks:
      - complete: true
      - has: {form: [HO3, HO4, HO6], answer: ['No', 'Yes']}
      - between: [0.78, 1.3]
      - {proportional: [form, answer], within: 0.002}

  gable_bracing:
    description: Exhibit 39. Windstorm Mitigation Gable Bracing Factor.
    find: {title: ^Windstorm Mitigation Gable Bracing Factor$}
    keys:
      form: {column: ^Policy Form$}
      answer: {column: ^Gable Bracing$}
      peril: *peril
    checks:
      - complete: true
      - has: {form: [HO3, HO4, HO6], answer: ['No', 'Yes']}
      - between: [0.78, 1.3]
      - {proportional: [form, answer], within: 0.002}

  hurricane_shutters:
    description: Exhibit 40. Windstorm Mitigation Hurricane Shutters Factor.
    find: {title: ^Windstorm Mitigation Hurricane Shutters Factor$}
    keys:
      form: {column: ^Policy Form$}
      answer: {column: ^Hurricane Shutters$}
      peril: *peril
    checks:
      - complete: true
      - has: {form: [HO3, HO4, HO6], answer: ['No', 'Yes']}
      - between: [0.78, 1.3]
      - {proportional: [form, answer], within: 0.002}

  plywood_shutters:
    description: Exhibit 41. Windstorm Mitigation Plywood Shutters Factor.
    find: {title: ^Windstorm Mitigation Plywood Shutters Factor$}
    keys:
      form: {column: ^Policy Form$}
      answer: {column: ^Plywood Shutters$}
      peril: *peril
    checks:
      - complete: true
      - has: {form: [HO3, HO4, HO6], answer: ['No', 'Yes']}
      - between: [0.78, 1.3]
      - {proportional: [form, answer], within: 0.002}

  hurricane_straps:
    description: Exhibit 42. Windstorm Mitigation Hurricane Straps Factor.
    find: {title: ^Windstorm Mitigation Hurricane Straps Factor$}
    keys:
      form: {column: ^Policy Form$}
      answer: {column: ^Hurricane Straps$}
      peril: *peril
    checks:
      - complete: true
      - has: {form: [HO3, HO4, HO6], answer: ['No', 'Yes']}
      - between: [0.78, 1.3]
      - {proportional: [form, answer], within: 0.002}

  reinforced_doors:
    description: Exhibit 43. Windstorm Mitigation Reinforced Exterior Doors Factor.
    find: {title: ^Windstorm Mitigation Reinforced Exterior Doors Factor$}
    keys:
      form: {column: ^Policy Form$}
      answer: {column: ^Reinforced Exterior Door$}
      peril: *peril
    checks:
      - complete: true
      - has: {form: [HO3, HO4, HO6], answer: ['No', 'Yes']}
      - between: [0.77, 1.3]
      - {proportional: [form, answer], within: 0.002}

  laminated_windows:
    description: Exhibit 44. Windstorm Mitigation Laminated Windows Factor.
    find: {title: ^Windstorm Mitigation Laminated Windows Factor$}
    keys:
      form: {column: ^Policy Form$}
      answer: {column: ^Laminated Windows$}
      peril: *peril
    checks:
      - complete: true
      - has: {form: [HO3, HO4, HO6], answer: ['No', 'Yes']}
      - between: [0.77, 1.3]
      - {proportional: [form, answer], within: 0.002}

  prior_claims:
    description: Exhibit 45. Loss History Rating Factor.
    find: {title: ^Loss History Rating Factor$}
    keys:
      form: {column: ^Policy Form$}
      claims: {column: ^Prior Claims$, type: band}
      peril: *peril
    checks:
      - complete: true
      - has: {form: [HO3, HO4, HO6], claims: ['0', '1', '2', 3+]}
      - bands: claims
      - sorted: claims
      - between: [0.8, 6.2]
      - increasing: claims
      - {smooth: claims, within: 0.002}
      - {proportional: [form, claims], within: 0.002}

  claim_free:
    description: Exhibit 46. Claims Free Discount.
    find: {title: ^Claims Free Discount$}
    keys:
      form: {column: ^Policy Form$}
      years: {column: ^Years Loss Free$, type: band}
      peril: *peril
    checks:
      - complete: true
      - has: {form: [HO3, HO4, HO6], years: ['0', '1', '2', '3', '4', 5+]}
      - bands: years
      - sorted: years
      - between: [0.76, 1.3]
      - multiple_of: 0.005
      - decreasing: years
      - {smooth: years, within: 0.002}
      - {proportional: [form, years], within: 0.002}

  caps:
    description: Exhibit 47. The limits on the underwriting experience factor.
    find: {title: ^Underwriting Experience Factor$}
    keys: {end: {from: header, labels: {low: ^Minimum, high: ^Maximum}}}
    value: {column: Cap$}
    checks:
      - has: {end: [low, high]}
      - between: [0.5, 1.5]

  minimum_premium:
    description: Exhibit 48. Minimum Premium.
    find: {title: ^Minimum Premium$}
    keys:
      form: {column: ^Policy Form$}
    checks:
      - has: {form: [HO3, HO4, HO6]}
      - between: [80, 300]
