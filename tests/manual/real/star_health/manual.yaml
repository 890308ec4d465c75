# The brochure prints discounts and limits, but no premiums, so the premium before discounts is an input.
name: Star Health Assure
line: health
filings: [star_health_assure.pdf]
inputs:
  groups:
    columns:
      group_id: {type: text}
      base_premium: {type: number}
      sum_insured: {type: number}
      cover: {type: code}
      deductible: {type: number, default: 0}
      points: {type: integer, default: 0}
tables:
  deductibles:
    find: {pages: 9, header: [Deductible Option]}
    keys: {sum_insured: {type: band, carry: true}, deductible: {column: Deductible, type: number}}
  wellness:
    find: {pages: 9, header: [Wellness Points]}
    keys: {points: {type: band}}
  check_ups:
    find: {pages: 7, header: [Floater]}
    keys:
      sum_insured: {type: band, listed: true}
      cover: {from: header, pattern: Individual|Floater}
    checks: [{bands: sum_insured, gaps: true}]
worksheets:
  policy:
    input: groups
    steps:
      - name: for_deductible
        when: deductible > 0
        lookup: {table: deductibles, match: {sum_insured: sum_insured, deductible: deductible}}
        otherwise: 0
      - {name: for_wellness, when: points >= 200, lookup: {table: wellness, match: {points: points}}, otherwise: 0}
      - {name: check_up, lookup: {table: check_ups, match: {sum_insured: sum_insured, cover: cover}}}
      - {line: 1, name: total, formula: base_premium * (1 - for_deductible) * (1 - for_wellness), round: 0}
    output: {premium: premium, columns: {premium: {value: total}, check_up_limit: {value: check_up}}}
