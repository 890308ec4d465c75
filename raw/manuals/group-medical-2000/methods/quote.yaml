inputs:
  quoted_plans:
    description: A prospect's medical plan, with the employees expected to elect it.
    id: prospect_id
    columns:
      prospect_id: {type: text, description: The prospect's id.}
      effective_date: {type: date, description: First day of cover.}
      plan_type: {type: code, optional: true, description: "PPO, indemnity, HMO or another kind."}
      region: {type: code, optional: true, description: "The manual's region, 1 to 4."}
      deductible: {type: number, optional: true, description: The plan's deductible.}
      age_sex_factor: {type: number, optional: true, description: The composite age and sex factor.}
      lives: {type: number, description: Employees expected to enroll.}
      lives_with_dependents: {type: number, description: Those who cover dependents.}

worksheets:
  medical_quote:
    description: Manual rates for a new group, by the renewal worksheet's rules but without experience.
    input: quoted_plans
    steps:
      - require: COALESCE(plan_type, 'PPO') IN ('PPO', 'INDEMNITY')
        message: "the manual prices PPO and indemnity plans, not {plan_type}"
      - require: age_sex_factor IS NOT NULL
        message: "the manual prints no age and sex table: give age_sex_factor"
      - name: age_sex_range
        require: age_sex_factor BETWEEN lowest_age_sex_factor AND highest_age_sex_factor
        message: "age_sex_factor {age_sex_factor} is outside the manual's range, {lowest_age_sex_factor} to {highest_age_sex_factor}"
        severity: warning
      - {name: start_month, formula: 12 * YEAR(effective_date) + MONTH(effective_date) - 1}
      - call: trend
        given: {since: 12 * base_year, until: start_month}
        take: {trend_from_january: factor, months_lacking: months_lacking}
      - require: months_lacking = 0
        message: "the manual's rates and trend do not reach the effective_date, {effective_date}"

      - {name: family_share, formula: lives_with_dependents / lives}
      - {name: employee_tier, formula: "'employee'"}
      - {name: family_tier, formula: "'family'"}
      - {name: employee_base, lookup: {table: base_rates, match: {tier: employee_tier}}}
      - {name: family_base, lookup: {table: base_rates, match: {tier: family_tier}}}
      - {name: region_factor, lookup: {table: regions, match: {region: region}}}
      - {name: benefit_factor, lookup: {table: benefits, interpolate: {deductible: deductible}}}
      - name: manual_cost
        formula: >-
          (employee_base + family_share * (family_base - employee_base))
          * region_factor * benefit_factor * age_sex_factor * trend_from_january
      - {name: fee, lookup: {table: fee, match: {employees: lives}}}
      - {name: commission, lookup: {table: commission, match: {employees: lives}}}
      - {name: risk_load, lookup: {table: risk_load, match: {employees: lives}}}
      - {name: gross_cost, formula: (manual_cost + fee) / (1 - commission - risk_load)}

      - {name: employee_relativity, lookup: {table: tier_relativities, match: {tier: employee_tier}}}
      - {name: family_relativity, lookup: {table: tier_relativities, match: {tier: family_tier}}}
      - {name: average_relativity, formula: employee_relativity + family_share * (family_relativity - employee_relativity)}
      - {name: composite_rate, formula: gross_cost, round: 2}
      - {name: employee_rate, formula: gross_cost * employee_relativity / average_relativity, round: 2}
      - {name: family_rate, formula: gross_cost * family_relativity / average_relativity, round: 2}
      - {name: annual_cost, formula: 12 * lives * manual_cost}
      - {name: annual_premium, formula: 12 * lives * composite_rate}

      - {name: credibility, lookup: {table: credibility, match: {employees: lives}}}
      - name: no_experience
        require: credibility = 0
        message: "these are manual rates: the manual would give the group's own claims a weight of {credibility:%}"
        severity: warning
