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
      net_to_underwriter: {type: share, description: Line 25.}
      retention: {type: share, minimum: 0, description: "Line 27: expenses and profit, as a share of gross premium."}
      contract_months: {type: integer, default: 12, description: Length of the contract year.}
      run_in_months: {type: integer, default: 0, minimum: 0, description: Run-in of a paid contract.}
      run_out_months: {type: integer, default: 0, minimum: 0, description: Run-out of an incurred contract.}
      out_of_pocket: {type: number, default: 1200, minimum: 0, description: "Base plan's out-of-pocket maximum, with its deductible."}
      annual_maximum: {type: number, optional: true, description: "Annual maximum, with the deductible; blank for unlimited."}
      case_management: {type: flag, default: true, description: Whether the plan has case management.}
      precertification: {type: flag, default: true, description: Whether the plan requires pre-certification.}
      transplants_covered: {type: flag, default: true, description: Whether organ transplants are covered.}
      drugs_covered: {type: flag, default: true, description: Whether outpatient drugs are covered.}
      infertility_covered: {type: flag, default: false, description: Whether infertility is covered.}
      family_deductible_multiple: {type: number, optional: true, description: "Family over individual deductible: 1, 1.5, 2, or 3 and up."}
      dependent_participation: {type: share, optional: true, minimum: 0, maximum: 1, description: Share of employees with dependents who enrol them.}
      experience_factor: {type: number, default: 1, description: Line 12.}
      ppo_factor: {type: number, default: 1, description: Line 13.}
      constant_expense: {type: number, default: 0, minimum: 0, description: "Line 28: monthly expense per unit."}
      current_employee_rate: {type: number, optional: true, minimum: 0, description: Gross monthly employee rate in force.}
      current_dependent_rate: {type: number, optional: true, minimum: 0, description: Gross monthly dependent rate in force.}

  census:
    description: Each group's employees, one by one or counted.
    parent: groups
    columns:
      group_id: {type: text, description: The group's id.}
      age: {type: number, optional: true, minimum: 0, maximum: 120, description: Age at the effective date.}
      birth_date: {type: date, optional: true, description: Used where age is blank.}
      sex: {type: code, values: {M: [Male], F: [Female]}, description: M or F.}
      has_dependents: {type: flag, description: Whether the employee covers dependents.}
      medicare_primary: {type: flag, default: false, description: Whether the employee is retired with Medicare primary.}
      count: {type: integer, default: 1, minimum: 0, description: Employees that the row stands for.}
