errata:
  - table: net_rates_summary
    keys: {underwriting_type: I, area: E, deductible: 500000}
    printed: ["13.86", "45.61", "15.79", "51.97", "16.70", "54.95"]
    drop: true
    reason: Section II prints a second $500,000 row. The first agrees with Appendix II.A, and this one does not.

  - &retiree
    table: medical_retiree_factors
    keys: {cover: no_drugs, medicare: cob, age: 70-74, sex: M}
    printed: ".20"
    value: 0.22
    reason: The filing's four retiree worksheets print 0.22.
  - {<<: *retiree, keys: {cover: no_drugs, medicare: cob, age: 70-74, sex: F}}
  - {<<: *retiree, keys: {cover: no_drugs, medicare: cob, age: 70-74, sex: U}}
