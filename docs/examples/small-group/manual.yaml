# Aetna's Pennsylvania small-group rates: a file for each rating area, and a page for each plan.
# Put the PDFs beside this file. An illustration of the format, not rates to sell.
format: 1
name: Pennsylvania small group
line: small_group
filings: ["*.pdf"]

tables:
  rates:
    description: Monthly rate for one member.
    find: {header: [^Age$, ^Rate$]}
    keys:
      dates: {from: page, pattern: 'Valid for Effective Dates: (.+)', type: period}
      area: {from: page, pattern: 'Rating Area: (\w+)'}
      plan_id: {from: page, pattern: 'Plan ID: (\d+)'}
      age: {column: ^Age$, type: band}
    checks:
      - has: {age: {from: 0, to: 64, step: 1}}
      - between: [50, 5000]
      - increasing: age
      # Every plan follows the same age curve, so a misread rate stands out.
      - {proportional: [age, plan_id], within: 0.1%}

inputs:
  groups:
    description: The employers to rate.
    date: effective_date
    columns:
      group_id: {type: text, description: The group's id.}
      effective_date: {type: date, description: First day of the contract.}
      area: {type: code, description: "The rating area as printed, such as PARA01."}
      plan_id: {type: code, description: "The plan as printed, such as 14034282."}
  members:
    description: Everyone who is covered.
    parent: groups
    unique: [group_id, family_id, member_id]
    columns:
      group_id: {type: text, description: The group's id.}
      family_id: {type: text, description: Shared by an employee and their dependents within the group.}
      member_id: {type: text, description: The member's id.}
      relationship: {type: code, values: {employee: [subscriber, self], spouse: [partner], child: []}}
      birth_date: {type: date}

worksheets:
  small_group:
    description: Each member's rate, added up by family and then by group.
    input: groups
    steps:
      - over: members
        by: family_id
        steps:
          - over: members
            steps:
              - {require: birth_date <= effective_date, message: the member is born after the effective date}
              - {name: age, formula: "FLOOR(MONTHS_BETWEEN(effective_date, birth_date) / 12)"}
              - {name: young_child, formula: relationship = 'child' AND age < 21}
              - {name: place, rank: {lowest: birth_date}, when: young_child}
              - {keep: NOT young_child OR place <= 3, reason: only the three oldest children under 21 are charged}
              - line: 1
                name: rate
                lookup: {table: rates, match: {dates: effective_date, area: area, plan_id: plan_id, age: age}}
            sum: {family_rates: rate, family_charged: 1, employees: relationship = 'employee'}
          - {line: 2, name: family_premium, formula: family_rates, round: 2}
        sum: {families: 1, charged: family_charged, premiums: family_premium, odd_families: employees <> 1}
      - {require: families > 0, message: the group has no members}
      - require: odd_families = 0
        severity: warning
        name: one_employee
        message: "{odd_families} of its families do not have exactly one employee: look at their family_id"
      - {line: 3, name: monthly_premium, formula: premiums, round: 2}
      - {line: 4, name: annual_premium, formula: 12 * monthly_premium, round: 2}
    output:
      table: rates
      premium: annual_premium
      columns:
        area: {value: area, description: The rating area.}
        plan_id: {value: plan_id, description: The plan.}
        families: {value: families, description: Families covered.}
        members_charged: {value: charged, description: Members who pay a rate.}
        monthly_premium: {value: monthly_premium, description: The group's premium for a month.}
        annual_premium: {value: annual_premium, description: Twelve months of premium.}
