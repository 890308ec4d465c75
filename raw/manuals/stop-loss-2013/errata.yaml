errata:
  - table: net_rates_summary
    keys: {underwriting_type: I, area: E, deductible: 500000}
    printed: ["13.86", "45.61", "15.79", "51.97", "16.70", "54.95"]
    drop: true
    reason: Section II prints a second $500,000 row. The first agrees with Appendix II.A, and this one does not.
