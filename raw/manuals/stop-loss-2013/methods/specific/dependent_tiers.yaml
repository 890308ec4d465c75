# Section I: the composite dependent rate, split by who is covered.
constants:
  specific_spouse_share: 0.66
  specific_children_share: 0.60
  specific_family_share: 1.26

inputs:
  dependent_tiers:
    description: Groups quoted with three dependent tiers. Give all three counts for a premium, or none for rates alone.
    refers: [groups]
    columns:
      group_id: {type: text, description: The group's id.}
      spouse_only: {type: integer, optional: true, minimum: 0, description: Employees who cover a spouse and no children.}
      children_only: {type: integer, optional: true, minimum: 0, description: Employees who cover children and no spouse.}
      spouse_and_children: {type: integer, optional: true, minimum: 0, description: Employees who cover both.}

worksheets:
  dependent_tiers:
    description: Specific rates for a spouse, for children, and for both.
    input: dependent_tiers
    steps:
      - call: specific
        take: {composite: net_dependent, employee_rate: gross_employee, employees: units_employee, with_dependents: units_dependent}
      - require: (spouse_only IS NULL) = (children_only IS NULL) AND (spouse_only IS NULL) = (spouse_and_children IS NULL)
        message: "give all of spouse_only, children_only and spouse_and_children, or none"
      - require: spouse_only + children_only + spouse_and_children = with_dependents
        message: "the three tiers must add up to the group's {with_dependents} employees with dependents"
      - {line: 24, name: net_spouse, label: "Net premium, spouse only", formula: specific_spouse_share * composite, round: 2}
      - {line: 24, name: net_children, label: "Net premium, children only", formula: specific_children_share * composite, round: 2}
      - {line: 24, name: net_family, label: "Net premium, spouse and children", formula: specific_family_share * composite, round: 2}
      - {name: underwriter_spouse, formula: net_spouse / net_to_underwriter, round: 2}
      - {name: underwriter_children, formula: net_children / net_to_underwriter, round: 2}
      - {name: underwriter_family, formula: net_family / net_to_underwriter, round: 2}
      - line: 29
        name: gross_spouse
        label: Gross premium, spouse only
        formula: (underwriter_spouse + constant_expense) / (1 - retention)
        round: 2
      - line: 29
        name: gross_children
        label: Gross premium, children only
        formula: (underwriter_children + constant_expense) / (1 - retention)
        round: 2
      - line: 29
        name: gross_family
        label: Gross premium, spouse and children
        formula: (underwriter_family + constant_expense) / (1 - retention)
        round: 2
      - name: tiered_premium
        when: spouse_only IS NOT NULL
        formula: >-
          12 * (employees * employee_rate + spouse_only * gross_spouse + children_only * gross_children
          + spouse_and_children * gross_family)
        round: 2

    output:
      table: tiered_rates
      columns:
        net_spouse_only: {value: net_spouse, description: Net monthly rate for a spouse.}
        net_children_only: {value: net_children, description: Net monthly rate for children.}
        net_spouse_and_children: {value: net_family, description: Net monthly rate for both.}
        gross_employee: {value: employee_rate, description: Gross monthly rate per employee.}
        gross_spouse_only: {value: gross_spouse, description: Gross monthly rate for a spouse.}
        gross_children_only: {value: gross_children, description: Gross monthly rate for children.}
        gross_spouse_and_children: {value: gross_family, description: Gross monthly rate for both.}
        annual_premium: {value: tiered_premium, description: "Twelve months of gross premium; blank without the counts."}
