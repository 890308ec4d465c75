# docs/methods/general-study.md lists every setting.
studies:
  lapses:
    target: [Lapse]
    by: [plan]
    expected: [{name: pricing, rate: 0.08}]
  lapsed_premium:
    target: [Lapse]
    calendar: true
    weight: premium
    expected: [{name: pricing, rate: 0.08}]
