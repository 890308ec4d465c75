# Assumptions for the block projection: see docs/methods/block-projection.md.
# They are made up, and equal to the defaults: deleting this file changes no figure.
years: 3
start: rated  # or current: begin from the rates in force, and close the gap at renewal

assumptions:
  trend: 8%  # one value, or one for each year: [8%, 7.5%, 7%]
  lapse: 5%
  lapse_threshold: 10%
  lapse_slope: 0.25  # an increase of 18% loses a further 2% of groups
  enrollment_change: 0%
  # rate_cap: 25%
  # rate_floor: 0%

# lines:
#   stop_loss: {target_loss_ratio: 65%, renew_at: target}

scenarios:
  optimistic: {unexpected_trend: -2%}
  best_estimate: {}
  pessimistic: {unexpected_trend: 3%}
