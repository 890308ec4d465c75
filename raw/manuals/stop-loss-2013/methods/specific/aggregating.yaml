# Section III: the credit for a deductible on the total of a group's specific claims.
constants:
  aggregating_standard_age_gender: 1.30
  aggregating_standard_ppo: 0.8
  aggregating_adjustment_slope: 0.7
  aggregating_adjustment_limit: 0.07

inputs:
  aggregating:
    description: Groups quoted with an aggregating specific deductible.
    refers: [groups]
    columns:
      group_id: {type: text, description: The group's id.}
      aggregating_deductible: {type: number, description: Specific claims that the employer keeps in all before any is reimbursed.}
      reduction_limit: {type: share, optional: true, minimum: 0, description: "Caps line 22 at this share of the aggregating deductible, such as 95%."}

tables:
  aggregating_reductions:
    description: Reduction in net specific premium for an aggregating deductible.
    find: &reductions {header: [^Group Size$, ^Specific Stop Loss$, '\$50,000$']}
    keys:
      area: &area {from: heading, pattern: '^AREA ([A-Z])$'}
      employees: &employees {column: ^Group Size$, type: number}
      deductible: &deductible {column: ^Specific Stop Loss$, type: number}
      aggregating_deductible: {from: header, pattern: '\$[\d,]+$', type: number}
    value: {type: percent}
    checks:
      - count: 1484
      - has: {area: [A, C, E, F]}
      - between: [0.001, 0.4]
      - {increasing: aggregating_deductible, strict: true}
      - {decreasing: employees, strict: true}
      - {decreasing: area, order: [A, C, E, F]}
      - {smooth: aggregating_deductible, within: 0.01}
      - {proportional: [area, aggregating_deductible], within: 0.01}

  aggregating_sizes:
    description: The one column of the reductions that every group size has. It lists the sizes.
    find: *reductions
    keys:
      area: {<<: *area, only: AREA A}
      size: *employees
      listed_deductible: *deductible
    value: {column: '\$50,000$', type: percent}
    checks:
      - count: 53

worksheets:
  aggregating:
    description: Specific premium after the credit for an aggregating deductible.
    input: aggregating
    tiers: [employee, dependent]
    steps:
      - call: specific
        take:
          quoted_area: rating_area
          age_gender: age_gender_factor
          quoted_net: net
          quoted_gross: gross
          quoted_units: units
      - {line: 1, name: specific_deductible, formula: deductible}
      - {line: 2, name: aggregating_amount, label: Aggregating deductible, formula: aggregating_deductible}
      - {line: 3, name: net_rate, label: Net specific rate, formula: quoted_net}
      - {line: 4, name: gross_rate, label: Gross specific rate, formula: quoted_gross}
      - {line: 5, name: expense, label: Constant expense, formula: constant_expense}
      - {line: 6, name: units, formula: quoted_units}
      - {line: 7, name: dependent_ratio, label: Dependent units per employee, formula: units_dependent / units_employee}

      - over: aggregating_sizes
        max: {size_below: CASE WHEN size <= units_employee THEN size END}
        min: {size_above: CASE WHEN size >= units_employee THEN size END}
      - require: size_below IS NOT NULL AND size_above IS NOT NULL
        message: "{units_employee} employees is outside the group sizes of the aggregating tables"
      - {line: 8, name: lower_size, label: Lower group size, formula: size_below}
      - {line: 9, name: higher_size, label: Higher group size, formula: size_above}

      - name: age_gender_adjustment
        formula: >-
          GREATEST(0, LEAST(aggregating_adjustment_limit, aggregating_adjustment_slope
          * (1 - (age_gender_employee + age_gender_dependent) / 2 / aggregating_standard_age_gender)))
        round: 3
      - name: ppo_adjustment
        formula: GREATEST(0, LEAST(aggregating_adjustment_limit, aggregating_adjustment_slope * (aggregating_standard_ppo - ppo_factor)))
        round: 3
      - {name: adjustment_factor, formula: 1 + age_gender_adjustment + ppo_adjustment, round: 3}
      - {name: net_per_employee, formula: 12 * (net_rate_employee + dependent_ratio * net_rate_dependent)}

      - {line: 10, name: lower_premium, label: Net premium at the lower size, formula: lower_size * net_per_employee, round: 0}
      - name: lower_tabular
        lookup:
          table: aggregating_reductions
          match: {area: quoted_area, employees: lower_size}
          interpolate: &deductibles {deductible: deductible, aggregating_deductible: aggregating_deductible}
      - {line: 11, name: lower_share, label: Adjusted reduction at the lower size, formula: adjustment_factor * lower_tabular, round: 3}
      - line: 12
        name: lower_reduction
        label: Net reduction at the lower size
        formula: LEAST(lower_premium * lower_share, aggregating_deductible)
        round: 0
      - {line: 13, name: higher_premium, label: Net premium at the higher size, formula: higher_size * net_per_employee, round: 0}
      - name: higher_tabular
        lookup: {table: aggregating_reductions, match: {area: quoted_area, employees: higher_size}, interpolate: *deductibles}
      - {line: 14, name: higher_share, label: Adjusted reduction at the higher size, formula: adjustment_factor * higher_tabular, round: 3}
      - line: 15
        name: higher_reduction
        label: Net reduction at the higher size
        formula: LEAST(higher_premium * higher_share, aggregating_deductible)
        round: 0
      - line: 16
        name: net_reduction
        when: higher_size > lower_size
        formula: lower_reduction + (higher_reduction - lower_reduction) * (units_employee - lower_size) / (higher_size - lower_size)
        otherwise: lower_reduction
        round: 0

      - {line: 17, name: net_premium, label: Net annual premium, formula: units_employee * net_per_employee, round: 0}
      - {line: 18, name: reduction_share, label: Reduction as a share of net premium, formula: net_reduction / net_premium, round: 3}
      - line: 19
        name: premium_before
        label: Gross annual premium before the reduction
        formula: 12 * (units_employee * gross_rate_employee + units_dependent * gross_rate_dependent)
        round: 0
      - {line: 20, name: annual_expense, label: Constant expense in it, formula: 12 * expense * (units_employee + units_dependent), round: 0}
      - {line: 21, name: premium_less_expense, formula: premium_before - annual_expense}
      - {name: full_reduction, formula: reduction_share * premium_less_expense}
      - line: 22
        name: gross_reduction
        when: reduction_limit IS NOT NULL
        formula: LEAST(full_reduction, reduction_limit * aggregating_deductible)
        otherwise: full_reduction
        round: 0
      - {line: 23, name: premium_after, label: Gross annual premium after the reduction, formula: premium_before - gross_reduction}
      - {line: 24, name: rate_reduction, label: Reduction in the monthly rate, formula: gross_rate * gross_reduction / premium_before, round: 2}
      - {name: reduced_rate, formula: gross_rate - rate_reduction, round: 2}

    output:
      table: aggregating_rates
      premium: annual_premium
      columns:
        aggregating_deductible: {value: aggregating_deductible, description: The aggregating deductible.}
        net_reduction: {value: net_reduction, description: Expected claims that the employer keeps in a year.}
        gross_reduction: {value: gross_reduction, description: Reduction in annual gross premium.}
        annual_premium: {value: premium_after, description: Annual gross premium after the reduction.}
        gross_employee: {value: reduced_rate_employee, description: Gross monthly rate per employee after the reduction.}
        gross_dependent: {value: reduced_rate_dependent, description: Gross monthly rate per employee with dependents after it.}
