# Optional. docs/methods/disability.md lists every setting.
incidence:
  - {name: manual}               # GLD-6; the first basis gives `expected`
  - {name: flat, rate: 0.0035}   # gives `expected_flat`

reinsurance:
  - groups: [DEMO-1, DEMO-2, DEMO-3, DEMO-4, DEMO-5, DEMO-6]
    quota_share: 0.5
    limit: 15000
