tables:
  risk_charges:
    description: Risk charges as ratios to total expected claims (Tables 3A to 8E). Where tables overlap, they agree.
    find: &risk_charges
      title: 'TABLE \d[A-E] \w+ COST AREA'
      header: [Group Size, Ratio SSL/TE]
    sparse: true
    keys: &risk_charge_keys
      <<: &risk_charge_rows
        cost_area: {from: heading, labels: {low: LOW COST AREA, medium: MEDIUM COST AREA, high: HIGH COST AREA}}
        maximum: {from: heading, labels: {"0": No Maximum on Aggregate, "1000000": 1 Million Maximum on Aggregate}, type: number}
        employees: {column: Group Size, type: number}
        # The rows for no specific cover are a kind of their own, so that nothing is interpolated towards them.
        specific: {column: &specific '^Specific Stop Loss$', labels: {none: None, limited: '\d'}}
        deductible: {column: *specific, labels: {"0": None}, type: number}
      attachment: {from: header, pattern: '([\d.]+%)$', type: number}
    value: &risk_charge_value {column: '\d%$'}
    checks:
      - has:
          cost_area: [low, medium, high]
          maximum: [0, 1000000]
          employees: [10, 25, 50, 100, 150, 200, 250, 300, 500, 750, 1000, 3000, 6000, 10000]
      - between: [0, 0.25]
      - decreasing: attachment
      - decreasing: employees
      - increasing: deductible
      - count: 5434
      - {smooth: deductible, within: 0.3}
      - {proportional: [cost_area, deductible], within: 0.05}
      - {proportional: [cost_area, employees], within: 0.1}

  risk_charges_b:
    description: The B tables alone. They skip 150 employees, so they also cover low deductibles from 101 to 199.
    find: {<<: *risk_charges, title: 'TABLE \dB \w+ COST AREA'}
    sparse: true
    keys: *risk_charge_keys
    value: *risk_charge_value
    checks:
      - agrees: risk_charges
      - count: 1344

  aggregate_excess_ratios:
    description: Share of expected claims above the specific deductible, for a plan with no PPO (Table 1).
    find: {title: Ratio of Excess Cost Above Specific, header: [SPECIFIC LIMIT]}
    keys:
      cost_area: {from: header, labels: {low: LOW$, medium: MEDIUM$, high: HIGH$}}
      deductible: {type: number}
    checks:
      - complete: true
      - between: [0.02, 0.95]
      - {decreasing: deductible, strict: true}
      - {increasing: cost_area, order: [low, medium, high], strict: true}
      - count: 57
      - {smooth: deductible, within: 0.03}
      - {proportional: [cost_area, deductible], within: 0.03}

  aggregate_aggregating_factors:
    description: Factors on the risk charge for an aggregating specific deductible.
    find: {header: [Aggregating Stop Loss Amount]}
    keys:
      amount: {type: number}
      deductible: {from: header, pattern: '\$[\d,]+$', type: number}
    checks:
      - complete: true
      - between: [1, 1.15]
      - increasing: amount
      - decreasing: deductible
      - count: 156
      - {proportional: [amount, deductible], within: 0.002}

  aggregate_terminal_liability:
    description: Factors on premium and attachment for three months of payments after the plan ends.
    find: {title: Aggregate Terminal Liability, header: [Contract Type]}
    keys:
      contract: {labels: {run_in: run-in, 12/12: 12 / 12}}
    checks:
      - has: {contract: [12/12, run_in]}
      - between: [1.05, 1.35]

  aggregate_distribution:
    description: Share of groups by their ratio of actual to expected claims (Tables 2A and 2B). For insight, not pricing.
    find: {header: [Ratio of Actual/Expected]}
    sparse: true
    keys:
      specific: {from: section, labels: {limited: CLAIMS LIMITED, none: CLAIMS UNLIMITED}}
      deductible: {from: section, labels: {"0": CLAIMS UNLIMITED}, pattern: '\$[\d,]+', type: number}
      employees: {from: header, pattern: '[\d,]+$', type: number}
      ratio: {type: band, edges: lower}
    checks:
      - bands: ratio
      - {sums: ratio, to: 1}
      - between: [0, 0.6]
      - count: 224
