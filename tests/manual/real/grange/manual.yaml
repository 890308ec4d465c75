# The filing prints only the tables that it revises, and no order of calculation: this product is the test's own.
# Each long table is read from its first page. Advance quotes run to page 22, makes to 31, and scores to 35.
name: Grange personal auto, Kentucky
line: auto
filings: [grange_ky_auto.pdf]
inputs:
  groups:
    columns:
      group_id: {type: text}
      make: {type: code}
      bi_limit: {type: text}
      multi_car: {type: code}
      discount: {type: code}
      days_ahead: {type: integer}
      risk_tier: {type: integer}
      months: {type: integer}
      option: {type: code}
      score: {type: integer}
tables:
  base_rates:
    find: {pages: 9}
    keys: {coverage: {from: header}}
    sparse: true
  advance_quotes:
    find: {pages: 13}
    keys:
      multi_car: {column: Multi-Car}
      discount: {column: Discount Type}
      days: {column: Date Lower, up_to: Date Upper, type: band}
      risk_tier: {column: Tier Lower, up_to: Tier Upper, type: band}
      months: {column: Grange Lower, up_to: Grange Upper, type: band}
      coverage: {from: header}
    sparse: true
  makes:
    find: {pages: 23}
    keys: {make: {}, bi_limit: {column: BI Limit}, coverage: {from: header, skip: Description}}
    sparse: true
  expenses:
    find: {pages: 32}
    keys: {option: {from: header, skip: Option}}
  expense_factors:
    find: {pages: 33}
    keys: {score: {type: number}}
worksheets:
  vehicle:
    input: groups
    tiers: [bi, pd, coll]
    steps:
      - {name: base, lookup: {table: base_rates, match: {coverage: tier}}}
      - name: advance
        lookup:
          table: advance_quotes
          match: {multi_car: multi_car, discount: discount, days: days_ahead, risk_tier: risk_tier, months: months, coverage: tier}
      - {name: by_make, lookup: {table: makes, match: {make: make, bi_limit: bi_limit, coverage: tier}}}
      - {line: 1, name: cover, formula: base * advance * by_make, round: 2}
      - {name: expense, lookup: {table: expenses, match: {option: option}}}
      - {name: by_score, lookup: {table: expense_factors, match: {score: score}}}
      - {line: 2, name: total, formula: cover_bi + cover_pd + cover_coll + expense * by_score, round: 2}
    output: {premium: premium, columns: {premium: {value: total}}}
