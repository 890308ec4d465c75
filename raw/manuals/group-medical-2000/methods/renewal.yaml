inputs:
  groups:
    description: The medical groups to renew, with their experience.
    date: renewal_date
    census: [employee_only, employee_plus_dependents, age_sex_factor]
    from_claims:
      columns:
        employee_only: current_alone
        employee_plus_dependents: current_with_dependents
        experience_start: start
        experience_end: end
        employee_months: subscriber_months
        total_claims: incurred
        pooled_claims: pooled
        pooling_point: pooling_point
    columns:
      group_id: {type: text, description: The group's id.}
      name: {type: text, optional: true, description: The group's name.}
      renewal_date: {type: date, description: First day of the new rates.}
      employee_only: {type: number, minimum: 0, description: "Employees without dependents: the experience period's average, unless employee_months is given."}
      employee_plus_dependents: {type: number, minimum: 0, description: "Employees with dependents, counted in the same way."}
      region:
        type: code
        values: {"1": [Region 1], "2": [Region 2], "3": [Region 3], "4": [Region 4]}
        description: "The manual's region, 1 to 4."
      deductible: {type: number, description: The plan's deductible for the new year.}
      age_sex_factor: {type: number, description: The group's composite age and sex factor.}
      experience_start: {type: date, description: First day of the experience period.}
      experience_end: {type: date, description: Last day of the experience period.}
      total_claims: {type: number, optional: true, minimum: 0, description: Claims incurred in the period; blank to total the claimants.}
      pooled_claims: {type: number, optional: true, minimum: 0, description: Their part above the pooling level; blank to pool the claimants.}
      current_composite_rate: {type: number, optional: true, minimum: 0, description: Monthly rate per employee in force.}
      experience_deductible: {type: number, optional: true, description: "The deductible in the experience period, if it was another."}
      employee_months: {type: number, optional: true, minimum: 0, description: "Exposure in the experience period, where the numbers of employees are today's."}
      pooling_point: {type: number, optional: true, description: "The amount above which pooled_claims were pooled, to be checked against the manual's."}
      later_monthly_trend: {type: share, optional: true, minimum: -0.05, maximum: 0.05, description: Trend for months after the manual's table ends.}

  claimants:
    description: Each person's claims in the experience period, to be pooled.
    parent: groups
    optional: true
    unique: [group_id, claimant_id, year]
    columns:
      group_id: {type: text, description: The group's id.}
      claimant_id: {type: text, description: The person's id within the group.}
      year: {type: text, default: all, description: "The contract year, where the period holds several: each is pooled apart."}
      claims: {type: number, minimum: 0, description: All the person's incurred claims in that year.}

worksheets:
  renewal:
    description: Medical renewal rates for each group, from the manual and the group's own experience.
    input: groups
    steps:
      - require: employee_only + employee_plus_dependents > 0
        message: "no exposure: employee_only and employee_plus_dependents are both zero"
      - require: experience_end >= experience_start
        message: "the experience period ends on {experience_end}, before it starts on {experience_start}"
      - {require: age_sex_factor > 0, message: "age_sex_factor {age_sex_factor} must be above zero"}
      - name: age_sex_range
        require: age_sex_factor BETWEEN lowest_age_sex_factor AND highest_age_sex_factor
        message: "age_sex_factor {age_sex_factor} is outside the manual's range, {lowest_age_sex_factor} to {highest_age_sex_factor}"
        severity: warning

      # The manual cost. The filing numbers no lines: the numbers are this worksheet's own.
      - {line: 1, name: employees, formula: employee_only + employee_plus_dependents}
      - {name: employee_tier, formula: "'employee'"}
      - {name: family_tier, formula: "'family'"}
      - {name: employee_base, label: Base rate for an employee alone, lookup: {table: base_rates, match: {tier: employee_tier}}}
      - {name: family_base, label: Base rate with dependents, lookup: {table: base_rates, match: {tier: family_tier}}}
      - line: 2
        name: base_cost
        label: Base cost, weighted by tier
        formula: (employee_only * employee_base + employee_plus_dependents * family_base) / employees
      - {line: 3, name: region_factor, lookup: {table: regions, match: {region: region}}}
      - {line: 4, name: benefit_factor, lookup: {table: benefits, interpolate: {deductible: deductible}}}
      - {line: 5, name: age_sex, label: Age and sex factor, formula: age_sex_factor}
      - {name: renewal_month, formula: 12 * YEAR(renewal_date) + MONTH(renewal_date) - 1}
      - call: trend
        given: {since: 12 * base_year, until: renewal_month}
        take: {trend_from_january: factor, manual_months_lacking: months_lacking}
      - require: manual_months_lacking = 0
        message: "the trend table does not reach from January to the renewal_date, {renewal_date}"
      - {line: 6, name: manual_trend, label: Trend from January, formula: trend_from_january}
      - {line: 7, name: manual_cost, formula: base_cost * region_factor * benefit_factor * age_sex * manual_trend}

      # The group's claims. Its own totals come first; its claimants fill what is blank.
      - {call: pooling, take: {pooling_level: pooling_level, pooling_per_employee: pooling_charge}}
      - require: pooling_point = pooling_level
        message: >-
          claims are pooled above {pooling_point}, but the manual's charge is for pooling above {pooling_level}:
          set that as pooling_point, here or in claims/settings.yaml
      - over: claimants
        sum: {claimant_count: 1, claimant_claims: claims, claimant_excess: "GREATEST(0, claims - pooling_level)"}
        min: {least_claimed: claims}
      - require: total_claims IS NOT NULL OR claimant_count > 0
        message: total_claims is blank, and the group has no claimants
      - require: pooled_claims IS NOT NULL OR claimant_count > 0
        message: pooled_claims is blank, and the group has no claimants; give 0 if no claim was pooled
      - require: pooled_claims <= COALESCE(total_claims, claimant_claims)
        message: "pooled_claims {pooled_claims} is above the group's total claims"
      - require: total_claims + 0.005 >= claimant_claims
        message: "total_claims {total_claims} is below the claimants' sum, {claimant_claims}"
      - name: pooling_differs
        require: claimant_count = 0 OR ABS(pooled_claims - claimant_excess) < 1
        message: "pooled_claims {pooled_claims} is used, but the claimants pool to {claimant_excess}"
        severity: warning
      - {line: 8, name: incurred, label: Total claims, formula: "COALESCE(total_claims, claimant_claims)"}
      - {line: 9, name: pooled, label: Pooled claims, formula: "COALESCE(pooled_claims, claimant_excess)"}

      - {call: calendar, given: {date: experience_start}, take: {period_opens: day_starts}}
      - {call: calendar, given: {date: experience_end}, take: {period_closes: day_ends}}
      - {line: 10, name: experience_months, formula: period_closes - period_opens}
      - name: part_month
        require: ABS(experience_months - FLOOR(experience_months + 0.5)) < 0.01
        message: "the experience period is {experience_months} months long: experience_end, {experience_end}, is read as its last day"
        severity: warning
      - name: experience_after_renewal
        require: experience_end < renewal_date
        message: "the experience period runs to {experience_end}, past the renewal_date"
        severity: warning
      - line: 11
        name: net_cost
        label: Claims after pooling, per employee month
        formula: (incurred - pooled) / COALESCE(employee_months, employees * experience_months)
      - name: experience_benefit_factor
        when: experience_deductible IS NOT NULL
        lookup: {table: benefits, interpolate: {deductible: experience_deductible}}
        otherwise: benefit_factor
      - {line: 12, name: benefit_change, formula: benefit_factor / experience_benefit_factor}

      # Trend between midpoints. A group without credibility needs none, so it may renew in any month.
      - {name: weight, label: Credibility for the group's size, lookup: {table: credibility, match: {employees: employees}}}
      - {name: experience_midpoint, formula: (period_opens + period_closes) / 2}
      - {name: rating_midpoint, formula: renewal_month + 6}
      - call: trend
        given: {since: experience_midpoint, until: rating_midpoint}
        take:
          tabled_trend: factor
          months_lacking: months_lacking
          months_after: months_after
          table_opens: table_opens
          table_closes: table_closes
          first_day: first_day
          last_day: last_day
      - require: experience_midpoint BETWEEN table_opens AND table_closes AND months_lacking <= months_after
        message: >-
          the trend table, {first_day} to {last_day}, does not cover the experience period
          {experience_start} to {experience_end} from its midpoint on
      - require: experience_end < renewal_date OR experience_midpoint <= rating_midpoint
        message: "the experience period, {experience_start} to {experience_end}, is later than the year being rated"
      - require: later_monthly_trend IS NOT NULL OR months_after = 0 OR weight = 0
        message: >-
          the trend table ends on {last_day}, {months_after} months before the midpoint of the year from
          {renewal_date}: give later_monthly_trend
      - line: 13
        name: experience_trend
        label: Trend between midpoints
        formula: CASE WHEN months_after = 0 THEN tabled_trend ELSE tabled_trend * POWER(1 + later_monthly_trend, months_after) END
        optional: true
      - {line: 14, name: pooling_charge, formula: pooling_per_employee}
      - {line: 15, name: experience_cost, formula: net_cost * benefit_change * experience_trend + pooling_charge, optional: true}

      - {line: 16, name: credibility, formula: weight}
      - line: 17
        name: blended_cost
        formula: CASE WHEN credibility = 0 THEN manual_cost ELSE credibility * experience_cost + (1 - credibility) * manual_cost END
      - {line: 18, name: fee, label: Administrative fee, lookup: {table: fee, match: {employees: employees}}}
      - {line: 19, name: commission, lookup: {table: commission, match: {employees: employees}}}
      - {line: 20, name: risk_load, label: Risk and profit load, lookup: {table: risk_load, match: {employees: employees}}}
      - {name: gross_cost, formula: (blended_cost + fee) / (1 - commission - risk_load)}

      # Only the final rates are rounded, each from the unrounded cost.
      - {line: 21, name: composite_rate, formula: gross_cost, round: 2}
      - {name: employee_relativity, lookup: {table: tier_relativities, match: {tier: employee_tier}}}
      - {name: family_relativity, lookup: {table: tier_relativities, match: {tier: family_tier}}}
      - name: average_relativity
        formula: (employee_only * employee_relativity + employee_plus_dependents * family_relativity) / employees
      - {line: 22, name: employee_rate, formula: gross_cost * employee_relativity / average_relativity, round: 2}
      - {line: 23, name: family_rate, formula: gross_cost * family_relativity / average_relativity, round: 2}

      - {name: annual_premium, formula: 12 * employees * composite_rate, round: 2}
      - {name: current_premium, formula: 12 * employees * current_composite_rate, round: 2, optional: true}
      - {name: expected_claims, formula: 12 * employees * blended_cost, round: 2}
      - {name: expenses, formula: 12 * employees * fee + commission * annual_premium, round: 2}

      - name: unusual_current_rate
        require: NULLIF(current_composite_rate, 0) / composite_rate BETWEEN 0.2 AND 5
        severity: warning
        message: >-
          current_composite_rate is {current_composite_rate}, against a new rate of {composite_rate}: give it for one
          employee and one month, in dollars

      # Whether the experience can bear its credibility.
      - name: short_experience
        require: credibility = 0 OR experience_months + 0.01 >= fewest_experience_months
        severity: warning
        message: >-
          only {experience_months} months of claims get a credibility of {credibility:%}, as the manual sets it by
          employees alone: give {fewest_experience_months} months or more from experience_start to experience_end
      - name: few_claimants
        formula: >-
          claimant_count > 0 AND incurred - claimant_claims < 1
          AND (claimant_count < fewest_claimants * employees OR least_claimed >= smallest_claimant)
      - name: large_claimants_only
        require: credibility = 0 OR NOT few_claimants
        severity: warning
        message: >-
          the claims of {claimant_count} claimants, the least of them {least_claimed}, are taken as all those of
          {employees} employees, with a credibility of {credibility:%}: if claimants lists the large ones only, give
          everyone's claims as total_claims
      - {name: share_of_manual, formula: (experience_cost - pooling_charge) / manual_cost, round: 2, optional: true}
      - name: low_claims
        require: >-
          credibility = 0 OR few_claimants
          OR share_of_manual >= credibility * lowest_credible_share + (1 - credibility) * lowest_claims_share
        severity: warning
        message: >-
          claims after pooling are only {share_of_manual:%} of the manual cost, and get a credibility of
          {credibility:%}: total_claims must hold everyone's claims, for the whole experience period
      - name: high_claims
        require: credibility = 0 OR share_of_manual <= highest_claims_share
        severity: warning
        message: >-
          claims after pooling are {share_of_manual} times the manual cost, and get a credibility of {credibility:%}:
          check that total_claims, the experience period and the numbers of employees belong together

    output:
      table: renewal_rates
      premium: annual_premium
      current_premium: current_premium
      columns:
        credibility: {value: credibility, description: The weight given to the group's own experience.}
        composite_rate: {value: composite_rate, description: "Gross monthly rate per employee, over both tiers."}
        employee_rate: {value: employee_rate, description: Gross monthly rate for an employee alone.}
        family_rate: {value: family_rate, description: Gross monthly rate for an employee with dependents.}
        rate_change:
          value: composite_rate / NULLIF(current_composite_rate, 0) - 1
          description: "New over current composite rate, less one; 0.05 is 5%."
        annual_premium: {value: annual_premium, description: Twelve months of premium at the composite rate.}
        current_premium: {value: current_premium, description: Twelve months of premium at the current composite rate.}
        expected_claims: {value: expected_claims, description: "Twelve months of the blended claim cost."}
        expenses: {value: expenses, description: Twelve months of administrative fee and commission.}
        manual_cost: {value: manual_cost, description: Monthly claim cost per employee by the manual.}
        experience_cost: {value: experience_cost, description: "Monthly claim cost per employee by experience, with the pooling charge."}
        name: {value: name, description: The group's name.}
        renewal_date: {value: renewal_date, description: First day of the new rates.}
        region: {value: region, description: The manual's region.}
        deductible: {value: deductible, description: The plan's deductible.}
        employees: {value: employees, description: Average employees enrolled.}
