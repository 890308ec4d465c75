# Section II, credibility and experience rating. The lines are those of its parts C, D and E.
constants:  # these only raise warnings, and are not in the filing
  specific_lowest_share: 0.2  # of the manual rate
  specific_highest_share: 5  # more is seldom illness, and often claims from the first dollar
  specific_telling_claims: 15  # with fewer expected, claims fall under that share by chance
  specific_claim_over_deductible: 25000  # the average claim above a deductible is roughly the deductible plus this

inputs:
  specific_experience:
    description: Groups whose specific rates are blended with their own experience.
    refers: [groups]
    columns:
      group_id: {type: text, description: The group's id.}
      credibility: {type: share, optional: true, minimum: 0, maximum: 1, description: "Weight on the experience; blank for the manual's."}

  specific_periods:
    description: Each past contract period of those groups, with its specific claims.
    parent: specific_experience
    unique: [group_id, start_date]
    from_claims:
      columns:
        start_date: start
        end_date: end
        paid_through: paid_through
        period_deductible: pooling_point
        period_run_in_months: run_in_months
        period_run_out_months: run_out_months
        claims: pooled_paid
        average_employees: average_subscribers
      run_out_months: 3  # the net rates' own 12/15 contract
      rows: contract_years
      parent_columns: {period_type: underwriting_type, period_deductible: deductible}
    columns:
      group_id: {type: text, description: The group's id.}
      start_date: {type: date, description: First day of the contract period.}
      end_date: {type: date, description: Its last day.}
      paid_through: {type: date, description: "Last day of the claim payments that are counted: the end of the contract's run-out, if that has passed."}
      period_type:
        type: code
        values: {I: ["1", Type I], II: ["2", Type II], III: ["3", Type III]}
        description: "Underwriting type in the period: I, II or III."
      period_deductible: {type: number, description: Specific deductible in the period.}
      period_run_in_months: {type: integer, default: 0, minimum: 0, description: Run-in of a paid contract.}
      period_run_out_months: {type: integer, optional: true, minimum: 0, description: "The contract's run-out, 0 for none; blank for the months from end_date to paid_through."}
      claims: {type: number, minimum: 0, description: Claims above the deductible.}
      average_employees: {type: number, minimum: 1, description: Average number of employees a month.}
      monthly_trend: {type: share, optional: true, minimum: -0.05, maximum: 0.05, description: "Trend a month; blank for the manual's."}
      weight: {type: number, optional: true, minimum: 0, description: "Relative weight; blank for employee months."}

tables:
  specific_credibility:
    description: Weight given to a group's own specific experience.
    find: {title: Weight Given to Stop Loss Experience, header: [Specific Deductible]}
    keys:
      deductible: {type: number}
      employee_years: {from: header, pattern: '[\d,]+$', type: number}
    value: {type: percent}
    checks:
      - complete: true
      - count: 612
      - between: [0, 1]
      - increasing: employee_years
      - decreasing: deductible
      - {smooth: deductible, within: 0.2}

worksheets:
  specific_experience:
    description: Specific rates blended by credibility with the group's own experience.
    input: specific_experience
    tiers: [employee, dependent]
    steps:
      - call: specific
        given: {experience_factor: 1}  # this worksheet measures the experience, so line 12 would count it twice
        take:
          rating_area: rating_area
          units: units
          manual_net: adjusted_net_rate
          manual_subtotal: subtotal
          terminal_factor: terminal_liability_factor
          extension: extension_share
          extension_credit: extended_benefits_credit
      - {name: dependent_ratio, formula: units_dependent / units_employee}
      # Line 10's reinsurance is a cost beyond claims, so no experience holds it. It stays out of the blend.
      - {name: reinsurance, formula: {employee: employee_reinsurance, dependent: dependent_reinsurance}}
      - {require: manual_subtotal > reinsurance, message: "the plan's credits leave no {tier} rate on line 11 but the reinsurance"}
      - {name: reinsurance_in_net, formula: manual_net * reinsurance / manual_subtotal, round: 2}
      - {call: specific_contract_rate, take: {rating_rate: contract_rate}}
      - {line: C6, name: rating_period_rate, label: Rating period net premium, formula: rating_rate, round: 2}

      - over: specific_periods
        steps:
          - &months
            name: months
            formula: 12 * (YEAR(LEAST(end_date, paid_through)) - YEAR(start_date)) + MONTH(LEAST(end_date, paid_through)) - MONTH(start_date) + 1
          - {require: DAY(start_date) = 1, message: "start_date {start_date} is not the first of a month"}
          - require: DAY(end_date) >= 28 AND DAY(paid_through) >= 28
            message: end_date and paid_through must each be the last day of a month
          - {require: months > 0, message: "the period from {start_date} ends, or is paid through, before it starts"}
          - require: LEAST(end_date, paid_through) < effective_date
            message: "the experience from {start_date} runs past the effective date, {effective_date}"
          - {name: first_month, formula: 12 * YEAR(start_date) + MONTH(start_date)}
        sum:
          periods: 1
          weighted_periods: CASE WHEN weight IS NULL THEN 0 ELSE 1 END
          total_months: months
          employee_months: months * average_employees
          total_weight: COALESCE(weight, months * average_employees)
        min: {from_month: first_month}
        max: {to_month: first_month + months, last_paid: paid_through}
      - {require: periods > 0, message: the group has no rows in specific_periods}
      - {require: weighted_periods = 0 OR weighted_periods = periods, message: "give a weight to each period, or to none"}
      - {require: total_weight > 0, message: the periods' weights are all zero}
      - {require: total_months <= to_month - from_month, message: the group's periods overlap}

      - over: specific_periods
        steps:
          - <<: *months
            line: C7
            label: Months of experience
          - name: months_to_paid
            formula: GREATEST(0, 12 * (YEAR(paid_through) - YEAR(end_date)) + MONTH(paid_through) - MONTH(end_date))
          - {name: months_paid_after, formula: "LEAST(months_to_paid, COALESCE(period_run_out_months, months_to_paid))"}
          - require: period_run_in_months = 0 OR months_paid_after = 0
            message: "a period with a run-in cannot be paid through a date after its end: give its end_date as paid_through"
          - call: specific_contract_rate
            given:
              underwriting_type: period_type
              deductible: period_deductible
              run_in_months: period_run_in_months
              run_out_months: months_paid_after
              contract_months: months
            take: {past_rate: contract_rate, manual_trend: tabular_trend}
          - line: C3
            name: trend_months
            label: Months between the start dates
            formula: 12 * (YEAR(effective_date) - YEAR(start_date)) + MONTH(effective_date) - MONTH(start_date)
          - {line: C4, name: trend_rate, label: Monthly trend, formula: "COALESCE(monthly_trend, manual_trend)"}
          - {line: C5, name: trend_factor, formula: "POWER(1 + trend_rate, trend_months)", round: 3}
          - {name: period_rate, formula: past_rate, round: 2}
          - line: C6
            name: benefit_adjustment
            formula: >-
              (rating_period_rate_employee + dependent_ratio * rating_period_rate_dependent)
              / (period_rate_employee + dependent_ratio * period_rate_dependent)
            round: 3
          - line: C10
            name: projected_claims
            label: Projected claims per employee per month
            formula: trend_factor * benefit_adjustment * claims / (months * average_employees)
            round: 2
          - {line: C11, name: period_weight, label: Weight, formula: "COALESCE(weight, months * average_employees) / total_weight", round: 3}
          - {name: manual_claims, formula: (period_rate_employee + dependent_ratio * period_rate_dependent) * months * average_employees}
        sum:
          periods_lacking: >-
            CASE WHEN period_weight > 0 AND claims < specific_lowest_share * manual_claims
            AND manual_claims >= specific_telling_claims * (period_deductible + specific_claim_over_deductible) THEN 1 ELSE 0 END
          weighted_claims: period_weight * projected_claims
          paid_to_last: CASE WHEN paid_through = last_paid THEN 1 ELSE 0 END
          doubtful_run_outs: >-
            CASE WHEN paid_through = last_paid AND period_run_out_months IS NULL AND months_paid_after > run_out_months
            THEN 1 ELSE 0 END
      # A report's date on every period would give the earlier ones a run-out that their contracts never had.
      - name: shared_paid_through
        require: paid_to_last = 1 OR doubtful_run_outs = 0
        severity: warning
        message: >-
          {paid_to_last} periods in specific_periods are paid through {last_paid}, and the months after a period's end
          are rated as its run-out. If that is only the report's date, give each period its period_run_out_months, 0 for none
      - {line: C, name: composite_experience, label: Composite experience rate, formula: weighted_claims * terminal_factor, round: 2}

      - {line: D1, name: employee_years, formula: employee_months / 12, round: 0}
      - line: D2
        name: credibility_weight
        label: Credibility
        when: credibility IS NULL
        lookup: {table: specific_credibility, interpolate: {deductible: deductible, employee_years: employee_years}}
        otherwise: credibility
        round: 3

      - {line: E2, name: manual_rate, label: Manual net premium, formula: manual_net - reinsurance_in_net, round: 2}
      - line: E3.ii
        name: composite_manual
        label: Composite manual rate
        formula: manual_rate_employee + dependent_ratio * manual_rate_dependent
        round: 2
      - {line: E3.iv, name: experience_rate, label: Experience net premium, formula: composite_experience * manual_rate / composite_manual, round: 2}
      - {line: E4a, name: experience_part, formula: credibility_weight * experience_rate, round: 2}
      - {line: E4b, name: manual_part, formula: (1 - credibility_weight) * manual_rate, round: 2}
      - {line: E4c, name: blended, label: Credibility weighted net premium, formula: experience_part + manual_part, round: 2}
      - {line: E5, name: reinsurance_cost, label: Reinsurance in line 22, formula: reinsurance_in_net}

      - name: implied_factor  # line 12 multiplies the reinsurance too
        formula: >-
          1 + credibility_weight * (composite_experience - composite_manual)
          / (composite_manual + reinsurance_cost_employee + dependent_ratio * reinsurance_cost_dependent)
        round: 3
      - {name: extension_cost, formula: (blended + reinsurance_cost) * extension, round: 2}
      - {name: net_rate, formula: blended + reinsurance_cost + extension_cost - extension_credit, round: 2}
      - {call: specific_gross_rate, take: {gross: gross_rate, annual_premium: premium}}

      # Whether the experience can bear its credibility.
      - name: short_experience
        require: credibility_weight = 0 OR total_months >= fewest_experience_months
        severity: warning
        message: >-
          only {total_months} months of claims get a credibility of {credibility_weight:%}, though a large claim takes
          months to pass the deductible: give {fewest_experience_months} months or more in specific_periods, or a credibility of 0
      - {name: claims_expected, formula: composite_manual * employee_months / (deductible + specific_claim_over_deductible)}
      - name: all_low
        formula: claims_expected >= specific_telling_claims AND composite_experience < specific_lowest_share * composite_manual
      - name: low_claims
        require: credibility_weight = 0 OR NOT all_low
        severity: warning
        message: >-
          the experience costs only {composite_experience} an employee a month against the manual's {composite_manual},
          and gets a credibility of {credibility_weight:%}: claims in specific_periods must hold every claim above the
          deductible. If some are missing, give a credibility of 0
      - name: uneven_periods
        require: credibility_weight = 0 OR all_low OR periods_lacking = 0
        severity: warning
        message: >-
          in {periods_lacking} of the {periods} periods in specific_periods, claims are under {specific_lowest_share:%} of
          the manual's, so some seem to be missing: add them, or give that period a weight of 0
      - name: high_claims
        require: >-
          credibility_weight = 0 OR claims_expected < specific_telling_claims
          OR composite_experience <= specific_highest_share * composite_manual
        severity: warning
        message: >-
          the experience costs {composite_experience} an employee a month against the manual's {composite_manual}, and
          gets a credibility of {credibility_weight:%}: claims in specific_periods must hold only what passes the deductible

    output:
      table: experience_rates
      premium: annual_premium
      columns:
        employee_years: {value: employee_years, description: Employee years of experience.}
        credibility: {value: credibility_weight, description: Weight on the experience.}
        composite_experience: {value: composite_experience, description: "Projected claims per employee per month, with dependents."}
        composite_manual: {value: composite_manual, description: The manual's net premium on the same footing.}
        experience_factor: {value: implied_factor, description: The factor on line 12 that gives about the same rates.}
        net_employee: {value: net_rate_employee, description: Net monthly rate per employee.}
        net_dependent: {value: net_rate_dependent, description: Net monthly rate per employee with dependents.}
        gross_employee: {value: gross_employee, description: Gross monthly rate per employee.}
        gross_dependent: {value: gross_dependent, description: Gross monthly rate per employee with dependents.}
        annual_premium: {value: annual_premium, description: Twelve months of gross premium.}
