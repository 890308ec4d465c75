inputs:
  groups:
    description: The groups quoted for specific stop loss, with their plans.
    date: effective_date
    columns:
      group_id: {type: text, description: The group's id.}
      name: {type: text, optional: true, description: The group's name.}
      effective_date: {type: date, description: First day of the contract.}
      area: {type: code, optional: true, description: "The manual's area: A, C, E or F."}
      zip: {type: digits, widths: [3, 5, 9], optional: true, description: "ZIP code, used where area is blank."}
      sic: {type: digits, widths: [4], optional: true, description: SIC industry code.}
      naics: {type: digits, widths: [6], optional: true, description: "NAICS code, used where sic is blank."}
      underwriting_type:
        type: code
        values: {I: ["1", Type I], II: ["2", Type II], III: ["3", Type III]}
        description: "I, II or III."
      deductible: {type: number, description: Specific deductible per person.}
      net_to_underwriter: {type: share, maximum: 1, description: "Line 25: the underwriter's expected loss ratio; 1 for a direct writer."}
      retention: {type: share, minimum: 0, description: "Line 27: expenses and profit, as a share of gross premium."}
      contract_months: {type: integer, default: 12, description: Length of the contract year.}
      run_in_months: {type: integer, default: 0, minimum: 0, description: Run-in of a paid contract.}
      run_out_months: {type: integer, default: 0, minimum: 0, description: Run-out of an incurred contract.}
      out_of_pocket: {type: number, default: 1200, minimum: 0, usual: [100, 30000], description: "Base plan's out-of-pocket maximum, with its deductible."}
      annual_maximum: {type: number, optional: true, description: "Annual maximum, with the deductible; blank for unlimited."}
      case_management: {type: flag, default: true, description: Whether the plan has case management.}
      precertification: {type: flag, default: true, description: Whether the plan requires pre-certification.}
      transplants_covered: {type: flag, default: true, description: Whether organ transplants are covered.}
      drugs_covered: {type: flag, default: true, description: Whether outpatient drugs are covered.}
      infertility_covered: {type: flag, default: false, description: Whether infertility is covered.}
      family_deductible_multiple: {type: number, optional: true, description: "Family over individual deductible: 1, 1.5, 2, or 3 and up."}
      dependent_participation: {type: share, optional: true, minimum: 0, maximum: 1, description: Share of employees with dependents who enrol them.}
      experience_factor: {type: number, default: 1, minimum: 0.2, maximum: 10, description: "Line 12: a factor, such as 1.05."}
      ppo_factor: {type: number, default: 1, minimum: 0.2, maximum: 2, description: "Line 13: a factor, such as 0.75."}
      constant_expense: {type: number, default: 0, minimum: 0, usual: [0.05, 50], description: "Line 28: monthly expense per unit."}
      current_employee_rate: {type: number, optional: true, minimum: 0, description: Gross monthly employee rate in force.}
      current_dependent_rate: {type: number, optional: true, minimum: 0, description: Gross monthly dependent rate in force.}
      mental_health_coinsurance: {type: share, default: 1, description: "Line 7: the plan's ultimate share of inpatient mental health care."}
      mental_health_days: {type: integer, default: 365, description: "Line 7: its limit in days; blank for none."}
      substance_abuse_coinsurance: {type: share, default: 1, description: "Line 7: the plan's ultimate share of inpatient substance abuse care."}
      substance_abuse_days: {type: integer, default: 365, description: "Line 7: its limit in days; blank for none."}
      transplant_limit: {type: number, optional: true, minimum: 0, usual: [5000, 20000000], description: "Line 8: limit on covered transplant benefits."}
      employee_reinsurance: {type: number, default: 0, minimum: 0, usual: [0.01, 50], description: "Line 10: monthly cost of reinsurance beyond its claims, per employee."}
      dependent_reinsurance: {type: number, default: 0, minimum: 0, usual: [0.01, 100], description: "Line 10: the same, per employee with dependents."}
      employees_with_dependents: {type: integer, optional: true, minimum: 0, description: "Line 17: their number, where the census marks none."}
      employer_contribution: {type: share, optional: true, minimum: 0, maximum: 1, description: "Line 18: employer's share of dependent cost, used where dependent_participation is blank."}
      domestic_reimbursement: {type: share, optional: true, description: "Line 19: share of a hospital's charges for its own employees that stop loss reimburses."}
      domestic_utilization: {type: share, optional: true, description: "Line 19: share of stop loss claims treated in that hospital."}
      terminal_liability: {type: flag, default: false, description: "Appendix II.D: whether payments run on for three months if the plan ends."}
      extended_benefits_covered: {type: flag, default: false, description: "Line 23: whether stop loss covers the plan's extension for disabled persons."}
      prior_employee_extension: {type: number, default: 0, minimum: 0, description: "Line 23a: last year's line 23 for employees."}
      prior_dependent_extension: {type: number, default: 0, minimum: 0, description: "Line 23a: last year's line 23 for dependents."}

  census:
    description: Each group's employees, one by one or counted.
    parent: groups
    from_claims: {rows: subscribers, columns: {birth_date: birth_date, sex: sex, has_dependents: has_dependents, count: count}}
    columns:
      group_id: {type: text, description: The group's id.}
      age: {type: number, optional: true, minimum: 0, maximum: 120, description: Age at the effective date.}
      birth_date: {type: date, optional: true, description: Used where age is blank.}
      sex: {type: code, values: {M: [Male], F: [Female], U: [Unisex]}, description: "M, F, or U for the unisex factors."}
      has_dependents: {type: flag, description: Whether the employee covers dependents.}
      medicare_primary: {type: flag, default: false, description: Whether the employee is retired with Medicare primary.}
      count: {type: integer, default: 1, minimum: 0, description: Employees that the row stands for.}
      relationship: {type: code, optional: true, description: "Where the file has it: any value but employee, self or the like is warned of."}
