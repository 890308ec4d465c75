# Every triangle gets chain_ladder. All that follows applies only to the triangles that it names.
# The keys are described in docs/methods/reserving.md and the pages that it lists.

triangles:
  teng_indemnity: {valuation_date: 1998-12-31}
  teng_medical: {valuation_date: 1998-12-31}
  mm6_hospital: {valuation_date: 1999-12-31}
  mm6_non_hospital: {valuation_date: 1999-12-31}
  made_up_dental: {valuation_date: 1999-12-31}

methods:
  # Teng's selections. Amounts are in $000, so an average payment of $4,200 is 4.2.
  indemnity_open_claims: &indemnity  # Exhibit 7
    kind: open_claims
    triangles: [teng_indemnity]
    reported: &reported
      factors: {12: 1.026, 24: 1.007, 36: 1.004, 48: 1.002, 60: 1.002, 72: 1.001, 84: 1.001, 96: 1, 108: 1}
    closure: {last: 3}
    payments_by: development
    payment_links:
      last: 4
      exclude_high_low: true
      factors: {36: 1.05, 48: 1.05, 60: 1.05, 72: 1.05, 84: 1, 96: 0.6, 108: 0.6}
    estimates: {last: 5, exclude_high_low: true}
    next_payments: {1991: 4.2}
    tail: 1.02

  indemnity_faster_closure:  # Exhibit 19
    <<: *indemnity
    closure: {last: 3, ratios: {24: 0.884, 36: 0.934, 48: 0.962}}

  medical_by_development:  # Exhibit 11
    kind: open_claims
    triangles: [teng_medical]
    reported: *reported
    payments_by: development
    payment_links:
      last: 4
      exclude_high_low: true
      factors: {36: 1.160, 48: 1.185, 60: 1.340, 72: 0.730, 84: 1.676, 96: 1.057, 108: 1.05}
    estimates: {last: 5, exclude_high_low: true}
    tail: 1.04

  medical_by_trend: &trend  # Exhibit 14
    kind: open_claims
    triangles: [teng_medical]
    reported: *reported
    payments_by: trend
    trend: 0.05
    estimates: {last: 3}
    tail: 1.04

  medical_by_index:  # Exhibit 17
    kind: open_claims
    triangles: [teng_medical]
    reported: *reported
    payments_by: index
    calendar_index:
      {1994: 0.948, 1995: 0.960, 1996: 0.971, 1997: 0.980, 1998: 0.989, 1999: 1.000, 2000: 1.012,
       2001: 1.023, 2002: 1.035, 2003: 1.047, 2004: 1.059, 2005: 1.072, 2006: 1.084, 2007: 1.097}
    origin_index:
      {1989: 0.991, 1990: 0.991, 1991: 0.991, 1992: 0.991, 1993: 0.991,
       1994: 1, 1995: 1, 1996: 1, 1997: 1, 1998: 1}
    estimates: {last: 3}
    tail: 1.04

  # The paper compares its scenarios at 120 months, with no tail.
  medical_to_120_months:  # Exhibit 21
    <<: *trend
    tail: 1

  medical_high_inflation: &inflation  # Exhibit 22
    <<: *trend
    inflation: 0.10
    tail: 1

  medical_slower_closure:  # Exhibit 24
    <<: *inflation
    closure: {last: 3, ratios: {24: 0.86, 36: 0.91, 48: 0.95, 60: 0.965, 72: 0.98, 84: 0.985}}

  # The selections from here on are made up.
  last_five_with_tail:
    triangles: [teng_indemnity, teng_medical]
    average: simple
    last: 5
    exclude_high_low: true
    tail: exponential

  pmpm_override:
    kind: completion
    triangles: [mm6_hospital, mm6_non_hospital]
    pmpm: {below: 0.75, trend: 0.12, base_months: 6}

  six_month_completion:
    kind: completion
    triangles: [made_up_dental]
    average: simple
    last: 6
    pmpm: {below: 0.75, trend: 0.06}

  bornhuetter_ferguson:
    kind: bornhuetter_ferguson
    triangles: [made_up_dental]
    expected_ratio: 24.5

  cape_cod:
    kind: cape_cod
    triangles: [made_up_dental]
    trend: 0.06
