tables:
  base_rates:
    description: Monthly claim cost per employee, by tier, for a year that starts in January.
    find: &base {header: [Total Claims, Relativity]}
    keys:
      tier: &tier {only: ^EE, labels: {employee: ^EE Only, family: ^EE (and|&|\+) Dep}}
    value: {column: Total Claims}
    checks:
      - between: [1, 5000]

  tier_relativities:
    description: Each tier's rate as a multiple of the rate for an employee alone.
    find: *base
    keys: {tier: *tier}
    value: {column: Relativity}
    checks:
      - between: [1, 5]

  pooling:
    description: Monthly charge per employee for each person's claims above the pooling level.
    find: *base
    keys:
      level: {only: ^Pooling, pattern: '\$ ([\d,]+)', type: number}
    value: {column: Total Claims}
    checks:
      - between: [0, 500]

  trend:
    description: Claim trend for each month of a period.
    find: {header: [Monthly Trend Rate]}
    keys: {period: {type: period}}
    value: {type: percent}
    checks:
      - between: [-0.05, 0.05]

  fee:
    description: Monthly administrative fee per employee.
    find: {header: [Total EEs, Administrative Fee]}
    # Neighbouring bands print the same edge: it belongs to the lower one. 50 is not "< 50".
    keys: &size {employees: {type: band, edges: upper}}
    checks:
      - between: [0, 200]

  commission:
    description: Commission as a share of gross premium.
    find: {header: [Total EEs, Commission]}
    keys: *size
    value: {type: percent}
    checks:
      - between: [0, 0.3]

  risk_load:
    description: Risk and profit load as a share of gross premium.
    find: {header: [Total EEs, Risk / Profit Load]}
    keys: *size
    value: {type: percent}
    checks:
      - between: [0, 0.3]

  credibility:
    description: The weight given to a group's own experience.
    find: {header: [Total EEs, Credibility]}
    keys: *size
    value: {type: percent}
    checks:
      - between: [0, 1]

  regions:
    description: Factor on the manual claim cost for each region.
    find: {header: [Region, Geographic Factor]}
    keys: {region: {pattern: 'Region (\w+)'}}
    checks:
      - between: [0.3, 3]

  benefits:
    description: Factor on the manual claim cost for the plan's deductible.
    find: {header: [Plan Design, Benefit Factor]}
    keys: {deductible: {pattern: '\$ ([\d,]+)', type: number}}
    checks:
      - between: [0.1, 1.5]
