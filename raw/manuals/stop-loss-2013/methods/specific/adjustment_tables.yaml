# Tables for the worksheet's less common options.
tables:
  specific_mental_health:
    description: Change in net premium for limited inpatient mental health or substance abuse benefits (Appendix II.B).
    find: {after: '^II\.B\. APPENDIX$', before: '^II\.C\. APPENDIX$', header: [^5 Days$, SAAO]}
    keys:
      benefit:
        from: heading
        labels: {mental_health: Inpatient Mental Health Coinsurance, substance_abuse: Inpatient Substance Abuse Coinsurance}
      coinsurance: {from: heading, pattern: '(\d+%) Ultimate Inpatient', type: number}
      # "Same as any other" illness: no day limit, so a whole year.
      days: {from: header, labels: {"365": SAAO}, pattern: '(\d+) Days', type: number}
      deductible: {type: band}
    value: {type: percent}
    checks:
      - complete: true
      - has: {benefit: [mental_health, substance_abuse], coinsurance: [0.5, 0.6, 0.7, 0.8, 0.9, 1]}
      - count: 1680
      - between: [-0.05, 0]
      - increasing: days
      - increasing: coinsurance
      - {proportional: [benefit, days], within: 0.005}

  specific_employer_contribution:
    description: Factor on the dependent rate for the employer's share of its cost, where participation is unknown.
    find: {header: [^Employer Dependent Contribution, ^Factor$]}
    keys: {contribution: {column: ^Employer Dependent Contribution, type: band, edges: lower}}
    value: {right_of: ^Employer Dependent Contribution}
    checks:
      - bands: contribution
      - count: 8
      - between: [0.7, 1.3]
      - {decreasing: contribution, strict: true}
      - {smooth: contribution, within: 0.02}

  specific_domestic_reimbursement:
    description: Factor for a hospital whose own care of its employees is reimbursed in part.
    find: {header: [Reimbursement % on Domestic Claims, ^20%$]}
    keys:
      reimbursement: {type: number}
      utilization: {from: header, pattern: '(\d+%)$', type: number}
    checks:
      - has: {reimbursement: {from: 0, to: 1, step: 0.1}, utilization: {from: 0, to: 1, step: 0.2}}
      - between: [0.1, 1.5]
      - increasing: reimbursement
      - {smooth: reimbursement, within: 0.05}
      - {smooth: utilization, within: 0.1}
      - {decreasing: utilization, where: {reimbursement: {to: 0.8}}}
      - {increasing: utilization, where: {reimbursement: {from: 0.8}}}

  specific_extended_benefits:
    description: Cost of extended benefits, as a share of premium.
    find: {title: Extended Benefits Adjustment Percentage, header: [First Year, Renewal Year]}
    keys:
      first_year: {from: header, labels: {"true": First Year, "false": Renewal Year}}
      deductible: {type: band}
    value: {type: percent}
    checks:
      - complete: true
      - count: 12
      - between: [0, 0.5]
      - {increasing: deductible, strict: true}
      - {proportional: [first_year, deductible], within: 0.08}

  specific_terminal_liability:
    description: Factor for three more months of payments when the plan ends (Appendix II.D).
    find: {title: Specific Terminal Liability, header: [^Contract Type, Adjustment Factor]}
    keys:
      contract: {labels: {paid: run-in, 12/12: ^12 / 12}}
    checks:
      - has: {contract: [12/12, paid]}
      - between: [1, 1.4]

  specific_copays:
    description: What each dollar of a copay adds to the out-of-pocket maximum.
    find: {header: [^Copay Category, Formula for Addition]}
    sparse: true  # "Prescription Drug" heads three rows and has no value
    keys:
      service:
        labels:
          office_visit: Office Visits
          inpatient_stay: per stay
          inpatient_day: per day
          outpatient_surgery: Surgical Center
          imaging: CT Scan
          emergency_room: Emergency Room
          generic: Generic
          non_formulary: Non-Formulary
          formulary: Name Formulary
    value: {pattern: '^([\d.]+) x copay'}
    checks:
      - count: 9
      - between: [0.1, 15]
