errata:
  - table: net_rates_summary
    keys: {underwriting_type: I, area: E, deductible: 500000, contract: 12/12, tier: employee}
    printed: "13.86"
    value: 7.66
    reason: &stray Section II prints a second $500,000 row; the first agrees with Appendix II.A.
  - table: net_rates_summary
    keys: {underwriting_type: I, area: E, deductible: 500000, contract: 12/12, tier: dependent}
    printed: "45.61"
    value: 25.20
    reason: *stray
  - table: net_rates_summary
    keys: {underwriting_type: I, area: E, deductible: 500000, contract: paid, tier: employee}
    printed: "15.79"
    value: 8.72
    reason: *stray
  - table: net_rates_summary
    keys: {underwriting_type: I, area: E, deductible: 500000, contract: paid, tier: dependent}
    printed: "51.97"
    value: 28.71
    reason: *stray
  - table: net_rates_summary
    keys: {underwriting_type: I, area: E, deductible: 500000, contract: 12/15, tier: employee}
    printed: "16.70"
    value: 9.23
    reason: *stray
  - table: net_rates_summary
    keys: {underwriting_type: I, area: E, deductible: 500000, contract: 12/15, tier: dependent}
    printed: "54.95"
    value: 30.36
    reason: *stray
