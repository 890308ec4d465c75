# Tables GLD-2, GLD-6 and GLD-8 of the Society of Actuaries Course 8 case study (2002).
# An illustration of the format, not rates to sell. Values keep their printed units.
format: 1
name: Group life and long-term disability tables, 2002
line: disability
include: [quote.yaml]

tables:
  life_rates:
    description: Expected monthly group life claims per $1,000 of cover (GLD-2).
    find: &life {header: [^Age, Expected, Actual, Volume]}
    keys:
      sex: &letter {from: header, labels: {M: '\bM$', F: '\bF$'}}
      age: &age {type: number}
    # Four columns are headed M or F: their neighbours tell them apart.
    value: {column: '\b[MF]$', right_of: '^Age|\bM$'}
    checks:
      - &life_grid {has: {sex: [M, F], age: &life_ages {from: 15, to: 60, step: 5}}}
      - complete: true
      - between: [0.015, 2]
      - {increasing: age, where: {age: {from: 30}}}
      - {decreasing: age, where: {age: {to: 25}}}
      - {ratio: sex, of: F, to: M, between: [0.2, 0.7]}
      - {agrees: life_actual_rates, within: 0.4}

  life_actual_rates:
    description: Actual monthly group life claims per $1,000 of cover in 2001 (GLD-2).
    find: *life
    keys: {sex: *letter, age: *age}
    value: {column: '\b[MF]$', right_of: '\bF$|Volume'}
    checks:
      - *life_grid
      - complete: true
      - between: [0.015, 2]
      - {increasing: age, where: {age: {from: 30}}}

  life_volume_male:
    description: Cover on men in 2001, in thousands of dollars (GLD-2).
    find: *life
    keys: {age: *age}
    value: {column: Volume, right_of: '\bM$'}
    checks: &volume_checks
      - has: {age: *life_ages}
      - between: [100000, 8700000]
      - multiple_of: 100

  life_volume_female:
    description: Cover on women in 2001, in thousands of dollars (GLD-2).
    find: *life
    keys: {age: *age}
    value: {column: Volume, right_of: '\bF$'}
    checks: *volume_checks

  incidence_rates:
    description: Expected new disability claims a year per 1,000 lives (GLD-6).
    find: {header: [^Age, '\bMale', Female, '\d+ - month']}
    keys:
      sex: {from: header, labels: {F: Female, M: Male}}
      elimination_months: {from: header, pattern: '(\d+) - month', type: number}
      age: *age
    checks:
      - has: {sex: [M, F], elimination_months: [3, 6, 12], age: &ages {from: 22, to: 62, step: 5}}
      - complete: true
      - between: [0.3, 30]
      - increasing: age
      - {smooth: age, within: 0.25}
      # Women of 42 print 3.05 at six months and 3.35 at twelve, so their twelve-month column is left out.
      - {decreasing: elimination_months, unless: {sex: F, elimination_months: 12}}
      - {ratio: sex, of: F, to: M, between: [0.65, 2.4]}

  termination_monthly:
    description: Chance that a claim ends by death or recovery in each month of its first two years (GLD-8).
    find: &termination {header: [Duration of Disablement, Age at Disablement]}
    keys:
      <<: &claim_keys
        sex: {from: heading, labels: {F: Recovery - Females, M: Recovery - Males}}
        elimination_months: {from: section, pattern: '^(\d+) - month elimination', type: number}
        age: {from: header, pattern: '(\d+)$', type: number}
      # The row of month 6, the last of the elimination period, prints incidence.
      duration_month: {only: '^\d+ months?$', skip: '^6 months', pattern: '\d+', type: number}
    checks:
      - has: {sex: [M], elimination_months: [6], age: *ages, duration_month: {from: 7, to: 24}}
      - complete: true
      - between: [0, 0.1]
      - decreasing: age
      - {smooth: duration_month, within: 0.05}
      - {proportional: [age, duration_month], within: 0.05}

  termination_yearly:
    description: Chance that a claim ends by death or recovery in each later year (GLD-8).
    find: *termination
    keys:
      <<: *claim_keys
      duration_year: {only: '^\d+ (st|nd|rd|th) year', pattern: '\d+', type: number}
    checks:
      - has: {sex: [M], elimination_months: [6], age: *ages, duration_year: {from: 3, to: 38}}
      - complete: true
      - between: [0.01, 0.6]
      - {smooth: age, within: 0.05}
      - {proportional: [age, duration_year], within: 0.05}

  termination_incidence:
    description: The incidence per 1,000 lives that heads GLD-8. It checks GLD-6.
    find: *termination
    keys:
      <<: *claim_keys
      row: {only: '^6 months', labels: {incidence: months}}
    checks:
      - has: {age: *ages}
      - agrees: incidence_rates
