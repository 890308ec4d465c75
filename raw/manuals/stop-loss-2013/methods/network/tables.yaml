# The filing prints two sets of weights and outlier shares: for stop loss claims in Section IV of the
# specific manual, and for all claims in Section VI.4 of the base medical manual.
tables:
  network_prevailing_charges:
    description: Average undiscounted hospital per diem and physician unit values. The filing prints the District of Columbia only.
    find: {after: &section_iv ^IV\. PREFERRED PROVIDER NETWORK DISCOUNT ANALYSIS$, header: [Zip Code, Hospital Per Diem]}
    sparse: true  # the state's name heads its rows and has no value
    keys:
      zip: {column: Zip Code, type: number}
      charge:
        from: header
        labels: {per_diem: Per Diem, surgical: Surgical, medical: Medical, pathology: Pathology, radiology: Radiology}
    value: {column: Per Diem|Surgical|Medical|Pathology|Radiology}
    checks:
      - complete: true
      - count: 25
      - {between: [20, 400], unless: {charge: per_diem}}
      - {between: [2000, 20000], where: {charge: per_diem}}
      - {proportional: [zip, charge], within: 0.05}

  network_stay_weights:
    description: "Table W: weights of the kinds of hospital stay."
    find: {title: Table W, header: [^All Claims$, ICU/CCU]}
    keys:
      basis: &basis {from: heading, labels: {stop_loss: 'Table [W-Z] \(For use', medical: '^Table [W-Z]$'}}
      service: {from: header, labels: {medical: Medical, surgical: Surgical, intensive: ICU}}
    value: {column: Medical|Surgical|ICU, type: percent}
    checks: &weights
      - has: {basis: [stop_loss, medical]}
      - complete: true
      - {sums: service, to: 1}

  network_hospital_weights:
    description: "Table X: weights of inpatient and outpatient charges."
    find: {title: Table X, header: [^All Claims$, Outpatient/Other]}
    keys:
      basis: *basis
      service: {from: header, labels: {inpatient: Inpatient, outpatient: Outpatient}}
    value: {column: patient, type: percent}
    checks: *weights

  network_physician_weights:
    description: "Table Y: weights of physicians' services."
    find: {title: Table Y, header: [^All Claims$, Anesthesia]}
    keys:
      basis: *basis
      service:
        from: header
        labels: {medical: Medical, surgical: Surgical, pathology: Pathology, radiology: Radiology, anesthesia: Anesthesia}
    value: {column: Portion|ology|Anesthesia, type: percent}
    checks: *weights

  network_medical_weights:
    description: "Table Z for all claims: weights of hospitals, physicians and other services."
    find: {title: ^Table Z$, header: [^All Claims$, Physician Weight]}
    keys:
      service: &provider {from: header, labels: {hospital: Hospital, physician: Physician, other: Other}}
    value: &weight {column: Weight, type: percent}
    checks:
      - count: 3
      - {sums: service, to: 1}

  network_stop_loss_weights:
    description: Table Z for stop loss claims, by specific deductible.
    find: {title: Table Z, header: [Specific Deductible, Physician Weight]}
    keys:
      service: *provider
      deductible: {type: band, edges: lower}
    value: *weight
    checks:
      - complete: true
      - count: 9
      - {sums: service, to: 1}

  network_medical_outliers:
    description: Share of inpatient charges in stays above a threshold, by cost area.
    find: {title: Inpatient Hospital Outlier Percentage, header: [Area, \$100$]}
    keys:
      areas: {labels: {A-D: A - D, E-F: E - F}}
      threshold: &threshold {from: header, pattern: '\$\d+$', type: number, scale: 1000}
    value: {type: percent}
    checks:
      - complete: true
      - count: 20
      - between: [0.2, 1]
      - {decreasing: threshold, strict: true}
      - {increasing: areas, strict: true}
      - {proportional: [areas, threshold], within: 0.005}

  network_stop_loss_outliers:
    description: Share of inpatient stop loss claims in stays above a threshold, by specific deductible.
    find: {title: Inpatient Hospital Claims Subject to Outlier Provision, header: [Specific Deductible, \$100$]}
    keys:
      deductible: {type: number}
      threshold: *threshold
    value: {type: percent}
    checks:
      - complete: true
      - count: 180
      - between: [0.3, 1]
      - decreasing: threshold
      - increasing: deductible
      - {smooth: deductible, within: 0.01}
      - {smooth: threshold, within: 0.02}

  network_pricing_factors:
    description: Cost of in-network stop loss claims for a network's discount, with its leverage.
    find: {after: *section_iv, title: ^Pricing Factors for Preferred Provider Plans$, header: [Discount]}
    keys:
      discount: {type: number}
      deductible: {from: header, pattern: '\$\d+\+?$', type: band, scale: 1000}
    checks:
      - has: {discount: {from: 0.1, to: 0.4, step: 0.01}}
      - complete: true
      - count: 465
      - between: [0.3, 1]
      - decreasing: discount
      - decreasing: deductible
      - {smooth: discount, within: 0.005}
      - {proportional: [discount, deductible], within: 0.005}
