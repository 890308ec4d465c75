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
      - between: [0, 2000]

  net_rates_summary:
    description: The net rates that Section II prints for the common deductibles. They check the appendix.
    find: {<<: *net_rates, after: ^Net Monthly Premium Rates$, before: '^II\.A\. APPENDIX$'}
    keys: *net_rate_keys

  run_in:
    description: Cost of a run-in period, relative to three months.
    find: {header: [^Run-In Period, 3 Month Run-In]}
    keys: {months: {type: band}}
    value: {type: percent}

  run_out:
    description: Cost of a run-out period, relative to a 12/15 contract.
    find: {header: [^Run-out Period, Percentage of 12/15]}
    keys: {months: {type: band}}
    value: {type: percent}

  transplant_exclusion:
    description: Change in net monthly premium when organ transplants are excluded.
    find: {title: Exclusion of Organ Transplant Benefits, header: [Specific Stop Loss Deductible]}
    keys: &exclusion_keys
      area: *area
      extended: {from: header, labels: {"true": Paid in 15, "false": ^Incurred in 12 Months Paid in 12}}
      tier: *tier
      deductible: *deductible

  drug_exclusion:
    description: Change in net monthly premium when outpatient drugs are excluded.
    find: {title: Premium for Exclusion of Prescription Drugs, header: [Specific Stop Loss Deductible]}
    keys: *exclusion_keys

  infertility:
    description: Addition to net monthly premium when infertility is covered.
    find: {title: Inclusion of Infertility Benefits, header: [Specific Stop Loss Deductible]}
    keys:
      area: {from: header, pattern: '^Area ([A-Z])$'}
      deductible: *deductible

  family_deductible:
    description: Factor on the dependent rate for a family deductible.
    find: {header: [Individual Deductible, 1\.5X]}
    keys:
      multiple: {from: header, pattern: '([\d.]+)X$', type: number}
      deductible: {type: band}
    value: {type: percent}

  industry_sic:
    description: Industry factors by SIC code. An exception lies inside its range, and wins.
    find: &sic {header: [SIC Range, Stop Loss Factor]}
    keys: &sic_keys {sic: {column: SIC Range, type: band, skip: No Adjustment}}
    value: {column: Factor}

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

  age_gender_medicare:
    description: The same factors for retirees whose primary cover is Medicare.
    find: *age_gender
    keys:
      <<: *age_gender_keys
      status: {only: Medicare, labels: {medicare: Medicare}}

  dependent_participation:
    description: Factor on the dependent rate for the share of dependents who enrol.
    find: {header: [^Dependent Participation %, Employer Dependent Contribution]}
    keys: {participation: {type: band, edges: lower}}
    value: {right_of: ^Dependent Participation %}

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

  trend:
    description: Trend from July 2013 to the month in which the contract starts.
    find: {title: Trend Factor Adjustments for Specific, header: [12-Month Period Beginning]}
    keys:
      month: {type: period}
      # The bands are printed to $20 and from $21, in thousands: anything over $20,000 is in the second.
      deductible: {from: header, pattern: '^\$\d+.*$', type: band, scale: 1000, edges: upper}

  zip_areas:
    description: Areas by the first three digits of the ZIP code. The filing prints the District of Columbia only.
    find: {after: '^VI\. 2013 AREA RATING TABLE$', header: [^ZIP$, ^Table$]}
    keys: {zip: {column: ^ZIP$, type: band}}
    value: {column: ^Table$, type: text}
