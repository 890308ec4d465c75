tables:
  medical_base_costs:
    description: Monthly claim costs of the standard plan at 80% coinsurance, for July 2013 (line 1).
    find: {title: 'Standard Benefit Plan - \w+ Prescription', header: [^Deductible$, Retiree]}
    keys:
      area: {from: heading, pattern: '^Area ([A-Z])$'}
      with_drugs: {from: heading, labels: {"true": Plan - Including Prescription, "false": Plan - Excluding Prescription}}
      tier: &tier
        from: header
        labels: {employee: Employee$, spouse: Spouse$, children: Children$, composite: 'Dep(endents?)?$', retiree: Retiree$}
      deductible: {type: number}
    checks:
      - complete: true
      - &every_tier {has: {tier: [employee, spouse, children, composite, retiree]}}
      - between: [40, 1500]
      - {decreasing: deductible, strict: true}
      - {proportional: [deductible, area], within: 0.02}
      - count: 420
      - {proportional: [area, with_drugs], within: 0.01}

  medical_utilization:
    description: Use of services by the plan's coinsurance, in percent, relative to 80%.
    find: {header: [^Coinsurance$, Utilization Adjustment]}
    keys:
      coinsurance: {column: ^Coinsurance$, labels: {50 or less: 50% or less}, pattern: '\d+', type: band}
    value: {column: Utilization Adjustment, type: percent}
    checks:
      - count: 11
      - between: [0.75, 1.25]
      - {increasing: coinsurance, strict: true}
      - {smooth: coinsurance, within: 0.01}

  medical_stop_loss:
    description: Cost of paying in full, in place of 80%, above a level of expenses (line 17).
    find: {title: Stop Loss - (Includes All|Excludes Prescription), header: [^Area$, Retiree]}
    keys:
      with_drugs: {from: heading, labels: {"true": Stop Loss - Includes All, "false": Stop Loss - Excludes Prescription}}
      level: {from: section, pattern: 'After (\$[\d,]+) of', type: number}
      area: {}
      tier: *tier
    checks:
      - complete: true
      - has: {level: [2500, 5000, 10000, 20000]}
      - between: [50, 600]
      - {decreasing: level, strict: true}
      - {proportional: [level, area], within: 0.02}

  medical_maximums:
    description: Cost of an annual maximum other than $1 million (line 19). A maximum of 0 is unlimited.
    find: {title: Annual Maximum with Stop Loss, header: [^Area$, Retiree]}
    keys:
      maximum: {from: section, labels: {"0": Unlimited Maximum}, pattern: '^(\$[\d,]+) Maximum', type: number}
      area: {}
      tier: *tier
    checks:
      - complete: true
      - has: {maximum: [0, 25000, 50000, 100000, 250000, 500000, 2000000, 5000000]}
      - between: [-1100, 40]
      - {increasing: maximum, strict: true, unless: {maximum: 0}}
      - {ratio: area, of: F, to: E, between: [1.05, 1.25]}

  medical_outpatient_benefits:
    description: Cost of outpatient mental health and substance abuse benefits at $125 a visit (lines 23 and 29).
    find: {header: [Average Benefit After, Retiree]}
    keys:
      benefit: {from: heading, labels: {mental_health: ^Outpatient Mental Health Benefits, substance_abuse: ^Outpatient Substance Abuse Benefits}}
      tier: *tier
    value: &tiers {column: (Employee|Spouse|Children|Dependents?|Dep|Retiree)$}
    checks:
      - complete: true
      - count: 10
      - between: [1, 25]
      - {ratio: benefit, of: substance_abuse, to: mental_health, between: [0.24, 0.26]}

  medical_inpatient_limits:
    description: Change in line 1 for a yearly limit on inpatient days (lines 25 and 31).
    find: {title: Annual Maximum Day Adjustments, header: [Maximum Days, Retiree]}
    keys:
      benefit: {from: heading, labels: {mental_health: Mental Health Annual Maximum, substance_abuse: Substance Abuse Annual Maximum}}
      days: {type: number, skip: Unlimited}
      tier: *tier
    checks:
      - complete: true
      - has: {benefit: [mental_health, substance_abuse], days: {from: 0, to: 60, step: 10}}
      - between: [-0.04, 0]
      - {increasing: days, strict: true}
      - {ratio: benefit, of: substance_abuse, to: mental_health, between: [0.36, 0.44]}

  medical_extended_care:
    description: Cost of each dollar of daily benefit in an extended care facility (line 32).
    find: {title: Extended Care Facility Monthly Claim Costs, header: [Maximum Number of Days]}
    keys: {days: {type: number}, tier: *tier}
    checks:
      - *every_tier
      - between: [0.002, 0.035]

  medical_copays:
    description: Saving for each $100 of admission deductible, surgery or imaging copay, and each $10 of office copay.
    find:
      title: Hospital Per Admission Deductible$|Copay Net Monthly Cost Reductions|Adjustment Per \$100 of Copay
      header: [^Employee$, ^Retiree$]
    keys:
      copay:
        from: heading
        labels:
          admission: Per \$100 of Hospital Per Admission
          office: Copay Net Monthly Cost Reductions
          surgery: Surgical Center Adjustment Per
          imaging: MRI Adjustment Per
      tier: *tier
    checks:
      - complete: true
      - has: {copay: [admission, office, surgery, imaging]}
      - between: [-8.9, -0.31]

  medical_office_waivers:
    description: Cost of waiving the deductible, or the deductible and coinsurance, for office visits (lines 38-40).
    find: {title: for Office Visits - Net Monthly Costs, header: [^Deductible$, Retiree]}
    keys:
      waived: {from: heading, labels: {both: Waiver of Deductible and Coinsurance for, deductible: Waiver of Deductible for}}
      with_drugs: {from: section, labels: {"true": Include Rx, "false": Exclude Rx}}
      deductible: {type: number}
      tier: *tier
    checks:
      - complete: true
      - has: {waived: [both, deductible], with_drugs: ["true", "false"]}
      - between: [0, 110]
      - {increasing: deductible, strict: true}
      - count: 260
      - {proportional: [with_drugs, deductible], within: 0.15}

  medical_office_areas:
    description: Area factors on the waiver of coinsurance for office visits.
    find: {title: Office Visits Area Adjustments, header: [Area Factor]}
    keys: {area: {}}
    checks:
      - has: {area: [E, F]}
      - between: [0.9, 1.25]

  medical_office_above_corridor:
    description: Share of office visits that fall after the coinsurance corridor.
    find: {title: OFFICE VISITS ABOVE THE STOP LOSS LEVEL, header: [Stop Loss]}
    keys:
      with_drugs: {from: heading, labels: {"true": LEVEL - INCLUDE RX, "false": LEVEL - EXCLUDE RX}}
      area: {}
      corridor: {from: header, pattern: '[\d,]+$', type: number}
    checks:
      - complete: true
      - count: 20
      - between: [0.04, 0.6]
      - {decreasing: corridor, strict: true}
      - {smooth: corridor, within: 0.08}
      - {proportional: [with_drugs, area], within: 0.002}
      - {proportional: [with_drugs, corridor], within: 0.002}

  medical_emergency_visits:
    description: Emergency room visits a year that do not lead to an admission (line 41).
    find: {title: Emergency Room Copay Annual Frequency, header: [Adult, Retiree]}
    keys:
      people: &people {from: header, labels: {adult: Adult$, children: Children$, retiree: Retiree$}}
    checks:
      - &all_people {has: {people: [adult, children, retiree]}}
      - between: [0.1, 0.27]

  medical_well_care:
    description: Cost of each well care option, relative to the standard plan (lines 46-50).
    find: {header: [^Well Care Benefit$, Retiree]}
    keys:
      option: {labels: {excluded: ^No Benefit$, flat_200: Flat, maximum_200: Max Benefit, standard: Apply, in_full: Waive}}
      tier: *tier
    checks:
      - complete: true
      - has: {option: [excluded, flat_200, maximum_200, standard, in_full]}
      - between: [-23, 12]
      - {increasing: option, order: [excluded, maximum_200, standard, in_full], unless: {option: flat_200}}

  medical_services:
    description: How the standard plan's cost divides among kinds of service.
    find: {title: DISTRIBUTION OF COMPREHENSIVE PLAN BENEFITS, header: [Adult, Retiree]}
    keys:
      service:
        skip: TOTAL
        labels:
          inpatient: Inpatient Hospital
          outpatient: Outpatient Hospital
          inpatient_surgery: Inpatient Surgical
          outpatient_surgery: Outpatient Surgical
          inpatient_professional: Inpatient Professional
          outpatient_professional: Outpatient Professional
          diagnostic: DX&L
          office: Office Visits
          drugs: Prescription Drugs
          other: Other Miscellaneous
      people: *people
    checks:
      - complete: true
      - *all_people
      - {sums: service, to: 1}

  drug_card_costs:
    description: Monthly claim costs of a drug card, by its copays, for July 2013.
    find: {header: [Non-Formulary$, Generic$, Retiree$]}
    keys:
      non_formulary: {column: Non-Formulary$, type: number}
      formulary: {column: Brand Formulary$, type: number}
      generic: {column: Generic$, type: number}
      tier: *tier
    value: *tiers
    checks:
      - count: 30
      - between: [40, 220]
      - {ratio: tier, of: spouse, to: employee, between: [0.999, 1.001]}
      - {ratio: tier, of: children, to: employee, between: [0.67, 0.69]}
      - {ratio: tier, of: composite, to: employee, between: [1.37, 1.39]}
      - {ratio: tier, of: retiree, to: employee, between: [1.79, 1.81]}
