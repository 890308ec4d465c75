# Two of the eleven companies, in part. `pages: 2-34` reads them all.
name: Travelers workers' compensation, Michigan
line: workers_comp
filings: [travelers_mi_wc.pdf]
inputs:
  groups:
    columns: {group_id: {type: text}, company: {type: text}, modification: {type: number, default: 1}}
  classes:
    parent: groups
    columns: {group_id: {type: text}, code: {type: digits, widths: [4]}, payroll: {type: number}}
tables:
  classes_rated:
    find: {pages: "2, 4, 7", header: [Class Code]}
    keys:
      company: {from: page, pattern: '^.*Company.*$'}
      code: {column: Class Code, pattern: '\d{4}', skip: R$}  # R is rated by the head, not on payroll
      item: {from: header, labels: {rate: ^Rate, minimum: Minimum}}
    value:
      column: ^Rate|Minimum
      rejects: {^A$: See the instructions for rating in the classification section}
  discounts:
    find: {pages: 36, header: [Standard Premium]}
    keys: {premium: {column: Standard Premium, type: band}}
    value: {column: ^Discount$}
  expense:
    find: {pages: 36, text: '^Expense Constant.* \$([\d,]+)'}
worksheets:
  policy:
    input: groups
    steps:
      - over: classes
        steps:
          - {name: rate, lookup: {table: classes_rated, match: {company: company, code: code, item: "'rate'"}}}
          - {name: least, lookup: {table: classes_rated, match: {company: company, code: code, item: "'minimum'"}}}
        sum: {manual_premium: rate * payroll / 100}
        max: {minimum_premium: least}
      - {line: 1, name: standard, formula: manual_premium * modification, round: 0}
      - {line: 2, name: discount, lookup: {table: discounts, layers: {premium: standard}}, round: 0}
      - {name: expense_constant, lookup: {table: expense}}
      - {line: 3, name: total, formula: "GREATEST(standard - discount + expense_constant, minimum_premium)"}
    output: {premium: premium, columns: {premium: {value: total}, discount: {value: discount}}}
