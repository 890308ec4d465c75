# Optional. docs/methods/group-life.md lists every setting.
reinsurance:
  - groups: [DEMO-1, DEMO-2]
    retention: 500000
    excess_share: 0.5
    maximum_retained: 1000000
