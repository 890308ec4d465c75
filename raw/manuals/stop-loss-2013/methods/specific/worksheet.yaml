constants:
  standard_out_of_pocket: 1200
  case_management_surcharge: 0.05
  case_management_deductible: 100000  # the surcharge is priced at this deductible or higher
  infertility_limit: 50000  # deductibles from here up are not affected
  precertification_surcharge: 0.10
  free_family_multiple: 3  # a family deductible from here up costs nothing
  highest_maximum: 10000000  # the net rates fall to nothing here
  unlimited_days: 365  # stands for "same as any other illness" in Appendix II.B

worksheets:
  specific:
    description: Specific stop loss rates and premium for each group.
    input: groups
    tiers: [employee, dependent]
    steps:
      - {require: sic IS NOT NULL OR naics IS NOT NULL, message: give a sic or a naics code}
      - {require: retention < 1, message: "retention {retention} is 100% or more"}
      - {require: net_to_underwriter > 0, message: "net_to_underwriter {net_to_underwriter} must be above zero"}
      - name: low_factor
        require: experience_factor >= 0.4 AND ppo_factor >= 0.4
        severity: warning
        message: "experience_factor is {experience_factor} and ppo_factor is {ppo_factor}: write a rise of 25% as 1.25, and a discount of 25% as 0.75"
      - {require: ppo_factor > 0, message: "ppo_factor {ppo_factor} must be above zero"}
      - require: annual_maximum > deductible
        message: "annual_maximum {annual_maximum} must be above the deductible, {deductible}"
      - require: annual_maximum <= highest_maximum
        message: "annual_maximum {annual_maximum} is above the manual's highest, {highest_maximum}: leave it blank for unlimited"
      - require: transplant_limit IS NULL OR transplants_covered
        message: transplant_limit is given, but transplants are not covered
      - name: zero_limit
        require: transplant_limit > 0
        severity: warning
        message: "transplant_limit is 0, so transplants are priced as excluded: leave it blank for no limit, or set transplants_covered to no"
      - require: (domestic_reimbursement IS NULL) = (domestic_utilization IS NULL)
        message: give both domestic_reimbursement and domestic_utilization, or neither
      - require: NOT terminal_liability OR run_out_months = 0
        message: terminal liability is not sold with a run-out contract
      - require: extended_benefits_covered OR prior_employee_extension + prior_dependent_extension = 0
        message: a credit for last year's extended benefits needs extended_benefits_covered

      - call: specific_basis
      - name: contract
        formula: CASE WHEN run_in_months > 0 THEN 'paid' WHEN run_out_months > 0 THEN '12/15' ELSE '12/12' END
      - {name: extended, label: Has a run-in or run-out, formula: contract <> '12/12'}

      - line: 1
        name: base_rate
        label: Base net premium
        lookup:
          table: net_rates
          match: &plan {underwriting_type: underwriting_type, area: rating_area, contract: contract, tier: tier}
          interpolate: {deductible: deductible}
        round: 2
      - call: plan_design
        take:
          has_plan_design: designed
          plan_out_of_pocket: average_out_of_pocket
          plan_rate: blended_rate
          plan_maximum_rate: blended_maximum_rate
      - name: rate_at_out_of_pocket
        when: NOT has_plan_design
        lookup: {table: net_rates, match: *plan, interpolate: {deductible: deductible + out_of_pocket - standard_out_of_pocket}}
        otherwise: plan_rate
        round: 2
      - {line: 1a, name: out_of_pocket_adjustment, label: Out-of-pocket adjustment, formula: rate_at_out_of_pocket - base_rate, round: 2}
      - {line: 2, name: adjusted_base_rate, formula: base_rate + out_of_pocket_adjustment, round: 2}

      - name: run_out_factor
        when: run_out_months > 0
        lookup: {table: run_out, match: {months: run_out_months}}
        otherwise: 1
      - {line: 3, name: payment_period_adjustment, formula: adjusted_base_rate * (run_out_factor - 1), round: 2}
      - name: run_in_factor
        when: run_in_months > 0
        lookup: {table: run_in, match: {months: run_in_months}}
        otherwise: 1
      - {line: 4, name: run_in_adjustment, label: Run-in adjustment, formula: adjusted_base_rate * (run_in_factor - 1), round: 2}

      - name: rate_at_maximum
        when: annual_maximum IS NOT NULL AND NOT has_plan_design
        lookup:
          table: net_rates
          match: *plan
          interpolate: {deductible: "LEAST(annual_maximum + out_of_pocket - standard_out_of_pocket, highest_maximum)"}
        otherwise: plan_maximum_rate  # zero without a plan design
      - {line: 5, name: maximum_benefit_adjustment, formula: -rate_at_maximum, round: 2}

      - name: case_management_base
        when: NOT case_management
        lookup: {table: net_rates, match: *plan, interpolate: {deductible: "GREATEST(deductible, case_management_deductible)"}}
        otherwise: 0
      - {line: 6, name: case_management_adjustment, formula: case_management_surcharge * case_management_base, round: 2}

      # The rates assume parity with any other illness. Appendix II.B prices anything less.
      - name: mental_health_share
        when: mental_health_coinsurance <> 1 OR mental_health_days <> unlimited_days
        lookup:
          table: specific_mental_health
          match: {benefit: "'mental_health'", coinsurance: mental_health_coinsurance, days: mental_health_days}
          interpolate: {deductible: deductible}
        otherwise: 0
      - name: substance_abuse_share
        when: substance_abuse_coinsurance <> 1 OR substance_abuse_days <> unlimited_days
        lookup:
          table: specific_mental_health
          match: {benefit: "'substance_abuse'", coinsurance: substance_abuse_coinsurance, days: substance_abuse_days}
          interpolate: {deductible: deductible}
        otherwise: 0
      - line: 7
        name: mental_health_adjustment
        label: Mental health and substance abuse adjustment
        formula: adjusted_base_rate * (mental_health_share + substance_abuse_share)
        round: 2

      - line: 8
        name: transplant_adjustment
        when: NOT transplants_covered OR transplant_limit IS NOT NULL
        lookup:
          table: transplant_exclusion
          match: &exclusion {area: rating_area, extended: extended, tier: tier}
          interpolate: {deductible: "GREATEST(deductible, COALESCE(transplant_limit, 0))"}
        otherwise: 0
        round: 2
      - line: 9
        name: drug_adjustment
        when: NOT drugs_covered
        lookup: {table: drug_exclusion, match: *exclusion, interpolate: {deductible: deductible}}
        otherwise: 0
        round: 2
      - name: infertility_cost
        when: infertility_covered AND deductible < infertility_limit
        lookup: {table: infertility, match: {area: rating_area}, interpolate: {deductible: deductible}}
        otherwise: 0
      - line: 10
        name: infertility_adjustment
        label: Reinsurance and infertility adjustment
        formula: {employee: infertility_cost + employee_reinsurance, dependent: infertility_cost + dependent_reinsurance}
        round: 2

      - line: 11
        name: subtotal
        formula: >-
          adjusted_base_rate + payment_period_adjustment + run_in_adjustment + maximum_benefit_adjustment
          + case_management_adjustment + mental_health_adjustment + transplant_adjustment + drug_adjustment
          + infertility_adjustment
        round: 2
      - {require: subtotal > 0, message: "the plan's credits leave a {tier} rate of {subtotal} on line 11"}

      - {line: 12, name: experience, label: Experience factor, formula: experience_factor}
      - {line: 13, name: ppo, label: PPO adjustment, formula: ppo_factor}
      - line: 14
        name: family_deductible_factor
        when: tier = 'dependent' AND family_deductible_multiple < free_family_multiple
        lookup: {table: family_deductible, match: {multiple: family_deductible_multiple}, interpolate: {deductible: deductible}}
        otherwise: 1
        round: 3
      - line: 15
        name: precertification_factor
        label: Pre-certification factor
        formula: CASE WHEN precertification THEN 1 ELSE 1 + precertification_surcharge END

      - {name: sic_factor, label: SIC factor, when: sic IS NOT NULL, lookup: {table: industry_sic, match: {sic: sic}}}
      - {name: naics_factor, label: NAICS factor, when: sic IS NULL, lookup: {table: industry_naics, match: {naics: naics}}}
      - {name: sic_name, label: SIC industry, when: sic IS NOT NULL, lookup: {table: industry_sic_names, match: {sic: sic}}}
      - {name: naics_name, label: NAICS industry, when: sic IS NULL, lookup: {table: industry_naics_names, match: {naics: naics}}}
      - {line: 16, name: industry_factor, formula: "COALESCE(sic_factor, naics_factor)"}

      - over: census
        steps:
          - {require: age IS NOT NULL OR birth_date IS NOT NULL OR medicare_primary, message: give an age or a birth_date}
          - {require: birth_date <= effective_date, message: "birth_date {birth_date} is after the effective date"}
          - name: age_from_birth
            label: Age by birth date
            formula: >-
              YEAR(effective_date) - YEAR(birth_date) - CASE
              WHEN 100 * MONTH(effective_date) + DAY(effective_date) < 100 * MONTH(birth_date) + DAY(birth_date)
              THEN 1 ELSE 0 END
            optional: true
          - {name: rating_age, label: Age last birthday, formula: "COALESCE(age, age_from_birth)", optional: true}
          - call: census_member
          - name: medicare_factor
            when: medicare_primary
            lookup: {table: age_gender_medicare, match: {tier: tier, status: "'medicare'", sex: sex, deductible: deductible}}
          - name: factor
            when: NOT medicare_primary
            lookup: {table: age_gender, match: {tier: tier, sex: sex, deductible: deductible, age: rating_age}}
            otherwise: medicare_factor
          - {name: lives, formula: {employee: count, dependent: CASE WHEN has_dependents THEN count ELSE 0 END}}
        sum:
          counted: lives
          census_rows: 1
          factored_units: lives * factor
          under_age: CASE WHEN rating_age < 15 AND NOT medicare_primary THEN count ELSE 0 END
          relatives: CASE WHEN member = 'relative' THEN count ELSE 0 END
          unknown_members: CASE WHEN member = 'unknown' THEN count ELSE 0 END
          other_ages: CASE WHEN FLOOR(age) <> age_from_birth THEN count ELSE 0 END
      - {require: counted_employee > 0, message: the group has no census}
      - name: employees_under_age
        require: under_age = 0
        severity: warning
        message: "the census has {under_age} under age 15, rated as employees: correct ages of zero, and leave children out"
      - name: dependents_in_census
        require: relatives = 0
        severity: warning
        message: "the census has {relatives} whose relationship is spouse or child, rated as employees: leave them out, and mark has_dependents"
      - name: unknown_relationship
        require: unknown_members = 0
        severity: warning
        message: "the census has {unknown_members} whose relationship is not a known word, rated as employees: write employee or self, and leave dependents out"
      - name: age_disagrees
        require: other_ages = 0
        severity: warning
        message: "the census has {other_ages} whose age is not what birth_date gives at the effective date, and age is used: correct it, or leave it blank"
      - name: no_dependents
        require: counted_dependent > 0 OR census_rows < 50 OR employees_with_dependents IS NOT NULL
        severity: warning
        message: "none of {counted_employee} employees covers dependents: mark has_dependents, or confirm it with an employees_with_dependents of 0"
      - name: zero_participation
        require: dependent_participation > 0 OR COALESCE(employees_with_dependents, counted_dependent) = 0
        severity: warning
        message: "dependent_participation is 0, yet some employees cover dependents: leave it blank if it is unknown"
      - require: employees_with_dependents = counted_dependent OR counted_dependent = 0
        message: "employees_with_dependents is {employees_with_dependents}, but the census has {counted_dependent}"
      - require: employees_with_dependents <= counted_employee
        message: "employees_with_dependents is {employees_with_dependents}, but the census has {counted_employee} employees"
      - name: units
        formula: {employee: counted, dependent: "COALESCE(employees_with_dependents, counted)"}
      - {name: employee_age_gender, formula: factored_units_employee / counted_employee, round: 3}
      - line: 17
        name: age_gender_factor
        label: Age/gender factor
        formula:
          employee: employee_age_gender
          # With no dependents to average over, the filing's formula stands in.
          dependent: CASE WHEN counted > 0 THEN factored_units / counted ELSE 0.5 + 0.5 * employee_age_gender END
        round: 3

      - name: contribution_factor
        when: dependent_participation IS NULL AND employer_contribution IS NOT NULL
        lookup: {table: specific_employer_contribution, match: {contribution: employer_contribution}}
        otherwise: 1
      - line: 18
        name: participation_factor
        label: Dependent participation factor
        when: tier = 'dependent' AND dependent_participation IS NOT NULL
        lookup: {table: dependent_participation, match: {participation: dependent_participation}}
        otherwise: {employee: 1, dependent: contribution_factor}
      - line: 19
        name: domestic_reimbursement_factor
        when: domestic_reimbursement IS NOT NULL
        lookup:
          table: specific_domestic_reimbursement
          interpolate: {reimbursement: domestic_reimbursement, utilization: domestic_utilization}
        otherwise: 1
        round: 3
      - line: 20
        name: contract_year_factor
        when: contract_months <> 12
        lookup: {table: contract_year, match: {extended: extended, months: contract_months}, interpolate: {deductible: deductible}}
        otherwise: 1
        round: 3
      - {line: 21, name: trend_factor, lookup: {table: trend, match: {month: effective_date, deductible: deductible}}}
      - line: II.D  # the filing's worksheet has no line for this appendix
        name: terminal_liability_factor
        when: terminal_liability
        lookup: {table: specific_terminal_liability, match: {contract: contract}}
        otherwise: 1

      - line: 22
        name: adjusted_net_rate
        label: Adjusted base net premium
        formula: >-
          subtotal * experience * ppo * family_deductible_factor * precertification_factor * industry_factor
          * age_gender_factor * participation_factor * domestic_reimbursement_factor * contract_year_factor
          * trend_factor * terminal_liability_factor
        round: 2
      - name: extension_share
        when: extended_benefits_covered
        lookup:
          table: specific_extended_benefits
          match: {first_year: underwriting_type = 'I'}
          interpolate: {deductible: deductible}
        otherwise: 0
        round: 3
      - {line: 23, name: extended_benefits, formula: adjusted_net_rate * extension_share, round: 2}
      - line: 23a
        name: extended_benefits_credit
        formula: {employee: prior_employee_extension, dependent: prior_dependent_extension}
        round: 2
      - {line: 24, name: net, label: Net premium, formula: adjusted_net_rate + extended_benefits - extended_benefits_credit, round: 2}
      - {require: net > 0, message: "the {tier} net premium on line 24 is {net}"}

      - {line: 25, name: underwriter_factor, label: Net to underwriter factor, formula: net_to_underwriter}
      - {line: 26, name: underwriter_rate, formula: net / underwriter_factor, round: 2}
      - {line: 27, name: retention_share, label: Retention, formula: retention}
      - {line: 28, name: expense, label: Constant expense, formula: constant_expense}
      - {line: 29, name: gross, label: Gross premium, formula: (underwriter_rate + expense) / (1 - retention_share), round: 2}

      - name: annual_premium
        formula: 12 * (units_employee * gross_employee + units_dependent * gross_dependent)
        round: 2
      - name: current_premium
        formula: >-
          12 * (units_employee * current_employee_rate
          + CASE WHEN units_dependent > 0 THEN units_dependent * current_dependent_rate ELSE 0 END)
        round: 2
        optional: true
      - {name: annual_net_premium, formula: 12 * (units_employee * net_employee + units_dependent * net_dependent), round: 2}
      - {name: annual_constant_expense, formula: 12 * expense * (units_employee + units_dependent)}
      - {name: annual_expenses, formula: annual_premium * retention + annual_constant_expense, round: 2}

      - name: unusual_current_rates
        require: NULLIF(current_premium, 0) / annual_premium BETWEEN 0.2 AND 5
        severity: warning
        message: >-
          current rates give a premium of {current_premium}, against {annual_premium} at the new ones: give
          current_employee_rate and current_dependent_rate by the month, for this cover alone

      # The filed rules warn and never reject. Their ratios leave out the rounding of rates to the cent.
      - name: expense_ratio
        formula: retention + annual_constant_expense / annual_premium
        round: 4
      - {name: expected_loss_ratio, formula: net_to_underwriter * (1 - expense_ratio), round: 4}
      - name: minimum_size
        require: units_employee >= filed_minimum_lives
        message: "{units_employee} employees: the filed minimum is {filed_minimum_lives}"
        severity: warning
      - name: expense_ceiling
        require: expense_ratio <= filed_expense_ceiling
        message: "expenses are {expense_ratio:%} of the specific premium: the filed ceiling is {filed_expense_ceiling:%}"
        severity: warning
      - name: minimum_loss_ratio
        require: expected_loss_ratio >= filed_minimum_loss_ratio
        message: "the expected specific loss ratio is {expected_loss_ratio:%}: the filed minimum is {filed_minimum_loss_ratio:%}"
        severity: warning

    output:
      table: specific_rates
      premium: annual_premium
      current_premium: current_premium
      columns:
        net_employee: {value: net_employee, description: Net monthly rate per employee.}
        net_dependent: {value: net_dependent, description: Net monthly rate per employee with dependents.}
        gross_employee: {value: gross_employee, description: Gross monthly rate per employee.}
        gross_dependent: {value: gross_dependent, description: Gross monthly rate per employee with dependents.}
        annual_premium: {value: annual_premium, description: Twelve months of gross premium.}
        rate_change:
          value: annual_premium / NULLIF(current_premium, 0) - 1
          description: "Annual over current premium, less one; 0.05 is 5%."
        current_premium: {value: current_premium, description: Twelve months of premium at current rates.}
        expected_claims: {value: annual_net_premium, description: Twelve months of net premium.}
        expenses: {value: annual_expenses, description: The retention and constant expense in annual_premium.}
        name: {value: name, description: The group's name.}
        effective_date: {value: effective_date, description: First day of the contract.}
        area: {value: rating_area, description: The manual's area.}
        industry: {value: "COALESCE(sic_name, naics_name)", description: The manual's industry.}
        deductible: {value: deductible, description: Specific deductible per person.}
        employees: {value: CAST(units_employee AS BIGINT), description: Employees in the census.}
        employees_with_dependents: {value: CAST(units_dependent AS BIGINT), description: Those who cover dependents.}
