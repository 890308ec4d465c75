tables:
  net_rates:
    description: Net monthly premium rates with no annual maximum (Appendix II.A).
    find: &net_rates
      after: '^II\.A\. APPENDIX$'
      before: '^II\.B\. APPENDIX'
      header: [Specific Stop Loss Deductible, ^Paid in 12 Months$, Composite Dependent]
    keys: &net_rate_keys
      underwriting_type: {from: heading, pattern: '^TYPE (I+) -'}
      area: &area {from: section, pattern: '^AREA ([A-Z])$'}
      contract:
        from: header
        labels:
          12/12: ^Incurred in 12 Months Paid in 12
          12/15: ^Incurred in 12 Months Paid in 15
          paid: ^Paid in 12 Months$
      tier: &tier {from: header, labels: {dependent: Composite Dependent, employee: Employee}}
      deductible: &deductible {column: Deductible, type: number}
    checks:
      - complete: true
      - has:
          <<: &net_rate_labels {underwriting_type: [I, II, III], area: &areas [A, C, E, F], contract: [12/12, paid, 12/15]}
          tier: [employee, dependent]
          deductible: [5000, 7500, 12500, 17500, 22500, 1250000, 1500000, 2000000, 2500000, 3000000, 4000000, 5000000, 10000000]
      - has: {deductible: {from: 10000, to: 250000, step: 5000}}
      - has: {deductible: {from: 275000, to: 500000, step: 25000}}
      - has: {deductible: [550000, 600000, 650000, 700000, 750000, 800000, 900000, 1000000]}
      - sorted: deductible
      - between: [0, 2000]
      - decreasing: deductible
      - {smooth: deductible, within: 0.05}
      # Each contract is a fixed multiple of the others. This still holds when an area, type or tier is revised.
      - {proportional: [deductible, contract], within: 0.002}
      - {ratio: tier, of: dependent, to: employee, between: [1.5, 4]}

  net_rates_summary:
    description: The net rates that Section II prints for the common deductibles. They check the appendix.
    find: {<<: *net_rates, after: ^Net Monthly Premium Rates$, before: '^II\.A\. APPENDIX$'}
    keys: *net_rate_keys
    checks:
      - complete: true
      - has:
          <<: *net_rate_labels
          deductible: &deductibles
            [5000, 10000, 15000, 20000, 25000, 30000, 40000, 50000, 60000, 75000, 100000, 125000, 150000, 200000,
             250000, 300000, 400000, 500000]
      - agrees: net_rates
      - decreasing: deductible
      - {proportional: [deductible, contract], within: 0.002}

  run_in:
    description: Cost of a run-in period, relative to three months.
    find: {header: [^Run-In Period, 3 Month Run-In]}
    keys: {months: {type: band}}
    value: {type: percent}
    checks: &run_checks
      - has: {months: [1, 2, 3, 6, 12]}
      - between: [0.85, 1.2]
      - {increasing: months, strict: true}
      - {smooth: months, within: 0.01}

  run_out:
    description: Cost of a run-out period, relative to a 12/15 contract.
    find: {header: [^Run-out Period, Percentage of 12/15]}
    keys: {months: {type: band}}
    value: {type: percent}
    checks: *run_checks

  transplant_exclusion:
    description: Change in net monthly premium when organ transplants are excluded.
    find: {title: Exclusion of Organ Transplant Benefits, header: [Specific Stop Loss Deductible]}
    keys: &exclusion_keys
      area: *area
      extended: {from: header, labels: {"true": Paid in 15, "false": ^Incurred in 12 Months Paid in 12}}
      tier: *tier
      deductible: *deductible
    checks:
      - complete: true
      - has: &exclusion_labels {area: *areas, extended: ["true", "false"], tier: [employee, dependent], deductible: *deductibles}
      - between: [-20, -0.1]
      - increasing: deductible
      - {smooth: deductible, within: 0.08}
      - {proportional: [deductible, extended], within: 0.002}

  drug_exclusion:
    description: Change in net monthly premium when outpatient drugs are excluded.
    find: {title: Premium for Exclusion of Prescription Drugs, header: [Specific Stop Loss Deductible]}
    keys: *exclusion_keys
    checks:
      - complete: true
      - has: *exclusion_labels
      - between: [-200, -0.1]
      - increasing: deductible
      - {smooth: deductible, within: 0.2}
      - {proportional: [deductible, extended], within: 0.002}

  infertility:
    description: Addition to net monthly premium when infertility is covered.
    find: {title: Inclusion of Infertility Benefits, header: [Specific Stop Loss Deductible]}
    keys:
      area: {from: header, pattern: '^Area ([A-Z])$'}
      deductible: *deductible
    checks:
      - has: {area: *areas, deductible: *deductibles}
      - between: [0, 4]
      - {between: [0, 0], where: {deductible: {from: 50000}}}
      - decreasing: deductible
      - {increasing: area, order: *areas}
      - {proportional: [deductible, area], within: 0.45, where: {deductible: {to: 20000}}}

  family_deductible:
    description: Factor on the dependent rate for a family deductible.
    find: {header: [Individual Deductible, 1\.5X]}
    keys:
      multiple: {from: header, pattern: '([\d.]+)X$', type: number}
      deductible: {type: band}
    value: {type: percent}
    checks:
      - complete: true
      - has: {multiple: [1, 1.5, 2], deductible: [5000, 10000, 15000, 20000, 25000, 30000, 40000, 50000, 60000, 75000, 100000]}
      - between: [1, 1.8]
      - decreasing: multiple
      - {smooth: multiple, within: 0.02}
      - {smooth: deductible, within: 0.02}

  industry_sic:
    description: Industry factors by SIC code. An exception lies inside its range, and wins.
    find: &sic {header: [SIC Range, Stop Loss Factor]}
    keys: &sic_keys {sic: {column: SIC Range, type: band, skip: No Adjustment}}
    value: {column: Factor}
    checks:
      - count: 96
      - {bands: sic, gaps: true, nested: true}
      - sorted: sic
      - &industry_range {between: [0.85, 1.3]}
      - multiple_of: 0.025

  industry_sic_names:
    description: Industries by SIC code.
    find: *sic
    keys: *sic_keys
    value: {column: Description, type: text}

  industry_naics:
    description: Industry factors by NAICS code.
    find: &naics {header: [NAICS Range, Stop Loss Factor]}
    keys: &naics_keys {naics: {column: NAICS Range, type: band, skip: No Adjustment}}
    value: {column: Factor}
    checks:
      - count: 290
      - {bands: naics, gaps: true}
      - sorted: naics
      - *industry_range
      - multiple_of: 0.025

  industry_naics_names:
    description: Industries by NAICS code.
    find: *naics
    keys: *naics_keys
    value: {column: Description, type: text}

  age_gender:
    description: Age and gender factors, for employees and for their dependents.
    find: &age_gender {title: '^(Employee|Composite Dependent) Age(/Gender)? Adjustment Factors', header: [Employee Age, Stop Loss Ded]}
    keys:
      <<: &age_gender_keys
        tier:
          from: heading
          labels: {employee: '^Employee Age(/Gender)? Adjustment', dependent: '^Composite Dependent Age(/Gender)? Adjustment'}
        sex: {from: header, labels: {M: ^Male$, F: ^Female$}, default: U}  # U: the unisex tables
        # The bands are printed to $99,000 and from $100,000: each runs up to the next.
        deductible: {from: header, pattern: 'Ded\. (.+?) (?:Gender|$)', type: band, edges: lower}
      age: {type: band, edges: lower, skip: Medicare}
    checks:
      - complete: true
      - has: {tier: [employee, dependent], sex: [M, F, U], deductible: &age_deductibles [0, 25000, 100000, 250000]}
      - has: {age: {from: 25, to: 70, step: 5}}
      - bands: age
      - {bands: deductible, step: 1000}
      - between: [0.3, 6.5]
      - multiple_of: 0.025
      - {increasing: age, where: {tier: employee}}
      - {smooth: age, within: 0.2}
      - {proportional: [deductible, age], within: 0.2}
      - &unisex {sums: sex, total: U, mean: true, widespread: warning}

  age_gender_medicare:
    description: The same factors for retirees whose primary cover is Medicare.
    find: *age_gender
    keys:
      <<: *age_gender_keys
      status: {only: Medicare, labels: {medicare: Medicare}}
    checks:
      - complete: true
      - has: {tier: [employee, dependent], sex: [M, F, U], deductible: *age_deductibles}
      - between: [0.25, 1]
      - decreasing: deductible
      - {proportional: [sex, deductible], within: 0.002}

  dependent_participation:
    description: Factor on the dependent rate for the share of dependents who enrol.
    find: {header: [^Dependent Participation %, ^Factor$]}
    keys: {participation: {column: ^Dependent Participation %, type: band, edges: lower}}
    value: {right_of: ^Dependent Participation %}
    checks:
      - has: {participation: [0, 0.5, 0.6, 0.7, 0.8, 0.9, 1]}
      - bands: participation
      - between: [0.75, 1.25]
      - {decreasing: participation, strict: true}
      - {smooth: participation, within: 0.002}

  contract_year:
    description: Factors for a contract year other than twelve months.
    find: {after: ^Non-Standard Contract Year$, before: ^Dependent Participation Factors, header: [^Deductible$, '^\d+ month$']}
    keys:
      extended:
        from: heading
        labels: {"true": Contracts with Either, "false": ^Non-Standard Contract Year$|Contracts without}
      months: {from: header, pattern: '(\d+) month', type: number}
      deductible: *deductible
    value: {type: percent}
    checks:
      - has: {extended: ["true", "false"], months: {from: 6, to: 18}, deductible: *deductibles}
      - between: [0.4, 1.8]
      - increasing: months
      - {smooth: deductible, within: 0.01}
      - {smooth: months, within: 0.03}

  trend:
    description: Trend from July 2013 to the month in which the contract starts.
    find: {title: Trend Factor Adjustments for Specific, header: [12-Month Period Beginning]}
    keys:
      month: {type: period}
      # The bands are printed to $20 and from $21, in thousands: anything over $20,000 is in the second.
      deductible: {from: header, pattern: '^\$\d+.*$', type: band, scale: 1000, edges: upper}
    checks:
      - complete: true
      - count: 132
      - bands: month
      - bands: deductible
      - between: [0.7, 1.4]
      - increasing: month
      - {smooth: month, within: 0.002}
      - {smooth: deductible, within: 0.002}

  zip_areas:
    description: Areas by the first three digits of the ZIP code. The filing prints the District of Columbia only.
    find: {after: '^VI\. 2013 AREA RATING TABLE$', header: [^ZIP$, ^Table$]}
    keys: {zip: {column: ^ZIP$, type: band}}
    value: {column: ^Table$, type: text}
    checks:
      - {bands: zip, gaps: true}
      - count: 2
