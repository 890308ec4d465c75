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
      - between: [0.001, 20]

  life_actual_rates:
    description: Actual monthly group life claims per $1,000 of cover in 2001 (GLD-2).
    find: *life
    keys: {sex: *letter, age: *age}
    value: {column: '\b[MF]$', right_of: '\bF$|Volume'}

  life_volume_male:
    description: Cover on men in 2001, in thousands of dollars (GLD-2).
    find: *life
    keys: {age: *age}
    value: {column: Volume, right_of: '\bM$'}

  life_volume_female:
    description: Cover on women in 2001, in thousands of dollars (GLD-2).
    find: *life
    keys: {age: *age}
    value: {column: Volume, right_of: '\bF$'}

  incidence_rates:
    description: Expected new disability claims a year per 1,000 lives (GLD-6).
    find: {header: [^Age, '\bMale', Female, '\d+ - month']}
    keys:
      sex: {from: header, labels: {F: Female, M: Male}}
      elimination_months: {from: header, pattern: '(\d+) - month', type: number}
      age: *age
    checks:
      - between: [0.1, 100]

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
      - between: [0, 0.2]

  termination_yearly:
    description: Chance that a claim ends by death or recovery in each later year (GLD-8).
    find: *termination
    keys:
      <<: *claim_keys
      duration_year: {only: '^\d+ (st|nd|rd|th) year', pattern: '\d+', type: number}
    checks:
      - between: [0, 1]

  termination_incidence:
    description: The incidence per 1,000 lives that heads GLD-8. It checks GLD-6.
    find: *termination
    keys:
      <<: *claim_keys
      row: {only: '^6 months', labels: {incidence: months}}
