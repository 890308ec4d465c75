tables:
  base_rates:
    description: Monthly claim cost per employee, by tier, for a year that starts in January.
    find: &base {header: [Total Claims, Relativity]}
    keys:
      tier: &tier {only: ^EE, labels: {employee: ^EE Only, family: ^EE (and|&|\+) Dep}}
    value: {column: Total Claims}
    checks:
      - between: [75, 750]
      - has: {tier: [employee, family]}
      - {ratio: tier, of: family, to: employee, between: [2.0, 3.0]}

  tier_relativities:
    description: Each tier's rate as a multiple of the rate for an employee alone.
    find: *base
    keys: {tier: *tier}
    value: {column: Relativity}
    checks:
      - has: {tier: [employee, family]}
      - {between: [1, 1], where: {tier: employee}}
      - {between: [2.0, 3.0], where: {tier: family}}

  pooling:
    description: Monthly charge per employee for each person's claims above the pooling level.
    find: *base
    keys:
      level: {only: ^Pooling, pattern: '\$ ([\d,]+)', type: number}
    value: {column: Total Claims}
    checks:
      - between: [10, 100]

  trend:
    description: Claim trend for each month of a period.
    find: {header: [Monthly Trend Rate]}
    keys: {period: {type: period}}
    value: {type: percent}
    checks:
      - between: [0, 0.03]
      - count: 3
      - bands: period
      - sorted: period

  fee:
    description: Monthly administrative fee per employee.
    find: {header: [Total EEs, Administrative Fee]}
    # Neighbouring bands print the same edge: it belongs to the lower one. 50 is not "< 50".
    keys: &size {employees: {type: band, edges: upper}}
    checks:
      - between: [5, 40]
      - count: 4
      - bands: employees
      - decreasing: employees

  commission:
    description: Commission as a share of gross premium.
    find: {header: [Total EEs, Commission]}
    keys: *size
    value: {type: percent}
    checks:
      - between: [0.01, 0.2]
      - count: 4
      - bands: employees
      - decreasing: employees

  risk_load:
    description: Risk and profit load as a share of gross premium.
    find: {header: [Total EEs, Risk / Profit Load]}
    keys: *size
    value: {type: percent}
    checks:
      - between: [0.01, 0.2]
      - count: 4
      - bands: employees
      - decreasing: employees

  credibility:
    description: The weight given to a group's own experience.
    find: {header: [Total EEs, Credibility]}
    keys: *size
    value: {type: percent}
    checks:
      - between: [0, 1]
      - count: 5
      - bands: employees
      - {increasing: employees, strict: true}

  regions:
    description: Factor on the manual claim cost for each region.
    find: {header: [Region, Geographic Factor]}
    keys: {region: {pattern: 'Region (\w+)'}}
    checks:
      - between: [0.6, 1.6]
      - has: {region: ["1", "2", "3", "4"]}

  benefits:
    description: Factor on the manual claim cost for the plan's deductible.
    find: {header: [Plan Design, Benefit Factor]}
    keys: {deductible: {pattern: '\$ ([\d,]+)', type: number}}
    checks:
      - between: [0.5, 1.1]
      - has: {deductible: [100, 250, 500]}
      - {decreasing: deductible, strict: true}
