tables:
  medical_trend:
    description: Monthly trend, added and not compounded (line 54). The filing prints it twice.
    find: {header: [Deductible Range, Including Rx]}
    keys:
      with_drugs: {from: header, labels: {"true": Including Rx, "false": Excluding Rx}}
      deductible: {type: band, edges: lower}
    checks:
      - complete: true
      - count: 12
      - between: [0.004, 0.02]
      - increasing: deductible

  medical_consumer_savings:
    description: Saving in a consumer driven plan, by the fall in small claimants' use of services.
    find: {title: Utilization Reduction Assumption, header: [Deductible]}
    keys:
      deductible: {type: number}
      reduction: {from: header, pattern: '\d+%$', type: number}
    checks:
      - complete: true
      - count: 8
      - {decreasing: deductible, strict: true}
      - {proportional: [deductible, reduction], within: 0.01}

  medical_sic:
    description: Medical industry factors by SIC code (line 58). An exception lies inside its range, and wins.
    find: {header: [SIC Range, Medical Factor]}
    keys: {sic: {column: SIC Range, type: band, skip: No Adjustment}}
    value: {column: Factor}
    checks:
      - between: [0.9, 1.3]
      - multiple_of: 0.025
      - count: 96
      - {bands: sic, gaps: true, nested: true}

  medical_naics:
    description: Medical industry factors by NAICS code (line 58).
    find: {header: [NAICS Range, Medical Factor]}
    keys: {naics: {column: NAICS Range, type: band, skip: No Adjustment}}
    value: {column: Factor}
    checks:
      - between: [0.9, 1.3]
      - multiple_of: 0.025
      - count: 290
      - {bands: naics, gaps: true}

  medical_age_factors:
    description: Age and gender factors, by the employee's age and sex; U is unisex (line 55).
    find: {before: Examples of Age and Gender Factor Calculation, header: [Spouse|Wife, Children, Composite Dependent]}
    sparse: true
    keys:
      <<: &age_rows
        cover:
          from: section
          default: total
          labels: {total: Total Including Maternity, drugs: drugs are covered, no_drugs: drugs are not covered, maternity: Maternity Only}
        medicare: {from: stub, carry: true, default: none, labels: {carve_out: Carve out, cob: COB}}
        age: {from: stub, pattern: '(?:Under )?\d.*', type: band}
      tier:
        from: header
        labels: {composite: Composite|ale Employee$, spouse: Spouse|Wife|Husband, children: Children, employee: Employee|ale$}
      sex: {from: header, default: U, labels: {M: ^Male|Wife, F: ^Female|Husband}}
    value: {column: Employee|ale$|Spouse|Wife|Husband|Children|Composite}
    checks:
      - count: 268
      - has: {cover: [total, drugs, no_drugs, maternity], medicare: [none, carve_out, cob], sex: [M, F, U]}
      - between: [0, 3]
      - {increasing: age, unless: {cover: maternity}, where: {tier: [employee, spouse, composite]}}
      - {decreasing: age, where: {cover: maternity}}
      - bands: age
      - {proportional: [medicare, age], within: 0.01}

  medical_retiree_factors:
    description: Age and gender factors on the retiree's cost; U is unisex (line 55).
    find: {title: ^RETIREE AGE AND GENDER FACTORS, before: ^Industry Classifications, header: [Unisex]}
    keys:
      <<: *age_rows
      sex: &sex {from: header, labels: {M: ^Male, F: ^Female, U: ^Unisex}}
    value: {column: ale$|Unisex}
    checks:
      - count: 45
      - between: [0.04, 1.5]
      - {increasing: age, strict: true}
      - bands: age
      - {smooth: age, within: 0.02}
      - {proportional: [cover, sex], within: 0.002}
      - {ratio: cover, of: no_drugs, to: drugs, between: [0.333, 0.338], where: {medicare: cob}, severity: warning}

  drug_card_age_factors:
    description: Age and gender factors on the drug card's cost, by the employee's age and sex; U is unisex.
    find: {title: Oral Contraceptive Factors, header: [Unisex Employee]}
    keys:
      medicare: {from: stub, carry: true, default: "false", labels: {"true": Medicare}}
      age: {from: stub, pattern: '(?:Under )?\d.*', type: band}
      tier: {from: header, labels: {spouse: Spouse, employee: Employee}}
      sex: {from: header, labels: {U: Unisex, M: ^Male|Wife, F: ^Female|Husband}}
    value: {column: Employee|Spouse}
    checks:
      - count: 78
      - between: [0.15, 4]
      - {increasing: age, strict: true}
      - {ratio: tier, of: spouse, to: employee, between: [0.999, 1.001], where: {sex: U}}
      - bands: age
      - {proportional: [medicare, sex], within: 0.01}

  drug_card_retiree_factors:
    description: Age and gender factors on a retiree's drug card cost; U is unisex.
    find: {header: [^Retiree Age$, Unisex]}
    keys: {age: {type: band}, sex: *sex}
    checks:
      - complete: true
      - bands: age
      - between: [0.5, 2.5]
      - {increasing: age, strict: true}
      - {smooth: age, within: 0.03}

  medical_area_costs:
    description: Cost of an area relative to area E.
    find: {after: '^VI\.5 AREA RATING TABLE$', before: ^2013 Three Digit Zip Code}
    keys: {area: {only: '^[A-Z]$'}}
    checks:
      - has: {area: [F]}
      - between: [0.9, 1.25]

  medical_zip_areas:
    description: Medical areas by the first three digits of the ZIP code. The filing prints the District of Columbia only.
    find: {<<: &area_section {after: '^VI\.5 AREA RATING TABLE$', before: ^Specific Stop Loss Manual$}, header: [^ZIP$, ^Table$]}
    keys: {zip: {column: ^ZIP$, type: band}}
    value: {column: ^Table$, type: text}
    checks:
      - count: 2

  medical_county_areas:
    description: Medical areas by FIPS state and county.
    find: {<<: *area_section, header: [FIPS Code]}
    keys:
      state: {column: State$, type: number}
      county: {column: Code County$, type: number}
    value: {column: Area Table$, type: text}
    checks:
      - count: 1
